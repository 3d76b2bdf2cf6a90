//! Rules that the search takes up only once they are seen to bind.
//!
//! A minimum keeps its object on every list and in every fallback, and an agent who must be seated
//! keeps all its objects in interest. That stops the reductions, though few such rules ever cost
//! anything. Dropping the others makes no cover dearer, so a bound without them holds with them.

use index_vec::IndexVec;

use super::cost::Costing;
use crate::market::Object;
use crate::model::{Covering, Ending};
use crate::solve::goal::NO_SOLUTION;

/// The rules of one problem that are dropped so far.
pub(super) struct Dropped {
    minimums: IndexVec<Object, bool>,
    quorums: IndexVec<Object, bool>,
    /// For each cohort, its having to be seated.
    seatings: Vec<bool>,
}

impl Dropped {
    pub fn all(covering: &Covering) -> Self {
        Self {
            minimums: covering
                .terms
                .iter()
                .map(|terms| terms.minimum > 0)
                .collect(),
            quorums: covering
                .terms
                .iter()
                .map(|terms| terms.quorum > 0)
                .collect(),
            seatings: covering
                .cohorts
                .iter()
                .map(|cohort| cohort.ending == Ending::Seated)
                .collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.minimums
            .iter()
            .chain(&self.quorums)
            .chain(&self.seatings)
            .filter(|&&is_dropped| is_dropped)
            .count()
    }

    /// Takes up each minimum with a negative rent, and each seating whose fallback has no seat for
    /// free. The cover of this `costing` then has its true cost, quorums aside.
    pub fn take_up(&mut self, covering: &Covering, Costing { cost, rents, .. }: &Costing) {
        if *cost == NO_SOLUTION {
            self.minimums.raw.fill(false);
            return self.seatings.fill(false);
        }
        for (is_dropped, &rent) in self.minimums.iter_mut().zip(rents) {
            *is_dropped &= rent >= 0;
        }
        let is_free = |&object: &Object| {
            rents[object] + covering.terms[object].group.map_or(0, |it| rents[it]) <= 0
        };
        for (is_dropped, (_, chain)) in self.seatings.iter_mut().zip(covering.chains()) {
            *is_dropped &= chain.fallback.iter().any(is_free);
        }
    }

    /// Takes up each quorum that `loads` miss. An empty object counts, or the next cover would
    /// stumble over it.
    pub fn take_up_quorums(&mut self, covering: &Covering, loads: &IndexVec<Object, u32>) {
        for (it, &load) in loads.iter_enumerated() {
            self.quorums[it] &= load >= covering.terms[it].quorum;
        }
    }

    pub fn relax(&self, covering: &Covering) -> Covering {
        let mut relaxed = covering.clone();
        for (object, terms) in relaxed.terms.iter_mut_enumerated() {
            terms.minimum *= u32::from(!self.minimums[object]);
            terms.quorum *= u32::from(!self.quorums[object]);
        }
        let seatings = relaxed
            .cohorts
            .iter_mut()
            .zip(&self.seatings)
            .filter(|&(_, &is_dropped)| is_dropped);
        for (cohort, _) in seatings {
            cohort.ending = Ending::GivenUp;
        }
        relaxed
    }
}
