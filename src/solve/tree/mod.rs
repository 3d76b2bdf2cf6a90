//! Best-first branch and bound, for any problem that can say what a visit to one node finds.
//!
//! A [`Node`] stands for the solutions that follow some decisions. A *visit* bounds their cost from
//! below. If the bound reaches the *cutoff*, which is the cost of the *incumbent*, the node is
//! pruned. Otherwise the visit branches: it returns two children, one for a decision and one for
//! its opposite. The open nodes wait on the [`frontier`], and the least of their bounds holds for
//! all.
//!
//! The cores share a tree by visiting a batch of nodes side by side. For a proof, each visit leaves
//! a record, and [`records`] puts those in order. [`neighbourhoods`] uses small trees to improve
//! the incumbent.

mod frontier;
mod neighbourhoods;
mod node;
mod pseudocosts;
mod records;

use std::sync::Arc;

use rayon::prelude::*;

use frontier::Frontier;
pub(super) use neighbourhoods::Neighbourhoods;
pub(super) use node::{Context, Incumbent, Node, Subproblem, Visit};
pub(super) use pseudocosts::{Branching, Pseudocosts};
use records::Records;

use super::goal::NO_SOLUTION;
use super::proof_log::ProofLog;
use super::schedule::Work;
use super::tuning::TreeTuning;

/// Every solution below the cutoff lies in an open node, or has an equal there that is as good.
pub(super) struct Tree<S: Subproblem> {
    open: Frontier<S>,
    /// Absent unless a proof is wanted.
    records: Option<Records<S::Decision>>,
    /// They change only between batches, so that no visit depends on the threads.
    pseudocosts: Pseudocosts,
    pub visits: usize,
}

impl<S: Subproblem> Tree<S> {
    /// A tree of all solutions of `root`.
    pub fn new(root: S, wants_proof: bool) -> Self {
        Self::with_root(Node::root(Arc::new(root), Vec::new()), wants_proof)
    }

    /// A tree of those that follow the `decisions`. Its bound holds for no others, so it has no
    /// proof.
    pub fn restricted(root: S, decisions: Vec<S::Decision>) -> Self {
        Self::with_root(Node::root(Arc::new(root), decisions), false)
    }

    fn with_root(root: Node<S>, wants_proof: bool) -> Self {
        let mut open = Frontier::new(wants_proof);
        open.extend(vec![root], usize::MAX);
        Self {
            open,
            records: wants_proof.then(Records::new),
            pseudocosts: Pseudocosts::default(),
            visits: 0,
        }
    }

    /// Solves a small problem on this thread, whatever the cutoff. It gives up after `most_work`.
    /// Returns nothing if it was stopped.
    pub fn solve(root: S, most_work: Work, mut context: Context) -> Option<Solved<S>> {
        let mut tree = Self::new(root, context.wants_proof);
        let mut best = None;
        let mut work = Work::ZERO;
        context.cutoff = NO_SOLUTION;
        while work <= most_work
            && let Some(node) = tree.open.pop(context.cutoff)
        {
            if context.stop.is_due() {
                return None;
            }
            let visit = S::visit(&node, &tree.pseudocosts, context);
            work += visit.work;
            if let Some(incumbent) = tree.take_in(&node, visit, &context.tuning.tree) {
                context.cutoff = incumbent.cost;
                best = Some(incumbent);
            }
        }
        let is_finished = tree.is_finished(context.cutoff);
        let mut proof = ProofLog::new(context.wants_proof);
        if is_finished {
            tree.write_proof(context.cutoff, &mut proof);
        }
        Some(Solved {
            is_finished,
            best,
            proof,
            work,
        })
    }

    /// No solution costs less.
    pub fn bound(&self, cutoff: usize) -> usize {
        self.open
            .least_bound()
            .map_or(cutoff, |least| least.min(cutoff))
    }

    /// Whether it has shown that no solution costs less than the `cutoff`.
    pub fn is_finished(&self, cutoff: usize) -> bool {
        self.bound(cutoff) == cutoff
    }

    /// The number of open nodes.
    pub fn width(&self) -> usize {
        self.open.len()
    }

    /// The state that the next visit will start from.
    pub fn next_parent(&self) -> Option<&Arc<S>> {
        self.open.peek().map(|node| &node.parent)
    }

    /// Adds the proof of a [`Self::bound`] that it has given, if it keeps one.
    pub fn write_proof(&self, bound: usize, log: &mut ProofLog) {
        if let Some(records) = &self.records {
            records.write(bound, log);
        }
    }

    pub fn proof_bytes(&self) -> usize {
        self.records.as_ref().map_or(0, |records| records.bytes)
    }

    /// Goes on for about so much `work`. Returns the best new incumbent, and the work done.
    pub fn run(
        &mut self,
        work: Work,
        mut context: Context,
    ) -> (Option<Incumbent<S::Solution>>, Work) {
        let mut best = None;
        let mut done = Work::ZERO;
        while done < work && !self.is_finished(context.cutoff) && !context.stop.is_due() {
            let (incumbent, batch_work) = self.visit_batch(context);
            done += batch_work;
            if let Some(incumbent) = incumbent {
                context.cutoff = incumbent.cost;
                best = Some(incumbent);
            }
        }
        (best, done)
    }

    /// The size of a batch depends on the tree and never on the threads, so neither does the
    /// result.
    fn visit_batch(&mut self, mut context: Context) -> (Option<Incumbent<S::Solution>>, Work) {
        context.wants_proof = self.records.is_some();
        let tuning = &context.tuning.tree;
        let size = self.width() / tuning.open_per_visit;
        let size = size.clamp(tuning.least_batch, tuning.most_batch);
        let batch: Vec<_> = std::iter::from_fn(|| self.open.pop(context.cutoff))
            .take(size)
            .collect();
        let visits: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|node| S::visit(node, &self.pseudocosts, context))
            .collect();

        let mut best: Option<Incumbent<_>> = None;
        let mut work = Work::ZERO;
        for (node, visit) in batch.iter().zip(visits) {
            work += visit.work;
            if let Some(incumbent) = self.take_in(node, visit, tuning)
                && best.as_ref().is_none_or(|best| incumbent.cost < best.cost)
            {
                best = Some(incumbent);
            }
        }
        (best, work)
    }

    /// Files the children and the record of a visit to `node`, and returns its incumbent.
    fn take_in(
        &mut self,
        node: &Node<S>,
        mut visit: Visit<S>,
        tuning: &TreeTuning,
    ) -> Option<Incumbent<S::Solution>> {
        let expected = if visit.record.branch.is_some() {
            2..=2
        } else {
            0..=1
        };
        assert!(
            expected.contains(&visit.children.len()),
            "only branching gives two children"
        );
        self.visits += 1;
        if let (Some(branching), Some(value)) = (node.branching, visit.value) {
            self.pseudocosts.observe(branching, value);
        }
        if let Some(records) = &mut self.records {
            let ids = records.file(node.id, visit.record, visit.children.len());
            for (child, id) in visit.children.iter_mut().zip(ids) {
                child.id = id;
            }
        }
        self.open.extend(visit.children, tuning.most_bytes);
        visit.incumbent
    }
}

/// What [`Tree::solve`] has found.
pub(super) struct Solved<S: Subproblem> {
    /// If not, the rest says only how much work was spent.
    pub is_finished: bool,
    /// Absent if there is no solution.
    pub best: Option<Incumbent<S::Solution>>,
    pub proof: ProofLog,
    pub work: Work,
}
