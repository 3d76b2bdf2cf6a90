//! From a market and a claim to the first problem.

use super::problem::{Cohort, Ending, Object, Problem, push_tier};
use super::{Checked, Promised};
use crate::market::{Agent, OneSided};

/// A cohort of one.
fn cohort_of(market: &OneSided, agent: Agent, promised: &Promised) -> Cohort {
    let mut list = Vec::new();
    for tie in market.lists.tiers_of(agent) {
        push_tier(
            &mut list,
            tie.map(|it| (market.object[it].index(), promised.may_hold(it))),
        );
    }
    let seats = list.iter().filter(|entry| entry.is_seat);
    let mut fallback: Vec<_> = seats.map(|entry| entry.object).collect();
    fallback.sort_unstable();
    let ending = if promised.must_place(agent) {
        Ending::Seated
    } else {
        Ending::Served
    };
    Cohort {
        list,
        ending,
        fallback,
        size: 1,
    }
}

/// The market's objects, and then its groups. Each costs as much as it has seats.
fn objects_of(market: &OneSided) -> Vec<Object> {
    let agents = market.lists.agent_count() as u64;
    let with_seats = |seats: u64| Object {
        seats: seats as i64,
        price: Some(seats as i64),
        ..Object::default()
    };
    let mut objects = Vec::new();
    for (number, applicants) in market.applicants().iter_enumerated() {
        // No matching and no deviation can use more seats than these.
        let usable = match market.group[number] {
            Some(group) => market.group_capacity[group].min(applicants.len() as u64),
            None => agents,
        };
        let mut object = with_seats(market.capacity[number].min(usable));
        object.group = market.group[number].map(|it| market.capacity.len() + it.index());

        let minimum = market.minimum[number];
        // Any number above the agents is as impossible as the next.
        let wanted = minimum.agents.min(agents + 1) as i64;
        if !minimum.is_optional {
            object.minimum = wanted;
        } else if minimum.agents > 1 {
            object.quorum = wanted;
        }
        objects.push(object);
    }
    for &capacity in &market.group_capacity {
        objects.push(Object {
            is_group: true,
            ..with_seats(capacity.min(agents))
        });
    }
    objects
}

impl Problem {
    /// It comes with the most agents that the rules let stay unplaced.
    pub fn of(market: &OneSided, promised: &Promised) -> (Self, i64) {
        let cohorts = market
            .lists
            .agents()
            .map(|agent| cohort_of(market, agent, promised));
        let problem = Self {
            objects: objects_of(market),
            cohorts: cohorts.collect(),
            spent: 0,
        };
        let most_unplaced = market.lists.agent_count() - promised.least_placed;
        (problem, most_unplaced as i64)
    }

    /// Fixing by complementary slackness. Let a seat cost its `rents`, and staying unplaced
    /// `weight`. If the most that can be taken is no more than the least that the agents must pay,
    /// then every matching meets both limits exactly.
    pub fn sift(&mut self, weight: i64, most_unplaced: i64, rents: &[i64]) -> Checked {
        if weight < 0 || rents.len() != self.objects.len() {
            return Err("expected a weight, and a rent for each object".into());
        }
        let dearest_load = |it: &Object, rent: i64| if rent > 0 { it.seats } else { it.minimum };
        let mut most_taken = i128::from(weight) * i128::from(most_unplaced);
        let mut seat_cost = Vec::new();
        for (it, &rent) in self.objects.iter().zip(rents) {
            most_taken += i128::from(rent) * i128::from(dearest_load(it, rent));
            seat_cost.push(rent + it.group.map_or(0, |group| rents[group]));
        }

        // Each agent then takes one of its cheapest ways. Before `begin`, a cohort is one agent.
        let mut least_paid = 0;
        for cohort in &mut self.cohorts {
            let unplaced = (cohort.ending != Ending::Seated).then_some(weight);
            let seats = cohort.fallback.iter().map(|&object| seat_cost[object]);
            let cheapest = seats.chain(unplaced).min().unwrap_or(0);
            least_paid += i128::from(cheapest);
            cohort
                .fallback
                .retain(|&object| seat_cost[object] == cheapest);
            for entry in &mut cohort.list {
                entry.is_seat &= seat_cost[entry.object] == cheapest;
            }
            if unplaced != Some(cheapest) {
                cohort.ending = Ending::Seated;
            }
        }
        if most_taken > least_paid {
            return Err(format!(
                "the rents leave a slack of {}",
                most_taken - least_paid
            ));
        }

        // And each object with a rent has the load at which it takes the most.
        for (it, &rent) in self.objects.iter_mut().zip(rents) {
            if weight > 0 && rent != 0 {
                let load = dearest_load(it, rent);
                it.minimum = it.minimum.max(load);
                it.seats = it.seats.min(load);
                it.quorum = 0;
            }
        }
        Ok(())
    }

    /// Seats the unplaced at one more object, which ends their lists and counts them.
    pub fn add_nowhere(&mut self, most_unplaced: i64) {
        let nowhere = self.objects.len();
        self.objects.push(Object {
            seats: most_unplaced,
            ..Object::default()
        });
        for cohort in &mut self.cohorts {
            if cohort.ending != Ending::Seated {
                push_tier(&mut cohort.list, [(nowhere, true)]);
                cohort.fallback.push(nowhere);
                cohort.ending = Ending::Seated;
            }
        }
    }

    /// A paid group covers its members at its own price alone. So each group gets a cohort that is
    /// served only then, and is as large as the members' prices. Returns the sum of those.
    pub fn add_group_cohorts(&mut self) -> i64 {
        let mut members_of = vec![Vec::new(); self.objects.len()];
        for (member, it) in self.objects.iter().enumerate() {
            if let Some(group) = it.group {
                members_of[group].push(member);
            }
        }
        let mut surcharge = 0;
        for (group, members) in members_of.into_iter().enumerate() {
            if !self.objects[group].is_group {
                continue;
            }
            let size = members
                .iter()
                .filter_map(|&it| self.objects[it].price)
                .sum();
            let mut list = Vec::new();
            push_tier(
                &mut list,
                members.into_iter().chain([group]).map(|it| (it, false)),
            );
            self.cohorts.push(Cohort {
                list,
                ending: Ending::Served,
                fallback: Vec::new(),
                size,
            });
            surcharge += size;
        }
        surcharge
    }
}
