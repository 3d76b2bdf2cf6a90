//! Which binary to decide next.
//!
//! Leaving an object unpaid cuts short every list that leads through it, and the reductions then
//! spread that. So branching on an object is expected to gain
//!
//! ```text
//! traffic · √(min(y, 1 − y) + LEAST_DOUBT),
//! ```
//!
//! where its traffic counts those who could pass it, less for each undecided tier on their way
//! there. Opening or closing an object changes little but its own seats, so that has a fixed
//! traffic. The binary with the highest expected gain times its pseudocost factor is chosen.

use index_vec::{IndexVec, index_vec};

use crate::market::Object;
use crate::model::Decision;
use crate::model::{Binary, Cover, Covering};
use crate::solve::cover::relax::Relaxation;

/// A busy object is worth deciding even if the relaxation has no doubt about it.
const LEAST_DOUBT: f64 = 0.03;

/// The share of the traffic that is taken to pass an undecided tier.
const PASSING: f64 = 0.8;

/// Gains are measured against the expected one, which must therefore be positive.
const LEAST_TRAFFIC: f64 = 0.01;

/// An opening that is in doubt then comes after the payments in doubt, and before most others.
const OPENING_TRAFFIC: f64 = 6.0;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The decision that the relaxation leans to.
    pub likelier: Decision,
    pub expected_gain: f64,
}

/// Returns nothing if all binaries are `forced`.
pub(super) fn choose(
    covering: &Covering,
    relaxation: &Relaxation,
    forced: &[Decision],
    factor: impl Fn(Binary) -> f64,
) -> Option<Choice> {
    let traffic = traffic(covering);
    let mut is_forced = Cover::new(traffic.len(), false);
    for decision in forced.iter() {
        is_forced[decision.binary] = true;
    }
    let expected_gain = |binary: Binary| {
        let traffic = if let Binary::Pay(object) = binary {
            traffic[object]
        } else {
            OPENING_TRAFFIC
        };
        let lp_value = f64::from(relaxation.lp_value(binary));
        traffic.max(LEAST_TRAFFIC) * (lp_value.min(1.0 - lp_value) + LEAST_DOUBT).sqrt()
    };
    let open = covering.binaries().filter(|&binary| !is_forced[binary]);
    let scored = open.map(|binary| (expected_gain(binary) * factor(binary), binary));
    let (_, binary) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Choice {
        likelier: Decision {
            binary,
            is_on: relaxation.lp_value(binary) > 0.5,
        },
        expected_gain: expected_gain(binary),
    })
}

fn traffic(covering: &Covering) -> IndexVec<Object, f64> {
    let mut traffic = index_vec![0.0; covering.terms.len()];
    for (size, chain) in covering.chains() {
        let mut share = f64::from(size);
        for (tier, _) in chain.tiers().filter(|&(_, leads_on)| leads_on) {
            for entry in tier.iter() {
                traffic[entry.object()] += share;
            }
            if tier
                .iter()
                .any(|entry| covering.terms[entry.object()].is_undecided())
            {
                share *= PASSING;
            }
        }
    }
    traffic
}
