//! Networks, and the flow that they carry.
//!
//! There is no source or sink. Every node has a balance, and [`Network::route`] moves as much
//! surplus as it can to the deficits. Surplus that gets stuck stays where it is: callers need the
//! cut or the flow into the deficits, so the textbook's second phase is left out.

use std::ops::Range;

use index_vec::{IndexVec, define_index_type, index_vec};

define_index_type! {
    pub(crate) struct Node = u32;
}

define_index_type! {
    /// An arc, in the order of adding.
    pub(crate) struct Arc = u32;
}

define_index_type! {
    /// An arc or its reverse, in the order of their tails.
    pub(super) struct Slot = u32;
}

#[derive(Clone, Copy)]
pub(super) struct Residual {
    pub head: Node,
    pub reverse: Slot,
    pub room: i32,
    /// `room` plus that of the reverse, so that a backward search need not jump there.
    pub capacity: i32,
}

#[derive(Default)]
pub(crate) struct NetworkBuilder {
    balance: IndexVec<Node, i64>,
    arcs: IndexVec<Arc, (Node, Node, i32)>,
}

impl NetworkBuilder {
    /// Reserves memory for about so many arcs.
    pub fn with_room(arcs: usize) -> Self {
        Self {
            balance: IndexVec::with_capacity(arcs),
            arcs: IndexVec::with_capacity(arcs),
        }
    }

    /// Adds a node that offers `supply`, or asks for its negative.
    pub fn node(&mut self, supply: i64) -> Node {
        self.balance.push(supply)
    }

    pub fn add_supply(&mut self, node: Node, supply: i64) {
        self.balance[node] += supply;
    }

    pub fn arc(&mut self, tail: Node, head: Node, capacity: i32) -> Arc {
        assert!(capacity >= 0);
        self.arcs.push((tail, head, capacity))
    }

    /// An arc that must carry from `least` to `most`. Its flow is what it carries beyond `least`.
    /// Returns nothing if there is no such amount.
    pub fn arc_between(
        &mut self,
        tail: Node,
        head: Node,
        least: usize,
        most: usize,
    ) -> Option<Arc> {
        self.add_supply(tail, -(least as i64));
        self.add_supply(head, least as i64);
        Some(self.arc(tail, head, most.checked_sub(least)? as i32))
    }

    pub fn build(self) -> Network {
        let nodes = self.balance.len();
        let mut first: IndexVec<Node, Slot> = index_vec![Slot::new(0); nodes + 1];
        for &(tail, head, _) in &self.arcs {
            first[tail + 1] += 1;
            first[head + 1] += 1;
        }
        for node in self.balance.indices() {
            first[node + 1] = first[node + 1] + first[node];
        }
        let blank = Residual {
            head: Node::new(0),
            reverse: Slot::new(0),
            room: 0,
            capacity: 0,
        };
        let mut slots = index_vec![blank; 2 * self.arcs.len()];
        let mut next = first.clone();
        let mut claim = |node: Node| {
            next[node] += 1;
            next[node] - 1
        };
        let place = |&(tail, head, capacity): &(Node, Node, i32)| {
            let (forward, backward) = (claim(tail), claim(head));
            slots[forward] = Residual {
                head,
                reverse: backward,
                room: capacity,
                capacity,
            };
            slots[backward] = Residual {
                head: tail,
                reverse: forward,
                room: 0,
                capacity,
            };
            forward
        };
        let slot_of = self.arcs.iter().map(place).collect();
        Network {
            first,
            slots,
            slot_of,
            balance: self.balance,
            reaches_deficit: IndexVec::new(),
            effort: 0,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Network {
    /// Each node's first slot.
    pub(super) first: IndexVec<Node, Slot>,
    pub(super) slots: IndexVec<Slot, Residual>,
    pub(super) slot_of: IndexVec<Arc, Slot>,
    /// Supply plus inflow minus outflow.
    pub(super) balance: IndexVec<Node, i64>,
    pub(super) reaches_deficit: IndexVec<Node, bool>,
    pub(super) effort: usize,
}

impl Network {
    pub fn flow(&self, arc: Arc) -> i32 {
        let forward = self.slots[self.slot_of[arc]];
        forward.capacity - forward.room
    }

    pub fn add_supply(&mut self, node: Node, supply: i64) {
        self.balance[node] += supply;
    }

    /// How many arcs all routing so far has looked at, which is a measure of its time.
    pub fn effort(&self) -> usize {
        self.effort
    }

    /// The surplus that is left anywhere.
    pub fn surplus(&self) -> i64 {
        self.balance.iter().map(|&balance| balance.max(0)).sum()
    }

    /// After [`Self::route`]: whether `node` is on the deficits' side of the minimum cut nearest to
    /// them.
    pub fn reaches_deficit(&self, node: Node) -> bool {
        self.reaches_deficit[node]
    }

    pub(super) fn slots_of(&self, node: Node) -> impl Iterator<Item = Slot> + use<> {
        self.slot_range(node)
            .map(|slot| Slot::from_raw_unchecked(slot as u32))
    }

    pub(super) fn slot_range(&self, node: Node) -> Range<usize> {
        self.first[node].index()..self.first[node + 1].index()
    }

    /// Sends as much of the surplus of `tail` over `slot` as fits.
    pub(super) fn push(&mut self, tail: Node, slot: Slot) {
        let arc = self.slots[slot];
        let amount = self.balance[tail].min(arc.room.into());
        debug_assert!(amount >= 0, "only a surplus is pushed");
        self.slots[slot].room -= amount as i32;
        self.slots[arc.reverse].room += amount as i32;
        self.balance[tail] -= amount;
        self.balance[arc.head] += amount;
    }
}
