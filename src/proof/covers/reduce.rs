//! The steps that shrink a problem without making it dearer. Each first checks that it applies.
//!
//! The counts are taken once for a whole line. `models/reductions.md` has the proofs in full.

use std::ops::Range;

use super::problem::{Cohort, Decision, Ending, Entry, Problem, push_tier};
use super::{Checked, INFINITE};

impl Problem {
    /// No solution opens an object at which too few can sit.
    pub fn close_lonely(&mut self, objects: &[usize]) -> Checked {
        let interests = self.interests();
        for &object in objects {
            let it = self.objects[object];
            if interests[object].sitters.min(it.seats) >= it.quorum {
                return Err(format!("object {object} could open"));
            }
            self.decide(Decision::Open(object, false));
        }
        Ok(())
    }

    /// Giving up all who must pass such an object costs no more than paying for it.
    pub fn refuse_overpriced(&mut self, objects: &[usize]) -> Checked {
        let (interests, traffic) = (self.interests(), self.traffic());
        for &object in objects {
            let (it, interest, traffic) =
                (self.objects[object], interests[object], traffic[object]);
            let mut must_pass = traffic.passers;
            if !interest.is_held_back && it.seats >= it.quorum {
                // A passer can sit there instead, unless one of these keeps it from that.
                let without_a_seat = interest.claimants - it.seats;
                let too_few_to_open = (it.quorum - 1).max(0);
                let cannot_stay = without_a_seat.max(traffic.needed_later + too_few_to_open);
                must_pass = must_pass.min(traffic.barred + cannot_stay);
            }
            if !it
                .price
                .is_some_and(|price| price > 0 && must_pass <= price)
            {
                return Err(format!("object {object} is not overpriced"));
            }
            self.decide(Decision::Pay(object, false));
        }
        Ok(())
    }

    /// Paying for such an object serves at least as many more agents as it costs.
    pub fn pay_underpriced(&mut self, objects: &[usize]) -> Checked {
        let traffic = self.traffic();
        for &object in objects {
            let (it, traffic) = (self.objects[object], traffic[object]);
            let given_up_while_unpaid = (traffic.captives - it.seats).max(0);
            let gained = traffic.relieved_barred + traffic.relieved.min(given_up_while_unpaid);
            if !it.price.is_some_and(|price| price > 0 && gained >= price) {
                return Err(format!("object {object} is not underpriced"));
            }
            self.decide(Decision::Pay(object, true));
        }
        Ok(())
    }

    /// Agents who must sit, and have one seat, sit there in every solution.
    pub fn seat_at_only_seats(&mut self, cohorts: &[usize]) -> Checked {
        for &position in cohorts {
            let cohort = &mut self.cohorts[position];
            let (Ending::Seated, &[only]) = (cohort.ending, &cohort.fallback[..]) else {
                return Err(format!("cohort {position} has a choice"));
            };
            cohort.fallback.clear();
            if let Some(listed) = cohort.list.iter().position(|entry| entry.object == only) {
                // They are served exactly if they pass the tiers before their seat.
                cohort.list.truncate(tier_at(&cohort.list, listed).start);
                cohort.ending = Ending::Served;
            } else {
                cohort.list.clear();
                cohort.ending = Ending::GivenUp;
            }
            let size = cohort.size;
            self.decide(Decision::Open(only, true));
            self.take_seats(only, size);
        }
        Ok(())
    }

    /// An agent who can be served by only one seat is worth as much there as anyone.
    pub fn seat_last_chances(&mut self, cohorts: &[usize]) -> Checked {
        let interests = self.interests();
        for &position in cohorts {
            let refusal = || format!("cohort {position} has no seat that is its last chance");
            let cohort = &self.cohorts[position];
            let (Ending::GivenUp, &[entry]) = (cohort.ending, &cohort.list[..]) else {
                return Err(refusal());
            };
            let (it, interest) = (self.objects[entry.object], interests[entry.object]);
            let is_certain = entry.is_seat && it.quorum == 0 && !interest.is_held_back;
            let is_needed_elsewhere = cohort.fallback.iter().any(|&other| other != entry.object);
            if !is_certain || is_needed_elsewhere {
                return Err(refusal());
            }
            // A seat is held back for each agent who may be forced into it.
            let count = (it.seats - interest.seated).clamp(0, cohort.size);
            self.cohorts[position].size -= count;
            self.take_seats(entry.object, count);
        }
        Ok(())
    }

    fn take_seats(&mut self, object: usize, count: i64) {
        let group = self.objects[object].group;
        for taken_at in [Some(object), group].into_iter().flatten() {
            let it = &mut self.objects[taken_at];
            it.seats -= count;
            it.minimum = (it.minimum - count).max(0);
        }
    }

    /// Shortens every list and fallback, and removes the cohorts that have nothing left to choose.
    pub fn trim(&mut self, budget: i64, ample: &[usize]) -> Checked {
        let interests = self.interests();
        let mut is_ample = vec![false; self.objects.len()];
        for &object in ample {
            let (it, interest) = (self.objects[object], interests[object]);
            if interest.claimants > it.seats || it.quorum > 0 || interest.is_held_back {
                return Err(format!("object {object} is not ample"));
            }
            is_ample[object] = true;
        }

        let mut cohorts = std::mem::take(&mut self.cohorts);
        let trimmer = Trimmer {
            problem: self,
            is_ample,
            budget,
        };
        for cohort in &mut cohorts {
            trimmer.trim_fallback(cohort);
            trimmer.stop_at_barrier(cohort);
            trimmer.drop_irrelevant_entries(cohort);
        }
        for cohort in cohorts {
            let has_no_choice = cohort.list.is_empty() && cohort.fallback.is_empty();
            if cohort.ending == Ending::Seated && cohort.fallback.is_empty() {
                self.spent = INFINITE;
            } else if cohort.ending == Ending::GivenUp && has_no_choice {
                self.spent = self.plus(cohort.size);
            }
            if cohort.size > 0 && !has_no_choice {
                self.cohorts.push(cohort);
            }
        }
        Ok(())
    }
}

struct Trimmer<'a> {
    problem: &'a Problem,
    /// Whether the object has a seat for each of its claimants.
    is_ample: Vec<bool>,
    budget: i64,
}

impl Trimmer<'_> {
    /// A seat there can always be had, and helps nobody else.
    fn is_refuge(&self, object: usize) -> bool {
        self.is_ample[object] && self.problem.objects[object].minimum == 0
    }

    fn is_needed(&self, entry: &Entry) -> bool {
        entry.is_seat && self.problem.needs_agents(entry.object)
    }

    fn has_seats(&self, entry: &Entry) -> bool {
        entry.is_seat && self.problem.objects[entry.object].seats > 0
    }

    fn is_obstacle(&self, entry: &Entry) -> bool {
        self.problem.objects[entry.object].price != Some(0)
    }

    /// Whoever has a refuge can always sit. Other seats then matter only for their minimums.
    fn trim_fallback(&self, cohort: &mut Cohort) {
        let has_refuge = cohort.fallback.iter().any(|&object| self.is_refuge(object));
        if cohort.ending == Ending::Seated && has_refuge {
            cohort.ending = Ending::GivenUp;
        }
        let must_sit = cohort.ending == Ending::Seated;
        cohort.fallback.retain(|&object| {
            self.problem.needs_agents(object)
                || (must_sit && self.problem.objects[object].seats > 0)
        });
    }

    /// The first entry that the agents cannot pass, or need not.
    fn barrier(&self, list: &[Entry]) -> Option<usize> {
        let last_needed = list.iter().rposition(|entry| self.is_needed(entry));
        let mut prices = 0;
        for (position, entry) in list.iter().enumerate() {
            let Some(price) = self.problem.objects[entry.object].price else {
                return Some(position);
            };
            prices += price;
            let is_needed_later = last_needed.is_some_and(|last| last > position);
            let can_always_stay = entry.is_seat && self.is_ample[entry.object] && !is_needed_later;
            if prices > self.budget || can_always_stay {
                return Some(position);
            }
        }
        None
    }

    fn stop_at_barrier(&self, cohort: &mut Cohort) {
        let Some(barrier) = self.barrier(&cohort.list) else {
            return;
        };
        let span = tier_at(&cohort.list, barrier);
        let tier = &cohort.list[span.clone()];
        let has_refuge = tier
            .iter()
            .any(|it| it.is_seat && self.is_refuge(it.object));
        if has_refuge && !tier.iter().any(|entry| self.is_needed(entry)) {
            // Reaching a refuge is as good as being served.
            cohort.list.truncate(span.start);
            cohort.ending = Ending::Served;
        } else {
            cohort.list.truncate(span.end);
            if cohort.ending == Ending::Served {
                cohort.ending = Ending::GivenUp;
            }
        }
    }

    /// An entry that offers no seat and stops nobody changes no solution.
    fn drop_irrelevant_entries(&self, cohort: &mut Cohort) {
        let matters = |entry: &Entry| match cohort.ending {
            Ending::Served => self.is_obstacle(entry) || self.is_needed(entry),
            Ending::GivenUp | Ending::Seated => self.has_seats(entry),
        };
        let last = cohort.list.iter().rposition(matters);
        cohort
            .list
            .truncate(last.map_or(0, |last| tier_at(&cohort.list, last).end));
        if cohort.list.iter().all(|entry| self.has_seats(entry)) {
            return;
        }
        let mut kept = Vec::new();
        for (tier, leads_on) in cohort.tiers() {
            let stays = |it: &&Entry| self.has_seats(it) || (leads_on && self.is_obstacle(it));
            push_tier(
                &mut kept,
                tier.iter()
                    .filter(stays)
                    .map(|it| (it.object, self.has_seats(it))),
            );
        }
        cohort.list = kept;
    }
}

/// Where the tier that holds `position` lies.
fn tier_at(list: &[Entry], position: usize) -> Range<usize> {
    let mut span = position..position + 1;
    while span.start > 0 && !list[span.start - 1].ends_tier {
        span.start -= 1;
    }
    while !list[span.end - 1].ends_tier {
        span.end += 1;
    }
    span
}
