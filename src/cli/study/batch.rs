//! `kopt batch`.

use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use serde_json::json;

use super::run::RunFlags;
use crate::batch::{self, Job, Worker};
use crate::cli::exit::{Exit, Failure};
use crate::cli::read_flags::ReadFlags;
use crate::cli::terminal;
use crate::format::Flags;

const MOST_LISTED: usize = 10;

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
    #[arg(
        long,
        value_name = "LIST",
        value_delimiter = ',',
        default_value = "json,yaml,yml,soc,soi,toc,toi,cat"
    )]
    extensions: Vec<String>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    reading: ReadFlags,
}

impl Batch {
    pub fn run(self, worker: Worker) -> Result<Exit, Failure> {
        let tally = self.run.run(self.jobs()?, worker)?;
        if self.run.json {
            terminal::print_json(&json!({"format": 1, "rows": tally.rows}))?;
        } else {
            terminal::print(tally.table())?;
        }
        Ok(tally.ending.into())
    }

    fn jobs(&self) -> Result<Vec<Job>, Failure> {
        let flags = &self.reading.0;
        if self.paths.is_empty() && *flags != Flags::default() {
            return Err(Failure::bad_input(
                "flags for reading apply to each PATH; a manifest's entries have their own",
            ));
        }
        let mut jobs = self
            .manifest
            .as_ref()
            .map(batch::read_manifest)
            .transpose()?
            .unwrap_or_default();
        let own = [&self.manifest, &self.run.output, &self.run.save]
            .into_iter()
            .filter_map(Option::as_deref);
        let reserved = own
            .chain(flags.options().side_files())
            .chain(jobs.iter().flat_map(Job::files));
        let found = batch::find_markets(&self.paths, &self.extensions, reserved)?;
        if !found.passed_over.is_empty() {
            terminal::tell(format_args!(
                "not taken for markets (see --extensions): {}",
                some_of(&found.passed_over)
            ));
        }
        jobs.extend(
            found
                .markets
                .iter()
                .map(|path| Job::of_file(&path.to_string_lossy(), path, flags.clone())),
        );
        if jobs.is_empty() {
            Err(Failure::bad_input("no market was found"))
        } else {
            Ok(jobs)
        }
    }
}

fn some_of(paths: &[PathBuf]) -> String {
    let more =
        (paths.len() > MOST_LISTED).then(|| format!("and {} more", paths.len() - MOST_LISTED));
    paths
        .iter()
        .take(MOST_LISTED)
        .map(|path| path.display().to_string())
        .chain(more)
        .join(", ")
}
