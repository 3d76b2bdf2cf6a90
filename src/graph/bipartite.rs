//! Matchings in which a left vertex takes one link, and a right vertex as many as its capacity.

use index_vec::IndexVec;

use super::network::{Arc, NetworkBuilder, Node};

#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub left: usize,
    pub right: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Right {
    pub capacity: usize,
    /// Only [`Bipartite::cheapest_matching`] heeds it.
    pub minimum: usize,
    /// A right vertex without links or a pool of its own, which counts this one's links too.
    pub pool: Option<usize>,
}

impl Right {
    pub fn with_capacity(capacity: usize) -> Self {
        Self {
            capacity,
            minimum: 0,
            pool: None,
        }
    }
}

pub(crate) struct Bipartite {
    pub left_count: usize,
    pub rights: Vec<Right>,
    pub links: Vec<Link>,
}

/// A largest matching, and a vertex cover of the same cost.
/// A right vertex costs its capacity, and a pool covers the links of all its members.
pub(crate) struct CoveredMatching {
    /// Positions in `Bipartite::links`.
    pub chosen: Vec<usize>,
    pub covers_left: Vec<bool>,
    pub covers_right: Vec<bool>,
}

impl Bipartite {
    /// The cost of leaving a left vertex unmatched that must be matched.
    pub const FORBIDDEN: i64 = i64::MAX;

    fn right_node(&self, right: usize) -> Node {
        Node::new(self.left_count + right)
    }

    /// The left vertices, then the right ones, and an arc for each link in order.
    fn network(&self) -> NetworkBuilder {
        let mut builder = NetworkBuilder::default();
        for supply in
            std::iter::repeat_n(1, self.left_count).chain(std::iter::repeat_n(0, self.rights.len()))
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
        let mut builder = self.network();
        let mut to_pool = Vec::new();
        for (right, &Right { capacity, pool, .. }) in self.rights.iter().enumerate() {
            let node = self.right_node(right);
            match pool {
                Some(pool) => to_pool.push((
                    right,
                    builder.arc(node, self.right_node(pool), capacity as i32),
                )),
                None => builder.add_supply(node, -(capacity as i64)),
            }
        }
        let mut network = builder.build();
        network.route();

        // Surplus that got stuck at a full right vertex is simply turned away.
        let mut room: Vec<_> = self.rights.iter().map(|right| right.capacity).collect();
        for (right, arc) in to_pool {
            room[right] = network.flow(arc) as usize;
        }
        let mut chosen = Vec::new();
        for (position, link) in self.links.iter().enumerate() {
            let counted_at = std::iter::once(link.right).chain(self.rights[link.right].pool);
            if network.flow(Arc::new(position)) > 0
                && counted_at.clone().all(|right| room[right] > 0)
            {
                for right in counted_at {
                    room[right] -= 1;
                }
                chosen.push(position);
            }
        }
        let is_cut_off = |right| !network.reaches_deficit(self.right_node(right));
        let covers =
            |right: usize| is_cut_off(right) && !self.rights[right].pool.is_some_and(is_cut_off);
        CoveredMatching {
            chosen,
            covers_left: (0..self.left_count)
                .map(|left| network.reaches_deficit(Node::new(left)))
                .collect(),
            covers_right: (0..self.rights.len()).map(covers).collect(),
        }
    }

    /// One flow for the whole graph. See [`Self::cheapest_matching`].
    pub(super) fn cheapest_by_flow(
        &self,
        link_cost: Vec<i64>,
        unmatched_cost: &[i64],
        keep_going: impl Fn() -> bool,
    ) -> Option<Vec<usize>> {
        let mut builder = self.network();
        let mut cost: Vec<_> = IndexVec::<Arc, i64>::from(link_cost)
            .into_iter_enumerated()
            .collect();
        let sink = builder.node(-(self.left_count as i64));
        for (left, &unmatched_cost) in unmatched_cost.iter().enumerate() {
            if unmatched_cost != Self::FORBIDDEN {
                cost.push((builder.arc(Node::new(left), sink, 1), unmatched_cost));
            }
        }
        for (
            right,
            &Right {
                capacity,
                minimum,
                pool,
            },
        ) in self.rights.iter().enumerate()
        {
            let onward = pool.map_or(sink, |pool| self.right_node(pool));
            builder.arc_between(
                self.right_node(right),
                onward,
                minimum,
                capacity.min(self.left_count),
            )?;
        }
        let mut network = builder.build();
        network.route_cheapest(cost, keep_going)?;
        Some(
            (0..self.links.len())
                .filter(|&link| network.flow(Arc::new(link)) > 0)
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// The last right vertex is a pool.
    fn random_graph(random: &mut Random) -> Bipartite {
        let (left_count, right_count) = (1 + random.below(5), 1 + random.below(4));
        let mut right = |position| Right {
            capacity: random.below(4),
            minimum: random.below(3) * usize::from(random.chance(0.2)),
            pool: (position < right_count && random.chance(0.4)).then_some(right_count),
        };
        Bipartite {
            left_count,
            rights: (0..=right_count).map(&mut right).collect(),
            links: (0..random.below(12))
                .map(|_| Link {
                    left: random.below(left_count),
                    right: random.below(right_count),
                })
                .collect(),
        }
    }

    fn load(graph: &Bipartite, chosen: &[usize], right: usize) -> usize {
        let ends = chosen.iter().map(|&link| graph.links[link].right);
        ends.filter(|&end| end == right || graph.rights[end].pool == Some(right))
            .count()
    }

    fn degree(graph: &Bipartite, chosen: &[usize], left: usize) -> usize {
        chosen
            .iter()
            .filter(|&&link| graph.links[link].left == left)
            .count()
    }

    fn is_matching(graph: &Bipartite, chosen: &[usize]) -> bool {
        (0..graph.left_count).all(|left| degree(graph, chosen, left) <= 1)
            && graph
                .rights
                .iter()
                .enumerate()
                .all(|(right, it)| load(graph, chosen, right) <= it.capacity)
    }

    #[test]
    fn the_largest_matching_comes_with_a_cover_of_equal_cost() {
        for seed in 0..3000 {
            let graph = random_graph(&mut Random::new(seed));
            let CoveredMatching {
                chosen,
                covers_left,
                covers_right,
            } = graph.largest_matching();
            assert!(is_matching(&graph, &chosen));
            let is_pooled = |link: &Link| {
                graph.rights[link.right]
                    .pool
                    .is_some_and(|pool| covers_right[pool])
            };
            assert!(
                graph.links.iter().all(|link| covers_left[link.left]
                    || covers_right[link.right]
                    || is_pooled(link))
            );
            let right: usize = graph
                .rights
                .iter()
                .zip(covers_right)
                .filter(|(_, covers)| *covers)
                .map(|(it, _)| it.capacity)
                .sum();
            assert_eq!(
                chosen.len(),
                covers_left.iter().filter(|&&covers| covers).count() + right,
                "seed {seed}"
            );
        }
    }

    #[test]
    fn the_cheapest_matching_agrees_with_enumeration() {
        let mut impossible = 0;
        for seed in 0..1500 {
            let mut random = Random::new(seed);
            let graph = random_graph(&mut random);
            let link_cost: Vec<_> = graph
                .links
                .iter()
                .map(|_| random.below(10) as i64)
                .collect();
            let mut draw = |_| {
                if random.chance(0.1) {
                    Bipartite::FORBIDDEN
                } else {
                    random.below(14) as i64
                }
            };
            let unmatched_cost: Vec<_> = (0..graph.left_count).map(&mut draw).collect();
            let cost = |chosen: &[usize]| {
                let unmatched =
                    (0..graph.left_count).filter(|&left| degree(&graph, chosen, left) == 0);
                let costs = chosen
                    .iter()
                    .map(|&link| link_cost[link])
                    .chain(unmatched.map(|it| unmatched_cost[it]));
                let is_filled = graph
                    .rights
                    .iter()
                    .enumerate()
                    .all(|(at, it)| load(&graph, chosen, at) >= it.minimum);
                Some(costs.fold(0, i64::saturating_add)).filter(|&cost| {
                    cost < Bipartite::FORBIDDEN && is_filled && is_matching(&graph, chosen)
                })
            };
            let least = itertools::Itertools::powerset(0..graph.links.len())
                .filter_map(|chosen| cost(&chosen))
                .min();
            let chosen = graph.cheapest_matching(
                |link| link_cost[link],
                |left| unmatched_cost[left],
                || true,
            );
            assert_eq!(
                chosen.map(|chosen| cost(&chosen).unwrap()),
                least,
                "seed {seed}"
            );
            impossible += usize::from(least.is_none());
        }
        assert!((200..1000).contains(&impossible), "{impossible}");
    }
}
