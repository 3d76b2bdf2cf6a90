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
    let mut untried: IndexVec<Agent, _> = lists
        .agents()
        .map(|agent| lottery.choices(lists, agent))
        .collect();
    // The worst applicant that an object holds is on top of its heap.
    let mut held = market.per_object(BinaryHeap::new());
    for agent in lists.agents() {
        let mut application = untried[agent].next();
        while let Some(edge) = application {
            let object = market.object[edge];
            held[object].push((lottery.standing(market, edge), edge));
            let rejected = if held[object].len() > market.seats(object) {
                held[object].pop()
            } else {
                None
            };
            application = rejected.and_then(|(_, rejected)| untried[lists.owner(rejected)].next());
        }
    }
    market.assignment(held.into_iter().flatten().map(|(_, edge)| edge))
}

/// The colleges propose.
pub(crate) fn colleges_propose(market: &OneSided, seed: u64) -> Assignment {
    let lists = &market.lists;
    let lottery = Lottery::draw(lists, seed);
    let place_of = lottery.places();
    let mut untried = lottery.waiting_lists(market);
    let mut assignment = Assignment::empty(lists);
    for object in market.objects() {
        for _ in 0..market.seats(object).min(untried[object].len()) {
            // One seat is offered down its list. Whoever takes it may vacate another.
            let mut vacant = object;
            while let Some((student, offer)) = untried[vacant].pop() {
                let held = &mut assignment[student];
                if held.is_none_or(|held| place_of[offer] < place_of[held]) {
                    let Some(declined) = held.replace(offer) else {
                        break;
                    };
                    vacant = market.object[declined];
                }
            }
        }
    }
    assignment
}

/// The `proposers`, who are one side of a marriage market, propose to the other.
pub(crate) fn one_side_proposes(
    market: &TwoSided,
    proposers: impl Iterator<Item = Agent>,
    seed: u64,
) -> Assignment {
    let mut table = Table::new(market, seed);
    for proposer in proposers {
        table.propose(proposer);
    }
    market.assignment(
        market
            .lists
            .agents()
            .filter_map(|agent| table.held_pair(agent)),
    )
}

#[cfg(test)]
mod tests {
    use super::super::tests::{is_at_least_as_good, tie_broken};
    use super::*;
    use crate::classic::side_of;
    use crate::market::{Model, Side};
    use crate::testing::{ONE_SIDED, all_matchings, one_sided, random_markets, two_sided};

    #[test]
    fn students_get_their_best_stable_matching_by_proposing_and_their_worst_otherwise() {
        for ((label, market), seed) in random_markets(ONE_SIDED, 6, 0..1500).zip(0..) {
            let (strict, translate) = tie_broken(&market, seed);
            let found = [deferred_acceptance, colleges_propose]
                .map(|method| method(one_sided(&market), seed));
            assert!(
                found
                    .iter()
                    .all(|matching| market.structure().blocking_pairs(matching) == 0),
                "{label}"
            );
            let [best, worst] = found.map(|matching| translate(&matching));
            let mut stable = all_matchings(&strict);
            stable.retain(|matching| strict.blocking_pairs(matching) == 0);
            assert!(stable.contains(&best) && stable.contains(&worst), "{label}");
            for (other, agent) in itertools::iproduct!(&stable, market.lists().agents()) {
                assert!(is_at_least_as_good(&strict, agent, &best, other), "{label}");
                assert!(
                    is_at_least_as_good(&strict, agent, other, &worst),
                    "{label}"
                );
            }
        }
    }

    #[test]
    fn either_side_of_a_marriage_gets_its_best_stable_matching_by_proposing() {
        for ((label, market), seed) in random_markets(&[Model::Marriage], 8, 0..1500).zip(0..) {
            let (strict, translate) = tie_broken(&market, seed);
            let mut stable = all_matchings(&strict);
            stable.retain(|matching| strict.blocking_pairs(matching) == 0);
            for side in [Side::First, Side::Second] {
                let best = translate(&one_side_proposes(
                    two_sided(&market),
                    side_of(&market, side),
                    seed,
                ));
                assert!(stable.contains(&best), "{label}");
                for (other, agent) in itertools::iproduct!(&stable, side_of(&market, side)) {
                    assert!(is_at_least_as_good(&strict, agent, &best, other), "{label}");
                }
            }
        }
    }
}
