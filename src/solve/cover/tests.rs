use std::ops::Range;

use approx::assert_abs_diff_eq;

use itertools::Itertools;

use super::reduce::{Component, Decomposition, Reduced};
use super::relax::{Relaxation, Warm};
use super::*;
use crate::generate::RandomMarket;
use crate::market::{Group, Market, Model, OneSided, Structure};
use crate::model::Decision;
use crate::random::Random;
use crate::solve::clock::Stop;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::{ComponentSearch, Work};
use crate::solve::tests::{alone, paths};
use crate::solve::tuning::Tuning;
use crate::testing::{
    ONE_SIDED, least_improvers_among, one_sided, random_assignment, random_market_with_quotas,
};

const TURNS: usize = 200;

/// By turns the market's own, those of the largest matchings, and some that a random matching
/// meets.
fn rules_for(market: &OneSided, seed: u64) -> Rules {
    let (mut rules, mut random) = (
        Rules::minimums_of(market).and_plain_quorums(market),
        Random::new(seed),
    );
    let (held, share) = (
        random_assignment(&Structure::OneSided(market.clone()), seed),
        random.unit(),
    );
    match (random.below(5), rules.largest(market)) {
        (0, _) | (1, None) => {}
        (1, Some(largest)) => rules = rules.and_largest(market, &largest),
        (kind, _) => {
            let (lists, load) = (&market.lists, market.load(&held));
            for edge in lists.edges() {
                rules.allows[edge] = held.holds(lists, edge) || random.chance(0.9);
            }
            for agent in lists.agents() {
                rules.must_place[agent] = held[agent].is_some() && random.chance(share);
            }
            for object in market.objects() {
                rules.loads[object].minimum = load[object].saturating_sub(random.below(3));
            }
            rules.least_placed = if kind == 2 { held.placed() } else { 0 };
        }
    }
    rules
}

fn all_covers(covering: &Covering) -> impl Iterator<Item = Cover> {
    covering
        .binaries()
        .powerset()
        .map(|on| covering.cover(on))
        .sorted()
        .dedup()
}

fn cheapest(covering: &Covering) -> (usize, Cover) {
    all_covers(covering)
        .map(|cover| (cost(covering, &cover).cost, cover))
        .min()
        .unwrap()
}

/// Markets with few enough binaries to try every cover. The crowded ones leave the most to decide.
fn coverings(seeds: Range<u64>) -> impl Iterator<Item = (String, Covering)> {
    let structure = |market: Market| one_sided(&market).clone();
    let crowded = move |seed: u64, objects: usize| {
        let mut recipe = RandomMarket::new(Model::HouseAllocation, 14 + seed as usize % 15);
        (recipe.objects, recipe.length, recipe.seed) =
            (Some(objects), Some(2 + seed as usize % 4), seed);
        structure(recipe.market().unwrap())
    };
    let markets = seeds.flat_map(move |seed| {
        let model = ONE_SIDED[seed as usize % 2];
        let kinds = [
            (
                "plain",
                structure(crate::testing::random_market(model, 15, seed)),
            ),
            ("crowded", crowded(seed, 8)),
            (
                "quotas",
                structure(random_market_with_quotas(model, 9, seed)),
            ),
            ("crowded with quotas", with_quotas(crowded(seed, 6), seed)),
        ];
        kinds.map(|(kind, market)| {
            (
                format!("{kind}, seed {seed}"),
                Covering::of(&market, &rules_for(&market, seed)).0,
            )
        })
    });
    markets.filter(|(_, covering)| covering.binaries().count() <= 10)
}

fn with_quotas(mut market: OneSided, seed: u64) -> OneSided {
    let mut random = Random::independent(seed);
    market.group_capacity = (0..2).map(|_| 1 + random.below(5) as u64).collect();
    for object in market.objects() {
        market.capacity[object] = 1 + random.below(3) as u64;
        market.group[object] = Some(Group::new(random.below(2))).filter(|_| random.chance(0.7));
        if random.chance(0.3) {
            market.minimum[object] = crate::market::Minimum {
                agents: market.capacity[object],
                is_optional: true,
            };
        }
    }
    market
}

fn all_components(reduced: &Reduced) -> impl Iterator<Item = Component> + use<> {
    let Decomposition {
        decided,
        main,
        apart,
        ..
    } = reduced.split(usize::MAX);
    apart.into_iter().chain([decided, main])
}

/// The components that are left after so many `turns` of the reductions, each with its cold
/// relaxation.
fn relaxations(whole: &Covering, turns: usize) -> impl Iterator<Item = (Covering, Relaxation)> {
    let components = reduce(whole, [], NO_SOLUTION, turns, &mut ProofLog::default())
        .into_iter()
        .flat_map(|reduced| all_components(&reduced));
    components
        .filter(|component| component.covering.binaries().next().is_some())
        .map(|component| {
            let relaxation = Warm::default().resume(&component);
            (component.covering, relaxation)
        })
}

#[test]
fn the_cheapest_cover_costs_the_least_d_that_the_rules_allow() {
    for (seed, &model) in (0..700).cartesian_product(ONE_SIDED) {
        let market = random_market_with_quotas(model, 6, seed);
        let (inner, rules) = (one_sided(&market), rules_for(one_sided(&market), seed));
        let least = least_improvers_among(market.structure(), |matching| {
            rules.are_met_by(inner, matching)
        });
        let (covering, surcharge) = Covering::of(inner, &rules);
        assert_eq!(
            cheapest(&covering).0,
            least.map_or(NO_SOLUTION, |least| least + surcharge),
            "{model}, seed {seed}"
        );
    }
}

#[test]
fn reductions_keep_the_optimum_after_any_decisions_and_turns_on_the_tightest_budget() {
    let mut undecided = 0;
    for ((label, whole), seed) in coverings(0..700).zip(0..) {
        let mut random = Random::new(seed);
        let chosen = whole.binaries().map(|binary| {
            (
                random.chance(0.2),
                Decision {
                    binary,
                    is_on: random.chance(0.5),
                },
            )
        });
        let decisions = chosen
            .filter_map(|(is_chosen, decision)| is_chosen.then_some(decision))
            .collect_vec();
        let follows = |cover: &Cover| {
            decisions
                .iter()
                .all(|decision| cover[decision.binary] == decision.is_on)
        };
        let least = all_covers(&whole)
            .filter(follows)
            .map(|cover| cost(&whole, &cover).cost)
            .min()
            .unwrap_or(NO_SOLUTION);

        let Some(reduced) = reduce(
            &whole,
            decisions.iter().copied(),
            least,
            [0, 1, TURNS, TURNS][random.below(4)],
            &mut ProofLog::default(),
        ) else {
            assert_eq!(least, NO_SOLUTION, "{label}");
            continue;
        };
        let (mut total, mut on) = (reduced.constant, reduced.on.clone());
        for component in all_components(&reduced) {
            let (cost, cover) = cheapest(&component.covering);
            total = total.saturating_add(cost);
            on.extend(component.lift(&cover));
            undecided += component.covering.binaries().count();
        }
        assert_eq!(total, least, "{label}");
        assert!(
            least == NO_SOLUTION || cost(&whole, &whole.cover(on)).cost == least,
            "{label}"
        );
    }
    assert!(undecided > 2000, "{undecided}");
}

#[test]
fn a_bound_and_what_it_forces_hold_for_every_cover_after_any_number_of_iterations() {
    let (mut forced, mut tight) = (0, 0);
    for ((label, whole), turns) in coverings(0..150).zip([0, TURNS, TURNS].into_iter().cycle()) {
        for (covering, mut relaxation) in relaxations(&whole, turns) {
            let costs = all_covers(&covering).map(|cover| (cost(&covering, &cover).cost, cover));
            let costs = costs
                .filter(|&(cost, _)| cost != NO_SOLUTION)
                .sorted()
                .collect_vec();
            let Some(&(least, _)) = costs.first() else {
                continue;
            };
            for iterations in [0, 1, 3, 10, 30, 300] {
                relaxation.iterate(iterations, &Stop::default());
                let bound = relaxation.bound(&covering, false);
                assert!(bound.value() <= least, "{label}");
                for (cost, cover) in &costs {
                    assert!(
                        bound
                            .forced(cost + 1)
                            .all(|it| cover[it.binary] == it.is_on),
                        "{label}"
                    );
                }
                forced += bound.forced(least + 1).count();
                tight += usize::from(iterations == 300 && bound.value() == least);
            }
        }
    }
    assert!(forced > 300 && tight > 200, "{forced}, {tight}");
}

#[test]
fn without_ties_or_rules_the_iterations_reach_the_relaxation_of_the_split_model() {
    let is_plain = |covering: &Covering| {
        let has_groups = covering.terms.iter().any(|terms| terms.is_group);
        !covering.has_fallbacks()
            && !has_groups
            && covering
                .entries
                .iter()
                .all(|it| it.is_seat() && it.ends_tier())
    };
    let mut compared = 0;
    for (_, whole) in
        coverings(0..250).filter(|(label, whole)| !label.contains("quotas") && is_plain(whole))
    {
        for (covering, mut relaxation) in
            relaxations(&whole, 0).filter(|(covering, _)| is_plain(covering))
        {
            relaxation.iterate(5000, &Stop::default());
            let optimum = crate::model::split::build(&covering).relaxed_optimum();
            assert_abs_diff_eq!(
                relaxation.bound(&covering, false).estimate(),
                optimum,
                epsilon = 0.01
            );
            assert_abs_diff_eq!(relaxation.value(), optimum, epsilon = 0.01);
            compared += 1;
        }
    }
    assert!(compared > 40, "{compared}");
}

/// The bound and the cost that a part reaches by itself, and its best cover.
fn played(
    mut part: impl ComponentSearch<Witness = Cover>,
    work: Work,
) -> (usize, usize, Option<Cover>) {
    let standing = alone(|board| {
        part.survey(board)?;
        loop {
            board.check()?;
            part.play(board, work)?;
        }
    });
    (
        standing.lower,
        standing.cost,
        standing.witness.as_deref().cloned(),
    )
}

#[test]
fn the_tree_finds_and_proves_the_cheapest_cover_under_any_tuning() {
    let paths = paths();
    for ((label, whole), seed) in coverings(100..500).zip(0..) {
        let (least, tuning) = (cheapest(&whole).0, Tuning::random(seed));
        let (lower, upper, cover) = played(
            CoverSearch::new(whole.clone(), whole.cover([]), seed, tuning, false),
            tuning.rounds.shortest,
        );
        assert_eq!(
            [
                lower,
                upper,
                cover.map_or(NO_SOLUTION, |cover| cost(&whole, &cover).cost)
            ],
            [least; 3],
            "{label}"
        );
    }
    paths.assert_taken(&[
        "component apart",
        "component known",
        "too hard apart",
        "forced",
        "nothing forced",
        "shelved",
        "depth first",
        "neighbourhood",
        "rule taken up",
    ]);
}
