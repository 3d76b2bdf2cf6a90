//! Typed indices, and all preference lists of a market in flat arrays.

use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

define_index_type! {
    /// Someone who votes.
    pub(crate) struct Agent = u32;
}

define_index_type! {
    /// An object or a college: it has seats, and no vote.
    pub(crate) struct Object = u32;
}

define_index_type! {
    /// Objects that share a capacity.
    pub(crate) struct Group = u32;
}

define_index_type! {
    /// One entry of one agent's list.
    pub(crate) struct Edge = u32;
}

define_index_type! {
    /// A place in a ranking. The best is 0, and tied partners share one.
    pub(crate) struct Tier = u32;
}

impl Tier {
    pub const BEST: Self = Self::from_raw_unchecked(0);
    /// Worse than every listed partner.
    pub const UNMATCHED: Self = Self::from_raw_unchecked(u32::MAX);
}

/// Each agent's edges are consecutive and best first, and its tiers have no gaps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists {
    start: IndexVec<Agent, Edge>,
    owner: IndexVec<Edge, Agent>,
    tier: IndexVec<Edge, Tier>,
}

impl Default for Lists {
    fn default() -> Self {
        Self {
            start: index_vec![Edge::new(0)],
            owner: IndexVec::new(),
            tier: IndexVec::new(),
        }
    }
}

impl Lists {
    /// Adds an agent. Neighbouring entries with equal `ranks` are tied.
    pub fn push<R: PartialEq>(&mut self, ranks: impl IntoIterator<Item = R>) -> Agent {
        let agent = self.start.last_idx();
        let mut tier = Tier::BEST;
        let mut previous = None;
        for rank in ranks {
            if previous.is_some_and(|previous| previous != rank) {
                tier += 1;
            }
            previous = Some(rank);
            self.owner.push(agent);
            self.tier.push(tier);
        }
        self.start.push(self.tier.next_idx());
        agent
    }

    pub fn agent_count(&self) -> usize {
        self.start.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.tier.len()
    }

    pub fn agents(
        &self,
    ) -> impl DoubleEndedIterator<Item = Agent> + ExactSizeIterator + Clone + use<> {
        (0..self.agent_count()).map(Agent::new)
    }

    pub fn edges(
        &self,
    ) -> impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator + Clone + use<> {
        (0..self.edge_count()).map(Edge::new)
    }

    /// The list of `agent`, best first.
    pub fn of(
        &self,
        agent: Agent,
    ) -> impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator + Clone + use<> {
        (self.start[agent].raw()..self.start[agent + 1].raw()).map(Edge::from_raw_unchecked)
    }

    /// Where the list of `agent` lies in an array with an entry for each edge.
    pub fn span(&self, agent: Agent) -> Range<usize> {
        self.start[agent].index()..self.start[agent + 1].index()
    }

    /// The tier of each entry of the list of `agent`.
    pub fn tiers(&self, agent: Agent) -> &[Tier] {
        &self.tier.raw[self.span(agent)]
    }

    /// The list of `agent`, a tie at a time.
    pub fn tiers_of(
        &self,
        agent: Agent,
    ) -> impl DoubleEndedIterator<
        Item = impl DoubleEndedIterator<Item = Edge> + ExactSizeIterator + Clone + use<>,
    > {
        let first = self.start[agent].index();
        let tiers = self.tiers(agent);
        tiers.chunk_by(|a, b| a == b).map(move |tie| {
            let offset = tiers
                .element_offset(&tie[0])
                .expect("a chunk lies inside its slice");
            (first + offset..first + offset + tie.len()).map(Edge::new)
        })
    }

    /// The part of the list of `agent` that is strictly better than `tier`.
    pub fn above(&self, agent: Agent, tier: Tier) -> impl Iterator<Item = Edge> + Clone {
        self.of(agent)
            .take_while(move |&edge| self.tier[edge] < tier)
    }

    /// The part of its owner's list that is at least as good as `edge`.
    pub fn down_to(&self, edge: Edge) -> impl Iterator<Item = Edge> + Clone {
        self.above(self.owner[edge], self.tier[edge] + 1)
    }

    pub fn owner(&self, edge: Edge) -> Agent {
        self.owner[edge]
    }

    pub fn tier(&self, edge: Edge) -> Tier {
        self.tier[edge]
    }

    pub fn tier_count(&self, agent: Agent) -> usize {
        self.of(agent)
            .next_back()
            .map_or(0, |last| self.tier[last].index() + 1)
    }

    /// The most tiers in any list.
    pub fn depth(&self) -> usize {
        self.agents()
            .map(|agent| self.tier_count(agent))
            .max()
            .unwrap_or(0)
    }

    pub fn has_ties(&self) -> bool {
        self.agents()
            .any(|agent| self.tier_count(agent) < self.of(agent).len())
    }

    pub fn per_agent<T: Clone>(&self, value: T) -> IndexVec<Agent, T> {
        index_vec![value; self.agent_count()]
    }

    pub fn per_edge<T: Clone>(&self, value: T) -> IndexVec<Edge, T> {
        index_vec![value; self.edge_count()]
    }
}
