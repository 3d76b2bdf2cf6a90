//! Tan's stable partition, and the matching that Theorem 5.2 makes of it. O(m).
//!
//! This is Irving's algorithm, except that a rotation whose elimination would empty a list is
//! left standing as an odd cycle. Even cycles are always resolved into pairs.
//!
//! The paper defines partitions for strict lists, so a lottery breaks the ties first. A pair that
//! blocks with ties also blocks without them, so the theorem's count still holds.

use index_vec::IndexVec;

use super::proposals::Table;
use crate::market::{Agent, Assignment, Edge, TwoSided};

/// A permutation of the agents whose cycles are singles, pairs and odd cycles.
struct Partition {
    /// Each agent's edge to its predecessor, whom it likes no better than its successor.
    to_predecessor: IndexVec<Agent, Option<Edge>>,
}

/// A stable partition less one agent of each odd cycle: at most n/2 + (odd cycles) can improve.
/// It is stable whenever the tie-broken market has a stable matching.
pub(crate) fn partition_matching(market: &TwoSided, seed: u64) -> Assignment {
    Partition::find(market, seed).into_matching(market)
}

impl Partition {
    fn find(market: &TwoSided, seed: u64) -> Self {
        let lists = &market.lists;
        let mut search = RotationSearch {
            table: Table::new(market, seed),
            path: Vec::new(),
            state: lists.per_agent(State::OffPath),
        };
        for agent in lists.agents() {
            search.table.propose(agent);
        }
        for agent in lists.agents() {
            search.settle(agent);
        }
        Self {
            to_predecessor: lists
                .agents()
                .map(|agent| search.table.held_pair(agent))
                .collect(),
        }
    }

    /// Walks each cycle and pairs neighbours, which leaves out the last agent of an odd one.
    fn into_matching(mut self, market: &TwoSided) -> Assignment {
        let mut assignment = Assignment::empty(&market.lists);
        for mut agent in market.lists.agents() {
            while let Some(pair) = self.to_predecessor[agent].take()
                && let Some(onward) = self.to_predecessor[market.partner(pair)].take()
            {
                market.join(&mut assignment, pair);
                agent = market.partner(onward);
            }
        }
        assignment
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    OffPath,
    OnPathAt(usize),
    InOddCycle,
}

struct RotationSearch<'a> {
    table: Table<'a>,
    /// Each agent here is followed by the suitor of its second choice. What leads into a rotation
    /// is kept when the rotation is eliminated, which makes the whole search linear.
    path: Vec<Agent>,
    state: IndexVec<Agent, State>,
}

impl RotationSearch<'_> {
    /// Eliminates rotations until `root` has at most one choice left or is in an odd cycle.
    fn settle(&mut self, root: Agent) {
        while self.state[root] != State::InOddCycle && self.table.second(root).is_some() {
            self.extend(root);
            while let Some(&tip) = self.path.last() {
                let Some(second) = self.table.second(tip) else {
                    self.path.pop();
                    self.state[tip] = State::OffPath;
                    continue;
                };
                let next = self
                    .table
                    .suitor(self.table.partner(second))
                    .expect("whoever is listed holds a proposal");
                match self.state[next] {
                    State::OnPathAt(start) => self.close_rotation(start),
                    _ => self.extend(next),
                }
            }
        }
    }

    fn extend(&mut self, agent: Agent) {
        self.state[agent] = State::OnPathAt(self.path.len());
        self.path.push(agent);
    }

    /// Takes the rotation from `start` on off the path, and moves its agents to their second
    /// choices.
    fn close_rotation(&mut self, start: usize) {
        let rotation = self.path.split_off(start);
        let seconds: Vec<_> = rotation
            .iter()
            .filter_map(|&agent| self.table.second(agent))
            .collect();
        // With two choices each, a rotation takes every other agent of a cycle of proposals.
        // It holds two neighbours only if that cycle is odd.
        let is_odd_cycle = rotation
            .iter()
            .zip(&seconds)
            .all(|(&agent, &second)| self.table.last(agent) == Some(second))
            && rotation.contains(&self.table.partner(seconds[0]));
        for (agent, second) in rotation.into_iter().zip(seconds) {
            if is_odd_cycle {
                self.state[agent] = State::InOddCycle;
            } else {
                self.state[agent] = State::OffPath;
                self.table.hold(second);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::super::lottery::Lottery;
    use super::*;
    use crate::market::{MarketBuilder, Model};
    use crate::testing::{TWO_SIDED, all_matchings, random_markets, two_sided};
    use crate::verify::Evidence;

    /// Checks the definition on the tie-broken lists, and counts the odd cycles of three or more.
    fn checked_odd_cycles(market: &TwoSided, seed: u64, label: &str) -> usize {
        let lists = &market.lists;
        let place = Lottery::draw(lists, seed).places();
        let Partition { to_predecessor } = Partition::find(market, seed);
        let mut to_successor = lists.per_agent(None);
        for &edge in to_predecessor.iter().flatten() {
            assert_eq!(
                to_successor[market.partner(edge)].replace(market.mirror[edge]),
                None,
                "{label}"
            );
        }
        for agent in lists.agents() {
            assert_eq!(
                to_successor[agent].is_some(),
                to_predecessor[agent].is_some(),
                "{label}"
            );
            assert!(
                to_successor[agent].map(|edge| place[edge])
                    <= to_predecessor[agent].map(|edge| place[edge])
            );
        }
        let beats_predecessor =
            |edge| to_predecessor[lists.owner(edge)].is_none_or(|held| place[edge] < place[held]);
        assert!(
            !market
                .pairs()
                .any(|pair| beats_predecessor(pair) && beats_predecessor(market.mirror[pair])),
            "{label}"
        );

        let cycle_from = |start: Agent| {
            let step = |&agent: &Agent| {
                to_predecessor[agent]
                    .map(|edge| market.partner(edge))
                    .filter(|&to| to != start)
            };
            std::iter::successors(Some(start), step).collect_vec()
        };
        let long_cycles = lists
            .agents()
            .map(cycle_from)
            .filter(|cycle| cycle.len() > 2);
        long_cycles
            .inspect(|cycle| assert_eq!(cycle.len() % 2, 1, "{label}"))
            .filter(|cycle| cycle.iter().min() == cycle.first())
            .count()
    }

    #[test]
    fn partitions_meet_their_definition_and_the_bound_of_theorem_5_2() {
        let mut odd_cycles_seen = 0;
        let markets =
            random_markets(TWO_SIDED, 9, 0..3000).chain(random_markets(TWO_SIDED, 40, 0..500));
        for ((label, market), seed) in markets.zip(0..) {
            let (agents, pairs) = (market.agents(), two_sided(&market));
            let odd_cycles = checked_odd_cycles(pairs, seed, &label);
            let matching = partition_matching(pairs, seed);
            assert!(market.structure().admits(&matching), "{label}");
            assert!(
                Evidence::two_sided(pairs, &matching).improvers <= agents / 2 + odd_cycles,
                "{label}"
            );
            let in_cycles = Partition::find(pairs, seed)
                .to_predecessor
                .iter()
                .flatten()
                .count();
            assert_eq!(matching.placed(), in_cycles - odd_cycles, "{label}");
            odd_cycles_seen += odd_cycles;
        }
        assert!(odd_cycles_seen > 100);
    }

    #[test]
    fn the_matching_is_stable_whenever_strict_lists_allow_it() {
        for (label, market) in random_markets(TWO_SIDED, 8, 0..1500) {
            let structure = market.structure();
            let is_stable = |matching: &Assignment| structure.blocking_pairs(matching) == 0;
            let found = is_stable(&partition_matching(two_sided(&market), 0));
            if market.model() == Model::Marriage {
                assert!(found, "{label}");
            } else if !market.lists().has_ties() {
                assert_eq!(
                    found,
                    all_matchings(structure).iter().any(is_stable),
                    "{label}"
                );
            }
        }
    }

    /// The complete strict profiles of `size` roommates without an odd cycle, and all of them.
    fn solvable_profiles(size: usize) -> (usize, usize) {
        let orders = |agent| {
            (0..size)
                .filter(move |&other| other != agent)
                .permutations(size - 1)
        };
        let is_solvable = |profile: Vec<Vec<usize>>| {
            let mut builder = MarketBuilder::new(Model::Roommates);
            for (agent, list) in profile.iter().enumerate() {
                builder
                    .agent(
                        &agent.to_string(),
                        list.iter().map(|other| [other.to_string()]),
                    )
                    .unwrap();
            }
            checked_odd_cycles(
                two_sided(&builder.build().unwrap()),
                0,
                &format!("{profile:?}"),
            ) == 0
        };
        let verdicts = (0..size)
            .map(orders)
            .multi_cartesian_product()
            .map(is_solvable)
            .collect_vec();
        (
            verdicts.iter().filter(|&&solvable| solvable).count(),
            verdicts.len(),
        )
    }

    #[test]
    fn the_published_shares_of_three_and_four_roommates_are_solvable() {
        for (size, numerator, denominator) in [(3, 3, 4), (4, 26, 27)] {
            let (solvable, all) = solvable_profiles(size);
            assert_eq!(solvable * denominator, all * numerator, "{size} roommates");
        }
    }
}
