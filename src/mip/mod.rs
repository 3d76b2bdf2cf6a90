//! The only door to HiGHS, and the only `unsafe` code.
//!
//! Models are written in good_lp as a [`Program`]. What good_lp cannot do (dual bounds,
//! callbacks, re-solving) goes through the C interface here.

#![allow(unsafe_code)]

mod export;
mod handle;
mod integer;
mod linear;
mod program;

use thiserror::Error;

pub use export::ExportFormat;
pub(crate) use integer::{Effort, Guidance, Outcome, Phase, Watcher};
pub(crate) use linear::{Linear, Optimum, Row};
pub(crate) use program::{Program, Values};

/// A fault of kopt or of a solver inside it, and never of the input.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A solver refused a call or ended in a state that it should not reach.
    #[error("a solver failed: {0}")]
    Solver(String),
    /// A result did not pass kopt's own check, and was withheld.
    #[error("a self-check failed, so no result is given: {0}")]
    SelfCheck(String),
}

impl Fault {
    pub(crate) fn out_of_memory() -> Self {
        Self::Solver("there is not enough memory to go on".into())
    }
}
