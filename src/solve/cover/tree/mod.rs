//! Branch and reduce over the payments alone. See `models/branch-and-reduce.md`.
//!
//! After each decision the problem is reduced and split again, so nodes shrink fast. Floating point
//! only steers the search: every bound that prunes or fixes is added up in integers.

mod branch;
mod node;
mod visit;

use std::collections::BinaryHeap;
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use node::Payments;
use node::{Node, Subproblem};
use visit::Visit;

use super::reduce::Decision;
use crate::market::Object;
use crate::model::Covering;
use crate::solve::clock::Stop;
use crate::solve::schedule::{NO_SOLUTION, Work};
use crate::solve::tuning::Covers;

/// What a visit knows besides its node.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    /// Only covers that cost less are of interest.
    pub cutoff: usize,
    /// A visit to a root ends after so much work, and the root is visited again.
    pub root_work: Work,
    pub tuning: &'a Covers,
    pub stop: &'a Stop,
}

/// A cover, as the undecided objects that it pays for, and its cost.
pub(super) struct Find {
    pub cost: usize,
    pub paid: Vec<Object>,
}

/// Every cover below the cutoff lies in one of its nodes, or the reductions know one that is as good.
#[derive(Default)]
pub(super) struct Tree {
    /// Nodes that are taken in the order of their bounds.
    open: BinaryHeap<Node>,
    /// What those hold. Siblings share it, so each counts half.
    bytes: usize,
    /// Nodes that are taken before them, last in and first out, which needs little memory.
    deep: Vec<Node>,
    pub visits: usize,
}

impl Tree {
    /// The covers that follow `decisions`.
    pub fn new(covering: &Covering, decisions: Vec<Decision>) -> Self {
        let (mut tree, parent) = (Self::default(), Arc::new(Subproblem::root(covering, decisions)));
        tree.push(Node { parent, decision: None, bound: 0, estimate: 0.0, iterations: 0 });
        tree
    }

    /// The cheapest cover of a small problem, on this thread. Returns nothing if it was stopped.
    fn solve(covering: &Covering, context: Context) -> Option<(Find, Work)> {
        let mut tree = Self::new(covering, Vec::new());
        let (mut best, mut work) = (Find { cost: NO_SOLUTION, paid: Vec::new() }, Work::ZERO);
        while let Some(node) = tree.pop(best.cost) {
            if context.stop.is_due() {
                return None;
            }
            let visit = Visit::of(&node, Context { cutoff: best.cost, ..context });
            visit.children.into_iter().for_each(|child| tree.push(child));
            best = visit.find.unwrap_or(best);
            work += visit.work;
        }
        Some((best, work))
    }

    /// No cover costs less.
    pub fn bound(&self, cutoff: usize) -> usize {
        self.open.peek().into_iter().chain(&self.deep).map(|node| node.bound).fold(cutoff, usize::min)
    }

    /// The relaxation's payments at the next node, for so many objects.
    pub fn guide(&self, objects: usize) -> Option<Payments> {
        self.deep.last().or(self.open.peek()).map(|node| node.parent.payments(objects))
    }

    pub fn width(&self) -> usize {
        self.open.len() + self.deep.len()
    }

    fn push(&mut self, node: Node) {
        self.bytes += node.parent.bytes() / 2;
        self.open.push(node);
    }

    /// The next node with a bound below the cutoff. The others need no visit.
    fn pop(&mut self, cutoff: usize) -> Option<Node> {
        let mut best = || self.open.pop().inspect(|node| self.bytes -= node.parent.bytes() / 2);
        std::iter::from_fn(|| self.deep.pop().or_else(&mut best)).find(|node| node.bound < cutoff)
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

    /// Visits a batch of nodes side by side. Its size depends on the tree, and never on the threads.
    pub fn advance(&mut self, context: Context) -> (Option<Find>, Work) {
        let tuning = context.tuning;
        let size = (self.width() / tuning.open_per_visit).clamp(tuning.least_batch, tuning.most_batch);
        let batch: Vec<_> = std::iter::from_fn(|| self.pop(context.cutoff)).take(size).collect();
        let visits: Vec<_> = batch.into_par_iter().with_max_len(1).map(|node| Visit::of(&node, context)).collect();

        let (mut best, mut work) = (None::<Find>, Work::ZERO);
        for visit in visits {
            self.visits += 1;
            work += visit.work;
            best = best.into_iter().chain(visit.find).min_by_key(|find| find.cost);
            if self.bytes > tuning.most_bytes {
                tracing::trace!(path = "depth first");
                self.deep.extend(visit.children.into_iter().rev());
            } else {
                visit.children.into_iter().for_each(|child| self.push(child));
            }
        }
        (best, work)
    }
}
