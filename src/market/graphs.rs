//! A market as a graph, and the graph's matchings as the market's.

use super::{Assignment, Edge, OneSided, Structure, TwoSided};
use crate::graph::{Bipartite, Link, WeightedEdge, heaviest_matching_while};

impl Structure {
    pub fn largest_matching(&self) -> Assignment {
        self.largest_matching_while(|| true).expect("nothing calls it off")
    }

    /// Returns nothing if `keep_going` called it off. A one-sided market's flow is too quick for that.
    pub fn largest_matching_while(&self, keep_going: impl Fn() -> bool) -> Option<Assignment> {
        match self {
            Self::OneSided(market) => Some(market.largest_matching(&market.lists.edges().collect::<Vec<_>>())),
            Self::TwoSided(market) => market.heaviest_matching_while(|_| 1, keep_going),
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
        self.heaviest_matching_while(weight, || true).expect("nothing calls it off")
    }

    /// Returns nothing if `keep_going` called it off.
    pub fn heaviest_matching_while(
        &self,
        weight: impl Fn(Edge) -> u32,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        let (pairs, edges) = keep_going().then(|| self.graph(weight))?;
        let heaviest = heaviest_matching_while(self.lists.agent_count(), &edges, keep_going)?;
        Some(self.assignment(heaviest.chosen.into_iter().map(|edge| pairs[edge])))
    }
}
