//! Maximum flows and minimum cuts.

use super::network::Network;
use super::pseudoflow::Forest;

impl Network {
    /// Moves surplus until none can reach a deficit.
    pub fn route(&mut self) {
        self.effort += Forest::new(self).route();

        // Search backward from the deficits, over the arcs with room.
        self.reaches_deficit = self.balance.iter().map(|&balance| balance < 0).collect();
        let mut pending: Vec<_> = self
            .balance
            .indices()
            .filter(|&node| self.reaches_deficit[node])
            .collect();
        while let Some(node) = pending.pop() {
            assert!(
                self.balance[node] <= 0,
                "a greatest flow leaves no surplus that could move"
            );
            for back in &self.slots.raw[self.slot_range(node)] {
                if back.room < back.capacity && !self.reaches_deficit[back.head] {
                    self.reaches_deficit[back.head] = true;
                    pending.push(back.head);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use petgraph::algo::ford_fulkerson;
    use petgraph::graph::DiGraph;

    use crate::graph::NetworkBuilder;
    use crate::random::Random;

    #[test]
    fn flows_agree_with_petgraph_and_with_their_own_cut() {
        const PLENTY: i64 = 10_000;
        for seed in 0..1500 {
            let mut random = Random::new(seed);
            let size = 2 + random.below(12);
            let (mut builder, mut oracle) = (NetworkBuilder::default(), DiGraph::<(), u32>::new());
            let supplies = [PLENTY, -PLENTY].into_iter().chain([0; 12]).take(size);
            let nodes: Vec<_> = supplies
                .map(|supply| (builder.node(supply), oracle.add_node(())))
                .collect();
            let arcs = (0..random.below(50)).map(|_| {
                (
                    nodes[random.below(size)],
                    nodes[random.below(size)],
                    random.below(9) as u32,
                )
            });
            let arcs: Vec<_> = arcs.filter(|(tail, head, _)| tail != head).collect();
            for &(tail, head, capacity) in &arcs {
                builder.arc(tail.0, head.0, capacity as i32);
                oracle.add_edge(tail.1, head.1, capacity);
            }
            let mut network = builder.build();
            network.route();
            let expected = ford_fulkerson(&oracle, nodes[0].1, nodes[1].1).0;
            assert_eq!(
                PLENTY - network.surplus(),
                i64::from(expected),
                "seed {seed}"
            );
            let crossing = arcs.iter().filter(|(tail, head, _)| {
                !network.reaches_deficit(tail.0) && network.reaches_deficit(head.0)
            });
            assert_eq!(
                crossing.map(|(_, _, capacity)| capacity).sum::<u32>(),
                expected,
                "seed {seed}"
            );
        }
    }
}
