//! The reductions that decide an object or give away its seats, from who still lists it.

use index_vec::{IndexVec, index_vec};

use super::{Decision, Event, ProofLog, Reduced};
use crate::market::Object;
use crate::model::{Binary, Chain, Ending, Terms, needs_agents};

/// Counts of the agents who have to do with one object.
#[derive(Clone, Copy, Default)]
struct Interest {
    /// Those who could be served there, or could have to sit there.
    claimants: u32,
    /// Those among them who must sit somewhere.
    seated: u32,
    /// Those who have it in their fallback.
    sitters: u32,
    /// Those who could gain by passing it.
    passers: u32,
    /// The passers who may not sit there.
    barred: u32,
    /// The other passers who may be needed further down their lists.
    needed_later: u32,
    /// Those who are served there or not at all while it is unpaid, and are needed nowhere else.
    captives: u32,
    /// The captives whom paying would serve without a seat.
    relieved: u32,
    /// Those who may not sit there, and whom paying would serve as well.
    relieved_barred: u32,
}

type Interests = IndexVec<Object, Interest>;

impl Interest {
    /// The most agents who pass the object in some best seating, unless its group keeps them out.
    fn most_gained(self, terms: Terms) -> u32 {
        let excess = self.claimants.saturating_sub(terms.seats);
        let too_few_to_open = terms.quorum.saturating_sub(1);
        self.passers
            .min(self.barred + excess.max(self.needed_later + too_few_to_open))
    }

    /// The fewest agents more whom paying for the object serves, whatever else is paid for.
    fn least_gained(self, terms: Terms) -> u32 {
        self.relieved_barred + self.relieved.min(self.captives.saturating_sub(terms.seats))
    }
}

impl Reduced {
    /// Returns whether anything has changed.
    pub(super) fn judge_objects(&mut self, log: &mut ProofLog) -> bool {
        let interests = self.interests();
        let mut has_changed = self.close_lonely(&interests, log);
        has_changed |= self.find_ample(&interests);
        has_changed |= self.judge_prices(&interests, log);
        has_changed |= self.seat_last_chances(&interests, log);
        has_changed
    }

    /// An object that cannot reach its quorum is closed.
    fn close_lonely(&mut self, interests: &Interests, log: &mut ProofLog) -> bool {
        let terms = &self.covering.terms;
        let is_lonely = |&object: &Object| {
            interests[object].sitters.min(terms[object].seats) < terms[object].quorum
        };
        let lonely: Vec<_> = self.covering.with_quorum().filter(is_lonely).collect();
        for &object in lonely.iter() {
            self.decide(Decision {
                binary: Binary::Open(object),
                is_on: false,
            });
        }
        log.record(Event::Closed(&lonely));
        !lonely.is_empty()
    }

    fn find_ample(&mut self, interests: &Interests) -> bool {
        let terms = &self.covering.terms;
        let mut needed = index_vec![0; terms.len()];
        for (member, interest) in terms.iter().zip(interests) {
            let most = member
                .seats
                .min(interest.claimants.max(member.minimum).max(member.quorum));
            if let Some(group) = member.group {
                needed[group] += most;
            }
        }
        let mut has_changed = false;
        // Groups stand after their members, and are judged before them.
        for (object, terms) in terms.iter_enumerated().rev() {
            let is_ample = if terms.is_group {
                needed[object] <= terms.seats && terms.minimum == 0
            } else {
                (1..=terms.seats).contains(&interests[object].claimants)
                    && terms.quorum == 0
                    && !self.is_held_back(object)
            };
            if is_ample && !self.is_ample[object] {
                self.is_ample[object] = true;
                has_changed = true;
            }
        }
        self.claimed = terms
            .indices()
            .filter(|&it| self.is_ample[it] && interests[it].claimants > 0)
            .collect();
        has_changed
    }

    fn judge_prices(&mut self, interests: &Interests, log: &mut ProofLog) -> bool {
        // For each group, what its members would save if they were not paid for either.
        // A proof has no step for that, so a search for one leaves the savings at 0.
        let mut savings = index_vec![0; interests.len()];
        let (mut overpriced, mut underpriced) = (Vec::new(), Vec::new());
        let mut has_changed = false;
        for (object, interest) in interests.iter_enumerated() {
            let terms = self.covering.terms[object];
            let Some(price @ 1..) = terms.price else {
                continue;
            };
            let most_gained = if self.is_held_back(object) {
                interest.passers
            } else {
                interest.most_gained(terms)
            };
            let is_overpriced = most_gained <= price + savings[object];
            if is_overpriced {
                overpriced.push(object);
            } else if interest.least_gained(terms) >= price {
                underpriced.push(object);
            } else {
                if let Some(group) = terms.group
                    && !log.is_wanted()
                {
                    // The group's own passers are lost once, with the group.
                    let own_gain = most_gained.saturating_sub(interests[group].passers);
                    savings[group] += price.saturating_sub(own_gain);
                }
                continue;
            }
            self.decide(Decision {
                binary: Binary::Pay(object),
                is_on: !is_overpriced,
            });
            has_changed |= interest.passers > 0;
        }
        log.record(Event::Overpriced(&overpriced));
        log.record(Event::Underpriced(&underpriced));
        has_changed
    }

    fn interests(&self) -> Interests {
        let terms = &self.covering.terms;
        let mut interests = index_vec![Interest::default(); terms.len()];
        for (size, chain) in self.covering.chains() {
            let is_seated = chain.ending == Ending::Seated;
            for &object in chain.fallback {
                interests[object].sitters += size;
                interests[object].claimants += size * u32::from(is_seated);
                interests[object].seated += size * u32::from(is_seated);
            }
            // From the end, so that each entry knows what lies beyond its tier.
            let (mut leads_on, mut is_needed_beyond, mut is_needed_from_here) =
                (chain.ending == Ending::Served, false, false);
            for (seen, entry) in chain.list.iter().rev().enumerate() {
                if entry.ends_tier() && seen > 0 {
                    (leads_on, is_needed_beyond) = (true, is_needed_from_here);
                }
                let interest = &mut interests[entry.object()];
                interest.claimants += size * u32::from(entry.is_seat() && !is_seated);
                interest.passers += size * u32::from(leads_on);
                interest.barred += size * u32::from(leads_on && !entry.is_seat());
                interest.needed_later += size * u32::from(is_needed_beyond && entry.is_seat());
                is_needed_from_here |= !chain.fallback.is_empty()
                    && entry.is_seat()
                    && needs_agents(terms, entry.object());
            }
            count_captives(size, chain, &mut interests);
        }
        interests
    }

    /// Agents whose only chance is one object, paid for or not, take its seats: nobody is worth
    /// more there. Only the seats that others may be forced into are held back.
    fn seat_last_chances(&mut self, interests: &Interests, log: &mut ProofLog) -> bool {
        let mut seated = Vec::new();
        for position in 0..self.covering.cohorts.len() {
            let cohort = &self.covering.cohorts[position];
            let chain = self.covering.chain(cohort);
            let (Ending::GivenUp, &[entry]) = (chain.ending, chain.list) else {
                continue;
            };
            let object = entry.object();
            let is_certain = self.covering.terms[object].quorum == 0 && !self.is_held_back(object);
            if is_certain && chain.fallback.iter().all(|&other| other == object) {
                let count = cohort.size.min(
                    self.covering.terms[object]
                        .seats
                        .saturating_sub(interests[object].seated),
                );
                self.take_seats(object, count);
                self.covering.cohorts[position].size -= count;
                if count > 0 {
                    seated.push(position);
                }
            }
        }
        log.record(Event::LastChances(&seated));
        !seated.is_empty()
    }
}

fn count_captives(size: u32, chain: Chain, interests: &mut Interests) {
    let Some(first) = chain.list.first().filter(|first| first.ends_tier()) else {
        return;
    };
    let interest = &mut interests[first.object()];
    let is_relieved = chain.ending == Ending::Served && chain.list.len() == 1;
    if chain.fallback.iter().any(|&other| other != first.object()) {
        // It may be needed elsewhere.
    } else if first.is_seat() {
        interest.captives += size;
        interest.relieved += size * u32::from(is_relieved);
    } else {
        interest.relieved_barred += size * u32::from(is_relieved);
    }
}
