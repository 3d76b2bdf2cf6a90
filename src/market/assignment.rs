//! A matching without names.

use std::ops::{Index, IndexMut};

use index_vec::IndexVec;

use super::{Agent, Edge, Lists, Tier};

/// For each agent, the entry of its own list that it holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Assignment(IndexVec<Agent, Option<Edge>>);

impl Assignment {
    pub fn empty(lists: &Lists) -> Self {
        Self(lists.per_agent(None))
    }

    /// The held edges. A pair in a two-sided market appears twice, once for each agent.
    pub fn edges(&self) -> impl Iterator<Item = Edge> + Clone {
        self.0.iter().flatten().copied()
    }

    /// The number of agents with a partner.
    pub fn placed(&self) -> usize {
        self.edges().count()
    }

    pub fn holds(&self, lists: &Lists, edge: Edge) -> bool {
        self.0[lists.owner(edge)] == Some(edge)
    }

    pub fn tier(&self, lists: &Lists, agent: Agent) -> Tier {
        self.0[agent].map_or(Tier::UNMATCHED, |edge| lists.tier(edge))
    }

    /// Whether the owner of `edge` strictly prefers it to what it holds.
    pub fn envies(&self, lists: &Lists, edge: Edge) -> bool {
        lists.tier(edge) < self.tier(lists, lists.owner(edge))
    }

    /// Every edge that its owner envies.
    pub fn envy(&self, lists: &Lists) -> impl Iterator<Item = Edge> {
        lists
            .agents()
            .flat_map(|agent| lists.above(agent, self.tier(lists, agent)))
    }

    /// The number of agents who are strictly better off in `other`.
    pub fn improvers(&self, lists: &Lists, other: &Self) -> usize {
        other
            .edges()
            .filter(|&edge| self.envies(lists, edge))
            .count()
    }
}

impl Index<Agent> for Assignment {
    type Output = Option<Edge>;

    fn index(&self, agent: Agent) -> &Option<Edge> {
        &self.0[agent]
    }
}

impl IndexMut<Agent> for Assignment {
    fn index_mut(&mut self, agent: Agent) -> &mut Option<Edge> {
        &mut self.0[agent]
    }
}
