//! Matchings in which a left vertex takes one link, and a right vertex as many as its capacity.

use index_vec::IndexVec;

use super::flow::{Arc, NetworkBuilder, Node};

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub left: usize,
    pub right: usize,
}

pub(crate) struct Bipartite {
    pub left_count: usize,
    pub capacity: Vec<usize>,
    pub links: Vec<Link>,
}

/// A largest matching, and a vertex cover of the same cost. A right vertex costs its capacity.
pub(crate) struct CoveredMatching {
    /// Positions in `Bipartite::links`.
    pub chosen: Vec<usize>,
    pub covers_left: Vec<bool>,
    pub covers_right: Vec<bool>,
}

impl Bipartite {
    fn right_node(&self, right: usize) -> Node {
        Node::new(self.left_count + right)
    }

    /// The left vertices, then the right ones, and an arc for each link in order.
    fn network(&self, right_supply: impl Fn(usize) -> i64) -> NetworkBuilder {
        let mut builder = NetworkBuilder::default();
        for supply in
            std::iter::repeat_n(1, self.left_count).chain(self.capacity.iter().map(|&seats| right_supply(seats)))
        {
            builder.node(supply);
        }
        for link in &self.links {
            // More than a left vertex can send, so that no link is in a minimum cut.
            builder.arc(Node::new(link.left), self.right_node(link.right), 2);
        }
        builder
    }

    pub fn largest_matching(&self) -> CoveredMatching {
        let mut network = self.network(|seats| -(seats as i64)).build();
        network.route();
        // Surplus that got stuck at a full right vertex is simply turned away.
        let mut room = self.capacity.clone();
        let mut chosen = Vec::new();
        for (position, link) in self.links.iter().enumerate() {
            if network.flow(Arc::new(position)) > 0 && room[link.right] > 0 {
                room[link.right] -= 1;
                chosen.push(position);
            }
        }
        CoveredMatching {
            chosen,
            covers_left: (0..self.left_count).map(|left| network.reaches_deficit(Node::new(left))).collect(),
            covers_right: (0..self.capacity.len())
                .map(|right| !network.reaches_deficit(self.right_node(right)))
                .collect(),
        }
    }

    /// One flow for the whole graph. See [`Self::cheapest_matching`].
    pub(super) fn cheapest_by_flow(
        &self,
        link_cost: Vec<i64>,
        unmatched_cost: &[i64],
        keep_going: impl Fn() -> bool,
    ) -> Option<Vec<usize>> {
        let mut builder = self.network(|_| 0);
        let mut cost: IndexVec<Arc, i64> = link_cost.into();
        let sink = builder.node(-(self.left_count as i64));
        for (left, &unmatched_cost) in unmatched_cost.iter().enumerate() {
            builder.arc(Node::new(left), sink, 1);
            cost.push(unmatched_cost);
        }
        for (right, &seats) in self.capacity.iter().enumerate() {
            builder.arc(self.right_node(right), sink, seats.min(self.left_count) as i32);
            cost.push(0);
        }
        let mut network = builder.build();
        network.route_cheapest(cost.into_iter_enumerated(), keep_going)?;
        Some((0..self.links.len()).filter(|&link| network.flow(Arc::new(link)) > 0).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    fn random_graph(random: &mut Random) -> Bipartite {
        let (left_count, right_count) = (1 + random.below(5), 1 + random.below(4));
        Bipartite {
            left_count,
            capacity: (0..right_count).map(|_| random.below(3)).collect(),
            links: (0..random.below(12))
                .map(|_| Link { left: random.below(left_count), right: random.below(right_count) })
                .collect(),
        }
    }

    fn is_matching(graph: &Bipartite, chosen: &[usize]) -> bool {
        let count = |touches: &dyn Fn(Link) -> bool| chosen.iter().filter(|&&link| touches(graph.links[link])).count();
        (0..graph.left_count).all(|left| count(&|link| link.left == left) <= 1)
            && graph.capacity.iter().enumerate().all(|(right, &seats)| count(&|link| link.right == right) <= seats)
    }

    #[test]
    fn the_largest_matching_comes_with_a_cover_of_equal_cost() {
        for seed in 0..2000 {
            let graph = random_graph(&mut Random::new(seed));
            let CoveredMatching { chosen, covers_left, covers_right } = graph.largest_matching();
            assert!(is_matching(&graph, &chosen));
            assert!(graph.links.iter().all(|link| covers_left[link.left] || covers_right[link.right]));
            let right: usize =
                graph.capacity.iter().zip(covers_right).filter(|(_, covers)| *covers).map(|(seats, _)| seats).sum();
            assert_eq!(chosen.len(), covers_left.iter().filter(|&&covers| covers).count() + right, "seed {seed}");
        }
    }

    #[test]
    fn the_cheapest_matching_agrees_with_enumeration() {
        for seed in 0..500 {
            let mut random = Random::new(seed);
            let graph = random_graph(&mut random);
            let link_cost: Vec<_> = graph.links.iter().map(|_| random.below(10) as i64).collect();
            let unmatched_cost: Vec<_> = (0..graph.left_count).map(|_| random.below(14) as i64).collect();
            let cost = |chosen: &[usize]| -> i64 {
                chosen.iter().map(|&link| link_cost[link] - unmatched_cost[graph.links[link].left]).sum()
            };
            let subsets = itertools::Itertools::powerset(0..graph.links.len());
            let least = subsets.filter(|chosen| is_matching(&graph, chosen)).map(|chosen| cost(&chosen)).min();
            let chosen = graph.cheapest_matching(|link| link_cost[link], |left| unmatched_cost[left], || true).unwrap();
            assert!(is_matching(&graph, &chosen));
            assert_eq!(Some(cost(&chosen)), least, "seed {seed}");
        }
    }
}
