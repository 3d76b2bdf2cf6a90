//! What a run asks, in terms of d = k − 1, and when bounds on d answer it.

use super::{Options, Progress};

/// The cost of having no solution, and the bound that proves there is none.
pub(super) const NO_SOLUTION: usize = usize::MAX;

/// No allowed matching has a d below `lower`, and one is known that has at most `upper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub lower: usize,
    pub upper: usize,
}

impl Bounds {
    pub const UNKNOWN: Self = Self {
        lower: 0,
        upper: NO_SOLUTION,
    };

    pub const IMPOSSIBLE: Self = Self {
        lower: NO_SOLUTION,
        upper: NO_SOLUTION,
    };

    /// The bounds on d, if these are on d plus a `surcharge`.
    pub fn less(self, surcharge: usize) -> Self {
        let less = |bound: usize| {
            if bound == NO_SOLUTION {
                bound
            } else {
                bound.saturating_sub(surcharge)
            }
        };
        Self {
            lower: less(self.lower),
            upper: less(self.upper),
        }
    }

    /// What both say together.
    pub fn and(self, other: Self) -> Self {
        Self {
            lower: self.lower.max(other.lower),
            upper: self.upper.min(other.upper),
        }
    }

    pub fn progress(self) -> Progress {
        Progress {
            k: self.upper.checked_add(1),
            k_lower_bound: self.lower.saturating_add(1),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Question {
    /// The least d, or one within so many per cent of the bound.
    Least { gap: f64 },
    /// Whether some matching has at most this d.
    AtMost(usize),
}

impl Question {
    pub fn of(options: &Options, agents: usize) -> Self {
        match options.goal.requested_k(agents) {
            Some(k) => Self::AtMost(k.saturating_sub(1)),
            None => Self::Least {
                gap: options.gap.unwrap_or(0.0),
            },
        }
    }

    pub fn is_settled_by(self, bounds: Bounds) -> bool {
        bounds.lower >= bounds.upper
            || match self {
                Self::Least { gap } => bounds.progress().is_within(gap),
                Self::AtMost(target) => bounds.upper <= target || bounds.lower > target,
            }
    }

    /// The least cost that is of no use in a component, when everything else costs at least
    /// `elsewhere`.
    pub fn allowance(self, elsewhere: usize, surcharge: usize) -> usize {
        match self {
            Self::Least { .. } => NO_SOLUTION,
            Self::AtMost(target) => target
                .saturating_add(1 + surcharge)
                .saturating_sub(elsewhere),
        }
    }
}
