//! Turns a witness that is good for k into a matching that is good for people.
//!
//! A search does not care where given-up agents sit. So the last step keeps the witness's
//! certificate, and chooses among the matchings that it covers. See `models/witness.md`.

use index_vec::IndexVec;

use super::Clock;
use crate::market::{Agent, Assignment, Edge, OneSided, Structure, Tier, TwoSided};
use crate::model::{Constraints, Cover};
use crate::verify::{Dual, Proof};

/// A matching with no larger d that still meets the constraints.
pub(super) fn improve(
    structure: &Structure,
    assignment: Assignment,
    constraints: Constraints,
    clock: &Clock,
) -> Assignment {
    let is_allowed = |better: &Assignment| constraints.allow(structure, better);
    match structure {
        Structure::TwoSided(market) => {
            let fuller = place_more(market, &assignment, clock).filter(is_allowed);
            let mut best = fuller.unwrap_or(assignment);
            while let Some(better) = rematch(market, &best, clock) {
                best = better;
            }
            market.pair_singles(&mut best);
            best
        }
        Structure::OneSided(market) => {
            let best = improve_one_sided(market, assignment.clone(), constraints.placed.is_some(), clock);
            if is_allowed(&best) { best } else { assignment }
        }
    }
}

/// It may be unstable, even if `assignment` is stable.
pub(super) fn improve_one_sided(
    market: &OneSided,
    assignment: Assignment,
    places_first: bool,
    clock: &Clock,
) -> Assignment {
    reseat(market, fill_empty_seats(market, assignment), None, places_first, clock)
}

/// A matching whose d is at most the cost of `cover`, and that is largest if `places_first`.
pub(super) fn seat(market: &OneSided, cover: &Cover, places_first: bool, clock: &Clock) -> Assignment {
    let stops = Stops::of(market, cover);
    if places_first {
        // Ranks make the flow far slower, so a matching without them comes first.
        let costs = Costs { per_rank: 0, unserved: 1, unplaced: longest_exchange(market) };
        let largest = stops.cheapest(market, costs, || true).expect("nothing calls it off");
        return improve_one_sided(market, largest, true, clock);
    }
    match stops.best_seating(market, false, clock) {
        Some(best) => reseat(market, best, Some(stops), false, clock),
        None => fill_empty_seats(market, stops.most_served(market)),
    }
}

/// Seats anew until the matching is the best that its own certificate allows.
/// It is known to be the best within `searched`.
fn reseat(
    market: &OneSided,
    mut best: Assignment,
    mut searched: Option<Stops>,
    places_first: bool,
    clock: &Clock,
) -> Assignment {
    while clock.allows_polish() {
        let cover = Proof::one_sided(market, &best).dual.object.iter().map(|&label| label > 0).collect();
        let stops = Stops::of(market, &cover);
        let merit = |seating: &Assignment| stops.merit(market, seating, places_first);
        if searched.is_some_and(|searched| searched == stops) {
            break;
        }
        match stops.best_seating(market, places_first, clock) {
            Some(better) if merit(&better) > merit(&best) => best = better,
            _ => break,
        }
        searched = Some(stops);
    }
    best
}

/// For each agent, the worst tier in which it envies only what is paid for.
#[derive(PartialEq)]
struct Stops(IndexVec<Agent, Tier>);

impl Stops {
    fn of(market: &OneSided, cover: &Cover) -> Self {
        let lists = &market.lists;
        let is_paid = |edge: Edge| cover[market.object[edge]] || market.seats(market.object[edge]) == 0;
        let stop =
            |agent| lists.of(agent).find(|&edge| !is_paid(edge)).map_or(Tier::UNMATCHED, |edge| lists.tier(edge));
        Self(lists.agents().map(stop).collect())
    }

    /// What [`Self::best_seating`] makes greatest.
    fn merit(&self, market: &OneSided, seating: &Assignment, places_first: bool) -> (usize, usize, isize) {
        let lists = &market.lists;
        let served = lists.agents().filter(|&agent| seating.tier(lists, agent) <= self.0[agent]).count();
        let total_rank: isize = seating.edges().map(|edge| lists.tier(edge).index() as isize).sum();
        if places_first { (seating.placed(), served, -total_rank) } else { (served, seating.placed(), -total_rank) }
    }

    /// Serves the most agents, then places the most, then has the least total rank; or places first.
    fn best_seating(&self, market: &OneSided, places_first: bool, clock: &Clock) -> Option<Assignment> {
        let above_ranks = longest_exchange(market) * market.lists.depth() as i64 + 1;
        let (unserved, unplaced) = if places_first {
            (above_ranks, above_ranks.checked_mul(longest_exchange(market) + 1)?)
        } else {
            (2 * above_ranks, above_ranks)
        };
        let costs = Costs { per_rank: 1, unserved, unplaced };
        clock.allows_polish().then(|| self.cheapest(market, costs, || clock.allows_polish()))?
    }

    fn most_served(&self, market: &OneSided) -> Assignment {
        let lists = &market.lists;
        let in_need = lists.agents().filter(|&agent| self.0[agent] != Tier::UNMATCHED);
        let reached: Vec<_> = in_need.flat_map(|agent| lists.above(agent, self.0[agent] + 1)).collect();
        market.largest_matching(&reached)
    }

    fn cheapest(&self, market: &OneSided, costs: Costs, keep_going: impl Fn() -> bool) -> Option<Assignment> {
        let lists = &market.lists;
        let service = |agent: Agent, tier: Tier| if tier > self.0[agent] { costs.unserved } else { 0 };
        let of_pair = |edge: Edge| {
            service(lists.owner(edge), lists.tier(edge)) + costs.per_rank * i64::from(lists.tier(edge).raw())
        };
        let of_nobody = |agent| service(Agent::new(agent), Tier::UNMATCHED) + costs.unplaced;
        let graph = market.graph(&lists.edges().collect::<Vec<_>>());
        let chosen = graph.cheapest_matching(|link| of_pair(Edge::new(link)), of_nobody, keep_going)?;
        Some(market.assignment(chosen.into_iter().map(Edge::new)))
    }
}

#[derive(Clone, Copy)]
struct Costs {
    per_rank: i64,
    unserved: i64,
    unplaced: i64,
}

/// An exchange moves at most one agent out of each object, and places at most one more or less.
fn longest_exchange(market: &OneSided) -> i64 {
    market.lists.agent_count().min(market.capacity.len()) as i64 + 2
}

/// Moves agents up into empty seats until none is envied. Linear, as envy never comes back.
fn fill_empty_seats(market: &OneSided, mut assignment: Assignment) -> Assignment {
    let lists = &market.lists;
    let mut load = market.load(&assignment);
    let mut waiting = market.applicants();
    waiting.iter_mut().for_each(|edges| edges.sort_by_key(|&edge| std::cmp::Reverse(lists.tier(edge))));
    let mut vacated: Vec<_> = market.objects().collect();
    while let Some(object) = vacated.pop() {
        while load[object] < market.seats(object)
            && let Some(edge) = waiting[object].pop()
        {
            if assignment.envies(lists, edge) {
                load[object] += 1;
                if let Some(former) = assignment[lists.owner(edge)].replace(edge) {
                    load[market.object[former]] -= 1;
                    vacated.push(market.object[former]);
                }
            }
        }
    }
    assignment
}

/// A larger matching that the certificate of `assignment` still covers, if one is found.
///
/// Where a pair's labels cover the envy of only one of the two, the one who is content now stays so.
fn place_more(market: &TwoSided, assignment: &Assignment, clock: &Clock) -> Option<Assignment> {
    let (lists, keep_going) = (&market.lists, || clock.allows_polish());
    if !keep_going() || assignment.placed() + 1 >= lists.agent_count() {
        return None;
    }
    let dual = Proof::two_sided_while(market, assignment, keep_going)?.dual;
    let worst = worst_tiers(market, assignment, &dual);
    // Everyone with a limit is matched now. Keeping that outweighs the most pairs that a path can add.
    const KEPT: u32 = 2;
    let worth = |edge: Edge| {
        let worst = worst[lists.owner(edge)];
        (lists.tier(edge) <= worst).then(|| KEPT * u32::from(worst != Tier::UNMATCHED) + 1)
    };
    let fuller = heaviest(market, worth, clock)?;
    let is_covered = lists.agents().all(|agent| fuller.tier(lists, agent) <= worst[agent]);
    (is_covered && fuller.placed() > assignment.placed()).then_some(fuller)
}

/// For each agent, the worst tier that it can hold without envy that `dual` leaves uncovered.
fn worst_tiers(market: &TwoSided, assignment: &Assignment, dual: &Dual) -> IndexVec<Agent, Tier> {
    let lists = &market.lists;
    let mut sets_of = lists.per_agent(Vec::new());
    for (set, (members, _)) in dual.odd_sets.iter().enumerate() {
        members.iter().for_each(|&member| sets_of[member].push(set));
    }
    let must_be_content = |&edge: &Edge| {
        let (owner, partner) = (lists.owner(edge), market.partner(edge));
        let shared = sets_of[owner].iter().filter(|set| sets_of[partner].contains(set));
        let covered = dual.agent[owner] + dual.agent[partner] + shared.map(|&set| dual.odd_sets[set].1).sum::<u32>();
        // Of two who are content, the earlier may come to envy.
        let back = market.mirror[edge];
        let is_spoken_for = assignment.envies(lists, back) || back < edge;
        !assignment.envies(lists, edge) && covered <= u32::from(is_spoken_for)
    };
    let worst = |agent| lists.of(agent).find(must_be_content).map_or(Tier::UNMATCHED, |edge| lists.tier(edge));
    lists.agents().map(worst).collect()
}

/// A matching in which nobody is worse off and someone is better off, if there is one.
/// Envy only shrinks, so a stable matching stays stable.
fn rematch(market: &TwoSided, assignment: &Assignment, clock: &Clock) -> Option<Assignment> {
    let lists = &market.lists;
    // Keeping one agent matched outweighs all improvements together.
    let kept = lists.agent_count() as u32 + 1;
    let worth = |edge: Edge| {
        let agent = lists.owner(edge);
        let is_no_worse = lists.tier(edge) <= assignment.tier(lists, agent);
        is_no_worse.then(|| kept * u32::from(assignment[agent].is_some()) + u32::from(assignment.envies(lists, edge)))
    };
    heaviest(market, worth, clock).filter(|better| assignment.improvers(lists, better) > 0)
}

/// The heaviest matching of the pairs that have a `worth` to both their agents.
fn heaviest(market: &TwoSided, worth: impl Fn(Edge) -> Option<u32>, clock: &Clock) -> Option<Assignment> {
    let weight = |pair| worth(pair).zip(worth(market.mirror[pair])).map_or(0, |(mine, theirs)| mine + theirs);
    market.heaviest_matching_while(weight, || clock.allows_polish())
}
