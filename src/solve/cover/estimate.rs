//! A quick estimate from below of what a cover costs, kept up to date while objects are flipped.
//!
//! By Hall's theorem, the unserved agents are the most by which any set of objects is short of
//! seats for those who reach nothing else. So any set gives a bound, and greedy changes to the last
//! one mostly restore the best. That costs a look at one object's applicants, where a flow costs the market.

use index_vec::{IndexVec, index_vec};

use crate::market::{Agent, Object};
use crate::model::{Cover, Covering};

#[derive(Clone, Copy)]
enum Change {
    Payment(Object),
    Membership(Object),
}

#[derive(Clone)]
pub(super) struct Estimate<'a> {
    covering: &'a Covering,
    /// For each object, who lists it, and how many entries come before it.
    pub applicants: IndexVec<Object, Vec<(Agent, u32)>>,
    pub cover: Cover,
    /// For each group, how many entries it reaches. Nothing means that it needs no seat.
    reach: IndexVec<Agent, Option<u32>>,
    is_short: IndexVec<Object, bool>,
    /// For a short object, the trapped agents who reach it. For another, those who have no other way out.
    pressure: IndexVec<Object, i64>,
    value: i64,
    journal: Vec<Change>,
}

impl<'a> Estimate<'a> {
    pub fn new(covering: &'a Covering, cover: Cover) -> Self {
        let lists = &covering.lists;
        let mut applicants = index_vec![Vec::new(); cover.len()];
        for agent in lists.agents() {
            lists
                .of(agent)
                .zip(0..)
                .for_each(|(edge, position)| applicants[covering.object[edge]].push((agent, position)));
        }
        let mut estimate = Self {
            covering,
            applicants,
            reach: lists
                .agents()
                .map(|agent| covering.reach(agent, &cover).map(|reached| reached.len() as u32))
                .collect(),
            is_short: index_vec![false; cover.len()],
            pressure: index_vec![0; cover.len()],
            value: covering.price_of(&cover) as i64,
            cover,
            journal: Vec::new(),
        };
        lists.agents().for_each(|agent| estimate.count(agent, 1));
        estimate
    }

    pub fn value(&self) -> i64 {
        self.value
    }

    /// Flips objects that have a price. Stops improving the estimate once it is above `enough`.
    pub fn flip(&mut self, objects: &[Object], enough: i64) {
        objects.iter().for_each(|&object| self.record(Change::Payment(object)));
        while self.value <= enough {
            let gain = |object: Object| {
                (self.pressure[object] - self.covering.seats[object] as i64)
                    * if self.is_short[object] { -1 } else { 1 }
            };
            match self.covering.objects().map(|object| (gain(object), object)).max() {
                Some((1.., object)) => self.record(Change::Membership(object)),
                _ => break,
            }
        }
    }

    pub fn adopt(&mut self, is_short: &IndexVec<Object, bool>) {
        for object in self.covering.objects() {
            if self.is_short[object] != is_short[object] {
                self.apply(Change::Membership(object));
            }
        }
    }

    /// Makes the present state the one that `undo` returns to.
    pub fn keep(&mut self) {
        self.journal.clear();
    }

    pub fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            self.apply(change);
        }
    }

    fn record(&mut self, change: Change) {
        self.apply(change);
        self.journal.push(change);
    }

    /// Each change is its own inverse.
    fn apply(&mut self, change: Change) {
        let (Change::Payment(object) | Change::Membership(object)) = change;
        let is_payment = matches!(change, Change::Payment(_));
        let (flags, amount) = match change {
            Change::Payment(_) => (&mut self.cover, self.covering.price[object].unwrap_or(0) as i64),
            Change::Membership(_) => (&mut self.is_short, -(self.covering.seats[object] as i64)),
        };
        self.value += if flags[object] { -amount } else { amount };
        let applicants = std::mem::take(&mut self.applicants[object]);
        let concerned: Vec<_> = applicants
            .iter()
            .filter(|&&(agent, position)| self.reach[agent].map_or(is_payment, |reach| position < reach))
            .collect();
        concerned.iter().for_each(|&&(agent, _)| self.count(agent, -1));
        (if is_payment { &mut self.cover } else { &mut self.is_short })[object] ^= true;
        for &(agent, _) in concerned {
            if is_payment {
                self.reach[agent] = self.covering.reach(agent, &self.cover).map(|reached| reached.len() as u32);
            }
            self.count(agent, 1);
        }
        self.applicants[object] = applicants;
    }

    /// Adds a group's share of the value and the pressures, or takes it away.
    fn count(&mut self, agent: Agent, sign: i64) {
        let Some(reach) = self.reach[agent] else { return };
        let reached = &self.covering.list(agent)[..reach as usize];
        let size = sign * self.covering.group[agent].size as i64;
        let mut ways_out = reached.iter().filter(|&&object| !self.is_short[object]);
        match (ways_out.next(), ways_out.next()) {
            (None, _) => {
                self.value += size;
                reached.iter().for_each(|&object| self.pressure[object] += size);
            }
            (Some(&object), None) => self.pressure[object] += size,
            _ => {}
        }
    }
}
