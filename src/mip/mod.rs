//! The only door to HiGHS.
//!
//! Models are written in good_lp as a [`Program`]. What good_lp cannot do (dual bounds,
//! callbacks, re-solving) goes through the C interface here.

#![allow(unsafe_code)]

mod export;
mod handle;
mod integer;
mod linear;
mod program;

pub use export::ExportFormat;
pub(crate) use integer::{Guidance, Outcome, Phase, SolverCounts, Watcher};
pub(crate) use linear::{Linear, Optimum, Row};
pub(crate) use program::{Program, Values};
