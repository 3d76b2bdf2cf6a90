//! A market as a graph, and the graph's matchings as the market's.

use super::{Assignment, Edge, OneSided, Structure, TwoSided};
use crate::graph::{Bipartite, Link, WeightedEdge, heaviest_matching};

impl Structure {
    pub fn largest_matching(&self) -> Assignment {
        match self {
            Self::OneSided(market) => market.largest_matching(&market.lists.edges().collect::<Vec<_>>()),
            Self::TwoSided(market) => market.heaviest_matching(|_| 1),
        }
    }
}

impl OneSided {
    /// The agents and objects, with a link for each of `edges` in order.
    pub fn graph(&self, edges: &[Edge]) -> Bipartite {
        let link = |&edge: &Edge| Link { left: self.lists.owner(edge).index(), right: self.object[edge].index() };
        Bipartite {
            left_count: self.lists.agent_count(),
            capacity: self.objects().map(|object| self.seats(object)).collect(),
            links: edges.iter().map(link).collect(),
        }
    }

    /// A largest matching that uses only `edges`.
    pub fn largest_matching(&self, edges: &[Edge]) -> Assignment {
        self.assignment(self.graph(edges).largest_matching().chosen.into_iter().map(|link| edges[link]))
    }
}

impl TwoSided {
    /// The pairs with a positive `weight`, and the same as edges of a graph on the agents.
    pub fn graph(&self, weight: impl Fn(Edge) -> u32) -> (Vec<Edge>, Vec<WeightedEdge>) {
        let edge = |pair| WeightedEdge {
            ends: [self.lists.owner(pair).index(), self.partner(pair).index()],
            weight: weight(pair),
        };
        self.pairs().map(|pair| (pair, edge(pair))).filter(|(_, edge)| edge.weight > 0).unzip()
    }

    pub fn heaviest_matching(&self, weight: impl Fn(Edge) -> u32) -> Assignment {
        let (pairs, edges) = self.graph(weight);
        self.assignment(heaviest_matching(self.lists.agent_count(), &edges).chosen.into_iter().map(|edge| pairs[edge]))
    }
}
