use super::anneal::{Labels, anneal};
use super::*;
use crate::market::{Market, Model};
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
        wants_proof: false,
        numbering: Numbering::default(),
        tuning: Tuning::default(),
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
