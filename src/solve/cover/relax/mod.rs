//! The linear relaxation of a covering problem. See `models/branch-and-reduce.md`.
//!
//! It is laid out as a row of [`slots`], and solved roughly, from the [`warm`] state that a parent
//! has left. Whatever duals that reaches give a [`bound`] in integers.
//!
//! The method is the primal-dual hybrid gradient of Chambolle and Pock (*A first-order primal-dual
//! algorithm for convex problems with applications to imaging*, 2011), over-relaxed, with diagonal
//! steps: each variable's is 1 over the sum of its coefficients. For min cᵀx with Ax ≤ b,
//!
//! ```text
//! x̂ = clamp(x − step · (c + Aᵀλ))        λ̂ = max(0, λ + step · (A(2x̂ − x) − b))
//! (x, λ) += STRIDE · ((x̂, λ̂) − (x, λ))
//! ```
//!
//! **The steps.** Pock and Chambolle (*Diagonal preconditioning for first order primal-dual
//! algorithms*, 2011) show that this converges if each column's step is at most 1 / Σ |a| over its
//! rows, and each row's at most 1 / Σ |a| over its columns. Scaling a row keeps the program, and
//! scaling all primal steps up and all dual ones down by one factor keeps the condition. kopt
//! scales a cohort's rows and columns by its size, which cancels within its slots, and an object's
//! rows by `RENT_WEIGHT`. So a seat that stands in its slot's row, in a toll's row and in its
//! object's row has the step `PRIMAL_WEIGHT` / (1 + 1 + `RENT_WEIGHT`). `block::steps` and
//! `Place::choose_steps` count the others in the same way. A wrong step can slow the search, but
//! cannot falsify a bound.
//!
//! An iteration is one pass without branches, over a [`block`] of slots at a time and over each
//! object's [`place`]. It costs a few per cent of a flow, and moves every dual at once.

mod block;
mod bound;
mod place;
mod slots;
mod warm;

use index_vec::IndexVec;
use wide::{f32x4, f32x8};

use block::{Block, SlotState, TOLLS, VALUE};
pub(super) use bound::DualBound;
use place::{ObjectState, Place};
use slots::Layout;
pub(super) use warm::Warm;

use crate::market::Object;
use crate::model::{Binary, Covering, Terms};
use crate::solve::clock::Stop;
use crate::solve::schedule::Work;
use crate::solve::simd::{Kernel, LANES, Simd, dispatch};

const UNPAID: usize = 0;
const PAID: usize = 1;

/// Keeps the two lanes that hold a figure for each side.
const BOTH_SIDES: f32x4 = f32x4::from_array([1.0, 1.0, 0.0, 0.0]);

/// The method converges for any stride below 2, and is about twice as fast near 2 as at 1.
const STRIDE: f32 = 1.9;

/// Primal steps are longer by this factor, and dual ones shorter. The duals then stay near a
/// parent's.
const PRIMAL_WEIGHT: f32 = 2.0;

/// An object's rows count so many times, since its rents have further to go than tolls.
const RENT_WEIGHT: f32 = 2.0;

/// Keeps a value that swings toward 0 clear of subnormal numbers, which are slow.
const DRIFT: f32 = 1e-20;

/// The duals swing about their limit, so the bound uses their means. Those take in every third
/// iteration, which meets both ends of a swing, and weigh mostly the last third of the iterations.
const ITERATIONS_PER_SAMPLE: usize = 3;
const RECENCY: f32 = 3.0;

const ITERATION_PER_SLOT: Work = Work::nanos(6);
const ITERATION_PER_OBJECT: Work = Work::nanos(10);
const SETTING_UP_PER_SLOT: Work = Work::nanos(80);

pub(super) struct Relaxation {
    blocks: Vec<Block>,
    layout: Layout,
    places: IndexVec<Object, Place>,
    /// Each member of a group, and that group.
    members: Vec<[usize; 2]>,
    /// What the slots read of each object: the rent of each side, and 2ŷ − y.
    shown: Vec<f32x4>,
    /// What they add up for it: the load of each side, and the unpaid less the paid tolls.
    gathered: Vec<f32x4>,
    mean_tolls: Vec<[f32x8; 2]>,
    mean_rents: IndexVec<Object, [f32; 2]>,
    /// Without fallbacks, no seat or agent is worth more than 1.
    most_value: f32,
    pub iterations: usize,
    pub work: Work,
}

impl Relaxation {
    /// `states` has one for each slot of each chain in turn.
    fn new(
        covering: &Covering,
        layout: Layout,
        states: &[SlotState],
        objects: impl Iterator<Item = ObjectState>,
    ) -> Self {
        let mut places: IndexVec<Object, _> =
            covering.terms.iter().zip(objects).map(Place::new).collect();
        let mut blocks = vec![Block::default(); states.len().div_ceil(LANES)];
        let mut gathered = vec![f32x4::ZERO; places.len().next_power_of_two()];
        let mut position = 0;
        for ((size, chain), slots) in covering.chains().zip(layout.chains()) {
            for (in_chain, &slot) in slots.iter().enumerate() {
                let (block, lane) = (&mut blocks[position / LANES], position % LANES);
                let setting = block::Setting {
                    size,
                    chain,
                    in_chain,
                    length: slots.len(),
                };
                let tolls = block.set(
                    lane,
                    slot,
                    covering.terms[slot.object],
                    setting,
                    states[position],
                );
                places[slot.object].count(size, slot.is_seat, tolls);
                if let Some(group) = covering.terms[slot.object].group {
                    places[group].count(size, slot.is_seat, 0);
                }
                let [unpaid, paid] = TOLLS.map(|toll| block.get(lane, toll));
                gathered[slot.object.index()].as_mut_array()[2] += size as f32 * (unpaid - paid);
                position += 1;
            }
        }
        places.iter_mut().for_each(Place::choose_steps);
        let member =
            |(object, terms): (Object, &Terms)| Some([object.index(), terms.group?.index()]);
        Self {
            members: covering
                .terms
                .iter_enumerated()
                .filter_map(member)
                .collect(),
            mean_tolls: vec![Default::default(); blocks.len()],
            mean_rents: places.iter().map(|_| [0.0; 2]).collect(),
            shown: vec![f32x4::ZERO; places.len().next_power_of_two()],
            most_value: if covering.has_fallbacks() {
                f32::MAX
            } else {
                1.0
            },
            layout,
            iterations: 0,
            work: SETTING_UP_PER_SLOT * states.len(),
            blocks,
            places,
            gathered,
        }
    }

    pub fn iterate(&mut self, iterations: usize, stop: &Stop) {
        dispatch(Iterations {
            relaxation: self,
            count: iterations,
            stop,
        });
        self.work += (ITERATION_PER_SLOT * self.layout.slots.len()
            + ITERATION_PER_OBJECT * self.places.len())
            * iterations;
    }

    #[inline(always)]
    fn step(&mut self, simd: impl Simd) {
        let samples = (self.iterations / ITERATIONS_PER_SAMPLE) as f32;
        let is_sampled = self.iterations.is_multiple_of(ITERATIONS_PER_SAMPLE);
        let weight = RECENCY / (RECENCY + samples);
        for ((place, shown), gathered) in self
            .places
            .iter_mut()
            .zip(&mut self.shown)
            .zip(&mut self.gathered)
        {
            *shown = place
                .move_payment(std::mem::take(gathered).as_array()[2])
                .into();
        }
        add_group_rents(&mut self.shown, &self.members);
        let mut onward = simd.splat(0.0);
        let (shown, gathered) = (&self.shown[..], &mut self.gathered[..]);
        for position in 0..self.blocks.len() {
            let next_values = self
                .blocks
                .get(position + 1)
                .map_or(f32x8::ZERO, |next| next.state[VALUE]);
            onward = self.blocks[position].update(
                simd,
                [onward, simd.load(next_values)],
                self.most_value,
                shown,
                gathered,
            );
            // The block is at hand now. A pass of its own would fetch it from memory again.
            if is_sampled {
                for side in [UNPAID, PAID] {
                    let mean = &mut self.mean_tolls[position][side];
                    let (old, toll) = (
                        simd.load(*mean),
                        simd.load(self.blocks[position].state[TOLLS[side]]),
                    );
                    *mean = simd.store(old + (toll - old) * simd.splat(weight));
                }
            }
        }
        for &[member, group] in &self.members {
            let loads = self.gathered[member] * BOTH_SIDES;
            self.gathered[group] += loads;
        }
        for ((place, shown), gathered) in
            self.places.iter_mut().zip(&self.shown).zip(&self.gathered)
        {
            let [unpaid, paid, ..] = gathered.to_array();
            place.move_rents(shown.as_array()[2], [unpaid, paid], self.most_value);
        }
        if is_sampled {
            self.sample_rents(weight);
        }
        self.iterations += 1;
    }

    fn sample_rents(&mut self, weight: f32) {
        for (means, place) in self.mean_rents.iter_mut().zip(&self.places) {
            *means = [UNPAID, PAID]
                .map(|side| means[side] + (place.rents()[side] - means[side]) * weight);
        }
    }

    /// The Lagrangian cᵀx + λᵀ(Ax − b). It is no bound, but far nearer to the optimum than one:
    /// its error is the product of the primal and the dual error.
    pub fn value(&self) -> f64 {
        let shown = |place: &Place| {
            [
                place.rents()[UNPAID],
                place.rents()[PAID],
                place.state.payment,
                0.0,
            ]
        };
        let mut shown: Vec<_> = self
            .places
            .iter()
            .map(shown)
            .map(f32x4::from_array)
            .collect();
        shown.resize(self.shown.len(), f32x4::ZERO);
        add_group_rents(&mut shown, &self.members);
        let before = [&Block::default()]
            .into_iter()
            .chain(&self.blocks)
            .map(|block| block.state[block::ONWARD])
            .collect::<Vec<_>>();
        let slots = self
            .blocks
            .iter()
            .zip(before)
            .map(|(block, before)| block.lagrangian(before, &shown));
        slots
            .chain(self.places.iter().map(Place::lagrangian))
            .map(f64::from)
            .sum()
    }

    /// How far the binary is on, from 0 to 1.
    pub fn lp_value(&self, binary: Binary) -> f32 {
        match binary {
            Binary::Pay(object) => self.places[object].state.payment.clamp(0.0, 1.0),
            Binary::Open(object) => self.places[object].opening(),
        }
    }
}

struct Iterations<'a> {
    relaxation: &'a mut Relaxation,
    count: usize,
    stop: &'a Stop,
}

impl Kernel for Iterations<'_> {
    #[inline(always)]
    fn run(self, simd: impl Simd) {
        for _ in (0..self.count).take_while(|_| !self.stop.is_due()) {
            self.relaxation.step(simd);
        }
    }
}

fn add_group_rents(shown: &mut [f32x4], members: &[[usize; 2]]) {
    for &[member, group] in members {
        let rents = shown[group] * BOTH_SIDES;
        shown[member] += rents;
    }
}
