//! One-sided markets: the search is over which objects to pay for.
//!
//! The market and its rules become a [`Covering`]. That is [reduced](mod@reduce) and split, and each
//! piece gets a [`plan`]: a [`tree`] that is bounded by a [relaxation](relax), and a search [`nearby`].
//! For a proof, each step also goes to a [`script`].

mod cost;
mod lazy;
mod nearby;
mod plan;
mod quorums;
mod reduce;
mod relax;
mod script;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use cost::cost_until;
use plan::Plan;
use quorums::complete;
use reduce::{Pieces, reduce};
use script::Script;

use super::goal::{Bounds, Question};
use super::schedule::{self, NO_SOLUTION, Terms, Work};
use super::{Found, Run};
use crate::classic;
use crate::market::OneSided;
use crate::mip::Fault;
use crate::model::{Cover, Covering, Switch};
use crate::rules::Rules;
use crate::verify::Proof;

/// The cheapest cover, with its proof among the run's byproducts if one is wanted.
pub(super) fn search(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Best, Fault> {
    let mut script = Script::new(run.options.proof);
    script.begin(rules);
    let best = explained_cover(market, rules, run, Terms::of(run), report, &mut script)?;
    run.byproducts().proof = script
        .into_text()
        .filter(|_| best.bounds.lower > 0)
        .map(Arc::new);
    Ok(best)
}

/// The largest matching that the search finds for rules with quorums, and bounds on the fewest
/// unplaced.
pub(super) fn fullest(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    most_work: Option<Work>,
) -> Result<Found, Fault> {
    let Best {
        bounds,
        cover,
        setback,
    } = best_openings(&Covering::of_placing(market, rules), run, most_work)?;
    let seat = || {
        rules
            .clone()
            .settled(|object| cover.opens(object))
            .largest(market)
    };
    Ok(Found {
        bounds,
        witness: (bounds.upper != NO_SOLUTION).then(seat).flatten(),
        setback,
    })
}

/// Searches a problem without prices, in which only the quorums are to be settled.
pub(super) fn best_openings(
    whole: &Covering,
    run: &Run,
    most_work: Option<Work>,
) -> Result<Best, Fault> {
    let first = completed(whole, whole.cover([]), run);
    let terms = Terms {
        question: Question::Least { gap: 0.0 },
        most_work,
        ..Terms::of(run)
    };
    improve(
        whole,
        first,
        run,
        terms,
        &mut |_| {},
        &mut Script::default(),
    )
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
    explained_cover(market, rules, run, terms, report, &mut Script::default())
}

fn explained_cover(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    terms: Terms,
    report: &mut dyn FnMut(Bounds),
    script: &mut Script,
) -> Result<Best, Fault> {
    let (whole, surcharge) = Covering::of(market, rules);
    let first = first_cover(market, &whole, rules, run);
    improve(
        &whole,
        first,
        run,
        Terms { surcharge, ..terms },
        report,
        script,
    )
}

/// Searches for a cover that costs less than the first. The `script` is a whole proof if the bound is above 0.
fn improve(
    whole: &Covering,
    (first_cost, first_cover): (usize, Cover),

    run: &Run,
    terms: Terms,
    report: &mut dyn FnMut(Bounds),
    script: &mut Script,
) -> Result<Best, Fault> {
    let Run {
        options,
        clock,
        tuning,
        ..
    } = run;
    let first = Bounds {
        lower: 0,
        upper: first_cost,
    }
    .less(terms.surcharge);
    let ending = |bounds, cover| {
        Ok(Best {
            bounds,
            cover,
            setback: None,
        })
    };
    if terms.question.is_settled_by(first) || clock.search.is_due() {
        return ending(first, first_cover);
    }
    let Some(reduced) = reduce(whole, [], first_cost, tuning.covers.reduction_turns, script) else {
        script.end();
        return ending(Bounds::IMPOSSIBLE, first_cover);
    };
    let Pieces {
        decided,
        main,
        apart: mut pieces,
    } = reduced.split(usize::MAX, script);
    let Some(costing) = cost_until(
        &decided.covering,
        &decided.covering.cover([]),
        &clock.search,
    ) else {
        return ending(first, first_cover);
    };
    script.costing(&decided.covering, &costing);
    script.end();
    // Each piece has a proof, even a main one that is empty.
    let proof_count = pieces.len() + 1;
    if costing.cost == NO_SOLUTION {
        script.append(&"end\n".repeat(proof_count));
        return ending(Bounds::IMPOSSIBLE, first_cover);
    }
    pieces.extend(Some(main).filter(|main| !main.origin.is_empty()));
    let constant = reduced.constant + costing.cost;
    let undecided: usize = pieces
        .iter()
        .map(|piece| piece.covering.switches().count())
        .sum();
    tracing::info!(parts = pieces.len(), constant, undecided, "reduced");

    let (terms, report) = (Terms { constant, ..terms }, &mut |bounds: Bounds| {
        report(bounds.and(first))
    });
    let plans = pieces.iter().map(|piece| {
        let start = piece.restrict(&first_cover);
        Plan::new(
            piece.covering.clone(),
            start,
            options.seed,
            tuning.covers,
            script.is_wanted(),
        )
    });
    let tally = schedule::search(plans.collect(), run, terms, report)?;
    tracing::info!(tally.bounds.lower, tally.bounds.upper, "searched");
    for proof in tally.proofs.into_iter().pad_using(proof_count, |_| None) {
        script.append(proof.as_deref().unwrap_or("end\n"));
    }
    let lifted = pieces
        .iter()
        .zip(tally.witnesses.iter().flatten())
        .flat_map(|(piece, cover)| piece.lift(cover));
    let cover = if tally.bounds.upper <= first.upper {
        whole.cover(lifted.chain(reduced.on.iter().copied()))
    } else {
        first_cover
    };
    Ok(Best {
        bounds: tally.bounds.and(first),
        cover,
        setback: tally.setback,
    })
}

/// Deferred acceptance's certificate, or paying for nothing if that is cheaper and quick to cost.
/// It comes with its cost, if there was time.
fn first_cover(market: &OneSided, whole: &Covering, rules: &Rules, run: &Run) -> (usize, Cover) {
    let proof = Proof::one_sided(
        market,
        &classic::deferred_acceptance(market, run.options.seed),
    );
    let groups = whole
        .terms
        .indices()
        .filter(|&object| whole.terms[object].is_group);
    let certified = whole.cover(
        proof
            .dual
            .covered_objects(market)
            .chain(groups)
            .map(Switch::Pay),
    );
    if !whole.has_hubs() {
        let is_plain = market.groups().len() == 0 && *rules == Rules::none(market);
        let certified = if is_plain {
            (proof.improvers, certified)
        } else {
            completed(whole, certified, run)
        };
        return certified.min(completed(whole, whole.cover([]), run));
    }
    // Seating the last cover will take about as long as costing this one, and cannot be skipped.
    let started = Instant::now();
    let first = completed(whole, certified, run);
    run.clock.search.set_aside(started.elapsed());
    first
}

fn completed(whole: &Covering, payments: Cover, run: &Run) -> (usize, Cover) {
    let pending: Vec<_> = whole.with_quorum().collect();
    let completed = complete(
        whole,
        payments.clone(),
        &pending,
        |_| true,
        &run.clock.search,
    );
    completed.map_or((NO_SOLUTION, payments), |completed| {
        (completed.cost, completed.cover)
    })
}
