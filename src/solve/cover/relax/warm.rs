//! The state of a relaxation, kept for the children of its node.

use std::ops::Range;

use index_vec::IndexVec;
use wide::f32x8;

use super::Relaxation;
use super::block::{SlotState, VARIABLES};
use super::place::{Kind, ObjectState};
use super::slots::{Layout, Role};
use crate::market::Object;
use crate::model::{Binary, Covering};
use crate::solve::cover::reduce::Component;
use crate::solve::simd::LANES;

/// Slots are kept in 16 bits, as multiples of 1 / this. A few iterations mend what that loses.
const GRID: f32 = 2048.0;
const LEAST_KEPT: f32x8 = f32x8::splat(-(i16::MAX as f32));

struct KeptSlot {
    object: Object,
    role: Role,
    state: [i16; VARIABLES],
}

/// The default is a cold start.
#[derive(Default)]
pub(in crate::solve::cover) struct Warm {
    slots: Vec<KeptSlot>,
    /// Where each cohort's slots begin.
    starts: Vec<u32>,
    objects: IndexVec<Object, ObjectState>,
}

impl Warm {
    pub fn of(relaxation: &Relaxation) -> Self {
        let layout = &relaxation.layout;
        let mut slots = Vec::with_capacity(layout.slots.len());
        for (block, own) in relaxation.blocks.iter().zip(layout.slots.chunks(LANES)) {
            let packed = block.state.map(|it| {
                (it * GRID)
                    .max(LEAST_KEPT)
                    .min(-LEAST_KEPT)
                    .fast_round_int()
                    .to_array()
            });
            slots.extend(own.iter().enumerate().map(|(lane, slot)| KeptSlot {
                object: slot.object,
                role: slot.role,
                state: packed.map(|it| it[lane] as i16),
            }));
        }
        Self {
            slots,
            starts: layout.starts.clone(),
            objects: relaxation.places.iter().map(|place| place.state).collect(),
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
        size_of_val(&self.slots[..])
            + size_of_val(&self.starts[..])
            + size_of_val(&self.objects.raw[..])
    }

    /// The relaxation of a `component` of the problem that this is the state of.
    /// A cohort starts from the mean of those that it was made of.
    pub fn resume(&self, component: &Component) -> Relaxation {
        let layout = Layout::of(&component.covering);
        let mut states = vec![SlotState::default(); layout.slots.len()];
        for member in component.members.iter().filter(|_| !self.slots.is_empty()) {
            let cohort_size = component.covering.cohorts[member.cohort as usize].size;
            let weight = member.size as f32 / (cohort_size as f32 * GRID);
            let mut candidates = &self.slots[span(&self.starts, member.origin)];
            for position in span(&layout.starts, member.cohort) {
                let slot = layout.slots[position];
                let is_same = |old: &KeptSlot| {
                    old.role == slot.role
                        && (slot.role == Role::Bare || old.object == component.origin[slot.object])
                };
                let Some(same) = candidates.iter().position(is_same) else {
                    continue;
                };
                for (state, &packed) in states[position].iter_mut().zip(&candidates[same].state) {
                    *state += weight * f32::from(packed);
                }
                // Reductions keep the order, so the next match lies further on.
                candidates = &candidates[same + 1..];
            }
        }
        let objects = component
            .origin
            .iter()
            .map(|&origin| self.objects.get(origin).copied().unwrap_or_default());
        Relaxation::new(&component.covering, layout, &states, objects)
    }
}

fn span(starts: &[u32], cohort: u32) -> Range<usize> {
    starts[cohort as usize] as usize..starts[cohort as usize + 1] as usize
}
