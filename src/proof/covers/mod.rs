//! Proofs for one-sided markets. [`start`] turns the market into a [`problem`] of which objects to
//! pay for. The steps [reduce](mod@reduce) that, and [`bound`] its cost. `models/proofs.md` gives
//! the format, and `models/reductions.md` proves the reductions.

mod bound;
mod counts;
mod problem;
mod reduce;
mod start;
#[cfg(test)]
mod tests;

use bound::DualBound;
use problem::{Decision, Problem};

use super::promised::Promised;
use super::text::{self, Reader, Words, index, number};
use super::tree::{self, Case, Effect};
use super::{Checked, INFINITE};
use crate::market::OneSided;

/// Reads from the heading to the last `end`, and returns a bound on d.
pub fn least_d(market: &OneSided, promised: &Promised, reader: &mut Reader) -> Checked<i64> {
    if promised.stable {
        return Err("there are no proofs for stable matchings in a one-sided market".into());
    }
    let mut problem = narrowed_problem(market, promised, reader)?;
    // A cheapest solution costs the least d plus the surcharge.
    let surcharge = problem.add_group_cohorts();
    let least_cost = tree::least_cost(problem, reader, 0)?;
    Ok((least_cost - surcharge).max(0))
}

/// Follows the steps before `begin`, which draw conclusions from the rules alone.
fn narrowed_problem(
    market: &OneSided,
    promised: &Promised,
    reader: &mut Reader,
) -> Checked<Problem> {
    let (mut problem, most_unplaced) = Problem::of(market, promised);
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

impl Case for Problem {
    type Bound = DualBound;

    fn spent(&mut self) -> &mut i64 {
        &mut self.spent
    }

    fn is_evidently_impossible(&self) -> bool {
        self.objects.iter().any(|it| it.minimum > it.seats)
    }

    fn branch(&mut self, word: &str) -> Checked<Self> {
        let decision = self.read_decision(word)?;
        let mut case = self.clone();
        case.decide(decision);
        self.decide(decision.opposite());
        Ok(case)
    }

    fn split_off(&mut self, mut words: Words) -> Checked<Vec<Self>> {
        let count = index(words.word(), self.objects.len() + 2)?;
        let component_of = words.all(|word| match word {
            "-" => Ok(None),
            word => index(word, count + 1).map(Some),
        })?;
        self.split(count, &component_of)
    }

    fn bound(&self, words: Words) -> Checked<(i64, DualBound)> {
        let bound = self.dual_bound(words)?;
        Ok((bound.value(), bound))
    }

    fn step(&mut self, name: &str, mut words: Words, bound: Option<DualBound>) -> Checked<Effect> {
        let (objects, cohorts) = (self.objects.len(), self.cohorts.len());
        match name {
            "force" => {
                let bound = bound.ok_or("force must come straight after bound")?;
                let decisions = words.all(|word| self.read_decision(word))?;
                return Ok(self.force(&bound, &decisions));
            }
            "trim" => {
                let budget = match words.word() {
                    "-" => INFINITE,
                    word => number(word)?,
                };
                self.trim(budget, &words.indices(objects)?)?;
                // Only solutions that cost more than the budget can have become dearer.
                return Ok(Effect::SetsAside(budget.saturating_add(1)));
            }
            "close" => self.close_lonely(&words.indices(objects)?)?,
            "overpriced" => self.refuse_overpriced(&words.indices(objects)?)?,
            "underpriced" => self.pay_underpriced(&words.indices(objects)?)?,
            "only-seat" => self.seat_at_only_seats(&words.indices(cohorts)?)?,
            "last-chance" => self.seat_last_chances(&words.indices(cohorts)?)?,
            "waive-minimum" => self.waive_minimums(&words.indices(objects)?),
            "waive-quorum" => self.waive_quorums(&words.indices(objects)?),
            "waive-group" => self.waive_groups(&words.indices(objects)?),
            "waive-seat" => self.waive_seats(&words.indices(cohorts)?),
            _ => return Err("this is no step of a proof".into()),
        }
        Ok(Effect::Reduces)
    }
}

impl Problem {
    /// A solution that breaks one of the decisions has the bound of its opposite.
    fn force(&mut self, bound: &DualBound, decisions: &[Decision]) -> Effect {
        let mut least = INFINITE;
        for &decision in decisions {
            least = least.min(bound.under(decision.opposite()));
            self.decide(decision);
        }
        Effect::SetsAside(least)
    }
}
