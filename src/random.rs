//! Seeded random numbers that are the same on every platform and in every release.
//!
//! ChaCha's stream is specified, but the `rand` crate's sampling methods may change between
//! versions, and users publish seeds. So the few methods that kopt needs are fixed here.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

#[derive(Clone)]
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Numbers that are independent of those from [`Self::new`], even for the same seed.
    pub fn independent(seed: u64) -> Self {
        let mut random = Self::new(seed);
        random.0.set_stream(1);
        random
    }

    /// A third stream, for the order in which algorithms see a market.
    pub fn for_shuffling(seed: u64) -> Self {
        let mut random = Self::new(seed);
        random.0.set_stream(2);
        random
    }

    /// A number in `0..bound`, with a bias below `bound` / 2⁶⁴.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// A number in `0.0..1.0`.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// An exponential variable with mean 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log1p(-self.unit())
    }

    /// A standard normal variable, by the Box–Muller transform.
    pub fn normal(&mut self) -> f64 {
        libm::sqrt(2.0 * self.exponential()) * libm::cos(std::f64::consts::TAU * self.unit())
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
