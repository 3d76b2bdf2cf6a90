//! Local search over covers: simulated annealing on flips of one object, or of two that share an applicant.

use super::seating::Seating;
use crate::market::Object;
use crate::model::{Cover, Covering};
use crate::random::Random;
use crate::solve::board::Board;

pub(super) struct LocalSearch<'a> {
    covering: &'a Covering,
    seating: Seating<'a>,
    undecided: Vec<Object>,
    random: Random,
    board: &'a Board<Cover>,
}

impl<'a> LocalSearch<'a> {
    pub fn new(covering: &'a Covering, start: &Cover, seed: u64, board: &'a Board<Cover>) -> Self {
        let seating = Seating::new(covering, start);
        board.offer(start, seating.cost());
        let undecided = covering.payable().filter(|&object| covering.price[object] != Some(0)).collect();
        Self { covering, seating, undecided, random: Random::new(seed), board }
    }

    /// Flips single objects for as long as that helps.
    pub fn descend(&mut self) {
        let mut unchanged = 0;
        for position in (0..self.undecided.len()).cycle() {
            if unchanged == self.undecided.len() || !self.board.is_open() {
                return;
            }
            let before = self.seating.cost();
            self.attempt(&[self.undecided[position]], 0.0);
            unchanged = if self.seating.cost() < before { 1 } else { unchanged + 1 };
        }
    }

    /// Cools from a typical object's noise to 0, with `rounds` attempts for each object.
    pub fn anneal(&mut self, rounds: usize) {
        let attempts = rounds * self.undecided.len();
        let total_price: usize = self.covering.price.iter().flatten().sum();
        let hottest = crate::solve::tune("HOT", 0.4) * (total_price as f64 / self.undecided.len() as f64).sqrt();
        for attempt in 0..attempts {
            if !self.board.is_open() {
                return;
            }
            let temperature = hottest * (1.0 - attempt as f64 / attempts as f64);
            let tolerance = -temperature * libm::log(1.0 - self.random.unit());
            let object = self.undecided[self.random.below(self.undecided.len())];
            match self.neighbour(object) {
                Some(other) => self.attempt(&[object, other], tolerance),
                None => self.attempt(&[object], tolerance),
            }
        }
        self.descend();
    }

    /// Sometimes, another undecided object on the list of one of the applicants.
    fn neighbour(&mut self, object: Object) -> Option<Object> {
        let lists = &self.covering.lists;
        let applicants = self.seating.applicants(object);
        let edge = applicants[self.random.below(applicants.len())];
        let near = lists.above(lists.owner(edge), lists.tier(edge) + 2);
        let other = self.covering.object[near.clone().nth(self.random.below(near.count()))?];
        (other != object && self.covering.price[other].is_some_and(|price| price > 0)).then_some(other)
    }

    fn attempt(&mut self, objects: &[Object], tolerance: f64) {
        let before = self.seating.cost();
        self.seating.flip(objects);
        if self.seating.cost() as f64 > before as f64 + tolerance {
            self.seating.undo();
        } else {
            self.seating.keep();
            self.board.offer(self.seating.cover(), self.seating.cost());
        }
    }
}
