//! Two-sided markets, and college admission that must be stable: the search is over matchings.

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

use index_vec::IndexVec;

use plan::Plan;
use problem::{Problem, stable_matching};

use super::goal::Bounds;
use super::{Engine, Found, Run, polish, schedule};
use crate::market::{Assignment, Edge, Structure};
use crate::mip::Fault;
use crate::model::Constraints;

/// `largest` is a largest matching, if only those are allowed.
pub(super) fn search(
    structure: &Structure,
    largest: Option<&Assignment>,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Found, Fault> {
    let Run { options, constraints, clock, .. } = run;
    let is_in_time = largest.is_none() || !clock.search.is_due();
    let stable = is_in_time.then(|| stable_matching(structure, options.seed));
    let starts: Vec<_> = stable.iter().chain(largest).collect();
    if clock.search.is_due() {
        let start = starts.into_iter().find(|start| constraints.allow(structure, start));
        let witness = start.map(|start| polish::improve(structure, start.clone(), *constraints, clock));
        return Ok(Found { bounds: Bounds::UNKNOWN, witness, setback: None });
    }

    let components = match options.engine {
        Engine::Textbook => vec![(structure.clone(), structure.lists().edges().collect())],
        _ => components::split(structure),
    };
    let (mut plans, mut origins) = (Vec::new(), Vec::new());
    for (own, origin) in components {
        let restrict = |whole: &Assignment| {
            own.assignment(origin.indices().filter(|&edge| whole.holds(structure.lists(), origin[edge])))
        };
        let constraints = Constraints { placed: largest.map(|largest| restrict(largest).placed()), ..*constraints };
        let start = starts.iter().map(|start| restrict(start)).find(|start| constraints.allow(&own, start));
        origins.push((origin, start.clone()));
        let (engine, seed, tuning) = (options.engine, options.seed, run.tuning.pairing);
        plans.push(Plan::new(Problem { structure: own, constraints, start, engine, seed, tuning }));
    }
    let tally = schedule::search(plans, 0, run, report)?;

    // A search that is stopped early may not have reached every part.
    let parts = tally.witnesses.iter().zip(&origins);
    let parts = parts.map(|(witness, (origin, start))| Some((witness.as_deref().or(start.as_ref())?, origin)));
    let joined = parts.collect::<Option<Vec<_>>>().map(|parts| join(structure, &parts));
    let witness = joined.map(|joined| polish::improve(structure, joined, *constraints, clock));
    Ok(Found { bounds: tally.bounds, witness, setback: tally.setback })
}

fn join(structure: &Structure, parts: &[(&Assignment, &IndexVec<Edge, Edge>)]) -> Assignment {
    structure.assignment(parts.iter().flat_map(|(witness, origin)| witness.edges().map(|edge| origin[edge])))
}
