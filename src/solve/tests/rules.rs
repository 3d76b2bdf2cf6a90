//! Groups, minimums, fixed pairs and nobody being worse off: alone, together, and with the rules.

use super::*;
use crate::testing::{ONE_SIDED, TWO_SIDED, allowed_matchings, random_requests};

#[track_caller]
fn assert_right(market: &Market, options: &Options, solution: &Solution, label: &str) {
    let least = least_k(market, options);
    assert_eq!(
        (solution.k, solution.k_lower_bound, &solution.warning),
        (least, least, &None),
        "{label}"
    );
    assert_eq!(
        solution.status,
        if least.is_some() {
            Status::Optimal
        } else {
            Status::Infeasible
        },
        "{label}"
    );
    let held = solution
        .matching
        .as_ref()
        .map(|matching| market.resolve(matching).unwrap());
    assert!(
        held.is_none_or(|held| allowed_matchings(market, options).contains(&held)),
        "{label}"
    );
}

#[test]
fn every_engine_agrees_with_enumeration() {
    let mut possible = 0;
    for (label, market, options) in random_requests(Model::ALL, 6, 0..250) {
        for (engine, solution) in by_each_engine(&market, &options) {
            assert_right(&market, &options, &solution, &format!("{engine}, {label}"));
            possible += usize::from(engine == Engine::Auto && solution.k.is_some());
        }
    }
    assert!((600..950).contains(&possible), "{possible}");
}

fn assert_every_goal_is_right(requests: impl Iterator<Item = (String, Market, Options)>) {
    for (label, market, options) in requests {
        let tuning = Tuning::random(options.seed);
        let solution = tuned(&market, &options, &tuning);
        assert_right(&market, &options, &solution, &label);
        for asked in solution.k.map_or([1, 9], |least| [least - 1, least]) {
            let answer = tuned(
                &market,
                &Options {
                    goal: Goal::K(asked),
                    ..options.clone()
                },
                &tuning,
            );
            assert!(answer.is_answered(), "{label}");
            assert_eq!(
                answer.status == Status::Infeasible,
                solution.k.is_none_or(|least| asked < least),
                "{label}"
            );
        }
    }
}

#[test]
fn every_path_of_a_large_market_agrees_with_enumeration_under_every_goal() {
    let paths = paths();
    assert_every_goal_is_right(
        random_requests(ONE_SIDED, 7, 250..1250).chain(random_requests(TWO_SIDED, 8, 250..290)),
    );
    paths.assert_taken(&["largest by search", "counted placements"]);
}

#[test]
#[ignore = "takes long"]
fn slow_every_path_of_a_large_two_sided_market_agrees_with_enumeration_under_every_goal() {
    assert_every_goal_is_right(random_requests(TWO_SIDED, 8, 290..450));
}

#[test]
#[ignore = "takes long"]
fn slow_the_tree_agrees_with_highs_on_markets_too_large_to_enumerate() {
    let mut possible = 0;
    for (label, market, options) in random_requests(ONE_SIDED, 20, 0..120) {
        let by_highs = solve(
            &market,
            &Options {
                engine: Engine::Split,
                ..options.clone()
            },
        )
        .unwrap();
        for tuning in [Tuning::default(), Tuning::random(options.seed)] {
            let by_tree = tuned(&market, &options, &tuning);
            assert_eq!(
                (by_tree.status, by_tree.k),
                (by_highs.status, by_highs.k),
                "{label}"
            );
        }
        possible += usize::from(by_highs.k.is_some());
    }
    assert!(possible > 100, "{possible}");
}

#[test]
fn a_search_that_is_stopped_at_once_claims_nothing_false() {
    for (label, market, options) in random_requests(Model::ALL, 6, 0..150) {
        options.interrupt.trigger();
        let (solution, least) = (
            solve(&market, &options).unwrap(),
            least_k(&market, &options),
        );
        let held = solution
            .matching
            .as_ref()
            .map(|matching| market.resolve(matching).unwrap());
        assert!(
            held.is_none_or(|held| allowed_matchings(&market, &options).contains(&held)),
            "{label}"
        );
        assert!(
            least.is_none_or(|least| solution.k_lower_bound.is_some_and(|bound| bound <= least)),
            "{label}"
        );
    }
}

#[test]
fn stability_is_refused_by_the_name_of_the_rule_beside_it() {
    let refusal =
        |add: fn(&mut MarketBuilder) -> Result<&mut MarketBuilder, crate::MarketError>| {
            let mut builder = MarketBuilder::new(Model::CollegeAdmission);
            add(builder
                .agent("ada", [["Clay"]])
                .unwrap()
                .object("Clay", 2)
                .unwrap())
            .unwrap();
            solve(
                &builder.build().unwrap(),
                &with(|options| options.stable = true),
            )
            .unwrap_err()
            .to_string()
        };
    assert!(refusal(|builder| builder.group("Ng", 1, ["Clay"])).contains("beside groups"));
    assert!(
        refusal(|builder| builder.optional_minimum("Clay", 2)).contains("beside optional minimums")
    );
}
