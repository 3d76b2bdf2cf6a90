//! `kopt batch`.

use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::arguments::Reading;
use super::job::{Job, Source};
use super::run::RunFlags;
use super::scan::Scan;
use super::{manifest, views};
use crate::exit::{Exit, Failure};
use crate::terminal;

/// Compare the optimum with the other methods on many markets, a row each
#[derive(Args)]
#[command(after_help = "\
NAME.outcome.json or NAME.outcome.csv beside a market is its actual outcome.
Run the same command again to resume.

Examples:
  kopt batch markets/ --time-limit 60 -o results.jsonl
  kopt batch --manifest markets.yaml --shard 3/8 -o part-3.csv")]
pub struct Batch {
    /// Markets, and folders to search for them
    #[arg(value_name = "PATH", required_unless_present = "manifest")]
    paths: Vec<PathBuf>,
    /// A YAML or JSON list of markets, each with its own flags for reading
    #[arg(long, value_name = "FILE")]
    manifest: Option<PathBuf>,
    /// Which of a folder's files are markets
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "json,yaml,yml,soc,soi,toc,toi,cat")]
    extensions: Vec<String>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    reading: Reading,
}

impl Batch {
    pub fn run(self) -> Result<Exit, Failure> {
        let tally = self.run.run(self.jobs()?)?;
        if self.run.json {
            terminal::print_json(&json!({"format": 1, "rows": tally.rows}))?;
        } else {
            terminal::print(views::of_batch(&tally))?;
        }
        Ok(tally.exit)
    }

    fn jobs(&self) -> Result<Vec<Job>, Failure> {
        if self.paths.is_empty() && !self.reading.arguments.is_empty() {
            return Err(Failure::bad_input(
                "flags for reading apply to each PATH; a manifest's entries have their own",
            ));
        }
        let seed = self.run.search.seed;
        let mut jobs = self.manifest.as_ref().map(|path| manifest::read(path, seed)).transpose()?.unwrap_or_default();
        let (markets, passed_over) = Scan::new(&self.extensions, self.reserved(&jobs)).run(&self.paths)?;
        if !passed_over.is_empty() {
            terminal::tell(format_args!("not taken for markets (see --extensions): {}", views::some_of(&passed_over)));
        }
        let job = |path: &PathBuf| Job::of_file(&path.to_string_lossy(), path.clone(), self.reading.clone(), seed);
        jobs.extend(markets.iter().map(job));
        match jobs.iter().map(|job| &job.name).duplicates().next() {
            Some(name) => Err(Failure::bad_input(format_args!(
                "two markets are called {name}; give each a name of its own in the manifest"
            ))),
            None if jobs.is_empty() => Err(Failure::bad_input("no market was found")),
            None => Ok(jobs),
        }
    }

    /// The files and folders that the run has another use for.
    fn reserved<'a>(&'a self, listed: &'a [Job]) -> impl Iterator<Item = &'a Path> {
        let of_manifest = listed.iter().flat_map(|job| match &job.source {
            Source::File { path, reading } => reading.options.side_files().chain([path.as_path()]).collect(),
            Source::Generated { .. } => Vec::new(),
        });
        let own = [&self.manifest, &self.run.output, &self.run.save].into_iter().filter_map(Option::as_deref);
        own.chain(self.reading.options.side_files()).chain(of_manifest)
    }
}
