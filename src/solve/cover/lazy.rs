//! Rules that the search takes up only once they are seen to bind.
//!
//! A minimum keeps its object on every list and in every hub, and an agent who must be seated keeps
//! all its objects in demand. That stops the reductions, though few such rules ever cost anything.
//! Dropping the others makes no cover dearer, so a bound without them holds with them.

use index_vec::IndexVec;

use crate::market::Object;
use crate::model::{Covering, Ending};

/// The rules of one problem that are dropped so far.
pub(super) struct Dropped {
    minimums: IndexVec<Object, bool>,
    /// For each group, its having to be seated.
    seatings: Vec<bool>,
}

impl Dropped {
    pub fn all(covering: &Covering) -> Self {
        Self {
            minimums: covering.terms.iter().map(|terms| terms.minimum > 0).collect(),
            seatings: covering.groups.iter().map(|group| group.ending == Ending::Seated).collect(),
        }
    }

    pub fn count(&self) -> usize {
        self.minimums.iter().chain(&self.seatings).filter(|&&is_dropped| is_dropped).count()
    }

    /// Takes up each minimum with a negative rent, and each seating whose hub has no seat for free.
    /// The cover that has these `rents` then has its true cost.
    pub fn take_up(&mut self, covering: &Covering, rents: &IndexVec<Object, i64>) {
        self.minimums.iter_mut().zip(rents).for_each(|(is_dropped, &rent)| *is_dropped &= rent >= 0);
        for (is_dropped, (_, chain)) in self.seatings.iter_mut().zip(covering.chains()) {
            *is_dropped &= chain.hub.iter().any(|&object| rents[object] <= 0);
        }
    }

    pub fn relax(&self, covering: &Covering) -> Covering {
        let mut relaxed = covering.clone();
        let minimums = relaxed.terms.iter_mut().zip(&self.minimums).filter(|&(_, &is_dropped)| is_dropped);
        minimums.for_each(|(terms, _)| terms.minimum = 0);
        let seatings = relaxed.groups.iter_mut().zip(&self.seatings).filter(|&(_, &is_dropped)| is_dropped);
        seatings.for_each(|(group, _)| group.ending = Ending::GivenUp);
        relaxed
    }
}
