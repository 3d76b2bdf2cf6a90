//! Exit codes, and which one each error gets.

use std::fmt::Display;

use crate::format::{ReadError, WriteError};
use crate::generate::GenerateError;
use crate::{CompareError, ExportError, Fault, MatchingError, SolveError, VerifyError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Stopped = 3,
    Fault = 4,
}

#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
}

impl Failure {
    pub fn bad_input(message: impl Display) -> Self {
        Self {
            exit: Exit::BadInput,
            message: message.to_string(),
        }
    }

    pub fn fault(message: impl Display) -> Self {
        Self {
            exit: Exit::Fault,
            message: message.to_string(),
        }
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::bad_input(error)
    }
}

impl From<MatchingError> for Failure {
    fn from(error: MatchingError) -> Self {
        Self::bad_input(error)
    }
}

impl From<GenerateError> for Failure {
    fn from(error: GenerateError) -> Self {
        Self::bad_input(error)
    }
}

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        Self::fault(error)
    }
}

impl From<Fault> for Failure {
    fn from(error: Fault) -> Self {
        Self::fault(error)
    }
}

impl From<VerifyError> for Failure {
    fn from(error: VerifyError) -> Self {
        match error {
            VerifyError::Fault(fault) => fault.into(),
            _ => Self::bad_input(error),
        }
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        if matches!(error, SolveError::Fault(_)) {
            Self::fault(error)
        } else {
            Self::bad_input(error)
        }
    }
}

impl From<CompareError> for Failure {
    fn from(error: CompareError) -> Self {
        if matches!(error, CompareError::Fault(_)) {
            Self::fault(error)
        } else {
            Self::bad_input(error)
        }
    }
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        if matches!(error, ExportError::Fault(_)) {
            Self::fault(error)
        } else {
            Self::bad_input(error)
        }
    }
}
