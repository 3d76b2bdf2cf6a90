//! Random instances of exact cover by 3-sets, in the form that the paper reduces from:
//! 3n̂ elements and 3n̂ distinct sets, with each element in exactly three. Expected O(n̂ log n̂).

use itertools::Itertools;

use crate::random::Random;

/// The sets of an instance with n̂ = `size`, which must be at least 2. Elements count from 0.
pub(super) fn three_sets(size: usize, is_planted: bool, random: &mut Random) -> Vec<[usize; 3]> {
    let elements = 3 * size;
    let mut deck: Vec<_> = (0..3 * elements).map(|card| card % elements).collect();
    // A cover is planted by dealing one copy of each element apart from the other two.
    let apart = if is_planted { elements } else { 0 };
    // A constant share of deals is valid, whatever the size.
    loop {
        random.shuffle(&mut deck[..apart]);
        random.shuffle(&mut deck[apart..]);
        let mut sets = deck.as_chunks().0.to_vec();
        sets.iter_mut().for_each(|set| set.sort_unstable());
        if sets.iter().all(|[a, b, c]| a < b && b < c) && sets.iter().all_unique() {
            random.shuffle(&mut sets);
            return sets;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_element_is_in_three_sets_and_a_planted_cover_is_there() {
        for (size, seed, is_planted) in itertools::iproduct!(2..=4, 0..30, [false, true]) {
            let sets = three_sets(size, is_planted, &mut Random::new(seed));
            assert_eq!(sets.iter().unique().count(), 3 * size);
            assert!((0..3 * size).all(|element| sets.iter().filter(|set| set.contains(&element)).count() == 3));
            let has_cover = sets.iter().combinations(size).any(|chosen| chosen.into_iter().flatten().all_unique());
            assert!(has_cover || !is_planted, "size {size}, seed {seed}");
        }
    }
}
