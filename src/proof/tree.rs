//! Follows the steps of a proof from one problem to a bound on its cost.
//!
//! Each step *sets aside* some solutions with a bound of their own, or replaces the problem by one
//! that is no dearer. So at any time, every solution costs at least the smaller of two: the bound
//! of what was set aside, and the cost of the problem that is left.

use super::bound::DualBound;
use super::problem::{Decision, Problem};
use super::text::{Reader, Words, index, number};
use super::{Checked, INFINITE};

/// The most proofs that may stand inside each other. Each holds a copy of the problem.
const MOST_DEPTH: usize = 100;

/// Reads down to the matching `end`, and returns a bound on the cost of `problem`.
pub fn least_cost(mut problem: Problem, reader: &mut Reader, depth: usize) -> Checked<i64> {
    if depth > MOST_DEPTH {
        return Err(format!(
            "proofs are nested more than {MOST_DEPTH} deep, which is kopt's limit"
        ));
    }
    // All solutions cost at least `proven`, and those that were set aside at least `aside`.
    let mut proven = 0;
    let mut aside = INFINITE;
    let mut latest_bound: Option<DualBound> = None;
    loop {
        let mut words = reader.next_line()?;
        // A dual bound is about the problem as it was, so only the very next step may use it.
        let bound_just_before = latest_bound.take();
        match words.word() {
            "end" if words.left() == 0 => {
                let of_the_rest = problem.evident_cost();
                return Ok(proven.max(aside.min(of_the_rest)));
            }
            "case" if words.left() == 1 => {
                // Every solution follows the decision or its opposite.
                let decision = problem.read_decision(words.word())?;
                let mut case = problem.clone();
                case.decide(decision);
                aside = aside.min(least_cost(case, reader, depth + 1)?);
                problem.decide(decision.opposite());
            }
            "split" => {
                // The components share nothing, so their costs add up.
                for component in read_split(&mut problem, words)? {
                    let cost = least_cost(component, reader, depth + 1)?;
                    problem.spent = problem.plus(cost);
                }
            }
            "bound" => {
                let bound = problem.dual_bound(words)?;
                let of_the_rest = problem.plus(bound.value());
                proven = proven.max(aside.min(of_the_rest));
                latest_bound = Some(bound);
            }
            "force" => {
                // A solution that breaks one of the decisions has the bound of its opposite.
                let bound = bound_just_before.ok_or("force must come straight after bound")?;
                let decisions: Vec<Decision> = words.all(|word| problem.read_decision(word))?;
                for decision in &decisions {
                    let of_the_opposite = problem.plus(bound.under(decision.opposite()));
                    aside = aside.min(of_the_opposite);
                }
                for decision in decisions {
                    problem.decide(decision);
                }
            }
            "trim" => {
                // Only solutions that cost more than the budget can become dearer.
                let budget = match words.word() {
                    "-" => INFINITE,
                    word => number(word)?,
                };
                aside = aside.min(problem.plus(budget.saturating_add(1)));
                let ample = words.indices(problem.objects.len())?;
                problem.trim(budget, &ample)?;
            }
            step => reduce(&mut problem, step, words)?,
        }
    }
}

/// Keeps component 0, and returns the others.
fn read_split(problem: &mut Problem, mut words: Words) -> Checked<Vec<Problem>> {
    let count = index(words.word(), problem.objects.len() + 2)?;
    let component_of = words.all(|word| match word {
        "-" => Ok(None),
        word => index(word, count + 1).map(Some),
    })?;
    problem.split(count, &component_of)
}

/// The steps that set nothing aside.
fn reduce(problem: &mut Problem, step: &str, words: Words) -> Checked {
    let (objects, cohorts) = (problem.objects.len(), problem.cohorts.len());
    match step {
        "close" => problem.close_lonely(&words.indices(objects)?)?,
        "overpriced" => problem.refuse_overpriced(&words.indices(objects)?)?,
        "underpriced" => problem.pay_underpriced(&words.indices(objects)?)?,
        "only-seat" => problem.seat_at_only_seats(&words.indices(cohorts)?)?,
        "last-chance" => problem.seat_last_chances(&words.indices(cohorts)?)?,
        "waive-minimum" => problem.waive_minimums(&words.indices(objects)?),
        "waive-quorum" => problem.waive_quorums(&words.indices(objects)?),
        "waive-group" => problem.waive_groups(&words.indices(objects)?),
        "waive-seat" => problem.waive_seats(&words.indices(cohorts)?),
        _ => return Err("this is no step of a proof".into()),
    }
    Ok(())
}
