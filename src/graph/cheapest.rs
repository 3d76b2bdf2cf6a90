//! Minimum-cost flow by the primal-dual method: one shortest-path search and one maximum flow a
//! round.
//!
//! Potentials are distances to the deficits, so every surplus gains a free path in every round.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};

use super::network::{Arc, Network, Node, Slot};
use super::pseudoflow::Forest;

impl Network {
    /// Routes all surplus as cheaply as possible, from no flow, over arcs that cost at least 0.
    /// Those without a cost are free.
    ///
    /// Returns the potentials: an arc with room never leads down by more than its cost. Returns
    /// nothing if `keep_going` called it off, or if some surplus can reach no deficit.
    pub fn route_cheapest(
        &mut self,
        arc_costs: impl IntoIterator<Item = (Arc, i64)>,
        keep_going: impl Fn() -> bool,
    ) -> Option<IndexVec<Node, i64>> {
        let mut cost: IndexVec<Slot, i64> = index_vec![0; self.slots.len()];
        for (arc, price) in arc_costs {
            let slot = self.slot_of[arc];
            cost[slot] = price;
            cost[self.slots[slot].reverse] = -price;
        }
        let mut potential = index_vec![0; self.balance.len()];
        while self.surplus() > 0 {
            keep_going().then(|| self.raise_potentials(&cost, &mut potential))??;
            self.route_over_free_arcs(&cost, &potential);
        }
        Some(potential)
    }

    /// The other arcs have their room hidden meanwhile.
    fn route_over_free_arcs(
        &mut self,
        cost: &IndexVec<Slot, i64>,
        potential: &IndexVec<Node, i64>,
    ) {
        let mut hidden = Vec::new();
        for tail in self.balance.indices() {
            for slot in self.slots_of(tail) {
                let arc = &mut self.slots[slot];
                if arc.room > 0 && cost[slot] + potential[arc.head] != potential[tail] {
                    hidden.push((slot, std::mem::take(&mut arc.room)));
                }
            }
        }
        self.effort += Forest::new(self).route() + self.slots.len();
        for (slot, room) in hidden {
            self.slots[slot].room = room;
        }
    }

    /// Adds each node's distance to a deficit under the reduced costs, which stay non-negative.
    fn raise_potentials(
        &self,
        cost: &IndexVec<Slot, i64>,
        potential: &mut IndexVec<Node, i64>,
    ) -> Option<()> {
        let mut distance: IndexVec<Node, i64> = self
            .balance
            .iter()
            .map(|&balance| if balance < 0 { 0 } else { i64::MAX })
            .collect();
        // Few distances occur, so nodes wait in one bucket for each, as in Dial's algorithm.
        let deficits = distance.indices().filter(|&node| distance[node] == 0);
        let mut buckets = BTreeMap::from([(0, deficits.collect::<Vec<_>>())]);
        let mut reach = 0;
        while let Some((length, mut bucket)) = buckets.pop_first() {
            while let Some(node) = bucket.pop() {
                if distance[node] < length {
                    continue;
                }
                reach = length;
                for slot in self.slots_of(node) {
                    let back = self.slots[slot];
                    if back.room == back.capacity {
                        continue;
                    }
                    let through = length - cost[slot] + potential[node] - potential[back.head];
                    if through < distance[back.head] {
                        distance[back.head] = through;
                        if through == length {
                            bucket.push(back.head);
                        } else {
                            buckets.entry(through).or_default().push(back.head);
                        }
                    }
                }
            }
        }
        let is_stranded = self
            .balance
            .iter()
            .zip(&distance)
            .any(|(&balance, &distance)| balance > 0 && distance > reach);
        for (potential, distance) in potential.iter_mut().zip(distance) {
            *potential += distance.min(reach);
        }
        (!is_stranded).then_some(())
    }
}
