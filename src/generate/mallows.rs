//! Mallows' model: an order's probability falls by a fixed factor for each pair that it ranks
//! against the common order 0, 1, 2, …. O(log n) an entry.
//!
//! A fixed factor means ever less noise as lists grow, so it is chosen for each number of partners
//! to give the expected Kendall correlation that was asked for.

use std::collections::HashMap;

use super::taste::Taste;
use crate::random::Random;

pub(super) struct Mallows {
    partners: usize,
    correlation: f64,
    /// By the number of partners ranked: minus the logarithm of the factor.
    decay: HashMap<usize, f64>,
    /// A Fenwick tree that counts the positions drawn so far. It is all 0 between lists.
    taken: Vec<u32>,
}

impl Mallows {
    pub fn new(partners: usize, correlation: f64) -> Self {
        Self {
            partners,
            correlation,
            decay: HashMap::new(),
            taken: vec![0; partners.next_power_of_two()],
        }
    }

    /// The first `length` of an order of `0..count`. Each passes over a geometric number of those
    /// left.
    fn draw(&mut self, count: usize, length: usize, random: &mut Random) -> Vec<usize> {
        let decay = *self
            .decay
            .entry(count)
            .or_insert_with(|| decay_for(count, self.correlation));
        let pick = |left: usize| {
            let passed = if decay == 0.0 {
                random.below(left)
            } else {
                (-libm::log1p(random.unit() * libm::expm1(-decay * left as f64)) / decay) as usize
            };
            self.take(passed.min(left - 1))
        };
        let order: Vec<_> = (count - length + 1..=count).rev().map(pick).collect();
        for &position in &order {
            let mut node = position + 1;
            while node < self.taken.len() && std::mem::take(&mut self.taken[node]) > 0 {
                node += 1 << node.trailing_zeros();
            }
        }
        order
    }

    /// Takes the free position that has `passed` free ones before it.
    fn take(&mut self, mut passed: usize) -> usize {
        let mut position = 0;
        for width in (0..self.taken.len().ilog2()).rev().map(|level| 1 << level) {
            let taken = &mut self.taken[position + width];
            match passed.checked_sub(width - *taken as usize) {
                Some(rest) => (position, passed) = (position + width, rest),
                None => *taken += 1,
            }
        }
        position
    }
}

impl Taste for Mallows {
    fn favourites(&mut self, _: usize, length: usize, random: &mut Random) -> Vec<usize> {
        self.draw(self.partners, length, random)
    }

    fn rank(&mut self, _: usize, partners: &[usize], random: &mut Random) -> Vec<usize> {
        self.draw(partners.len(), partners.len(), random)
            .into_iter()
            .map(|position| partners[position])
            .collect()
    }
}

/// The decay at which an order of `count` has the expected Kendall `correlation`, by bisection.
fn decay_for(count: usize, correlation: f64) -> f64 {
    match correlation {
        0.0 => return 0.0,
        1.0 => return f64::INFINITY,
        _ => {}
    }
    let wanted = (1.0 - correlation) * count as f64 * (count as f64 - 1.0) / 4.0;
    let swapped_pairs = |decay: f64| -> f64 {
        let mean_passed = |left: f64| 1.0 / libm::expm1(decay) - left / libm::expm1(decay * left);
        (2..=count).map(|left| mean_passed(left as f64)).sum()
    };
    // Over the decay's logarithm, from an order that is all but uniform to one that never varies.
    let (mut low, mut high) = (libm::log(1e-6 / (count + 1) as f64), 5.0);
    for _ in 0..32 {
        let middle = (low + high) / 2.0;
        if swapped_pairs(libm::exp(middle)) > wanted {
            low = middle
        } else {
            high = middle
        }
    }
    libm::exp(high)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::super::taste::shares;
    use super::*;

    fn swapped_pairs(order: &[usize]) -> usize {
        order
            .iter()
            .enumerate()
            .map(|(at, first)| order[at..].iter().filter(|&later| later < first).count())
            .sum()
    }

    #[test]
    fn each_order_comes_up_with_its_mallows_probability() {
        for correlation in [0.0, 0.4] {
            let (mut taste, mut random) = (Mallows::new(4, correlation), Random::new(1));
            let seen = shares(50_000, || taste.favourites(0, 4, &mut random));
            let weight =
                |order: &[usize]| (-decay_for(4, correlation) * swapped_pairs(order) as f64).exp();
            let total: f64 = (0..4).permutations(4).map(|order| weight(&order)).sum();
            assert_eq!(seen.len(), 24);
            assert!(
                seen.iter()
                    .all(|(order, share)| (share - weight(order) / total).abs() < 0.006),
                "{seen:?}"
            );
        }
    }

    #[test]
    fn the_mean_kendall_correlation_is_the_one_asked_for_at_any_length() {
        for (count, correlation) in itertools::iproduct!([5, 33, 200], [0.0, 1e-12, 0.2, 0.9, 1.0])
        {
            let (mut taste, mut random) = (Mallows::new(1000, correlation), Random::new(2));
            let (partners, lists) = (
                (0..count).map(|partner| 3 * partner).collect_vec(),
                20_000 / count,
            );
            let swapped: usize = (0..lists)
                .map(|_| swapped_pairs(&taste.rank(0, &partners, &mut random)))
                .sum();
            let mean = 1.0 - 4.0 * swapped as f64 / (lists * count * (count - 1)) as f64;
            assert!(
                (mean - correlation).abs() < 0.02,
                "{count} partners: {mean} for {correlation}"
            );
        }
    }
}
