//! One-sided markets: the search is over which objects to pay for.
//!
//! The market and its rules become a [`Covering`]. That is [reduced](mod@reduce) and split, and each
//! piece gets a [`plan`]: a [`tree`] that is bounded by a [relaxation](relax), and [`local`] search.

mod cost;
mod lazy;
mod local;
mod plan;
mod reduce;
mod relax;
#[cfg(test)]
mod tests;
mod tree;

use plan::Plan;
use reduce::{Pieces, reduce};
use cost::cost;

use super::goal::Bounds;
use super::{Found, Run, polish, schedule};
use crate::classic;
use crate::market::OneSided;
use crate::mip::Fault;
use crate::model::{Cover, Covering, Rules};
use crate::verify::Proof;

pub(super) fn search(market: &OneSided, run: &Run, report: &mut dyn FnMut(Bounds)) -> Result<Found, Fault> {
    let Run { options, clock, tuning, .. } = run;
    let rules = if options.max_size { Rules::of_max_size(market) } else { Rules::none(market) };
    let whole = Covering::of(market, &rules);
    let (first_cost, first_cover) = first_cover(market, &whole, options.seed);
    let found = |bounds, cover: &Cover, setback| {
        let witness = polish::seat(market, cover, options.max_size, clock);
        Ok(Found { bounds, witness: Some(witness), setback })
    };
    let first = Bounds { lower: 0, upper: first_cost };
    if run.question.is_settled_by(first) || clock.search.is_due() {
        return found(first, &first_cover, None);
    }

    let reduced = reduce(&whole, [], first_cost, tuning.covers.tree.reduction_turns);
    let Pieces { decided, main, apart: mut pieces } = reduced.split(usize::MAX);
    pieces.extend(Some(main).filter(|main| !main.origin.is_empty()));
    let constant = reduced.constant + cost(&decided.covering, &decided.covering.cover([])).cost;
    let undecided: usize = pieces.iter().map(|piece| piece.covering.undecided().count()).sum();
    tracing::info!(parts = pieces.len(), constant, undecided, "reduced");

    let plan = |piece: &reduce::Piece| {
        Plan::new(piece.covering.clone(), piece.restrict(&first_cover), options.engine, options.seed, tuning.covers)
    };
    let tally = schedule::search(pieces.iter().map(plan).collect(), constant, run, &mut |bounds| report(bounds.and(first)))?;
    tracing::info!(tally.bounds.lower, tally.bounds.upper, "searched");
    if tally.bounds.upper > first_cost {
        return found(tally.bounds.and(first), &first_cover, tally.setback);
    }
    let lifted = pieces.iter().zip(tally.witnesses.iter().flatten()).flat_map(|(piece, cover)| piece.lift(cover));
    found(tally.bounds, &whole.cover(lifted.chain(reduced.paid.iter().copied())), tally.setback)
}

/// The cheaper of deferred acceptance's certificate and paying for nothing, with its cost.
fn first_cover(market: &OneSided, whole: &Covering, seed: u64) -> (usize, Cover) {
    let proof = Proof::one_sided(market, &classic::deferred_acceptance(market, seed));
    let certified = whole.cover(market.objects().filter(|&object| proof.dual.object[object] > 0));
    let thrifty = whole.cover([]);
    // Deferred acceptance need not meet the rules, so under them its certificate may cost more.
    let certified_cost = if whole.has_hubs() { cost(whole, &certified).cost } else { proof.improvers };
    (certified_cost, certified).min((cost(whole, &thrifty).cost, thrifty))
}
