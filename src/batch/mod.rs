//! Many markets, with a row for each in a log from which a later run resumes.
//!
//! ```
//! use kopt::batch::{self, BatchOptions};
//! use kopt::generate::Family;
//!
//! let jobs = batch::sweep(Family::Impartial, &[("agents", vec!["4", "6"])], 0..=2)?;
//! let tally = batch::run(jobs, &BatchOptions::default(), |_| {})?;
//! assert_eq!(kopt::report::summarise(&tally.rows).len(), 2);
//! # Ok::<(), kopt::batch::BatchError>(())
//! ```

mod fingerprint;
mod job;
mod manifest;
mod options;
mod resume;
mod run;
mod scan;
mod sweep;
mod tally;
mod task;
mod worker;

use std::fmt::Display;

use serde::{Deserialize, Serialize};
use thiserror::Error;

pub use job::Job;
pub use manifest::read_manifest;
pub use options::{BatchOptions, Shard};
pub use run::{Advance, run};
pub use scan::{Found, find_markets};
pub use sweep::sweep;
pub use tally::{Ending, Tally};
pub use worker::{Worker, serve};

use crate::CompareError;
use crate::format::{ReadError, WriteError};
use crate::generate::GenerateError;
use crate::report::LogError;

/// Why a batch did not run, or why one of its markets has no figures.
#[derive(Clone, Debug, Error, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BatchError {
    /// A file or an option is at fault.
    #[error("{0}")]
    Input(String),
    /// kopt or its environment is.
    #[error("{0}")]
    Fault(String),
}

impl BatchError {
    fn input(cause: impl Display) -> Self {
        Self::Input(cause.to_string())
    }

    fn fault(cause: impl Display) -> Self {
        Self::Fault(cause.to_string())
    }
}

impl From<ReadError> for BatchError {
    fn from(error: ReadError) -> Self {
        Self::input(error)
    }
}

impl From<GenerateError> for BatchError {
    fn from(error: GenerateError) -> Self {
        Self::input(error)
    }
}

impl From<WriteError> for BatchError {
    fn from(error: WriteError) -> Self {
        Self::fault(error)
    }
}

impl From<LogError> for BatchError {
    fn from(error: LogError) -> Self {
        if matches!(error, LogError::Write(_)) {
            Self::fault(error)
        } else {
            Self::input(error)
        }
    }
}

impl From<CompareError> for BatchError {
    fn from(error: CompareError) -> Self {
        if matches!(error, CompareError::Fault(_)) {
            Self::fault(error)
        } else {
            Self::input(error)
        }
    }
}
