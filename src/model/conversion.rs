//! From a one-sided market and its rules to a [`Covering`]. See `models/rules.md` and
//! `models/groups.md`.

use super::{Chain, Covering, Ending, Entry, Terms, needs_agents};
use crate::market::{Assignment, Edge, Object, OneSided};
use crate::rules::Rules;

impl Covering {
    /// The market's agents and objects come first, in their order. Every cover costs its d plus the
    /// *surcharge* that comes second.
    pub fn of(market: &OneSided, rules: &Rules) -> (Self, usize) {
        let mut covering = Self::with_objects(market, rules);
        let groups = covering.add_groups(market, rules);
        // A limit on the unplaced is an object for them, which ends every list.
        let most_unplaced = market
            .lists
            .agent_count()
            .saturating_sub(rules.least_placed) as u32;
        let nowhere =
            (rules.least_placed > 0).then(|| covering.terms.push(Terms::new(most_unplaced, None)));
        for agent in market.lists.agents() {
            let nowhere = nowhere.filter(|_| !rules.must_place[agent]);
            let ending = if rules.must_place[agent] || nowhere.is_some() {
                Ending::Seated
            } else {
                Ending::Served
            };
            let tiers = market
                .lists
                .tiers_of(agent)
                .flat_map(|tier| entries(market, rules, tier));
            let list: Vec<_> = tiers
                .chain(nowhere.map(|nowhere| Entry::new(nowhere, true, true)))
                .collect();
            covering.add_agent(&list, ending);
        }
        let surcharge = groups
            .into_iter()
            .map(|(group, members)| covering.add_refund(group, &members))
            .sum();
        (covering, surcharge)
    }

    /// The problem whose cheapest cover costs the fewest agents that the rules leave unplaced.
    pub fn of_placing(market: &OneSided, rules: &Rules) -> Self {
        Self::of_gaining(market, rules, &Assignment::empty(&market.lists))
    }

    /// The problem whose cheapest cover costs the fewest agents who are no better off than
    /// `before`, apart from those who have their first choice. The `rules` say who may be worse
    /// off.
    pub fn of_gaining(market: &OneSided, rules: &Rules, before: &Assignment) -> Self {
        let lists = &market.lists;
        let mut covering = Self::with_objects(market, rules);
        covering.add_groups(market, rules);
        for terms in &mut covering.terms {
            terms.price = None;
        }
        for agent in lists.agents() {
            // Nothing can be paid for, so only a seat in the first tier serves: those are the
            // gains.
            let gains = lists.of(agent).filter(|&edge| before.envies(lists, edge));
            let others = lists.of(agent).filter(|&edge| !before.envies(lists, edge));
            let mut list: Vec<_> = entries(market, rules, gains).collect();

            list.extend(entries(market, rules, others));
            let ending = if rules.must_place[agent] {
                Ending::Seated
            } else {
                Ending::GivenUp
            };
            covering.add_agent(&list, ending);
        }
        covering
    }

    fn with_objects(market: &OneSided, rules: &Rules) -> Self {
        let terms = |object: Object| {
            let (load, price) = (rules.loads[object], market.seats(object) as u32);
            Terms {
                minimum: load.minimum as u32,
                quorum: load.quorum as u32,
                ..Terms::new(load.seats as u32, Some(price))
            }
        };
        Self {
            terms: market.objects().map(terms).collect(),
            ..Self::default()
        }
    }

    /// Adds an object for each group. Returns those with their members.
    fn add_groups(&mut self, market: &OneSided, rules: &Rules) -> Vec<(Object, Vec<Object>)> {
        let mut applicants = market.per_object(0);
        for &object in &market.object {
            applicants[object] += 1;
        }
        let mut added = Vec::new();
        for (group, members) in market.members().into_iter_enumerated() {
            let seats = market.group_seats(group) as u32;
            for &member in &members {
                // No matching and no deviation can put more there.
                let (terms, most) = (&mut self.terms[member], seats.min(applicants[member]));
                (terms.seats, terms.price) = (terms.seats.min(most), terms.price.min(Some(most)));
            }
            let minimum = seats * u32::from(rules.is_full[group]);
            let object = self.terms.push(Terms {
                minimum,
                is_group: true,
                ..Terms::new(seats, Some(seats))
            });
            for &member in members.iter() {
                self.terms[member].group = Some(object);
            }
            added.push((object, members));
        }
        added
    }

    fn prices(&self, objects: &[Object]) -> u32 {
        objects
            .iter()
            .filter_map(|&object| self.terms[object].price)
            .sum()
    }

    fn add_agent(&mut self, list: &[Entry], ending: Ending) {
        let seats = list
            .iter()
            .filter(|entry| entry.is_seat())
            .map(|entry| entry.object());
        let mut fallback: Vec<_> = seats
            .filter(|&it| ending == Ending::Seated || needs_agents(&self.terms, it))
            .collect();
        fallback.sort_unstable();
        self.push(
            1,
            Chain {
                list,
                ending,
                fallback: &fallback,
            },
            |object| object,
        );
    }

    /// Paying for a group makes its members free. So a cohort as large as their prices is served
    /// exactly if they and the group are all paid for. Returns its size.
    fn add_refund(&mut self, group: Object, members: &[Object]) -> usize {
        let obstacles = members
            .iter()
            .chain([&group])
            .map(|&object| Entry::new(object, false, object == group));
        let (list, size): (Vec<_>, _) = (obstacles.collect(), self.prices(members));
        self.push(
            size,
            Chain {
                list: &list,
                ending: Ending::Served,
                fallback: &[],
            },
            |object| object,
        );
        size as usize
    }
}

fn entries(
    market: &OneSided,
    rules: &Rules,
    tie: impl DoubleEndedIterator<Item = Edge> + Clone,
) -> impl Iterator<Item = Entry> {
    let last = tie.clone().next_back();
    tie.map(move |edge| Entry::new(market.object[edge], rules.allows[edge], Some(edge) == last))
}
