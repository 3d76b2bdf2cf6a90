//! The steps between the search and the result: seat a cover, mend what is wasted, and count how
//! many could be placed. All work on the shuffled copy of the market. See `models/witness.md`.

use super::cover::{self, Best};
use super::goal::NO_SOLUTION;
use super::schedule::Work;
use super::{Found, Run, Start, polish};
use crate::fault::Fault;
use crate::market::{Agent, Assignment, Edge, OneSided, Shuffled, Structure};
use crate::model::{Binary, Cover, Covering};
use crate::rules::Rules;

/// With quorums, both questions here are NP-hard. Each search ends after so much work, which
/// settles a course of some hundred students.
const SIDE_SEARCH: Work = Work::millis(50);

/// Seats the best cover of the original market in its `copy`.
pub(super) fn of_cover(best: Best, copy: &Shuffled, start: &Start, run: &Run) -> Found {
    let (Structure::OneSided(market), Some(rules)) = (&copy.structure, &start.narrowed) else {
        unreachable!("only one-sided markets have covers");
    };
    let witness = if best.bounds.upper == NO_SOLUTION {
        // There was no time to cost a cover, or none meets the rules.
        let known = start
            .known
            .first()
            .map(|known| reseated(market, rules, known, run));
        known.map(|known| polish::improve_one_sided(market, rules, known, &run.clock))
    } else {
        let mut cover = Cover::new(copy.object.len(), false);
        for (object, &original) in copy.object.iter_enumerated() {
            cover[Binary::Pay(object)] = best.cover.pays(original);
            cover[Binary::Open(object)] = best.cover.opens(original);
        }
        Some(polish::seat(market, rules, &cover, &run.clock))
    };
    Found {
        bounds: best.bounds,
        witness,
        setback: best.setback,
        proof: best.proof,
    }
}

/// A flow in the original market found `known`, and so favoured its first rows.
fn reseated(market: &OneSided, rules: &Rules, known: &Assignment, run: &Run) -> Assignment {
    let load = market.load(known);
    let rules = rules.clone().settled(|object| load[object] > 0);
    let seating = rules.cheapest(market, |_| 0, |_| 1, || run.clock.allows_polish());
    seating.unwrap_or_else(|| known.clone())
}

/// Opens and closes objects for as long as that helps somebody and harms nobody. Envy only
/// shrinks, so d does not rise.
pub(super) fn without_waste(
    structure: &Structure,
    start: &Start,
    mut witness: Assignment,
    run: &Run,
) -> Result<Assignment, Fault> {
    let (Structure::OneSided(market), Some(rules)) = (structure, &start.narrowed) else {
        return Ok(witness);
    };
    if !rules.has_quorums() {
        return Ok(witness);
    }
    loop {
        witness = polish::open_wanted_objects(market, rules, witness);
        let Some(better) = pareto_improvement(market, rules, &witness, run)? else {
            return Ok(witness);
        };
        tracing::trace!(path = "quorums resettled");
        // This lowers d, or places more, or lowers the total rank, so the loop ends.
        witness = polish::improve_one_sided(market, rules, better, &run.clock);
    }
}

/// A matching in which somebody is better off and nobody worse, if a short search finds one.
fn pareto_improvement(
    market: &OneSided,
    rules: &Rules,
    witness: &Assignment,
    run: &Run,
) -> Result<Option<Assignment>, Fault> {
    let lists = &market.lists;
    let rules = rules.clone().and_no_worse_than(market, witness);
    let gaining = Covering::of_gaining(market, &rules, witness);
    let best = cover::best_openings(&gaining, run, Some(SIDE_SEARCH))?;
    if best.bounds.upper == NO_SOLUTION {
        return Ok(None);
    }
    let unless_it_gains = |edge: Edge| i64::from(!witness.envies(lists, edge));
    let rules = rules.settled(|object| best.cover.opens(object));
    let better = rules.cheapest(market, unless_it_gains, |_| 1, || run.clock.allows_polish());
    Ok(better.filter(|better| witness.improvers(lists, better) > 0))
}

/// How many another matching places under the rules, if one is found that places more.
pub(super) fn placeable(
    structure: &Structure,
    start: &Start,
    witness: &Assignment,
    run: &Run,
) -> Result<Option<usize>, Fault> {
    let lists = structure.lists();
    let has_list = |&agent: &Agent| lists.of(agent).len() > 0;
    let is_everyone_placed = witness.placed() == lists.agents().filter(has_list).count();
    // The largest stable matching is NP-hard to find, and seldom the largest of all.
    if run.options.max_size || run.options.stable || is_everyone_placed {
        return Ok(None);
    }
    let run = run.with_grace();
    let largest = match (structure, &start.narrowed) {
        (Structure::OneSided(market), Some(rules)) => match rules.largest(market) {
            Some(by_flow)
                if by_flow.placed() > witness.placed() && !rules.are_met_by(market, &by_flow) =>
            {
                cover::fullest(market, rules, &run, Some(SIDE_SEARCH))?.witness
            }
            by_flow => by_flow,
        },
        (Structure::TwoSided(market), _) => start
            .rules
            .largest_pairing(market, || !run.clock.search.is_due()),
        (Structure::OneSided(_), None) => unreachable!("a one-sided market has rules"),
    };
    Ok(largest
        .map(|it| it.placed())
        .filter(|&most| most > witness.placed()))
}
