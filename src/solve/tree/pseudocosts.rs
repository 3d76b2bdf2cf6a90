//! What branching on each variable has gained so far, against what was expected of it.
//!
//! A problem's own branching rule knows the node at hand, but misjudges some variables at every
//! node. So it keeps the choice, and multiplies its scores by what is learnt here. Gains span orders
//! of magnitude, so all means are geometric.

use foldhash::HashMap;

/// A smaller gain is within the error of the relaxation.
const LEAST_GAIN: f64 = 0.2;

/// A variable starts with an ordinary observation of this weight.
const PRIOR_COUNT: f64 = 0.5;

/// An observation keeps this share of its weight with each later one of its variable, and of any.
const DECAY: f64 = 0.9;
const OVERALL_DECAY: f64 = 0.99;

/// The branching that has made a node.
#[derive(Clone, Copy)]
pub(in crate::solve) struct Branching {
    pub variable: usize,
    /// The relaxation's value before it.
    pub value: f64,
    /// In any unit, as long as it is the same throughout the tree.
    pub expected_gain: f64,
}

#[derive(Default)]
pub(in crate::solve) struct Pseudocosts {
    of_variable: HashMap<usize, Surprises>,
    overall: Surprises,
}

/// A weighted sum of the logarithms of gain over expected gain.
#[derive(Clone, Copy, Default)]
struct Surprises {
    sum: f64,
    count: f64,
}

impl Surprises {
    fn add(&mut self, surprise: f64, decay: f64) {
        self.sum = self.sum * decay + surprise;
        self.count = self.count * decay + 1.0;
    }
}

impl Pseudocosts {
    /// The relaxation has this `value` in a child of the `branching`.
    pub(super) fn observe(&mut self, branching: Branching, value: f64) {
        assert!(branching.expected_gain > 0.0);
        let gain = (value - branching.value).max(0.0) + LEAST_GAIN;
        let surprise = libm::log(gain / branching.expected_gain);
        let own = self.of_variable.entry(branching.variable).or_default();
        own.add(surprise, DECAY);
        self.overall.add(surprise, OVERALL_DECAY);
    }

    /// How many times as much this variable gains as others of which the same is expected.
    pub fn factor(&self, variable: usize) -> f64 {
        let Some(own) = self.of_variable.get(&variable) else {
            return 1.0;
        };
        let ordinary = self.overall.sum / self.overall.count;
        libm::exp((own.sum - ordinary * own.count) / (own.count + PRIOR_COUNT))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_is_judged_against_what_was_expected_of_it() {
        let mut pseudocosts = Pseudocosts::default();
        // The first gains the most, but the second gains more for what was expected.
        for (variable, expected_gain, value) in [(0, 8.0, 4.0), (1, 1.0, 2.0)] {
            let branching = Branching {
                variable,
                value: 0.0,
                expected_gain,
            };
            pseudocosts.observe(branching, value);
        }
        assert!(pseudocosts.factor(0) < 1.0 && 1.0 < pseudocosts.factor(1));
        assert_eq!(pseudocosts.factor(2), 1.0);
    }
}
