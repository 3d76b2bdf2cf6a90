//! One-sided markets, by branch and bound over which objects to pay for.
//!
//! A matching's d is the price of its cheapest *cover*: a set of objects and agents that touches
//! every envied pair, where an object costs its seats and an agent 1. Once the objects are chosen,
//! one flow finds the best matching and the fewest agents ([`cost`]). So the only binary variables
//! are one for each contested object, and one for each optional minimum.
//!
//! The market and its rules become a [`Covering`]. That is [reduced](mod@reduce) and split, and
//! each component gets a [`search`]. A [`visit`] to a node of its tree reduces again, takes a
//! Lagrangian bound from the [relaxation](relax), fixes binaries by their reduced costs, and
//! branches. `models/example.md` goes through all that with numbers.

mod apart;
mod branch;
mod cost;
mod justify;
mod lazy;
mod neighbourhood;
mod quorums;
mod reduce;
mod relax;
mod search;
mod subproblem;
#[cfg(test)]
mod tests;
mod visit;

use std::time::Instant;

#[cfg(test)]
pub(super) use cost::cost;
use cost::cost_until;
use quorums::complete;
use reduce::reduce;
use search::CoverSearch;

use super::goal::{Bounds, NO_SOLUTION, Question};
use super::proof_log::ProofLog;
use super::schedule::{self, Request, Work};
use super::{Found, Run};
use crate::classic;
use crate::fault::Fault;
use crate::market::OneSided;
use crate::model::{Binary, Cover, Covering};
use crate::rules::Rules;
use crate::verify::Evidence;

/// The best cover that a search has found.
pub(super) struct Best {
    pub bounds: Bounds,
    pub cover: Cover,
    pub setback: Option<Fault>,
    /// It shows the lower bound.
    pub proof: ProofLog,
}

/// The cheapest cover under the `rules`. It costs the least d.
pub(super) fn cheapest_cover(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    request: Request,
    report: &mut dyn FnMut(Bounds),
) -> Result<Best, Fault> {
    let mut log = ProofLog::new(run.options.proof);
    justify::narrowing(rules, &mut log);
    let (whole, surcharge) = Covering::of(market, rules);
    let first = first_cover(market, &whole, rules, run);
    improve(
        &whole,
        first,
        run,
        Request {
            surcharge,
            ..request
        },
        report,
        log,
    )
}

/// The largest matching that the search finds for rules with quorums, and bounds on the fewest
/// unplaced.
pub(super) fn fullest(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    most_work: Option<Work>,
) -> Result<Found, Fault> {
    let best = best_openings(&Covering::of_placing(market, rules), run, most_work)?;
    let mut witness = None;
    if best.bounds.upper != NO_SOLUTION {
        let settled = rules.clone().settled(|object| best.cover.opens(object));
        witness = settled.largest(market);
    }
    Ok(Found {
        setback: best.setback,
        ..Found::new(best.bounds, witness)
    })
}

/// Searches a problem without prices, in which only the quorums are to be settled.
pub(super) fn best_openings(
    whole: &Covering,
    run: &Run,
    most_work: Option<Work>,
) -> Result<Best, Fault> {
    let first = completed(whole, whole.cover([]), run);
    let request = Request {
        question: Question::Least { gap: 0.0 },
        most_work,
        ..Request::of(run)
    };
    improve(whole, first, run, request, &mut |_| {}, ProofLog::default())
}

/// Searches for a cover that costs less than the first.
fn improve(
    whole: &Covering,
    (first_cost, first_cover): (usize, Cover),
    run: &Run,
    request: Request,
    report: &mut dyn FnMut(Bounds),
    mut log: ProofLog,
) -> Result<Best, Fault> {
    let first = Bounds {
        lower: 0,
        upper: first_cost,
    }
    .less(request.surcharge);
    let without_search = |bounds, proof| {
        Ok(Best {
            bounds,
            cover: first_cover.clone(),
            setback: None,
            proof,
        })
    };
    if request.question.is_settled_by(first) || run.clock.search.is_due() {
        return without_search(first, ProofLog::default());
    }

    let turns = run.tuning.covers.reduction_turns;
    let Some(reduced) = reduce(whole, [], first_cost, turns, &mut log) else {
        return without_search(Bounds::IMPOSSIBLE, log);
    };
    reduced.log_waived_groups(&mut log);
    let decomposition = reduced.split(usize::MAX);
    let decided = &decomposition.decided.covering;
    let Some(costing) = cost_until(decided, &decided.cover([]), &run.clock.search) else {
        return without_search(first, ProofLog::default());
    };
    let mut proofs = vec![justify::flow(decided, &costing, log.is_wanted())];
    let nested_proofs = 1 + decomposition.apart.len();
    if costing.cost == NO_SOLUTION {
        proofs.resize(nested_proofs, ProofLog::default());
        justify::split(&decomposition, &proofs, &mut log);
        return without_search(Bounds::IMPOSSIBLE, log);
    }

    let main = Some(&decomposition.main).filter(|main| !main.origin.is_empty());
    let components: Vec<_> = decomposition.apart.iter().chain(main).collect();
    let constant = reduced.constant + costing.cost;
    let undecided: usize = components
        .iter()
        .map(|it| it.covering.binaries().count())
        .sum();
    tracing::info!(
        components = components.len(),
        constant,
        undecided,
        "reduced"
    );
    let mut searches = Vec::new();
    for component in &components {
        let (covering, start) = (component.covering.clone(), component.restrict(&first_cover));
        searches.push(CoverSearch::new(
            covering,
            start,
            run.options.seed,
            *run.tuning,
            log.is_wanted(),
        ));
    }
    let request = Request {
        constant,
        ..request
    };
    let tally = schedule::search(searches, run, request, &mut |it| report(it.and(first)))?;
    tracing::info!(tally.bounds.lower, tally.bounds.upper, "searched");

    proofs.extend(tally.proofs);
    let of_main = proofs.split_off(nested_proofs).pop().unwrap_or_default();
    justify::split(&decomposition, &proofs, &mut log);
    log.append(&of_main);

    let mut cover = first_cover;
    if tally.bounds.upper <= first.upper {
        let mut on = reduced.on;
        for (component, witness) in components.iter().zip(&tally.witnesses) {
            on.extend(witness.iter().flat_map(|cover| component.lift(cover)));
        }
        cover = whole.cover(on);
    }
    Ok(Best {
        bounds: tally.bounds.and(first),
        cover,
        setback: tally.setback,
        proof: log,
    })
}

/// Deferred acceptance's certificate, or paying for nothing if that is cheaper and quick to cost.
/// It comes with its cost, if there was time.
fn first_cover(market: &OneSided, whole: &Covering, rules: &Rules, run: &Run) -> (usize, Cover) {
    let stable = classic::deferred_acceptance(market, run.options.seed);
    let evidence = Evidence::one_sided(market, &stable);
    let groups = whole
        .terms
        .indices()
        .filter(|&object| whole.terms[object].is_group);
    let paid = evidence.dual.covered_objects(market).chain(groups);
    let certified = whole.cover(paid.map(Binary::Pay));
    if !whole.has_fallbacks() {
        let is_plain = market.groups().len() == 0 && *rules == Rules::none(market);
        let certified = if is_plain {
            (evidence.improvers, certified)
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
    match complete(
        whole,
        payments.clone(),
        &pending,
        |_| true,
        &run.clock.search,
    ) {
        Some(completed) => (completed.cost, completed.cover),
        None => (NO_SOLUTION, payments),
    }
}
