//! The rules that decide an object or give away its seats, from who still lists it.

use index_vec::{IndexVec, index_vec};

use super::{Decision, Reduced, Script};
use crate::market::Object;
use crate::model::{Chain, Ending, Switch, Terms, needs_agents};

/// Counts of the agents who have to do with one object.
#[derive(Clone, Copy, Default)]
struct Demand {
    /// Those who could be served there, or could have to sit there.
    claimants: u32,
    /// Those among them who must sit somewhere.
    seated: u32,
    /// Those who have it in their hub.
    sitters: u32,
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

type Demands = IndexVec<Object, Demand>;

impl Demand {
    /// The most agents who pass the object in some best seating, unless its group keeps them out.
    fn most_gained(self, terms: Terms) -> u32 {
        let excess = self.claimants.saturating_sub(terms.seats);
        let too_few_to_open = terms.quorum.saturating_sub(1);
        self.passers
            .min(self.barred + excess.max(self.on_duty + too_few_to_open))
    }

    /// The fewest agents more whom paying for the object serves, whatever else is paid for.
    fn least_gained(self, terms: Terms) -> u32 {
        self.relieved_barred + self.relieved.min(self.captives.saturating_sub(terms.seats))
    }
}

impl Reduced {
    /// Returns whether anything has changed.
    pub(super) fn judge_objects(&mut self, script: &mut Script) -> bool {
        let demands = self.demands();
        self.close_lonely(&demands, script)
            | self.find_ample(&demands)
            | self.judge_prices(&demands, script)
            | self.seat_last_chances(&demands, script)
    }

    /// An object that cannot reach its quorum is closed.
    fn close_lonely(&mut self, demands: &Demands, script: &mut Script) -> bool {
        let terms = &self.covering.terms;
        let is_lonely = |&object: &Object| {
            demands[object].sitters.min(terms[object].seats) < terms[object].quorum
        };
        let lonely: Vec<_> = self.covering.with_quorum().filter(is_lonely).collect();
        lonely.iter().for_each(|&object| {
            self.decide(Decision {
                switch: Switch::Open(object),
                is_on: false,
            })
        });
        script.step_for("close", lonely.iter().copied());
        !lonely.is_empty()
    }

    fn find_ample(&mut self, demands: &Demands) -> bool {
        let terms = &self.covering.terms;
        let mut needed = index_vec![0; terms.len()];
        for (member, demand) in terms.iter().zip(demands) {
            let most = member
                .seats
                .min(demand.claimants.max(member.minimum).max(member.quorum));
            member
                .group
                .into_iter()
                .for_each(|group| needed[group] += most);
        }
        let mut has_changed = false;
        // Groups stand after their members, and are judged before them.
        for (object, terms) in terms.iter_enumerated().rev() {
            let is_ample = if terms.is_group {
                needed[object] <= terms.seats && terms.minimum == 0
            } else {
                (1..=terms.seats).contains(&demands[object].claimants)
                    && terms.quorum == 0
                    && !self.is_held_back(object)
            };
            has_changed |= is_ample && !std::mem::replace(&mut self.is_ample[object], true);
        }
        self.claimed = terms
            .indices()
            .filter(|&it| self.is_ample[it] && demands[it].claimants > 0)
            .collect();
        has_changed
    }

    fn judge_prices(&mut self, demands: &Demands, script: &mut Script) -> bool {
        // For each group, what its members would save if they were not paid for either.
        // A proof has no step for that.
        let mut savings = index_vec![0; demands.len()];
        let (mut overpriced, mut underpriced) = (Vec::new(), Vec::new());
        let mut has_changed = false;
        for (object, demand) in demands.iter_enumerated() {
            let terms = self.covering.terms[object];
            let Some(price @ 1..) = terms.price else {
                continue;
            };
            let most_gained = if self.is_held_back(object) {
                demand.passers
            } else {
                demand.most_gained(terms)
            };
            let is_on = if most_gained <= price + savings[object] {
                false
            } else if demand.least_gained(terms) >= price {
                true
            } else {
                // The group's own passers are lost once, with the group.
                let saving = |group: Object| {
                    price.saturating_sub(most_gained.saturating_sub(demands[group].passers))
                };
                terms
                    .group
                    .filter(|_| !script.is_wanted())
                    .into_iter()
                    .for_each(|group| savings[group] += saving(group));
                continue;
            };
            self.decide(Decision {
                switch: Switch::Pay(object),
                is_on,
            });
            if is_on {
                &mut underpriced
            } else {
                &mut overpriced
            }
            .push(object);
            has_changed |= demand.passers > 0;
        }
        script.step_for("overpriced", overpriced);
        script.step_for("underpriced", underpriced);
        has_changed
    }

    fn demands(&self) -> Demands {
        let terms = &self.covering.terms;
        let mut demands = index_vec![Demand::default(); terms.len()];
        for (size, chain) in self.covering.chains() {
            let is_seated = chain.ending == Ending::Seated;
            for &object in chain.hub {
                demands[object].sitters += size;
                demands[object].claimants += size * u32::from(is_seated);
                demands[object].seated += size * u32::from(is_seated);
            }
            // From the end, so that each entry knows what lies beyond its tier.
            let (mut leads_on, mut duty_beyond, mut duty_seen) =
                (chain.ending == Ending::Served, false, false);
            for (seen, entry) in chain.list.iter().rev().enumerate() {
                if entry.ends_tier() && seen > 0 {
                    (leads_on, duty_beyond) = (true, duty_seen);
                }
                let demand = &mut demands[entry.object()];
                demand.claimants += size * u32::from(entry.is_seat() && !is_seated);
                demand.passers += size * u32::from(leads_on);
                demand.barred += size * u32::from(leads_on && !entry.is_seat());
                demand.on_duty += size * u32::from(duty_beyond && entry.is_seat());
                duty_seen |=
                    !chain.hub.is_empty() && entry.is_seat() && needs_agents(terms, entry.object());
            }
            count_captives(size, chain, &mut demands);
        }
        demands
    }

    /// Agents whose only chance is one object, paid for or not, take its seats: nobody is worth
    /// more there. Only the seats that others may be forced into are held back.
    fn seat_last_chances(&mut self, demands: &Demands, script: &mut Script) -> bool {
        let mut seated = Vec::new();
        for position in 0..self.covering.cohorts.len() {
            let cohort = &self.covering.cohorts[position];
            let chain = self.covering.chain(cohort);
            let (Ending::GivenUp, &[entry]) = (chain.ending, chain.list) else {
                continue;
            };
            let object = entry.object();
            let is_certain = self.covering.terms[object].quorum == 0 && !self.is_held_back(object);
            if is_certain && chain.hub.iter().all(|&other| other == object) {
                let count = cohort.size.min(
                    self.covering.terms[object]
                        .seats
                        .saturating_sub(demands[object].seated),
                );
                self.take_seats(object, count);
                self.covering.cohorts[position].size -= count;
                seated.extend((count > 0).then_some(position));
            }
        }
        script.step_for("last-chance", seated.iter().copied());
        !seated.is_empty()
    }
}

fn count_captives(size: u32, chain: Chain, demands: &mut Demands) {
    let Some(first) = chain.list.first().filter(|first| first.ends_tier()) else {
        return;
    };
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
