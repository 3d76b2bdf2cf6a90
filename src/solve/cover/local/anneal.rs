//! Simulated annealing over covers: flips of one object, or of two on one list.
//!
//! Estimates from below refuse nearly all bad moves, so flows are run mostly for moves that are taken.

use std::sync::Arc;

use super::estimate::{Estimate, Landscape};
use crate::market::Object;
use crate::model::{Cover, paid_in};
use crate::random::Random;
use crate::solve::clock::Stop;
use crate::solve::cover::cost::cost;
use crate::solve::cover::tree::Find;
use crate::solve::schedule::Work;

/// A flip can tip a whole cluster of objects into shortage or out of it, which no change to one
/// rent follows. Keeping a few sets of rents covers both cases.
const ESTIMATES: usize = 4;

/// The first temperature, in roots of the mean price: an object's demand varies by the root of its size.
const HEAT: f64 = 0.25;

/// Counting one group out of an estimate and in again.
const RECOUNT: Work = Work::nanos(50);

/// One cooling to 0. It can be left and taken up again.
pub(in crate::solve::cover) struct Annealing {
    landscape: Arc<Landscape>,
    undecided: Vec<Object>,
    /// Estimates of the same cover, the most recently useful first.
    estimates: Vec<Estimate>,
    cost: usize,
    random: Random,
    hottest: f64,
    attempts: usize,
    attempts_left: usize,
    work: Work,
}

impl Annealing {
    /// It will make `sweeps` attempts for each undecided object.
    pub fn new(landscape: &Arc<Landscape>, start: Cover, sweeps: usize, seed: u64) -> Self {
        let covering = &landscape.covering;
        let costing = cost(covering, &start);
        let mut estimate = Estimate::new(landscape.clone(), start);
        estimate.adopt(&costing.rents);
        estimate.effort = 0;
        let undecided: Vec<_> = covering.undecided().collect();
        let mean_price = covering.price_of(&covering.cover(covering.undecided())) as f64 / undecided.len() as f64;
        Self {
            landscape: landscape.clone(),
            estimates: vec![estimate; ESTIMATES],
            cost: costing.cost,
            random: Random::new(seed),
            hottest: crate::solve::tuning::knob("HEAT", HEAT) * mean_price.sqrt(),
            attempts: sweeps * undecided.len(),
            attempts_left: sweeps * undecided.len(),
            undecided,
            work: costing.work,
        }
    }

    pub fn is_cold(&self) -> bool {
        self.attempts_left == 0
    }

    /// Goes on for about so much `work`. Returns the best cover on the way, if it is below `cutoff`.
    pub fn run(&mut self, work: Work, mut cutoff: usize, stop: &Stop) -> Option<Find> {
        let mut best = None;
        loop {
            if self.cost < cutoff {
                cutoff = self.cost;
                best = Some(Find { cost: self.cost, paid: paid_in(&self.estimates[0].cover).collect() });
            }
            if self.is_cold() || self.work >= work || stop.is_due() {
                if self.is_cold() && self.landscape.covering.size() > 2000 { tracing::debug!(self.cost, self.attempts, "cooled"); }
                self.work = Work::ZERO;
                return best;
            }
            self.attempts_left -= 1;
            let object = self.undecided[self.attempts_left % self.undecided.len()];
            let temperature = self.hottest * self.attempts_left as f64 / self.attempts as f64;
            let tolerance = (temperature * self.random.exponential()) as usize;
            match self.neighbour(object) {
                Some(other) => self.attempt(&[object, other], tolerance),
                None => self.attempt(&[object], tolerance),
            }
            let effort = self.estimates.iter_mut().map(|estimate| std::mem::take(&mut estimate.effort)).sum();
            self.work += RECOUNT * effort;
        }
    }

    /// Sometimes, another undecided object from the list of one of the applicants, and not far below.
    fn neighbour(&mut self, object: Object) -> Option<Object> {
        let Landscape { covering, applicants } = &*self.landscape;
        let applicant = applicants[object].get(self.random.below(applicants[object].len()))?;
        let list = covering.chain(&covering.groups[applicant.group as usize]).list;
        let other = list.get(self.random.below(applicant.position as usize + 2))?.object();
        (other != object && covering.terms[other].is_undecided()).then_some(other)
    }

    /// Flips `objects`, unless that costs more than `tolerance`.
    fn attempt(&mut self, objects: &[Object], tolerance: usize) {
        let most = self.cost + tolerance;
        let refuter = self.estimates.iter_mut().position(|estimate| {
            estimate.flip(objects, most as i64);
            estimate.value() > most as i64
        });
        if let Some(position) = refuter {
            self.estimates[..=position].iter_mut().for_each(Estimate::undo);
            self.estimates[..=position].rotate_right(1);
            return;
        }
        let costing = cost(&self.landscape.covering, &self.estimates[0].cover);
        self.work += costing.work;
        debug_assert!(self.estimates.iter().all(|estimate| estimate.value() <= costing.cost as i64));
        let is_known = self.estimates.iter().any(|estimate| estimate.value() == costing.cost as i64);
        if costing.cost <= most {
            self.cost = costing.cost;
            self.estimates.iter_mut().for_each(Estimate::keep);
        } else {
            self.estimates.iter_mut().for_each(Estimate::undo);
        }
        if !is_known {
            self.estimates.rotate_right(1);
            self.estimates[0].adopt(&costing.rents);
        }
    }
}
