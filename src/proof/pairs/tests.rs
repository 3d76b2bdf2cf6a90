//! Each step by itself, with random words, against enumeration. Whole proofs are tested with the
//! search.

use itertools::Itertools;

use super::*;
use crate::market::{Market, Model};
use crate::proof::Claim;
use crate::random::Random;
use crate::testing::{envious_core, least_improvers, random_markets, two_sided};

/// A word of the step `bound` about something that exists.
fn random_row(market: &TwoSided, random: &mut Random) -> String {
    let agents = market.lists.agent_count();
    let (entry, agent) = (
        random.below(market.lists.edge_count()),
        random.below(agents),
    );
    let (row, times) = (1 + random.below(12), random.below(160) as i64 - 40);
    let about = match row {
        1..=3 => vec![entry],
        4..=7 | 10 => vec![entry, random.below(4)],
        8 | 9 => vec![agent, 3 + random.below(12)],
        11 => vec![agent, random.below(3)],
        _ => (0..agents).filter(|_| random.chance(0.5)).collect(),
    };
    format!("{row},{times},{}", about.iter().join(","))
}

/// Climbs toward the best multipliers, and returns the highest bound that the checker accepted.
fn highest_bound(market: &Market, claim: &Claim, seed: u64) -> i64 {
    let (inner, promised) = (two_sided(market), Promised::of(market, claim).unwrap());
    let mut random = Random::new(seed);
    let classes = 1 + random.below(4);
    let agents = (0..market.agents()).join(" ");
    let line = format!("{classes} {} {agents}", random.below(classes));
    let setting = Setting::read(inner, &promised, Reader::new(&line).next_line().unwrap()).unwrap();
    let mut choices = Choices::all(&setting, &promised);
    choices.propagate();
    assert!(
        choices.spent == 0,
        "propagation keeps a cheapest certificate"
    );

    let (mut rows, mut best) = (vec!["210".to_owned()], (0, 0));
    for _ in 0..300 {
        let mut trial = rows.clone();
        trial.extend((0..=random.below(3)).map(|_| random_row(inner, &mut random)));
        let line = trial.join(" ");
        if let Ok(priced) = choices.priced(Reader::new(&line).next_line().unwrap())
            && priced.total >= best.0
        {
            (rows, best) = (trial, (priced.total, priced.bound()));
        }
    }
    best.1
}

#[test]
fn no_multipliers_give_a_bound_above_the_optimum() {
    let mut positive = 0;
    for ((label, market), seed) in random_markets(&[Model::Roommates], 6, 0..100).zip(0..) {
        if market.lists().edge_count() > 0 {
            let bound = highest_bound(&market, &Claim::default(), seed);
            assert!(
                bound <= least_improvers(market.structure()) as i64,
                "{label}"
            );
            positive += usize::from(bound > 0);
        }
    }
    assert!(positive > 20, "{positive}");
}

#[test]
fn no_multipliers_overprice_a_certificate_that_needs_odd_sets() {
    let mut tight = 0;
    for seed in 0..150 {
        let (market, only) = envious_core(3 + 2 * (seed as usize % 3), seed);
        let d = crate::verify(&market, &only).unwrap().k as i64 - 1;
        let claim = Claim {
            fix: Some(only),
            ..Claim::default()
        };
        let bound = highest_bound(&market, &claim, seed);
        assert!(bound <= d, "seed {seed}");
        tight += usize::from(bound == d);
    }
    assert!(tight > 20, "{tight}");
}
