//! Serial dictatorship: in the lottery's order, each agent takes its best partner still free. O(m).
//!
//! An agent's own ties are broken beforehand, so with ties the result need not be Pareto optimal.
//! In a two-sided market, whoever is chosen loses its turn.

use super::lottery::Lottery;
use crate::market::{Assignment, Structure, Vacancies};

pub(crate) fn serial_dictatorship(structure: &Structure, seed: u64) -> Assignment {
    let lists = structure.lists();
    let lottery = Lottery::draw(lists, seed);
    let mut assignment = Assignment::empty(lists);
    match structure {
        Structure::OneSided(market) => {
            let mut room = Vacancies::after(market, &assignment);
            for &agent in &lottery.queue {
                if let Some(edge) = lottery
                    .choices(lists, agent)
                    .find(|&edge| room.has_room_for(edge))
                {
                    assignment[agent] = Some(edge);
                    room.take(edge);
                }
            }
        }
        Structure::TwoSided(market) => {
            for &agent in &lottery.queue {
                if assignment[agent].is_none()
                    && let Some(pair) = lottery
                        .choices(lists, agent)
                        .find(|&edge| assignment[market.partner(edge)].is_none())
                {
                    market.join(&mut assignment, pair);
                }
            }
        }
    }
    assignment
}

#[cfg(test)]
mod tests {
    use super::super::tests::tie_broken;
    use super::*;
    use crate::market::Model;
    use crate::testing::{all_matchings, random_markets};

    #[test]
    fn the_result_is_lexicographically_best_in_the_order_of_the_queue() {
        for ((label, market), seed) in random_markets(Model::ALL, 6, 0..500).zip(0..) {
            let (strict, translate) = tie_broken(&market, seed);
            let queue = Lottery::draw(market.lists(), seed).queue;
            let tiers = |matching: &Assignment| -> Vec<_> {
                queue
                    .iter()
                    .map(|&agent| matching.tier(strict.lists(), agent))
                    .collect()
            };
            let found = translate(&serial_dictatorship(market.structure(), seed));
            assert_eq!(
                Some(found),
                all_matchings(&strict).into_iter().min_by_key(tiers),
                "{label}"
            );
        }
    }
}
