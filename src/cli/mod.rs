//! The `kopt` command. Each subcommand's file parses, calls the library, and prints.
//!
//! It is here so that the binary and the Python package can both start it, and is no part of the
//! public API.

mod choice;
mod compare;
mod contest;
mod exit;
mod export;
mod families;
mod generate;
mod goal;
mod import;
mod input;
mod manual;
mod memory;
mod output;
mod read_flags;
mod search;
mod signals;
mod solve;
mod study;
mod terminal;
mod tradeoff;
mod verify;

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use tracing::Level;

use crate::batch::Worker;
use exit::{Exit, Failure};

/// How many people could all be better off at once under another allocation, and how small can
/// that number be made?
///
/// A matching is k-stable if no other matching makes k or more agents strictly better off.
#[derive(Parser)]
#[command(name = "kopt", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log the work to standard error; twice for more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
}

const EXAMPLES: &str = "\
Examples:
  kopt solve --min-k market.json -o result.json
  kopt verify market.json result.json
  kopt solve choices.csv --capacities seats.csv -o matching.xlsx

Exit codes:
  0  proven optimal, within --gap, or yes
  1  no such matching, or not k-stable
  2  bad usage or input
  3  stopped before the proof; the best result is still written
  4  a fault of kopt or its environment";

#[derive(Subcommand)]
enum Command {
    Solve(solve::Solve),
    Verify(verify::Verify),
    Compare(compare::Compare),
    Tradeoff(tradeoff::Tradeoff),
    #[command(flatten)]
    Study(study::Study),
    Generate(generate::Generate),
    Import(import::Import),
    Export(export::Export),
    Completions(manual::Completions),
    Man(manual::Manual),
}

impl Command {
    fn run(self, worker: Worker) -> Result<Exit, Failure> {
        match self {
            Self::Solve(command) => command.run(),
            Self::Verify(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Tradeoff(command) => command.run(),
            Self::Generate(command) => command.run(),
            Self::Import(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Study(command) => command.run(worker),
            Self::Completions(command) => command.run(Cli::command()),
            Self::Man(command) => command.run(Cli::command()),
        }
    }
}

/// Runs a command line, once in a process, and returns its exit code. `worker` starts `kopt
/// worker`.
pub fn run(arguments: impl IntoIterator<Item = OsString>, worker: Worker) -> u8 {
    memory::spare_address_space();
    let cli = Cli::parse_from(arguments);
    if cli.verbose > 0 {
        let level = if cli.verbose == 1 {
            Level::INFO
        } else {
            Level::DEBUG
        };
        let timer = tracing_subscriber::fmt::time::uptime();
        tracing_subscriber::fmt()
            .with_max_level(level)
            .with_timer(timer)
            .with_target(false)
            // It would report a closed standard error there, and panic.
            .log_internal_errors(false)
            .with_writer(std::io::stderr)
            .init();
    }
    let exit =
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| cli.command.run(worker))) {
            Ok(Ok(exit)) => exit,
            Ok(Err(failure)) => {
                terminal::tell(format_args!("error: {}", failure.message));
                failure.exit
            }
            Err(_) => Exit::Fault,
        };
    exit as u8
}
