//! The small odd sets that the dual of a weighted matching can need.

use std::collections::BTreeSet;

/// Every set of 3 to `largest` vertices that stays perfectly matchable without any one member, each
/// in increasing order; or nothing, if there are more than `most` or `keep_going` called it off.
///
/// Such a *factor-critical* set is a vertex with odd ears added one after another (Lovász).
pub(crate) fn factor_critical_sets(
    neighbours: &[Vec<usize>],
    largest: usize,
    most: usize,
    keep_going: impl Fn() -> bool,
) -> Option<Vec<Vec<usize>>> {
    /// A graph with many long paths and few odd cycles is given up after so many steps for each set
    /// allowed.
    const EFFORT_PER_SET: usize = 2000;
    let mut found = BTreeSet::new();
    let mut pending: Vec<Vec<usize>> = (0..neighbours.len()).map(|vertex| vec![vertex]).collect();
    let mut effort = 0;
    while let Some(set) = pending.pop() {
        keep_going().then_some(())?;
        let mut ears: Vec<Vec<usize>> = set.iter().map(|&start| vec![start]).collect();
        while let Some(ear) = ears.pop() {
            let (inner, ends) = (&ear[1..], &neighbours[ear[ear.len() - 1]]);
            effort += ends.len();
            if !inner.is_empty() && inner.len() % 2 == 0 && ends.iter().any(|end| set.contains(end))
            {
                let mut larger = [&set, inner].concat();
                larger.sort_unstable();
                pending.extend(found.insert(larger.clone()).then_some(larger));
            }
            if found.len() > most || effort > EFFORT_PER_SET * most {
                return None;
            }
            if set.len() + inner.len() < largest {
                // An ear decomposition can start anywhere, so let it start at the least member.
                let fresh = ends.iter().filter(|&&next| {
                    next > set[0] && !set.contains(&next) && !inner.contains(&next)
                });
                ears.extend(fresh.map(|&next| [&ear[..], &[next]].concat()));
            }
        }
    }
    Some(found.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::graph::{WeightedEdge, heaviest_matching};
    use crate::random::Random;

    #[test]
    fn the_sets_are_those_of_the_definition() {
        let mut total = 0;
        for seed in 0..150 {
            let mut random = Random::new(seed);
            let pairs: Vec<_> = (0..9)
                .flat_map(|a| (0..a).map(move |b| [a, b]))
                .filter(|_| random.chance(0.35))
                .collect();
            let around = |vertex| {
                pairs
                    .iter()
                    .filter(|ends| ends.contains(&vertex))
                    .map(|[a, b]| a + b - vertex)
                    .collect()
            };
            let neighbours: Vec<Vec<_>> = (0..9).map(around).collect();
            let is_matchable_without = |set: &[usize], gone: usize| {
                let inside = pairs
                    .iter()
                    .filter(|ends| ends.iter().all(|end| *end != gone && set.contains(end)));
                2 * heaviest_matching(
                    9,
                    &inside
                        .map(|&ends| WeightedEdge { ends, weight: 1 })
                        .collect_vec(),
                )
                .chosen
                .len()
                    + 1
                    == set.len()
            };
            let is_critical = |set: &Vec<usize>| {
                (3..=7).contains(&set.len())
                    && set.iter().all(|&gone| is_matchable_without(set, gone))
            };
            let expected = (0..9).powerset().filter(is_critical).sorted().collect_vec();
            assert_eq!(
                factor_critical_sets(&neighbours, 7, 1000, || true),
                Some(expected.clone()),
                "seed {seed}"
            );
            total += expected.len();
        }
        assert!(total > 1000);
    }
}
