//! `kopt generate`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::exit::{Exit, Failure};
use crate::cli::families::Chosen;
use crate::cli::terminal;
use crate::generate::Recipe;

/// Make a random market, or one of the paper's constructions
#[derive(Args)]
#[command(
    after_help = EXAMPLES,
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families"
)]
pub struct Generate {
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    /// The same seed gives the same market on every platform
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    seed: u64,
    #[command(flatten)]
    chosen: Chosen<false>,
}

const EXAMPLES: &str = "\
Examples:
  kopt generate impartial --model roommates --agents 12
  kopt generate quality --model college-admission --agents 500 --capacity 10-40 --length 5
  kopt generate theorem-4.4 --size 4 --planted --seed 7 -o cover.json";

impl Generate {
    pub fn run(self) -> Result<Exit, Failure> {
        let flags = self.chosen.flags();
        let flags = flags
            .iter()
            .map(|(flag, values)| (*flag, values.first().copied().unwrap_or("true")));
        let market = Recipe::new(self.chosen.family, flags)?.market(self.seed)?;
        terminal::emit(
            self.output.as_deref(),
            crate::format::instance_json(&market).as_bytes(),
        )?;
        Ok(Exit::Yes)
    }
}
