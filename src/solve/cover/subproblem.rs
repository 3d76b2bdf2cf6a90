//! What is left of a covering problem at a node of the tree.

use std::sync::Arc;

use super::apart::Cache;
use super::reduce::Component;
use super::relax::Warm;
use crate::model::{Binary, Covering, Decision, PerBinary};

/// The value of each binary variable in the relaxation, from 0 to 1.
pub(super) type LpValues = PerBinary<f32>;

pub(super) struct Remainder {
    /// What is still open. Its origin is in the tree's problem.
    pub component: Component,
    /// What the rest costs, and the binaries that it turns on.
    pub offset: usize,
    pub on: Vec<Binary>,
    pub warm: Warm,
    /// Components with more binaries have proved too hard to solve on the spot.
    pub most_apart: usize,
    pub cache: Arc<Cache>,
}

impl Remainder {
    pub fn whole(covering: &Covering) -> Self {
        Self {
            component: Component {
                covering: covering.clone(),
                origin: covering.terms.indices().collect(),
                members: Vec::new(),
            },
            offset: 0,
            on: Vec::new(),
            warm: Warm::default(),
            most_apart: usize::MAX,
            cache: Arc::default(),
        }
    }

    /// For the tree's problem of so many objects.
    pub fn lp_values(&self, objects: usize) -> LpValues {
        let Component {
            covering, origin, ..
        } = &self.component;
        let mut values = LpValues::new(objects, 0.0);
        for &binary in &self.on {
            values[binary] = 1.0;
        }
        for binary in covering.binaries() {
            values[binary.renamed(origin)] = self.warm.lp_value(covering, binary).unwrap_or(0.0);
        }
        values
    }

    pub fn held_bytes(&self) -> usize {
        size_of::<Self>()
            + self.component.covering.bytes()
            + size_of_val(&self.component.origin.raw[..])
            + size_of_val(&self.on[..])
            + self.warm.bytes()
    }

    /// All that was decided between here and a `descendant`, and `more` decisions about that.
    pub fn decisions_until(&self, descendant: &Self, more: &[Decision]) -> Vec<Decision> {
        let (upper, lower) = (&self.component, &descendant.component);
        // For each binary of the tree's problem, whether it is on, unless that is still open.
        let objects = upper.origin.last().map_or(0, |last| last.index() + 1);
        let mut value = PerBinary::new(objects, Some(false));
        for &binary in &descendant.on {
            if binary.object().index() < objects {
                value[binary] = Some(true);
            }
        }
        for binary in lower.covering.binaries() {
            value[binary.renamed(&lower.origin)] = None;
        }
        for decision in more {
            value[decision.binary.renamed(&lower.origin)] = Some(decision.is_on);
        }

        let mut decisions = Vec::new();
        for binary in upper.covering.binaries() {
            if let Some(is_on) = value[binary.renamed(&upper.origin)] {
                decisions.push(Decision { binary, is_on });
            }
        }
        decisions
    }
}
