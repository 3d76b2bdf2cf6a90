//! Two-sided markets, and college admission that must be stable: the search is over matchings.

mod anneal;
mod clauses;
mod cores;
mod cutoffs;
mod deviations;
mod labelling;
mod portfolio;
mod problem;
mod submarkets;
#[cfg(test)]
mod tests;

use index_vec::IndexVec;

use labelling::Numbering;
use portfolio::Portfolio;
use problem::{Problem, stable_matching};
use submarkets::Submarket;

use super::goal::NO_SOLUTION;
use super::goal::{Bounds, Question};
use super::proof_log::{Event, ProofLog};
use super::schedule::{self, Request};
use super::{Engine, Found, Run, Start, cover, polish};
use crate::fault::Fault;
use crate::market::{Assignment, Edge, OneSided, Shuffled, Structure};
use crate::rules::Rules;

/// `start` is about the `copy`, and so is the witness.
pub(super) fn search(
    copy: &Shuffled,
    start: &Start,
    run: &Run,
    report: &mut dyn FnMut(Bounds),
) -> Result<Found, Fault> {
    let (structure, options, clock) = (&copy.structure, run.options, &run.clock);
    let Start {
        rules,
        narrowed,
        known,
    } = start;
    let stable =
        (options.stable || !options.max_size).then(|| stable_matching(structure, options.seed));
    let is_hard =
        || structure.has_ties() || !stable.iter().all(|stable| rules.allow(structure, stable));
    let relaxed = match (structure, narrowed) {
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
    let request = Request {
        floor: floor.unwrap_or(0),
        ..Request::of(run)
    };
    if clock.search.is_due() || request.floor == NO_SOLUTION {
        let start = starts
            .into_iter()
            .find(|start| structure.admits(start) && rules.allow(structure, start));
        let witness = start.map(|start| polish::improve(structure, start.clone(), rules, clock));
        let bounds = Bounds {
            lower: request.floor,
            ..Bounds::UNKNOWN
        };
        return Ok(Found::new(bounds, witness));
    }

    // A least number placed ties all components together, unless it is the most there can be.
    let is_tied = options.min_placed.is_some() && !options.max_size;
    let components = if is_tied || options.engine == Engine::Textbook {
        vec![Submarket::whole(structure)]
    } else {
        submarkets::split(structure)
    };
    let (mut plans, mut origins) = (Vec::new(), Vec::new());
    for component in components {
        let rules = if is_tied {
            rules.clone()
        } else {
            component.rules(structure, rules, known.first())
        };
        let mut starts = starts
            .iter()
            .map(|start| component.restrict(structure, start));
        let start = starts.find(|start| {
            component.structure.admits(start) && rules.allow(&component.structure, start)
        });
        let numbering = if options.proof {
            numbering(copy, &component)
        } else {
            Numbering::default()
        };
        origins.push((component.origin, start.clone()));
        let (engine, seed, tuning) = (options.engine, options.seed, *run.tuning);
        plans.push(Portfolio::new(Problem {
            structure: component.structure,
            rules,
            start,
            engine,
            seed,
            tuning,
            wants_proof: options.proof,
            numbering,
        }));
    }
    let tally = schedule::search(plans, run, request, report)?;

    // A search that is stopped early may not have reached every part.
    let parts = tally.witnesses.iter().zip(&origins);
    let parts = parts
        .map(|(witness, (origin, start))| Some((witness.as_deref().or(start.as_ref())?, origin)));
    let joined = parts
        .collect::<Option<Vec<_>>>()
        .map(|parts| join(structure, &parts));
    let witness = joined.map(|joined| polish::improve(structure, joined, rules, clock));
    let mut proof = ProofLog::new(options.proof);
    proof.record(Event::Begin);
    for of_component in &tally.proofs {
        proof.append(of_component);
    }
    Ok(Found {
        bounds: tally.bounds,
        witness,
        setback: tally.setback,
        proof,
    })
}

/// The numbers that a component's agents and edges have in the market as it was given.
fn numbering(copy: &Shuffled, component: &Submarket) -> Numbering {
    let (own, whole) = (component.structure.lists(), copy.structure.lists());
    let mut agents = own.per_agent(0);
    for (edge, &origin) in component.origin.iter_enumerated() {
        agents[own.owner(edge)] = copy.agent[whole.owner(origin)].index();
    }
    Numbering {
        agents,
        edges: component
            .origin
            .iter()
            .map(|&it| copy.edge[it].index())
            .collect(),
    }
}

/// A bound from the rules that stability implies, and a matching that reaches it but may be
/// unstable.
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
    let request = Request {
        question,
        most_work: Some(run.tuning.pairing.relaxing_stability),
        ..Request::of(run)
    };
    let mut report_lower = |bounds: Bounds| {
        report(Bounds {
            lower: bounds.lower,
            ..Bounds::UNKNOWN
        })
    };
    let best = cover::cheapest_cover(market, &rules, run, request, &mut report_lower)?;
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
