//! The nodes of the search tree, and what a parent leaves to its children.

use std::cmp::Ordering;
use std::sync::Arc;

use super::ledger::Page;
use crate::model::{Covering, PerSwitch, Switch};
use crate::solve::cover::reduce::{Decision, Piece};
use crate::solve::cover::relax::Warm;

/// How far each switch is on, from 0 to 1.
pub(in crate::solve::cover) type Leanings = PerSwitch<f32>;

/// What is left of the tree's problem after some decisions.
pub(super) struct Subproblem {
    /// Its origin is in the tree's problem.
    pub piece: Piece,
    /// What the rest costs, and the switches that it turns on.
    pub offset: usize,
    pub on: Vec<Switch>,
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
            on: Vec::new(),
            warm: Warm::default(),
        }
    }

    /// The relaxation's leanings, for the tree's problem of so many objects.
    pub fn leanings(&self, objects: usize) -> Leanings {
        let (
            mut leanings,
            Piece {
                covering, origin, ..
            },
        ) = (Leanings::new(objects, 0.0), &self.piece);
        self.on.iter().for_each(|&switch| leanings[switch] = 1.0);
        for switch in covering.switches() {
            leanings[switch.renamed(origin)] = self.warm.leaning(covering, switch).unwrap_or(0.0);
        }
        leanings
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let Covering {
            cohorts,
            entries,
            hubs,
            terms,
        } = &self.piece.covering;
        let lists = size_of_val(&cohorts[..]) + size_of_val(&entries[..]) + size_of_val(&hubs[..]);
        let objects = size_of_val(&terms.raw[..])
            + size_of_val(&self.piece.origin.raw[..])
            + size_of_val(&self.on[..]);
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
    pub page: Page,
}

impl Node {
    /// Without its parent.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.decisions[..])
    }

    /// The same node, with all that was decided between an `ancestor` and its parent as decisions of its own.
    pub fn as_child_of(&self, ancestor: &Arc<Subproblem>) -> Self {
        let (own, theirs) = (&self.parent.piece, &ancestor.piece);
        // For each switch of the tree's problem, whether it is on, unless that is still open.
        let objects = theirs.origin.last().map_or(0, |last| last.index() + 1);
        let mut fate = PerSwitch::new(objects, Some(false));
        self.parent
            .on
            .iter()
            .filter(|it| it.object().index() < objects)
            .for_each(|&switch| fate[switch] = Some(true));
        own.covering
            .switches()
            .for_each(|switch| fate[switch.renamed(&own.origin)] = None);
        self.decisions
            .iter()
            .for_each(|decision| fate[decision.switch.renamed(&own.origin)] = Some(decision.is_on));
        let decided = |switch: Switch| {
            Some(Decision {
                switch,
                is_on: fate[switch.renamed(&theirs.origin)]?,
            })
        };
        Self {
            parent: ancestor.clone(),
            decisions: theirs.covering.switches().filter_map(decided).collect(),
            ..*self
        }
    }
}

/// A heap's greatest node is the one with the least bound.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .bound
            .cmp(&self.bound)
            .then(other.estimate.total_cmp(&self.estimate))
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
