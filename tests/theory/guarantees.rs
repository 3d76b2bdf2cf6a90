//! Each theorem keeps its promise in its class, and is not claimed outside it.

use kopt::generate::{Culture, RandomMarket, Ties};
use kopt::{CompareOptions, Comparison, Market, MarketBuilder, Method, Model};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn compare(market: &Market, methods: &[Method]) -> Comparison {
    let mut options = CompareOptions::default();
    options.methods = Some(methods.to_vec());
    kopt::compare(market, None, &options).unwrap()
}

/// `method` is promised `most_improvers` by `source`, and its verified k bears that out.
fn assert_kept(recipe: &RandomMarket, method: Method, source: &str, most_improvers: usize) {
    let row = compare(&recipe.market().unwrap(), &[method])
        .methods
        .remove(0);
    let guarantee = row.guarantee.unwrap();
    assert_eq!(
        (guarantee.source.as_str(), guarantee.k),
        (source, most_improvers + 1)
    );
    assert!(row.k <= guarantee.k);
}

prop_compose! {
    /// Complete strict lists for an even number of agents, from independent to identical.
    fn recipes(models: &'static [Model])(
        model in prop::sample::select(models),
        half in 4..30usize,
        correlation in prop::sample::select(&[0.0, 0.3, 0.6, 0.9, 1.0][..]),
        seed: u64,
    ) -> RandomMarket {
        let mut recipe = RandomMarket::new(model, 2 * half);
        (recipe.culture, recipe.seed) = (Culture::Mallows(correlation), seed);
        recipe
    }
}

const ONE_SIDED: &[Model] = &[Model::HouseAllocation, Model::CollegeAdmission];
const TWO_SIDED: &[Model] = &[Model::Marriage, Model::Roommates];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn theorem_4_9_1_holds_for_single_ties(mut recipe in recipes(ONE_SIDED), length in 1..4usize, most in 1..3u32) {
        (recipe.ties, recipe.length, recipe.capacity) = (Ties::Single, Some(length), Some(0..=most));
        assert_kept(&recipe, Method::MostFirstChoices, "Theorem 4.9.1", recipe.agents / 2);
    }

    #[test]
    fn theorems_4_9_2_and_4_9_3_hold_for_two_tiers(
        mut recipe in recipes(ONE_SIDED), objects in 6..50usize, seats in 1..3u32, top in 1..6usize,
    ) {
        (recipe.ties, recipe.objects, recipe.capacity) = (Ties::TwoTiers(top), Some(objects), Some(seats..=seats));
        if objects * seats as usize >= recipe.agents {
            assert_kept(&recipe, Method::MostFirstChoices, "Theorem 4.9.2", recipe.agents / 2);
        } else {
            assert_kept(&recipe, Method::MostFirstChoices, "Theorem 4.9.3", 2 * recipe.agents / 3);
        }
    }

    #[test]
    fn theorem_5_2_holds_for_roommates(mut recipe in recipes(&[Model::Roommates]), length in 1..8usize, ties in 0.0..0.6) {
        (recipe.ties, recipe.length) = (Ties::Chance(ties), Some(length));
        assert_kept(&recipe, Method::StablePartition, "Theorem 5.2", 5 * recipe.agents / 6);
    }

    #[test]
    fn theorem_5_3_holds_whoever_proposes(mut recipe in recipes(&[Model::Marriage]), length in 1..5usize, ties in 0.0..0.6) {
        (recipe.ties, recipe.length) = (Ties::Chance(ties), Some(length));
        for method in [Method::DeferredAcceptance, Method::ReverseDeferredAcceptance] {
            assert_kept(&recipe, method, "Theorem 5.3", recipe.agents / 2);
        }
    }

    #[test]
    fn theorem_5_5_holds_for_single_ties(mut recipe in recipes(TWO_SIDED), length in 1..4usize) {
        (recipe.ties, recipe.length) = (Ties::Single, Some(length));
        assert_kept(&recipe, Method::MostFirstChoices, "Theorem 5.5", recipe.agents / 3);
    }

    #[test]
    fn theorem_5_6_holds_for_two_tiers_if_all_can_be_matched(mut recipe in recipes(TWO_SIDED), top in 1..4usize) {
        recipe.ties = Ties::TwoTiers(top);
        assert_kept(&recipe, Method::MostFirstChoices, "Theorem 5.6", recipe.agents / 2);
        recipe.agents += 1;
        assert_eq!(compare(&recipe.market().unwrap(), &[Method::MostFirstChoices]).methods[0].guarantee, None);
    }
}

/// No matching of `market` is majority stable, and `method` is not promised to give one.
fn assert_no_majority(market: &Market, method: Method) {
    let comparison = compare(market, &[method, Method::MinK]);
    assert!(comparison.row(Method::MinK).unwrap().k_lower_bound.unwrap() > market.agents() / 2 + 1);
    assert!(
        comparison
            .row(method)
            .unwrap()
            .guarantee
            .as_ref()
            .is_none_or(|it| it.k > market.agents() / 2 + 1)
    );
}

#[test]
fn three_cyclic_roommates_refute_theorem_5_6_as_printed() {
    let mut builder = MarketBuilder::new(Model::Roommates);
    for [agent, first, second] in [["a", "b", "c"], ["b", "c", "a"], ["c", "a", "b"]] {
        builder.agent(agent, [[first], [second]]).unwrap();
    }
    assert_no_majority(&builder.build().unwrap(), Method::MostFirstChoices);
}

#[test]
fn corollary_4_10_fails_with_fewer_seats_than_agents() {
    let mut builder = MarketBuilder::new(Model::HouseAllocation);
    for agent in ["a", "b", "c"] {
        builder.agent(agent, [["good"], ["poor"]]).unwrap();
    }
    assert_no_majority(&builder.build().unwrap(), Method::MostFirstChoices);
}

#[test]
fn theorem_5_3_does_not_carry_over_to_college_admission() {
    let mut recipe = RandomMarket::new(Model::CollegeAdmission, 5);
    recipe.culture = Culture::Mallows(1.0);
    assert_no_majority(&recipe.market().unwrap(), Method::DeferredAcceptance);
}

#[test]
fn cycles_show_that_two_thirds_is_tight_for_every_size_but_two() {
    for agents in 1..=14 {
        let market = kopt::generate::cycles(agents).unwrap();
        let comparison = compare(&market, &[Method::TwoThirds, Method::MinK]);
        let least = if agents == 2 { 1 } else { 2 * agents / 3 + 1 };
        assert_eq!(market.agents(), agents);
        assert!(
            comparison.methods.iter().all(|row| row.k == least),
            "{agents}"
        );
        assert_eq!(
            comparison.methods[0].guarantee.as_ref().unwrap().k,
            2 * agents / 3 + 1
        );
    }
}

#[test]
fn a_question_above_two_thirds_is_answered_without_a_search() {
    for seed in 0..30 {
        let mut recipe = RandomMarket::new(Model::Roommates, 60);
        (recipe.length, recipe.seed) = (Some(4), seed);
        let mut options = kopt::Options::default();
        options.goal = kopt::Goal::K(41);
        let solution = kopt::solve(&recipe.market().unwrap(), &options).unwrap();
        assert!(solution.k <= Some(41) && solution.effort().parts == 0);
        assert_eq!(solution.theorem.unwrap(), "the two-thirds theorem");
    }
}
