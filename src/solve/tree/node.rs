//! The nodes of a tree, and what a problem must be able to do with them.

use std::cmp::Ordering;
use std::ops::Not;
use std::sync::Arc;

use super::pseudocosts::{Branching, Pseudocosts};
use super::records::{NodeId, Record};
use crate::solve::clock::Stop;
use crate::solve::proof_log::{Literal, ProofLog};
use crate::solve::schedule::Work;
use crate::solve::tuning::Tuning;

/// What a visit leaves to its children: the problem that remains, and the state of its relaxation.
pub(in crate::solve) trait Subproblem: Send + Sync + Sized {
    type Decision: Literal + Not<Output = Self::Decision> + Send + Sync;
    type Solution: Send;

    /// The result must depend only on the arguments, whichever thread makes it.
    fn visit(node: &Node<Self>, pseudocosts: &Pseudocosts, context: Context) -> Visit<Self>;

    /// Roughly the memory that it holds.
    fn bytes(&self) -> usize;

    /// The decisions that lead from this ancestor to `node`.
    fn decisions_down_to(&self, node: &Node<Self>) -> Vec<Self::Decision>;
}

/// What a visit knows besides its node.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Context<'a> {
    /// Only solutions that cost less are of interest.
    pub cutoff: usize,
    /// A visit to a root ends after so much work, and the root is visited again.
    pub root_work: Work,
    pub tuning: &'a Tuning,
    pub stop: &'a Stop,
    pub wants_proof: bool,
}

/// The best solution so far.
pub(in crate::solve) struct Incumbent<T> {
    pub cost: usize,
    pub solution: T,
}

/// All that a visit leaves.
pub(in crate::solve) struct Visit<S: Subproblem> {
    /// They hold all the node's solutions below the cutoff. The likelier comes first.
    pub children: Vec<Node<S>>,
    /// It costs less than the cutoff.
    pub incumbent: Option<Incumbent<S::Solution>>,
    /// The value of its relaxation, for the pseudocosts.
    pub value: Option<f64>,
    pub work: Work,
    pub record: Record<S::Decision>,
}

impl<S: Subproblem> Visit<S> {
    /// A visit that has pruned its node, unless it is given children.
    pub fn new() -> Self {
        Self {
            children: Vec::new(),
            incumbent: None,
            value: None,
            work: Work::ZERO,
            record: Record::default(),
        }
    }

    /// Goes on with `rest`, which reduced-cost fixing has left. With a `branch`, that becomes two
    /// children.
    pub fn go_on(&mut self, rest: Node<S>, fixing: ProofLog, branch: Option<S::Decision>) {
        self.record.fixing = fixing;
        self.record.branch = branch;
        let Some(likelier) = branch else {
            return self.children.push(rest);
        };
        for decision in [likelier, !likelier] {
            let mut child = rest.clone();
            child.decisions.push(decision);
            child.is_root = false;
            child.iterations = 0;
            self.children.push(child);
        }
    }
}

/// The solutions of a subproblem that follow some more decisions.
pub(in crate::solve) struct Node<S: Subproblem> {
    pub parent: Arc<S>,
    pub decisions: Vec<S::Decision>,
    /// Whether there has been no branching above it.
    pub is_root: bool,
    /// None of its solutions costs less, unless it costs the cutoff anyway.
    pub bound: usize,
    /// The relaxation's value, as far as it is known. It only orders nodes of equal bound.
    pub estimate: f64,
    /// The iterations that the relaxation has made since the last branching.
    pub iterations: usize,
    /// Absent if the pseudocosts have nothing to learn from this node.
    pub branching: Option<Branching>,
    pub id: NodeId,
}

impl<S: Subproblem> Node<S> {
    pub(super) fn root(parent: Arc<S>, decisions: Vec<S::Decision>) -> Self {
        Self {
            parent,
            decisions,
            is_root: true,
            bound: 0,
            estimate: 0.0,
            iterations: 0,
            branching: None,
            id: NodeId::ROOT,
        }
    }

    /// Without its parent.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.decisions[..])
    }

    /// The same node, which no longer keeps its parent alive.
    pub(super) fn as_child_of(&self, ancestor: &Arc<S>) -> Self {
        Self {
            parent: ancestor.clone(),
            decisions: ancestor.decisions_down_to(self),
            ..*self
        }
    }
}

impl<S: Subproblem> Clone for Node<S> {
    fn clone(&self) -> Self {
        Self {
            parent: self.parent.clone(),
            decisions: self.decisions.clone(),
            ..*self
        }
    }
}

/// A heap's greatest node is the one with the least bound.
impl<S: Subproblem> Ord for Node<S> {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .cmp(&self.bound)
            .then(other.estimate.total_cmp(&self.estimate))
    }
}

impl<S: Subproblem> PartialOrd for Node<S> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<S: Subproblem> PartialEq for Node<S> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<S: Subproblem> Eq for Node<S> {}
