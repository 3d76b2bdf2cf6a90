//! What can go wrong with a file.

use std::fmt;
use std::path::{Path, PathBuf};

use thiserror::Error;

/// Bad input: the file, the place in it, and the cause.
#[derive(Debug, Error)]
pub struct ReadError {
    file: PathBuf,
    place: Option<String>,
    cause: String,
}

impl ReadError {
    pub(super) fn new(cause: impl ToString) -> Self {
        Self { file: PathBuf::new(), place: None, cause: cause.to_string() }
    }

    pub(super) fn at(self, place: String) -> Self {
        Self { place: Some(place), ..self }
    }

    pub(super) fn in_file(self, file: &Path) -> Self {
        Self { file: file.to_owned(), ..self }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        self.place.iter().try_for_each(|place| write!(f, ", {place}"))?;
        write!(f, ": {}", self.cause)
    }
}

/// A file could not be written. What it held before is unchanged.
#[derive(Debug, Error)]
#[error("cannot write {}: {source}", file.display())]
#[non_exhaustive]
pub struct WriteError {
    /// The file.
    pub file: PathBuf,
    /// What the operating system said.
    pub source: std::io::Error,
}
