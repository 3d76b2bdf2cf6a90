//! A matching of roommates on which at most two thirds can improve. O(n²(n + m)).
//!
//! It finds a third of the agents who, when only they propose, never propose to one another.
//! `models/two-thirds.md` has the proof, and the names that are used here. Ties go by the order of
//! the lists, which the caller has drawn by lottery.

use index_vec::IndexVec;

use crate::market::{Agent, Assignment, Edge, TwoSided};

/// Returns nothing if `keep_going` called it off.
pub(crate) fn two_thirds_matching(
    market: &TwoSided,
    keep_going: impl Fn() -> bool,
) -> Option<Assignment> {
    let mut search = Search::new(market);
    while search.step(&keep_going)? != Step::Done {}
    Some(search.into_matching())
}

/// Deferred acceptance in which some propose and everyone receives.
#[derive(Clone)]
struct Run<'a> {
    market: &'a TwoSided,
    /// For each receiver, its edge to the proposer whom it holds.
    holds: IndexVec<Agent, Option<Edge>>,
}

impl<'a> Run<'a> {
    fn of(market: &'a TwoSided, proposers: impl Iterator<Item = Agent>) -> Self {
        let mut run = Self {
            market,
            holds: market.lists.per_agent(None),
        };
        for proposer in proposers {
            run.add(proposer, |_, _| {});
        }
        run
    }

    fn has_received(&self, agent: Agent) -> bool {
        self.holds[agent].is_some()
    }

    /// Lets one more agent propose. Returns the one new receiver, if there is any. `changing` hears
    /// of each receiver, and of what it held, before it takes a new proposal.
    fn add(
        &mut self,
        mut proposer: Agent,
        mut changing: impl FnMut(Agent, Option<Edge>),
    ) -> Option<Agent> {
        let TwoSided { lists, mirror } = self.market;
        let mut next = lists.span(proposer).start;
        while next < lists.span(proposer).end {
            let offer = mirror[Edge::new(next)];
            let receiver = lists.owner(offer);
            next += 1;
            let held = self.holds[receiver];
            if held.is_some_and(|held| held < offer) {
                continue;
            }
            changing(receiver, held);
            self.holds[receiver] = Some(offer);
            let Some(rejected) = held else {
                return Some(receiver);
            };
            proposer = self.market.partner(rejected);
            next = mirror[rejected].index() + 1;
        }
        None
    }

    /// The new receiver that `proposer` would bring. The run stays as it is.
    fn receiver_with(&mut self, proposer: Agent) -> Option<Agent> {
        let mut undo = Vec::new();
        let receiver = self.add(proposer, |receiver, held| undo.push((receiver, held)));
        for (receiver, held) in undo.into_iter().rev() {
            self.holds[receiver] = held;
        }
        receiver
    }
}

/// U is the kept and the waiting. L is the kept alone, and W the waiting.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Kept,
    Waiting,
    Out,
}

/// The four steps of the proof, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Step {
    Unwanted,
    DisjointCycle,
    OwnReceiver,
    Exchange,
    Done,
}

struct Search<'a> {
    market: &'a TwoSided,
    place: IndexVec<Agent, Place>,
    /// Run(L). L only grows, so this run only goes on.
    of_kept: Run<'a>,
}

impl<'a> Search<'a> {
    fn new(market: &'a TwoSided) -> Self {
        Self {
            market,
            place: market.lists.per_agent(Place::Waiting),
            of_kept: Run::of(market, [].into_iter()),
        }
    }

    /// Run(U), without one agent if it is `absent`.
    fn run_of_all(&self, absent: Option<Agent>) -> Run<'a> {
        let mut run = self.of_kept.clone();
        for agent in self.waiting().filter(|&agent| Some(agent) != absent) {
            run.add(agent, |_, _| {});
        }
        run
    }

    fn waiting(&self) -> impl Iterator<Item = Agent> {
        self.place
            .indices()
            .filter(|&agent| self.place[agent] == Place::Waiting)
    }

    /// Moves an agent from W to L, and its new receiver out of U.
    fn keep(&mut self, agent: Agent) {
        assert!(self.place[agent] == Place::Waiting);
        self.place[agent] = Place::Kept;
        if let Some(receiver) = self.of_kept.add(agent, |_, _| {}) {
            assert!(self.place[receiver] != Place::Kept, "nobody proposes to L");
            self.place[receiver] = Place::Out;
        }
    }

    /// ℓ(w): the receiver that Run(U) loses without `agent`.
    fn lost_without(&self, agent: Agent) -> Agent {
        let lost = self.run_of_all(Some(agent)).add(agent, |_, _| {});
        lost.expect("each waiting agent brings a receiver")
    }

    fn step(&mut self, keep_going: impl Fn() -> bool) -> Option<Step> {
        keep_going().then_some(())?;
        let Some(first) = self.waiting().next() else {
            return Some(Step::Done);
        };
        let of_all = self.run_of_all(None);
        let unwanted: Vec<_> = self
            .waiting()
            .filter(|&it| !of_all.has_received(it))
            .collect();
        if !unwanted.is_empty() {
            for agent in unwanted {
                self.keep(agent);
            }
            return Some(Step::Unwanted);
        }

        // Walk along w ↦ r(ℓ(w)) until an agent comes up again. Each stop holds w and ℓ(w).
        let mut walk: Vec<(Agent, Agent)> = Vec::new();
        let mut position = self.market.lists.per_agent(None);
        let mut agent = first;
        let start = loop {
            if let Some(start) = position[agent] {
                break start;
            }
            keep_going().then_some(())?;
            position[agent] = Some(walk.len());
            let lost = self.lost_without(agent);
            walk.push((agent, lost));
            agent = self
                .of_kept
                .receiver_with(lost)
                .expect("each waiting agent brings a receiver");
        };
        let cycle = &walk[start..];
        let on_cycle = |agent: Agent| position[agent].filter(|&it| it >= start);

        // X is the cycle's agents, and Y the receivers that they lose.
        let Some(in_both) = cycle.iter().find_map(|&(_, lost)| on_cycle(lost)) else {
            for &(_, lost) in cycle {
                self.keep(lost);
            }
            return Some(Step::DisjointCycle);
        };
        let v = walk[in_both].0;
        let (w, b) = if in_both == start {
            walk[walk.len() - 1]
        } else {
            walk[in_both - 1]
        };
        if v == b {
            self.place[v] = Place::Out;
            return Some(Step::OwnReceiver);
        }
        // This takes out v, which is r(b).
        self.keep(b);
        self.place[w] = Place::Out;
        Some(Step::Exchange)
    }

    fn into_matching(self) -> Assignment {
        let mut matching = self
            .market
            .assignment(self.of_kept.holds.into_iter().flatten());
        self.market.pair_singles(&mut matching);
        matching
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use itertools::Itertools;

    use super::*;
    use crate::classic::partition_matching;
    use crate::market::{Market, MarketBuilder, Model};
    use crate::random::Random;
    use crate::testing::{random_markets, two_sided};
    use crate::verify::Evidence;

    fn assert_invariants(search: &Search) {
        let (lists, place) = (&search.market.lists, &search.place);
        let members = |wanted: &'static [Place]| {
            lists
                .agents()
                .filter(move |&it| wanted.contains(&place[it]))
        };
        let (kept, all) = (
            members(&[Place::Kept]),
            members(&[Place::Kept, Place::Waiting]),
        );
        let (of_kept, of_all) = (
            Run::of(search.market, kept.clone()),
            Run::of(search.market, all.clone()),
        );
        assert!(all.clone().all(|agent| !of_kept.has_received(agent)));
        assert!(kept.clone().all(|agent| !of_all.has_received(agent)));
        let is_settled = |&agent: &Agent| {
            for edge in lists.of(agent) {
                let receiver = search.market.partner(edge);
                if place[receiver] != Place::Out {
                    return false;
                }
                if of_all.holds[receiver] == Some(search.market.mirror[edge]) {
                    break;
                }
            }
            true
        };
        let settled = kept.clone().filter(is_settled).count();
        assert!(lists.agent_count() - all.count() <= kept.count() + settled);
    }

    /// Notes the `steps` that were taken.
    fn assert_within_two_thirds(market: &Market, steps: &mut BTreeSet<Step>) {
        let mut search = Search::new(two_sided(market));
        loop {
            let step = search.step(|| true).unwrap();
            assert_invariants(&search);
            steps.insert(step);
            if step == Step::Done {
                break;
            }
        }
        let (structure, matching) = (market.structure(), search.into_matching());
        assert!(structure.admits(&matching));
        assert!(Evidence::find(structure, &matching).improvers <= 2 * market.agents() / 3);
        let is_single = |agent: Agent| matching[agent].is_none();
        let inner = two_sided(market);
        assert!(
            !inner
                .pairs()
                .any(|it| is_single(inner.lists.owner(it)) && is_single(inner.partner(it)))
        );
    }

    fn roommates(lists: &[Vec<usize>]) -> Market {
        let mut builder = MarketBuilder::new(Model::Roommates);
        for (agent, list) in lists.iter().enumerate() {
            builder
                .agent(&agent.to_string(), list.iter().map(|it| [it.to_string()]))
                .unwrap();
        }
        builder.build().unwrap()
    }

    /// Ties are broken first, and breaking one keeps every improvement. So strict lists cover all.
    #[test]
    fn the_bound_holds_in_every_market_of_up_to_four() {
        let mut markets = 0;
        for agents in 1..=4 {
            for pairs in (0..agents).array_combinations::<2>().powerset() {
                let orders = |agent: usize| {
                    let own = pairs.iter().filter(|pair| pair.contains(&agent));
                    let partners = own.map(|[a, b]| a + b - agent).collect_vec();
                    partners
                        .iter()
                        .copied()
                        .permutations(partners.len())
                        .collect_vec()
                };
                for lists in (0..agents).map(orders).multi_cartesian_product() {
                    assert_within_two_thirds(&roommates(&lists), &mut BTreeSet::new());
                    markets += 1;
                }
            }
        }
        assert!(markets > 2000, "{markets}");
    }

    #[test]
    fn the_bound_holds_in_random_markets_with_ties_which_take_all_four_steps() {
        let mut steps = BTreeSet::new();
        for size in [6, 12, 30] {
            for (_, market) in random_markets(&[Model::Roommates], size, 0..600) {
                assert_within_two_thirds(&market, &mut steps);
            }
        }
        assert_eq!(steps.len(), 5, "{steps:?}");
    }

    #[test]
    fn the_bound_holds_where_the_stable_partition_exceeds_it() {
        const AGENTS: usize = 18;
        let mut exceeded = 0;
        for seed in 0..40 {
            // Cyclic triangles, with further pairs at the ends of the lists.
            let mut random = Random::new(seed);
            let triangle = |it: usize| vec![it - it % 3 + (it + 1) % 3, it - it % 3 + (it + 2) % 3];
            let mut lists = (0..AGENTS).map(triangle).collect_vec();
            for [one, other] in (0..AGENTS).array_combinations() {
                if one / 3 != other / 3 && random.chance(0.15) {
                    // One ranks the other first, so that it envies without blocking.
                    let (keen, cool) = if random.chance(0.5) {
                        (one, other)
                    } else {
                        (other, one)
                    };
                    lists[keen].insert(0, cool);
                    lists[cool].push(keen);
                }
            }
            let market = roommates(&lists);
            assert_within_two_thirds(&market, &mut BTreeSet::new());
            let partition = partition_matching(two_sided(&market), seed);
            exceeded += usize::from(
                Evidence::find(market.structure(), &partition).improvers > 2 * AGENTS / 3,
            );
        }
        assert!(exceeded > 0);
    }

    #[test]
    fn it_can_be_called_off() {
        assert!(
            two_thirds_matching(two_sided(&roommates(&[vec![1], vec![0]])), || false).is_none()
        );
    }
}
