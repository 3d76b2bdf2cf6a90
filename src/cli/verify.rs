//! `kopt verify`.

use std::path::PathBuf;

use crate::format::{self, Proven};
use crate::{Goal, Rule, Verification, VerifyMethod, report};
use clap::Args;
use itertools::Itertools;
use serde::Serialize;

use crate::cli::choice::one_of;
use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::Threshold;
use crate::cli::input::Input;
use crate::cli::output;
use crate::cli::terminal;

/// Find the smallest k for which a given matching is k-stable
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt verify market.json result.json
  kopt verify market.json result.json --proof result.proof
  kopt verify market.json outcome.csv --majority
  kopt verify placements.csv --outcome-column Assigned --capacities-from-outcome")]
pub struct Verify {
    #[command(flatten)]
    input: Input,
    /// A result, JSON with a `matching` key, or a table of two columns; without it, the actual
    /// outcome
    #[arg(help_heading = None::<&str>)]
    matching: Option<PathBuf>,
    #[command(flatten, next_help_heading = None::<&str>)]
    threshold: Threshold,
    /// Find k by a flow or a weighted matching, or by the linear program; both give the same
    #[arg(
        long,
        default_value_t = VerifyMethod::Combinatorial,
        value_parser = one_of(VerifyMethod::ALL, VerifyMethod::name)
    )]
    method: VerifyMethod,
    /// Also check that this proof gives the lower bound of the result
    #[arg(long, value_name = "FILE", requires = "matching")]
    proof: Option<PathBuf>,
    /// Write a CSV file that says who gains in every largest deviation, in some, or in none
    #[arg(long, value_name = "FILE")]
    people: Option<PathBuf>,
    /// Print k, the deviation and the certificate as JSON instead of a summary
    #[arg(long)]
    json: bool,
}

/// What `--json` prints.
#[derive(Serialize)]
struct Printed<'a> {
    #[serde(flatten)]
    verification: Option<&'a Verification>,
    #[serde(flatten)]
    proof: Option<Shown>,
    #[serde(flatten)]
    stated: &'a Stated,
}

/// The rules of the result that is verified.
#[derive(Default, Serialize)]
struct Stated {
    rules: Vec<Rule>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unchecked: Vec<Rule>,
}

#[derive(Serialize)]
struct Shown {
    proof_holds: bool,
    k_lower_bound: Option<usize>,
}

impl Verify {
    pub fn run(self) -> Result<Exit, Failure> {
        if let Some(path) = &self.people {
            self.input.check_destination(path)?;
            for input in self.matching.iter().chain(&self.proof) {
                output::refuse_overwriting(input, path)?;
            }
        }
        let loaded = self.input.load()?;
        let (market, outcome) = (&loaded.market, loaded.outcome.clone());
        let proven = self.matching.as_ref().zip(self.proof.as_ref());
        let proven = proven
            .map(|(result, proof)| self.input.load_proven(result, proof, market))
            .transpose()?;
        let (matching, is_k_claimed, stated) = match (&proven, &self.matching, outcome) {
            (Some(proven), ..) => {
                let stated = Stated {
                    rules: proven.rules.clone(),
                    unchecked: proven.unchecked.clone(),
                };
                match &proven.claim.matching {
                    Some(matching) => (matching.clone(), false, stated),
                    None => return self.show_proof_alone(proven, &stated),
                }
            }
            (None, Some(file), _) => {
                let it = self.input.load_matching(file, market)?;
                (
                    it.matching,
                    it.claimed_k.is_some(),
                    Stated {
                        rules: it.rules,
                        unchecked: it.unchecked,
                    },
                )
            }
            (None, None, Some(outcome)) => (outcome, false, Stated::default()),
            (None, None, None) => {
                return Err(Failure::bad_input(
                    "there is no matching to verify; give MATCHING or --outcome-column",
                ));
            }
        };
        loaded.check_rules(&matching).map_err(Failure::bad_input)?;
        if let Some(path) = &self.people {
            let gains = crate::gains(market, &matching).map_err(Failure::bad_input)?;
            let gains = gains.ok_or_else(|| {
                Failure::bad_input("--people is for house allocation and college admission")
            })?;
            terminal::emit(
                Some(path),
                &format::gains_csv(market, &matching, &gains).map_err(Failure::fault)?,
            )?;
        }
        let verification = crate::verify_by(market, &matching, self.method)?;
        let (k, asked) = (
            verification.k,
            self.threshold.goal().requested_k(market.agents()),
        );
        let verdict = match asked {
            None => String::new(),
            Some(asked) if k <= asked => format!("Yes: this matching is {asked}-stable.\n"),
            Some(asked) => format!("No: this matching is not {asked}-stable.\n"),
        };
        let details = report::matching_summary(market, &matching, k)?;
        let claims = if is_k_claimed {
            ", as the file says"
        } else {
            ""
        };
        let summary = format!(
            "{verdict}The smallest k for which this matching is k-stable is {k}{claims}.\n{details}"
        );
        self.show(Some(&verification), Some(summary), proven.as_ref(), &stated)?;
        Ok(if asked.is_none_or(|asked| k <= asked) {
            Exit::Yes
        } else {
            Exit::No
        })
    }

    fn show_proof_alone(&self, proven: &Proven, stated: &Stated) -> Result<Exit, Failure> {
        if self.threshold.goal() != Goal::MinK {
            return Err(Failure::bad_input(
                "this result holds no matching that could be k-stable",
            ));
        }
        self.show(None, None, Some(proven), stated)
            .map(|()| Exit::Yes)
    }

    fn show(
        &self,
        verification: Option<&Verification>,
        summary: Option<String>,
        proven: Option<&Proven>,
        stated: &Stated,
    ) -> Result<(), Failure> {
        if self.json {
            let proof = proven.map(|proven| Shown {
                proof_holds: true,
                k_lower_bound: proven.claim.k_lower_bound,
            });
            return terminal::print_json(&Printed {
                verification,
                proof,
                stated,
            });
        }
        let claims =
            report::claims_summary(proven.map(|it| &it.claim), &stated.rules, &stated.unchecked);
        terminal::print(summary.into_iter().chain(claims).join("\n"))
    }
}
