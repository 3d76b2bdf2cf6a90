//! Branch, reduce and cut over the payments alone. See `models/flow-cuts.md`.
//!
//! The relaxation is a convex function of the payments, and each flow gives a linear function below
//! it: that is Benders decomposition. After each decision the problem is reduced and split again, so
//! nodes shrink fast. Floating point only steers the search: every bound that prunes or fixes is a
//! sum of integer cuts, added up in integers.

mod branch;
mod node;
mod visit;

use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

use node::{Node, Subproblem};
use visit::Visit;

use crate::market::Object;
use crate::model::Covering;
use crate::solve::clock::Stop;
use super::reduce::Decision;
pub(super) use node::Payments;
use crate::solve::schedule::{NO_SOLUTION, Work};
use crate::solve::tuning;

/// What a visit knows besides its node.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// Only covers that cost less are of interest.
    pub cutoff: usize,
    /// A visit to the root ends after so much work, and the root is visited again.
    pub root_work: Work,
    pub tuning: &'a tuning::Tree,
    pub stop: &'a Stop,
}

/// A cover, as the undecided objects that it pays for, and its cost.
pub(super) struct Find {
    pub cost: usize,
    pub paid: Vec<Object>,
}

/// Every cover below the cutoff lies in one of its nodes.
pub(super) struct Tree {
    /// Nodes that are taken in the order of their bounds.
    open: BinaryHeap<Node>,
    /// Nodes that are taken last in, first out, which finds covers and needs little memory.
    deep: Vec<Node>,
    /// What the open nodes hold. Siblings share it, so each counts half.
    bytes: usize,
    /// The likelier child of the last node of a dive.
    diver: Option<Node>,
    pub visits: usize,
}

impl Tree {
    pub fn new(covering: &Covering, decisions: Vec<Decision>) -> Self {
        let root = Node { parent: Arc::new(Subproblem::root(covering, decisions)), decision: None, bound: 0, estimate: 0.0, iterations: 0 };
        let mut tree = Self { open: BinaryHeap::new(), deep: Vec::new(), bytes: 0, diver: None, visits: 0 };
        tree.push(root);
        tree
    }

    /// The cheapest cover of a small problem, on this thread. Returns nothing if it was stopped.
    fn solve(covering: &Covering, context: Context) -> Option<(Find, Work)> {
        let mut tree = Self::new(covering, Vec::new());
        let (mut best, mut work) = (Find { cost: NO_SOLUTION, paid: Vec::new() }, Work::ZERO);
        while let Some(node) = tree.open.pop().filter(|node| node.bound < best.cost) {
            if context.stop.is_due() {
                return None;
            }
            let visit = Visit::of(&node, Context { cutoff: best.cost, ..context });
            tree.open.extend(visit.children);
            best = visit.find.unwrap_or(best);
            work += visit.work;
        }
        Some((best, work))
    }

    fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.open.peek().into_iter().chain(&self.deep).chain(&self.diver)
    }

    /// No cover costs less.
    pub fn bound(&self, cutoff: usize) -> usize {
        self.nodes().map(|node| node.bound).fold(cutoff, usize::min)
    }

    /// The relaxation's payments at the most promising node, for so many objects.
    pub fn guide(&self, objects: usize) -> Option<Payments> {
        self.nodes().next().map(|node| node.parent.payments(objects))
    }

    pub fn is_narrow(&self) -> bool {
        self.open.len() + self.deep.len() + usize::from(self.diver.is_some()) <= 1
    }

    fn push(&mut self, node: Node) {
        self.bytes += node.parent.bytes() / 2;
        self.open.push(node);
    }

    /// The next node with a bound below the cutoff. Those of the others need no visit.
    fn pop(&mut self, cutoff: usize) -> Option<Node> {
        loop {
            let node = self.deep.pop().or_else(|| self.open.pop().inspect(|node| self.bytes -= node.parent.bytes() / 2))?;
            if node.bound < cutoff {
                return Some(node);
            }
        }
    }

    /// Goes on for about so much `work`. Returns the best cover below the cutoff, and the work done.
    pub fn run(&mut self, work: Work, mut context: Context) -> (Option<Find>, Work) {
        let (mut best, mut done) = (None, Work::ZERO);
        while done < work && self.bound(context.cutoff) < context.cutoff && !context.stop.is_due() {
            let (find, work) = self.advance(context);
            context.cutoff = find.as_ref().map_or(context.cutoff, |find| find.cost);
            best = find.or(best);
            done += work;
        }
        (best, done)
    }

    /// Visits a batch of nodes side by side. Its size depends on the tree and never on the threads.
    pub fn advance(&mut self, context: Context) -> (Option<Find>, Work) {
        let tuning = context.tuning;
        let size = ((self.open.len() + self.deep.len()) / tuning.open_per_visit).clamp(tuning.least_batch, tuning.most_batch);
        let diver = self.diver.take().filter(|node| node.bound < context.cutoff);
        let batch: Vec<_> = diver.into_iter().chain(std::iter::from_fn(|| self.pop(context.cutoff))).take(size).collect();
        let visits: Vec<_> = batch.into_par_iter().with_max_len(1).map(|node| Visit::of(&node, context)).collect();

        let (mut best, mut work) = (None::<Find>, Work::ZERO);
        for (position, visit) in visits.into_iter().enumerate() {
            self.visits += 1;
            work += visit.work;
            best = best.into_iter().chain(visit.find).min_by_key(|find| find.cost);
            let mut children = visit.children.into_iter();
            if position == 0 && tuning.dives {
                self.diver = children.next();
            }
            if self.bytes > tuning.most_bytes {
                tracing::trace!(path = "depth first");
                self.deep.extend(children.rev());
            } else {
                children.for_each(|child| self.push(child));
            }
        }
        (best, work)
    }
}
