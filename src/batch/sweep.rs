//! The jobs of a sweep: a generated market for each combination of values, and each seed.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::task::Source;
use super::{BatchError, Job};
use crate::generate::{Family, Recipe};

const MOST_MARKETS: u64 = 1_000_000;

/// `grid` has flags of `kopt generate` without their dashes, each with its values. A switch has
/// none.
///
/// A job's name is the arguments that generate its market.
pub fn sweep(
    family: Family,
    grid: &[(&str, Vec<&str>)],
    seeds: RangeInclusive<u64>,
) -> Result<Vec<Job>, BatchError> {
    let seed_count = seeds.end().saturating_sub(*seeds.start()).saturating_add(1);
    if grid
        .iter()
        .map(|(_, values)| values.len().max(1) as u64)
        .fold(seed_count, u64::saturating_mul)
        > MOST_MARKETS
    {
        return Err(BatchError::input(format_args!(
            "a sweep has at most {MOST_MARKETS} markets"
        )));
    }
    let mut jobs = Vec::new();
    for point in grid
        .iter()
        .map(|(flag, values)| settings(flag, values))
        .multi_cartesian_product()
    {
        let flags = point
            .iter()
            .map(|&(flag, value)| (flag, value.unwrap_or("true")));
        // A mistake is found before any work is done.
        Recipe::new(family, flags.clone())?;
        let source = Source::Generated {
            family,
            flags: flags
                .map(|(flag, value)| (flag.into(), value.into()))
                .collect(),
        };
        let argument = |&(flag, value): &(_, Option<_>)| match value {
            Some(value) => format!(" --{flag}={value}"),
            None => format!(" --{flag}"),
        };
        let arguments: String = point.iter().map(argument).collect();
        jobs.extend(seeds.clone().map(|seed| Job {
            name: format!("{family}{arguments} --seed={seed}"),
            source: source.clone(),
            seed: Some(seed),
            gap: None,
        }));
    }
    Ok(jobs)
}

/// The flag with each of its distinct values. A switch is set once, without one.
fn settings<'a>(flag: &'a str, values: &[&'a str]) -> Vec<(&'a str, Option<&'a str>)> {
    let values = values.iter().map(|value| Some(value.trim())).unique();
    values
        .pad_using(1, |_| None)
        .map(|value| (flag, value))
        .collect()
}
