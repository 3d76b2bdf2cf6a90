use std::ops::Range;

use approx::assert_abs_diff_eq;
use itertools::Itertools;

use super::cost::cost;
use super::reduce::{Decision, Piece, Reduced};
use super::relax::{Relaxation, Warm};
use super::*;
use crate::generate::RandomMarket;
use crate::market::{Market, Model};
use crate::model::paid_in;
use crate::random::Random;
use crate::solve::clock::Stop;
use crate::solve::schedule::{NO_SOLUTION, Part, Work};
use crate::solve::tests::{alone, paths};
use crate::solve::tuning::Tuning;
use crate::testing::{
    ONE_SIDED, all_matchings, blocking_pairs, least_improvers_among, one_sided, random_assignment, random_markets,
};

const TURNS: usize = 200;

/// By turns none, those of the largest matchings, and some that a random matching meets.
fn rules_for(market: &Market, seed: u64) -> Rules {
    let (inner, mut random) = (one_sided(market), Random::new(seed));
    let mut rules = Rules::none(inner);
    let (held, share) = (random_assignment(market.structure(), seed), random.unit());
    match random.below(4) {
        0 => {}
        1 => rules = Rules::of_max_size(inner),
        _ => {
            let (lists, load) = (&inner.lists, inner.load(&held));
            lists.edges().for_each(|edge| rules.allows[edge] = held.holds(lists, edge) || random.chance(0.9));
            lists.agents().for_each(|agent| rules.must_place[agent] = held[agent].is_some() && random.chance(share));
            inner.objects().for_each(|object| rules.minimum[object] = load[object].saturating_sub(random.below(3)));
        }
    }
    rules
}

fn all_covers(covering: &Covering) -> impl Iterator<Item = Cover> {
    covering.undecided().powerset().map(|paid| covering.cover(paid))
}

fn cheapest(covering: &Covering) -> (usize, Cover) {
    all_covers(covering).map(|cover| (cost(covering, &cover).cost, cover)).min().unwrap()
}

/// Markets with few enough objects to try every cover. The crowded ones leave the most to decide.
fn coverings(seeds: Range<u64>) -> impl Iterator<Item = (String, Covering)> {
    let crowded = seeds.clone().map(|seed| {
        let mut recipe = RandomMarket::new(Model::HouseAllocation, 14 + seed as usize % 15);
        (recipe.objects, recipe.length, recipe.seed) = (Some(8), Some(2 + seed as usize % 4), seed);
        (format!("crowded, seed {seed}"), recipe.market().unwrap())
    });
    let markets = random_markets(ONE_SIDED, 15, seeds.clone()).chain(crowded);
    markets
        .zip(seeds.start..)
        .map(|((label, market), seed)| (label, Covering::of(one_sided(&market), &rules_for(&market, seed))))
}

fn all_pieces(reduced: &Reduced) -> impl Iterator<Item = Piece> + use<> {
    let Pieces { decided, main, apart } = reduced.split(usize::MAX);
    apart.into_iter().chain([decided, main])
}

/// The pieces that are left after so many `turns` of the reductions, each with its cold relaxation.
fn relaxations(whole: &Covering, turns: usize) -> impl Iterator<Item = (Covering, Relaxation)> {
    let pieces =
        all_pieces(&reduce(whole, [], NO_SOLUTION, turns)).filter(|piece| piece.covering.undecided().next().is_some());
    pieces.map(|piece| {
        let relaxation = Warm::default().resume(whole, &piece);
        (piece.covering, relaxation)
    })
}

#[test]
fn the_cheapest_cover_costs_the_least_d_that_the_rules_allow() {
    for ((label, market), seed) in random_markets(ONE_SIDED, 7, 0..400).zip(0..) {
        let (inner, rules) = (one_sided(&market), rules_for(&market, seed));
        let least = least_improvers_among(market.structure(), |matching| rules.are_met_by(inner, matching));
        assert_eq!(Some(cheapest(&Covering::of(inner, &rules)).0), least, "{label}");
    }
}

#[test]
fn the_rules_of_max_size_are_met_by_the_largest_matchings_alone_and_those_of_stability_by_all_stable_ones() {
    let mut barred = 0;
    for (label, market) in random_markets(ONE_SIDED, 7, 0..300) {
        let (inner, all) = (one_sided(&market), all_matchings(market.structure()));
        let (by_size, by_stability) = (Rules::of_max_size(inner), Rules::implied_by_stability(inner, TURNS));
        let largest = all.iter().map(|matching| matching.placed()).max().unwrap();
        for matching in &all {
            assert_eq!(by_size.are_met_by(inner, matching), matching.placed() == largest, "{label}");
            assert!(
                blocking_pairs(market.structure(), matching) > 0 || by_stability.are_met_by(inner, matching),
                "{label}"
            );
        }
        barred += by_stability.allows.iter().filter(|&&allows| !allows).count();
    }
    assert!(barred > 300);
}

#[test]
fn reductions_keep_the_optimum_after_any_decisions_on_the_tightest_budget_and_after_any_number_of_turns() {
    let mut undecided = 0;
    for ((label, whole), seed) in coverings(0..700).zip(0..) {
        let mut random = Random::new(seed);
        let chosen =
            whole.undecided().map(|object| (random.chance(0.2), Decision { object, is_paid: random.chance(0.5) }));
        let decisions = chosen.filter_map(|(is_chosen, decision)| is_chosen.then_some(decision)).collect_vec();
        let follows = |cover: &Cover| decisions.iter().all(|decision| cover[decision.object] == decision.is_paid);
        let least = all_covers(&whole).filter(follows).map(|cover| cost(&whole, &cover).cost).min().unwrap();

        let reduced = reduce(&whole, decisions.iter().copied(), least, [0, 1, TURNS, TURNS][random.below(4)]);
        let (mut total, mut paid) = (reduced.constant, reduced.paid.clone());
        for piece in all_pieces(&reduced) {
            let (cost, cover) = cheapest(&piece.covering);
            total += cost;
            paid.extend(piece.lift(&cover));
            undecided += piece.covering.undecided().count();
        }
        assert_eq!((total, cost(&whole, &whole.cover(paid)).cost), (least, least), "{label}");
    }
    assert!(undecided > 2000, "{undecided}");
}

#[test]
fn a_bound_and_what_it_forces_hold_for_every_cover_after_any_number_of_iterations() {
    let (mut forced, mut tight) = (0, 0);
    for ((label, whole), turns) in coverings(0..150).zip([0, TURNS].into_iter().cycle()) {
        for (covering, mut relaxation) in relaxations(&whole, turns) {
            let costs = all_covers(&covering).map(|cover| (cost(&covering, &cover).cost, cover)).sorted().collect_vec();
            for iterations in [0, 1, 3, 10, 30, 300] {
                relaxation.iterate(iterations, &Stop::default());
                let bound = relaxation.bound(&covering);
                assert!(bound.value() <= costs[0].0, "{label}");
                for (cost, cover) in &costs {
                    assert!(bound.forced(cost + 1).all(|it| cover[it.object] == it.is_paid), "{label}");
                }
                forced += bound.forced(costs[0].0 + 1).count();
                tight += usize::from(iterations == 300 && bound.value() == costs[0].0);
            }
        }
    }
    assert!(forced > 300 && tight > 200, "{forced}, {tight}");
}

#[test]
fn without_ties_or_rules_the_iterations_reach_the_relaxation_of_the_split_model() {
    let is_plain =
        |covering: &Covering| !covering.has_hubs() && covering.entries.iter().all(|it| it.is_seat() && it.ends_tier());
    let mut compared = 0;
    for (_, whole) in coverings(0..150).filter(|(_, whole)| is_plain(whole)) {
        for (covering, mut relaxation) in relaxations(&whole, 0).filter(|(covering, _)| is_plain(covering)) {
            relaxation.iterate(5000, &Stop::default());
            let optimum = crate::model::split::build(&covering).0.relaxed_optimum();
            assert_abs_diff_eq!(relaxation.bound(&covering).estimate(), optimum, epsilon = 0.01);
            assert_abs_diff_eq!(relaxation.value(), optimum, epsilon = 0.01);
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}

/// The bound and the cost that a part reaches by itself, and its best cover.
fn played(mut part: impl Part<Witness = Cover>, work: Work) -> (usize, usize, Cover) {
    let standing = alone(|board| {
        part.survey(board)?;
        loop {
            board.check()?;
            part.play(board, work)?;
        }
    });
    (standing.lower, standing.cost, Cover::clone(&standing.witness.unwrap()))
}

#[test]
fn the_tree_finds_and_proves_the_cheapest_cover_under_any_tuning() {
    let paths = paths();
    for ((label, whole), seed) in coverings(100..500).zip(0..) {
        let (least, tuning) = (cheapest(&whole).0, Tuning::random(seed));
        let (lower, upper, cover) =
            played(Plan::new(whole.clone(), whole.cover([]), seed, tuning.covers), tuning.rounds.shortest);
        assert_eq!((lower, upper, cost(&whole, &whole.cover(paid_in(&cover))).cost), (least, least, least), "{label}");
    }
    paths.assert_taken(&[
        "piece apart",
        "forced",
        "nothing forced",
        "shelved",
        "depth first",
        "nearby",
        "rule taken up",
    ]);
}

#[test]
fn highs_finds_and_proves_the_cheapest_cover() {
    for (label, market) in random_markets(ONE_SIDED, 15, 100..200) {
        let whole = Covering::of(one_sided(&market), &Rules::none(one_sided(&market)));
        let (lower, upper, _) = played(SplitPlan::new(whole.clone(), whole.cover([]), 0), Work::millis(1));
        assert_eq!([lower, upper], [cheapest(&whole).0; 2], "{label}");
    }
}
