//! The primal-dual hybrid gradient method of Chambolle and Pock (*A first-order primal-dual
//! algorithm for convex problems with applications to imaging*, 2011), over-relaxed, and with their
//! diagonal steps: each variable's is 1 over the sum of its coefficients. For min cᵀx with Ax ≤ b,
//!
//! ```text
//! x̂ = clamp(x − step · (c + Aᵀλ))        λ̂ = max(0, λ + step · (A(2x̂ − x) − b))
//! (x, λ) += STRIDE · ((x̂, λ̂) − (x, λ))
//! ```
//!
//! An iteration is one pass without branches, which vector instructions do several slots at a time.
//! It costs a few per cent of a flow, and moves every dual at once.

use std::array::from_fn;

use index_vec::{IndexVec, index_vec};

use super::slots::{Role, Slot, lay_out};
use crate::market::Object;
use crate::model::{Covering, Ending, Terms};
use crate::solve::schedule::Work;
use crate::solve::tuning::knob;

/// Slots are stored and updated so many at a time.
const WIDTH: usize = 32;

/// The method converges for any stride below 2, and is about twice as fast near 2 as at 1.
const STRIDE: f32 = 1.9;

/// Keeps a value that swings toward 0 clear of subnormal numbers, which are slow.
const DRIFT: f32 = 1e-20;

const ITERATION_PER_SLOT: Work = Work::nanos(4);
const SETTING_UP_PER_SLOT: Work = Work::nanos(60);

pub(super) const UNPAID: usize = 0;
pub(super) const PAID: usize = 1;

/// The variables of a slot, by their positions in a [`SlotState`].
pub(super) mod variable {
    pub const SEATS: [usize; 2] = [0, 1];
    pub const ONWARD: usize = 2;
    pub const TOLLS: [usize; 2] = [3, 4];
    pub const VALUE: usize = 5;
    pub const COUNT: usize = 6;
}
use variable::{ONWARD, SEATS, TOLLS, VALUE};

pub(super) type SlotState = [f32; variable::COUNT];

type Lane = [f32; WIDTH];

/// So many slots, with an array for each of their numbers. Yes and no are 1 and 0.
#[derive(Clone, Default)]
struct Block {
    state: [Lane; variable::COUNT],
    /// A variable that the slot does not have has step 0, and stays 0.
    step: [Lane; variable::COUNT],
    object: [u32; WIDTH],
    mean: [Lane; 2],
    size: Lane,
    supply: Lane,
    /// Whether it is on the list, where a seat serves and the way leads forward.
    is_listed: Lane,
    is_obstacle: Lane,
    /// Whether the slot before and the one after belong to the same chain.
    follows: Lane,
    is_followed: Lane,
    /// The value may be negative only if nobody can be dropped.
    least_value: Lane,
}

/// The variables of an object.
#[derive(Clone, Copy, Default)]
pub(super) struct ObjectState {
    pub payment: f32,
    /// For each side, the duals of its seats and of its minimum.
    pub rent: [f32; 2],
    pub subsidy: [f32; 2],
}

#[derive(Clone, Copy)]
struct Place {
    state: ObjectState,
    terms: Terms,
    mean: [f32; 2],
    payment_step: f32,
    rent_step: f32,
}

/// What the slots read of an object: the rent of each side, and 2ŷ − y. The fourth fills a vector.
type Shown = [f32; 4];

/// What they add up for it: the load of each side, and the unpaid less the paid tolls.
type Gathered = [f32; 4];

pub(in crate::solve::cover) struct Relaxation {
    blocks: Vec<Block>,
    slot_count: usize,
    places: IndexVec<Object, Place>,
    shown: Vec<Shown>,
    gathered: Vec<Gathered>,
    /// Without hubs, no seat or agent is worth more than 1.
    most_value: f32,
    stride: f32,
    average: f32,
    age: f32,
    pub work: Work,
}

impl Relaxation {
    /// `slots` holds a state for each slot of each chain in turn.
    pub(super) fn new(covering: &Covering, slots: &[SlotState], objects: &IndexVec<Object, ObjectState>) -> Self {
        let place = |(&terms, &state): (&Terms, &ObjectState)| Place { state, terms, mean: [0.0; 2], payment_step: 0.0, rent_step: 0.0 };
        let mut relaxation = Self {
            blocks: vec![Block::default(); slots.len().div_ceil(WIDTH)],
            slot_count: 0, average: 0.0, age: 0.0,
            places: covering.terms.iter().zip(objects).map(place).collect(),
            shown: vec![Shown::default(); objects.len()],
            gathered: vec![Gathered::default(); objects.len()],
            most_value: if covering.has_hubs() { f32::MAX } else { 1.0 },
            stride: knob("RHO", STRIDE as f64) as f32,
            work: SETTING_UP_PER_SLOT * slots.len(),
        };
        relaxation.add_chains(covering, slots);
        relaxation
    }

    fn add_chains(&mut self, covering: &Covering, states: &[SlotState]) {
        let omega = knob("OMEGA", 2.0) as f32;
        let weight = knob("CAP", 1.0) as f32;
        let (mut slots, mut states) = (Vec::new(), states.iter());
        // For each object, the agents with a seat there, and with a toll.
        let mut counts = index_vec![[0.0; 2]; self.places.len()];
        for (size, chain) in covering.chains() {
            lay_out(chain, &mut slots);
            for (position, (&slot, state)) in slots.iter().zip(&mut states).enumerate() {
                let (block, at) = (&mut self.blocks[self.slot_count / WIDTH], self.slot_count % WIDTH);
                let (follows, is_followed) = (position > 0, position + 1 < slots.len());
                let steps = steps(slot, covering.terms[slot.object], follows, is_followed, weight);
                for variable in 0..variable::COUNT {
                    block.step[variable][at] = if variable < 3 { steps[variable] * omega } else { steps[variable] / omega };
                    block.state[variable][at] = if steps[variable] > 0.0 { state[variable] } else { 0.0 };
                }
                (block.object[at], block.size[at]) = (slot.object.raw(), size as f32);
                block.supply[at] = f32::from(position == chain.hub.len());
                (block.is_listed[at], block.is_obstacle[at]) = (f32::from(slot.role != Role::Hub), f32::from(slot.is_obstacle));
                (block.follows[at], block.is_followed[at]) = (f32::from(follows), f32::from(is_followed));
                block.least_value[at] = if chain.ending == Ending::Seated { f32::MIN } else { 0.0 };

                let tolls = TOLLS.map(|toll| block.state[toll][at]);
                self.gathered[slot.object.index()][2] += size as f32 * (tolls[UNPAID] - tolls[PAID]);
                counts[slot.object][0] += size as f32 * f32::from(slot.is_seat);
                counts[slot.object][1] += size as f32 * TOLLS.iter().filter(|&&toll| steps[toll] > 0.0).count() as f32;
                self.slot_count += 1;
            }
        }
        for (place, [seated, tolled]) in self.places.iter_mut().zip(counts) {
            let Terms { seats, minimum, .. } = place.terms;
            let limits = if minimum == seats { seats } else { seats + minimum } as f32 * f32::from(place.terms.is_undecided());
            place.rent_step = weight / (seated + limits).max(1.0) / omega;
            if place.terms.is_undecided() {
                place.payment_step = omega / (tolled + 2.0 * weight * limits).max(1.0);
            } else {
                place.state.payment = f32::from(place.terms.is_free());
            }
        }
    }

    pub fn iterate(&mut self, iterations: usize) {
        let calm = knob("CALM", 0.0) as usize;
        self.average = knob("AVG", 0.0) as f32;
        let stride = self.stride;
        iterate(self, iterations - calm);
        self.stride = 1.0;
        iterate(self, calm);
        self.stride = stride;
        self.work += ITERATION_PER_SLOT * (self.slot_count + 2 * self.places.len()) * iterations;
    }

    /// The Lagrangian at the present state. Its error is the product of the primal and the dual one.
    pub fn estimate(&self) -> f64 {
        let (mut total, mut before) = (0.0, 0.0);
        for block in &self.blocks {
            let mut sum = 0.0;
            for at in 0..WIDTH {
                let [unpaid, paid, onward, unpaid_toll, paid_toll, value] = from_fn(|variable| block.state[variable][at]);
                let ObjectState { payment, rent, subsidy } = self.places.raw[block.object[at] as usize].state;
                let served = block.is_listed[at] * (unpaid + paid) + (1.0 - block.is_followed[at]) * onward;
                let conserved = unpaid + paid + onward - block.follows[at] * before - block.supply[at];
                let tolls = unpaid_toll * (unpaid + payment - 1.0) + paid_toll * (paid + block.is_obstacle[at] * onward - payment);
                let rents = unpaid * (rent[UNPAID] - subsidy[UNPAID]) + paid * (rent[PAID] - subsidy[PAID]);
                sum += block.size[at] * (block.supply[at] - served + value * conserved + tolls + rents);
                before = onward;
            }
            total += f64::from(sum);
        }
        for Place { state, terms, .. } in &self.places {
            let refund = |side: usize| state.rent[side] * terms.seats as f32 - state.subsidy[side] * terms.minimum as f32;
            total += f64::from(state.payment * (terms.price.unwrap_or(0) as f32 - refund(PAID)) - (1.0 - state.payment) * refund(UNPAID));
        }
        total
    }

    pub(super) fn toll(&self, slot: usize, side: usize) -> f32 {
        if self.average > 0.0 { self.blocks[slot / WIDTH].mean[side][slot % WIDTH] } else { self.get(slot, TOLLS[side]) }
    }

    pub(super) fn rents(&self) -> impl Iterator<Item = [f32; 2]> {
        self.places.iter().map(|place| if self.average > 0.0 { place.mean } else { [0, 1].map(|side| place.state.rent[side] - place.state.subsidy[side]) })
    }

    /// How much of the object is paid for, from 0 to 1.
    pub fn payment(&self, object: Object) -> f32 {
        self.places[object].state.payment.clamp(0.0, 1.0)
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = ObjectState> {
        self.places.iter().map(|place| place.state)
    }

    pub(super) fn slot_count(&self) -> usize {
        self.slot_count
    }

    pub(super) fn get(&self, slot: usize, variable: usize) -> f32 {
        self.blocks[slot / WIDTH].state[variable][slot % WIDTH]
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn iterate(this: &mut Relaxation, iterations: usize) {
    let (stride, most_value) = (this.stride, this.most_value);
    for _ in 0..iterations {
        this.age += 1.0;
        let weight = (this.average / this.age).min(1.0);
        for ((place, shown), gathered) in this.places.iter_mut().zip(&mut this.shown).zip(&mut this.gathered) {
            *shown = place.move_payment(std::mem::take(gathered)[2], stride);
        }
        let mut onward_before = 0.0;
        for position in 0..this.blocks.len() {
            let value_after = this.blocks.get(position + 1).map_or(0.0, |next| next.state[VALUE][0]);
            let block = &mut this.blocks[position];
            onward_before = block.update(onward_before, value_after, &this.shown, &mut this.gathered, most_value, stride);
            if weight > 0.0 {
                for side in 0..2 { for at in 0..WIDTH { block.mean[side][at] += weight * (block.state[TOLLS[side]][at] - block.mean[side][at]); } }
            }
        }
        for ((place, shown), gathered) in this.places.iter_mut().zip(&this.shown).zip(&this.gathered) {
            place.move_rents(shown[2], [gathered[UNPAID], gathered[PAID]], most_value, stride);
            for side in 0..2 { place.mean[side] += weight * (place.state.rent[side] - place.state.subsidy[side] - place.mean[side]); }
        }
    }
}

/// 1 over the number of rows that each primal variable is in, and of the variables in each row.
fn steps(slot: Slot, terms: Terms, follows: bool, is_followed: bool, weight: f32) -> SlotState {
    let has_tolls = terms.is_undecided() && matches!(slot.role, Role::Listed | Role::Repeated);
    let seats = [slot.is_seat && !terms.is_free(), slot.is_seat && terms.price.is_some()].map(f32::from);
    let onward = f32::from(slot.leads_on && !(slot.is_obstacle && terms.price.is_none()));
    let (tolled, blocked) = (f32::from(has_tolls), f32::from(has_tolls && slot.is_obstacle));

    let mut steps = [0.0; variable::COUNT];
    for side in [UNPAID, PAID] {
        steps[SEATS[side]] = seats[side] / (1.0 + weight + tolled);
    }
    steps[ONWARD] = onward / (1.0 + f32::from(is_followed) + blocked);
    steps[TOLLS[UNPAID]] = tolled * seats[UNPAID] / 2.0;
    steps[TOLLS[PAID]] = tolled / (1.0 + seats[PAID] + blocked);
    steps[VALUE] = 1.0 / (seats[UNPAID] + seats[PAID] + onward + f32::from(follows)).max(1.0);
    steps
}

/// Unlike `f32::clamp`, this is two instructions.
fn limit(value: f32, least: f32, most: f32) -> f32 {
    let value = if value > least { value } else { least };
    if value < most { value } else { most }
}

/// Strides from `state` past `target`. Returns 2 · target − the old state.
fn stride_to(state: &mut f32, target: f32, stride: f32) -> f32 {
    let change = target - *state;
    *state = (*state + stride * change) + DRIFT;
    target + change
}

impl Place {
    fn move_payment(&mut self, tolls: f32, stride: f32) -> Shown {
        let (state, terms) = (&mut self.state, self.terms);
        let refund = |side: usize| state.rent[side] * terms.seats as f32 - state.subsidy[side] * terms.minimum as f32;
        let slope = terms.price.unwrap_or(0) as f32 + refund(UNPAID) - refund(PAID) + tolls;
        let target = limit(state.payment - self.payment_step * slope, 0.0, 1.0);
        let ahead = stride_to(&mut state.payment, target, stride);
        [state.rent[UNPAID] - state.subsidy[UNPAID], state.rent[PAID] - state.subsidy[PAID], ahead, 0.0]
    }

    /// Each side has its share of the seats and of the minimum. Where those are equal, the rent alone
    /// stands for both, and may be negative.
    fn move_rents(&mut self, payment: f32, loads: [f32; 2], most_value: f32, stride: f32) {
        let (state, Terms { seats, minimum, .. }) = (&mut self.state, self.terms);
        let is_exact = minimum == seats && minimum > 0;
        for (side, share) in [(UNPAID, 1.0 - payment), (PAID, payment)] {
            let rent = state.rent[side] + self.rent_step * (loads[side] - share * seats as f32);
            stride_to(&mut state.rent[side], limit(rent, if is_exact { f32::MIN } else { 0.0 }, most_value), stride);
            if minimum > 0 && !is_exact {
                let subsidy = state.subsidy[side] + self.rent_step * (share * minimum as f32 - loads[side]);
                stride_to(&mut state.subsidy[side], subsidy.max(0.0), stride);
            }
        }
    }
}

impl Block {
    /// Takes the primal and then the dual step. Returns how much goes onward from the last slot.
    #[inline(always)]
    fn update(&mut self, onward_before: f32, value_after: f32, shown: &[Shown], gathered: &mut [Gathered], most_value: f32, stride: f32) -> f32 {
        let shown: [Shown; WIDTH] = from_fn(|at| shown[self.object[at] as usize]);
        let [unpaid, paid, onward, unpaid_toll, paid_toll, value] = &mut self.state;
        let (step, listed) = (&self.step, &self.is_listed);
        let mut next_value = [value_after; WIDTH];
        next_value[..WIDTH - 1].copy_from_slice(&value[1..]);

        let (mut unpaid_ahead, mut paid_ahead, mut onward_ahead) = ([0.0; WIDTH], [0.0; WIDTH], [onward_before; WIDTH + 1]);
        for at in 0..WIDTH {
            let worth = listed[at] - value[at];
            let gain = worth - unpaid_toll[at] - shown[at][UNPAID];
            let target = limit(unpaid[at] + step[SEATS[UNPAID]][at] * gain, 0.0, 1.0);
            unpaid_ahead[at] = stride_to(&mut unpaid[at], target, stride);

            let gain = worth - paid_toll[at] - shown[at][PAID];
            let target = limit(paid[at] + step[SEATS[PAID]][at] * gain, 0.0, 1.0);
            paid_ahead[at] = stride_to(&mut paid[at], target, stride);

            // Beyond the last slot, an agent is served.
            let beyond = 1.0 + self.is_followed[at] * (next_value[at] - 1.0);
            let gain = beyond - value[at] - self.is_obstacle[at] * paid_toll[at];
            let target = limit(onward[at] + step[ONWARD][at] * gain, listed[at] - 1.0, listed[at]);
            onward_ahead[at + 1] = stride_to(&mut onward[at], target, stride);
        }

        let mut sums = [Gathered::default(); WIDTH];
        for at in 0..WIDTH {
            let (payment, leaving) = (shown[at][2], onward_ahead[at + 1]);
            let excess = unpaid_ahead[at] - (1.0 - payment);
            let target = limit(unpaid_toll[at] + step[TOLLS[UNPAID]][at] * excess, 0.0, most_value);
            stride_to(&mut unpaid_toll[at], target, stride);

            let excess = paid_ahead[at] + self.is_obstacle[at] * leaving - payment;
            let target = limit(paid_toll[at] + step[TOLLS[PAID]][at] * excess, 0.0, most_value);
            stride_to(&mut paid_toll[at], target, stride);

            let arriving = self.follows[at] * onward_ahead[at] + self.supply[at];
            let excess = unpaid_ahead[at] + paid_ahead[at] + leaving - arriving;
            let target = limit(value[at] + step[VALUE][at] * excess, self.least_value[at], most_value);
            stride_to(&mut value[at], target, stride);

            let size = self.size[at];
            sums[at] = [size * unpaid_ahead[at], size * paid_ahead[at], size * (unpaid_toll[at] - paid_toll[at]), 0.0];
        }
        for (&object, sums) in self.object.iter().zip(sums) {
            let total = &mut gathered[object as usize];
            *total = from_fn(|position| total[position] + sums[position]);
        }
        onward_ahead[WIDTH]
    }
}
