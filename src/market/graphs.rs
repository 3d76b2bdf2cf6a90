//! A market as a graph, and the graph's matchings as the market's.

use super::{Assignment, Edge, Group, Object, OneSided, TwoSided};
use crate::graph::{Bipartite, Link, Right, WeightedEdge, heaviest_matching_while};

impl OneSided {
    /// The agents on the left, the objects and then the groups on the right, and a link for each of
    /// `edges`.
    pub fn graph(&self, edges: &[Edge]) -> Bipartite {
        let link = |&edge: &Edge| Link {
            left: self.lists.owner(edge).index(),
            right: self.object[edge].index(),
        };
        // A seat that can never be filled keeps whatever has more seats than agents out of a cover.
        let right = |capacity: u64| {
            Right::with_capacity(capacity.min(self.lists.agent_count() as u64 + 1) as usize)
        };
        let pool = |object: Object| self.group[object].map(|group| self.right_of(group));
        let objects = self.objects().map(|object| Right {
            pool: pool(object),
            ..right(self.capacity[object])
        });
        Bipartite {
            left_count: self.lists.agent_count(),
            rights: objects
                .chain(self.group_capacity.iter().copied().map(right))
                .collect(),
            links: edges.iter().map(link).collect(),
        }
    }

    /// Where `group` stands among the right vertices of [`Self::graph`].
    pub fn right_of(&self, group: Group) -> usize {
        self.capacity.len() + group.index()
    }

    /// A largest matching that uses only `edges`. It may miss a minimum.
    pub fn largest_matching(&self, edges: &[Edge]) -> Assignment {
        self.assignment(
            self.graph(edges)
                .largest_matching()
                .chosen
                .into_iter()
                .map(|link| edges[link]),
        )
    }
}

impl TwoSided {
    /// The pairs with a positive `weight`, and the same as edges of a graph on the agents.
    pub fn graph(&self, weight: impl Fn(Edge) -> u32) -> (Vec<Edge>, Vec<WeightedEdge>) {
        let edge = |pair| WeightedEdge {
            ends: [self.lists.owner(pair).index(), self.partner(pair).index()],
            weight: weight(pair),
        };
        self.pairs()
            .map(|pair| (pair, edge(pair)))
            .filter(|(_, edge)| edge.weight > 0)
            .unzip()
    }

    pub fn heaviest_matching(&self, weight: impl Fn(Edge) -> u32) -> Assignment {
        self.heaviest_matching_while(weight, || true)
            .expect("nothing calls it off")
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
