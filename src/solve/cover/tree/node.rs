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
}

impl Subproblem {
    pub fn root(covering: &Covering) -> Self {
        Self {
            piece: Piece {
                covering: covering.clone(),
                origin: covering.terms.indices().collect(),
                members: Vec::new(),
            },
            offset: 0,
            paid: Vec::new(),
            warm: Warm::default(),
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

/// The covers of a subproblem that follow some more decisions.
#[derive(Clone)]
pub(super) struct Node {
    pub parent: Arc<Subproblem>,
    pub decisions: Vec<Decision>,
    /// Whether nothing has been split off yet.
    pub is_root: bool,
    /// None of its covers costs less, unless it costs the cutoff anyway.
    pub bound: usize,
    /// The relaxation's value, as far as it is known. It only orders nodes of equal bound.
    pub estimate: f64,
    /// The iterations that earlier visits to this very node have made.
    pub iterations: usize,
}

impl Node {
    /// Without its parent.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.decisions[..])
    }

    /// The same node, with all that was decided between an `ancestor` and its parent as decisions of its own.
    pub fn as_child_of(&self, ancestor: &Arc<Subproblem>) -> Self {
        let (own, theirs) = (&self.parent.piece, &ancestor.piece);
        // For each object of the tree's problem, whether it is paid for, unless that is still open.
        let objects = theirs.origin.last().map_or(0, |last| last.index() + 1);
        let mut fate: IndexVec<Object, _> = index_vec![Some(false); objects];
        self.parent.paid.iter().filter(|object| object.index() < objects).for_each(|&object| fate[object] = Some(true));
        own.covering.undecided().for_each(|object| fate[own.origin[object]] = None);
        self.decisions.iter().for_each(|decision| fate[own.origin[decision.object]] = Some(decision.is_paid));
        let decided = |object: Object| Some(Decision { object, is_paid: fate[theirs.origin[object]]? });
        Self { parent: ancestor.clone(), decisions: theirs.covering.undecided().filter_map(decided).collect(), ..*self }
    }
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
