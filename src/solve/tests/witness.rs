//! Which of the optimal matchings is returned: a fair one, that wastes nothing.

use super::*;
use crate::testing::{ONE_SIDED, allowed_matchings, random_requests};
use crate::{CompareOptions, Matching, Method};

const EQUALS: [&str; 4] = ["ada", "ben", "cem", "dora"];
const SEEDS: u64 = 240;

/// Four people with the same wishes, and partners for three of them.
fn one_too_many(model: Model) -> Market {
    let mut builder = MarketBuilder::new(model);
    let wanted = ["x", "y", "z"];
    for name in EQUALS {
        builder.agent(name, wanted.map(|it| [it])).unwrap();
    }
    for name in wanted {
        match model {
            Model::HouseAllocation => builder.object(name, 1),
            Model::CollegeAdmission => builder.college(name, 1, [EQUALS]),
            Model::Marriage => builder.right_agent(name, [EQUALS]),
            Model::Roommates => builder.agent(name, [EQUALS]),
        }
        .unwrap();
    }
    builder.build().unwrap()
}

/// Each is expected to lose 60 times, with a standard deviation below 7.
#[track_caller]
fn assert_equal_chances(label: &str, matching_for: impl Fn(u64) -> Matching) {
    let mut losses = [0; EQUALS.len()];
    for matching in (0..SEEDS).map(matching_for) {
        let is_placed = |name| matching.pairs().any(|(a, b)| a == name || b == name);
        for (name, count) in EQUALS.into_iter().zip(&mut losses) {
            *count += usize::from(!is_placed(name));
        }
    }
    let is_fair = losses.iter().all(|count| (35..=85).contains(count));
    assert!(is_fair, "{label}: {losses:?}");
}

#[test]
fn the_seed_decides_who_of_several_equals_is_left_out() {
    let stopped = with(|options| options.max_size = true);
    stopped.interrupt.trigger();
    let requests = [
        Options::default(),
        with(|options| options.max_size = true),
        with(|options| options.stable = true),
        with(|options| options.goal = Goal::K(7)),
        with(|options| (options.engine, options.max_size) = (Engine::Textbook, true)),
        stopped,
    ];
    for (&model, request) in Model::ALL.iter().cartesian_product(&requests) {
        let market = one_too_many(model);
        if request.stable && !market.has_stability() {
            continue;
        }
        assert_equal_chances(&format!("{model}, {request:?}"), |seed| {
            let options = Options {
                seed,
                ..request.clone()
            };
            solve(&market, &options).unwrap().matching.unwrap()
        });
    }
}

#[test]
fn the_seed_decides_among_equals_in_the_methods_that_draw_no_lottery() {
    let market = one_too_many(Model::HouseAllocation);
    assert_equal_chances("min-total-rank", |seed| {
        let options = CompareOptions {
            methods: Some(vec![Method::MinTotalRank]),
            search: with(|options| options.seed = seed),
            ..CompareOptions::default()
        };
        let comparison = crate::compare(&market, None, &options).unwrap();
        comparison.methods[0].witness().unwrap().0.clone()
    });
}

#[test]
fn no_allowed_matching_helps_somebody_and_harms_nobody() {
    let paths = paths();
    for (label, market, options) in random_requests(ONE_SIDED, 6, 0..1500) {
        let Some(matching) = solve(&market, &options).unwrap().matching else {
            continue;
        };
        let (held, lists) = (market.resolve(&matching).unwrap(), market.lists());
        let dominates = |other: &Assignment| {
            held.improvers(lists, other) > 0 && other.improvers(lists, &held) == 0
        };
        let is_wasteful = allowed_matchings(&market, &options).iter().any(dominates);
        // With tied priorities and ties in the lists, only the cheap moves are promised.
        let is_promised = !options.stable || !market.structure().has_ties();
        assert!(!(is_wasteful && is_promised), "{label}");
    }
    paths.assert_taken(&["quorums resettled"]);
}

#[test]
fn a_solution_says_how_many_could_be_placed() {
    let mut hints = 0;
    for (label, market, options) in
        random_requests(ONE_SIDED, 6, 0..800).chain(random_requests(Model::ALL, 6, 800..1000))
    {
        let solution = solve(&market, &options).unwrap();
        let Some(matching) = solution.matching.filter(|_| !options.stable) else {
            continue;
        };
        let placed = market.resolve(&matching).unwrap().placed();
        let allowed = allowed_matchings(&market, &options);
        let most = allowed.iter().map(Assignment::placed).max();
        assert_eq!(
            solution.placeable,
            most.filter(|&it| it > placed),
            "{label}"
        );
        hints += usize::from(solution.placeable.is_some());
    }
    assert!(hints > 5, "{hints}");
}
