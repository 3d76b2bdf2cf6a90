//! What a matching must meet, in one shape for every market and engine. See `models/rules.md`.
//!
//! Rules bind the matching, and never the deviations. A group's capacity binds both, so it is no
//! rule here. The rules as the user *gave* them can be *narrowed* by what follows from them.

mod fixing;
mod implied;
mod largest;
mod obstacle;
mod promises;
mod stability;
#[cfg(test)]
mod tests;
mod wording;

use index_vec::IndexVec;

pub(crate) use fixing::Fixing;
pub(crate) use largest::most_placed_by_flow;
pub(crate) use promises::PromiseError;
pub(crate) use wording::Conditions;
pub use wording::Rule;

use crate::graph::{Bipartite, Link, Right};
use crate::market::{
    Agent, Assignment, Edge, Group, Lists, Minimum, Object, OneSided, Shuffled, Structure, gather,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Whether the pair may be in the matching. In a two-sided market, both its edges say the same.
    pub allows: IndexVec<Edge, bool>,
    pub must_place: IndexVec<Agent, bool>,
    /// So many agents must have a seat or a partner.
    pub least_placed: usize,
    /// No pair may block. Flows cannot express this, and ignore it.
    pub stable: bool,

    /// A two-sided market has no objects and no groups.
    pub loads: IndexVec<Object, Load>,
    /// Whether the group's capacity must be used up.
    pub is_full: IndexVec<Group, bool>,
    /// How these rules were narrowed, for a proof.
    pub fixings: Vec<Fixing>,
}

/// How many agents an object may get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Load {
    pub minimum: usize,
    pub seats: usize,
    /// Unless it is 0, the object is either *closed* and gets nobody, or *open* and gets at least
    /// so many.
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
        let (minimum, quorum) = if minimum.is_optional {
            (0, agents)
        } else {
            (agents, 0)
        };
        Self {
            minimum,
            seats,
            quorum,
        }
    }

    pub fn settled(self, is_open: bool) -> Self {
        match self.quorum {
            0 => self,
            quorum if is_open => Self {
                minimum: self.minimum.max(quorum),
                quorum: 0,
                ..self
            },
            _ => Self {
                seats: 0,
                quorum: 0,
                ..self
            },
        }
    }

    fn allows(self, load: usize) -> bool {
        (self.minimum..=self.seats).contains(&load) && !(1..self.quorum).contains(&load)
    }
}

impl Rules {
    /// Not even the market's minimums.
    pub fn none(market: &OneSided) -> Self {
        let unbound = |object| Load::of(Minimum::default(), market.seats(object));
        Self {
            loads: market.objects().map(unbound).collect(),
            is_full: market.per_group(false),
            ..Self::for_lists(&market.lists)
        }
    }

    pub fn minimums_of(market: &OneSided) -> Self {
        let load = |object| Load::of(market.minimum[object], market.seats(object));
        Self {
            loads: market.objects().map(load).collect(),
            ..Self::none(market)
        }
    }

    /// Only what the market itself asks for.
    pub fn of(structure: &Structure) -> Self {
        match structure {
            Structure::OneSided(market) => Self::minimums_of(market),
            Structure::TwoSided(market) => Self::for_lists(&market.lists),
        }
    }

    /// No rules at all.
    pub fn for_lists(lists: &Lists) -> Self {
        Self {
            allows: lists.per_edge(true),
            must_place: lists.per_agent(false),
            least_placed: 0,
            stable: false,
            loads: IndexVec::new(),
            is_full: IndexVec::new(),
            fixings: Vec::new(),
        }
    }

    /// Opens each object that is somebody's only place, and closes each that cannot reach its
    /// quorum.
    pub fn and_plain_quorums(mut self, market: &OneSided) -> Self {
        if !self.has_quorums() {
            return self;
        }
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
            let allowed = applicants.iter().filter(|&&edge| self.allows[edge]).count();
            if allowed.min(load.seats) < load.quorum {
                *load = load.settled(false);
            }
        }
        self
    }

    /// The same rules for a shuffled copy of the market.
    pub fn carried_over(&self, copy: &Shuffled) -> Self {
        Self {
            allows: gather(&self.allows, &copy.edge),
            must_place: gather(&self.must_place, &copy.agent),
            loads: gather(&self.loads, &copy.object),
            is_full: gather(&self.is_full, &copy.group),
            least_placed: self.least_placed,
            stable: self.stable,
            fixings: Vec::new(),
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

    /// Whether every matching meets them.
    pub fn are_absent(&self) -> bool {
        self.are_local() && !self.needs_anyone() && !self.has_quorums() && !self.bars_a_pair()
    }

    /// Whether each agent of a two-sided market can tell by its own partner that they are met.
    pub fn are_local(&self) -> bool {
        self.least_placed == 0 && !self.stable
    }

    pub fn bars_a_pair(&self) -> bool {
        self.allows.iter().any(|&is_allowed| !is_allowed)
    }

    pub fn has_quorums(&self) -> bool {
        self.loads.iter().any(|load| load.quorum > 0)
    }

    /// Whether anyone may be needed anywhere, so that the empty matching will not do.
    pub fn needs_anyone(&self) -> bool {
        self.least_placed > 0
            || self
                .must_place
                .iter()
                .chain(&self.is_full)
                .any(|&holds| holds)
            || self.loads.iter().any(|load| load.minimum > 0)
    }

    /// The same rules without quorums, where each object that has one is open or closed for good.
    pub fn settled(mut self, is_open: impl Fn(Object) -> bool) -> Self {
        for (object, load) in self.loads.iter_mut_enumerated() {
            *load = load.settled(is_open(object));
        }
        self
    }

    /// Whether `agent` may hold this edge of its list, or nothing.
    pub fn accepts(&self, agent: Agent, held: Option<Edge>) -> bool {
        held.map_or(!self.must_place[agent], |edge| self.allows[edge])
    }

    fn accepts_each(&self, assignment: &Assignment) -> bool {
        self.must_place
            .indices()
            .all(|agent| self.accepts(agent, assignment[agent]))
    }

    /// Whether `assignment` meets them all.
    pub fn allow(&self, structure: &Structure, assignment: &Assignment) -> bool {
        let meets_the_others = match structure {
            Structure::OneSided(market) => self.are_met_by(market, assignment),
            Structure::TwoSided(_) => {
                self.accepts_each(assignment) && assignment.placed() >= self.least_placed
            }
        };
        meets_the_others && !(self.stable && structure.blocking_pairs(assignment) > 0)
    }

    /// Whether it meets all but stability.
    pub fn are_met_by(&self, market: &OneSided, assignment: &Assignment) -> bool {
        let load = market.load(assignment);
        let group_load = market.by_group(&load);
        let fills =
            |group: Group| !self.is_full[group] || group_load[group] == market.group_seats(group);
        self.accepts_each(assignment)
            && assignment.placed() >= self.least_placed
            && market
                .objects()
                .all(|object| self.loads[object].allows(load[object]))
            && market.groups().all(fills)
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
            (right.minimum, right.capacity) = (load.minimum, load.seats);
        }
        for group in market.groups().filter(|&group| self.is_full[group]) {
            graph.rights[market.right_of(group)].minimum = market.group_seats(group);
        }
        graph
    }

    /// The cheapest matching that meets the rules, apart from quorums.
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
        let mut graph = self.graph(market, &edges);
        // A limit on the unplaced is one more object, at which they all sit.
        let is_counted = self.least_placed > 0;
        if is_counted {
            let (lists, right) = (&market.lists, graph.rights.len());
            let most_unplaced = lists.agent_count().checked_sub(self.least_placed)?;
            graph.rights.push(Right::with_capacity(most_unplaced));
            let may_stay = lists.agents().filter(|&agent| !self.must_place[agent]);
            graph.links.extend(may_stay.map(|agent| Link {
                left: agent.index(),
                right,
            }));
        }
        let link_cost = |link: usize| match edges.get(link) {
            Some(&edge) => pair_cost(edge),
            None => unplaced_cost(Agent::new(graph.links[link].left)),
        };
        let unmatched_cost = |left| {
            if is_counted {
                Bipartite::FORBIDDEN
            } else {
                of_nobody(Agent::new(left))
            }
        };
        let chosen = graph.cheapest_matching(link_cost, unmatched_cost, keep_going)?;
        Some(
            market.assignment(
                chosen
                    .into_iter()
                    .filter_map(|link| edges.get(link).copied()),
            ),
        )
    }
}
