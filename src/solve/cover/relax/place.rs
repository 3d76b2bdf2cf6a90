//! One object in the relaxation. With y as its payment, it has these rows for each side:
//!
//! ```text
//! load ≤ share · seats       its dual is the rent
//! load ≥ share · minimum     its dual is the subsidy
//! ```
//!
//! The unpaid side's share is 1 − y, and the paid side's is y.

use super::{DRIFT, PAID, PRIMAL_WEIGHT, RENT_WEIGHT, STRIDE, UNPAID};
use crate::model::Terms;

#[derive(Clone, Copy, Default)]
pub(super) struct ObjectState {
    pub payment: f32,
    rent: [f32; 2],
    subsidy: [f32; 2],
}

impl ObjectState {
    pub fn net_rent(self, side: usize) -> f32 {
        self.rent[side] - self.subsidy[side]
    }
}

pub(super) struct Place {
    pub state: ObjectState,
    terms: Terms,
    /// The agents with a seat there, and their tolls there.
    seated: f32,
    tolls: f32,
    payment_step: f32,
    rent_step: f32,
}

impl Place {
    pub fn new((&terms, mut state): (&Terms, ObjectState)) -> Self {
        if !terms.is_undecided() {
            state.payment = f32::from(terms.is_free());
        }
        let mut place = Self { state, terms, seated: 0.0, tolls: 0.0, payment_step: 0.0, rent_step: 0.0 };
        if !place.has_subsidies() {
            (place.state.rent, place.state.subsidy) = ([UNPAID, PAID].map(|side| state.net_rent(side)), [0.0; 2]);
        }
        place
    }

    /// Where all seats must be taken, the rent alone stands for both rows, and may be negative.
    fn has_subsidies(&self) -> bool {
        (1..self.terms.seats).contains(&self.terms.minimum)
    }

    /// Takes note of a slot of so many agents.
    pub fn count(&mut self, size: u32, is_seat: bool, tolls: u32) {
        self.seated += (size * u32::from(is_seat)) as f32;
        self.tolls += (size * tolls) as f32;
    }

    pub fn choose_steps(&mut self) {
        let Terms { seats, minimum, .. } = self.terms;
        // The payment's coefficients in the rows of one side. Once it is decided, it is a constant.
        let limits = (seats + minimum * u32::from(self.has_subsidies())) as f32 * f32::from(self.terms.is_undecided());
        let rows = if self.has_subsidies() { 2.0 } else { 1.0 };
        self.rent_step = RENT_WEIGHT / PRIMAL_WEIGHT / (rows * (self.seated + limits)).max(1.0);
        if self.terms.is_undecided() {
            self.payment_step = PRIMAL_WEIGHT / (self.tolls + 2.0 * RENT_WEIGHT * limits).max(1.0);
        }
    }

    fn refund(&self, side: usize) -> f32 {
        self.state.rent[side] * self.terms.seats as f32 - self.state.subsidy[side] * self.terms.minimum as f32
    }

    fn price(&self) -> f32 {
        self.terms.price.unwrap_or(0) as f32
    }

    /// `tolls` are the unpaid less the paid ones. Returns what the slots read.
    pub fn move_payment(&mut self, tolls: f32) -> [f32; 4] {
        let slope = self.price() + self.refund(UNPAID) - self.refund(PAID) + tolls;
        let target = (self.state.payment - self.payment_step * slope).clamp(0.0, 1.0);
        let ahead = stride(&mut self.state.payment, target);
        [self.state.net_rent(UNPAID), self.state.net_rent(PAID), ahead, 0.0]
    }

    pub fn move_rents(&mut self, payment: f32, loads: [f32; 2], most_rent: f32) {
        let (Terms { seats, minimum, .. }, has_subsidies) = (self.terms, self.has_subsidies());
        let least_rent = if minimum == 0 || has_subsidies { 0.0 } else { f32::MIN };
        for (side, share) in [(UNPAID, 1.0 - payment), (PAID, payment)] {
            let rent = self.state.rent[side] + self.rent_step * (loads[side] - share * seats as f32);
            stride(&mut self.state.rent[side], rent.max(least_rent).min(most_rent));
            if has_subsidies {
                let subsidy = self.state.subsidy[side] + self.rent_step * (share * minimum as f32 - loads[side]);
                stride(&mut self.state.subsidy[side], subsidy.max(0.0));
            }
        }
    }

    /// The terms of the Lagrangian that no slot has.
    pub fn lagrangian(&self) -> f32 {
        let payment = self.state.payment;
        payment * (self.price() - self.refund(PAID)) - (1.0 - payment) * self.refund(UNPAID)
    }
}

/// Strides from `state` past `target`. Returns 2 · target − the old state.
fn stride(state: &mut f32, target: f32) -> f32 {
    let change = target - *state;
    *state = (*state + STRIDE * change) + DRIFT;
    target + change
}
