//! The step `bound` with multipliers of its own, against enumeration. Whole proofs are tested with
//! the search.

use itertools::Itertools;

use super::*;
use crate::market::{Market, Model};
use crate::random::Random;
use crate::solve::Options;
use crate::testing::{envious_core, least_k, random_markets, two_sided};

/// A word of the step `bound` about something that exists.
fn random_row(market: &TwoSided, random: &mut Random) -> String {
    let agents = market.lists.agent_count();
    let (entry, agent) = (
        random.below(market.lists.edge_count()),
        random.below(agents),
    );
    let (row, times) = (1 + random.below(12), random.below(80_000) as i64 - 20_000);
    let about = match row {
        1..=3 => vec![entry],
        4..=7 | 10 => vec![entry, random.below(4)],
        8 | 9 => vec![agent, 3 + random.below(12)],
        11 => vec![agent, random.below(3)],
        _ => (0..agents).filter(|_| random.chance(0.5)).collect(),
    };
    format!("{row},{times},{}", about.iter().join(","))
}

/// Starts from the multipliers that the search has found at its root, and climbs on by random
/// changes. A row that the checker took too generously would lead it above the optimum.
/// Returns the highest bound that was accepted, unless the root needed none.
fn highest_bound(market: &Market, options: &Options) -> Option<i64> {
    let solution = crate::solve(market, options).unwrap();
    let promised = Promised::of(market, &solution.claim()).unwrap();
    let lines = solution.proof().unwrap().lines().collect_vec();
    let &[component, "propagate", bound] = lines.get(4..7)? else {
        return None;
    };
    let inner = two_sided(market);
    let words = Reader::new(component).next_if("component")?;
    let setting = Setting::read(inner, &promised, words).unwrap();
    let mut choices = Choices::all(&setting, &promised);
    choices.propagate();

    let mut random = Random::new(options.seed);
    let mut rows = bound
        .strip_prefix("bound ")?
        .split(' ')
        .map(str::to_owned)
        .collect_vec();
    let value_of = |rows: &[String]| {
        let line = rows.join(" ");
        let priced = choices
            .priced(Reader::new(&line).next_line().unwrap())
            .ok()?;
        Some((priced.total, priced.bound()))
    };
    let mut best = value_of(&rows).unwrap();
    for _ in 0..400 {
        let mut trial = rows.clone();
        for _ in 0..=random.below(2) {
            let again = rows[random.below(rows.len())].clone();
            let is_repeated = random.chance(0.5) && again.contains(',');
            trial.push(if is_repeated {
                again
            } else {
                random_row(inner, &mut random)
            });
        }
        if let Some(higher) = value_of(&trial).filter(|it| it.0 > best.0) {
            best = higher;
            rows = trial;
        }
    }
    Some(best.1)
}

#[test]
fn no_multipliers_give_a_bound_above_the_optimum() {
    let plain = random_markets(&[Model::Roommates], 8, 0..100).map(|(_, market)| (market, None));
    let with_odd_sets = (0..150).map(|seed| {
        let (market, only) = envious_core(3 + 2 * (seed as usize % 2), seed);
        (market, Some(only.pairs().skip(2).collect()))
    });
    let mut tight = 0;
    for ((market, fix), seed) in plain.chain(with_odd_sets).zip(0..) {
        let options = Options {
            proof: true,
            fix,
            seed,
            ..Options::default()
        };
        let least = least_k(&market, &options).unwrap() as i64 - 1;
        if let Some(bound) = highest_bound(&market, &options) {
            assert!(bound <= least, "seed {seed}");
            tight += usize::from(bound == least);
        }
    }
    assert!(tight > 40, "{tight}");
}
