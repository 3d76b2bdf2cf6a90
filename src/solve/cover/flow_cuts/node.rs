//! A node of the search tree: the covers that follow some decisions.

use std::cmp::Ordering;

use super::master::{Decisions, Relaxed};
use super::oracle::Point;
use crate::market::Object;
use crate::model::{Cover, Covering};

pub(super) struct Node {
    pub decisions: Decisions,
    /// None of its covers costs less, unless it costs the cutoff anyway.
    pub bound: usize,
    /// The relaxation's value, as far as it is known. It only orders nodes of equal bound.
    estimate: f64,
    /// The best fractional point so far, which steadies the queries.
    pub centre: Point,
    /// The relaxation's value there, once the centre follows the decisions.
    pub centre_value: Option<f64>,
}

impl Node {
    pub fn root(covering: &Covering, start: &Cover) -> Self {
        Self {
            // What has no price is never paid for, and what is free always is.
            decisions: covering
                .price
                .iter()
                .map(|price| price.map_or(Some(false), |price| (price == 0).then_some(true)))
                .collect(),
            bound: 0,
            estimate: 0.0,
            centre: start.iter().map(|&is_paid| if is_paid { 0.75 } else { 0.25 }).collect(),
            centre_value: None,
        }
    }

    /// Takes the master's bound, and the decisions that its reduced costs force.
    pub fn learn(&mut self, relaxed: &Relaxed, cutoff: usize) {
        self.estimate = relaxed.value;
        self.bound = self.bound.max(relaxed.bound.within(&self.decisions));
        for (object, is_paid) in relaxed.bound.forced(&self.decisions, cutoff) {
            self.decisions[object] = Some(is_paid);
        }
    }

    /// The point that follows the decisions, a share `pull` of the way from the centre to `point`.
    pub fn toward(&self, point: &Point, pull: f64) -> Point {
        let blend = |(object, &centre): (Object, &f64)| {
            self.decisions[object].map_or(centre + pull * (point[object] - centre), f64::from)
        };
        self.centre.iter_enumerated().map(blend).collect()
    }

    pub fn rounded(&self) -> Cover {
        self.decisions.iter().zip(&self.centre).map(|(decision, &paid)| decision.unwrap_or(paid > 0.5)).collect()
    }

    /// Decides the object with the most price in doubt. Without one, the node is just its rounded cover.
    pub fn children(&self, covering: &Covering) -> impl Iterator<Item = Self> {
        let doubt = |object: Object| {
            covering.price[object].unwrap_or(0) as f64 * (self.centre[object].min(1.0 - self.centre[object]) + 1e-6)
        };
        let undecided = covering.objects().filter(|&object| self.decisions[object].is_none());
        let chosen = undecided.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)));
        chosen.into_iter().flat_map(|object| [(object, false), (object, true)]).map(|(object, is_paid)| {
            let mut decisions = self.decisions.clone();
            decisions[object] = Some(is_paid);
            Self { decisions, centre: self.centre.clone(), centre_value: None, ..*self }
        })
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
