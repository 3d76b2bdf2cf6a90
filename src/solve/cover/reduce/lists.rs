//! The reductions that shorten one cohort's list and fallback, from what is known of the objects.

use index_vec::IndexVec;

use super::{Decision, Event, ProofLog, Reduced};
use crate::market::Object;
use crate::model::{Binary, Cohort, Ending, Entry, Terms, end_of_tier, needs_agents, span};

/// One cohort's chain while it is shortened.
struct Shortening<'a> {
    list: &'a mut [Entry],
    fallback: &'a mut [Object],
    ending: Ending,
    terms: &'a IndexVec<Object, Terms>,
    is_ample: &'a IndexVec<Object, bool>,
}

/// Times the most entries of a list, it still fits in 64 bits.
const CHANGED: u64 = 1 << 40;

/// All that shortening a list asks of an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Outlook {
    price: Option<u32>,
    has_seats: bool,
    has_minimum: bool,
    needs_agents: bool,
    is_ample: bool,
}

impl Reduced {
    /// For each object, more than any budget if its outlook has changed, and otherwise its price.
    /// So one sum over a list tells whether shortening it again could have any effect.
    fn alarms(&mut self) -> IndexVec<Object, u64> {
        let all = &self.covering.terms;
        let alarm = |(object, terms): (Object, &Terms)| {
            let outlook = Outlook {
                price: terms.price,
                has_seats: terms.seats > 0,
                has_minimum: terms.minimum > 0,
                needs_agents: needs_agents(all, object),
                is_ample: self.is_ample[object],
            };
            if self.seen[object].replace(outlook) == Some(outlook) {
                terms.price.unwrap_or(0).into()
            } else {
                CHANGED
            }
        };
        all.iter_enumerated().map(alarm).collect()
    }

    pub(super) fn shorten_lists(&mut self, log: &mut ProofLog) {
        let mut cohorts = std::mem::take(&mut self.covering.cohorts);
        let (mut position, mut kept) = (0, 0);
        let budget = self.budget.saturating_sub(self.constant);
        log.record(Event::Trimmed {
            budget,
            ample: &self.claimed,
        });
        let alarms = self.alarms();
        let affordable = (budget as u64).min(CHANGED - 1);
        cohorts.retain_mut(|cohort| {
            let chain = self.covering.chain(cohort);
            let objects = chain
                .list
                .iter()
                .map(|it| it.object())
                .chain(chain.fallback.iter().copied());
            let mut is_stale = self.is_stale[position];
            if is_stale || objects.map(|it| alarms[it]).sum::<u64>() > affordable {
                let before = (cohort.list.len(), cohort.fallback.len(), cohort.ending);
                self.shorten(cohort, budget);
                is_stale = before != (cohort.list.len(), cohort.fallback.len(), cohort.ending);
            }
            self.is_stale[kept] = is_stale;
            // With nothing left to choose, the cohort is served or given up as a whole.
            let is_settled = cohort.list.is_empty() && cohort.fallback.is_empty();
            self.is_void |= cohort.ending == Ending::Seated && cohort.fallback.is_empty();
            if is_settled && cohort.ending == Ending::GivenUp {
                self.constant += cohort.size as usize;
            }
            let stays = cohort.size > 0 && !is_settled;
            self.origins[kept] = self.origins[position];
            position += 1;
            kept += usize::from(stays);
            stays
        });
        self.origins.truncate(kept);
        self.covering.cohorts = cohorts;
    }

    fn shorten(&mut self, cohort: &mut Cohort, budget: usize) {
        let covering = &mut self.covering;
        let mut chain = Shortening {
            list: &mut covering.entries[span(&cohort.list)],
            fallback: &mut covering.fallbacks[span(&cohort.fallback)],
            ending: cohort.ending,
            terms: &covering.terms,
            is_ample: &self.is_ample,
        };
        chain.trim_fallback();
        chain.stop_at_barrier(budget);
        chain.drop_irrelevant_entries();
        cohort.ending = chain.ending;
        cohort.list.end = cohort.list.start + chain.list.len() as u32;
        cohort.fallback.end = cohort.fallback.start + chain.fallback.len() as u32;
    }

    /// Agents who must sit, and have one object to sit at, take their seats. They are then served
    /// exactly if they pass the tiers before it.
    pub(super) fn seat_at_only_seats(&mut self, log: &mut ProofLog) {
        if !self.covering.has_fallbacks() {
            return;
        }
        let mut seated = Vec::new();
        for position in 0..self.covering.cohorts.len() {
            let chain = self.covering.chain(&self.covering.cohorts[position]);
            let (Ending::Seated, &[only]) = (chain.ending, chain.fallback) else {
                continue;
            };
            let tier = chain
                .tiers()
                .position(|(tier, _)| tier.iter().any(|entry| entry.object() == only));
            let before: usize = chain
                .tiers()
                .take(tier.unwrap_or(0))
                .map(|(tier, _)| tier.len())
                .sum();
            self.decide(Decision {
                binary: Binary::Open(only),
                is_on: true,
            });
            self.take_seats(only, self.covering.cohorts[position].size);
            let cohort = &mut self.covering.cohorts[position];
            cohort.ending = if tier.is_some() {
                Ending::Served
            } else {
                Ending::GivenUp
            };
            cohort.list.end = cohort.list.start + before as u32;
            cohort.fallback.end = cohort.fallback.start;
            self.is_stale[position] = true;
            seated.push(position);
        }
        log.record(Event::OnlySeats(&seated));
    }

    pub(super) fn take_seats(&mut self, object: Object, count: u32) {
        for object in std::iter::once(object).chain(self.covering.terms[object].group) {
            let terms = &mut self.covering.terms[object];
            self.is_void |= terms.seats < count;
            terms.seats = terms.seats.saturating_sub(count);
            terms.minimum = terms.minimum.saturating_sub(count);
        }
    }
}

impl Shortening<'_> {
    /// Whether a seat there can always be had, and helps nobody else.
    fn is_refuge(&self, object: Object) -> bool {
        self.is_ample[object] && self.terms[object].minimum == 0
    }

    /// Whether the agents may be needed there to meet a minimum.
    fn is_needed(&self, entry: Entry) -> bool {
        entry.is_seat()
            && self.terms[entry.object()].seats > 0
            && needs_agents(self.terms, entry.object())
    }

    fn cut_list(&mut self, length: usize) {
        self.list = &mut std::mem::take(&mut self.list)[..length];
    }

    /// Whoever has a refuge can always be placed. Other seats then matter only for their minimums.
    fn trim_fallback(&mut self) {
        if self.ending == Ending::Seated
            && self.fallback.iter().any(|&object| self.is_refuge(object))
        {
            self.ending = Ending::GivenUp;
        }
        let mut length = 0;
        for position in 0..self.fallback.len() {
            let object = self.fallback[position];
            if self.terms[object].seats > 0
                && (self.ending == Ending::Seated || needs_agents(self.terms, object))
            {
                self.fallback[length] = self.fallback[position];
                length += 1;
            }
        }
        self.fallback = &mut std::mem::take(&mut self.fallback)[..length];
    }

    /// Nobody passes an object without a price, or more than the budget pays for. Nobody need pass
    /// an ample one, unless they are needed further down. Whoever reaches a refuge there is served.
    fn stop_at_barrier(&mut self, budget: usize) {
        let last_needed = if self.fallback.is_empty() {
            None
        } else {
            self.list.iter().rposition(|&entry| self.is_needed(entry))
        };
        let (mut spent, mut start) = (0, 0);
        for (position, &entry) in self.list.iter().enumerate() {
            let price = self.terms[entry.object()].price;
            spent += price.unwrap_or(0) as usize;
            let suffices =
                entry.is_seat() && self.is_ample[entry.object()] && last_needed <= Some(position);
            if price.is_none() || spent > budget || suffices {
                return self.end_with_tier(start, end_of_tier(self.list, position));
            } else if entry.ends_tier() {
                start = position + 1;
            }
        }
    }

    fn end_with_tier(&mut self, start: usize, end: usize) {
        let tier = &self.list[start..end];
        let has_refuge = tier
            .iter()
            .any(|entry| entry.is_seat() && self.is_refuge(entry.object()));
        if has_refuge && !tier.iter().any(|&entry| self.is_needed(entry)) {
            self.ending = Ending::Served;
            self.cut_list(start);
        } else {
            self.ending = self.ending.max(Ending::GivenUp);
            self.cut_list(end);
        }
    }

    /// A last chance without seats is none, and a last obstacle that costs nothing is none either.
    fn drop_irrelevant_entries(&mut self) {
        let terms = self.terms;
        let has_seats = |entry: Entry| entry.is_seat() && terms[entry.object()].seats > 0;
        let matters = |&entry: &Entry| match self.ending {
            Ending::Served => !terms[entry.object()].is_free() || self.is_needed(entry),
            Ending::GivenUp | Ending::Seated => has_seats(entry),
        };
        let end = self
            .list
            .iter()
            .rposition(matters)
            .map_or(0, |last| end_of_tier(self.list, last));
        let (mut start, mut length) = (0, 0);
        while start < end {
            let (tier_end, length_before) = (end_of_tier(self.list, start), length);
            let leads_on = tier_end < end || self.ending == Ending::Served;
            for position in start..tier_end {
                let entry = self.list[position];
                if has_seats(entry) || (leads_on && !terms[entry.object()].is_free()) {
                    self.list[length] = Entry::new(entry.object(), has_seats(entry), false);
                    length += 1;
                }
            }
            if let Some(last) = self.list[length_before..length].last_mut() {
                *last = Entry::new(last.object(), last.is_seat(), true);
            }
            start = tier_end;
        }
        self.cut_list(length);
    }
}
