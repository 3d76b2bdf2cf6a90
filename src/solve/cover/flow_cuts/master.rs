//! The linear program over the payments alone, and the exact bounds that are drawn from it.

use index_vec::{IndexVec, index_vec};

use super::oracle::{Cut, Point};
use crate::market::Object;
use crate::mip::{Fault, Linear, Row};

/// The rows are dense, so one that has not mattered for so many solves is dropped.
const PATIENCE: u32 = 6;
const POOL_SIZE: usize = 1000;
const RECALLED_AT_ONCE: usize = 8;

/// For each object, its payment if that has been decided.
pub(super) type Decisions = IndexVec<Object, Option<bool>>;

/// A weighted sum of cuts in exact integers: `scale` · cost ≥ `constant` + Σ `slope` · payment.
///
/// The solver's multipliers only suggest the weights. Any weights give a valid bound.
pub(super) struct Bound {
    scale: i128,
    constant: i128,
    slope: IndexVec<Object, i128>,
}

impl Bound {
    fn least(&self, decisions: &Decisions) -> i128 {
        let term = |(&slope, decision): (&i128, &Option<bool>)| {
            decision.map_or(slope.min(0), |is_paid| slope * i128::from(is_paid))
        };
        self.constant + self.slope.iter().zip(decisions).map(term).sum::<i128>()
    }

    fn round_up(&self, scaled: i128) -> usize {
        (scaled.max(0) as u128).div_ceil(self.scale as u128) as usize
    }

    /// No cover that follows `decisions` costs less.
    pub fn within(&self, decisions: &Decisions) -> usize {
        self.round_up(self.least(decisions))
    }

    /// The undecided objects for which one choice alone would lift the bound to `cutoff`, with the other.
    pub fn forced(&self, decisions: &Decisions, cutoff: usize) -> Vec<(Object, bool)> {
        let least = self.least(decisions);
        let undecided = self.slope.iter_enumerated().filter(|&(object, _)| decisions[object].is_none());
        undecided
            .filter(|(_, slope)| self.round_up(least + slope.abs()) >= cutoff)
            .map(|(object, &slope)| (object, slope < 0))
            .collect()
    }
}

pub(super) struct Relaxed {
    pub point: Point,
    pub value: f64,
    pub bound: Bound,
}

/// Its columns are the objects, then the cost.
pub(super) struct Master {
    program: Linear,
    decisions: Decisions,
    /// The cuts in the program, each with the number of solves since it last mattered.
    rows: Vec<(Cut, u32)>,
    /// Cuts that were dropped, oldest first. Trying these is far cheaper than a flow.
    pool: Vec<Cut>,
}

impl Master {
    pub fn new(objects: usize) -> Result<Self, Fault> {
        let columns = std::iter::repeat_n((0.0, 0.0, 1.0), objects).chain([(1.0, 0.0, f64::INFINITY)]);
        Ok(Self {
            program: Linear::new(columns)?,
            decisions: index_vec![None; objects],
            rows: Vec::new(),
            pool: Vec::new(),
        })
    }

    fn follow(&mut self, decisions: &Decisions) -> Result<(), Fault> {
        for (object, &decision) in decisions.iter_enumerated() {
            if std::mem::replace(&mut self.decisions[object], decision) != decision {
                self.program.set_bounds(
                    object.index(),
                    f64::from(decision == Some(true)),
                    f64::from(decision != Some(false)),
                )?;
            }
        }
        Ok(())
    }

    pub fn add(&mut self, cut: Cut) -> Result<(), Fault> {
        let slopes = cut
            .slope
            .iter()
            .enumerate()
            .filter(|&(_, &slope)| slope != 0)
            .map(|(column, &slope)| (column, -slope as f64));
        let terms = slopes.chain([(cut.slope.len(), 1.0)]).collect();
        self.program.add_rows([Row { lower: cut.constant as f64, upper: f64::INFINITY, terms }])?;
        self.rows.push((cut, 0));
        Ok(())
    }

    pub fn solve(&mut self, decisions: &Decisions) -> Result<Relaxed, Fault> {
        self.follow(decisions)?;
        self.drop_idle_rows()?;
        let mut optimum = self.program.solve()?;
        let value = optimum.values.pop().expect("the cost is a column");
        let mut bound = Bound { scale: 0, constant: 0, slope: index_vec![0; optimum.values.len()] };
        for ((cut, idle), multiplier) in self.rows.iter_mut().zip(optimum.duals) {
            let weight = (multiplier.clamp(0.0, 1.0) * (1u64 << 40) as f64) as i128;
            *idle = if weight > 0 { 0 } else { *idle + 1 };
            if weight > 0 {
                bound.scale += weight;
                bound.constant += weight * i128::from(cut.constant);
                bound.slope.iter_mut().zip(&cut.slope).for_each(|(sum, &slope)| *sum += weight * i128::from(slope));
            }
        }
        bound.scale = bound.scale.max(1);
        Ok(Relaxed { point: optimum.values.iter().map(|paid| paid.clamp(0.0, 1.0)).collect(), value, bound })
    }

    fn drop_idle_rows(&mut self) -> Result<(), Fault> {
        // Deleting rows is slow, so it is done in batches.
        if self.rows.iter().any(|&(_, idle)| idle >= 3 * PATIENCE) {
            let dropped: Vec<_> = (0..self.rows.len()).filter(|&row| self.rows[row].1 >= PATIENCE).collect();
            self.program.delete_rows(&dropped)?;
            self.pool.extend(self.rows.extract_if(.., |(_, idle)| *idle >= PATIENCE).map(|(cut, _)| cut));
            self.pool.drain(..self.pool.len().saturating_sub(POOL_SIZE));
        }
        Ok(())
    }

    /// Takes back the dropped cuts that are highest at `point`, if they are above `value` there.
    pub fn recall(&mut self, point: &Point, value: f64) -> Result<bool, Fault> {
        let mut violated: Vec<_> =
            self.pool.iter().map(|cut| cut.at(point)).zip(0..).filter(|&(height, _)| height > value).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(RECALLED_AT_ONCE);
        violated.sort_by_key(|&(_, position)| std::cmp::Reverse(position));
        for &(_, position) in &violated {
            let cut = self.pool.remove(position);
            self.add(cut)?;
        }
        Ok(!violated.is_empty())
    }
}
