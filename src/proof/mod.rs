//! Checks a proof that no matching has a smaller k. `models/proofs.md` gives the format, and why each step is sound.
//!
//! It shares nothing with the search but the market, and counts in whole numbers only.

mod bound;
mod problem;
mod reduce;
mod start;
#[cfg(test)]
mod tests;

use std::str::{Lines, SplitAsciiWhitespace};

use thiserror::Error;

use crate::market::{Market, Matching};
use bound::Weighing;
use problem::{Decision, Ending, Problem};

/// The first line of a proof in the format that this release writes.
pub(crate) const FIRST_LINE: &str = "kopt proof 1";
/// The most proofs that may stand inside each other. Each holds a copy of the problem.
const MOST_DEPTH: usize = 100;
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
type Words<'a> = SplitAsciiWhitespace<'a>;

fn require(holds: bool, cause: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(cause()) }
}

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
    let mut reader = Reader {
        lines: proof.lines(),
        line: 0,
    };
    reader.check(market, claim).map_err(|cause| ProofError {
        line: reader.line,
        cause,
    })
}

/// The lines that say what a proof is about: the format, the market's size, and the rules.
pub(crate) fn heading(market: &Market, claim: &Claim) -> [String; 3] {
    let (agents, objects, entries) = (
        market.agents(),
        market.object_names().count(),
        market.lists().edge_count(),
    );
    let rules = [
        (claim.fix.is_some(), " fix"),
        (claim.no_worse_than.is_some(), " no-worse-than"),
        (claim.max_size, " max-size"),
    ];
    let rules: String = rules
        .into_iter()
        .filter_map(|(holds, name)| holds.then_some(name))
        .collect();
    [
        FIRST_LINE.into(),
        format!("market {agents} {objects} {entries}"),
        format!("rules{rules}"),
    ]
}

struct Reader<'a> {
    lines: Lines<'a>,
    line: usize,
}

impl<'a> Reader<'a> {
    fn next_step(&mut self) -> Checked<(&'a str, Words<'a>)> {
        self.line += 1;
        let mut words = self
            .lines
            .next()
            .ok_or("the proof is cut short")?
            .split_ascii_whitespace();
        Ok((words.next().unwrap_or_default(), words))
    }

    fn check(&mut self, market: &Market, claim: &Claim) -> Checked {
        let faults = [
            "no proof in a format that this release reads",
            "a proof for another market",
            "under other rules",
        ];
        for (expected, fault) in heading(market, claim).into_iter().zip(faults) {
            let (first, others) = self.next_step()?;
            let is_same = [first].into_iter().chain(others).eq(expected.split(' '));
            require(is_same, || {
                format!("this is {fault}; expected \"{expected}\"")
            })?;
        }
        let (mut problem, most_unplaced) = Problem::of(market, claim)?;
        loop {
            let (step, words) = self.next_step()?;
            let words = words
                .map(|word| number(Some(word)))
                .collect::<Checked<Vec<_>>>()?;
            match (step, &words[..]) {
                ("sift", [weight, rents @ ..]) => problem.sift(*weight, most_unplaced, rents)?,
                ("nowhere", []) => problem.add_nowhere(most_unplaced),
                ("begin", []) => break,
                _ => return Err("expected sift, nowhere or begin".into()),
            }
        }
        let surcharge = problem.add_refunds();
        let least_d = (self.least_cost(problem, 0)? - surcharge).max(0);
        require(self.lines.all(|line| line.trim().is_empty()), || {
            "more follows after the last end".into()
        })?;
        // No matching has a d above the number of agents.
        let holds = least_d > market.agents() as i64
            || claim
                .k_lower_bound
                .is_some_and(|k| k <= least_d as usize + 1);
        require(holds, || {
            format!("it shows only that no k is below {}", least_d + 1)
        })
    }

    /// Follows the steps down to their `end`, and returns a bound on the cost of `problem`.
    fn least_cost(&mut self, mut problem: Problem, depth: usize) -> Checked<i64> {
        require(depth <= MOST_DEPTH, || {
            format!("proofs are nested more than {MOST_DEPTH} deep, which is kopt's limit")
        })?;
        // All solutions cost at least `proven`, and those that have been set aside at least `aside`.
        let (mut proven, mut aside, mut weighing) = (0, INFINITE, None::<Weighing>);
        loop {
            let ((step, mut words), weighed) = (self.next_step()?, weighing.take());
            let (objects, cohorts) = (problem.objects.len(), problem.cohorts.len());
            match step {
                "end" if words.next().is_none() => {
                    let is_void = problem.objects.iter().any(|it| it.minimum > it.seats);
                    return Ok(proven.max(if is_void {
                        aside
                    } else {
                        aside.min(problem.spent)
                    }));
                }
                "case" if words.clone().count() == 1 => {
                    let (decision, mut case) = (decision(words.next(), objects)?, problem.clone());
                    case.decide(decision);
                    aside = aside.min(self.least_cost(case, depth + 1)?);
                    problem.decide(decision.opposite());
                }
                "split" => {
                    let count = index(words.next(), objects + 2)?;
                    let parts = words.map(|word| {
                        (word != "-")
                            .then(|| index(Some(word), count + 1))
                            .transpose()
                    });
                    for part in problem.split(count, &parts.collect::<Checked<Vec<_>>>()?)? {
                        problem.spent = problem.plus(self.least_cost(part, depth + 1)?);
                    }
                }
                "bound" => {
                    proven = proven.max(
                        aside.min(problem.plus(weighing.insert(problem.weigh(words)?).bound())),
                    )
                }
                "force" => {
                    let weighed = weighed.ok_or("force must come straight after bound")?;
                    let decisions = words
                        .map(|word| decision(Some(word), objects))
                        .collect::<Checked<Vec<_>>>()?;
                    aside = decisions.iter().fold(aside, |aside, it| {
                        aside.min(problem.plus(weighed.under(it.opposite())))
                    });
                    decisions
                        .into_iter()
                        .for_each(|decision| problem.decide(decision));
                }
                "trim" => {
                    let budget = Some(words.next())
                        .filter(|&word| word != Some("-"))
                        .map_or(Ok(INFINITE), number)?;
                    aside = aside.min(problem.plus(budget.saturating_add(1)));
                    problem.trim(budget, &indices(words, objects)?)?;
                }
                "close" => problem.close_lonely(&indices(words, objects)?)?,
                "overpriced" => problem.judge_prices(false, &indices(words, objects)?)?,
                "underpriced" => problem.judge_prices(true, &indices(words, objects)?)?,
                "only-seat" => indices(words, cohorts)?
                    .into_iter()
                    .try_for_each(|it| problem.seat_at_only_seat(it))?,
                "last-chance" => problem.seat_last_chances(&indices(words, cohorts)?)?,
                "waive-minimum" => indices(words, objects)?
                    .into_iter()
                    .for_each(|it| problem.objects[it].minimum = 0),
                "waive-quorum" => indices(words, objects)?
                    .into_iter()
                    .for_each(|it| problem.objects[it].quorum = 0),
                "waive-group" => problem.waive_groups(&indices(words, objects)?),
                "waive-seat" => indices(words, cohorts)?.into_iter().for_each(|it| {
                    problem.cohorts[it].ending = problem.cohorts[it].ending.min(Ending::GivenUp);
                }),
                _ => return Err("this is no step of a proof".into()),
            }
        }
    }
}

fn number(word: Option<&str>) -> Checked<i64> {
    // This keeps every sum within 128 bits.
    const LARGEST: u64 = 1 << 40;
    let number = word
        .filter(|word| !word.starts_with('+'))
        .and_then(|word| word.parse::<i64>().ok());
    let number = number.filter(|number| number.unsigned_abs() <= LARGEST);
    number.ok_or_else(|| "expected a whole number from -2^40 to 2^40".into())
}

fn index(word: Option<&str>, count: usize) -> Checked<usize> {
    let index = number(word)
        .ok()
        .and_then(|number| number.try_into().ok())
        .filter(|&index| index < count);
    index.ok_or_else(|| format!("expected a whole number below {count}"))
}

fn indices(words: Words, count: usize) -> Checked<Vec<usize>> {
    words.map(|word| index(Some(word), count)).collect()
}

fn decision(word: Option<&str>, objects: usize) -> Checked<Decision> {
    match word.and_then(|word| word.split_once(':')) {
        Some((side @ ("paid" | "unpaid"), object)) => {
            Ok(Decision::Pay(index(Some(object), objects)?, side == "paid"))
        }
        Some((side @ ("open" | "closed"), object)) => Ok(Decision::Open(
            index(Some(object), objects)?,
            side == "open",
        )),
        _ => Err("expected a decision, such as paid:3".into()),
    }
}
