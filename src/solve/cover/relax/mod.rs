//! The linear relaxation of a covering problem. See `models/branch-and-reduce.md`.
//!
//! It is laid out as a row of [`slots`], and solved roughly by a first-order method, [`iterate`],
//! from the [`warm`] state that a parent has left. Whatever duals that reaches give a [`bound`] in integers.

mod bound;
mod iterate;
mod slots;
mod warm;

pub(super) use bound::Bound;
pub(super) use iterate::Relaxation;
pub(super) use warm::Warm;
