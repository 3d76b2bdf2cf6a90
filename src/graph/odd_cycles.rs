//! Short odd cycles, which say how small an odd set can be.

use std::collections::BTreeSet;

/// Finds, for a vertex, an odd number that no odd cycle through it is shorter than.
pub(crate) struct OddGirths<'a> {
    neighbours: &'a [Vec<usize>],
    /// For each vertex, the last root that it was reached from, and at what depth.
    seen: Vec<(usize, usize)>,
}

impl<'a> OddGirths<'a> {
    /// The search from one vertex looks at no more edges than this.
    const EFFORT: usize = 2000;

    pub fn new(neighbours: &'a [Vec<usize>]) -> Self {
        Self {
            neighbours,
            seen: vec![(usize::MAX, 0); neighbours.len()],
        }
    }

    /// Searches breadth first. Each root may be asked for once.
    pub fn at(&mut self, root: usize) -> usize {
        self.seen[root] = (root, 0);
        let (mut layer, mut depth, mut effort) = (vec![root], 0, 0);
        loop {
            let mut next = Vec::new();
            for &other in layer.iter().flat_map(|&vertex| &self.neighbours[vertex]) {
                effort += 1;
                // An edge inside a layer closes an odd walk. Without one so far, none is shorter.
                if self.seen[other] == (root, depth) || effort > Self::EFFORT {
                    return (2 * depth + 1).max(3);
                }
                if self.seen[other].0 != root {
                    self.seen[other] = (root, depth + 1);
                    next.push(other);
                }
            }
            if next.is_empty() {
                return 2 * depth + 3;
            }
            (layer, depth) = (next, depth + 1);
        }
    }
}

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
    fn the_sets_are_those_of_the_definition_and_respect_the_girths() {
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
            let mut search = OddGirths::new(&neighbours);
            let girths = (0..9).map(|root| search.at(root)).collect_vec();
            assert!(
                expected
                    .iter()
                    .all(|set| set.iter().all(|&member| girths[member] <= set.len())),
                "seed {seed}"
            );
            total += expected.len();
        }
        assert!(total > 1000);
    }
}
