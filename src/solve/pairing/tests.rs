use super::anneal::{Labels, anneal};
use super::*;
use crate::generate::RandomMarket;
use crate::market::{Market, Model};
use crate::model::short_sets;
use crate::solve::schedule::{Board, Step};
use crate::solve::tuning::Tuning;
use crate::testing::{
    TWO_SIDED, blocking_pairs, least_improvers, least_improvers_among, one_sided, random_markets,
    two_sided,
};

/// The bound and the best cost that an engine reaches on an empty board.
fn alone(engine: impl FnOnce(&Board<Assignment>) -> Step + Send) -> (usize, usize) {
    let standing = crate::solve::tests::alone(engine);
    (standing.lower, standing.cost)
}

fn problem(market: &Market) -> Problem {
    Problem {
        structure: market.structure().clone(),
        rules: Rules::of(market.structure()),
        start: None,
        engine: Engine::Auto,
        seed: 0,
        tuning: Tuning::default().pairing,
    }
}

#[test]
fn the_sat_engines_find_and_prove_the_optimum_unaided() {
    for (label, market) in random_markets(TWO_SIDED, 9, 0..200) {
        let (problem, inner, least) = (
            problem(&market),
            two_sided(&market),
            least_improvers(market.structure()),
        );
        assert_eq!(
            alone(|board| deviations::run(&problem, inner, board)),
            (least, least),
            "{label}"
        );
        if market.model() == Model::Marriage {
            assert_eq!(
                alone(|board| cores::run(&problem, inner, board)),
                (least, least),
                "{label}"
            );
        }
    }
}

#[test]
fn dual_ascent_never_passes_the_optimum_and_mostly_reaches_it() {
    let mut reached = 0;
    for (label, market) in random_markets(TWO_SIDED, 9, 0..150) {
        let least = least_improvers(market.structure());
        // Fewer sweeps count fewer entries of each list.
        let bounds = [3, 12, 30, 100]
            .map(|sweeps| alone(|board| ascent::run(two_sided(&market), sweeps, 0, board)).0);
        assert!(bounds.iter().all(|&bound| bound <= least), "{label}");
        reached += usize::from(bounds[3] == least);
    }
    assert!(reached > 150, "{reached}");
}

#[test]
#[ignore = "takes long"]
fn slow_listing_short_odd_sets_never_passes_the_optimum_and_mostly_reaches_it() {
    let mut reached = 0;
    for (label, market) in random_markets(&[Model::Roommates], 8, 0..100) {
        let least = least_improvers(market.structure());
        for largest in [3, 5] {
            let relaxation = short_sets::build(
                market.structure(),
                two_sided(&market),
                &Rules::of(market.structure()),
                largest,
                || true,
            )
            .unwrap();
            let (bound, _) = alone(|board| problem(&market).bound_by(relaxation, board));
            assert!(bound <= least, "{label}, sets of {largest}");
            reached += usize::from(bound == least);
        }
    }
    assert!(reached > 150, "{reached}");
}

#[test]
fn annealing_mostly_finds_the_optimum_of_a_small_market() {
    let mut found = 0;
    for (label, market) in random_markets(TWO_SIDED, 9, 0..50) {
        let least = least_improvers(market.structure());
        for labels in [Labels::Halves, Labels::Whole] {
            let nobody = Assignment::empty(market.lists());
            let (_, cost) = alone(|board| {
                anneal(
                    &problem(&market),
                    two_sided(&market),
                    nobody,
                    labels,
                    300,
                    0,
                    board,
                )
            });
            assert!(cost >= least, "{label}");
            found += usize::from(cost == least);
        }
    }
    assert!(found > 170, "{found}");
}

#[test]
#[ignore = "takes long"]
fn slow_a_poor_start_never_becomes_a_bound() {
    for (label, market) in random_markets(&[Model::Marriage], 20, 0..40) {
        let problem = problem(&market);
        let by_cores = alone(|board| cores::run(&problem, two_sided(&market), board));
        let from_nobody = alone(|board| {
            problem.offer(&Assignment::empty(market.lists()), board)?;
            problem.solve(crate::model::strongest, board)
        });
        assert_eq!(from_nobody, by_cores, "{label}");
    }
}

#[test]
#[ignore = "takes long"]
fn slow_listed_odd_sets_never_pass_deviation_cuts_on_markets_too_large_to_enumerate() {
    let mut reached = 0;
    for seed in 0..25 {
        let mut recipe = RandomMarket::new(Model::Roommates, 19);
        (recipe.length, recipe.seed) = (Some(4), seed);
        let market = recipe.market().unwrap();
        let (problem, inner) = (problem(&market), two_sided(&market));
        let (least, _) = alone(|board| deviations::run(&problem, inner, board));
        let relaxation = short_sets::build(
            market.structure(),
            inner,
            &Rules::of(market.structure()),
            5,
            || true,
        )
        .unwrap();
        let (bound, best) = alone(|board| problem.bound_by(relaxation, board));
        assert!((bound..=best).contains(&least), "seed {seed}");
        reached += usize::from(bound == least);
    }
    assert!(reached > 15, "{reached}");
}

#[test]
fn a_search_below_a_cutoff_proves_no_more_than_the_optimum_and_no_less_than_the_cutoff() {
    for (label, market) in random_markets(&[Model::Marriage], 9, 0..60) {
        let (problem, least) = (problem(&market), least_improvers(market.structure()));
        for cutoff in (least.saturating_sub(1).max(1))..=least + 2 {
            let (bound, best) = alone(|board| {
                // A cost without a matching to it, so that the cutoff can be anything.
                board.absorb(crate::solve::schedule::Standing {
                    lower: 0,
                    cost: cutoff,
                    witness: None,
                });
                problem.bound_by(
                    crate::model::strongest(market.structure(), &Rules::of(market.structure())),
                    board,
                )
            });
            assert_eq!(
                [bound, best],
                [least.min(cutoff); 2],
                "{label}, below {cutoff}"
            );
        }
    }
}

#[test]
fn moves_between_cutoffs_stay_stable_and_mostly_find_the_best_stable_matching() {
    let mut found = 0;
    for (label, market) in random_markets(&[Model::CollegeAdmission], 7, 0..200) {
        let structure = market.structure();
        let problem = Problem {
            rules: Rules {
                stable: true,
                ..Rules::of(market.structure())
            },
            ..problem(&market)
        };
        let standing = crate::solve::tests::alone(|board| {
            cutoffs::search(&problem, one_sided(&market), 0, 30, board)
        });
        assert_eq!(
            blocking_pairs(structure, &standing.witness.unwrap()),
            0,
            "{label}"
        );
        found += usize::from(
            Some(standing.cost)
                == least_improvers_among(structure, |it| blocking_pairs(structure, it) == 0),
        );
    }
    assert!(found > 190, "{found}");
}
