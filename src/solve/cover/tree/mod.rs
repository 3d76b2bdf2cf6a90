//! Branch and reduce over the switches alone. See `models/branch-and-reduce.md`.
//!
//! After each decision the problem is reduced and split again, so nodes shrink fast. Floating point
//! only steers the search: every bound that prunes or fixes is added up in integers.

mod branch;
mod frontier;
mod node;
mod visit;

use std::sync::Arc;

use rayon::prelude::*;

use frontier::Frontier;
pub(super) use node::Leanings;
use node::{Node, Subproblem};
use visit::Visit;

use super::reduce::Decision;
use crate::model::{Covering, Switch};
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

/// A cover, as the switches that it turns on, and its cost.
pub(super) struct Find {
    pub cost: usize,
    pub on: Vec<Switch>,
}

impl Find {
    pub const NONE: Self = Self { cost: NO_SOLUTION, on: Vec::new() };
}

/// Every cover below the cutoff lies in one of its nodes, or the reductions know one that is as good.
pub(super) struct Tree {
    open: Frontier,
    pub visits: usize,
}

impl Tree {
    /// The covers that follow `decisions`.
    pub fn new(covering: &Covering, decisions: Vec<Decision>) -> Self {
        let (mut open, parent) = (Frontier::default(), Arc::new(Subproblem::root(covering)));
        open.extend(
            vec![Node { parent, decisions, is_root: true, bound: 0, estimate: 0.0, iterations: 0 }],
            usize::MAX,
        );
        Self { open, visits: 0 }
    }

    /// The cheapest cover of a small problem, on this thread. Returns nothing if it was stopped.
    fn solve(covering: &Covering, context: Context) -> Option<(Find, Work)> {
        let mut tree = Self::new(covering, Vec::new());
        let (mut best, mut work) = (Find::NONE, Work::ZERO);
        while let Some(node) = tree.open.pop(best.cost) {
            if context.stop.is_due() {
                return None;
            }
            let visit = Visit::of(&node, Context { cutoff: best.cost, ..context });
            tree.open.extend(visit.children, context.tuning.most_bytes);
            best = visit.find.unwrap_or(best);
            work += visit.work;
        }
        Some((best, work))
    }

    /// No cover costs less.
    pub fn bound(&self, cutoff: usize) -> usize {
        self.open.least_bound().map_or(cutoff, |least| least.min(cutoff))
    }

    /// The relaxation's leanings at the next node, for so many objects.
    pub fn guide(&self, objects: usize) -> Option<Leanings> {
        self.open.peek().map(|node| node.parent.leanings(objects))
    }

    pub fn width(&self) -> usize {
        self.open.len()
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
        let batch: Vec<_> = std::iter::from_fn(|| self.open.pop(context.cutoff)).take(size).collect();
        let visits: Vec<_> = batch.into_par_iter().with_max_len(1).map(|node| Visit::of(&node, context)).collect();

        let (mut best, mut work) = (None::<Find>, Work::ZERO);
        for visit in visits {
            self.visits += 1;
            work += visit.work;
            best = best.into_iter().chain(visit.find).min_by_key(|find| find.cost);
            self.open.extend(visit.children, tuning.most_bytes);
        }
        (best, work)
    }
}
