//! The split model as one long row of *slots*, in which each chain is a path.
//!
//! A slot belongs to one object. Shares of the cohort arrive from the slot before, take an unpaid
//! or a paid seat, or go onward:
//!
//! ```text
//! unpaid + paid + onward ≤ onward of the slot before + supply     its dual is the slot's value
//!                 unpaid ≤ 1 − y                                  its dual is the unpaid toll
//!          paid + onward ≤ y                                      its dual is the paid toll
//! ```
//!
//! The cohort is supplied at the first slot of its list. Its fallback lies before that, and is
//! reached by going backward. The entries of a tie are first all seats, and then all obstacles.

use crate::market::Object;
use crate::model::{Chain, Covering, Ending};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A seat that serves nobody, and has no tolls.
    Fallback,
    /// The object's only slot in the list, or that of its seat in a tie.
    Listed,
    /// The obstacle of a tied entry.
    Repeated,
    /// The supply of an empty list. It has no object of its own.
    Bare,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Slot {
    pub object: Object,
    pub role: Role,
    pub is_seat: bool,
    /// Whether going onward needs the object to be paid for.
    pub is_obstacle: bool,
    /// Whether there is a way onward: to the next slot, or from the last to being served.
    pub leads_on: bool,
}

/// The slots of all chains, and where each cohort's begin.
pub(super) struct Layout {
    pub slots: Vec<Slot>,
    pub starts: Vec<u32>,
}

impl Layout {
    pub fn of(covering: &Covering) -> Self {
        let (mut slots, mut starts) = (Vec::with_capacity(covering.size()), vec![0]);
        for (_, chain) in covering.chains() {
            lay_out(chain, &mut slots);
            starts.push(slots.len() as u32);
        }
        Self { slots, starts }
    }

    /// The slots of each cohort in turn.
    pub fn chains(&self) -> impl Iterator<Item = &[Slot]> {
        self.starts
            .windows(2)
            .map(|span| &self.slots[span[0] as usize..span[1] as usize])
    }
}

/// Adds the slots of `chain`.
fn lay_out(chain: Chain, slots: &mut Vec<Slot>) {
    let seat = |object, role| Slot {
        object,
        role,
        is_seat: true,
        is_obstacle: false,
        leads_on: true,
    };

    slots.extend(
        chain
            .fallback
            .iter()
            .map(|&object| seat(object, Role::Fallback)),
    );
    for (tier, leads_on) in chain.tiers() {
        let (last, others) = tier.split_last().expect("a tier has an entry");
        slots.extend(
            others
                .iter()
                .filter(|entry| entry.is_seat())
                .map(|entry| seat(entry.object(), Role::Listed)),
        );
        slots.push(Slot {
            is_seat: last.is_seat(),
            is_obstacle: leads_on,
            leads_on,
            ..seat(last.object(), Role::Listed)
        });
        let obstacle = |object| Slot {
            is_seat: false,
            is_obstacle: true,
            ..seat(object, Role::Repeated)
        };
        slots.extend(
            others
                .iter()
                .filter(|_| leads_on)
                .map(|entry| obstacle(entry.object())),
        );
    }
    if chain.list.is_empty() {
        slots.push(Slot {
            is_seat: false,
            leads_on: chain.ending == Ending::Served,
            ..seat(Object::new(0), Role::Bare)
        });
    }
}
