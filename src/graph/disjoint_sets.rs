//! Connected components by union-find.

use std::cell::Cell;

/// A partition of `0..n`.
#[derive(Clone)]
pub(crate) struct DisjointSets {
    parent: Vec<Cell<u32>>,
}

impl DisjointSets {
    pub fn new(size: usize) -> Self {
        Self {
            parent: (0..size as u32).map(Cell::new).collect(),
        }
    }

    pub fn root(&self, mut member: usize) -> usize {
        while self.parent[member].get() as usize != member {
            let grandparent = self.parent[self.parent[member].get() as usize].get();
            self.parent[member].set(grandparent);
            member = grandparent as usize;
        }
        member
    }

    /// Merges two parts. The root of `keeper` is the root of the result.
    pub fn join(&mut self, keeper: usize, other: usize) {
        self.parent[self.root(other)].set(self.root(keeper) as u32);
    }

    /// Makes each of `members` a part of its own. They must make up whole parts.
    pub fn dissolve(&mut self, members: &[usize]) {
        for &member in members.iter() {
            self.parent[member].set(member as u32);
        }
    }

    /// The parts, ordered by least member, each in increasing order.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut group_of = vec![None; self.parent.len()];
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for member in 0..self.parent.len() {
            let group = *group_of[self.root(member)].get_or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(member);
        }
        groups
    }
}
