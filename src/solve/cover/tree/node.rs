//! The nodes of the search tree, and what a parent leaves to its children.

use std::cmp::Ordering;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::market::Object;
use crate::model::Covering;
use crate::solve::cover::reduce::{Decision, Piece};
use crate::solve::cover::relax::Warm;

/// How much of each object is paid for, from 0 to 1.
pub(in crate::solve::cover) type Payments = IndexVec<Object, f32>;

/// What is left of the tree's problem after some decisions.
pub(super) struct Subproblem {
    /// Its origin is in the tree's problem.
    pub piece: Piece,
    /// What the rest costs, and the objects that it pays for.
    pub offset: usize,
    pub paid: Vec<Object>,
    pub warm: Warm,
    /// Decisions that every cover below the cutoff follows.
    pub forced: Vec<Decision>,
}

impl Subproblem {
    pub fn root(covering: &Covering, forced: Vec<Decision>) -> Self {
        Self {
            piece: Piece {
                covering: covering.clone(),
                origin: covering.terms.indices().collect(),
                members: Vec::new(),
            },
            offset: 0,
            paid: Vec::new(),
            warm: Warm::default(),
            forced,
        }
    }

    /// The relaxation's payments, for the tree's problem of so many objects.
    pub fn payments(&self, objects: usize) -> Payments {
        let mut payments = index_vec![0.0; objects];
        self.paid.iter().for_each(|&object| payments[object] = 1.0);
        self.piece.origin.iter().zip(self.warm.payments()).for_each(|(&object, payment)| payments[object] = payment);
        payments
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let Covering { groups, entries, hubs, terms } = &self.piece.covering;
        let lists = size_of_val(&groups[..]) + size_of_val(&entries[..]) + size_of_val(&hubs[..]);
        let objects =
            size_of_val(&terms.raw[..]) + size_of_val(&self.piece.origin.raw[..]) + size_of_val(&self.paid[..]);
        size_of::<Self>() + lists + objects + self.warm.bytes()
    }
}

/// The covers of a subproblem that follow one more decision, or all of them.
#[derive(Clone)]
pub(super) struct Node {
    pub parent: Arc<Subproblem>,
    pub decision: Option<Decision>,
    /// None of its covers costs less, unless it costs the cutoff anyway.
    pub bound: usize,
    /// The relaxation's value, as far as it is known. It only orders nodes of equal bound.
    pub estimate: f64,
    /// The iterations that earlier visits to this very node have made.
    pub iterations: usize,
}

/// A heap's greatest node is the one with the least bound.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
