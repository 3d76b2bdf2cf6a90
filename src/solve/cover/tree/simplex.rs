//! A dual simplex method for one small, dense program: the least t over the unit box such that
//! t ≥ cut(y) for each of some cuts.
//!
//! A search solves this hundreds of thousands of times, and HiGHS's sparse methods then take most
//! of its time. Only the steering rests on the answers, so errors of rounding are harmless.
//!
//! Each cut has a slack t − cut(y) ≥ 0. The *dictionary* gives t and every basic variable as a linear
//! function of the others, which rest at a bound. Pivots follow Koberstein, *The dual simplex method,
//! techniques for a fast and stable implementation* (2005): steepest edge, and flips of bounds.

use index_vec::index_vec;

use crate::solve::cover::relax::{Choice, Cut, Point};
use crate::solve::schedule::Work;

/// A variable may be this far outside its bounds.
const FEASIBLE: f64 = 1e-7;

/// Smaller entries of a row are taken to be rounding errors, and are no pivots.
const LEAST_PIVOT: f64 = 1e-8;

/// Ratios that differ by less than this tie, and the larger pivot wins.
const TIED: f64 = 1e-9;

/// A solve gives up after so many pivots for each column, in case it cycles.
const PIVOTS_PER_COLUMN: usize = 20;

/// Updating so many entries of the dictionary takes about a nanosecond.
const ENTRIES_PER_NANO: usize = 3;

/// A pivot's ratio test costs as much as updating so many rows.
const RATIO_TEST_IN_ROWS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Variable {
    Payment(Choice),
    /// That of the cut with this number.
    Slack(usize),
}

impl Variable {
    fn upper_bound(self) -> f64 {
        if matches!(self, Self::Payment(_)) { 1.0 } else { f64::INFINITY }
    }
}

/// A variable that rests at 0, or at 1.
#[derive(Clone, Copy)]
struct Column {
    variable: Variable,
    is_at_upper: bool,
}

/// Its value now, and how it changes with each column.
#[derive(Clone)]
struct Line {
    value: f64,
    slope: Vec<f64>,
}

impl Line {
    fn add(&mut self, factor: f64, other: &Self) {
        self.value += factor * other.value;
        self.slope.iter_mut().zip(&other.slope).for_each(|(own, other)| *own += factor * other);
    }
}

pub(super) struct Simplex {
    columns: Vec<Column>,
    /// Its slopes always say that no column's moving would lower it.
    objective: Line,
    rows: Vec<(Variable, Line)>,
    entries_updated: usize,
}

impl Simplex {
    /// Starts at the corner in which `cut`, with its `number`, is least.
    pub fn new(number: usize, cut: &Cut) -> Self {
        let payment = |(choice, &slope): (Choice, &i64)| Column { variable: Variable::Payment(choice), is_at_upper: slope < 0 };
        let slack = Column { variable: Variable::Slack(number), is_at_upper: false };
        let least = cut.constant + cut.slope.iter().map(|&slope| slope.min(0)).sum::<i64>();
        let slope = cut.slope.iter().map(|&slope| slope as f64).chain([1.0]).collect();
        Self {
            columns: cut.slope.iter_enumerated().map(payment).chain([slack]).collect(),
            objective: Line { value: least as f64, slope },
            rows: Vec::new(),
            entries_updated: 0,
        }
    }

    pub fn value(&self) -> f64 {
        self.objective.value
    }

    pub fn work(&self) -> Work {
        Work::nanos(1) * self.entries_updated / ENTRIES_PER_NANO
    }

    pub fn point(&self) -> Point {
        let mut point = index_vec![0.0; self.columns.len() - 1];
        let resting = self.columns.iter().map(|column| (column.variable, f64::from(column.is_at_upper)));
        for (variable, value) in resting.chain(self.rows.iter().map(|(variable, line)| (*variable, line.value))) {
            if let Variable::Payment(choice) = variable {
                point[choice] = value.clamp(0.0, 1.0);
            }
        }
        point
    }

    /// The cuts that hold the optimum up, each with its weight. The weights add up to 1.
    pub fn weights(&self) -> impl Iterator<Item = (usize, f64)> {
        self.columns.iter().zip(&self.objective.slope).filter_map(|(column, &weight)| match column.variable {
            Variable::Slack(number) => Some((number, weight)),
            Variable::Payment(_) => None,
        })
    }

    pub fn add(&mut self, number: usize, cut: &Cut) {
        let mut slack = self.objective.clone();
        slack.value -= cut.constant as f64;
        for (column, slope) in self.columns.iter().zip(&mut slack.slope) {
            if let Variable::Payment(choice) = column.variable {
                *slope -= cut.slope[choice] as f64;
                slack.value -= cut.slope[choice] as f64 * f64::from(column.is_at_upper);
            }
        }
        for (variable, line) in &self.rows {
            if let Variable::Payment(choice) = *variable {
                slack.add(-cut.slope[choice] as f64, line);
            }
        }
        self.rows.push((Variable::Slack(number), slack));
        self.entries_updated += self.rows.len() * self.columns.len();
    }

    /// Finds the optimum, and then forgets the cuts that do not hold it up.
    pub fn solve(&mut self) {
        for _ in 0..PIVOTS_PER_COLUMN * self.columns.len() {
            let Some((row, target)) = self.steepest_violation() else { break };
            let Some(column) = self.flip_until_blocked(row, target) else { break };
            self.pivot(row, column, target);
        }
        self.rows.retain(|(variable, _)| matches!(variable, Variable::Payment(_)));
    }

    /// The row that is furthest outside its bounds for its length, and the bound in question.
    fn steepest_violation(&self) -> Option<(usize, f64)> {
        let is_slack = |&column: &usize| matches!(self.columns[column].variable, Variable::Slack(_));
        let slacks: Vec<_> = (0..self.columns.len()).filter(is_slack).collect();
        let violations = self.rows.iter().enumerate().filter_map(|(row, (variable, line))| {
            let target = line.value.clamp(0.0, variable.upper_bound());
            let violation = Some((target - line.value).abs()).filter(|&violation| violation > FEASIBLE)?;
            let own = f64::from(matches!(variable, Variable::Slack(_)));
            let squared_length = own + slacks.iter().map(|&column| line.slope[column].powi(2)).sum::<f64>();
            Some((violation * violation / squared_length, row, target))
        });
        violations.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, row, target)| (row, target))
    }

    /// Moves the columns that bring `row` toward `target` to their other bounds, cheapest first.
    /// Returns the one that would overshoot.
    fn flip_until_blocked(&mut self, row: usize, target: f64) -> Option<usize> {
        let line = &self.rows[row].1;
        let (direction, mut missing) = ((target - line.value).signum(), (target - line.value).abs());
        let mut helpers = Vec::with_capacity(self.columns.len());
        for (position, column) in self.columns.iter().enumerate() {
            let way = if column.is_at_upper { -1.0 } else { 1.0 };
            let help = direction * way * line.slope[position];
            if help > LEAST_PIVOT {
                let cost = (way * self.objective.slope[position]).max(0.0);
                helpers.push(((cost + TIED) / help, help, position));
            }
        }
        // Few are flipped, so picking them one by one beats sorting.
        loop {
            let cheapest = (0..helpers.len()).min_by(|&a, &b| helpers[a].0.total_cmp(&helpers[b].0))?;
            let (_, help, position) = helpers.swap_remove(cheapest);
            missing -= help * self.columns[position].variable.upper_bound();
            if missing <= FEASIBLE || helpers.is_empty() {
                return Some(position);
            }
            self.flip(position);
        }
    }

    fn flip(&mut self, column: usize) {
        let step = if self.columns[column].is_at_upper { -1.0 } else { 1.0 };
        self.columns[column].is_at_upper ^= true;
        for line in self.rows.iter_mut().map(|(_, line)| line).chain([&mut self.objective]) {
            line.value += step * line.slope[column];
        }
    }

    /// The row's variable comes to rest at `target`, and the column's becomes basic.
    fn pivot(&mut self, row: usize, column: usize, target: f64) {
        let (leaving, mut moved) = self.rows.swap_remove(row);
        // Solve the row for how far the column moves.
        let pivot = std::mem::replace(&mut moved.slope[column], -1.0);
        moved.value = (target - moved.value) / pivot;
        moved.slope.iter_mut().for_each(|slope| *slope *= -1.0 / pivot);
        for line in self.rows.iter_mut().map(|(_, line)| line).chain([&mut self.objective]) {
            let factor = std::mem::take(&mut line.slope[column]);
            line.add(factor, &moved);
        }
        let entering = std::mem::replace(&mut self.columns[column], Column { variable: leaving, is_at_upper: target > 0.0 });
        moved.value += f64::from(entering.is_at_upper);
        self.rows.push((entering.variable, moved));
        self.entries_updated += (self.rows.len() + RATIO_TEST_IN_ROWS) * self.columns.len();
    }
}
