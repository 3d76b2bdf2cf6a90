//! `kopt compare`.

mod views;

use std::path::{Path, PathBuf};

use crate::format::{make_folder, proof_file, witness_file, witness_files};
use crate::{Comparison, Market, Method, report};
use clap::Args;

use crate::cli::contest::Contest;
use crate::cli::exit::{Exit, Failure};
use crate::cli::{output, terminal};

/// Put the smallest k beside the polynomial algorithms and the actual outcome
#[derive(Args)]
#[command(mut_arg("file", |file| file.index(1)), after_help = "\
Examples:
  kopt compare market.json --matching outcome.csv
  kopt compare market.json --methods deferred-acceptance,min-k --csv")]
pub struct Compare {
    /// Print one JSON object instead of the table
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV instead of the table
    #[arg(long)]
    csv: bool,
    /// Also write the comparison to a .json or .csv file
    #[arg(short, long, value_name = "FILE", value_parser = parse_output)]
    output: Option<Output>,
    /// Write each matching, with the proof of its k, to FOLDER/METHOD.json
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    /// Also write a proof of each search's lower bound, beside its matching
    #[arg(long, requires = "save")]
    proof: bool,
    #[command(flatten)]
    contest: Contest,
    /// `verify` takes its matching here, so people try the same.
    #[arg(index = 2, hide = true)]
    misplaced: Option<PathBuf>,
}

#[derive(Clone)]
enum Output {
    Json(PathBuf),
    Csv(PathBuf),
}

impl Compare {
    pub fn run(self) -> Result<Exit, Failure> {
        if let Some(outcome) = &self.misplaced {
            let outcome = outcome.display();
            return Err(Failure::bad_input(format_args!(
                "{outcome}: give an outcome with --matching {outcome}"
            )));
        }
        if let Some(Output::Json(path) | Output::Csv(path)) = &self.output {
            self.contest.check_destination(path)?;
        }
        self.save
            .iter()
            .try_for_each(|folder| self.check_folder(folder))?;
        let (market, comparison, exit) = self
            .contest
            .run(|options| options.search.proof = self.proof)?;

        // Each is tried whatever becomes of the others, so that no failure costs the whole search.
        let files = self
            .save
            .iter()
            .flat_map(|folder| witness_files(folder, &comparison));
        let saved = files.map(|(file, contents)| output::deliver_bytes(&file, contents.as_bytes()));
        let outcomes: Vec<_> = saved
            .chain([self.write(&comparison), self.print(&market, &comparison)])
            .collect();
        outcomes
            .into_iter()
            .collect::<Result<(), _>>()
            .map(|()| exit)
    }

    fn check_folder(&self, folder: &Path) -> Result<(), Failure> {
        make_folder(folder)?;
        let named = self.contest.methods.as_deref().unwrap_or(Method::USUAL);
        let may_run = |method: &&Method| **method == Method::Actual || named.contains(method);
        Method::ALL
            .iter()
            .filter(may_run)
            .flat_map(|&method| {
                [witness_file(folder, method)]
                    .into_iter()
                    .chain(self.proof.then(|| proof_file(folder, method)))
            })
            .try_for_each(|file| self.contest.check_destination(&file))
    }

    fn write(&self, comparison: &Comparison) -> Result<(), Failure> {
        match &self.output {
            Some(Output::Json(path)) => {
                output::deliver_bytes(path, &terminal::json_line(comparison)?)
            }
            Some(Output::Csv(path)) => output::deliver_bytes(path, &views::csv(comparison)?),
            None => Ok(()),
        }
    }

    fn print(&self, market: &Market, comparison: &Comparison) -> Result<(), Failure> {
        if self.json {
            terminal::print_json(comparison)
        } else if self.csv {
            terminal::emit(None, &views::csv(comparison)?)
        } else {
            terminal::print(report::comparison_table(market, comparison))
        }
    }
}

fn parse_output(text: &str) -> Result<Output, &'static str> {
    match Path::new(text)
        .extension()
        .map(|extension| extension.to_ascii_lowercase())
    {
        Some(extension) if extension == "json" => Ok(Output::Json(text.into())),
        Some(extension) if extension == "csv" => Ok(Output::Csv(text.into())),
        _ => Err("the name must end in .json or .csv"),
    }
}
