//! Largest popular matchings: those that lose no head-to-head vote against another matching.
//!
//! Popularity implies majority stability, so at most n/2 agents can improve on one.

use index_vec::IndexVec;

use crate::market::{Agent, Assignment, Edge, OneSided, Tier, TwoSided};

/// A largest popular matching of a one-sided market, if there is one. A few maximum flows.
///
/// By the characterisation of Abraham, Irving, Kavitha and Mehlhorn, a matching is popular exactly
/// if it gives the most first choices possible, and gives everyone else its *fallback*: one of its
/// best objects among those that some such matching leaves a seat of, or nothing if it lists none.
pub(crate) fn popular_allocation(market: &OneSided) -> Option<Assignment> {
    let lists = &market.lists;
    let best_tiers = |is_available: &dyn Fn(Edge) -> bool| -> IndexVec<Agent, Tier> {
        let best = |agent| lists.of(agent).find(|&edge| is_available(edge));
        lists
            .agents()
            .map(|agent| best(agent).map_or(Tier::UNMATCHED, |edge| lists.tier(edge)))
            .collect()
    };
    let has_seats = |edge: Edge| market.capacity[market.object[edge]] > 0;
    let first = best_tiers(&has_seats);
    let is_first = |edge: Edge| has_seats(edge) && lists.tier(edge) == first[lists.owner(edge)];
    let most_firsts = market
        .graph(
            &lists
                .edges()
                .filter(|&edge| is_first(edge))
                .collect::<Vec<_>>(),
        )
        .largest_matching();

    // The cover holds just the objects that every largest matching fills.
    let has_spare_seat = |edge: Edge| !most_firsts.covers_right[market.object[edge].index()];
    let fallback = best_tiers(&has_spare_seat);
    let is_fallback =
        |edge: Edge| has_spare_seat(edge) && lists.tier(edge) == fallback[lists.owner(edge)];
    let needs_a_seat = |agent: Agent| fallback[agent] != Tier::UNMATCHED;

    let allowed: Vec<_> = lists
        .edges()
        .filter(|&edge| is_first(edge) || is_fallback(edge))
        .collect();

    // Large markets usually fail here already, at the cost of one flow.
    let needed: Vec<_> = allowed
        .iter()
        .copied()
        .filter(|&edge| needs_a_seat(lists.owner(edge)))
        .collect();
    if market.graph(&needed).largest_matching().chosen.len()
        < lists.agents().filter(|&agent| needs_a_seat(agent)).count()
    {
        return None;
    }

    // A missed first choice or a denied fallback outweighs all the agents left unplaced.
    let miss = lists.agent_count() as i64 + 1;
    let chosen = market.graph(&allowed).cheapest_matching(
        |link| if is_first(allowed[link]) { 0 } else { miss },
        |agent| {
            if needs_a_seat(Agent::new(agent)) {
                2 * miss + 1
            } else {
                miss + 1
            }
        },
        || true,
    )?;
    let assignment = market.assignment(chosen.into_iter().map(|link| allowed[link]));
    let is_popular = assignment.edges().filter(|&edge| is_first(edge)).count()
        == most_firsts.chosen.len()
        && lists
            .agents()
            .all(|agent| assignment[agent].is_some() || !needs_a_seat(agent));
    is_popular.then_some(assignment)
}

/// A proposer's pass through its list. Any proposal of the second beats any of the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pass {
    Second,
    First,
}

/// A largest popular matching of a marriage market without ties, where one always exists. O(m).
///
/// This is Kavitha's algorithm: deferred acceptance by `proposers`, who each get a second pass.
pub(crate) fn popular_marriage(
    market: &TwoSided,
    proposers: impl Iterator<Item = Agent>,
) -> Assignment {
    let lists = &market.lists;
    let pass = |agent, pass| lists.of(agent).map(move |edge| (pass, market.mirror[edge]));
    let mut untried: IndexVec<Agent, _> = lists
        .agents()
        .map(|agent| pass(agent, Pass::First).chain(pass(agent, Pass::Second)))
        .collect();
    // A proposal is a pass and an edge of the receiver's list, so the lesser of two is the better.
    let mut held = lists.per_agent(None);
    for proposer in proposers {
        let mut next = untried[proposer].next();
        while let Some(proposal @ (_, edge)) = next {
            let held = &mut held[lists.owner(edge)];
            let rejected = if held.is_none_or(|held| proposal < held) {
                held.replace(proposal)
            } else {
                next
            };
            next = rejected.and_then(|(_, rejected)| untried[market.partner(rejected)].next());
        }
    }
    market.assignment(held.into_iter().flatten().map(|(_, edge)| edge))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classic::side_of;
    use crate::market::{Market, Model, Side};
    use crate::testing::{all_matchings, one_sided, random_markets, two_sided};

    fn assert_largest_popular(market: &Market, found: Option<&Assignment>, label: &str) {
        let (lists, all) = (market.lists(), all_matchings(market.structure()));
        let is_popular = |this: &&Assignment| {
            all.iter()
                .rev()
                .all(|other| this.improvers(lists, other) <= other.improvers(lists, this))
        };
        let largest = all.iter().filter(is_popular).map(Assignment::placed).max();
        assert_eq!(found.map(Assignment::placed), largest, "{label}");
        assert!(
            found.is_none_or(|found| all.contains(found) && is_popular(&found)),
            "{label}"
        );
    }

    #[test]
    fn a_largest_popular_allocation_is_found_exactly_when_there_is_one() {
        let mut without = 0;
        for (label, market) in random_markets(&[Model::HouseAllocation], 6, 0..2500) {
            let found = popular_allocation(one_sided(&market));
            assert_largest_popular(&market, found.as_ref(), &label);
            without += usize::from(found.is_none());
        }
        assert!(without > 50);
    }

    #[test]
    fn two_passes_give_a_largest_popular_marriage() {
        let markets = random_markets(&[Model::Marriage], 9, 0..2500);
        for (label, market) in markets.filter(|(_, market)| !market.lists().has_ties()) {
            let found = popular_marriage(two_sided(&market), side_of(&market, Side::First));
            assert_largest_popular(&market, Some(&found), &label);
        }
    }
}
