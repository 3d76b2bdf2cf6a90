//! Branch and reduce over the switches alone. See `models/branch-and-reduce.md`.
//!
//! After each decision the problem is reduced and split again, so nodes shrink fast. Floating point
//! only steers the search: every bound that prunes or fixes is added up in integers.

mod branch;
mod frontier;
mod ledger;
mod node;
mod visit;

use std::sync::Arc;

use rayon::prelude::*;

use frontier::Frontier;
use ledger::Ledger;
pub(super) use node::Leanings;
use node::{Node, Subproblem};
use visit::Visit;

use super::reduce::Decision;
use super::script::Script;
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
    /// Whether the visit must justify each step, for a proof.
    pub explains: bool,
}

/// A cover, as the switches that it turns on, and its cost.
pub(super) struct Find {
    pub cost: usize,
    pub on: Vec<Switch>,
}

impl Find {
    pub const NONE: Self = Self {
        cost: NO_SOLUTION,
        on: Vec::new(),
    };
}

/// Every cover below the cutoff lies in one of its nodes, or the reductions know one that is as good.
pub(super) struct Tree {
    open: Frontier,
    ledger: Option<Ledger>,
    pub visits: usize,
}

impl Tree {
    /// The covers that follow `decisions`. Only a tree without any can keep a proof, if it `explains`.
    pub fn new(covering: &Covering, decisions: Vec<Decision>, explains: bool) -> Self {
        let (mut open, parent) = (
            Frontier::new(explains),
            Arc::new(Subproblem::root(covering)),
        );
        let root = Node {
            parent,
            decisions,
            is_root: true,
            bound: 0,
            estimate: 0.0,
            iterations: 0,
            page: Ledger::ROOT,
        };
        open.extend(vec![root], usize::MAX);
        Self {
            open,
            ledger: explains.then(Ledger::new),
            visits: 0,
        }
    }

    /// The cheapest cover of a small problem, on this thread. Its proof goes to `script`.
    /// Returns nothing if it was stopped.
    fn solve(covering: &Covering, context: Context, script: &mut Script) -> Option<(Find, Work)> {
        let mut tree = Self::new(covering, Vec::new(), context.explains);
        let (mut best, mut work) = (Find::NONE, Work::ZERO);
        while let Some(node) = tree.open.pop(best.cost) {
            if context.stop.is_due() {
                return None;
            }
            let visit = Visit::of(
                &node,
                Context {
                    cutoff: best.cost,
                    ..context
                },
            );
            work += visit.work;
            best = tree.enter(visit, context.tuning).unwrap_or(best);
        }
        tree.write_proof(best.cost, script);
        Some((best, work))
    }

    /// Takes in the children and the record of a visit, and returns its find.
    fn enter(&mut self, mut visit: Visit, tuning: &Covers) -> Option<Find> {
        self.visits += 1;
        if let Some(ledger) = &mut self.ledger {
            ledger.enter(visit.page, visit.record, &mut visit.children);
        }
        self.open.extend(visit.children, tuning.most_bytes);
        visit.find
    }

    /// Adds the proof of a [`Self::bound`] that it has given, if it explains.
    pub fn write_proof(&self, bound: usize, script: &mut Script) {
        self.ledger
            .iter()
            .for_each(|ledger| ledger.write(bound, script));
    }

    pub fn proof_bytes(&self) -> usize {
        self.ledger.as_ref().map_or(0, |ledger| ledger.bytes)
    }

    /// No cover costs less.
    pub fn bound(&self, cutoff: usize) -> usize {
        self.open
            .least_bound()
            .map_or(cutoff, |least| least.min(cutoff))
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
        let (tuning, context) = (
            context.tuning,
            Context {
                explains: self.ledger.is_some(),
                ..context
            },
        );
        let size =
            (self.width() / tuning.open_per_visit).clamp(tuning.least_batch, tuning.most_batch);
        let batch: Vec<_> = std::iter::from_fn(|| self.open.pop(context.cutoff))
            .take(size)
            .collect();
        let visits: Vec<_> = batch
            .into_par_iter()
            .with_max_len(1)
            .map(|node| Visit::of(&node, context))
            .collect();

        let (mut best, mut work) = (None::<Find>, Work::ZERO);
        for visit in visits {
            work += visit.work;
            best = best
                .into_iter()
                .chain(self.enter(visit, tuning))
                .min_by_key(|find| find.cost);
        }
        (best, work)
    }
}
