//! Solves a [`LinearProgram`] roughly, by the primal-dual hybrid gradient method.
//!
//! One step T of that method is
//!
//! ```text
//! x̂ = clamp(x − τ·(c + Aᵀλ))        λ̂ = max(0, λ + σ·(A(2x̂ − x) − b)).
//! ```
//!
//! Each column's τ and each row's σ is 1 over the sum of its coefficients' sizes, which is enough
//! for convergence (Pock and Chambolle, 2011). The iterates follow the reflected Halpern scheme of
//! Lu and Yang (*Restarted Halpern PDHG for linear programming*, 2024): from an anchor z₀,
//!
//! ```text
//! z ← w·(2·T(z) − z) + (1 − w)·z₀,      with w = (k + 1) / (k + 2) in the k-th iteration.
//! ```
//!
//! After a *period* of iterations, T(z) becomes the new anchor. An iteration is two passes over the
//! matrix, and needs no factorisation.

use foldhash::HashMap;
use wide::f32x8;

use super::linear::{Column, Key, LinearProgram, Sense};
use super::states::SCALE;
use crate::solve::clock::Stop;
use crate::solve::schedule::Work;
use crate::solve::simd::{Kernel, LANES, Simd, dispatch};

/// Keeps values that swing toward 0 clear of subnormal numbers, which are slow.
const DRIFT: f32 = 1e-20;

/// Smaller values are not worth keeping for a child.
const NEGLIGIBLE: f32 = 1e-4;

const ITERATION_PER_NONZERO: Work = Work::nanos(1);
const SETTING_UP_PER_NONZERO: Work = Work::nanos(50);

/// The values that a solve has reached, by their keys. The default is a cold start.
#[derive(Default)]
pub struct WarmStart(HashMap<Key, f32>);

impl WarmStart {
    pub fn bytes(&self) -> usize {
        self.0.capacity() * (size_of::<(Key, f32)>() + 1)
    }

    fn of(&self, key: Key) -> f32 {
        self.0.get(&key).copied().unwrap_or(0.0)
    }
}

/// All columns, or all rows. They are sorted by length and taken eight at a time, so that an
/// iteration has few branches and uses vector instructions (the *sliced ELLPACK* format).
struct Side {
    /// Where each column or row of the program stands here.
    position: Vec<u32>,
    /// For each slice, its number of `entries`.
    lengths: Vec<u32>,
    /// A coefficient of each lane, and the position on the other side that it multiplies.
    entries: Vec<([u32; LANES], [f32; LANES])>,
    /// The costs, or minus the limits.
    constant: Vec<f32>,
    /// Negative for the columns, which descend.
    step: Vec<f32>,
    least: Vec<f32>,
    value: Vec<f32>,
    anchor: Vec<f32>,
}

impl Side {
    fn new(lengths: &[u32]) -> Self {
        let mut order: Vec<u32> = (0..lengths.len() as u32).collect();
        order.sort_by_key(|&it| std::cmp::Reverse(lengths[it as usize]));
        let mut position = vec![0; lengths.len()];
        for (own, &original) in order.iter().enumerate() {
            position[original as usize] = own as u32;
        }
        let lengths: Vec<_> = order
            .chunks(LANES)
            .map(|slice| lengths[slice[0] as usize])
            .collect();
        let zeros = vec![0.0; LANES * lengths.len()];
        Self {
            position,
            entries: vec![Default::default(); lengths.iter().sum::<u32>() as usize],
            lengths,
            constant: zeros.clone(),
            step: zeros.clone(),
            least: zeros.clone(),
            value: zeros.clone(),
            anchor: zeros,
        }
    }

    /// For each position, the first of its entries.
    fn cursors(&self) -> Vec<usize> {
        let mut cursors = Vec::with_capacity(self.value.len());
        let mut start = 0;
        for &length in &self.lengths {
            cursors.extend([start; LANES]);
            start += length as usize;
        }
        cursors
    }

    /// Stores a coefficient, and adds its size to `step`, which is inverted later.
    fn store(&mut self, cursors: &mut [usize], own: usize, other: usize, coefficient: i32) {
        let (positions, coefficients) = &mut self.entries[cursors[own]];
        positions[own % LANES] = other as u32;
        coefficients[own % LANES] = coefficient as f32;
        cursors[own] += 1;
        self.step[own] += coefficient.abs() as f32;
    }

    /// Takes this side's half of a step at the `other` side's values. Leaves 2·T(z) − z in
    /// `reflected`, and moves by the Halpern `weight`, or to T(z) without one.
    #[inline(always)]
    fn advance(
        &mut self,
        simd: impl Simd,
        other: &[f32],
        most: f32,
        weight: Option<f32>,
        reflected: &mut [f32],
    ) {
        let at = |numbers: &[f32], slice: usize| f32x8::from(numbers.as_chunks::<LANES>().0[slice]);
        let mut entries = &self.entries[..];
        for (slice, &length) in self.lengths.iter().enumerate() {
            let (own, rest) = entries.split_at(length as usize);
            entries = rest;
            let mut gradient = simd.load(at(&self.constant, slice));
            for (positions, coefficients) in own {
                let values: [f32; LANES] =
                    std::array::from_fn(|lane| other[positions[lane] as usize]);
                gradient = gradient + simd.load(values.into()) * simd.load((*coefficients).into());
            }
            let value = simd.load(at(&self.value, slice));
            let moved = value + simd.load(at(&self.step, slice)) * gradient;
            let target = simd.clamp(moved, simd.load(at(&self.least, slice)), simd.splat(most));
            let beyond = target + target - value;
            let next = match weight {
                Some(weight) => {
                    let anchor = simd.load(at(&self.anchor, slice));
                    beyond * simd.splat(weight)
                        + anchor * simd.splat(1.0 - weight)
                        + simd.splat(DRIFT)
                }
                None => target,
            };
            reflected.as_chunks_mut::<LANES>().0[slice] = simd.store(beyond).to_array();
            self.value.as_chunks_mut::<LANES>().0[slice] = simd.store(next).to_array();
        }
    }
}

pub struct Pdhg {
    columns: Side,
    rows: Side,
    reflected: Vec<f32>,
    unused: Vec<f32>,
    nonzeros: usize,
    pub iterations: usize,
    pub work: Work,
}

struct Iteration<'a> {
    pdhg: &'a mut Pdhg,
    weight: Option<f32>,
}

impl Kernel for Iteration<'_> {
    #[inline(always)]
    fn run(self, simd: impl Simd) {
        let Self { pdhg, weight } = self;
        pdhg.columns
            .advance(simd, &pdhg.rows.value, 1.0, weight, &mut pdhg.reflected);
        pdhg.rows
            .advance(simd, &pdhg.reflected, f32::MAX, weight, &mut pdhg.unused);
    }
}

impl Pdhg {
    pub fn new(program: &LinearProgram, start: &WarmStart) -> Self {
        let mut column_lengths = vec![0; program.costs.len()];
        let mut row_lengths = Vec::with_capacity(program.rows.len());
        for row in 0..program.rows.len() {
            row_lengths.push(program.terms_of(row).len() as u32);
            for (column, _) in program.terms_of(row) {
                column_lengths[column.index()] += 1;
            }
        }
        let (mut columns, mut rows) = (Side::new(&column_lengths), Side::new(&row_lengths));
        let (mut column_cursors, mut row_cursors) = (columns.cursors(), rows.cursors());
        for (number, row) in program.rows.iter().enumerate() {
            let own = rows.position[number] as usize;
            for &(column, coefficient) in program.terms_of(number) {
                let other = columns.position[column.index()] as usize;
                rows.store(&mut row_cursors, own, other, coefficient);
                columns.store(&mut column_cursors, other, own, coefficient);
            }
            rows.constant[own] = -row.limit as f32;
            rows.step[own] = 1.0 / rows.step[own].max(1.0);
            rows.least[own] = if row.sense == Sense::Equal {
                f32::MIN
            } else {
                0.0
            };
            rows.value[own] = start.of(row.key);
        }
        for (column, &cost) in program.costs.iter_enumerated() {
            let own = columns.position[column.index()] as usize;
            columns.constant[own] = cost as f32 / SCALE as f32;
            columns.step[own] = -1.0 / columns.step[own].max(1.0);
            columns.value[own] = start.of(program.column_keys[column]);
        }
        Self {
            reflected: columns.value.clone(),
            unused: rows.value.clone(),
            columns,
            rows,
            nonzeros: program.nonzeros(),
            iterations: 0,
            work: SETTING_UP_PER_NONZERO * program.nonzeros(),
        }
    }

    fn work_per_iteration(&self) -> Work {
        ITERATION_PER_NONZERO * self.nonzeros
    }

    /// One period of so many `iterations`. If it is stopped, the next iteration is its last.
    pub fn run_period(&mut self, iterations: usize, stop: &Stop) {
        for side in [&mut self.columns, &mut self.rows] {
            side.anchor.copy_from_slice(&side.value);
        }
        for done in 0..iterations {
            let is_last = done + 1 == iterations || stop.is_due();
            let weight = (!is_last).then_some((done + 1) as f32 / (done + 2) as f32);
            dispatch(Iteration { pdhg: self, weight });
            self.iterations += 1;
            self.work += self.work_per_iteration();
            if is_last {
                break;
            }
        }
    }

    pub fn primal(&self, column: Column) -> f32 {
        self.columns.value[self.columns.position[column.index()] as usize]
    }

    pub fn dual(&self, row: usize) -> f32 {
        self.rows.value[self.rows.position[row] as usize]
    }

    /// Changes the objective, as a dive does.
    pub fn set_cost(&mut self, column: Column, cost: f32) {
        self.columns.constant[self.columns.position[column.index()] as usize] = cost;
    }

    /// The Lagrangian cᵀx + λᵀ(Ax − b). It is no bound, but far nearer to the optimum than one.
    pub fn value(&self, program: &LinearProgram) -> f64 {
        let mut value = 0.0;
        for (column, &cost) in program.costs.iter_enumerated() {
            value += cost as f64 / SCALE as f64 * f64::from(self.primal(column));
        }
        for (number, row) in program.rows.iter().enumerate() {
            let dual = self.dual(number);
            if dual != 0.0 {
                let terms = program.terms_of(number).iter();
                let activity: f32 = terms
                    .map(|&(column, it)| it as f32 * self.primal(column))
                    .sum();
                value += f64::from(dual * (activity - row.limit as f32));
            }
        }
        value
    }

    pub fn warm_start(&self, program: &LinearProgram) -> WarmStart {
        let primal = program
            .column_keys
            .iter_enumerated()
            .map(|(it, &key)| (key, self.primal(it)));
        let dual = program
            .rows
            .iter()
            .enumerate()
            .map(|(it, row)| (row.key, self.dual(it)));
        let kept: Vec<_> = primal
            .chain(dual)
            .filter(|(_, value)| value.abs() > NEGLIGIBLE)
            .collect();
        WarmStart(kept.into_iter().collect())
    }
}
