//! The seeded lottery that breaks every tie. O(m).
//!
//! Each agent's own ties are shuffled independently. All objects share one order of the agents
//! ("single tie-breaking"), which is also the queue of serial dictatorship.

use std::cmp::Reverse;

use index_vec::IndexVec;

use crate::market::{Agent, Edge, Lists, Object, OneSided, Tier};
use crate::random::Random;

pub(super) struct Lottery {
    /// The lists with their ties shuffled: the edge that now stands in each edge's place.
    pub edge_at: IndexVec<Edge, Edge>,
    /// The agents, luckiest first.
    pub queue: Vec<Agent>,
    ticket: IndexVec<Agent, u32>,
}

/// An applicant's standing at an object. Less is better, and no two applicants are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Standing {
    priority: Tier,
    ticket: u32,
}

impl Lottery {
    pub fn draw(lists: &Lists, seed: u64) -> Self {
        // The market may have been generated from this very seed.
        let mut random = Random::independent(seed);
        let mut queue: Vec<_> = lists.agents().collect();
        random.shuffle(&mut queue);
        let mut ticket = lists.per_agent(0);
        for (number, &agent) in (0..).zip(&queue) {
            ticket[agent] = number;
        }
        let mut edge_at: IndexVec<Edge, Edge> = lists.edges().collect();
        let are_tied = |&a: &Edge, &b: &Edge| {
            lists.owner(a) == lists.owner(b) && lists.tier(a) == lists.tier(b)
        };
        for tie in edge_at.raw.chunk_by_mut(are_tied) {
            random.shuffle(tie);
        }
        Self {
            edge_at,
            queue,
            ticket,
        }
    }

    /// The strict list of `agent`, best first.
    pub fn choices(&self, lists: &Lists, agent: Agent) -> impl Iterator<Item = Edge> + use<'_> {
        lists.of(agent).map(|place| self.edge_at[place])
    }

    /// The inverse of `edge_at`. An agent prefers the edge with the earlier place.
    pub fn places(&self) -> IndexVec<Edge, Edge> {
        let mut place_of = self.edge_at.clone();
        for (place, &edge) in self.edge_at.iter_enumerated() {
            place_of[edge] = place;
        }
        place_of
    }

    pub fn standing(&self, market: &OneSided, edge: Edge) -> Standing {
        Standing {
            priority: market.priority[edge],
            ticket: self.ticket[market.lists.owner(edge)],
        }
    }

    /// Each object's applicants and their edges, with the best last.
    pub fn waiting_lists(&self, market: &OneSided) -> IndexVec<Object, Vec<(Agent, Edge)>> {
        // Keys are gathered in the order of the edges, which a large market reads far faster.
        let mut keyed = market.per_object(Vec::new());
        for (edge, &object) in market.object.iter_enumerated() {
            keyed[object].push((
                self.standing(market, edge),
                (market.lists.owner(edge), edge),
            ));
        }
        let in_order = |mut applicants: Vec<(Standing, _)>| {
            applicants.sort_unstable_by_key(|&(standing, _)| Reverse(standing));
            applicants
                .into_iter()
                .map(|(_, applicant)| applicant)
                .collect()
        };
        keyed.into_iter().map(in_order).collect()
    }
}
