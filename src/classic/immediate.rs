//! Immediate acceptance, the Boston mechanism. O(m log n).
//!
//! In round r, everyone still unplaced applies to its r-th choice, even if that is already full,
//! and each object fills its free seats by priority, for good.

use super::lottery::Lottery;
use crate::market::{Assignment, OneSided};

pub(crate) fn immediate_acceptance(market: &OneSided, seed: u64) -> Assignment {
    let lists = &market.lists;
    let lottery = Lottery::draw(lists, seed);
    let mut room = market.capacity.clone();
    let mut assignment = Assignment::empty(lists);
    let mut unplaced: Vec<_> = lists
        .agents()
        .map(|agent| (agent, lottery.choices(lists, agent)))
        .collect();
    while !unplaced.is_empty() {
        let mut applications = Vec::new();
        unplaced.retain_mut(|(agent, untried)| {
            let Some(edge) = untried.next().filter(|_| assignment[*agent].is_none()) else {
                return false;
            };
            applications.push((lottery.standing(market, edge), edge));
            true
        });
        applications.sort_unstable();
        for (_, edge) in applications {
            if room[market.object[edge]] > 0 {
                room[market.object[edge]] -= 1;
                assignment[lists.owner(edge)] = Some(edge);
            }
        }
    }
    assignment
}

#[cfg(test)]
mod tests {
    use super::super::tests::tie_broken;
    use super::*;
    use crate::market::Structure;
    use crate::testing::{ONE_SIDED, one_sided, random_markets};

    #[test]
    fn a_refusal_means_the_seats_went_to_earlier_rounds_or_higher_priorities() {
        for ((label, market), seed) in random_markets(ONE_SIDED, 12, 0..1000).zip(0..) {
            let (Structure::OneSided(strict), translate) = tie_broken(&market, seed) else {
                unreachable!()
            };
            let found = immediate_acceptance(one_sided(&market), seed);
            assert!(market.structure().admits(&found), "{label}");
            let found = translate(&found);
            let claim = |edge| (strict.lists.tier(edge), strict.priority[edge]);
            for refused in found.envy(&strict.lists) {
                let object = strict.object[refused];
                let ahead = found
                    .edges()
                    .filter(|&held| strict.object[held] == object && claim(held) < claim(refused));
                assert_eq!(ahead.count(), strict.seats(object), "{label}");
            }
        }
    }
}
