//! Deferred acceptance (Gale and Shapley), after a lottery has broken the ties.
//!
//! The result is weakly stable, and the proposers' best stable matching of the tie-broken market.
//! Marriage takes O(m), as Theorem 5.3 states. Capacities add a logarithm, for heaps or sorting.

use std::collections::BinaryHeap;

use index_vec::IndexVec;

use super::lottery::Lottery;
use super::proposals::Table;
use crate::market::{Agent, Assignment, OneSided, TwoSided};

/// The students propose.
pub(crate) fn deferred_acceptance(market: &OneSided, seed: u64) -> Assignment {
    let lists = &market.lists;
    let lottery = Lottery::draw(lists, seed);
    let mut untried: IndexVec<Agent, _> = lists.agents().map(|agent| lottery.choices(lists, agent)).collect();
    // The worst applicant that an object holds is on top of its heap.
    let mut held = market.per_object(BinaryHeap::new());
    for mut proposer in lists.agents() {
        while let Some(edge) = untried[proposer].next() {
            let object = market.object[edge];
            let application = (lottery.standing(market, edge), edge);
            if held[object].len() < market.seats(object) {
                held[object].push(application);
                break;
            }
            if let Some(mut worst) = held[object].peek_mut()
                && application < *worst
            {
                let (_, rejected) = std::mem::replace(&mut *worst, application);
                proposer = lists.owner(rejected);
            }
        }
    }
    market.assignment(held.into_iter().flatten().map(|(_, edge)| edge))
}

/// The `proposers`, who are one side of a marriage market, propose to the other.
pub(super) fn one_side_proposes(market: &TwoSided, proposers: impl Iterator<Item = Agent>, seed: u64) -> Assignment {
    let mut table = Table::new(market, seed);
    for proposer in proposers {
        table.propose(proposer);
    }
    market.assignment(market.lists.agents().filter_map(|agent| table.held_pair(agent)))
}
