use std::sync::Arc;

use approx::assert_abs_diff_eq;
use good_lp::Expression;

use super::linear::{LinearProgram, Sense};
use super::pdhg::WarmStart;
use super::program::Program;
use super::relaxation::Relaxation;
use super::states::SCALE;
use super::visit::OpenAgents;
use super::*;
use crate::generate::RandomMarket;
use crate::market::{Market, Model};
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;
use crate::solve::tests::paths;
use crate::solve::tree::{Context, Tree};
use crate::solve::tuning::Tuning;
use crate::solve::{Engine, Options, rules, solve, solve_tuned};
use crate::testing::{
    TWO_SIDED, envious_core, least_improvers, least_k, random_markets, random_requests, two_sided,
};
use crate::verify::Evidence;

fn labelling(market: &Market, rules: &Rules, tuning: &Tuning) -> Arc<Labelling> {
    Arc::new(
        Labelling::new(
            two_sided(market),
            rules,
            Numbering::default(),
            &tuning.labels,
            &Stop::default(),
        )
        .unwrap(),
    )
}

/// The cost that the tree finds and proves without any help.
fn by_the_tree(market: &Market, rules: &Rules, tuning: &Tuning) -> usize {
    let context = Context {
        cutoff: NO_SOLUTION,
        root_work: Work::ZERO,
        tuning,
        stop: &Stop::default(),
        wants_proof: false,
    };
    let root = OpenAgents::all(&labelling(market, rules, tuning));
    let Some(best) = Tree::solve(root, Work::UNLIMITED, context).unwrap().best else {
        return NO_SOLUTION;
    };
    let matching = market.structure().assignment(best.solution);
    assert!(rules.allow(market.structure(), &matching));
    assert_eq!(
        Evidence::find(market.structure(), &matching).improvers,
        best.cost
    );
    best.cost
}

#[test]
fn the_tree_alone_finds_and_proves_the_optimum_under_every_rule_and_tuning() {
    let paths = paths();
    for (label, market, options) in random_requests(TWO_SIDED, 8, 0..400) {
        let least = least_k(&market, &options).map_or(NO_SOLUTION, |k| k - 1);
        let (rules, tuning) = (
            rules(&market, &options).unwrap(),
            Tuning::random(options.seed),
        );
        assert_eq!(by_the_tree(&market, &rules, &tuning), least, "{label}");
    }
    paths.assert_taken(&["agents apart", "cuts"]);
}

/// The bound of the root after so many iterations, and the relaxation itself.
fn at_the_root<T>(
    problem: &Labelling,
    iterations: usize,
    look: impl FnOnce(usize, &Relaxation) -> T,
) -> T {
    let agents: Vec<_> = problem.market.lists.agents().collect();
    let mut domains = problem.domains.clone();
    let ends = domains.propagate(problem, &agents).unwrap();
    let program = Program::new(problem, &agents, &domains, &ends, &[]);
    let mut relaxation = Relaxation::new(program, &WarmStart::default());
    for _ in 0..10 {
        relaxation
            .pdhg
            .run_period(iterations / 10, &Stop::default());
    }
    let bound = bound::ScanBound::new(&relaxation.program, &domains, &relaxation.pdhg);
    look(bound.value(), &relaxation)
}

#[test]
fn the_relaxation_admits_certificates_with_nested_lifted_and_large_odd_sets() {
    let (mut nested, mut lifted, mut large, mut tight) = (0, 0, 0, 0);
    for seed in 0..600 {
        let (market, fix) = envious_core(3 + 2 * (seed as usize % 6), seed);
        let only = market.resolve(&fix).unwrap();
        let evidence = Evidence::find(market.structure(), &only);
        let mut depth = market.lists().per_agent(0);
        for (members, label) in &evidence.dual.odd_sets {
            large += usize::from(members.len() > 9);
            for &member in members {
                depth[member] += label;
                nested += usize::from(depth[member] == 2);
                lifted += usize::from(evidence.dual.agent[member] == 1);
            }
        }

        // With the one matching given, the relaxation's only freedom is the certificate.
        let rules = Rules::given(
            &market,
            &crate::Claim {
                fix: Some(fix),
                ..Default::default()
            },
        )
        .unwrap();
        let problem = labelling(&market, &rules, &Tuning::random(seed));
        let bound = at_the_root(&problem, 1000, |bound, _| bound);
        assert!(bound <= evidence.improvers, "seed {seed}");
        tight += usize::from(bound == evidence.improvers);
    }
    assert!(
        nested > 100 && lifted > 20 && large > 10,
        "{nested}, {lifted}, {large}"
    );
    assert!(tight > 500, "{tight}");
}

#[test]
fn a_bound_holds_after_any_number_of_iterations() {
    for ((label, market), seed) in random_markets(TWO_SIDED, 9, 0..150).zip(0..) {
        let least = least_improvers(market.structure());
        let problem = labelling(
            &market,
            &Rules::of(market.structure()),
            &Tuning::random(seed),
        );
        for iterations in [0, 10, 50, 1000] {
            assert!(
                at_the_root(&problem, iterations, |bound, _| bound) <= least,
                "{label}"
            );
        }
    }
}

#[test]
fn short_lists_never_exceed_the_optimum_and_reach_it_once_every_entry_counts() {
    let (mut below, mut positive) = (0, 0);
    for ((label, market), seed) in random_markets(TWO_SIDED, 8, 0..150).zip(0..) {
        let least = least_improvers(market.structure());
        let context = Context {
            cutoff: NO_SOLUTION,
            root_work: Work::ZERO,
            tuning: &Tuning::random(seed),
            stop: &Stop::default(),
            wants_proof: false,
        };
        let [one, two, all] = [1, 2, 8].map(|length| {
            let mut short_lists = ShortLists::new(two_sided(&market), length, context);
            short_lists.run(Work::UNLIMITED, context);
            short_lists.bound()
        });
        assert!(one <= two && two <= all, "{label}");
        assert_eq!(all, least, "{label}");
        below += usize::from(one < least);
        positive += usize::from(one > 0);
    }
    assert!(below > 10 && positive > 10, "{below}, {positive}");
}

fn in_good_lp(linear: &LinearProgram) -> crate::mip::Program {
    let mut program = crate::mip::Program::default();
    let mut variables = Vec::new();
    for (number, &cost) in linear.costs.iter().enumerate() {
        variables.push(program.continuous(1.0, format_args!("c{number}")));
        program.objective += cost as f64 / SCALE as f64 * variables[number];
    }
    for (number, row) in linear.rows.iter().enumerate() {
        let terms = linear.terms_of(number).iter();
        let sum: Expression = terms
            .map(|&(column, it)| it * variables[column.index()])
            .sum();
        program.require(if row.sense == Sense::Equal {
            sum.eq(row.limit)
        } else {
            sum.leq(row.limit)
        });
    }
    program
}

fn generated(model: Model, agents: usize, length: usize, seed: u64) -> Market {
    let mut recipe = RandomMarket::new(model, agents);
    (recipe.length, recipe.seed) = (Some(length), seed);
    recipe.market().unwrap()
}

#[test]
fn the_iterations_reach_the_value_that_highs_gives_and_that_of_the_exported_model() {
    for (seed, &model) in (0..8).flat_map(|seed| TWO_SIDED.iter().map(move |model| (seed, model))) {
        let market = generated(model, 14, 4, seed);
        let rules = Rules::of(market.structure());
        at_the_root(
            &labelling(&market, &rules, &Tuning::default()),
            6000,
            |bound, relaxation| {
                let linear = &relaxation.program.linear;
                let optimum = in_good_lp(linear).relaxed_optimum();
                assert_abs_diff_eq!(relaxation.pdhg.value(linear), optimum, epsilon = 0.01);
                assert!((optimum - 0.05..optimum + 0.9999).contains(&(bound as f64)));
                if model == Model::Marriage {
                    let exported = crate::model::strongest(market.structure(), &rules).program;
                    assert_abs_diff_eq!(exported.relaxed_optimum(), optimum, epsilon = 1e-6);
                }
            },
        );
    }
}

#[test]
#[ignore = "takes long"]
fn slow_branch_and_cut_agrees_with_the_sat_engines_on_markets_too_large_to_enumerate() {
    let paths = paths();
    for seed in 0..120 {
        let (market, engine) = match seed % 3 {
            0 => (generated(Model::Marriage, 30, 5, seed), Engine::Cores),
            1 => (
                generated(Model::Roommates, 17, 5, seed),
                Engine::DeviationCuts,
            ),
            _ => (envious_core(9, seed).0, Engine::DeviationCuts),
        };
        let options = Options {
            seed,
            max_size: seed % 4 == 1,
            engine,
            ..Options::default()
        };
        let by_sat = solve(&market, &options).unwrap();
        let options = Options {
            engine: Engine::BranchAndReduce,
            ..options
        };
        for tuning in [Tuning::default(), Tuning::random(seed)] {
            let by_tree = solve_tuned(&market, &options, &tuning, &mut |_| {}).unwrap();
            assert_eq!(
                (by_tree.k, by_tree.k_lower_bound),
                (by_sat.k, by_sat.k),
                "seed {seed}"
            );
        }
    }
    paths.assert_taken(&["neighbourhood", "shelved", "depth first"]);
}
