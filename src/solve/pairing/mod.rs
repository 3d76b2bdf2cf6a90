//! Two-sided markets, and any market under side constraints: the search is over matchings.

mod anneal;
mod ascent;
mod clauses;
mod components;
mod cores;
mod deviations;
mod plan;
mod problem;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use components::Component;
use problem::Problem;

use super::{Engine, Found, Progress, Run, polish, schedule};
use crate::market::{Assignment, Structure};
use crate::mip::Fault;
use crate::model::Constraints;
use crate::verify::Proof;

pub(super) fn search(
    structure: &Structure,
    hint: Option<&Assignment>,
    run: &Run,
    report: &mut dyn FnMut(Progress),
) -> Result<Found, Fault> {
    let options = run.options;
    let components = match options.engine {
        Engine::Textbook => vec![(structure.clone(), structure.lists().edges().collect())],
        _ => components::split(structure),
    };
    let problem = |(own, origin): Component| {
        let held = |hint: &Assignment| {
            own.assignment(origin.indices().filter(|&edge| hint.holds(structure.lists(), origin[edge])))
        };
        let constraints = Constraints::new(&own, options.max_size, options.stable);
        (
            Problem { hint: hint.map(held), structure: own, constraints, engine: options.engine, seed: options.seed },
            origin,
        )
    };
    let (parts, origins): (Vec<_>, Vec<_>) = components.into_iter().map(problem).unzip();
    let parts: Arc<[_]> = parts.into();
    let tally = schedule::search(parts.clone(), 0, run, report)?;

    // A search that is stopped early may not have reached every part.
    let witnesses =
        tally.witnesses.into_iter().zip(parts.iter()).map(|(witness, part)| witness.or_else(|| part.first_matching()));
    let witness = witnesses.collect::<Option<Vec<_>>>().map(|witnesses| {
        let pairs =
            witnesses.iter().zip(&origins).flat_map(|(witness, origin)| witness.edges().map(|edge| origin[edge]));
        polish::improve(structure, structure.assignment(pairs), run.constraints, &run.clock)
    });
    Ok(Found { lower: tally.lower, upper: tally.upper, witness })
}

/// Goes on from the answer without side constraints: its bound still holds, and its cover is a good start.
pub(super) fn search_from(
    relaxed: Found,
    structure: &Structure,
    run: &Run,
    report: &mut dyn FnMut(Progress),
) -> Result<Found, Fault> {
    let (lower, &Run { constraints, target, ref clock, .. }) = (relaxed.lower, run);
    let hint = relaxed.witness.map(|witness| polish::improve(structure, witness, constraints, clock));
    let hint = hint.filter(|hint| constraints.allow(structure, hint));
    if let Some(upper) = hint.as_ref().map(|hint| Proof::find(structure, hint).improvers)
        && (upper == lower || target.is_some_and(|target| upper <= target || lower > target))
    {
        return Ok(Found { lower, upper, witness: hint });
    }
    let mut report =
        |progress: Progress| report(Progress { k_lower_bound: progress.k_lower_bound.max(lower + 1), ..progress });
    let found = search(structure, hint.as_ref(), run, &mut report)?;
    Ok(Found { lower: found.lower.max(lower), ..found })
}
