//! The polish of a one-sided matching: the best seating that a cover and the rules allow.

use index_vec::IndexVec;

use crate::market::{Agent, Assignment, Edge, Object, OneSided, Tier, Vacancies};
use crate::model::{Binary, Cover};
use crate::rules::Rules;
use crate::solve::Clock;
use crate::verify::Evidence;

/// A matching with no larger d that meets the rules, as `assignment` does. The same objects stay
/// closed.
pub(in crate::solve) fn improve_one_sided(
    market: &OneSided,
    rules: &Rules,
    assignment: Assignment,
    clock: &Clock,
) -> Assignment {
    let load = market.load(&assignment);
    let seating = Seating::new(market, rules, |object| load[object] > 0, clock);
    seating.reseat(seating.fill_empty_seats(assignment), None)
}

/// A matching that meets the rules, and whose d is at most that of `cover`. The cover must have a
/// cost.
pub(in crate::solve) fn seat(
    market: &OneSided,
    rules: &Rules,
    cover: &Cover,
    clock: &Clock,
) -> Assignment {
    let (seating, stops) = (
        Seating::new(market, rules, |object| cover.opens(object), clock),
        Stops::of(market, cover),
    );
    if seating.rules.needs_anyone() {
        // Ranks make such a flow far slower, so a matching without them comes first.
        let first = seating.cheapest(
            &stops,
            Costs {
                per_rank: 0,
                unserved: 1,
                unplaced: 0,
            },
            || true,
        );
        return seating.reseat(
            seating.fill_empty_seats(first.expect("the cover has a cost")),
            None,
        );
    }
    match seating.best(&stops) {
        Some(best) => seating.reseat(best, Some(stops)),
        None => seating.fill_empty_seats(seating.most_served(&stops)),
    }
}

/// For each agent, the worst tier in which it envies only what is paid for.
#[derive(PartialEq)]
struct Stops(IndexVec<Agent, Tier>);

impl Stops {
    fn of(market: &OneSided, cover: &Cover) -> Self {
        let lists = &market.lists;
        let is_paid =
            |edge: Edge| cover.pays(market.object[edge]) || market.seats(market.object[edge]) == 0;
        let stop = |agent| {
            lists
                .of(agent)
                .find(|&edge| !is_paid(edge))
                .map_or(Tier::UNMATCHED, |edge| lists.tier(edge))
        };
        Self(lists.agents().map(stop).collect())
    }

    /// Those of the matching's own certificate.
    fn certified(market: &OneSided, assignment: &Assignment) -> Self {
        let mut cover = Cover::new(market.capacity.len(), false);
        let proof = Evidence::one_sided(market, assignment);
        for object in proof.dual.covered_objects(market) {
            cover[Binary::Pay(object)] = true;
        }
        Self::of(market, &cover)
    }
}

#[derive(Clone, Copy)]
struct Costs {
    per_rank: i64,
    unserved: i64,
    unplaced: i64,
}

struct Seating<'a> {
    market: &'a OneSided,
    /// One flow can meet them.
    rules: Rules,
    clock: &'a Clock,
}

impl<'a> Seating<'a> {
    fn new(
        market: &'a OneSided,
        rules: &Rules,
        is_open: impl Fn(Object) -> bool,
        clock: &'a Clock,
    ) -> Self {
        let mut rules = rules.clone().settled(is_open);
        // If that many are the most that can be placed, fixing gives a much quicker flow.
        if rules.least_placed > 0
            && let Some(largest) = rules.largest(market)
            && largest.placed() == rules.least_placed
        {
            rules.least_placed = 0;
            rules = rules.and_largest(market, &largest);
        }
        Self {
            market,
            rules,
            clock,
        }
    }

    /// Seats anew until the matching is the best that its own certificate allows.
    /// It is known to be the best within `searched`.
    fn reseat(&self, mut best: Assignment, mut searched: Option<Stops>) -> Assignment {
        while self.clock.allows_polish() {
            let stops = Stops::certified(self.market, &best);
            if searched.is_some_and(|searched| searched == stops) {
                break;
            }
            match self.best(&stops) {
                Some(better) if self.merit(&stops, &better) > self.merit(&stops, &best) => {
                    best = better
                }
                _ => break,
            }
            searched = Some(stops);
        }
        best
    }

    /// What [`Self::best`] makes greatest.
    fn merit(&self, stops: &Stops, seating: &Assignment) -> (usize, usize, isize) {
        let lists = &self.market.lists;
        let served = lists
            .agents()
            .filter(|&agent| seating.tier(lists, agent) <= stops.0[agent])
            .count();
        let total_rank: isize = seating
            .edges()
            .map(|edge| lists.tier(edge).index() as isize)
            .sum();
        (served, seating.placed(), -total_rank)
    }

    /// Serves the most agents, then places the most, then has the least total rank.
    fn best(&self, stops: &Stops) -> Option<Assignment> {
        let (market, has_time) = (self.market, || self.clock.allows_polish());
        // An exchange moves at most one agent out of each object, and places at most one more or
        // less.
        let longest_exchange = market.lists.agent_count().min(market.capacity.len()) as i64 + 2;
        let above_ranks = longest_exchange * market.lists.depth() as i64 + 1;
        let costs = Costs {
            per_rank: 1,
            unserved: 2 * above_ranks,
            unplaced: above_ranks,
        };
        has_time().then(|| self.cheapest(stops, costs, has_time))?
    }

    /// For rules without demands.
    fn most_served(&self, stops: &Stops) -> Assignment {
        let (lists, mut rules) = (&self.market.lists, self.rules.clone());
        for (edge, allows) in rules.allows.iter_mut_enumerated() {
            let stop = stops.0[lists.owner(edge)];
            *allows &= stop != Tier::UNMATCHED && lists.tier(edge) <= stop;
        }
        rules
            .largest(self.market)
            .expect("the empty matching would do")
    }

    fn cheapest(
        &self,
        stops: &Stops,
        costs: Costs,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        let lists = &self.market.lists;
        let service = |agent: Agent, tier: Tier| {
            if tier > stops.0[agent] {
                costs.unserved
            } else {
                0
            }
        };
        let of_pair = |edge: Edge| {
            service(lists.owner(edge), lists.tier(edge))
                + costs.per_rank * i64::from(lists.tier(edge).raw())
        };
        let of_nobody = |agent| service(agent, Tier::UNMATCHED) + costs.unplaced;
        self.rules
            .cheapest(self.market, of_pair, of_nobody, keep_going)
    }

    /// Moves agents up into empty seats, unless they are needed where they are. Linear, as envy
    /// never comes back.
    fn fill_empty_seats(&self, mut assignment: Assignment) -> Assignment {
        let (market, rules, lists) = (self.market, &self.rules, &self.market.lists);
        let (mut load, mut room, members) = (
            market.load(&assignment),
            Vacancies::after(market, &assignment),
            market.members(),
        );
        let mut waiting = market.applicants();
        for edges in waiting.iter_mut() {
            edges.sort_by_key(|&edge| std::cmp::Reverse(lists.tier(edge)));
        }
        let mut vacated: Vec<_> = market.objects().collect();
        while let Some(object) = vacated.pop() {
            while load[object] < rules.loads[object].seats
                && room.at(object) > 0
                && let Some(edge) = waiting[object].pop()
            {
                let held = assignment[lists.owner(edge)];
                let former = held.map(|held| market.object[held]);
                let is_needed = |it: Object| {
                    load[it] <= rules.loads[it].minimum
                        || market.group[it].is_some_and(|group| rules.is_full[group])
                };
                if !assignment.envies(lists, edge)
                    || !rules.allows[edge]
                    || former.is_some_and(is_needed)
                {
                    continue;
                }
                assignment[lists.owner(edge)] = Some(edge);
                load[object] += 1;
                room.take(edge);
                if let Some((held, former)) = held.zip(former) {
                    load[former] -= 1;
                    room.give_back(held);
                    vacated.extend(
                        market.group[former].map_or(&[former][..], |group| &members[group]),
                    );
                }
            }
        }
        assignment
    }
}
