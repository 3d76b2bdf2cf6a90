//! One object in the relaxation. With y as its payment, it has these rows for each side:
//!
//! ```text
//! load ≤ share · seats       its dual is the rent
//! load ≥ share · minimum     its dual is the subsidy
//! ```
//!
//! The unpaid side's share is 1 − y, and the paid side's is y. Two [kinds](Kind) differ from that.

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

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// It is never paid for, and has a quorum. Its y says how far it is closed, and the paid side
    /// is empty. The unpaid toll then keeps each agent's share of a seat within what is open.
    Closable,
    /// Its loads are its members'. One row limits the unpaid load to (1 − y) · seats, and one the
    /// whole load. An unpaid seat pays the rents of both.
    Group,
}

impl Kind {
    pub fn of(terms: Terms) -> Self {
        match terms {
            Terms { is_group: true, .. } => Self::Group,
            Terms {
                price: None,
                quorum: 1..,
                ..
            } => Self::Closable,
            _ => Self::Plain,
        }
    }
}

pub(super) struct Place {
    pub state: ObjectState,
    terms: Terms,
    kind: Kind,
    /// The agents with a seat there, and their tolls there.
    seated: f32,
    tolls: f32,
    /// Of both sides, after the last iteration.
    load: f32,
    payment_step: f32,
    rent_step: f32,
}

impl Place {
    pub fn new((&terms, state): (&Terms, ObjectState)) -> Self {
        let kind = Kind::of(terms);
        let terms = if kind == Kind::Closable {
            Terms {
                minimum: terms.quorum,
                ..terms
            }
        } else {
            terms
        };
        let mut place = Self {
            state,
            terms,
            kind,
            seated: 0.0,
            tolls: 0.0,
            load: 0.0,
            payment_step: 0.0,
            rent_step: 0.0,
        };
        if !place.can_move() {
            place.state.payment = f32::from(terms.is_free());
        }
        if !place.has_subsidies() {
            (place.state.rent, place.state.subsidy) =
                ([UNPAID, PAID].map(|side| state.net_rent(side)), [0.0; 2]);
        }
        if kind == Kind::Closable {
            (place.state.rent[PAID], place.state.subsidy[PAID]) = (0.0, 0.0);
        }
        place
    }

    fn can_move(&self) -> bool {
        self.terms.is_undecided() || self.kind == Kind::Closable
    }

    /// What a seat on each side costs here, without the rent of its group.
    pub fn rents(&self) -> [f32; 2] {
        let [unpaid, paid] = [UNPAID, PAID].map(|side| self.state.net_rent(side));
        [
            if self.kind == Kind::Group {
                unpaid + paid
            } else {
                unpaid
            },
            paid,
        ]
    }

    /// How far an object with a quorum is open, from 0 to 1.
    pub fn opening(&self) -> f32 {
        let share = if self.kind == Kind::Closable {
            1.0 - self.state.payment
        } else {
            self.load / self.terms.quorum as f32
        };
        share.clamp(0.0, 1.0)
    }

    /// Where all seats must be taken, the rent alone stands for both rows, and may be negative.
    fn has_subsidies(&self) -> bool {
        (1..self.terms.seats).contains(&self.terms.minimum) && self.kind != Kind::Group
    }

    /// Takes note of a slot of so many agents.
    pub fn count(&mut self, size: u32, is_seat: bool, tolls: u32) {
        self.seated += (size * u32::from(is_seat)) as f32;
        self.tolls += (size * tolls) as f32;
    }

    pub fn choose_steps(&mut self) {
        let Terms { seats, minimum, .. } = self.terms;
        // The payment's coefficients in the rows of one side. Once it is decided, it is a constant.
        let limits =
            (seats + minimum * u32::from(self.has_subsidies())) as f32 * f32::from(self.can_move());
        let rows = if self.has_subsidies() { 2.0 } else { 1.0 };
        self.rent_step = RENT_WEIGHT / PRIMAL_WEIGHT / (rows * (self.seated + limits)).max(1.0);
        if self.kind == Kind::Group {
            // Its rows count once, and the second has both sides' seats.
            self.rent_step = 1.0 / PRIMAL_WEIGHT / (2.0 * self.seated + limits).max(1.0);
        }
        if self.can_move() {
            self.payment_step = PRIMAL_WEIGHT / (self.tolls + 2.0 * RENT_WEIGHT * limits).max(1.0);
        }
    }

    fn refund(&self, side: usize) -> f32 {
        if self.kind == Kind::Group {
            return self.rents()[side] * self.terms.seats as f32;
        }
        self.state.rent[side] * self.terms.seats as f32
            - self.state.subsidy[side] * self.terms.minimum as f32
    }

    fn price(&self) -> f32 {
        self.terms.price.unwrap_or(0) as f32
    }

    /// `tolls` are the unpaid less the paid ones. Returns what the slots read.
    #[inline(always)]
    pub fn move_payment(&mut self, tolls: f32) -> [f32; 4] {
        let slope = self.price() + self.refund(UNPAID) - self.refund(PAID) + tolls;
        let target = (self.state.payment - self.payment_step * slope).clamp(0.0, 1.0);
        let ahead = stride(&mut self.state.payment, target);
        let [unpaid, paid] = self.rents();
        [unpaid, paid, ahead, 0.0]
    }

    #[inline(always)]
    pub fn move_rents(&mut self, payment: f32, loads: [f32; 2], most_rent: f32) {
        let (Terms { seats, minimum, .. }, has_subsidies) = (self.terms, self.has_subsidies());
        let least_rent = if minimum == 0 || has_subsidies {
            0.0
        } else {
            f32::MIN
        };
        self.load = loads[UNPAID] + loads[PAID];
        let rows = match self.kind {
            Kind::Plain => [
                (1.0 - payment, loads[UNPAID], least_rent),
                (payment, loads[PAID], least_rent),
            ],
            Kind::Closable => [(1.0 - payment, loads[UNPAID], least_rent), (0.0, 0.0, 0.0)],
            Kind::Group => [
                (1.0 - payment, loads[UNPAID], 0.0),
                (1.0, self.load, least_rent),
            ],
        };
        for (side, (share, load, least_rent)) in rows.into_iter().enumerate() {
            let rent = self.state.rent[side] + self.rent_step * (load - share * seats as f32);
            stride(
                &mut self.state.rent[side],
                rent.max(least_rent).min(most_rent),
            );
            if has_subsidies {
                let subsidy =
                    self.state.subsidy[side] + self.rent_step * (share * minimum as f32 - load);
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
