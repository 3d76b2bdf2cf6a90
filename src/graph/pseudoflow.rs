//! Hochbaum's pseudoflow method, highest label first (*The pseudoflow algorithm*, 2008; as laid out
//! by Chandran and Hochbaum, 2009). On kopt's networks it is twice as fast as push-relabel.
//!
//! The nodes form a forest in which only roots have a balance. A tree with a surplus is *strong*.
//! It looks for an arc with room to a node whose label is one lower, hangs itself on that, and
//! pushes its surplus toward the new root. Where an arc is too narrow, the tree splits. Without
//! such an arc, its labels rise. Labels never overstate the distance to a deficit, so a tree above
//! a label that nobody has can reach none.

use std::collections::VecDeque;

use index_vec::IndexVec;

use super::network::{Network, Node, Slot};

/// A missing node. An `Option` would double the size of a [`Link`].
const NONE: Node = Node::from_raw_unchecked(u32::MAX);

/// The label of a node that can reach no deficit.
const STUCK: u32 = u32::MAX;

/// A node's place in the forest. Labels never fall from a parent to its child.
#[derive(Clone, Copy)]
struct Link {
    parent: Node,
    /// The arc to the parent.
    up: Slot,
    first_child: Node,
    siblings: [Node; 2],
    /// The next child that the walk through a strong tree looks at.
    next_child: Node,
    /// No earlier arc leads to a lower label.
    next_arc: Slot,
}

const BEFORE: usize = 0;
const AFTER: usize = 1;

pub(super) struct Forest<'a> {
    network: &'a mut Network,
    links: IndexVec<Node, Link>,
    label: IndexVec<Node, u32>,
    /// For each label, how many nodes have it, and the strong roots among them.
    levels: Vec<(u32, VecDeque<Node>)>,
    highest: usize,
    /// The arcs that were looked at or pushed over.
    effort: usize,
}

impl<'a> Forest<'a> {
    /// Every node is a tree of its own.
    pub fn new(network: &'a mut Network) -> Self {
        let alone = |node: Node| {
            let first = network.first[node];
            Link {
                parent: NONE,
                up: first,
                first_child: NONE,
                siblings: [NONE; 2],
                next_child: NONE,
                next_arc: first,
            }
        };
        let label: IndexVec<Node, u32> = network
            .balance
            .iter()
            .map(|&balance| u32::from(balance >= 0))
            .collect();
        let deficits = label.iter().filter(|&&label| label == 0).count();
        let strong = network
            .balance
            .indices()
            .filter(|&node| network.balance[node] > 0)
            .collect();
        Self {
            links: network.balance.indices().map(alone).collect(),
            levels: vec![
                (deficits as u32, VecDeque::new()),
                ((label.len() - deficits) as u32, strong),
            ],
            highest: 1,
            effort: label.len(),
            label,
            network,
        }
    }

    /// Moves surplus until none can reach a deficit. Returns the effort.
    pub fn route(mut self) -> usize {
        loop {
            match (self.levels[self.highest].1.pop_front(), self.highest) {
                (None, 0) => return self.effort,
                (None, _) => self.highest -= 1,
                (Some(root), 1..) if self.levels[self.highest - 1].0 == 0 => self.give_up(root),
                (Some(root), _) => self.merge_or_raise(root),
            }
        }
    }

    /// Walks the nodes of the tree that have the root's label, children before they are raised.
    fn merge_or_raise(&mut self, root: Node) {
        let label = self.label[root];
        let mut node = root;
        loop {
            if let Some(slot) = self.arc_down(node, label) {
                self.hang(node, slot);
                return self.push_up(root);
            }
            self.links[node].next_child = self.links[node].first_child;
            node = loop {
                if let Some(child) = self.next_child(node, label) {
                    break child;
                }
                self.raise(node);
                if node == root {
                    return self.wake(root);
                }
                node = self.links[node].parent;
            };
        }
    }

    fn arc_down(&mut self, node: Node, label: u32) -> Option<Slot> {
        let (below, start, end) = (
            label.checked_sub(1)?,
            self.links[node].next_arc,
            self.network.first[node + 1],
        );
        let arcs = &self.network.slots.raw[start.index()..end.index()];
        let found = arcs
            .iter()
            .position(|arc| arc.room > 0 && self.label[arc.head] == below);
        self.effort += found.unwrap_or(arcs.len());
        self.links[node].next_arc = found.map_or(end, |position| start + position);
        found.map(|position| start + position)
    }

    fn next_child(&mut self, node: Node, label: u32) -> Option<Node> {
        let mut child = self.links[node].next_child;
        while child != NONE && self.label[child] != label {
            child = self.links[child].siblings[AFTER];
        }
        (child != NONE).then(|| {
            self.links[node].next_child = self.links[child].siblings[AFTER];
            child
        })
    }

    fn raise(&mut self, node: Node) {
        let label = self.label[node] as usize;
        if label + 1 == self.levels.len() {
            self.levels.push(Default::default());
        }
        self.levels[label].0 -= 1;
        self.levels[label + 1].0 += 1;
        self.label[node] += 1;
        self.links[node].next_arc = self.network.first[node];
    }

    fn wake(&mut self, root: Node) {
        let label = self.label[root] as usize;
        self.levels[label].1.push_back(root);
        self.highest = self.highest.max(label);
    }

    fn give_up(&mut self, root: Node) {
        let mut node = root;
        loop {
            self.levels[self.label[node] as usize].0 -= 1;
            self.label[node] = STUCK;
            let mut next = self.links[node].first_child;
            while next == NONE && node != root {
                (next, node) = (self.links[node].siblings[AFTER], self.links[node].parent);
            }
            if next == NONE {
                return;
            }
            node = next;
        }
    }

    /// Turns the tree of `node` over so that it hangs from the head of `slot`.
    fn hang(&mut self, mut node: Node, mut slot: Slot) {
        loop {
            let Link { parent, up, .. } = self.links[node];
            if parent != NONE {
                self.detach(node);
            }
            self.attach(node, slot);
            if parent == NONE {
                return;
            }
            (node, slot) = (parent, self.network.slots[up].reverse);
        }
    }

    /// Pushes the surplus of a former root toward the new one.
    fn push_up(&mut self, mut node: Node) {
        loop {
            let Link { parent, up, .. } = self.links[node];
            let was_strong = self.network.balance[parent] > 0;
            self.network.push(node, up);
            self.effort += 1;
            if self.network.balance[node] > 0 {
                self.detach(node);
                self.wake(node);
            }
            if was_strong || self.network.balance[parent] <= 0 {
                return;
            } else if self.links[parent].parent == NONE {
                return self.wake(parent);
            }
            node = parent;
        }
    }

    fn attach(&mut self, node: Node, up: Slot) {
        let parent = self.network.slots[up].head;
        let after = std::mem::replace(&mut self.links[parent].first_child, node);
        if after != NONE {
            self.links[after].siblings[BEFORE] = node;
        }
        let link = &mut self.links[node];
        (link.parent, link.up, link.siblings) = (parent, up, [NONE, after]);
    }

    fn detach(&mut self, node: Node) {
        let Link {
            parent,
            siblings: [before, after],
            ..
        } = self.links[node];
        if before == NONE {
            self.links[parent].first_child = after;
        } else {
            self.links[before].siblings[AFTER] = after;
        }
        if after != NONE {
            self.links[after].siblings[BEFORE] = before;
        }
        self.links[node].parent = NONE;
    }
}
