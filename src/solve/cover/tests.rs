use approx::assert_abs_diff_eq;
use itertools::Itertools;

use super::estimate::Estimate;
use super::flow_cuts::oracle::{Oracle, Point};
use super::*;
use crate::market::Object;
use crate::random::Random;
use crate::solve::tests::alone;
use crate::testing::{ONE_SIDED, least_improvers, one_sided, random_markets};

fn all_covers(covering: &Covering) -> impl Iterator<Item = Cover> {
    covering.payable().powerset().map(|paid| covering.objects().map(|object| paid.contains(&object)).collect())
}

fn cheapest(covering: &Covering) -> (usize, Cover) {
    all_covers(covering).map(|cover| (cost(covering, &cover).cost, cover)).min().unwrap()
}

/// Whole markets and their reduced parts, with few enough objects to try every cover.
fn coverings(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Covering)> {
    random_markets(ONE_SIDED, 15, seeds).flat_map(|(label, market)| {
        let whole = Covering::of(one_sided(&market));
        reduce(&whole, usize::MAX).parts.into_iter().chain([whole]).map(move |covering| (label.clone(), covering))
    })
}

fn random_point(covering: &Covering, random: &mut Random) -> Point {
    covering.price.iter().map(|price| price.map_or(0.0, |_| (1.6 * random.unit() - 0.3).clamp(0.0, 1.0))).collect()
}

#[test]
fn the_cheapest_cover_costs_the_least_d() {
    for (label, market) in random_markets(ONE_SIDED, 7, 0..200) {
        assert_eq!(cheapest(&Covering::of(one_sided(&market))).0, least_improvers(market.structure()), "{label}");
    }
}

#[test]
fn reductions_keep_the_optimum_even_on_the_tightest_budget() {
    let mut undecided = 0;
    for (label, market) in random_markets(ONE_SIDED, 16, 0..600) {
        let whole = Covering::of(one_sided(&market));
        let least = cheapest(&whole).0;
        let Reduced { constant, parts, lifting } = reduce(&whole, least);
        let (costs, covers): (Vec<_>, Vec<_>) = parts.iter().map(cheapest).unzip();
        assert_eq!(constant + costs.iter().sum::<usize>(), least, "{label}");
        assert_eq!(cost(&whole, &lifting.join(&covers)).cost, least, "{label}");
        undecided += parts.len();
    }
    assert!(undecided > 200);
}

#[test]
fn a_cut_is_below_every_cover_and_touches_the_one_it_was_made_at() {
    for (seed, (label, covering)) in (0..).zip(coverings(0..100)) {
        let oracle = Oracle::new(&covering);
        let mut random = Random::new(seed);
        let cuts = [(); 4].map(|()| oracle.cut_at(&mut random_point(&covering, &mut random)));
        for cover in all_covers(&covering) {
            let mut point = cover.iter().map(|&is_paid| f64::from(is_paid)).collect();
            let exact = cost(&covering, &cover).cost as f64;
            assert!(cuts.iter().all(|cut| cut.at(&point) <= exact), "{label}");
            assert_eq!(oracle.cut_at(&mut point).at(&point), exact, "{label}");
        }
    }
}

#[test]
fn without_ties_the_flow_has_the_value_of_the_split_relaxation() {
    for (seed, (_, covering)) in (0..).zip(coverings(0..100)).filter(|(_, (_, covering))| !covering.lists.has_ties()) {
        let mut point = random_point(&covering, &mut Random::new(seed));
        let by_flow = Oracle::new(&covering).cut_at(&mut point).at(&point);
        let (mut program, payments) = split::build(&covering);
        let variables = payments.encode(&point.iter().map(|_| false).collect());
        variables
            .into_iter()
            .zip(covering.payable())
            .for_each(|((paid, _), object)| program.require((1 * paid).eq(point[object])));
        assert_abs_diff_eq!(program.relaxed_optimum(), by_flow, epsilon = 1e-6);
    }
}

#[test]
fn an_estimate_is_never_too_high_and_is_exact_on_the_right_set() {
    for (seed, (label, covering)) in (0..).zip(coverings(0..100)) {
        let payable: Vec<Object> = covering.payable().collect();
        let mut random = Random::new(seed);
        let mut estimate = Estimate::new(&covering, covering.objects().map(|_| false).collect());
        for _ in 0..4 * payable.len() {
            let before = estimate.value();
            estimate.flip(&[payable[random.below(payable.len())]], i64::MAX);
            assert!(estimate.value() <= cost(&covering, &estimate.cover).cost as i64, "{label}");
            if random.chance(0.5) {
                estimate.undo();
                assert_eq!(estimate.value(), before, "{label}");
            }
            estimate.keep();
            let costing = cost(&covering, &estimate.cover);
            estimate.adopt(&costing.is_short);
            assert_eq!(estimate.value(), costing.cost as i64, "{label}");
        }
    }
}

#[test]
fn both_engines_find_and_prove_the_cheapest_cover_unaided() {
    for (label, covering) in coverings(100..220).filter(|(_, covering)| covering.lists.agent_count() > 0) {
        let least = cheapest(&covering).0;
        for engine in [Engine::FlowCuts, Engine::Split] {
            let part = CoverPart {
                start: covering.objects().map(|_| false).collect(),
                covering: covering.clone(),
                engine,
                seed: 0,
            };
            assert_eq!(alone(|board| part.lead(board)), (least, least), "{engine}, {label}");
        }
    }
}
