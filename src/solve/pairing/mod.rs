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

use components::Component;
use plan::Plan;
use problem::{Problem, stable_matching};

use super::goal::{Bounds, Question};
use super::schedule::{self, NO_SOLUTION, Terms};
use super::{Engine, Found, Run, Start, cover, polish};
use crate::market::{Assignment, Edge, OneSided, Structure};
use crate::mip::Fault;
use crate::rules::Rules;

pub(super) fn search(
    structure: &Structure,
    start: &Start,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Found, Fault> {
    let (
        Run { options, clock, .. },
        Start {
            constraints,
            rules,
            known,
        },
    ) = (run, start);
    let stable =
        (options.stable || !options.max_size).then(|| stable_matching(structure, options.seed));
    let is_hard = || {
        structure.has_ties()
            || !stable
                .iter()
                .all(|stable| constraints.allow(structure, stable))
    };
    let relaxed = match (structure, rules) {
        (Structure::OneSided(market), Some(rules))
            if options.engine == Engine::Auto && is_hard() =>
        {
            Some(relax_stability(market, rules, run, report)?)
        }
        _ => None,
    };
    let (floor, seated) = relaxed.unzip();
    let starts: Vec<_> = seated
        .iter()
        .flatten()
        .chain(&stable)
        .chain(known)
        .collect();
    let terms = Terms {
        floor: floor.unwrap_or(0),
        ..Terms::of(run)
    };
    if clock.search.is_due() || terms.floor == NO_SOLUTION {
        let start = starts
            .into_iter()
            .find(|start| structure.admits(start) && constraints.allow(structure, start));
        let witness =
            start.map(|start| polish::improve(structure, start.clone(), constraints, clock));
        return Ok(Found {
            bounds: Bounds {
                lower: terms.floor,
                ..Bounds::UNKNOWN
            },
            witness,
            setback: None,
        });
    }

    let components = match options.engine {
        Engine::Textbook => vec![Component::whole(structure)],
        _ => components::split(structure),
    };
    let (mut plans, mut origins) = (Vec::new(), Vec::new());
    for component in components {
        let constraints = component.constraints(structure, constraints, known.first());
        let mut starts = starts
            .iter()
            .map(|start| component.restrict(structure, start));
        let start = starts.find(|start| {
            component.structure.admits(start) && constraints.allow(&component.structure, start)
        });
        origins.push((component.origin, start.clone()));
        let (engine, seed, tuning) = (options.engine, options.seed, run.tuning.pairing);
        plans.push(Plan::new(Problem {
            structure: component.structure,
            constraints,
            start,
            engine,
            seed,
            tuning,
        }));
    }
    let tally = schedule::search(plans, run, terms, report)?;

    // A search that is stopped early may not have reached every part.
    let parts = tally.witnesses.iter().zip(&origins);
    let parts = parts
        .map(|(witness, (origin, start))| Some((witness.as_deref().or(start.as_ref())?, origin)));
    let joined = parts
        .collect::<Option<Vec<_>>>()
        .map(|parts| join(structure, &parts));
    let witness = joined.map(|joined| polish::improve(structure, joined, constraints, clock));
    Ok(Found {
        bounds: tally.bounds,
        witness,
        setback: tally.setback,
    })
}

/// A bound from the rules that stability implies, and a matching that reaches it but may be unstable.
fn relax_stability(
    market: &OneSided,
    rules: &Rules,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<(usize, Option<Assignment>), Fault> {
    let rules = rules
        .clone()
        .and_stability(market, run.tuning.covers.reduction_turns);
    let question = if let Question::Least { .. } = run.question {
        Question::Least { gap: 0.0 }
    } else {
        run.question
    };
    let terms = Terms {
        question,
        most_work: Some(run.tuning.pairing.relaxing_stability),
        ..Terms::of(run)
    };
    let mut report_lower = |bounds: Bounds| {
        report(Bounds {
            lower: bounds.lower,
            ..Bounds::UNKNOWN
        })
    };
    let best = cover::cheapest_cover(market, &rules, run, terms, &mut report_lower)?;
    let can_seat = best.bounds.upper != NO_SOLUTION && !run.clock.search.is_due();
    Ok((
        best.bounds.lower,
        can_seat.then(|| polish::seat(market, &rules, &best.cover, &run.clock)),
    ))
}

fn join(structure: &Structure, parts: &[(&Assignment, &IndexVec<Edge, Edge>)]) -> Assignment {
    structure.assignment(
        parts
            .iter()
            .flat_map(|(witness, origin)| witness.edges().map(|edge| origin[edge])),
    )
}
