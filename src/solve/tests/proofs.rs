//! The search's proofs, in the hands of the checker.

use serde_json::{Value, json};

use super::*;
use crate::generate::{Culture, Ties};
use crate::market::Matching;
use crate::proof::{Claim, check_proof};
use crate::random::Random;
use crate::solve::schedule::Work;
use crate::testing::{ONE_SIDED, TWO_SIDED, envious_core, random_requests};

fn requests(
    size: usize,
    seeds: std::ops::Range<u64>,
) -> impl Iterator<Item = (String, Market, Options)> {
    let provable = |options| Options {
        proof: true,
        stable: false,
        threads: NonZero::new(1),
        ..options
    };
    random_requests(ONE_SIDED, size, seeds)
        .map(move |(label, market, options)| (label, market, provable(options)))
}

/// An instance whose reductions leave a tree to search.
fn crowded_instance(seed: u64, tie_chance: f64) -> Value {
    let mut recipe = RandomMarket::new(Model::HouseAllocation, 45);
    (recipe.objects, recipe.capacity, recipe.length) = (Some(18), Some(1..=4), Some(4));
    (recipe.culture, recipe.seed) = (Culture::Quality(0.3), seed);
    recipe.ties = Ties::Chance(tie_chance);
    json!(recipe.market().unwrap())
}

/// Two in three have quorums, and one in three has groups too.
fn crowded(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Market, Options)> {
    seeds.map(|seed| {
        let mut random = Random::new(seed);
        let mut instance = crowded_instance(seed, [0.0, 0.2][random.below(2)]);
        for object in (1..=12).filter(|_| seed % 3 > 0) {
            let terms = &mut instance["objects"][format!("o{object}")];
            if random.chance(0.4) {
                terms["minimum"] = terms["capacity"].clone();
                terms["optional"] = random.chance(0.8).into();
            }
            if seed % 3 == 2 && object % 3 == 0 {
                let members = (object - 2..=object)
                    .map(|it| format!("o{it}"))
                    .collect_vec();
                instance["groups"][format!("g{}", object / 3 - 1)] =
                    json!({"capacity": 3 + random.below(5), "members": members});
            }
        }
        let market: Market = serde_json::from_value(instance).unwrap();
        let before = market.name_pairs(&random_assignment(market.structure(), seed));
        let every_other: Matching = before.pairs().step_by(2).collect();
        let no_worse_than = random.chance(0.3).then_some(every_other);
        let options = Options {
            proof: true,
            max_size: random.chance(0.4),
            no_worse_than,
            seed,
            ..Options::default()
        };
        (format!("crowded, seed {seed}"), market, options)
    })
}

/// Three crowded regions, and two agents who each list objects in two of them.
fn loosely_tied(seed: u64) -> Market {
    let mut nation = json!({"model": "house-allocation"});
    for region in 0..3 {
        let text = crowded_instance(3 * seed + region, 0.0).to_string();
        let renamed = text.replace("\"o", &format!("\"{region}o"));
        let instance: Value = serde_json::from_str(&renamed).unwrap();
        for (name, list) in instance["agents"].as_object().unwrap() {
            nation["agents"][format!("{region}{name}")] = list.clone();
        }
        for (name, terms) in instance[format!("{region}objects")].as_object().unwrap() {
            nation["objects"][name] = terms.clone();
        }
    }
    nation["agents"]["first"] = json!(["0o1", "1o1"]);
    nation["agents"]["second"] = json!(["1o2", "2o2"]);
    serde_json::from_value(nation).unwrap()
}

#[track_caller]
fn assert_proven(label: &str, market: &Market, solution: &Solution) {
    let proof = solution.proof().unwrap();
    assert_eq!(
        check_proof(market, &solution.claim(), proof),
        Ok(()),
        "{label}\n{proof}"
    );
}

/// The claim that even the solution's own k is too small.
fn overreaching(solution: &Solution) -> Option<Claim> {
    Some(Claim {
        k_lower_bound: Some(solution.k? + 1),
        ..solution.claim()
    })
}

#[test]
fn every_answer_under_every_rule_is_that_of_enumeration_and_is_proven() {
    let mut impossible = 0;
    for (label, market, options) in requests(6, 0..500) {
        let least = least_k(&market, &options);
        let solution = tuned(&market, &options, &Tuning::random(options.seed));
        assert_eq!(
            (solution.k, solution.k_lower_bound),
            (least, least),
            "{label}"
        );
        assert_proven(&label, &market, &solution);
        for goal in least
            .into_iter()
            .flat_map(|k| [k - 1, k])
            .filter(|&k| k > 0)
            .map(Goal::K)
        {
            assert_proven(
                &label,
                &market,
                &solve(
                    &market,
                    &Options {
                        goal,
                        ..options.clone()
                    },
                )
                .unwrap(),
            );
        }
        impossible += usize::from(least.is_none());
    }
    assert!(impossible > 30, "{impossible}");
}

#[test]
fn proofs_hold_on_every_path_of_a_large_market_and_use_every_step() {
    let mut steps = BTreeSet::new();
    for (label, market, options) in crowded(0..120).chain(requests(14, 500..800)) {
        let tuning = if options.seed % 2 == 0 {
            Tuning::random(options.seed)
        } else {
            Tuning::default()
        };
        let solution = tuned(&market, &options, &tuning);
        assert_eq!(
            solution.k,
            solve(
                &market,
                &Options {
                    proof: false,
                    ..options.clone()
                }
            )
            .unwrap()
            .k,
            "{label}"
        );
        assert_proven(&label, &market, &solution);
        let proof = solution.proof().unwrap();
        assert!(
            overreaching(&solution)
                .is_none_or(|claim| check_proof(&market, &claim, proof).is_err()),
            "{label}"
        );
        steps.extend(
            proof
                .lines()
                .skip(3)
                .map(|line| line.split(' ').next().unwrap().to_owned()),
        );
        let goal = Goal::K(solution.k.map_or(1, |k| (k - 1).max(1)));
        assert_proven(
            &label,
            &market,
            &tuned(&market, &Options { goal, ..options }, &tuning),
        );
    }
    let all = "begin bound case close end force last-chance nowhere only-seat overpriced sift split trim underpriced \
               waive-group waive-minimum waive-quorum waive-seat";
    assert_eq!(steps.iter().join(" "), all);
}

#[test]
fn regions_that_fall_off_many_nodes_are_proven_alike_on_any_number_of_threads() {
    let paths = paths();
    for seed in 0..40 {
        let (market, mut tuning) = (loosely_tied(seed), Tuning::default());
        tuning.covers.most_iterations = 8;
        tuning.covers.iterations_per_bound = 8;
        tuning.covers.most_work_apart = Work::micros(10 << (seed % 10));
        let [alone, together] = [1, 4].map(|threads| {
            let options = Options {
                proof: true,
                threads: NonZero::new(threads),
                ..Options::default()
            };
            tuned(&market, &options, &tuning)
        });
        assert_eq!(alone.status, Status::Optimal, "seed {seed}");
        assert_proven(&format!("seed {seed}"), &market, &alone);
        assert_eq!(alone.proof(), together.proof(), "seed {seed}");
    }
    paths.assert_taken(&["component known", "too hard apart"]);
}

#[test]
fn a_search_that_is_stopped_proves_the_bound_that_it_has_reached() {
    let mut partial = 0;
    for (label, market, options) in crowded(120..200) {
        let mut tuning = Tuning::random(options.seed);
        tuning.rounds.most_proof_bytes = 100 << (options.seed % 8);
        let solution = tuned(&market, &options, &tuning);
        assert_proven(&label, &market, &solution);
        partial += usize::from(
            solution.warning.is_some_and(|it| it.contains("limit"))
                && solution.k_lower_bound > Some(1),
        );
        // Wherever the clock ends it.
        let time_limit = Some(std::time::Duration::from_micros(25 * options.seed - 3000));
        assert_proven(
            &label,
            &market,
            &tuned(
                &market,
                &Options {
                    time_limit,
                    ..options
                },
                &Tuning::random(0),
            ),
        );
    }
    assert!(partial > 10, "{partial}");
}

fn mutated(proof: &str, others: &[&str], random: &mut Random) -> String {
    const WORDS: [&str; 14] = [
        "0",
        "1",
        "2",
        "-1",
        "-",
        "",
        "1099511627776",
        "-1099511627776",
        "9223372036854775807",
        "é",
        "paid:0",
        "closed:1",
        "envies:1",
        "not-in-set:0",
    ];
    let mut lines = proof.lines().map(str::to_owned).collect_vec();
    for _ in 0..=random.below(3) {
        let (line, other) = (
            random.below(lines.len()).max(3.min(lines.len() - 1)),
            random.below(lines.len()),
        );
        let mut parts = lines[line]
            .split_inclusive([' ', ',', ':'])
            .map(str::to_owned)
            .collect_vec();
        let part = random.below(parts.len().max(1));
        match (random.below(8), parts.get_mut(part)) {
            (0, _) => _ = lines.remove(line),
            (1, _) => lines.swap(line, other.max(3.min(line))),
            (2, _) => lines.insert(line, others[random.below(others.len())].to_owned()),
            (3, _) => lines[line] += &format!(" {}", random.below(4)),
            (kind, Some(part)) => {
                let (word, mark) = part.split_at(part.trim_end_matches([' ', ',', ':']).len());
                let nudged = word.parse::<i64>().ok().filter(|_| kind > 4).map(|number| {
                    let step =
                        1 + random.below(1 + number.unsigned_abs() as usize % 1_000_000) as i64;
                    number
                        .saturating_add(if random.chance(0.5) { step } else { -step })
                        .to_string()
                });
                *part = nudged.unwrap_or_else(|| WORDS[random.below(WORDS.len())].into()) + mark;
                lines[line] = parts.concat();
            }
            _ => {}
        }
    }
    lines.join("\n")
}

#[test]
fn no_mutation_of_a_proof_gives_a_false_bound_or_a_panic() {
    assert_no_mutation_passes(requests(6, 800..1000));
}

fn assert_no_mutation_passes(requests: impl Iterator<Item = (String, Market, Options)>) {
    let solved = requests.filter_map(|(label, market, options)| {
        let solution = tuned(&market, &options, &Tuning::random(options.seed));
        assert_eq!(solution.k, least_k(&market, &options), "{label}");
        Some((label, market, overreaching(&solution)?, solution))
    });
    let solved = solved.collect_vec();
    let others = solved
        .iter()
        .flat_map(|(.., solution)| solution.proof().unwrap().lines().skip(3))
        .collect_vec();
    let (mut random, mut followed) = (Random::new(0), 0);
    for (label, market, claim, solution) in &solved {
        for _ in 0..300 {
            let proof = mutated(solution.proof().unwrap(), &others, &mut random);
            let error = check_proof(market, claim, &proof).expect_err(&format!("{label}\n{proof}"));
            followed += usize::from(error.cause.contains("shows only"));
        }
    }
    assert!(followed > 8 * solved.len(), "{followed}");
}

#[test]
fn a_proof_is_the_same_with_any_threads() {
    for (label, market, options) in crowded(200..215) {
        let [one, three] = [1, 3].map(|threads| {
            solve(
                &market,
                &Options {
                    threads: NonZero::new(threads),
                    ..options.clone()
                },
            )
        });
        assert_eq!(one.unwrap().proof(), three.unwrap().proof(), "{label}");
    }
}

fn two_sided_requests(
    size: usize,
    seeds: std::ops::Range<u64>,
) -> impl Iterator<Item = (String, Market, Options)> {
    random_requests(TWO_SIDED, size, seeds).map(|(label, market, options)| {
        (
            label,
            market,
            Options {
                proof: true,
                threads: NonZero::new(1),
                ..options
            },
        )
    })
}

/// Roommates whose certificates need odd sets, with the matching fixed, or asked to be largest.
fn odd_sets(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Market, Options)> {
    seeds.map(|seed| {
        let (market, only) = envious_core(3 + 2 * (seed as usize % 4), seed);
        // One free pair keeps the component from being decided at once.
        let fix = (seed % 2 == 0).then(|| only.pairs().skip(2).collect());
        let options = Options {
            proof: true,
            max_size: seed % 4 == 1,
            fix,
            seed,
            ..Options::default()
        };
        (format!("odd sets, seed {seed}"), market, options)
    })
}

#[test]
fn two_sided_answers_are_those_of_enumeration_and_are_proven_with_every_step_and_row() {
    let (mut steps, mut rows) = (BTreeSet::new(), BTreeSet::new());
    for (label, market, options) in two_sided_requests(8, 0..300).chain(odd_sets(0..120)) {
        let solution = tuned(&market, &options, &Tuning::random(options.seed));
        let least = if market.agents() <= 10 {
            least_k(&market, &options)
        } else {
            let by_sat = Options {
                proof: false,
                engine: Engine::DeviationCuts,
                ..options.clone()
            };
            solve(&market, &by_sat).unwrap().k
        };
        assert_eq!(
            (solution.k, solution.k_lower_bound),
            (least, least),
            "{label}"
        );
        assert_proven(&label, &market, &solution);
        for line in solution.proof().unwrap().lines().skip(3) {
            let mut words = line.split(' ');
            if steps.replace(words.next().unwrap().to_owned()).as_deref() == Some("bound") {
                rows.extend(
                    words
                        .skip(1)
                        .map(|it| it.split(',').next().unwrap().parse::<u32>().unwrap()),
                );
            }
        }
        let goal = Goal::K(least.map_or(1, |k| (k - 1).max(1)));
        assert_proven(
            &label,
            &market,
            &solve(&market, &Options { goal, ..options }).unwrap(),
        );
    }
    assert_eq!(
        steps.iter().join(" "),
        "begin bound case component deviation end largest propagate prune split"
    );
    assert!(rows.iter().copied().eq(1..=13), "{rows:?}");
}

#[test]
fn a_stopped_two_sided_search_proves_the_bound_that_it_has_reached() {
    let mut partial = 0;
    for seed in 0..30 {
        let market = generated(TWO_SIDED[seed as usize % 2], 40, 5, seed);
        let options = Options {
            proof: true,
            max_size: seed % 3 == 0,
            seed,
            ..Options::default()
        };
        let mut tuning = Tuning::random(seed);
        tuning.rounds.most_proof_bytes = 2000 << (seed % 8);
        let solution = tuned(&market, &options, &tuning);
        assert_proven(&format!("seed {seed}"), &market, &solution);
        partial += usize::from(solution.k_lower_bound > Some(1) && !solution.is_answered());
        let time_limit = Some(std::time::Duration::from_micros(500 * seed));
        let stopped = solve(
            &market,
            &Options {
                time_limit,
                ..options
            },
        )
        .unwrap();
        assert_proven(&format!("seed {seed}"), &market, &stopped);
    }
    assert!(partial > 5, "{partial}");
}

#[test]
fn no_mutation_of_a_two_sided_proof_gives_a_false_bound_or_a_panic() {
    assert_no_mutation_passes(
        two_sided_requests(7, 300..340).chain(odd_sets(0..120).filter(|it| it.1.agents() <= 10)),
    );
}
