//! Four slots, which vector instructions update together.
//!
//! A large problem waits for memory, so all that is fixed about a slot is packed into three words.

use wide::{f32x4, i32x4};

use super::place::Kind;
use super::slots::{Role, Slot};
use super::{DRIFT, PAID, PRIMAL_WEIGHT, RENT_WEIGHT, STRIDE, UNPAID};
use crate::model::{Chain, Ending, Terms};

pub(super) const WIDTH: usize = 4;

/// The variables of a slot, by their positions in a [`SlotState`]. The first three are primal.
const SEATS: [usize; 2] = [0, 1];
pub(super) const ONWARD: usize = 2;
pub(super) const TOLLS: [usize; 2] = [3, 4];
pub(super) const VALUE: usize = 5;
pub(super) const VARIABLES: usize = 6;

pub(super) type SlotState = [f32; VARIABLES];

/// A step takes so many bits, as a multiple of 1 / `STEP_GRID`. It is rounded down, which is safe.
const STEP_BITS: usize = 5;
const STEP_GRID: f32 = 24.0;

/// An object's index takes the low bits of its word, and these flags the high ones.
const OBJECT: i32 = (1 << 24) - 1;
/// The cohort's supply enters here.
const IS_SUPPLIED: i32 = 1 << 24;
/// It is on the list, where a seat serves and the way leads forward.
const IS_LISTED: i32 = 1 << 25;
const IS_OBSTACLE: i32 = 1 << 26;
/// The slot before it, and the one after it, belong to the same chain.
const FOLLOWS: i32 = 1 << 27;
const IS_FOLLOWED: i32 = 1 << 28;
/// Nobody can be dropped, so its row is an equation and its value may be negative.
const IS_SEATED: i32 = 1 << 29;

const _: () = assert!(crate::market::limits::MAX_NAMES <= OBJECT as usize);

/// Where a slot stands: at a position in a chain of so many slots, for so many agents.
pub(super) struct Setting<'a> {
    pub size: u32,
    pub chain: Chain<'a>,
    pub in_chain: usize,
    pub length: usize,
}

#[derive(Clone, Default)]
pub(super) struct Quad {
    pub state: [f32x4; VARIABLES],
    objects_and_flags: i32x4,
    /// A variable that the slot does not have has step 0, and stays 0.
    steps: i32x4,
    size: f32x4,
}

impl Quad {
    /// Returns how many tolls the slot has.
    pub fn set(
        &mut self,
        lane: usize,
        slot: Slot,
        terms: Terms,
        setting: Setting,
        state: SlotState,
    ) -> u32 {
        let (follows, is_followed) = (setting.in_chain > 0, setting.in_chain + 1 < setting.length);
        let flags = [
            (
                IS_SUPPLIED,
                setting.in_chain == setting.chain.fallback.len(),
            ),
            (IS_LISTED, slot.role != Role::Fallback),
            (IS_OBSTACLE, slot.is_obstacle),
            (FOLLOWS, follows),
            (IS_FOLLOWED, is_followed),
            (IS_SEATED, setting.chain.ending == Ending::Seated),
        ];
        let flags: i32 = flags
            .into_iter()
            .map(|(flag, holds)| flag * i32::from(holds))
            .sum();
        self.objects_and_flags.as_mut_array()[lane] = slot.object.raw() as i32 | flags;
        self.size.as_mut_array()[lane] = setting.size as f32;
        let steps = steps(slot, terms, follows, is_followed);
        for variable in (0..VARIABLES).filter(|&variable| steps[variable] > 0) {
            self.steps.as_mut_array()[lane] |= steps[variable] << (STEP_BITS * variable);
            self.state[variable].as_mut_array()[lane] = state[variable];
        }
        TOLLS.iter().map(|&toll| u32::from(steps[toll] > 0)).sum()
    }

    pub fn get(&self, lane: usize, variable: usize) -> f32 {
        self.state[variable].as_array()[lane]
    }

    /// `values` where the slot has `flag`, and 0 elsewhere.
    #[inline(always)]
    fn only_if(&self, flag: i32, values: f32x4) -> f32x4 {
        let has_flag = (self.objects_and_flags & i32x4::splat(flag)).simd_eq(i32x4::splat(flag));
        f32x4::from_bits(has_flag.cast_unsigned()) & values
    }

    #[inline(always)]
    fn objects(&self) -> [usize; WIDTH] {
        self.objects_and_flags
            .to_array()
            .map(|word| (word & OBJECT) as usize)
    }

    /// Moves a variable along its `gradient`, and no further than `limits`. Returns 2x̂ − x.
    #[inline(always)]
    fn advance(&mut self, variable: usize, gradient: f32x4, [least, most]: [f32x4; 2]) -> f32x4 {
        let (shift, weight) = (
            STEP_BITS * variable,
            if variable <= ONWARD {
                PRIMAL_WEIGHT
            } else {
                1.0 / PRIMAL_WEIGHT
            },
        );
        let bits = self.steps & i32x4::splat(((1 << STEP_BITS) - 1) << shift);
        let step = bits.round_float() * (weight / STEP_GRID / (1 << shift) as f32);

        let state = self.state[variable];
        let target = (state + step * gradient).fast_max(least).fast_min(most);
        let change = target - state;
        self.state[variable] = (state + change * STRIDE) + DRIFT;
        target + change
    }

    /// Takes the primal and then the dual step, between the quad `before` and the `next` one's
    /// values. Returns what goes onward, as 2x̂ − x.
    #[inline(always)]
    pub fn update(
        &mut self,
        before: f32x4,
        next: f32x4,
        most_value: f32,
        shown: &[f32x4],
        gathered: &mut [f32x4],
    ) -> f32x4 {
        let (zero, one, objects) = (f32x4::ZERO, f32x4::ONE, self.objects());
        let [unpaid_rent, paid_rent, payment, _] =
            f32x4::transpose(objects.map(|object| shown[object]));
        let [.., unpaid_toll, paid_toll, value] = self.state;
        let listed = self.only_if(IS_LISTED, one);

        let unpaid = self.advance(
            SEATS[UNPAID],
            listed - value - unpaid_toll - unpaid_rent,
            [zero, one],
        );
        let paid = self.advance(
            SEATS[PAID],
            listed - value - paid_toll - paid_rent,
            [zero, one],
        );
        // Beyond the last slot, an agent is served.
        let beyond = one + self.only_if(IS_FOLLOWED, of_next_slots(value, next) - one);
        let onward = self.advance(
            ONWARD,
            beyond - value - self.only_if(IS_OBSTACLE, paid_toll),
            [listed - one, listed],
        );

        let [by_unpaid, by_paid, by_balance] =
            self.excesses([unpaid, paid, onward], before, payment);
        let most = f32x4::splat(most_value);
        self.advance(TOLLS[UNPAID], by_unpaid, [zero, most]);
        self.advance(TOLLS[PAID], by_paid, [zero, most]);
        self.advance(
            VALUE,
            by_balance,
            [self.only_if(IS_SEATED, f32x4::splat(f32::MIN)), most],
        );

        let tolls = self.state[TOLLS[UNPAID]] - self.state[TOLLS[PAID]];
        let sums = f32x4::transpose([
            self.size * unpaid,
            self.size * paid,
            self.size * tolls,
            zero,
        ]);
        for (object, sums) in objects.into_iter().zip(sums) {
            gathered[object] += sums;
        }
        onward
    }

    /// Ax − b in the rows of the two tolls and of the value.
    #[inline(always)]
    fn excesses(
        &self,
        [unpaid, paid, onward]: [f32x4; 3],
        before: f32x4,
        payment: f32x4,
    ) -> [f32x4; 3] {
        let entering = self.only_if(FOLLOWS, of_previous_slots(before, onward))
            + self.only_if(IS_SUPPLIED, f32x4::ONE);
        [
            unpaid + payment - 1.0,
            paid + self.only_if(IS_OBSTACLE, onward) - payment,
            unpaid + paid + onward - entering,
        ]
    }

    /// The slots' terms of the Lagrangian, where `before` goes onward from the quad before.
    pub fn lagrangian(&self, before: f32x4, shown: &[f32x4]) -> f32 {
        let [unpaid_rent, paid_rent, payment, _] =
            f32x4::transpose(self.objects().map(|object| shown[object]));
        let [unpaid, paid, onward, unpaid_toll, paid_toll, value] = self.state;
        let served =
            self.only_if(IS_LISTED, unpaid + paid) + onward - self.only_if(IS_FOLLOWED, onward);
        let [by_unpaid, by_paid, by_balance] =
            self.excesses([unpaid, paid, onward], before, payment);
        let own_rows = unpaid_toll * by_unpaid + paid_toll * by_paid + value * by_balance;
        let rents = unpaid_rent * unpaid + paid_rent * paid;
        (self.size * (self.only_if(IS_SUPPLIED, f32x4::ONE) - served + own_rows + rents))
            .to_array()
            .iter()
            .sum()
    }
}

#[inline(always)]
fn of_next_slots(own: f32x4, next: f32x4) -> f32x4 {
    let ([_, b, c, d], [e, ..]) = (own.to_array(), next.to_array());
    f32x4::from_array([b, c, d, e])
}

#[inline(always)]
fn of_previous_slots(before: f32x4, own: f32x4) -> f32x4 {
    let ([.., a], [b, c, d, _]) = (before.to_array(), own.to_array());
    f32x4::from_array([a, b, c, d])
}

/// 1 over the number of rows that each primal variable is in, and of the variables in each row.
fn steps(slot: Slot, terms: Terms, follows: bool, is_followed: bool) -> [i32; VARIABLES] {
    let is_listed = matches!(slot.role, Role::Listed | Role::Repeated);
    let paid_toll = f32::from(is_listed && terms.is_undecided());
    let unpaid_toll =
        f32::from(is_listed && (terms.is_undecided() || Kind::of(terms) == Kind::Closable));
    let seats = [
        slot.is_seat && !terms.is_free(),
        slot.is_seat && terms.price.is_some(),
    ]
    .map(f32::from);
    let onward = f32::from(slot.leads_on && !(slot.is_obstacle && terms.price.is_none()));
    let (blocked, group_rows) = (
        paid_toll * f32::from(slot.is_obstacle),
        f32::from(terms.group.is_some()),
    );
    let step = |exists: f32, coefficients: f32| (exists * STEP_GRID / coefficients.max(1.0)) as i32;
    [
        // A seat is in the rows of its slot, its toll, its object and its group.
        step(
            seats[UNPAID],
            1.0 + unpaid_toll + RENT_WEIGHT + 2.0 * group_rows,
        ),
        step(seats[PAID], 1.0 + paid_toll + RENT_WEIGHT + group_rows),
        // Going onward is in the rows of this slot, the next, and the paid toll.
        step(onward, 1.0 + f32::from(is_followed) + blocked),
        // A toll's row holds the payment, and what the toll is charged for.
        step(unpaid_toll * seats[UNPAID], 2.0),
        step(paid_toll, 1.0 + seats[PAID] + blocked),
        step(
            1.0,
            seats[UNPAID] + seats[PAID] + onward + f32::from(follows),
        ),
    ]
}
