//! The steps of a proof that the search takes without working them out in full.

use index_vec::IndexVec;

use super::cost::{Costing, hall_rents};
use super::reduce::Decomposition;
use crate::market::Object;
use crate::model::{Chain, Covering, Ending};
use crate::rules::Rules;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::proof_log::{Event, Multipliers, PROHIBITIVE, ProofLog};

/// The steps from the rules as they were given to the narrowed `rules`.
pub(super) fn narrowing(rules: &Rules, log: &mut ProofLog) {
    for fixing in &rules.fixings {
        log.record(Event::Fixed(fixing));
    }
    if rules.least_placed > 0 {
        log.record(Event::Nowhere);
    }
    log.record(Event::Begin);
}

/// The steps from a problem to its `relaxed` copy.
pub(super) fn waivers(covering: &Covering, relaxed: &Covering, log: &mut ProofLog) {
    let (mut minimums, mut quorums, mut seats) = (Vec::new(), Vec::new(), Vec::new());
    for (object, terms) in covering.terms.iter_enumerated() {
        if terms.minimum != relaxed.terms[object].minimum {
            minimums.push(object);
        }
        if terms.quorum != relaxed.terms[object].quorum {
            quorums.push(object);
        }
    }
    for (position, cohort) in covering.cohorts.iter().enumerate() {
        if cohort.ending != relaxed.cohorts[position].ending {
            seats.push(position);
        }
    }
    log.record(Event::WaivedMinimums(&minimums));
    log.record(Event::WaivedQuorums(&quorums));
    log.record(Event::WaivedSeats(&seats));
}

/// The split of a problem. The `proofs` are those of the decided component and of those apart.
pub(super) fn split(decomposition: &Decomposition, proofs: &[ProofLog], log: &mut ProofLog) {
    if !log.is_wanted() {
        return;
    }
    let Decomposition {
        objects,
        decided,
        main,
        apart,
    } = decomposition;
    assert_eq!(proofs.len(), 1 + apart.len());
    let mut component_of = vec![None; *objects];
    for (number, component) in [main, decided].into_iter().chain(apart).enumerate() {
        for object in &component.origin {
            component_of[object.index()] = Some(number);
        }
    }
    log.record(Event::Split {
        component_of: &component_of,
        proofs,
    });
}

/// The cost that a flow has found, for a problem with nothing to decide or with impossible rules.
/// The flow's potentials are the multipliers.
pub(super) fn flow(covering: &Covering, costing: &Costing, wants_proof: bool) -> ProofLog {
    let mut log = ProofLog::new(wants_proof);
    if !wants_proof || costing.cost == 0 {
        return log;
    }
    if costing.cost != NO_SOLUTION {
        log.record(Event::DualBound(&without_tolls(covering, &costing.rents)));
    } else if let Some(rents) = hall_rents(covering) {
        // At such rents, a shortage of one seat gives a bound that no cover meets.
        let rents = rents.iter().map(|rent| PROHIBITIVE * rent).collect();
        log.record(Event::DualBound(&without_tolls(covering, &rents)));
    }
    log
}

fn without_tolls(covering: &Covering, rents: &IndexVec<Object, i64>) -> Multipliers {
    let mut multipliers = Multipliers::new(1);
    for &rent in rents {
        multipliers.push([rent]);
    }
    for (_, chain) in covering.chains() {
        multipliers.push([cheapest_way(covering, chain, rents)]);
    }
    multipliers
}

fn cheapest_way(covering: &Covering, chain: Chain, rents: &IndexVec<Object, i64>) -> i64 {
    let seat =
        |object: Object| rents[object] + covering.terms[object].group.map_or(0, |it| rents[it]);
    let reached = chain.reach(|object| covering.terms[object].price.is_some());
    let mut ways = Vec::new();
    for entry in reached.unwrap_or(chain.list) {
        if entry.is_seat() {
            ways.push(seat(entry.object()));
        }
    }
    if reached.is_none() {
        ways.push(0);
    }
    // Being given up costs 1.
    ways.extend(chain.fallback.iter().map(|&object| 1 + seat(object)));
    if chain.ending != Ending::Seated {
        ways.push(1);
    }
    ways.into_iter().min().unwrap_or(0)
}
