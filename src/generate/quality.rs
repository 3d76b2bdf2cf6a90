//! Common quality: utility is w · (the partner's normal quality) + (1 − w) · (a private Gumbel
//! taste).
//!
//! That is the logit model, so a short list can be drawn a choice at a time with odds
//! exp(quality · w / (1 − w)), without a taste for every partner. Partner 0 has the best quality.

use std::collections::HashSet;

use super::taste::{Taste, by_cost};
use crate::random::Random;

pub(super) struct Quality {
    /// Decreasing. Logarithms, because the odds themselves overflow as w nears 1.
    log_odds: Vec<f64>,
    /// The logarithm of the summed odds of each partner and all later ones.
    log_tail: Vec<f64>,
}

impl Quality {
    pub fn new(partners: usize, weight: f64, random: &mut Random) -> Self {
        let sharpness = weight / (1.0 - weight).max(f64::EPSILON);
        let mut log_odds: Vec<_> = (0..partners).map(|_| sharpness * random.normal()).collect();
        log_odds.sort_by(|a, b| b.total_cmp(a));
        let mut log_tail = log_odds.clone();
        for later in (1..partners).rev() {
            log_tail[later - 1] += libm::log1p(libm::exp(log_tail[later] - log_tail[later - 1]));
        }
        Self { log_odds, log_tail }
    }
}

impl Taste for Quality {
    fn favourites(&mut self, judge: usize, length: usize, random: &mut Random) -> Vec<usize> {
        let partners = self.log_odds.len();
        if length > partners / 8 {
            let mut list = self.rank(judge, &(0..partners).collect::<Vec<_>>(), random);
            list.truncate(length);
            return list;
        }
        let (mut list, mut listed) = (Vec::new(), HashSet::new());
        // Drawing only from the best unlisted partner onward keeps repeats rare, however steep the
        // odds.
        let mut best = 0;
        while list.len() < length {
            let threshold = self.log_tail[best] - random.exponential();
            let drawn = best + self.log_tail[best + 1..].partition_point(|&tail| tail > threshold);
            if listed.insert(drawn) {
                list.push(drawn);
            }
            while listed.contains(&best) {
                best += 1;
            }
        }
        list
    }

    fn rank(&mut self, _: usize, partners: &[usize], random: &mut Random) -> Vec<usize> {
        by_cost(partners.iter().copied(), |partner| {
            libm::log(random.exponential()) - self.log_odds[partner]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::taste::shares;
    use super::*;

    #[test]
    fn short_and_long_lists_both_begin_with_logit_probabilities() {
        for length in [2, 16] {
            let mut random = Random::new(3);
            let mut taste = Quality::new(16, 0.6, &mut random);
            let odds: Vec<_> = taste.log_odds.iter().map(|log| log.exp()).collect();
            let total: f64 = odds.iter().sum();
            for (list, share) in shares(40_000, || {
                taste.favourites(0, length, &mut random)[..2].to_vec()
            }) {
                let expected = odds[list[0]] / total * odds[list[1]] / (total - odds[list[0]]);
                assert!(
                    (share - expected).abs() < 0.006,
                    "{list:?}: {share} for {expected}"
                );
            }
        }
    }
}
