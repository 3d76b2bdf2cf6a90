//! The program over the payments alone, and the exact bounds that are drawn from it.

use index_vec::{IndexVec, index_vec};

use super::simplex::Simplex;
use crate::solve::cover::relax::{Choice, Cut, Point};
use crate::solve::schedule::Work;

/// A cut must lift the optimum by this much to be worth a row.
pub(super) const PROGRESS: f64 = 1e-4;

/// The weights are rounded to whole multiples of 1 / this.
const WEIGHT_GRID: f64 = (1u64 << 40) as f64;

/// The simplex forgets idle cuts, so a solve may have to call them back. It does so at most this often.
const MOST_RECALLS: usize = 50;

/// A weighted sum of cuts in exact integers: `scale` · cost ≥ `least` + Σ |`slope`| over the payments
/// that are not on their cheaper side.
///
/// The simplex only suggests the weights. Any weights give a valid bound.
pub(super) struct Bound {
    scale: i128,
    least: i128,
    slope: IndexVec<Choice, i128>,
}

impl Bound {
    fn round_up(&self, scaled: i128) -> usize {
        (scaled.max(0) as u128).div_ceil(self.scale.max(1) as u128) as usize
    }

    /// No cover costs less.
    pub fn value(&self) -> usize {
        self.round_up(self.least)
    }

    /// The choices whose dearer side alone would lift the bound to `cutoff`, and whether the other is paying.
    pub fn forced(&self, cutoff: usize) -> impl Iterator<Item = (Choice, bool)> {
        let forced = self.slope.iter_enumerated().filter(move |(_, slope)| self.round_up(self.least + slope.abs()) >= cutoff);
        forced.map(|(choice, &slope)| (choice, slope < 0))
    }
}

/// The least, over all points, of the highest cut there.
pub(super) struct Master {
    cuts: Vec<Cut>,
    simplex: Simplex,
    pub point: Point,
    /// The slopes that were multiplied out to find violated cuts.
    slopes_read: usize,
}

impl Master {
    /// There must be a cut.
    pub fn new(cuts: Vec<Cut>) -> Self {
        let mut simplex = Simplex::new(0, &cuts[0]);
        cuts.iter().enumerate().skip(1).for_each(|(number, cut)| simplex.add(number, cut));
        let mut master = Self { cuts, simplex, point: Point::new(), slopes_read: 0 };
        master.solve();
        master
    }

    pub fn value(&self) -> f64 {
        self.simplex.value()
    }

    pub fn work(&self) -> Work {
        self.simplex.work() + Work::nanos(1) * self.slopes_read
    }

    pub fn add(&mut self, cut: Cut) {
        self.simplex.add(self.cuts.len(), &cut);
        self.cuts.push(cut);
        self.solve();
    }

    fn solve(&mut self) {
        for _ in 0..MOST_RECALLS {
            self.simplex.solve();
            self.point = self.simplex.point();
            let violated: Vec<_> = self.idle_cuts().filter(|&(_, height)| height > self.value() + PROGRESS).collect();
            self.slopes_read += self.cuts.len() * self.point.len();
            if violated.is_empty() {
                return;
            }
            violated.into_iter().for_each(|(number, _)| self.simplex.add(number, &self.cuts[number]));
        }
        self.simplex.solve();
        self.point = self.simplex.point();
    }

    /// The cuts that do not hold the optimum up, each with its height there.
    fn idle_cuts(&self) -> impl Iterator<Item = (usize, f64)> {
        let mut is_idle = vec![true; self.cuts.len()];
        self.simplex.weights().for_each(|(number, _)| is_idle[number] = false);
        (0..self.cuts.len()).filter(move |&number| is_idle[number]).map(|number| (number, self.cuts[number].at(&self.point)))
    }

    pub fn bound(&self) -> Bound {
        let mut sum = Bound { scale: 0, least: 0, slope: index_vec![0; self.point.len()] };
        for (number, weight) in self.simplex.weights() {
            let (cut, weight) = (&self.cuts[number], i128::from((weight.clamp(0.0, 1.0) * WEIGHT_GRID) as i64));
            sum.scale += weight;
            sum.least += weight * i128::from(cut.constant);
            sum.slope.iter_mut().zip(&cut.slope).for_each(|(sum, &slope)| *sum += weight * i128::from(slope));
        }
        sum.least += sum.slope.iter().map(|&slope| slope.min(0)).sum::<i128>();
        sum
    }

    /// The cuts that hold the optimum up, and so many `spare` ones of those that come nearest.
    pub fn into_best_cuts(self, spare: usize) -> Vec<Cut> {
        let mut idle: Vec<_> = self.idle_cuts().collect();
        idle.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut cuts: Vec<_> = self.cuts.into_iter().map(Some).collect();
        idle.into_iter().skip(spare).for_each(|(number, _)| cuts[number] = None);
        cuts.into_iter().flatten().collect()
    }
}
