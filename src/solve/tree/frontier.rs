//! The open nodes of a tree, within a limit on memory.
//!
//! Nodes are taken in the order of their bounds. Most of the memory is their parents' states. When
//! it runs short, the worse nodes keep only their decisions, and will start from the root's state.
//! When even those are too many, the tree goes depth first. It does so at once for a proof, which
//! could not follow a node back to the root.

use std::collections::BinaryHeap;
use std::sync::Arc;

use super::node::{Node, Subproblem};

pub(super) struct Frontier<S: Subproblem> {
    best_first: BinaryHeap<Node<S>>,
    /// What those hold in parents, and in themselves.
    parents_bytes: usize,
    own_bytes: usize,
    /// Nodes that are taken before the others, last in and first out.
    deep: Vec<Node<S>>,
    /// The root as it was when it was split.
    root: Option<Arc<S>>,
    /// A proof has no step that leads from a node back to the root.
    keeps_parents: bool,
}

impl<S: Subproblem> Frontier<S> {
    pub fn new(keeps_parents: bool) -> Self {
        Self {
            best_first: BinaryHeap::new(),
            parents_bytes: 0,
            own_bytes: 0,
            deep: Vec::new(),
            root: None,
            keeps_parents,
        }
    }

    pub fn len(&self) -> usize {
        self.best_first.len() + self.deep.len()
    }

    pub fn least_bound(&self) -> Option<usize> {
        self.best_first
            .peek()
            .into_iter()
            .chain(&self.deep)
            .map(|node| node.bound)
            .min()
    }

    pub fn peek(&self) -> Option<&Node<S>> {
        self.deep.last().or(self.best_first.peek())
    }

    /// The next node with a bound below the cutoff. The others need no visit.
    pub fn pop(&mut self, cutoff: usize) -> Option<Node<S>> {
        std::iter::from_fn(|| self.deep.pop().or_else(|| self.pop_best()))
            .find(|node| node.bound < cutoff)
    }

    /// Adds the children of one node, of which the likelier comes first.
    pub fn extend(&mut self, children: Vec<Node<S>>, most_bytes: usize) {
        if let (None, [first, _]) = (&self.root, &children[..]) {
            self.root = Some(first.parent.clone());
        }
        if self.parents_bytes > most_bytes && !self.keeps_parents {
            self.shelve_worse_half();
        }
        if self.own_bytes > most_bytes || (self.parents_bytes > most_bytes && self.keeps_parents) {
            tracing::trace!(path = "depth first");
            self.deep.extend(children.into_iter().rev());
        } else {
            for child in children {
                self.push(child);
            }
        }
    }

    fn push(&mut self, node: Node<S>) {
        self.parents_bytes += self.parent_bytes(&node);
        self.own_bytes += node.bytes();
        self.best_first.push(node);
    }

    fn pop_best(&mut self) -> Option<Node<S>> {
        let node = self.best_first.pop()?;
        self.parents_bytes -= self.parent_bytes(&node);
        self.own_bytes -= node.bytes();
        Some(node)
    }

    /// Siblings share their parent, so each counts half. The root is kept anyway.
    fn parent_bytes(&self, node: &Node<S>) -> usize {
        self.root
            .as_ref()
            .filter(|root| !Arc::ptr_eq(root, &node.parent))
            .map_or(0, |_| node.parent.bytes() / 2)
    }

    fn shelve_worse_half(&mut self) {
        let Some(root) = self.root.clone() else {
            return;
        };
        tracing::trace!(path = "shelved");
        let room = self.parents_bytes / 2;
        let worst_first = std::mem::take(&mut self.best_first).into_sorted_vec();
        (self.parents_bytes, self.own_bytes) = (0, 0);
        for node in worst_first.into_iter().rev() {
            let is_shelved = self.parents_bytes >= room && self.parent_bytes(&node) > 0;
            self.push(if is_shelved {
                node.as_child_of(&root)
            } else {
                node
            });
        }
    }
}
