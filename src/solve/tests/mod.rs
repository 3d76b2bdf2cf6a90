mod example;
mod proofs;
mod rules;
mod witness;

use std::collections::BTreeSet;
use std::num::NonZero;

use itertools::Itertools;
use tracing::subscriber::DefaultGuard;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::clock::Stop;
use super::goal::NO_SOLUTION;
use super::schedule::{Board, Halt, Standing, Step};
use super::*;
use crate::generate::RandomMarket;
use crate::market::MarketBuilder;
use crate::testing::{
    all_matchings, blocking_pairs, least_improvers, least_k, random_assignment, random_markets,
};

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn tuned(market: &Market, options: &Options, tuning: &Tuning) -> Solution {
    solve_tuned(market, options, tuning, &mut |_| {}).unwrap()
}

/// What an engine reaches on an empty board.
pub(super) fn alone<W: Send + Sync>(engine: impl FnOnce(&Board<W>) -> Step + Send) -> Standing<W> {
    schedule::on_one_thread(|| {
        let board = Board::new(Standing::default(), NO_SOLUTION, Stop::default());
        Halt::catch(|| engine(&board)).unwrap();
        board.standing()
    })
}

/// The `path` of every log event of one test: from its own thread, and from those that it starts.
pub(super) struct Paths {
    taken: Taken,
    _listening: DefaultGuard,
}

#[derive(Clone, Default)]
struct Taken(Arc<Mutex<BTreeSet<String>>>);

pub(super) fn paths() -> Paths {
    // Otherwise an event that another test logs first would stay switched off for all.
    _ = tracing::subscriber::set_global_default(tracing_subscriber::registry());
    let taken = Taken::default();
    let subscriber = tracing_subscriber::registry().with(taken.clone());
    Paths {
        taken,
        _listening: tracing::subscriber::set_default(subscriber),
    }
}

impl<S: tracing::Subscriber> Layer<S> for Taken {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        event.record(
            &mut |field: &tracing::field::Field, value: &dyn std::fmt::Debug| {
                if field.name() == "path" {
                    self.0
                        .lock()
                        .unwrap()
                        .insert(format!("{value:?}").replace('"', ""));
                }
            },
        );
    }
}

impl Paths {
    #[track_caller]
    pub fn assert_taken(&self, expected: &[&str]) {
        let taken = self.taken.0.lock().unwrap().clone();
        assert!(
            expected.iter().all(|&path| taken.contains(path)),
            "only {taken:?}"
        );
    }
}

/// The answer of every engine that the manual says applies. All others must refuse.
fn by_each_engine(market: &Market, options: &Options) -> Vec<(Engine, Solution)> {
    let own: &[_] = match market.model() {
        Model::Marriage => &[
            Engine::Split,
            Engine::Cores,
            Engine::DeviationCuts,
            Engine::BranchAndReduce,
        ],
        Model::Roommates => &[Engine::DeviationCuts, Engine::BranchAndReduce],
        _ if options.stable => &[Engine::Split],
        _ => &[Engine::Split, Engine::BranchAndReduce, Engine::FlowCuts],
    };
    let answer = |&engine: &Engine| {
        let result = solve(
            market,
            &Options {
                engine,
                ..options.clone()
            },
        );
        if own.contains(&engine) || matches!(engine, Engine::Auto | Engine::Textbook) {
            return Some((engine, result.unwrap()));
        }
        assert!(
            matches!(result, Err(SolveError::UnsuitedEngine(_))),
            "{engine}"
        );
        None
    };
    Engine::ALL.iter().filter_map(answer).collect()
}

fn generated(model: Model, agents: usize, length: usize, seed: u64) -> Market {
    let mut recipe = RandomMarket::new(model, agents);
    (recipe.length, recipe.seed) = (Some(length), seed);
    recipe.market().unwrap()
}

#[test]
fn blocking_pairs_are_those_of_the_definition() {
    for ((label, market), seed) in random_markets(Model::ALL, 9, 0..300).zip(0..) {
        let (structure, matching) = (
            market.structure(),
            random_assignment(market.structure(), seed),
        );
        assert_eq!(
            structure.blocking_pairs(&matching),
            blocking_pairs(structure, &matching),
            "{label}"
        );
    }
}

#[test]
fn every_path_of_a_large_market_agrees_with_enumeration() {
    let paths = paths();
    let markets = random_markets(crate::testing::ONE_SIDED, 7, 0..250).chain(random_markets(
        crate::testing::TWO_SIDED,
        9,
        0..250,
    ));
    for ((label, market), seed) in markets.zip(0..) {
        let mut options = with(|options| (options.seed, options.max_size) = (seed, seed % 5 == 1));
        options.stable = seed % 3 == 1 && market.model() != Model::HouseAllocation;
        let (tuning, least) = (Tuning::random(seed), least_k(&market, &options));
        let solution = tuned(&market, &options, &tuning);
        assert_eq!(
            (solution.k, solution.k_lower_bound, solution.warning),
            (least, least, None),
            "{label}"
        );
        for asked in least.into_iter().flat_map(|least| [least - 1, least]) {
            let answer = tuned(
                &market,
                &Options {
                    goal: Goal::K(asked),
                    ..options.clone()
                },
                &tuning,
            );
            assert!(
                answer.is_answered() && answer.k_lower_bound <= least,
                "{label}"
            );
            assert_eq!(
                answer.status == Status::Infeasible,
                Some(asked) < least,
                "{label}"
            );
        }
    }
    paths.assert_taken(&[
        "cores",
        "deviation cuts",
        "dive",
        "short lists",
        "moves before HiGHS",
    ]);
}

fn side_by_side(roommates: &[Market]) -> Market {
    let mut builder = MarketBuilder::new(Model::Roommates);
    for (copy, market) in roommates.iter().enumerate() {
        for agent in market.lists().agents() {
            let list = market
                .lists()
                .of(agent)
                .map(|edge| [format!("{copy}{}", market.partner_name(edge))]);
            builder
                .agent(&format!("{copy}{}", market.agent_name(agent)), list)
                .unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn components_that_take_turns_agree_with_enumeration() {
    let paths = paths();
    for seed in 0..30 {
        let components = [0, 1, 2].map(|copy| generated(Model::Roommates, 8, 4, 3 * seed + copy));
        let least: usize = components
            .iter()
            .map(|market| least_improvers(market.structure()))
            .sum();
        let mut tuning = Tuning::random(seed);
        (tuning.rounds.heavy_components, tuning.pairing.tiny_entries) = (1, 0);
        let solution = tuned(&side_by_side(&components), &Options::default(), &tuning);
        assert_eq!(
            (solution.k, solution.k_lower_bound),
            (Some(least + 1), Some(least + 1)),
            "seed {seed}"
        );
    }
    paths.assert_taken(&["rested"]);
}

/// Each component alone is far too hard to prove, so an answer needs the bounds of all.
#[test]
fn a_hard_component_starves_no_other() {
    let market = side_by_side(&[0, 1, 2].map(|seed| generated(Model::Roommates, 150, 12, seed)));
    let options = with(|options| (options.goal, options.threads) = (Goal::K(137), NonZero::new(1)));
    for at_once in [3, 1] {
        let mut tuning = Tuning::default();
        tuning.rounds.heavy_components = at_once;
        assert_eq!(tuned(&market, &options, &tuning).status, Status::Infeasible);
    }
}

#[test]
fn a_gap_ends_the_search_with_bounds_that_are_so_close() {
    let market = generated(Model::Roommates, 150, 12, 0);
    let solution = solve(&market, &with(|options| options.gap = Some(40.0))).unwrap();
    let (k, bound) = (solution.k.unwrap(), solution.k_lower_bound.unwrap());
    assert!(solution.status == Status::Feasible && solution.gap_reached && solution.is_answered());
    assert!(bound < k && 10 * bound >= 6 * k);
}

#[test]
fn a_solver_without_memory_leaves_the_best_matching_and_a_warning() {
    let mut tuning = Tuning::default();
    tuning.pairing.program_bytes_per_entry = usize::MAX;
    let solution = tuned(
        &generated(Model::Marriage, 120, 5, 0),
        &with(|options| options.engine = Engine::Split),
        &tuning,
    );
    assert!(
        solution.status == Status::Feasible
            && !solution.is_answered()
            && solution.matching.is_some()
    );
    assert!(solution.warning.unwrap().contains("not enough memory"));
}

#[test]
fn a_panic_in_the_callers_report_ends_the_search() {
    let market = generated(Model::Roommates, 150, 12, 0);
    assert!(
        std::panic::catch_unwind(
            || solve_with_progress(&market, &Options::default(), |_| panic!("on purpose"))
        )
        .is_err()
    );
}

#[test]
fn a_one_sided_matching_is_the_best_that_its_own_certificate_allows() {
    for (label, market) in random_markets(crate::testing::ONE_SIDED, 7, 0..300) {
        let (solution, lists) = (solve(&market, &Options::default()).unwrap(), market.lists());
        let (certificate, witness) = (
            solution.certificate.unwrap(),
            market.resolve(&solution.matching.unwrap()).unwrap(),
        );
        let is_covered = |edge| {
            certificate
                .agents
                .contains_key(market.agent_name(lists.owner(edge)))
                || certificate.partners.contains_key(market.partner_name(edge))
        };
        let merit = |it: &Assignment| {
            (
                it.placed(),
                -it.edges()
                    .map(|edge| lists.tier(edge).raw() as i32)
                    .sum::<i32>(),
            )
        };
        let allowed = all_matchings(market.structure())
            .into_iter()
            .filter(|other| other.envy(lists).all(is_covered));
        assert_eq!(
            allowed.map(|other| merit(&other)).max(),
            Some(merit(&witness)),
            "{label}"
        );
    }
}

#[test]
fn a_path_of_four_roommates_is_placed_whole_at_the_same_k() {
    let mut builder = MarketBuilder::new(Model::Roommates);
    for (name, list) in [("p", "qr"), ("q", "ps"), ("r", "p"), ("s", "q")] {
        builder
            .agent(name, list.chars().map(|other| [other.to_string()]))
            .unwrap();
    }
    let solution = solve(&builder.build().unwrap(), &Options::default()).unwrap();
    assert_eq!((solution.k, solution.matching.unwrap().len()), (Some(3), 2));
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
#[ignore = "takes long"]
fn slow_side_constraints_agree_with_enumeration_under_every_goal() {
    let mut impossible = 0;
    for (label, market) in random_markets(Model::ALL, 6, 200..280) {
        let structure = market.structure();
        let largest = all_matchings(structure)
            .iter()
            .map(Assignment::placed)
            .max()
            .unwrap();
        for (max_size, stable) in [(true, false), (false, true), (true, true)] {
            let options = with(|options| (options.max_size, options.stable) = (max_size, stable));
            if stable && market.model() == Model::HouseAllocation {
                assert!(matches!(
                    solve(&market, &options),
                    Err(SolveError::NoStability)
                ));
                continue;
            }
            let is_allowed = |matching: &Assignment| {
                (!max_size || matching.placed() == largest)
                    && (!stable || blocking_pairs(structure, matching) == 0)
            };
            let k = least_k(&market, &options);
            impossible += usize::from(k.is_none());
            for (engine, solution) in by_each_engine(&market, &options) {
                assert_eq!(
                    (solution.k, solution.k_lower_bound),
                    (k, k),
                    "{engine}, {label}, {max_size}, {stable}"
                );
                assert!(
                    solution
                        .matching
                        .iter()
                        .all(|matching| is_allowed(&market.resolve(matching).unwrap()))
                );
            }
            for asked in 1..=4 {
                let answer = solve(
                    &market,
                    &Options {
                        goal: Goal::K(asked),
                        ..options.clone()
                    },
                )
                .unwrap();
                assert!(answer.is_answered());
                assert_eq!(
                    answer.status != Status::Infeasible,
                    k.is_some_and(|k| k <= asked),
                    "{label}, k = {asked}"
                );
            }
        }
    }
    assert!(impossible > 5);
}

#[test]
#[ignore = "takes long"]
fn slow_a_given_k_is_decided_as_enumeration_decides_it() {
    for (label, market) in random_markets(Model::ALL, 7, 300..360) {
        let least = 1 + least_improvers(market.structure());
        for asked in [least - 1, least, least + 1] {
            for (engine, solution) in
                by_each_engine(&market, &with(|options| options.goal = Goal::K(asked)))
            {
                assert!(
                    solution.is_answered() && solution.k_lower_bound <= Some(least),
                    "{engine}, {label}"
                );
                assert_eq!(
                    solution.status != Status::Infeasible,
                    least <= asked,
                    "{engine}, {label}"
                );
                assert_eq!(
                    solution.k.is_some_and(|k| k <= asked),
                    least <= asked,
                    "{engine}, {label}"
                );
            }
        }
    }
}

#[test]
#[ignore = "takes long"]
fn slow_the_engines_agree_on_markets_too_large_to_enumerate() {
    let one_sided = random_markets(crate::testing::ONE_SIDED, 24, 0..25);
    let two_sided = random_markets(&[Model::Marriage], 16, 0..15).chain(random_markets(
        &[Model::Roommates],
        9,
        0..10,
    ));
    for (label, market) in one_sided.chain(two_sided) {
        let answers = by_each_engine(&market, &Options::default());
        assert!(
            answers
                .iter()
                .all(|(_, solution)| solution.status == Status::Optimal),
            "{label}"
        );
        assert!(
            answers.iter().map(|(_, solution)| solution.k).all_equal(),
            "{label}"
        );
    }
}

#[test]
fn every_witness_is_pareto_optimal() {
    for (label, market) in random_markets(Model::ALL, 7, 400..500) {
        let (structure, lists) = (market.structure(), market.lists());
        let witness = market
            .resolve(
                &solve(&market, &Options::default())
                    .unwrap()
                    .matching
                    .unwrap(),
            )
            .unwrap();
        let dominates = |other: &Assignment| {
            witness.improvers(lists, other) > 0 && other.improvers(lists, &witness) == 0
        };
        assert!(!all_matchings(structure).iter().any(dominates), "{label}");
    }
}

#[test]
#[ignore = "takes long"]
fn slow_the_whole_result_depends_on_the_seed_and_not_on_the_threads_or_the_time_limit() {
    let mut varied = 0;
    let larger = (0..3).flat_map(|seed| {
        [(Model::HouseAllocation, 120), (Model::Marriage, 70)]
            .map(|(model, agents)| (model, agents, seed))
    });
    let larger = larger.map(|(model, agents, seed)| {
        (
            format!("{model}, seed {seed}"),
            generated(model, agents, 5, seed),
        )
    });
    for (label, market) in random_markets(Model::ALL, 18, 0..12).chain(larger) {
        for (goal, gap) in [
            (Goal::MinK, None),
            (Goal::MinK, Some(15.0)),
            (Goal::K(market.agents() / 3), None),
        ] {
            let run = |seed, threads| {
                let time_limit = (threads == 2).then_some(std::time::Duration::from_secs(3600));
                solve(
                    &market,
                    &Options {
                        goal,
                        gap,
                        seed,
                        time_limit,
                        threads: NonZero::new(threads),
                        ..Options::default()
                    },
                )
                .unwrap()
            };
            let results = [1, 2, 4].map(|threads| run(7, threads));
            assert!(results.iter().all_equal(), "{label}");
            varied += usize::from(run(8, 2).matching != results[0].matching);
        }
    }
    assert!(varied > 10, "{varied}");
}

#[test]
fn a_search_that_is_stopped_at_once_still_gives_a_matching_and_a_valid_bound() {
    for (label, market) in random_markets(Model::ALL, 7, 0..20) {
        let least = Some(1 + least_improvers(market.structure()));
        let options = Options::default();
        options.interrupt.trigger();
        for (engine, solution) in by_each_engine(&market, &options) {
            assert!(
                solution.k_lower_bound <= least && least <= solution.k,
                "{engine}, {label}"
            );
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
            let skips_itself =
                |other: usize| other + usize::from(model == Model::Roommates && other >= agent);
            let list = order.iter().map(|&other| [skips_itself(other).to_string()]);
            match agent
                .checked_sub(list_length)
                .filter(|_| model == Model::Marriage)
            {
                Some(right) => builder.right_agent(&right.to_string(), list),
                None => builder.agent(&agent.to_string(), list),
            }
            .unwrap();
        }
        counts[solve(&builder.build().unwrap(), &options)
            .unwrap()
            .k
            .unwrap()
            - 1] += orders.len();
    }
    counts
}

#[test]
#[ignore = "takes long"]
fn slow_the_census_of_small_markets_matches_the_known_counts() {
    assert_eq!(census(Model::HouseAllocation, 3, 3), [48, 162, 6, 0]);
    assert_eq!(census(Model::Roommates, 4, 3), [48, 528, 720, 0]);
    assert_eq!(census(Model::Marriage, 6, 3), [384, 6336, 29268, 10668]);
}
