//! `kopt sweep`.

use clap::{Args, value_parser};
use serde_json::json;

use super::run::RunFlags;
use crate::batch::{self, Worker};
use crate::cli::exit::{Exit, Failure};
use crate::cli::families::Chosen;
use crate::cli::terminal;
use crate::report::summarise;

/// Run a batch over a generator's parameters and seeds, and average over the seeds
#[derive(Args)]
#[command(
    mut_args(|flag| flag.global(true)),
    mut_arg("seed", |flag| flag.help("The first seed")),
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    after_help = "\
The families and their flags are those of kopt generate. Each flag takes a list of values, and every
combination is run.

Examples:
  kopt sweep mallows --agents 20 --correlation 0,0.25,0.5,0.75 --seeds 100 -o sweep.jsonl
  kopt sweep impartial --model marriage,roommates --agents 8,12,16 --shard 1/4 -o part-1.csv"
)]
pub struct Sweep {
    /// The number of markets for each combination
    #[arg(
        long,
        value_name = "N",
        default_value_t = 20,
        value_parser = value_parser!(u32).range(1..)
    )]
    seeds: u32,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    grid: Chosen<true>,
}

impl Sweep {
    pub fn run(self, worker: Worker) -> Result<Exit, Failure> {
        let first = self.run.search.seed;
        let last = first
            .checked_add(u64::from(self.seeds) - 1)
            .ok_or(Failure::bad_input("--seed is too large"))?;
        let tally = self.run.run(
            batch::sweep(self.grid.family, &self.grid.flags(), first..=last)?,
            worker,
        )?;
        if self.run.json {
            terminal::print_json(&json!({"format": 1, "points": summarise(&tally.rows)}))?;
        } else {
            terminal::print(tally.sweep_table())?;
        }
        Ok(tally.ending.into())
    }
}
