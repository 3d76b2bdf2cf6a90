//! Checks a proof that no matching has a smaller k.
//!
//! The checker shares nothing with the search but the market, and counts in whole numbers only.
//! [`start`] turns the market and the claim into a [`problem`]. The proof then [reduces](reduce)
//! that, and divides it into a [`tree`] of cases, until a dual [`bound`] settles each.
//! `models/proofs.md` gives the format, and `models/reductions.md` proves the reductions.

mod bound;
mod counts;
mod problem;
mod reduce;
mod start;
#[cfg(test)]
mod tests;
mod text;
mod tree;

use thiserror::Error;

use crate::market::{Market, Matching};
use problem::Problem;
use text::Reader;

/// The first line of a proof in the format that this release writes.
pub(crate) const FIRST_LINE: &str = "kopt proof 1";

/// The cost of a problem without a solution.
const INFINITE: i64 = i64::MAX;

/// What a result says of all matchings that meet its rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// None of them has a smaller k. If it is absent, there are none at all.
    pub k_lower_bound: Option<usize>,
    /// They place as many as the other rules let them, and so at least as many as `matching`.
    pub max_size: bool,
    /// They hold these pairs.
    pub fix: Option<Matching>,
    /// Nobody is worse off in them than in this matching.
    pub no_worse_than: Option<Matching>,
    /// The result's own matching.
    pub matching: Option<Matching>,
}

/// Why a proof does not give a [`Claim`].
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct ProofError {
    /// The line that the checker had come to, from 1.
    pub line: usize,
    /// What is wrong.
    pub cause: String,
}

type Checked<T = ()> = Result<T, String>;

/// Accepts only a `proof` that gives `claim` for `market`.
///
/// ```
/// let market = kopt::generate::same_list(4)?;
/// let mut options = kopt::Options::default();
/// options.proof = true;
/// let solution = kopt::solve(&market, &options)?;
/// kopt::check_proof(&market, &solution.claim(), solution.proof().unwrap())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_proof(market: &Market, claim: &Claim, proof: &str) -> Result<(), ProofError> {
    let mut reader = Reader::new(proof);
    check(market, claim, &mut reader).map_err(|cause| ProofError {
        line: reader.line(),
        cause,
    })
}

/// The lines that say what a proof is about: the format, the market's size, and the rules.
pub(crate) fn heading(market: &Market, claim: &Claim) -> [String; 3] {
    let agents = market.agents();
    let objects = market.object_names().count();
    let entries = market.lists().edge_count();
    let mut rules = String::from("rules");
    for (holds, name) in [
        (claim.fix.is_some(), " fix"),
        (claim.no_worse_than.is_some(), " no-worse-than"),
        (claim.max_size, " max-size"),
    ] {
        if holds {
            rules.push_str(name);
        }
    }
    [
        FIRST_LINE.into(),
        format!("market {agents} {objects} {entries}"),
        rules,
    ]
}

fn check(market: &Market, claim: &Claim, reader: &mut Reader) -> Checked {
    check_heading(market, claim, reader)?;
    let mut problem = narrowed_problem(market, claim, reader)?;
    let surcharge = problem.add_refunds();
    let least_cost = tree::least_cost(problem, reader, 0)?;
    reader.expect_end()?;

    // A cheapest solution costs the least d plus the surcharge.
    let least_d = (least_cost - surcharge).max(0);
    // No matching has a d above the number of agents, so such a bound leaves none.
    let leaves_no_matching = least_d > market.agents() as i64;
    let reaches_claim = claim
        .k_lower_bound
        .is_some_and(|k| k <= least_d as usize + 1);
    if !leaves_no_matching && !reaches_claim {
        return Err(format!("it shows only that no k is below {}", least_d + 1));
    }
    Ok(())
}

fn check_heading(market: &Market, claim: &Claim, reader: &mut Reader) -> Checked {
    let faults = [
        "no proof in a format that this release reads",
        "a proof for another market",
        "under other rules",
    ];
    for (expected, fault) in heading(market, claim).into_iter().zip(faults) {
        if !reader.next_line()?.are(&expected) {
            return Err(format!("this is {fault}; expected \"{expected}\""));
        }
    }
    Ok(())
}

/// Follows the steps before `begin`, which draw conclusions from the rules alone.
fn narrowed_problem(market: &Market, claim: &Claim, reader: &mut Reader) -> Checked<Problem> {
    let (mut problem, most_unplaced) = Problem::of(market, claim)?;
    loop {
        let mut words = reader.next_line()?;
        let step = words.word();
        match (step, &words.numbers()?[..]) {
            ("sift", [weight, rents @ ..]) => problem.sift(*weight, most_unplaced, rents)?,
            ("nowhere", []) => problem.add_nowhere(most_unplaced),
            ("begin", []) => return Ok(problem),
            _ => return Err("expected sift, nowhere or begin".into()),
        }
    }
}
