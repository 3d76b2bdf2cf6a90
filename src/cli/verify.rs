//! `kopt verify`.

use std::path::PathBuf;

use crate::format::Loaded;
use crate::{VerifyMethod, report};
use clap::Args;

use crate::cli::choice::one_of;
use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::Threshold;
use crate::cli::input::Input;
use crate::cli::terminal;

/// Find the smallest k for which a given matching is k-stable
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt verify market.json result.json
  kopt verify market.json outcome.csv --majority
  kopt verify placements.csv --outcome-column Assigned --capacities-from-outcome")]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// A result, JSON with a `matching` key, or a table of two columns; without it, the actual outcome
    #[arg(help_heading = None::<&str>)]
    matching: Option<PathBuf>,
    #[command(flatten, next_help_heading = None::<&str>)]
    threshold: Threshold,
    /// Find k by a flow or a weighted matching, or by the linear program; both give the same
    #[arg(long, default_value_t = VerifyMethod::Combinatorial, value_parser = one_of(VerifyMethod::ALL, VerifyMethod::name))]
    method: VerifyMethod,
    /// Print k, the deviation and the certificate as JSON instead of a summary
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn run(self) -> Result<Exit, Failure> {
        let Loaded { market, outcome, fix, no_worse_than, .. } = self.input.load()?;
        let (matching, claimed_k) = match (&self.matching, outcome) {
            (Some(file), _) => {
                self.input.load_matching(file, &market).map(|loaded| (loaded.matching, loaded.claimed_k))?
            }
            (None, Some(outcome)) => (outcome, None),
            (None, None) => {
                return Err(Failure::bad_input("there is no matching to verify; give MATCHING or --outcome-column"));
            }
        };
        crate::check_promises(&market, &matching, fix.as_ref(), no_worse_than.as_ref()).map_err(Failure::bad_input)?;
        let verification = crate::verify_by(&market, &matching, self.method)?;
        let (k, asked) = (verification.k, self.threshold.goal().requested_k(market.agents()));
        if self.json {
            terminal::print_json(&verification)?;
        } else {
            let verdict = match asked {
                None => String::new(),
                Some(asked) if k <= asked => format!("Yes: this matching is {asked}-stable.\n"),
                Some(asked) => format!("No: this matching is not {asked}-stable.\n"),
            };
            let details = report::matching_summary(&market, &matching, k)?;
            let claims = if claimed_k.is_some() { ", as the file says" } else { "" };
            terminal::print(format_args!(
                "{verdict}The smallest k for which this matching is k-stable is {k}{claims}.\n{details}"
            ))?;
        }
        Ok(if asked.is_none_or(|asked| k <= asked) { Exit::Yes } else { Exit::No })
    }
}
