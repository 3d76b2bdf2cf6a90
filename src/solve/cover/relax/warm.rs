//! The state of a relaxation, kept for the children of its node.

use std::ops::Range;

use index_vec::IndexVec;

use super::Relaxation;
use super::place::{Kind, ObjectState};
use super::quad::{SlotState, VARIABLES, WIDTH};
use super::slots::{Role, Slot, lay_out};
use crate::market::Object;
use crate::model::{Binary, Covering};
use crate::solve::cover::reduce::Component;

/// Slots are kept in 16 bits, as multiples of 1 / this. A few iterations mend what that loses.
const GRID: f32 = 2048.0;

/// The default is a cold start.
#[derive(Default)]
pub(in crate::solve::cover) struct Warm {
    slots: Vec<[i16; VARIABLES]>,
    objects: IndexVec<Object, ObjectState>,
}

impl Warm {
    pub fn of(relaxation: &Relaxation) -> Self {
        let pack = |slot: usize| {
            std::array::from_fn(|variable| {
                (relaxation.quads[slot / WIDTH].get(slot % WIDTH, variable) * GRID) as i16
            })
        };
        let objects = relaxation.places.iter().map(|place| place.state).collect();
        Self {
            slots: (0..relaxation.slot_count).map(pack).collect(),
            objects,
        }
    }

    /// How far the binary of `covering`, which this is the state of, is on. A cold state knows
    /// nothing.
    pub fn lp_value(&self, covering: &Covering, binary: Binary) -> Option<f32> {
        let payment = self.objects.get(binary.object())?.payment.clamp(0.0, 1.0);
        Some(match binary {
            Binary::Pay(_) => payment,
            Binary::Open(object) if Kind::of(covering.terms[object]) == Kind::Closable => {
                1.0 - payment
            }
            Binary::Open(_) => 1.0,
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.slots[..]) + size_of_val(&self.objects.raw[..])
    }

    /// The relaxation of a `component` of `whole`, which this is the state of.
    /// A cohort starts from the mean of those that it was made of.
    pub fn resume(&self, whole: &Covering, component: &Component) -> Relaxation {
        let (old, new) = (Layout::of(whole), Layout::of(&component.covering));
        let is_same = |old: Slot, new: Slot| {
            old.role == new.role
                && (new.role == Role::Bare || old.object == component.origin[new.object])
        };
        let mut states = vec![SlotState::default(); new.slots.len()];
        for member in component.members.iter().filter(|_| !self.slots.is_empty()) {
            let weight = member.size as f32
                / component.covering.cohorts[member.cohort as usize].size as f32
                / GRID;
            let mut candidates = old.span(member.origin);
            for position in new.span(member.cohort) {
                let Some(same) = candidates
                    .clone()
                    .find(|&it| is_same(old.slots[it], new.slots[position]))
                else {
                    continue;
                };
                // Reductions keep the order, so the next match lies further on.
                candidates.start = same + 1;
                for (state, &packed) in states[position].iter_mut().zip(&self.slots[same]) {
                    *state += weight * f32::from(packed);
                }
            }
        }
        let objects = component
            .origin
            .iter()
            .map(|&origin| self.objects.get(origin).copied().unwrap_or_default());
        Relaxation::new(&component.covering, &states, objects)
    }
}

/// The slots of all chains, and where each cohort's begin.
struct Layout {
    slots: Vec<Slot>,
    starts: Vec<usize>,
}

impl Layout {
    fn of(covering: &Covering) -> Self {
        let (mut layout, mut own) = (
            Self {
                slots: Vec::with_capacity(covering.size()),
                starts: vec![0],
            },
            Vec::new(),
        );
        for (_, chain) in covering.chains() {
            lay_out(chain, &mut own);
            layout.slots.extend_from_slice(&own);
            layout.starts.push(layout.slots.len());
        }
        layout
    }

    fn span(&self, cohort: u32) -> Range<usize> {
        self.starts[cohort as usize]..self.starts[cohort as usize + 1]
    }
}
