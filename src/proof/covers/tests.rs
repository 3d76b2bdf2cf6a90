//! Each step by itself, against the definition of a problem's cost. Whole proofs are tested with
//! the search.

use itertools::Itertools;

use super::problem::{Cohort, Decision, Ending, Entry};
use super::*;
use crate::proof::Claim;
use crate::random::Random;
use crate::testing::{ONE_SIDED, allowed_matchings, least_k, random_requests};

/// What one agent costs where it sits, if it may.
fn agent_cost(cohort: &Cohort, seat: Option<usize>, is_paid: &[bool]) -> Option<i64> {
    let passed = cohort
        .tiers()
        .take_while(|(tier, _)| tier.iter().all(|entry| is_paid[entry.object]))
        .count();
    let Some(seat) = seat else {
        let is_served = cohort.ending == Ending::Served && passed == cohort.tiers().count();
        return (cohort.ending != Ending::Seated).then_some((!is_served).into());
    };
    let mut reached = cohort.tiers().take(passed + 1).flat_map(|(tier, _)| tier);
    if reached.any(|entry| entry.is_seat && entry.object == seat) {
        Some(0)
    } else {
        cohort.fallback.contains(&seat).then_some(1)
    }
}

fn allows(problem: &Problem, seats: &[Option<usize>]) -> bool {
    problem.objects.iter().enumerate().all(|(object, it)| {
        let is_here =
            |&&seat: &&usize| seat == object || problem.objects[seat].group == Some(object);
        let load = seats.iter().flatten().filter(is_here).count() as i64;
        (it.minimum..=it.seats).contains(&load) && (load == 0 || load >= it.quorum)
    })
}

/// By trying every seating with every choice of payments.
fn cost(problem: &Problem) -> i64 {
    let agents = problem
        .cohorts
        .iter()
        .flat_map(|cohort| std::iter::repeat_n(cohort, cohort.size as usize))
        .collect_vec();
    let places = |cohort: &&Cohort| {
        let seats = cohort
            .list
            .iter()
            .filter(|entry| entry.is_seat)
            .map(|entry| entry.object);
        seats
            .chain(cohort.fallback.iter().copied())
            .unique()
            .map(Some)
            .chain([None])
            .collect_vec()
    };
    let seatings = agents
        .iter()
        .map(places)
        .multi_cartesian_product()
        .filter(|it| allows(problem, it))
        .collect_vec();
    let sides = problem.objects.iter().map(|it| {
        [it.price == Some(0), it.price.is_some()]
            .into_iter()
            .dedup()
            .collect_vec()
    });
    let is_whole = |paid: &Vec<bool>| {
        problem
            .objects
            .iter()
            .zip(paid)
            .all(|(it, &own)| own || it.group.is_none_or(|it| !paid[it]))
    };
    let cheapest = sides
        .multi_cartesian_product()
        .filter(is_whole)
        .filter_map(|is_paid| {
            let prices: i64 = problem
                .objects
                .iter()
                .zip(&is_paid)
                .filter(|it| *it.1)
                .filter_map(|it| it.0.price)
                .sum();
            let of_seating = |seats: &Vec<_>| {
                agents
                    .iter()
                    .zip(seats)
                    .map(|(it, &seat)| agent_cost(it, seat, &is_paid))
                    .sum()
            };
            Some(
                prices
                    + seatings
                        .iter()
                        .filter_map(of_seating)
                        .min_by_key(|&cost: &i64| cost)?,
            )
        });
    cheapest.min().map_or(INFINITE, |cost| problem.plus(cost))
}

/// Each problem comes with the least d that its market and rules allow, plus its surcharge.
fn problems(seeds: std::ops::Range<u64>) -> impl Iterator<Item = (String, Problem, i64)> {
    random_requests(ONE_SIDED, 5, seeds).map(|(label, market, mut options)| {
        options.stable = false;
        options.min_placed = options.min_placed.map(|it| it.min(market.agents()));
        let own = allowed_matchings(&market, &options)
            .iter()
            .min_by_key(|it| it.edges().collect_vec())
            .map(|it| market.name_pairs(it));
        let least = least_k(&market, &options);
        let crate::Options {
            max_size,
            fix,
            no_worse_than,
            min_placed,
            max_rank,
            ..
        } = options;
        let claim = Claim {
            stable: false,
            k_lower_bound: None,
            max_size,
            fix,
            no_worse_than,
            min_placed,
            max_rank,
            matching: own,
        };
        let (mut problem, most_unplaced) = first_problem(&market, &claim).unwrap();
        if max_size || min_placed.is_some() {
            problem.add_nowhere(most_unplaced);
        }
        let surcharge = problem.add_group_cohorts();
        (
            label,
            problem,
            least.map_or(INFINITE, |k| k as i64 - 1 + surcharge),
        )
    })
}

#[test]
fn the_first_problem_costs_the_least_d_that_the_rules_allow() {
    for (label, problem, least) in problems(0..200) {
        assert_eq!(cost(&problem), least, "{label}");
    }
}

#[test]
fn no_reduction_that_is_accepted_makes_a_problem_dearer_in_any_order() {
    // The last kind of step is a decision, which may make a problem dearer.
    const REDUCTIONS: usize = 6;
    let mut changes = [0; REDUCTIONS + 1];
    for ((label, mut problem, mut before), seed) in problems(200..1500).zip(0..) {
        let mut random = Random::new(seed);
        for _ in 0..40 {
            let (objects, cohorts) = (problem.objects.len(), problem.cohorts.len());
            if before == INFINITE || cohorts == 0 {
                break;
            }
            let (object, cohort, kind) = (
                random.below(objects),
                random.below(cohorts),
                random.below(changes.len()),
            );
            let (mut next, mut aside) = (problem.clone(), INFINITE);
            let accepted = match kind {
                0 => next.close_lonely(&[object]),
                1 => next.refuse_overpriced(&[object]),
                2 => next.pay_underpriced(&[object]),
                3 => next.seat_at_only_seats(&[cohort]),
                4 => next.seat_last_chances(&[cohort]),
                5 => {
                    let budget = random.below(8) as i64;
                    aside = next.plus(budget + 1);
                    next.trim(
                        budget,
                        &(0..objects)
                            .filter(|&it| problem.clone().trim(0, &[it]).is_ok())
                            .collect_vec(),
                    )
                }
                REDUCTIONS if random.chance(0.8) => continue,
                REDUCTIONS => {
                    next.decide([Decision::Pay, Decision::Open][random.below(2)](
                        object,
                        random.chance(0.5),
                    ));
                    Ok(())
                }
                _ => unreachable!("each reduction has an arm"),
            };
            if accepted.is_ok() {
                let after = cost(&next);
                assert!(
                    kind == REDUCTIONS || after.min(aside) <= before,
                    "{label}, step {kind}"
                );
                (problem, before) = (next, after);
                changes[kind] += 1;
            }
        }
    }
    assert!(changes.iter().all(|&count| count > 50), "{changes:?}");
}

#[test]
fn any_rents_and_tolls_that_are_accepted_bound_the_cost_under_every_decision() {
    let mut tight = 0;
    for ((label, problem, least), seed) in problems(900..1000).zip(0..) {
        let mut random = Random::new(seed);
        let mut words = vec![[0; 3]; problem.objects.len() + problem.cohorts.len()];
        let price = |entry: &Entry| problem.objects[entry.object].price;
        // An object has two rents, and a cohort a toll for each undecided object that it can pass.
        let tolls = |cohort: &Cohort| {
            let tiers = cohort.tiers().take_while(|(tier, leads_on)| {
                *leads_on && tier.iter().all(|it| price(it).is_some())
            });
            tiers
                .flat_map(|(tier, _)| tier)
                .filter(|&entry| price(entry) > Some(0))
                .count()
        };
        let lengths = problem
            .objects
            .iter()
            .map(|_| 2)
            .chain(problem.cohorts.iter().map(|it| 1 + tolls(it)))
            .collect_vec();
        let weigh = |words: &[[i64; 3]]| {
            let text = words
                .iter()
                .zip(&lengths)
                .map(|(word, &length)| word.iter().take(length).join(","))
                .join(" ");
            problem.dual_bound(Reader::new(&format!("2 {text}")).next_line().unwrap())
        };
        // Climbing finds the numbers that would show a flaw.
        let mut best = weigh(&words).unwrap();
        for _ in 0..1500 {
            let mut trial = words.clone();
            for _ in 0..3 {
                trial[random.below(words.len())][random.below(3)] += random.below(3) as i64 - 1;
            }
            if let Some(next) = weigh(&trial).ok().filter(|next| next.total >= best.total) {
                (words, best) = (trial, next);
            }
        }
        assert!(best.value() <= least, "{label}");
        tight += usize::from(least > 0 && best.value() == least);
        for (object, is_on) in (0..problem.objects.len()).cartesian_product([false, true]) {
            for decision in [Decision::Pay(object, is_on), Decision::Open(object, is_on)] {
                let mut case = problem.clone();
                case.decide(decision);
                assert!(best.under(decision) <= cost(&case), "{label}");
            }
        }
    }
    assert!(tight > 30, "{tight}");
}

fn first_problem(market: &crate::Market, claim: &Claim) -> Checked<(Problem, i64)> {
    Ok(Problem::of(
        crate::testing::one_sided(market),
        &Promised::of(market, claim)?,
    ))
}
