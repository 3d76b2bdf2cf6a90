//! The library's errors as Python exceptions.

use std::fmt::Display;

use kopt::format::{FlagError, ReadError, WriteError};
use kopt::generate::GenerateError;
use kopt::report::PageError;
use kopt::{CompareError, MatchingError, SolveError, UnknownName, VerifyError};
use pyo3::exceptions::{PyException, PyOSError, PyRuntimeError};
use pyo3::prelude::*;

pyo3::create_exception!(
    kopt._native,
    Refusal,
    PyException,
    "Bad input: its cause, file, place and advice."
);

pub struct Error(PyErr);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn input(cause: impl Display) -> Self {
        Self(Refusal::new_err((
            cause.to_string(),
            None::<String>,
            None::<String>,
            Vec::<String>::new(),
        )))
    }

    pub fn fault(cause: impl Display) -> Self {
        Self(PyRuntimeError::new_err(cause.to_string()))
    }
}

impl From<Error> for PyErr {
    fn from(Error(error): Error) -> Self {
        error
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        let advice: Vec<_> = error
            .advice()
            .iter()
            .cloned()
            .map(|it| (it.condition, it.flags, it.sample))
            .collect();
        let file = error.file().map(|file| file.as_os_str().to_owned());
        Self(Refusal::new_err((
            error.cause().to_owned(),
            file,
            error.place().map(str::to_owned),
            advice,
        )))
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Self {
        Self(PyOSError::new_err(error.to_string()))
    }
}

/// The package writes the options as JSON, so their line and column mean nothing to the user.
impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        let message = error.to_string();
        Self::input(
            message
                .rsplit_once(" at line ")
                .map_or(&*message, |(cause, _)| cause)
                .replace("variant", "name"),
        )
    }
}

/// All errors of these types are the caller's, apart from those that match a pattern.
macro_rules! bad_input {
    ($($type:ty $(=> $fault:pat)?,)+) => {$(
        impl From<$type> for Error {
            fn from(error: $type) -> Self {
                match error {
                    $($fault => Self::fault(error),)?
                    _ => Self::input(error),
                }
            }
        }
    )+};
}

bad_input! {
    FlagError,
    GenerateError,
    MatchingError,
    PageError,
    kopt::Refusal,
    UnknownName,
    CompareError => CompareError::Fault(_),
    SolveError => SolveError::Fault(_),
    VerifyError => VerifyError::Fault(_),
}
