//! The steps that shrink a problem without making it dearer. Each first checks that it applies.

use std::ops::Range;

use super::problem::{Cohort, Decision, Ending, Entry, Object, Problem, push_tier};
use super::{Checked, INFINITE, require};

/// The agents who want one object's seats. `models/proofs.md` defines each count.
#[derive(Clone, Copy, Default)]
struct Demand {
    sitters: i64,
    seated: i64,
    claimants: i64,
    is_held_back: bool,
}

/// The agents to whom its price matters.
#[derive(Clone, Copy, Default)]
struct Traffic {
    passers: i64,
    barred: i64,
    on_duty: i64,
    captives: i64,
    relieved: i64,
    relieved_barred: i64,
}

fn is_needy(objects: &[Object], object: usize) -> bool {
    let it = objects[object];
    it.seats > 0
        && (it.minimum > 0
            || it.quorum > 0
            || it.group.is_some_and(|group| objects[group].minimum > 0))
}

/// Where the tier that holds `position` lies.
fn tier_at(list: &[Entry], position: usize) -> Range<usize> {
    let start = list[..position]
        .iter()
        .rposition(|entry| entry.ends_tier)
        .map_or(0, |last| last + 1);
    start
        ..position
            + 1
            + list[position..]
                .iter()
                .take_while(|entry| !entry.ends_tier)
                .count()
}

impl Problem {
    fn demands(&self) -> Vec<Demand> {
        let mut demands = vec![Demand::default(); self.objects.len()];
        for &Cohort {
            ref list,
            ending,
            ref hub,
            size,
        } in &self.cohorts
        {
            hub.iter()
                .for_each(|&object| demands[object].sitters += size);
            if ending == Ending::Seated {
                hub.iter()
                    .for_each(|&object| demands[object].seated += size);
            } else {
                list.iter().for_each(|entry| {
                    demands[entry.object].claimants += size * i64::from(entry.is_seat)
                });
            }
        }
        demands
            .iter_mut()
            .for_each(|demand| demand.claimants += demand.seated);
        let mut needed = vec![0; demands.len()];
        for (it, demand) in self.objects.iter().zip(&demands) {
            it.group.iter().for_each(|&group| {
                needed[group] += it
                    .seats
                    .min(demand.claimants.max(it.minimum).max(it.quorum))
            });
        }
        let is_tight = |group: usize| {
            needed[group] > self.objects[group].seats || self.objects[group].minimum > 0
        };
        demands
            .iter_mut()
            .zip(&self.objects)
            .for_each(|(demand, it)| demand.is_held_back = it.group.is_some_and(is_tight));
        demands
    }

    fn traffic(&self) -> Vec<Traffic> {
        let mut traffic = vec![Traffic::default(); self.objects.len()];
        for cohort in &self.cohorts {
            let count = |holds: bool| cohort.size * i64::from(holds);
            let last_duty = cohort
                .list
                .iter()
                .rposition(|it| it.is_seat && is_needy(&self.objects, it.object));
            let mut end = 0;
            for (tier, _) in cohort.tiers().filter(|&(_, leads_on)| leads_on) {
                end += tier.len();
                for &Entry {
                    object, is_seat, ..
                } in tier
                {
                    traffic[object].passers += cohort.size;
                    traffic[object].barred += count(!is_seat);
                    traffic[object].on_duty += count(is_seat && last_duty >= Some(end));
                }
            }
            if let Some(&Entry {
                object,
                is_seat,
                ends_tier: true,
            }) = cohort.list.first()
                && cohort.hub.iter().all(|&other| other == object)
            {
                let is_relieved = cohort.ending == Ending::Served && cohort.list.len() == 1;
                traffic[object].captives += count(is_seat);
                traffic[object].relieved += count(is_relieved && is_seat);
                traffic[object].relieved_barred += count(is_relieved && !is_seat);
            }
        }
        traffic
    }

    pub fn close_lonely(&mut self, objects: &[usize]) -> Checked {
        let demands = self.demands();
        objects.iter().try_for_each(|&object| {
            let it = self.objects[object];
            self.decide(Decision::Open(object, false));
            require(demands[object].sitters.min(it.seats) < it.quorum, || {
                format!("object {object} could open")
            })
        })
    }

    pub fn judge_prices(&mut self, is_paid: bool, objects: &[usize]) -> Checked {
        let (demands, traffic) = (self.demands(), self.traffic());
        objects.iter().try_for_each(|&object| {
            let (
                it,
                Demand {
                    claimants,
                    is_held_back,
                    ..
                },
            ) = (self.objects[object], demands[object]);
            let Traffic {
                passers,
                barred,
                on_duty,
                captives,
                relieved,
                relieved_barred,
            } = traffic[object];
            let cannot_stay = barred + (claimants - it.seats).max(on_duty + (it.quorum - 1).max(0));
            let most_gained = if is_held_back || it.seats < it.quorum {
                passers
            } else {
                passers.min(cannot_stay)
            };
            let least_gained = relieved_barred + relieved.min((captives - it.seats).max(0));
            let applies = |price| {
                price > 0
                    && if is_paid {
                        least_gained >= price
                    } else {
                        most_gained <= price
                    }
            };
            self.decide(Decision::Pay(object, is_paid));
            let verdict = if is_paid { "underpriced" } else { "overpriced" };
            require(it.price.is_some_and(applies), || {
                format!("object {object} is not {verdict}")
            })
        })
    }

    pub fn seat_at_only_seat(&mut self, cohort: usize) -> Checked {
        let it = &mut self.cohorts[cohort];
        let (Ending::Seated, &[only]) = (it.ending, &it.hub[..]) else {
            return Err(format!("cohort {cohort} has a choice"));
        };
        let position = it.list.iter().position(|entry| entry.object == only);
        it.list
            .truncate(position.map_or(0, |position| tier_at(&it.list, position).start));
        (it.ending, it.hub) = (
            if position.is_some() {
                Ending::Served
            } else {
                Ending::GivenUp
            },
            Vec::new(),
        );
        self.decide(Decision::Open(only, true));
        self.take_seats(only, self.cohorts[cohort].size);
        Ok(())
    }

    pub fn seat_last_chances(&mut self, cohorts: &[usize]) -> Checked {
        let demands = self.demands();
        cohorts.iter().try_for_each(|&cohort| {
            match (&self.cohorts[cohort], &self.cohorts[cohort].list[..]) {
                (
                    Cohort {
                        ending: Ending::GivenUp,
                        hub,
                        size,
                        ..
                    },
                    &[
                        Entry {
                            object,
                            is_seat: true,
                            ..
                        },
                    ],
                ) if hub.iter().all(|&it| it == object)
                    && self.objects[object].quorum == 0
                    && !demands[object].is_held_back =>
                {
                    let count =
                        (self.objects[object].seats - demands[object].seated).clamp(0, *size);
                    self.cohorts[cohort].size -= count;
                    self.take_seats(object, count);
                    Ok(())
                }
                _ => Err(format!(
                    "cohort {cohort} has no seat that is its last chance"
                )),
            }
        })
    }

    fn take_seats(&mut self, object: usize, count: i64) {
        for object in [object].into_iter().chain(self.objects[object].group) {
            let it = &mut self.objects[object];
            (it.seats, it.minimum) = (it.seats - count, (it.minimum - count).max(0));
        }
    }

    /// Shortens every list and hub, and removes the cohorts that have nothing left to choose.
    pub fn trim(&mut self, budget: i64, ample: &[usize]) -> Checked {
        let (demands, mut is_ample) = (self.demands(), vec![false; self.objects.len()]);
        for &object in ample {
            let (it, demand) = (self.objects[object], demands[object]);
            is_ample[object] =
                demand.claimants <= it.seats && it.quorum == 0 && !demand.is_held_back;
            require(is_ample[object], || format!("object {object} is not ample"))?;
        }
        self.cohorts.retain_mut(|cohort| {
            shorten(cohort, &self.objects, &is_ample, budget);
            let is_settled = cohort.list.is_empty() && cohort.hub.is_empty();
            self.spent = match cohort.ending {
                Ending::Seated if cohort.hub.is_empty() => INFINITE,
                Ending::GivenUp if is_settled => self.spent.saturating_add(cohort.size),
                _ => self.spent,
            };
            cohort.size > 0 && !is_settled
        });
        Ok(())
    }
}

fn shorten(cohort: &mut Cohort, objects: &[Object], is_ample: &[bool], budget: i64) {
    let is_refuge = |object: usize| is_ample[object] && objects[object].minimum == 0;
    let is_duty = |entry: &Entry| entry.is_seat && is_needy(objects, entry.object);
    let has_seats = |entry: &Entry| entry.is_seat && objects[entry.object].seats > 0;
    let is_obstacle = |entry: &Entry| objects[entry.object].price != Some(0);
    let Cohort {
        list, ending, hub, ..
    } = cohort;

    if *ending == Ending::Seated && hub.iter().any(|&object| is_refuge(object)) {
        *ending = Ending::GivenUp;
    }
    hub.retain(|&object| {
        is_needy(objects, object) || (*ending == Ending::Seated && objects[object].seats > 0)
    });

    let (last_duty, mut prices) = (list.iter().rposition(is_duty), 0);
    let is_barrier = |&position: &usize| {
        let Entry {
            object, is_seat, ..
        } = list[position];
        prices += objects[object].price.unwrap_or(0);
        objects[object].price.is_none()
            || prices > budget
            || (is_seat && is_ample[object] && last_duty <= Some(position))
    };
    if let Some(barrier) = (0..list.len()).find(is_barrier) {
        let tier = tier_at(list, barrier);
        let has_refuge = list[tier.clone()]
            .iter()
            .any(|entry| entry.is_seat && is_refuge(entry.object));
        let serves = has_refuge && !list[tier.clone()].iter().any(is_duty);
        *ending = if serves {
            Ending::Served
        } else {
            Ending::GivenUp.max(*ending)
        };
        list.truncate(if serves { tier.start } else { tier.end });
    }

    let matters = |entry: &Entry| {
        if *ending == Ending::Served {
            is_obstacle(entry) || is_duty(entry)
        } else {
            has_seats(entry)
        }
    };
    list.truncate(
        list.iter()
            .rposition(matters)
            .map_or(0, |last| tier_at(list, last).end),
    );
    if list.iter().all(has_seats) {
        return;
    }
    let mut kept = Vec::new();
    for (tier, leads_on) in cohort.tiers() {
        let stays = |entry: &&Entry| has_seats(entry) || (leads_on && is_obstacle(entry));
        push_tier(
            &mut kept,
            tier.iter()
                .filter(stays)
                .map(|entry| (entry.object, has_seats(entry))),
        );
    }
    cohort.list = kept;
}
