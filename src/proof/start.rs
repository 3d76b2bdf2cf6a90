//! From a market and a claim to the first problem.

use super::problem::{Cohort, Ending, Object, Problem, push_tier};
use super::{Checked, Claim, require};
use crate::market::{Market, Matching, Structure};

impl Problem {
    /// It comes with the most agents that the rules let stay unplaced.
    pub fn of(names: &Market, claim: &Claim) -> Checked<(Self, i64)> {
        let Structure::OneSided(market) = names.structure() else {
            return Err(format!(
                "there are no proofs for a {} market",
                names.model()
            ));
        };
        let resolve = |given: &Option<Matching>| {
            names
                .resolve(&given.clone().unwrap_or_default())
                .map_err(|it| it.to_string())
        };
        let (lists, fixed, before) = (
            &market.lists,
            resolve(&claim.fix)?,
            resolve(&claim.no_worse_than)?,
        );
        let own = claim
            .matching
            .as_ref()
            .map(|own| names.resolve_whole(own))
            .transpose()
            .map_err(|it| it.to_string())?;

        let mut cohorts = Vec::new();
        for agent in lists.agents() {
            let may_hold = |edge| {
                fixed[agent].is_none_or(|it| it == edge)
                    && lists.tier(edge) <= before.tier(lists, agent)
            };
            let ending = if fixed[agent].or(before[agent]).is_some() {
                Ending::Seated
            } else {
                Ending::Served
            };
            let is_kept = own
                .as_ref()
                .is_none_or(|own| own[agent].map_or(ending == Ending::Served, may_hold));
            require(is_kept, || {
                "the result's own matching breaks its rules".into()
            })?;
            let mut list = Vec::new();
            for tie in lists.tiers_of(agent) {
                push_tier(
                    &mut list,
                    tie.map(|edge| (market.object[edge].index(), may_hold(edge))),
                );
            }
            let mut hub: Vec<_> = list
                .iter()
                .filter(|entry| entry.is_seat)
                .map(|entry| entry.object)
                .collect();
            hub.sort_unstable();
            cohorts.push(Cohort {
                list,
                ending,
                hub,
                size: 1,
            });
        }

        let agents = lists.agent_count() as u64;
        let with_seats = |seats: u64| Object {
            seats: seats as i64,
            price: Some(seats as i64),
            ..Object::default()
        };
        let mut objects = Vec::new();
        for (object, applicants) in market.applicants().iter_enumerated() {
            let (group, minimum) = (market.group[object], market.minimum[object]);
            let room = group.map_or(agents, |group| {
                market.group_capacity[group].min(applicants.len() as u64)
            });
            let least = minimum.agents.min(agents + 1) as i64;
            objects.push(Object {
                minimum: if minimum.is_optional { 0 } else { least },
                quorum: if minimum.is_optional && minimum.agents > 1 {
                    least
                } else {
                    0
                },
                group: group.map(|group| market.capacity.len() + group.index()),
                ..with_seats(market.capacity[object].min(room))
            });
        }
        objects.extend(market.group_capacity.iter().map(|&seats| Object {
            is_group: true,
            ..with_seats(seats.min(agents))
        }));
        let placed = own.filter(|_| claim.max_size).map_or(0, |own| own.placed());
        Ok((
            Self {
                objects,
                cohorts,
                spent: 0,
            },
            agents as i64 - placed as i64,
        ))
    }

    /// If the rents that the objects can take at most are all that the agents must pay at least, each agent takes
    /// one of its cheapest ways. Staying unplaced costs `weight`.
    pub fn sift(&mut self, weight: i64, most_unplaced: i64, rents: &[i64]) -> Checked {
        require(weight >= 0 && rents.len() == self.objects.len(), || {
            "expected a weight, and a rent for each object".into()
        })?;
        let seat = |object: usize| {
            rents[object] + self.objects[object].group.map_or(0, |group| rents[group])
        };
        let taken = |(it, &rent): (&Object, &i64)| {
            i128::from(rent) * i128::from(if rent > 0 { it.seats } else { it.minimum })
        };
        let mut slack = i128::from(weight) * i128::from(most_unplaced)
            + self.objects.iter().zip(rents).map(taken).sum::<i128>();
        for cohort in &mut self.cohorts {
            let unplaced = (cohort.ending != Ending::Seated).then_some(weight);
            let cheapest = cohort
                .hub
                .iter()
                .map(|&object| seat(object))
                .chain(unplaced)
                .min()
                .unwrap_or(0);
            slack -= i128::from(cheapest);
            cohort.hub.retain(|&object| seat(object) == cheapest);
            cohort
                .list
                .iter_mut()
                .for_each(|entry| entry.is_seat &= seat(entry.object) == cheapest);
            if unplaced != Some(cheapest) {
                cohort.ending = Ending::Seated;
            }
        }
        for (it, &rent) in self
            .objects
            .iter_mut()
            .zip(rents)
            .filter(|&(_, &rent)| weight > 0 && rent != 0)
        {
            let load = if rent > 0 { it.seats } else { it.minimum };
            (it.minimum, it.seats, it.quorum) = (it.minimum.max(load), it.seats.min(load), 0);
        }
        require(slack <= 0, || format!("the rents leave a slack of {slack}"))
    }

    /// Seats the unplaced at one more object, which ends their lists.
    pub fn add_nowhere(&mut self, most_unplaced: i64) {
        let nowhere = self.objects.len();
        self.objects.push(Object {
            seats: most_unplaced,
            ..Object::default()
        });
        for cohort in self
            .cohorts
            .iter_mut()
            .filter(|cohort| cohort.ending != Ending::Seated)
        {
            push_tier(&mut cohort.list, [(nowhere, true)]);
            cohort.hub.push(nowhere);
            cohort.ending = Ending::Seated;
        }
    }

    /// Adds a cohort for each group, which gives its members' prices back if it is paid for. Returns their sum.
    pub fn add_refunds(&mut self) -> i64 {
        let mut members = vec![Vec::new(); self.objects.len()];
        self.objects.iter().enumerate().for_each(|(member, it)| {
            it.group
                .iter()
                .for_each(|&group| members[group].push(member))
        });
        let mut surcharge = 0;
        for (group, members) in members
            .into_iter()
            .enumerate()
            .filter(|&(object, _)| self.objects[object].is_group)
        {
            let (mut list, size) = (
                Vec::new(),
                members
                    .iter()
                    .filter_map(|&member| self.objects[member].price)
                    .sum(),
            );
            push_tier(
                &mut list,
                members
                    .into_iter()
                    .chain([group])
                    .map(|object| (object, false)),
            );
            self.cohorts.push(Cohort {
                list,
                ending: Ending::Served,
                hub: Vec::new(),
                size,
            });
            surcharge += size;
        }
        surcharge
    }
}
