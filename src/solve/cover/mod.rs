//! One-sided markets without side constraints: the search is over which objects to pay for.

mod anneal;
mod cost;
mod estimate;
mod flow_cuts;
mod reduce;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use anneal::anneal;
use cost::cost;
use reduce::{Reduced, reduce};

use super::board::Board;
use super::schedule::{self, Part};
use super::{Engine, Found, Progress, Run, highs, polish};
use crate::classic;
use crate::market::OneSided;
use crate::mip::{Fault, Guidance};
use crate::model::{Cover, Covering, split};
use crate::verify::Proof;

pub(super) fn search(market: &OneSided, run: &Run, report: &mut dyn FnMut(Progress)) -> Result<Found, Fault> {
    let Run { options, clock, .. } = run;
    let whole = Covering::of(market);
    let (first_cost, first_cover) = first_cover(market, &whole, options.seed);
    if first_cost <= run.target.unwrap_or(0) || !clock.allows_search() {
        return Ok(Found { lower: 0, upper: first_cost, witness: Some(polish::seat(market, &first_cover, clock)) });
    }
    let Reduced { constant, parts, lifting } = reduce(&whole, first_cost);
    let undecided: usize = parts.iter().map(|part| part.payable().count()).sum();
    tracing::info!(parts = parts.len(), constant, undecided, "reduced");

    let part = |(index, covering)| CoverPart {
        start: lifting.restrict(&first_cover, index, &covering),
        covering,
        engine: options.engine,
        seed: options.seed,
    };
    let parts: Arc<[_]> = parts.into_iter().enumerate().map(part).collect();
    let tally = schedule::search(parts, constant, run, report)?;
    tracing::info!(tally.lower, tally.upper, "searched");
    let (cover, upper) = match tally.witnesses.into_iter().collect::<Option<Vec<_>>>() {
        Some(covers) if tally.upper <= first_cost => (lifting.join(&covers), tally.upper),
        _ => (first_cover, first_cost),
    };
    let witness = polish::seat(market, &cover, clock);
    Ok(Found { lower: tally.lower, upper, witness: Some(witness) })
}

/// The cheaper of deferred acceptance's certificate and paying for nothing, with its cost.
fn first_cover(market: &OneSided, whole: &Covering, seed: u64) -> (usize, Cover) {
    let proof = Proof::one_sided(market, &classic::deferred_acceptance(market, seed));
    let is_free = |object| market.seats(object) == 0;
    let certified = market.objects().map(|object| proof.dual.object[object] > 0 || is_free(object)).collect();
    let thrifty = market.objects().map(is_free).collect();
    (proof.improvers, certified).min((cost(whole, &thrifty).cost, thrifty))
}

struct CoverPart {
    covering: Covering,
    start: Cover,
    engine: Engine,
    seed: u64,
}

impl CoverPart {
    fn best(&self, board: &Board<Cover>) -> Cover {
        board.incumbent().unwrap_or_else(|| self.start.clone())
    }

    /// Flow cuts need about as many cuts as there are objects to decide, each with that many terms.
    /// Where objects are many and each has few applicants, the split model is the smaller.
    fn suits_split(&self) -> bool {
        let undecided = self.covering.payable().count();
        undecided > 120 && self.size() < 12 * undecided
    }

    fn solve_split(&self, board: &Board<Cover>) -> Result<(), Fault> {
        highs::from_start(board, |with_start| {
            let (program, payments) = split::build(&self.covering);
            let guidance =
                if with_start { Guidance::Start(payments.encode(&self.best(board))) } else { Guidance::None };
            highs::run(program, guidance, self.seed, board, |values| {
                let cover = payments.decode(values);
                board.offer(&cover, cost(&self.covering, &cover).cost);
                Ok(())
            })
        })
    }
}

impl Part for CoverPart {
    type Witness = Cover;

    fn size(&self) -> usize {
        self.covering.object.len()
    }

    fn survey(&self, board: &Board<Cover>) -> Result<(), Fault> {
        let rounds = if self.engine == Engine::Auto { 6 } else { 0 };
        anneal(&self.covering, self.start.clone(), rounds, self.seed, board);
        Ok(())
    }

    fn lead(&self, board: &Board<Cover>) -> Result<(), Fault> {
        match self.engine {
            Engine::Split => self.solve_split(board),
            Engine::Auto if self.suits_split() => {
                anneal(&self.covering, self.best(board), 100, self.seed, board);
                self.solve_split(board)
            }
            _ => flow_cuts::run(&self.covering, &self.best(board), self.seed, board),
        }
    }

    fn aid(&self, board: &Board<Cover>) -> Result<(), Fault> {
        for doubling in (0..20).take_while(|_| self.engine == Engine::Auto && board.is_open()) {
            anneal(&self.covering, self.best(board), 20 << doubling, !self.seed ^ doubling, board);
        }
        Ok(())
    }
}
