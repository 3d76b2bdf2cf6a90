//! Random instances of exact cover by 3-sets, in the form that the paper reduces from:
//! 3n̂ elements and 3n̂ distinct sets, with each element in exactly three.
//! Expected O(n̂), except that ruling out a cover takes a search.

use itertools::Itertools;

use crate::random::Random;

/// Whether some of an instance's sets cover each element exactly once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cover {
    /// It is left to chance, which gives a cover often at small sizes and seldom at large ones.
    #[default]
    ByChance,
    /// A cover is planted.
    Planted,
    /// Instances are drawn until a search finds no cover in one. For sizes up to 40.
    Absent,
}

/// The elements of an instance up to this size fit the search's 128 bits.
pub(super) const MAX_SEARCHED_SIZE: usize = 40;

/// The sets of an instance with n̂ = `size`, which must be at least 2. Elements count from 0.
pub(super) fn three_sets(size: usize, cover: Cover, random: &mut Random) -> Vec<[usize; 3]> {
    let elements = 3 * size;
    let mut deck: Vec<_> = (0..3 * elements).map(|card| card % elements).collect();
    // A cover is planted by dealing one copy of each element apart from the other two.
    let apart = if cover == Cover::Planted { elements } else { 0 };
    // A constant share of deals is valid, whatever the size.
    loop {
        random.shuffle(&mut deck[..apart]);
        random.shuffle(&mut deck[apart..]);
        let mut sets = deck.as_chunks().0.to_vec();
        for set in sets.iter_mut() {
            set.sort_unstable();
        }
        let is_valid = sets.iter().all(|[a, b, c]| a < b && b < c) && sets.iter().all_unique();
        if is_valid && !(cover == Cover::Absent && has_cover(&sets)) {
            random.shuffle(&mut sets);
            return sets;
        }
    }
}

/// Depth-first search, which branches on the element with the fewest sets left to cover it.
fn has_cover(sets: &[[usize; 3]]) -> bool {
    let mut sets_with = vec![Vec::new(); sets.len()];
    for set in sets {
        let bits: u128 = set.iter().map(|element| 1 << element).sum();
        for &element in set.iter() {
            sets_with[element].push(bits);
        }
    }
    let mut pending = vec![0u128];
    while let Some(covered) = pending.pop() {
        let usable = |element: usize| {
            sets_with[element]
                .iter()
                .filter(|&bits| bits & covered == 0)
        };
        let uncovered = (0..sets.len()).filter(|element| covered >> element & 1 == 0);
        let Some(tightest) = uncovered.min_by_key(|&element| usable(element).count()) else {
            return true;
        };
        pending.extend(usable(tightest).map(|bits| bits | covered));
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_element_is_in_three_sets_and_a_cover_exists_as_asked() {
        for (size, seed, cover) in itertools::iproduct!(
            2..=4,
            0..30,
            [Cover::ByChance, Cover::Planted, Cover::Absent]
        ) {
            let sets = three_sets(size, cover, &mut Random::new(seed));
            assert_eq!(sets.iter().unique().count(), 3 * size);
            assert!(
                (0..3 * size).all(|element| sets
                    .iter()
                    .filter(|set| set.contains(&element))
                    .count()
                    == 3)
            );
            let exists = sets
                .iter()
                .combinations(size)
                .any(|chosen| chosen.into_iter().flatten().all_unique());
            assert_eq!(has_cover(&sets), exists, "size {size}, seed {seed}");
            assert!(
                cover == Cover::ByChance || exists == (cover == Cover::Planted),
                "size {size}, seed {seed}"
            );
        }
    }
}
