//! Turns a witness that is good for k into a matching that is good for people.
//!
//! A search does not care where given-up agents sit. Making agents better off never raises d,
//! so every result is finished by Pareto improvements. See `models/witness.md`.

use super::Clock;
use crate::market::{Agent, Assignment, Edge, OneSided, Structure, Tier, TwoSided};
use crate::model::{Constraints, Cover};
use crate::verify::Proof;

/// A matching with no larger d that still meets the constraints.
pub(super) fn improve(
    structure: &Structure,
    mut assignment: Assignment,
    constraints: Constraints,
    clock: &Clock,
) -> Assignment {
    match structure {
        Structure::TwoSided(market) => {
            while let Some(better) = clock.allows_polish().then(|| rematch(market, &assignment)).flatten() {
                assignment = better;
            }
            market.pair_singles(&mut assignment);
            assignment
        }
        Structure::OneSided(market) => {
            let best = clock.allows_polish().then(|| {
                let cover = Proof::one_sided(market, &assignment).dual.object.iter().map(|&label| label > 0).collect();
                best_seating(market, &stops(market, &cover), constraints.placed.is_some(), clock)
            });
            best.flatten()
                .filter(|best| constraints.allow(structure, best))
                .unwrap_or_else(|| fill_empty_seats(market, assignment))
        }
    }
}

/// A matching whose d is at most the cost of `cover`.
pub(super) fn seat(market: &OneSided, cover: &Cover, clock: &Clock) -> Assignment {
    let stops = stops(market, cover);
    best_seating(market, &stops, false, clock).unwrap_or_else(|| {
        let lists = &market.lists;
        let in_need = lists.agents().filter(|agent| stops[agent.index()] != Tier::UNMATCHED);
        let reached: Vec<_> = in_need.flat_map(|agent| lists.above(agent, stops[agent.index()] + 1)).collect();
        fill_empty_seats(market, market.largest_matching(&reached))
    })
}

/// For each agent, the worst tier in which it envies only what is paid for.
fn stops(market: &OneSided, cover: &Cover) -> Vec<Tier> {
    let stop = |agent| market.lists.of(agent).find(|&edge| !cover[market.object[edge]]);
    market.lists.agents().map(|agent| stop(agent).map_or(Tier::UNMATCHED, |edge| market.lists.tier(edge))).collect()
}

/// Serves the most agents, then places the most, then has the least total rank; or places first.
fn best_seating(market: &OneSided, stops: &[Tier], places_first: bool, clock: &Clock) -> Option<Assignment> {
    let lists = &market.lists;
    if !clock.allows_polish() {
        return None;
    }
    // An exchange moves at most one agent out of each object, and places at most one more or less.
    let longest_exchange = lists.agent_count().min(market.capacity.len()) as i64 + 2;
    let above_ranks = longest_exchange * lists.depth() as i64 + 1;
    let (unserved, unplaced) = if places_first {
        (above_ranks, above_ranks.checked_mul(longest_exchange + 1)?)
    } else {
        (2 * above_ranks, above_ranks)
    };
    let cost_of = |agent: Agent, tier: Tier| if tier > stops[agent.index()] { unserved } else { 0 };
    let edges: Vec<_> = lists.edges().collect();
    let chosen = market.graph(&edges).cheapest_matching(
        |link| cost_of(lists.owner(edges[link]), lists.tier(edges[link])) + i64::from(lists.tier(edges[link]).raw()),
        |agent| cost_of(Agent::new(agent), Tier::UNMATCHED) + unplaced,
        || clock.allows_polish(),
    )?;
    Some(market.assignment(chosen.into_iter().map(|link| edges[link])))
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

/// A matching in which nobody is worse off and someone is better off, if there is one.
/// Envy only shrinks, so a stable matching stays stable.
fn rematch(market: &TwoSided, assignment: &Assignment) -> Option<Assignment> {
    let lists = &market.lists;
    // Keeping one agent matched outweighs all improvements together.
    let kept = lists.agent_count() as u32 + 1;
    let worth = |edge: Edge| {
        let agent = lists.owner(edge);
        let is_no_worse = lists.tier(edge) <= assignment.tier(lists, agent);
        is_no_worse.then(|| kept * u32::from(assignment[agent].is_some()) + u32::from(assignment.envies(lists, edge)))
    };
    let better = market.heaviest_matching(|pair| worth(pair).zip(worth(market.mirror[pair])).map_or(0, |(a, b)| a + b));
    (assignment.improvers(lists, &better) > 0).then_some(better)
}
