//! One-sided markets without side constraints: the search is over which objects to pay for.

mod flow_cuts;
mod local;
mod reduce;
mod seating;

use std::sync::Arc;

use local::LocalSearch;
use reduce::{Reduced, reduce};
use seating::Seating;

use super::board::Board;
use super::schedule::{self, Part};
use super::{Clock, Engine, Found, Options, Progress, highs, polish};
use crate::classic;
use crate::market::OneSided;
use crate::mip::{Fault, Limits};
use crate::model::{Cover, Covering, split};
use crate::verify::Proof;

pub(super) fn search(
    market: &OneSided,
    target: Option<usize>,
    options: &Options,
    clock: &Clock,
    report: &mut dyn FnMut(Progress),
) -> Result<Found, Fault> {
    let first = Proof::one_sided(market, &classic::deferred_acceptance(market, options.seed));
    let first_cover: Cover =
        market.objects().map(|object| first.dual.object[object] > 0 || market.seats(object) == 0).collect();
    let Reduced { constant, parts, lifting } = reduce(&Covering::of(market));
    tracing::info!(
        parts = parts.len(),
        constant,
        undecided = parts.iter().map(|part| part.payable().count()).sum::<usize>(),
        "reduced"
    );

    let part = |(index, covering)| CoverPart {
        start: lifting.restrict(&first_cover, index, &covering),
        covering,
        engine: options.engine,
        seed: options.seed,
    };
    let parts: Arc<[_]> = parts.into_iter().enumerate().map(part).collect();
    let tally = schedule::search(parts, constant, target, options, clock, report)?;
    tracing::info!(tally.lower, tally.upper, "searched");
    let (cover, upper) = match tally.witnesses.into_iter().collect::<Option<Vec<_>>>() {
        Some(covers) if tally.upper <= first.improvers => (lifting.join(&covers), tally.upper),
        _ => (first_cover, first.improvers),
    };
    let witness = polish::seat(market, &cover, clock);
    tracing::info!("polished");
    Ok(Found { lower: tally.lower, upper, witness: Some(witness) })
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

    fn solve_split(&self, board: &Board<Cover>) -> Result<(), Fault> {
        let (program, payments) = split::build(&self.covering);
        let limits = Limits { below: None, start: payments.encode(&self.best(board)), seed: self.seed };
        highs::run(program, &limits, board, |values| {
            let cover = payments.decode(values);
            board.offer(&cover, Seating::new(&self.covering, &cover).cost());
            Ok(())
        })
    }
}

impl Part for CoverPart {
    type Witness = Cover;

    fn size(&self) -> usize {
        self.covering.object.len()
    }

    fn survey(&self, board: &Board<Cover>) -> Result<(), Fault> {
        let mut search = LocalSearch::new(&self.covering, &self.start, self.seed, board);
        search.descend();
        search.anneal(super::tune("ROUNDS", 10.0) as usize);
        Ok(())
    }

    fn lead(&self, board: &Board<Cover>) -> Result<(), Fault> {
        match self.engine {
            Engine::Split => self.solve_split(board),
            _ => flow_cuts::run(&self.covering, &self.best(board), board),
        }
    }

    fn aid(&self, board: &Board<Cover>) -> Result<(), Fault> {
        for attempt in 1.. {
            if !board.is_open() || super::tune("AID", 0.0) == 0.0 {
                break;
            }
            LocalSearch::new(&self.covering, &self.best(board), self.seed.wrapping_add(attempt), board)
                .anneal(20 << attempt.min(20));
        }
        Ok(())
    }
}
