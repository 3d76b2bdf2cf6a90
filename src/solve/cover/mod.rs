//! One-sided markets: the search is over which objects to pay for.
//!
//! The market and its rules become a [`Covering`]. That is [reduced](mod@reduce) and split, and each
//! piece gets a [`plan`]: a [`tree`] that is bounded by a [relaxation](relax), and a search [`nearby`].

mod cost;
mod lazy;
mod nearby;
mod plan;
mod reduce;
mod relax;
mod split;
#[cfg(test)]
mod tests;
mod tree;

use std::time::Instant;

use cost::cost_until;
use plan::Plan;
use reduce::{Pieces, reduce};
use split::SplitPlan;

use super::goal::Bounds;
use super::schedule::{self, NO_SOLUTION, Terms};
use super::{Engine, Found, Run, polish};
use crate::classic;
use crate::market::{Assignment, OneSided};
use crate::mip::Fault;
use crate::model::{Cover, Covering, Rules};
use crate::verify::Proof;

/// `largest` is a largest matching, if only those are allowed.
pub(super) fn search(
    market: &OneSided,
    largest: Option<Assignment>,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Found, Fault> {
    let rules = if largest.is_some() { Rules::of_max_size(market) } else { Rules::none(market) };
    let Best { bounds, cover, setback } = cheapest_cover(market, &rules, run, Terms::of(run), report)?;
    let witness = match largest {
        // There was no time to cost a cover, so there is none to seat one.
        Some(largest) if bounds.upper == NO_SOLUTION => polish::improve_one_sided(market, largest, true, &run.clock),
        _ => polish::seat(market, &cover, largest.is_some(), &run.clock),
    };
    Ok(Found { bounds, witness: Some(witness), setback })
}

/// The best cover that a search has found.
pub(super) struct Best {
    pub bounds: Bounds,
    pub cover: Cover,
    pub setback: Option<Fault>,
}

pub(super) fn cheapest_cover(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    terms: Terms,
    report: &mut dyn FnMut(Bounds),
) -> Result<Best, Fault> {
    let Run { options, clock, tuning, .. } = run;
    let whole = Covering::of(market, rules);
    let (first_cost, first_cover) = first_cover(market, &whole, rules, run);
    let first = Bounds { lower: 0, upper: first_cost };
    if terms.question.is_settled_by(first) || clock.search.is_due() {
        return Ok(Best { bounds: first, cover: first_cover, setback: None });
    }

    let reduced = reduce(&whole, [], first_cost, tuning.covers.reduction_turns);
    let Pieces { decided, main, apart: mut pieces } = reduced.split(usize::MAX);
    pieces.extend(Some(main).filter(|main| !main.origin.is_empty()));
    let Some(costing) = cost_until(&decided.covering, &decided.covering.cover([]), &clock.search) else {
        return Ok(Best { bounds: first, cover: first_cover, setback: None });
    };
    let constant = reduced.constant + costing.cost;
    let undecided: usize = pieces.iter().map(|piece| piece.covering.undecided().count()).sum();
    tracing::info!(parts = pieces.len(), constant, undecided, "reduced");

    let (terms, report) = (Terms { constant, ..terms }, &mut |bounds: Bounds| report(bounds.and(first)));
    let problems = pieces.iter().map(|piece| (piece.covering.clone(), piece.restrict(&first_cover)));
    let tally = if options.engine == Engine::Split {
        let plans = problems.map(|(covering, start)| SplitPlan::new(covering, start, options.seed));
        schedule::search(plans.collect(), run, terms, report)?
    } else {
        let plans = problems.map(|(covering, start)| Plan::new(covering, start, options.seed, tuning.covers));
        schedule::search(plans.collect(), run, terms, report)?
    };
    tracing::info!(tally.bounds.lower, tally.bounds.upper, "searched");
    let lifted = pieces.iter().zip(tally.witnesses.iter().flatten()).flat_map(|(piece, cover)| piece.lift(cover));
    let cover = if tally.bounds.upper <= first_cost {
        whole.cover(lifted.chain(reduced.paid.iter().copied()))
    } else {
        first_cover
    };
    Ok(Best { bounds: tally.bounds.and(first), cover, setback: tally.setback })
}

/// Deferred acceptance's certificate, or paying for nothing if that is cheaper and quick to cost.
/// It comes with its cost, if there was time.
fn first_cover(market: &OneSided, whole: &Covering, rules: &Rules, run: &Run) -> (usize, Cover) {
    let proof = Proof::one_sided(market, &classic::deferred_acceptance(market, run.options.seed));
    let certified = whole.cover(market.objects().filter(|&object| proof.dual.object[object] > 0));
    let costed = |cover| (cost_until(whole, &cover, &run.clock.search).map_or(NO_SOLUTION, |it| it.cost), cover);
    if !whole.has_hubs() {
        let certified = if *rules == Rules::none(market) { (proof.improvers, certified) } else { costed(certified) };
        return certified.min(costed(whole.cover([])));
    }
    // Seating the last cover will take about as long as costing this one, and cannot be skipped.
    let started = Instant::now();
    let first = costed(certified);
    run.clock.search.set_aside(started.elapsed());
    first
}
