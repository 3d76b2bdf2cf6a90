//! `kopt import`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use crate::cli::exit::{Exit, Failure};
use crate::cli::input::Input;
use crate::cli::terminal;

/// Write a table or another tool's file as a kopt instance
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt import choices.csv --capacities seats.csv -o market.json
  kopt import ratings.xlsx --layout score-grid --capacity 4
  kopt import survey.csv --readings
  kopt import hospitals.txt --model college-admission")]
pub struct Import {
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Read no market, and print the plausible readings as JSON, best first
    #[arg(long, conflicts_with = "output")]
    readings: bool,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub fn run(self) -> Result<Exit, Failure> {
        if self.readings {
            let found = crate::format::readings(&self.input.file, self.input.flags.options())?;
            let readings = found.iter().map(|it| {
                json!({"flags": it.arguments(), "sample": it.sample, "condition": it.condition})
            });
            terminal::print_json(&json!({"readings": Vec::from_iter(readings)}))?;
            return Ok(Exit::Yes);
        }
        if let Some(output) = &self.output
            && output.extension().is_some_and(|extension| {
                ["csv", "tsv", "xlsx"]
                    .iter()
                    .any(|table| extension.eq_ignore_ascii_case(table))
            })
        {
            return Err(Failure::bad_input(format_args!(
                "{}: an instance is JSON, not a table",
                output.display()
            )));
        }
        let options = self.input.flags.options();
        let unkept = [
            ("--fix", options.fix.is_some()),
            ("--no-worse-than", options.no_worse_than.is_some()),
            ("--min-placed", options.min_placed.is_some()),
            ("--max-rank", options.max_rank.is_some()),
            ("--nouns", options.nouns.is_some()),
        ];
        if let Some((flag, _)) = unkept.into_iter().find(|&(_, is_given)| is_given) {
            return Err(Failure::bad_input(format_args!(
                "an instance does not hold {flag}; give it to kopt solve"
            )));
        }
        self.output
            .iter()
            .try_for_each(|path| self.input.check_destination(path))?;
        let market = self.input.load()?.market;
        terminal::emit(
            self.output.as_deref(),
            crate::format::instance_json(&market).as_bytes(),
        )?;
        Ok(Exit::Yes)
    }
}
