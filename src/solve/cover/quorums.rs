//! Opening and closing objects for a given choice of payments, by a few flows and without a search.

use super::cost::{Costing, cost_under};
use crate::market::Object;
use crate::model::{Binary, Cover, Covering};
use crate::solve::clock::Stop;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;

pub(super) struct Completed {
    /// The flow that ignores the pending quorums. No way to settle them costs less.
    pub relaxed: Costing,
    pub cover: Cover,
    /// [`NO_SOLUTION`] if it found no way that meets the rules.
    pub cost: usize,
    pub work: Work,
}

/// Settles the `pending` quorums of `cover`. Each flow leaves some objects with too few agents.
/// Those are opened if they `lean_open` and that can be done, and otherwise closed. Returns nothing
/// if it was stopped.
pub(super) fn complete(
    covering: &Covering,
    mut cover: Cover,
    pending: &[Object],
    leans_open: impl Fn(Object) -> bool,
    stop: &Stop,
) -> Option<Completed> {
    let mut terms = covering.terms.clone();
    for (object, terms) in terms.iter_mut_enumerated() {
        *terms = terms.settled(cover.opens(object));
    }
    for &object in pending.iter() {
        terms[object] = covering.terms[object];
    }
    let relaxed = cost_under(covering, &terms, &cover, stop)?;
    let (mut cost, mut loads, mut work) = (relaxed.cost, relaxed.loads.clone(), relaxed.work);
    while cost != NO_SOLUTION {
        let mut short: Vec<_> = pending
            .iter()
            .copied()
            .filter(|&it| (1..terms[it].quorum).contains(&loads[it]))
            .collect();
        if short.is_empty() {
            for &object in pending.iter() {
                cover[Binary::Open(object)] = loads[object] > 0;
            }
            break;
        }
        short.sort_by_key(|&object| (!leans_open(object), terms[object].quorum - loads[object]));
        // If they cannot all be opened, half as many are tried.
        let halved = |&count: &usize| (count > 0).then_some(count / 2);
        for opened in std::iter::successors(
            Some(short.partition_point(|&object| leans_open(object))),
            halved,
        ) {
            for (position, &object) in short.iter().enumerate() {
                terms[object] = covering.terms[object].settled(position < opened);
            }
            let trial = cost_under(covering, &terms, &cover, stop)?;
            (cost, loads, work) = (trial.cost, trial.loads, work + trial.work);
            if cost != NO_SOLUTION {
                break;
            }
        }
    }
    Some(Completed {
        relaxed,
        cover,
        cost,
        work,
    })
}
