//! Eight slots, which vector instructions update together.
//!
//! A large problem waits for memory, so all that is fixed about a slot is packed into three words.

use pulp::cast;
use wide::{f32x4, f32x8, i32x8};

use super::place::Kind;
use super::slots::{Role, Slot};
use super::{DRIFT, PAID, PRIMAL_WEIGHT, RENT_WEIGHT, STRIDE, UNPAID};
use crate::model::{Chain, Ending, Terms};
use crate::solve::simd::{Portable, Simd};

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
/// The step for each sum of coefficients, on that grid.
const STEPS: [i32; 8] = [24, 24, 12, 8, 6, 4, 4, 3];

/// An object's index takes the low bits of its word, and these flags one high bit each.
const OBJECT: i32 = (1 << 24) - 1;
/// The cohort's supply enters here.
const IS_SUPPLIED: u32 = 24;
/// It is on the list, where a seat serves and the way leads forward.
const IS_LISTED: u32 = 25;
const IS_OBSTACLE: u32 = 26;
/// The slot before it, and the one after it, belong to the same chain.
const FOLLOWS: u32 = 27;
const IS_FOLLOWED: u32 = 28;
/// Nobody can be dropped, so its row is an equation and its value may be negative.
const IS_SEATED: u32 = 29;

const _: () = assert!(crate::market::limits::MAX_NAMES <= OBJECT as usize);

/// Where a slot stands: at a position in a chain of so many slots, for so many agents.
pub(super) struct Setting<'a> {
    pub size: u32,
    pub chain: Chain<'a>,
    pub in_chain: usize,
    pub length: usize,
}

#[derive(Clone, Default)]
pub(super) struct Block {
    pub state: [f32x8; VARIABLES],
    objects_and_flags: i32x8,
    /// A variable that the slot does not have has step 0, and stays 0.
    steps: i32x8,
    size: f32x8,
}

impl Block {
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
            .iter()
            .map(|&(flag, holds)| i32::from(holds) << flag)
            .sum();
        self.objects_and_flags.as_mut_array()[lane] = slot.object.raw() as i32 | flags;
        self.size.as_mut_array()[lane] = setting.size as f32;
        let steps = steps(slot, terms, follows, is_followed);
        let mut packed = 0;
        for variable in 0..VARIABLES {
            packed |= steps[variable] << (STEP_BITS * variable);
            self.state[variable].as_mut_array()[lane] =
                state[variable] * f32::from(steps[variable] > 0);
        }
        self.steps.as_mut_array()[lane] = packed;
        TOLLS.iter().map(|&toll| u32::from(steps[toll] > 0)).sum()
    }

    pub fn get(&self, lane: usize, variable: usize) -> f32 {
        self.state[variable].as_array()[lane]
    }

    /// `values` where the slot has `flag`, and 0 elsewhere.
    #[inline(always)]
    fn only_if<S: Simd>(&self, simd: S, flag: u32, values: S::V) -> S::V {
        simd.has_bit(self.objects_and_flags, flag) & values
    }

    /// The object's position in a `table` whose length is a power of two. Masking by that length
    /// drops the flags, and shows the compiler that no check of the bounds is needed.
    #[inline(always)]
    fn position_in(&self, table: &[f32x4], lane: usize) -> usize {
        self.objects_and_flags.as_array()[lane] as usize & (table.len() - 1)
    }

    /// What each slot's object shows: its two rents, and its payment.
    #[inline(always)]
    fn look_up<S: Simd>(&self, simd: S, shown: &[f32x4]) -> [S::V; 4] {
        assert!(shown.len().is_power_of_two());
        let pair = |lane| {
            cast([
                shown[self.position_in(shown, lane)],
                shown[self.position_in(shown, lane + 4)],
            ])
        };
        simd.transpose([
            simd.load(pair(0)),
            simd.load(pair(1)),
            simd.load(pair(2)),
            simd.load(pair(3)),
        ])
    }

    /// Moves a variable along its `gradient`, and no further than `limits`. Returns 2x̂ − x.
    #[inline(always)]
    fn advance<S: Simd>(
        &mut self,
        simd: S,
        variable: usize,
        gradient: S::V,
        [least, most]: [S::V; 2],
    ) -> S::V {
        let shift = STEP_BITS * variable;
        let weight = if variable <= ONWARD {
            PRIMAL_WEIGHT
        } else {
            1.0 / PRIMAL_WEIGHT
        };
        let bits = simd.masked(self.steps, ((1 << STEP_BITS) - 1) << shift);
        let step = bits * simd.splat(weight / STEP_GRID / (1 << shift) as f32);

        let state = simd.load(self.state[variable]);
        let target = simd.clamp(state + step * gradient, least, most);
        let change = target - state;
        self.state[variable] =
            simd.store((state + simd.splat(DRIFT)) + change * simd.splat(STRIDE));
        target + change
    }

    /// Takes the primal and then the dual step, between the block `before` and the `next` one's
    /// values. Returns what goes onward, as 2x̂ − x.
    #[inline(always)]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        [before, next]: [S::V; 2],
        most_value: f32,
        shown: &[f32x4],
        gathered: &mut [f32x4],
    ) -> S::V {
        let (zero, one) = (simd.splat(0.0), simd.splat(1.0));
        let [unpaid_rent, paid_rent, payment, _] = self.look_up(simd, shown);
        let unpaid_toll = simd.load(self.state[TOLLS[UNPAID]]);
        let paid_toll = simd.load(self.state[TOLLS[PAID]]);
        let value = simd.load(self.state[VALUE]);
        let listed = self.only_if(simd, IS_LISTED, one);

        let gain = listed - value;
        let unpaid = self.advance(
            simd,
            SEATS[UNPAID],
            gain - unpaid_toll - unpaid_rent,
            [zero, one],
        );
        let paid = self.advance(simd, SEATS[PAID], gain - paid_toll - paid_rent, [zero, one]);
        // Beyond the last slot, an agent is served.
        let beyond = one + self.only_if(simd, IS_FOLLOWED, simd.of_next(value, next) - one);
        let gain = beyond - value - self.only_if(simd, IS_OBSTACLE, paid_toll);
        let onward = self.advance(simd, ONWARD, gain, [listed - one, listed]);

        let [by_unpaid, by_paid, by_balance] =
            self.excesses(simd, [unpaid, paid, onward], before, payment);
        let most = simd.splat(most_value);
        let least_value = self.only_if(simd, IS_SEATED, simd.splat(f32::MIN));
        self.advance(simd, TOLLS[UNPAID], by_unpaid, [zero, most]);
        self.advance(simd, TOLLS[PAID], by_paid, [zero, most]);
        self.advance(simd, VALUE, by_balance, [least_value, most]);

        let size = simd.load(self.size);
        let tolls = simd.load(self.state[TOLLS[UNPAID]]) - simd.load(self.state[TOLLS[PAID]]);
        let sums = simd.transpose([size * unpaid, size * paid, size * tolls, zero]);
        assert!(gathered.len().is_power_of_two());
        for (lane, &sums) in sums.iter().enumerate() {
            let [lower, upper]: [f32x4; 2] = cast(simd.store(sums));
            gathered[self.position_in(gathered, lane)] += lower;
            gathered[self.position_in(gathered, lane + 4)] += upper;
        }
        onward
    }

    /// Ax − b in the rows of the two tolls and of the value.
    #[inline(always)]
    fn excesses<S: Simd>(
        &self,
        simd: S,
        [unpaid, paid, onward]: [S::V; 3],
        before: S::V,
        payment: S::V,
    ) -> [S::V; 3] {
        let one = simd.splat(1.0);
        let entering = self.only_if(simd, FOLLOWS, simd.of_previous(before, onward))
            + self.only_if(simd, IS_SUPPLIED, one);
        [
            unpaid + payment - one,
            paid + self.only_if(simd, IS_OBSTACLE, onward) - payment,
            unpaid + paid + onward - entering,
        ]
    }

    /// The slots' terms of the Lagrangian, where `before` goes onward from the block before.
    pub fn lagrangian(&self, before: f32x8, shown: &[f32x4]) -> f32 {
        let only_if = |flag, values| self.only_if(Portable, flag, values);
        let [unpaid_rent, paid_rent, payment, _] = self.look_up(Portable, shown);
        let [unpaid, paid, onward, unpaid_toll, paid_toll, value] = self.state;
        let served = only_if(IS_LISTED, unpaid + paid) + onward - only_if(IS_FOLLOWED, onward);
        let [by_unpaid, by_paid, by_balance] =
            self.excesses(Portable, [unpaid, paid, onward], before, payment);
        let own_rows = unpaid_toll * by_unpaid + paid_toll * by_paid + value * by_balance;
        let rents = unpaid_rent * unpaid + paid_rent * paid;
        let terms = self.size * (only_if(IS_SUPPLIED, f32x8::ONE) - served + own_rows + rents);
        terms.to_array().iter().sum()
    }
}

/// 1 over the number of rows that each primal variable is in, and of the variables in each row.
fn steps(slot: Slot, terms: Terms, follows: bool, is_followed: bool) -> [i32; VARIABLES] {
    let is_listed = matches!(slot.role, Role::Listed | Role::Repeated);
    let paid_toll = usize::from(is_listed && terms.is_undecided());
    let unpaid_toll =
        usize::from(is_listed && (terms.is_undecided() || Kind::of(terms) == Kind::Closable));
    let seats = [
        usize::from(slot.is_seat && !terms.is_free()),
        usize::from(slot.is_seat && terms.price.is_some()),
    ];
    let onward = usize::from(slot.leads_on && !(slot.is_obstacle && terms.price.is_none()));
    let blocked = paid_toll * usize::from(slot.is_obstacle);
    let (object_rows, group_rows) = (
        RENT_WEIGHT.ceil() as usize,
        usize::from(terms.group.is_some()),
    );
    let step = |exists: usize, coefficients: usize| exists as i32 * STEPS[coefficients];
    [
        // A seat is in the rows of its slot, its toll, its object and its group.
        step(
            seats[UNPAID],
            1 + unpaid_toll + object_rows + 2 * group_rows,
        ),
        step(seats[PAID], 1 + paid_toll + object_rows + group_rows),
        // Going onward is in the rows of this slot, the next, and the paid toll.
        step(onward, 1 + usize::from(is_followed) + blocked),
        // A toll's row holds the payment, and what the toll is charged for.
        step(unpaid_toll * seats[UNPAID], 2),
        step(paid_toll, 1 + seats[PAID] + blocked),
        step(
            1,
            seats[UNPAID] + seats[PAID] + onward + usize::from(follows),
        ),
    ]
}
