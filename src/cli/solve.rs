//! `kopt solve`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::format;
use crate::{Engine, Solution, Status, report};
use clap::Args;

use crate::cli::choice::one_of;
use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::{SideConstraints, Threshold};
use crate::cli::input::Input;
use crate::cli::search::{self, SearchFlags};
use crate::cli::{output, terminal};

/// Find the smallest k for which a k-stable matching exists, or decide a given k
#[derive(Args)]
#[command(mut_arg("gap", |flag| flag.conflicts_with("threshold")), after_help = "\
Examples:
  kopt solve --min-k market.json -o result.json
  kopt solve --majority --max-size market.json
  kopt solve choices.csv --capacities seats.csv --time-limit 60 -o matching.xlsx")]
pub struct Solve {
    /// Find the smallest k, and a matching that reaches it; the default
    #[arg(long, conflicts_with = "threshold")]
    min_k: bool,
    #[command(flatten)]
    threshold: Threshold,
    #[command(flatten)]
    constraints: SideConstraints,
    /// Write the result (.json) or the matching (.csv, .xlsx) here
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write a proof of the lower bound here, for kopt verify
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Print the result as JSON instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
    /// Force one exact method, for research; textbook is the plain model alone in HiGHS
    #[arg(
        long,
        visible_alias = "engine",
        default_value_t = Engine::Auto,
        value_parser = one_of(Engine::ALL, Engine::name),
        help_heading = "Search"
    )]
    formulation: Engine,
    #[command(flatten)]
    input: Input,
}

impl Solve {
    pub fn run(self) -> Result<Exit, Failure> {
        let started = Instant::now();
        // A long search must not end in a result that has nowhere to go.
        if let Some(path) = &self.output {
            if !format::can_write_solution(path) {
                return Err(Failure::bad_input(format_args!(
                    "{}: the output must end in .json, .csv or .xlsx",
                    path.display()
                )));
            }
            self.input.check_destination(path)?;
        }
        self.proof
            .iter()
            .try_for_each(|proof| self.check_proof_file(proof))?;
        self.input.listen_while_reading(None);
        let loaded = self.input.load()?;
        let market = &loaded.market;
        self.output
            .iter()
            .try_for_each(|path| format::check_solution_fits(path, market))
            .map_err(Failure::bad_input)?;
        let mut options = self.search.options(started);
        options.goal = self.threshold.goal();
        options.max_size = self.constraints.max_size;
        options.stable = self.constraints.stable;
        loaded.set_rules(&mut options);
        options.engine = self.formulation;
        options.proof = self.proof.is_some();
        let solution = crate::solve_with_progress(market, &options, search::live_bounds())?;
        search::warn(&solution);

        let write = |path: &Path| format::write_solution(path, market, &solution);
        let written = self.output.map(|path| output::deliver(&path, write));
        let proof = self.proof.zip(solution.proof());
        let proof_written =
            proof.map(|(path, proof)| output::deliver_bytes(&path, proof.as_bytes()));
        if self.json {
            terminal::print_json(&solution)?;
        } else {
            terminal::print(report::solution_summary(market, &solution)?)?;
        }
        written
            .into_iter()
            .chain(proof_written)
            .collect::<Result<(), _>>()
            .map(|()| exit(&solution))
    }

    fn check_proof_file(&self, proof: &Path) -> Result<(), Failure> {
        if proof == Path::new("-")
            || self
                .output
                .as_deref()
                .is_some_and(|result| output::is_same(result, proof))
        {
            return Err(Failure::bad_input(format_args!(
                "{}: a proof needs a file of its own",
                proof.display()
            )));
        }
        self.input.check_destination(proof)
    }
}

fn exit(solution: &Solution) -> Exit {
    match solution.status {
        Status::Infeasible => Exit::No,
        _ if solution.is_answered() => Exit::Yes,
        _ => Exit::Stopped,
    }
}
