//! Two-sided markets, and college admission that must be stable: the search is over matchings.

mod anneal;
mod ascent;
mod clauses;
mod components;
mod cores;
mod cutoffs;
mod deviations;
mod plan;
mod problem;
#[cfg(test)]
mod tests;

use index_vec::IndexVec;

use plan::Plan;
use problem::{Problem, stable_matching};

use super::goal::{Bounds, Question};
use super::schedule::{self, Terms};
use super::{Engine, Found, Run, cover, polish};
use crate::market::{Assignment, Edge, OneSided, Structure};
use crate::mip::Fault;
use crate::model::{Constraints, Rules};

/// `largest` is a largest matching, if only those are allowed.
pub(super) fn search(
    structure: &Structure,
    largest: Option<&Assignment>,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Found, Fault> {
    let Run { options, constraints, clock, .. } = run;
    let stable = (options.stable || !options.max_size).then(|| stable_matching(structure, options.seed));
    let relaxed = match structure {
        Structure::OneSided(market) if options.engine == Engine::Auto && structure.has_ties() => {
            Some(relax_stability(market, run, report)?)
        }
        _ => None,
    };
    let (floor, seated) = relaxed.unzip();
    let starts: Vec<_> = seated.iter().flatten().chain(&stable).chain(largest).collect();
    let terms = Terms { floor: floor.unwrap_or(0), ..Terms::of(run) };
    if clock.search.is_due() {
        let start = starts.into_iter().find(|start| constraints.allow(structure, start));
        let witness = start.map(|start| polish::improve(structure, start.clone(), *constraints, clock));
        return Ok(Found { bounds: Bounds { lower: terms.floor, ..Bounds::UNKNOWN }, witness, setback: None });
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
    let tally = schedule::search(plans, run, terms, report)?;

    // A search that is stopped early may not have reached every part.
    let parts = tally.witnesses.iter().zip(&origins);
    let parts = parts.map(|(witness, (origin, start))| Some((witness.as_deref().or(start.as_ref())?, origin)));
    let joined = parts.collect::<Option<Vec<_>>>().map(|parts| join(structure, &parts));
    let witness = joined.map(|joined| polish::improve(structure, joined, *constraints, clock));
    Ok(Found { bounds: tally.bounds, witness, setback: tally.setback })
}

/// A bound from the rules that stability implies, and a matching that reaches it but may be unstable.
fn relax_stability(
    market: &OneSided,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<(usize, Option<Assignment>), Fault> {
    let rules = Rules::implied_by_stability(market, run.tuning.covers.reduction_turns);
    let question = if let Question::Least { .. } = run.question { Question::Least { gap: 0.0 } } else { run.question };
    let terms = Terms { question, most_work: Some(run.tuning.pairing.relaxing_stability), ..Terms::of(run) };
    let mut report_lower = |bounds: Bounds| report(Bounds { lower: bounds.lower, ..Bounds::UNKNOWN });
    let best = cover::cheapest_cover(market, &rules, run, terms, &mut report_lower)?;
    let seated =
        (!run.clock.search.is_due()).then(|| polish::seat(market, &best.cover, run.options.max_size, &run.clock));
    Ok((best.bounds.lower, seated))
}

fn join(structure: &Structure, parts: &[(&Assignment, &IndexVec<Edge, Edge>)]) -> Assignment {
    structure.assignment(parts.iter().flat_map(|(witness, origin)| witness.edges().map(|edge| origin[edge])))
}
