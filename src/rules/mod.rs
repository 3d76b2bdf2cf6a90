//! What a matching must meet, in the terms that a flow can express. See `models/rules.md`.
//!
//! Rules bind the matching, and never the deviations. A group's capacity binds both, so it is no rule here.

mod implied;
mod largest;
mod obstacle;
mod promises;
mod sieve;
mod stability;
#[cfg(test)]
mod tests;
mod wording;

use index_vec::IndexVec;

pub(crate) use largest::most_placed_by_flow;
pub(crate) use promises::{PromiseError, Promises};
pub(crate) use sieve::Sieve;
pub(crate) use wording::Conditions;
pub use wording::Rule;

use crate::graph::Bipartite;
use crate::market::{Agent, Assignment, Edge, Group, Minimum, Object, OneSided, Shuffled, gather};

/// The rules of a one-sided market.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Whether the pair may be in the matching.
    pub allows: IndexVec<Edge, bool>,
    pub must_place: IndexVec<Agent, bool>,
    pub loads: IndexVec<Object, Load>,
    /// Whether the group's capacity must be used up.
    pub is_full: IndexVec<Group, bool>,
    /// So many agents must have a seat.
    pub least_placed: usize,
    /// How these rules were narrowed, for a proof.
    pub sieves: Vec<Sieve>,
}

/// How many agents an object may get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub least: usize,
    pub most: usize,
    /// Unless it is 0, the object is either *closed* and gets nobody, or *open* and gets at least so many.
    pub quorum: usize,
}

impl Load {
    fn of(minimum: Minimum, seats: usize) -> Self {
        // Any number above the seats is as impossible as the next.
        let agents = if minimum.binds() {
            minimum.agents.min(seats as u64 + 1) as usize
        } else {
            0
        };
        let (least, quorum) = if minimum.is_optional {
            (0, agents)
        } else {
            (agents, 0)
        };
        Self {
            least,
            most: seats,
            quorum,
        }
    }

    pub fn settled(self, is_open: bool) -> Self {
        match self.quorum {
            0 => self,
            quorum if is_open => Self {
                least: self.least.max(quorum),
                quorum: 0,
                ..self
            },
            _ => Self {
                most: 0,
                quorum: 0,
                ..self
            },
        }
    }

    fn allows(self, load: usize) -> bool {
        (self.least..=self.most).contains(&load) && !(1..self.quorum).contains(&load)
    }
}

impl Rules {
    pub fn none(market: &OneSided) -> Self {
        Self {
            allows: market.lists.per_edge(true),
            must_place: market.lists.per_agent(false),
            loads: market
                .objects()
                .map(|object| Load::of(Minimum::default(), market.seats(object)))
                .collect(),
            is_full: market.per_group(false),
            least_placed: 0,
            sieves: Vec::new(),
        }
    }

    /// The market's minimums, and the `promises`.
    pub fn of(market: &OneSided, promises: Option<&Promises>) -> Self {
        let mut rules = Self::as_given(market, promises);
        if rules.has_quorums() {
            rules.settle_plain_quorums(market);
        }
        rules
    }

    /// The same without any conclusion drawn, as a proof starts from them.
    pub fn as_given(market: &OneSided, promises: Option<&Promises>) -> Self {
        let loads = market
            .objects()
            .map(|object| Load::of(market.minimum[object], market.seats(object)))
            .collect();
        let mut rules = Self {
            loads,
            ..Self::none(market)
        };
        if let Some(Promises { allows, must_place }) = promises {
            (rules.allows, rules.must_place) = (allows.clone(), must_place.clone());
        }
        rules
    }

    /// Opens each object that is somebody's only place, and closes each that cannot reach its quorum.
    fn settle_plain_quorums(&mut self, market: &OneSided) {
        let lists = &market.lists;
        for agent in lists.agents().filter(|&agent| self.must_place[agent]) {
            let mut allowed = lists
                .of(agent)
                .filter(|&edge| self.allows[edge])
                .map(|edge| market.object[edge]);
            if let (Some(only), None) = (allowed.next(), allowed.next()) {
                self.loads[only] = self.loads[only].settled(true);
            }
        }
        for (load, applicants) in self.loads.iter_mut().zip(market.applicants()) {
            if applicants
                .into_iter()
                .filter(|&edge| self.allows[edge])
                .count()
                .min(load.most)
                < load.quorum
            {
                *load = load.settled(false);
            }
        }
    }

    /// The same rules for a shuffled copy of the market.
    pub fn carried_over(&self, copy: &Shuffled) -> Self {
        Self {
            allows: gather(&self.allows, &copy.edge),
            must_place: gather(&self.must_place, &copy.agent),
            loads: gather(&self.loads, &copy.object),
            is_full: gather(&self.is_full, &copy.group),
            least_placed: self.least_placed,
            sieves: Vec::new(),
        }
    }

    /// Adds that nobody may be worse off than in `assignment`.
    pub fn and_no_worse_than(mut self, market: &OneSided, assignment: &Assignment) -> Self {
        let lists = &market.lists;
        for agent in lists.agents() {
            self.must_place[agent] |= assignment[agent].is_some();
            for edge in lists.of(agent) {
                self.allows[edge] &= lists.tier(edge) <= assignment.tier(lists, agent);
            }
        }
        self
    }

    pub fn has_quorums(&self) -> bool {
        self.loads.iter().any(|load| load.quorum > 0)
    }

    /// Whether anyone may be needed anywhere, so that the empty matching will not do.
    pub fn has_demands(&self) -> bool {
        self.must_place
            .iter()
            .chain(&self.is_full)
            .any(|&holds| holds)
            || self.loads.iter().any(|load| load.least > 0)
    }

    /// The same rules without quorums, where each object that has one is open or closed for good.
    pub fn settled(mut self, is_open: impl Fn(Object) -> bool) -> Self {
        self.loads
            .iter_mut_enumerated()
            .for_each(|(object, load)| *load = load.settled(is_open(object)));
        self
    }

    pub fn are_met_by(&self, market: &OneSided, assignment: &Assignment) -> bool {
        let load = market.load(assignment);
        let group_load = market.by_group(&load);
        assignment.edges().all(|edge| self.allows[edge])
            && market
                .lists
                .agents()
                .all(|agent| assignment[agent].is_some() || !self.must_place[agent])
            && self
                .loads
                .iter()
                .zip(&load)
                .all(|(allowed, &load)| allowed.allows(load))
            && market
                .groups()
                .all(|group| !self.is_full[group] || group_load[group] == market.group_seats(group))
            && assignment.placed() >= self.least_placed
    }

    pub fn allowed_edges(&self) -> Vec<Edge> {
        self.allows
            .indices()
            .filter(|&edge| self.allows[edge])
            .collect()
    }

    /// [`OneSided::graph`] with the rules' loads.
    fn graph(&self, market: &OneSided, edges: &[Edge]) -> Bipartite {
        let mut graph = market.graph(edges);
        for (right, load) in graph.rights.iter_mut().zip(&self.loads) {
            (right.minimum, right.capacity) = (load.least, load.most);
        }
        for group in market.groups().filter(|&group| self.is_full[group]) {
            graph.rights[market.right_of(group)].minimum = market.group_seats(group);
        }
        graph
    }

    /// The cheapest matching that meets the rules, apart from quorums and `least_placed`.
    /// Returns nothing if there is none, or if `keep_going` called it off.
    pub fn cheapest(
        &self,
        market: &OneSided,
        pair_cost: impl Fn(Edge) -> i64,
        unplaced_cost: impl Fn(Agent) -> i64,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        let edges = self.allowed_edges();
        let of_nobody = |agent: Agent| {
            if self.must_place[agent] {
                Bipartite::FORBIDDEN
            } else {
                unplaced_cost(agent)
            }
        };
        let graph = self.graph(market, &edges);
        let chosen = graph.cheapest_matching(
            |link| pair_cost(edges[link]),
            |left| of_nobody(Agent::new(left)),
            keep_going,
        )?;
        Some(market.assignment(chosen.into_iter().map(|link| edges[link])))
    }
}
