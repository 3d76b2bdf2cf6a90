//! The nodes of the search tree, and what a parent leaves to its children.

use std::cmp::Ordering;
use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::market::Object;
use crate::model::{Cover, Covering};
use crate::solve::cover::reduce::{Decision, Piece};
use crate::solve::cover::relax::{Choice, Cut, Point};

/// What is left of the tree's problem after some decisions.
pub(super) struct Subproblem {
    /// Its origin is in the tree's problem.
    pub piece: Piece,
    /// What the rest costs, and the objects that it pays for.
    pub offset: usize,
    pub paid: Vec<Object>,
    /// Cuts below the piece's own cost.
    pub cuts: Vec<Cut>,
    /// The best fractional point so far, which steadies the search for cuts.
    pub centre: Point,
    /// Decisions that every cover below the cutoff follows.
    pub forced: Vec<Decision>,
}

impl Subproblem {
    /// The first centre lies between `start` and the middle of the box.
    pub fn root(covering: &Covering, start: &Cover) -> Self {
        Self {
            piece: Piece { covering: covering.clone(), origin: covering.terms.indices().collect() },
            offset: 0,
            paid: Vec::new(),
            cuts: Vec::new(),
            centre: covering.undecided().map(|object| if start[object] { 0.75 } else { 0.25 }).collect(),
            forced: Vec::new(),
        }
    }

    /// What is left once everything outside `piece` is settled: it costs `cost`, and pays for `paid`.
    ///
    /// No reduction makes a cover look cheaper, so the cuts still hold with the settled payments put in.
    pub fn narrowed(&self, piece: Piece, cost: usize, paid: &[Object]) -> Self {
        let mut choice_of: IndexVec<Object, _> = index_vec![Choice::new(0); self.piece.origin.len()];
        self.piece.covering.undecided().enumerate().for_each(|(choice, object)| choice_of[object] = Choice::new(choice));
        let kept: IndexVec<Choice, _> = piece.covering.undecided().map(|object| choice_of[piece.origin[object]]).collect();
        let narrow = |cut: &Cut| Cut {
            constant: cut.constant - cost as i64 + paid.iter().map(|&object| cut.slope[choice_of[object]]).sum::<i64>(),
            slope: kept.iter().map(|&choice| cut.slope[choice]).collect(),
        };
        let origin = piece.origin.iter().map(|&object| self.piece.origin[object]).collect();
        Self {
            piece: Piece { covering: piece.covering, origin },
            offset: self.offset + cost,
            paid: self.paid.iter().copied().chain(paid.iter().map(|&object| self.piece.origin[object])).collect(),
            cuts: self.cuts.iter().map(narrow).collect(),
            centre: kept.iter().map(|&choice| self.centre[choice]).collect(),
            forced: Vec::new(),
        }
    }

    /// The cover of the piece that is nearest to the centre.
    pub fn rounded(&self) -> Cover {
        let covering = &self.piece.covering;
        covering.cover(covering.undecided().zip(&self.centre).filter(|&(_, &paid)| paid > 0.5).map(|(object, _)| object))
    }

    /// The objects of the tree's problem that are paid for, if `cover` is chosen here.
    pub fn lift(&self, cover: &Cover) -> Vec<Object> {
        self.paid.iter().copied().chain(self.piece.lift(cover)).collect()
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let Covering { groups, entries, hubs, terms } = &self.piece.covering;
        let lists = size_of_val(&groups[..]) + size_of_val(&entries[..]) + size_of_val(&hubs[..]);
        let objects = size_of_val(&terms.raw[..]) + size_of_val(&self.piece.origin.raw[..]) + size_of_val(&self.paid[..]);
        size_of::<Self>() + lists + objects + (self.cuts.len() + 1) * size_of_val(&self.centre.raw[..])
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
