//! Who has to do with each object. The reductions are judged by these counts.

use super::problem::{Ending, Problem};

/// The agents who want one object's seats.
#[derive(Clone, Copy, Default)]
pub struct Interest {
    /// Those who have it as a fallback.
    pub sitters: i64,
    /// Those among them who must sit somewhere.
    pub seated: i64,
    /// The seated, and all others who list a seat there.
    pub claimants: i64,
    /// Whether its group has a minimum, or may have less room than its members need.
    pub is_held_back: bool,
}

/// The agents to whom its price matters.
#[derive(Clone, Copy, Default)]
pub struct Traffic {
    /// Those who could gain by passing it.
    pub passers: i64,
    /// The passers who may not sit there.
    pub barred: i64,
    /// The other passers who may be needed in a later tier.
    pub needed_later: i64,
    /// Those who may sit there, have it alone in their first tier, and have no other fallback.
    pub captives: i64,
    /// The captives whom paying would serve without a seat.
    pub relieved: i64,
    /// Those who would be relieved captives if they could sit there.
    pub relieved_barred: i64,
}

impl Problem {
    /// Whether an agent who sits there may be needed for a minimum.
    pub fn needs_agents(&self, object: usize) -> bool {
        let it = self.objects[object];
        let has_group_minimum = it
            .group
            .is_some_and(|group| self.objects[group].minimum > 0);
        it.seats > 0 && (it.minimum > 0 || it.quorum > 0 || has_group_minimum)
    }

    pub fn interests(&self) -> Vec<Interest> {
        let mut interests = vec![Interest::default(); self.objects.len()];
        for cohort in &self.cohorts {
            let must_sit = cohort.ending == Ending::Seated;
            for &object in &cohort.fallback {
                interests[object].sitters += cohort.size;
                if must_sit {
                    interests[object].seated += cohort.size;
                    interests[object].claimants += cohort.size;
                }
            }
            for entry in &cohort.list {
                if entry.is_seat && !must_sit {
                    interests[entry.object].claimants += cohort.size;
                }
            }
        }

        let mut room_needed = vec![0; self.objects.len()];
        for (member, interest) in self.objects.iter().zip(&interests) {
            if let Some(group) = member.group {
                let wanted = interest.claimants.max(member.minimum).max(member.quorum);
                room_needed[group] += wanted.min(member.seats);
            }
        }
        for (member, interest) in self.objects.iter().zip(&mut interests) {
            if let Some(group) = member.group {
                let is_tight = room_needed[group] > self.objects[group].seats;
                interest.is_held_back = is_tight || self.objects[group].minimum > 0;
            }
        }
        interests
    }

    pub fn traffic(&self) -> Vec<Traffic> {
        let mut traffic = vec![Traffic::default(); self.objects.len()];
        for cohort in &self.cohorts {
            let (list, size) = (&cohort.list, cohort.size);
            let last_needed = list
                .iter()
                .rposition(|it| it.is_seat && self.needs_agents(it.object));
            let mut tier_end = 0;
            for (tier, leads_on) in cohort.tiers() {
                if !leads_on {
                    break;
                }
                tier_end += tier.len();
                for entry in tier {
                    let there = &mut traffic[entry.object];
                    there.passers += size;
                    if !entry.is_seat {
                        there.barred += size;
                    } else if last_needed.is_some_and(|position| position >= tier_end) {
                        there.needed_later += size;
                    }
                }
            }

            let Some(first) = list.first() else { continue };
            if first.ends_tier && cohort.fallback.iter().all(|&it| it == first.object) {
                let there = &mut traffic[first.object];
                let is_relieved = cohort.ending == Ending::Served && list.len() == 1;
                if first.is_seat {
                    there.captives += size;
                }
                if is_relieved && first.is_seat {
                    there.relieved += size;
                } else if is_relieved {
                    there.relieved_barred += size;
                }
            }
        }
        traffic
    }
}
