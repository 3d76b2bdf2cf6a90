//! The rules that decide an object or give away its seats, from who still lists it.

use index_vec::{IndexVec, index_vec};

use super::{Decision, Reduced};
use crate::market::Object;
use crate::model::{Chain, Ending, Terms};

/// Counts of the agents who have to do with one object.
#[derive(Clone, Copy, Default)]
struct Demand {
    /// Those who could be served there, or could have to sit there.
    claimants: u32,
    /// Those among them who must sit somewhere.
    seated: u32,
    /// Those who could gain by passing it.
    passers: u32,
    /// The passers who may not sit there.
    barred: u32,
    /// The other passers who may be needed further down their lists.
    on_duty: u32,
    /// Those who are served there or not at all while it is unpaid, and are needed nowhere else.
    captives: u32,
    /// The captives whom paying would serve without a seat.
    relieved: u32,
    /// Those who may not sit there, and whom paying would serve as well.
    relieved_barred: u32,
}

impl Demand {
    /// The most agents who pass the object in some best seating.
    fn most_gained(self, terms: Terms) -> u32 {
        let excess = self.claimants.saturating_sub(terms.seats);
        self.passers.min(self.barred + self.on_duty.max(excess))
    }

    /// The fewest agents more whom paying for the object serves, whatever else is paid for.
    fn least_gained(self, terms: Terms) -> u32 {
        self.relieved_barred + self.relieved.min(self.captives.saturating_sub(terms.seats))
    }
}

impl Reduced {
    /// Returns whether anything has changed.
    pub(super) fn judge_objects(&mut self) -> bool {
        let demands = self.demands();
        let mut has_changed = false;
        for (object, demand) in demands.iter_enumerated() {
            let terms = self.covering.terms[object];
            if (1..=terms.seats).contains(&demand.claimants) {
                has_changed |= !std::mem::replace(&mut self.is_ample[object], true);
            }
            let is_paid = match terms.price {
                Some(price @ 1..) if demand.most_gained(terms) <= price => false,
                Some(price @ 1..) if demand.least_gained(terms) >= price => true,
                _ => continue,
            };
            self.decide(Decision { object, is_paid });
            has_changed |= demand.passers > 0;
        }
        self.seat_last_chances(&demands) | has_changed
    }

    fn demands(&self) -> IndexVec<Object, Demand> {
        let terms = &self.covering.terms;
        let mut demands = index_vec![Demand::default(); terms.len()];
        for (size, chain) in self.covering.chains() {
            let is_seated = chain.ending == Ending::Seated;
            for &object in chain.hub.iter().filter(|_| is_seated) {
                demands[object].claimants += size;
                demands[object].seated += size;
            }
            // From the end, so that each entry knows what lies beyond its tier.
            let (mut leads_on, mut duty_beyond, mut duty_seen) = (chain.ending == Ending::Served, false, false);
            for (seen, entry) in chain.list.iter().rev().enumerate() {
                if entry.ends_tier() && seen > 0 {
                    (leads_on, duty_beyond) = (true, duty_seen);
                }
                let demand = &mut demands[entry.object()];
                demand.claimants += size * u32::from(entry.is_seat() && !is_seated);
                demand.passers += size * u32::from(leads_on);
                demand.barred += size * u32::from(leads_on && !entry.is_seat());
                demand.on_duty += size * u32::from(duty_beyond && entry.is_seat());
                duty_seen |= entry.is_seat() && terms[entry.object()].minimum > 0;
            }
            count_captives(size, chain, &mut demands);
        }
        demands
    }

    /// Agents whose only chance is one object, paid for or not, take its seats: nobody is worth
    /// more there. Only the seats that others may be forced into are held back.
    fn seat_last_chances(&mut self, demands: &IndexVec<Object, Demand>) -> bool {
        let mut has_changed = false;
        for position in 0..self.covering.groups.len() {
            let group = &self.covering.groups[position];
            let chain = self.covering.chain(group);
            let (Ending::GivenUp, &[entry]) = (chain.ending, chain.list) else { continue };
            let object = entry.object();
            if chain.hub.iter().all(|&other| other == object) {
                let count = group.size.min(self.covering.terms[object].seats.saturating_sub(demands[object].seated));
                self.take_seats(object, count);
                self.covering.groups[position].size -= count;
                has_changed |= count > 0;
            }
        }
        has_changed
    }
}

fn count_captives(size: u32, chain: Chain, demands: &mut IndexVec<Object, Demand>) {
    let Some(first) = chain.list.first().filter(|first| first.ends_tier()) else { return };
    let demand = &mut demands[first.object()];
    let is_relieved = chain.ending == Ending::Served && chain.list.len() == 1;
    if chain.hub.iter().any(|&other| other != first.object()) {
        // It may be needed elsewhere.
    } else if first.is_seat() {
        demand.captives += size;
        demand.relieved += size * u32::from(is_relieved);
    } else {
        demand.relieved_barred += size * u32::from(is_relieved);
    }
}
