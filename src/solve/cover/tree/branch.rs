//! Which object to decide next.

use index_vec::index_vec;

use crate::model::Covering;
use crate::solve::cover::relax::{Bound, Relaxation};
use crate::solve::cover::reduce::Decision;
use crate::solve::tuning::knob;

/// The decision that the centre leans to, for the object with the greatest score. Nothing, if all are forced.
pub(super) fn choose(covering: &Covering, relaxation: &Relaxation, bound: &Bound, forced: &[Decision]) -> Option<Decision> {
    let centre: Vec<f64> = covering.undecided().map(|o| relaxation.payment(o).into()).collect();

    let mut listings = index_vec![0.0; covering.terms.len()];
    let mut paid = index_vec![1.0; covering.terms.len()];
    covering.undecided().zip(&centre).for_each(|(o, &y)| paid[o] = y);
    let (mode, decay, floor, len) = (knob("BMODE", 1.0), knob("DECAY", 0.8), knob("FLOOR", 0.03), knob("LEN", 0.0));
    for (size, chain) in covering.chains() {
        let mut weight = f64::from(size);
        let mut left = chain.list.len();
        for (rank, (tier, leads_on)) in chain.tiers().enumerate() {
            left -= tier.len();
            if mode == 0.0 {
                if rank < 2 { tier.iter().for_each(|entry| listings[entry.object()] += weight); }
                weight *= 0.5;
            } else {
                if leads_on || mode == 2.0 { tier.iter().for_each(|entry| listings[entry.object()] += weight * (1.0 + len * left as f64)); }
                if tier.iter().any(|e| covering.terms[e.object()].is_undecided()) {
                    weight *= if mode == 3.0 { tier.iter().map(|e| paid[e.object()]).fold(1.0, f64::min).max(decay) } else { decay };
                }
            }
        }
    }
    forced.iter().for_each(|forced| listings[forced.object] = -1.0);
    let power = knob("POWER", 2.0);
    let score = |(object, &paid): (crate::market::Object, &f64)| (f64::powf(listings[object], power) * (paid.min(1.0 - paid) + floor), object, paid);
    let free = covering.undecided().zip(&centre).filter(|&(object, _)| listings[object] >= 0.0);
    let (_, object, paid) = free.map(score).max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Decision { object, is_paid: paid > 0.5 })
}
