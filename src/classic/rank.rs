//! Of the matchings that place the most voters, one with the least total rank.
//!
//! It is a minimum-cost flow, with one maximum flow for each distinct length of augmenting path.
//! Roommates need a maximum weight matching instead.

use super::side_of;
use crate::graph::{Bipartite, Link, Right};
use crate::market::{Assignment, Edge, Market, Model, Side, Structure};
use crate::rules::Rules;

/// It heeds groups, and minimums that are not optional.
/// Returns nothing if those cannot be met, or if `keep_going` called it off.
pub(crate) fn least_total_rank(
    market: &Market,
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
        Structure::OneSided(market) => Rules::minimums_of(market)
            .and_plain_quorums(market)
            .cheapest(
                market,
                |pair| cost(pair).into(),
                |_| reward.into(),
                keep_going,
            ),
        Structure::TwoSided(couples) if market.model() == Model::Marriage => {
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
            market.heaviest_matching_while(|pair| reward - cost(pair), keep_going)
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
            assert_eq!(least_total_rank(&market, || false), None, "{label}");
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
                least_total_rank(&market, || true).unwrap(),
                all_matchings(market.structure()),
            );
            assert!(all.contains(&found), "{label}");
            assert_eq!(Some(score(&found)), all.iter().map(score).min(), "{label}");
        }
    }
}
