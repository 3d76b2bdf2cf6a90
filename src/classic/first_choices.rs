//! As many first choices as possible, and then whatever is free: Theorems 4.9, 5.5 and 5.6.
//!
//! Where each list is one tie, this is a maximum matching and nothing is left to fill.
//!
//! The paper cites O(√n·m) matching algorithms for 4.9 and 5.5. kopt uses the two that verify its
//! results: pseudoflow, O(n³) at worst, and Edmonds' method, O(n·m), which is within 5.6's O(n³).

use crate::market::{Assignment, OneSided, Structure, Tier, TwoSided, Vacancies};

pub(crate) fn most_first_choices(structure: &Structure) -> Assignment {
    match structure {
        Structure::OneSided(market) => one_sided(market),
        Structure::TwoSided(market) => two_sided(market),
    }
}

fn one_sided(market: &OneSided) -> Assignment {
    let lists = &market.lists;
    let firsts: Vec<_> = lists
        .edges()
        .filter(|&edge| lists.tier(edge) == Tier::BEST)
        .collect();
    let mut assignment = market.largest_matching(&firsts);
    let mut room = Vacancies::after(market, &assignment);
    for edge in lists.edges() {
        if assignment[lists.owner(edge)].is_none() && room.has_room_for(edge) {
            assignment[lists.owner(edge)] = Some(edge);
            room.take(edge);
        }
    }
    assignment
}

fn two_sided(market: &TwoSided) -> Assignment {
    let lists = &market.lists;
    let is_first = |edge| u32::from(lists.tier(edge) == Tier::BEST);
    let mut assignment =
        market.heaviest_matching(|pair| is_first(pair) + is_first(market.mirror[pair]));
    market.pair_singles(&mut assignment);
    assignment
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::market::Model;
    use crate::testing::{all_matchings, random_markets};

    #[test]
    fn no_matching_gives_more_first_choices_or_extends_this_one() {
        for (label, market) in random_markets(Model::ALL, 6, 0..500) {
            let (found, all) = (
                most_first_choices(market.structure()),
                all_matchings(market.structure()),
            );
            let firsts = |matching| market.profile_of(matching).first_choices;
            assert!(all.contains(&found), "{label}");
            assert_eq!(
                Some(firsts(&found)),
                all.iter().map(firsts).max(),
                "{label}"
            );
            let extends =
                |other: &&Assignment| found.edges().all(|edge| other.holds(market.lists(), edge));
            assert_eq!(all.iter().filter(extends).count(), 1, "{label}");
        }
    }
}
