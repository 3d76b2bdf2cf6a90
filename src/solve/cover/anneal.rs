//! Simulated annealing over covers: flips of one object, or of two on one list.
//!
//! Estimates from below refuse nearly all bad moves, so flows are run mostly for moves that are taken.

use super::cost::cost;
use super::estimate::Estimate;
use crate::market::Object;
use crate::model::{Cover, Covering};
use crate::random::Random;
use crate::solve::board::Board;

/// A flip can tip a whole cluster of objects into shortage or out of it, which no greedy change
/// to one Hall set follows. Keeping a few sets covers both cases.
const HALL_SETS: usize = 4;

struct Annealing<'a> {
    covering: &'a Covering,
    /// Estimates of the same cover, the most recently useful first.
    estimates: Vec<Estimate<'a>>,
    cost: i64,
    random: Random,
    board: &'a Board<Cover>,
}

/// Hands in `start`, then cools to 0 with `rounds` attempts for each undecided object.
pub(super) fn anneal(covering: &Covering, start: Cover, rounds: usize, seed: u64, board: &Board<Cover>) {
    let costing = cost(covering, &start);
    board.offer(&start, costing.cost);
    if rounds == 0 {
        return;
    }
    let mut estimate = Estimate::new(covering, start);
    estimate.adopt(&costing.is_short);
    let mut annealing = Annealing {
        covering,
        estimates: vec![estimate; HALL_SETS],
        cost: costing.cost as i64,
        random: Random::new(seed),
        board,
    };

    let undecided: Vec<_> = covering.payable().filter(|&object| covering.price[object] != Some(0)).collect();
    // The demand for an object, and with it the gain of a flip, varies by the root of its size.
    let hottest = 0.25 * (covering.price.iter().flatten().sum::<usize>() as f64 / undecided.len() as f64).sqrt();
    let attempts = (0..rounds).rev().flat_map(|round| undecided.iter().map(move |&object| (round, object)));
    for (round, object) in attempts.take_while(|_| board.is_open()) {
        let tolerance = -hottest * round as f64 / rounds as f64 * libm::log(1.0 - annealing.random.unit());
        match annealing.neighbour(object) {
            Some(other) => annealing.attempt(&[object, other], tolerance),
            None => annealing.attempt(&[object], tolerance),
        }
    }
}

impl Annealing<'_> {
    /// Sometimes, another undecided object from the list of one of the applicants.
    fn neighbour(&mut self, object: Object) -> Option<Object> {
        let applicants = &self.estimates[0].applicants[object];
        let (agent, position) = *applicants.get(self.random.below(applicants.len()))?;
        let other = *self.covering.list(agent).get(self.random.below(position as usize + 2))?;
        (other != object && self.covering.price[other].is_some_and(|price| price > 0)).then_some(other)
    }

    fn attempt(&mut self, objects: &[Object], tolerance: f64) {
        let most = self.cost + tolerance as i64;
        let refuter = self.estimates.iter_mut().position(|estimate| {
            estimate.flip(objects, most);
            estimate.value() > most
        });
        if let Some(position) = refuter {
            self.estimates[..=position].iter_mut().for_each(Estimate::undo);
            self.estimates[..=position].rotate_right(1);
            return;
        }
        let costing = cost(self.covering, &self.estimates[0].cover);
        let is_known = self.estimates.iter().any(|estimate| estimate.value() == costing.cost as i64);
        if costing.cost as i64 <= most {
            self.cost = costing.cost as i64;
            self.board.offer(&self.estimates[0].cover, costing.cost);
            self.estimates.iter_mut().for_each(Estimate::keep);
        } else {
            self.estimates.iter_mut().for_each(Estimate::undo);
        }
        if !is_known {
            self.estimates.rotate_right(1);
            self.estimates[0].adopt(&costing.is_short);
        }
    }
}
