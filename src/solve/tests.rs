use itertools::Itertools;

use super::board::{Board, Ledger, Role};
use super::*;
use crate::market::MarketBuilder;
use crate::testing::{all_matchings, least_improvers, least_improvers_among, random_markets};

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The bound and the best cost that an engine reaches on an empty board.
pub(super) fn alone<W: Clone>(engine: impl FnOnce(&Board<W>) -> Result<(), Fault>) -> (usize, usize) {
    let ledger = Ledger::new(1, 0);
    engine(&Board::new(&ledger, 0, Role::Lead)).unwrap();
    let tally = ledger.close().unwrap();
    (tally.lower, tally.upper)
}

/// The answer of every engine that applies.
fn by_each_engine(market: &Market, options: &Options) -> Vec<(Engine, Solution)> {
    let answer = |&engine: &Engine| match solve(market, &Options { engine, ..options.clone() }) {
        Err(SolveError::UnsuitedEngine(_)) => None,
        result => Some((engine, result.unwrap())),
    };
    Engine::ALL.iter().filter_map(answer).collect()
}

#[test]
fn every_engine_agrees_with_enumeration() {
    for (label, market) in random_markets(Model::ALL, 7, 0..120) {
        let k = Some(1 + least_improvers(market.structure()));
        for (engine, solution) in by_each_engine(&market, &Options::default()) {
            assert_eq!(
                (solution.status, solution.k, solution.k_lower_bound),
                (Status::Optimal, k, k),
                "{engine}, {label}"
            );
        }
    }
}

#[test]
fn side_constraints_agree_with_enumeration_under_every_goal() {
    let mut impossible = 0;
    for (label, market) in random_markets(Model::ALL, 6, 200..280) {
        let structure = market.structure();
        let largest = all_matchings(structure).iter().map(Assignment::placed).max().unwrap();
        for (max_size, stable) in [(true, false), (false, true), (true, true)] {
            let options = with(|options| (options.max_size, options.stable) = (max_size, stable));
            if stable && market.model() == Model::HouseAllocation {
                assert!(matches!(solve(&market, &options), Err(SolveError::NoStability)));
                continue;
            }
            let is_allowed = |matching: &Assignment| {
                (!max_size || matching.placed() == largest) && (!stable || structure.blocking_pairs(matching) == 0)
            };
            let k = least_improvers_among(structure, is_allowed).map(|least| least + 1);
            impossible += usize::from(k.is_none());
            for (engine, solution) in by_each_engine(&market, &options) {
                assert_eq!((solution.k, solution.k_lower_bound), (k, k), "{engine}, {label}, {max_size}, {stable}");
                assert!(solution.matching.iter().all(|matching| is_allowed(&market.resolve(matching).unwrap())));
            }
            for asked in 1..=4 {
                let answer = solve(&market, &Options { goal: Goal::K(asked), ..options.clone() }).unwrap();
                assert!(answer.is_answered());
                assert_eq!(answer.status != Status::Infeasible, k.is_some_and(|k| k <= asked), "{label}, k = {asked}");
            }
        }
    }
    assert!(impossible > 5);
}

#[test]
fn a_given_k_is_decided_as_enumeration_decides_it() {
    for (label, market) in random_markets(Model::ALL, 7, 300..360) {
        let least = 1 + least_improvers(market.structure());
        for asked in [least - 1, least, least + 1] {
            for (engine, solution) in by_each_engine(&market, &with(|options| options.goal = Goal::K(asked))) {
                assert!(solution.is_answered() && solution.k_lower_bound <= Some(least), "{engine}, {label}");
                assert_eq!(solution.status != Status::Infeasible, least <= asked, "{engine}, {label}");
                assert_eq!(solution.k.is_some_and(|k| k <= asked), least <= asked, "{engine}, {label}");
            }
        }
    }
}

#[test]
fn the_engines_agree_on_markets_too_large_to_enumerate() {
    let one_sided = random_markets(crate::testing::ONE_SIDED, 24, 0..25);
    let two_sided = random_markets(&[Model::Marriage], 16, 0..15).chain(random_markets(&[Model::Roommates], 9, 0..10));
    for (label, market) in one_sided.chain(two_sided) {
        let answers = by_each_engine(&market, &Options::default());
        assert!(answers.iter().all(|(_, solution)| solution.status == Status::Optimal), "{label}");
        assert!(answers.iter().map(|(_, solution)| solution.k).all_equal(), "{label}");
    }
}

#[test]
fn every_witness_is_pareto_optimal() {
    for (label, market) in random_markets(Model::ALL, 7, 400..500) {
        let (structure, lists) = (market.structure(), market.lists());
        let witness = market.resolve(&solve(&market, &Options::default()).unwrap().matching.unwrap()).unwrap();
        let dominates =
            |other: &Assignment| witness.improvers(lists, other) > 0 && other.improvers(lists, &witness) == 0;
        assert!(!all_matchings(structure).iter().any(dominates), "{label}");
    }
}

#[test]
fn the_matching_depends_on_the_seed_and_not_on_the_threads() {
    for (label, market) in random_markets(Model::ALL, 18, 0..12) {
        for goal in [Goal::MinK, Goal::K(market.agents() / 3)] {
            let run = |threads| {
                solve(
                    &market,
                    &with(|options| {
                        (options.goal, options.seed, options.threads) = (goal, 7, std::num::NonZero::new(threads))
                    }),
                )
                .unwrap()
            };
            assert!([1, 2, 4].map(|threads| run(threads).matching).iter().all_equal(), "{label}");
        }
    }
}

#[test]
fn a_search_that_is_stopped_at_once_still_gives_a_matching_and_a_valid_bound() {
    for (label, market) in random_markets(Model::ALL, 7, 0..20) {
        let least = Some(1 + least_improvers(market.structure()));
        let options = Options::default();
        options.interrupt.trigger();
        for (engine, solution) in by_each_engine(&market, &options) {
            assert!(solution.k_lower_bound <= least && least <= solution.k, "{engine}, {label}");
        }
    }
}

/// How many of all complete strict profiles have a smallest k of 1, 2, 3 and 4.
fn census(model: Model, agents: usize, list_length: usize) -> [usize; 4] {
    let mut counts = [0; 4];
    let options = with(|options| options.threads = std::num::NonZero::new(1));
    // Renaming the partners of the first agent maps profiles to profiles, so its list can be fixed.
    let orders: Vec<_> = (0..list_length).permutations(list_length).collect();
    for rest in std::iter::repeat_n(&orders, agents - 1).multi_cartesian_product() {
        let mut builder = MarketBuilder::new(model);
        for (agent, order) in std::iter::once(&orders[0]).chain(rest).enumerate() {
            let skips_itself = |other: usize| other + usize::from(model == Model::Roommates && other >= agent);
            let list = order.iter().map(|&other| [skips_itself(other).to_string()]);
            match agent.checked_sub(list_length).filter(|_| model == Model::Marriage) {
                Some(right) => builder.right_agent(&right.to_string(), list),
                None => builder.agent(&agent.to_string(), list),
            }
            .unwrap();
        }
        counts[solve(&builder.build().unwrap(), &options).unwrap().k.unwrap() - 1] += orders.len();
    }
    counts
}

#[test]
fn the_census_of_small_markets_matches_the_known_counts() {
    assert_eq!(census(Model::HouseAllocation, 3, 3), [48, 162, 6, 0]);
    assert_eq!(census(Model::Roommates, 4, 3), [48, 528, 720, 0]);
    assert_eq!(census(Model::Marriage, 6, 3), [384, 6336, 29268, 10668]);
}
