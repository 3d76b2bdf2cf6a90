//! The paper's hard families have the smallest k that it proves.

use std::cmp::Ordering;

use kopt::generate::{Construction, Cover, CoverMarket, same_list};
use kopt::{Market, Options, Status};

fn smallest_k(market: &Market) -> usize {
    let solution = kopt::solve(market, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    solution.k.unwrap()
}

/// Solves instances with and without a cover. A unit test holds `Cover` against enumeration.
fn assert_threshold(
    construction: Construction,
    sizes: &[usize],
    agents_per_size: usize,
    improvers_per_size: usize,
) {
    for (&size, seed) in sizes.iter().zip(0..) {
        for (cover, expected) in [
            (Cover::Planted, Ordering::Equal),
            (Cover::Absent, Ordering::Greater),
        ] {
            let mut recipe = CoverMarket::new(construction, size);
            (recipe.seed, recipe.cover) = (seed, cover);
            let market = recipe.market().unwrap();
            assert_eq!(
                (market.agents(), market.warnings()),
                (agents_per_size * size, &[][..])
            );
            assert_eq!(
                (smallest_k(&market) - 1).cmp(&(improvers_per_size * size)),
                expected,
                "{recipe:?}"
            );
        }
    }
}

#[test]
fn in_example_1_all_but_one_agent_can_improve() {
    for agents in 1..=7 {
        assert_eq!(smallest_k(&same_list(agents).unwrap()), agents);
    }
}

#[test]
fn theorem_4_4_gives_5n_exactly_when_a_cover_exists() {
    assert_threshold(Construction::Houses, &[2, 3, 3, 4, 5], 18, 5);
}

#[test]
fn theorem_4_5_gives_half_the_agents_exactly_when_a_cover_exists() {
    assert_threshold(Construction::MajorityHouses, &[2, 3, 4], 42, 21);
}

#[test]
fn theorem_4_8_gives_5n_exactly_when_a_cover_exists() {
    assert_threshold(Construction::TiedHouses, &[2, 3, 3, 4, 5], 18, 5);
}

#[test]
fn theorem_5_4_gives_16n_exactly_when_a_cover_exists() {
    assert_threshold(Construction::Marriage, &[2], 60, 16);
}
