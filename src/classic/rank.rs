//! Of the matchings that place the most voters, one with the least total rank.
//!
//! It is a minimum-cost flow, with one maximum flow for each distinct length of augmenting path.
//! Roommates need a maximum weight matching instead.

use super::side_of;
use crate::graph::{Bipartite, Link, Right};
use crate::market::{Assignment, Edge, Market, Model, Side, Structure};
use crate::rules::Rules;

/// It heeds the `rules`, apart from optional minimums and stability, if they can be met. If not, it
/// returns nothing or a matching that breaks them. It also returns nothing if `keep_going` called
/// it off.
pub(crate) fn least_total_rank(
    market: &Market,
    rules: &Rules,
    keep_going: impl Fn() -> bool,
) -> Option<Assignment> {
    let (structure, lists) = (market.structure(), market.lists());
    let cost = |pair: Edge| match structure {
        Structure::OneSided(_) => lists.tier(pair).raw(),
        Structure::TwoSided(market) => {
            lists.tier(pair).raw() + lists.tier(market.mirror[pair]).raw()
        }
    };
    // More than any matching costs, so that one more pair is always worth it.
    let reward = 1 + lists
        .agents()
        .map(|agent| lists.tier_count(agent) as u32)
        .sum::<u32>();
    match structure {
        Structure::OneSided(market) => rules.clone().and_plain_quorums(market).cheapest(
            market,
            |pair| cost(pair).into(),
            |_| reward.into(),
            keep_going,
        ),
        Structure::TwoSided(couples) if market.model() == Model::Marriage && rules.are_absent() => {
            let (pairs, left_count): (Vec<_>, _) = (
                structure.pairs().collect(),
                side_of(market, Side::First).count(),
            );
            let link = |&pair: &Edge| Link {
                left: lists.owner(pair).index(),
                right: couples.partner(pair).index() - left_count,
            };
            let rights = vec![Right::with_capacity(1); market.agents() - left_count];
            let graph = Bipartite {
                left_count,
                rights,
                links: pairs.iter().map(link).collect(),
            };
            let chosen = graph.cheapest_matching(
                |link| cost(pairs[link]).into(),
                |_| reward.into(),
                keep_going,
            )?;
            Some(structure.assignment(chosen.into_iter().map(|position| pairs[position])))
        }
        Structure::TwoSided(market) => {
            // Whoever any matching places is in some largest one, so these rewards do not compete.
            let weight = |pair: Edge| {
                let ends = [lists.owner(pair), market.partner(pair)];
                let promised = ends.iter().filter(|&&end| rules.must_place[end]).count() as u32;
                u32::from(rules.allows[pair]) * ((1 + promised) * reward - cost(pair))
            };
            market.heaviest_matching_while(weight, keep_going)
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use super::*;
    use crate::testing::{ONE_SIDED, TWO_SIDED, all_matchings, random_markets};

    #[test]
    fn every_model_can_be_called_off() {
        for (label, market) in random_markets(Model::ALL, 9, 0..5) {
            assert_eq!(
                least_total_rank(&market, &Rules::of(market.structure()), || false),
                None,
                "{label}"
            );
        }
    }

    #[test]
    fn no_matching_places_more_or_as_many_at_a_lower_total_rank() {
        for (label, market) in
            random_markets(ONE_SIDED, 6, 0..500).chain(random_markets(TWO_SIDED, 9, 0..500))
        {
            let score = |matching: &Assignment| {
                let total: usize = matching
                    .edges()
                    .map(|edge| market.lists().tier(edge).index())
                    .sum();
                (Reverse(matching.placed()), total)
            };
            let (found, all) = (
                least_total_rank(&market, &Rules::of(market.structure()), || true).unwrap(),
                all_matchings(market.structure()),
            );
            assert!(all.contains(&found), "{label}");
            assert_eq!(Some(score(&found)), all.iter().map(score).min(), "{label}");
        }
    }
}
