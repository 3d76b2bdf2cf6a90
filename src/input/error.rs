//! What can go wrong with a file.

use std::fmt;
use std::path::{Path, PathBuf};

use thiserror::Error;

use crate::input::Advice;
use crate::input::flags::SKIP_ABSENT;
use crate::market::{MarketError, MatchingError};

/// Bad input: the file, the place in it, and the cause.
#[derive(Debug, Error)]
pub struct ReadError {
    file: Option<PathBuf>,
    place: Option<String>,
    cause: String,
    pub(crate) advice: Vec<Advice>,
}

/// Returns a [`ReadError`] with a formatted cause. It may start with `advising ADVICE;`, and then
/// with `at PLACE;`.
macro_rules! refuse {
    (advising $advice:expr; at $place:expr; $($cause:tt)+) => {
        return Err($crate::input::ReadError::new(format!($($cause)+)).at($place).advising($advice))
    };
    (advising $advice:expr; $($cause:tt)+) => {
        return Err($crate::input::ReadError::new(format!($($cause)+)).advising($advice))
    };
    (at $place:expr; $($cause:tt)+) => {
        return Err($crate::input::ReadError::new(format_args!($($cause)+)).at($place))
    };
    ($($cause:tt)+) => {
        return Err($crate::input::ReadError::new(format_args!($($cause)+)))
    };
}
pub(crate) use refuse;

impl ReadError {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self {
            file: None,
            place: None,
            cause: cause.to_string(),
            advice: Vec::new(),
        }
    }

    /// The file that is at fault, as it was named. `-` is standard input.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Where in the file, such as `line 3, column "Name"`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The ways to settle it by options, if there are any.
    pub fn advice(&self) -> &[Advice] {
        &self.advice
    }

    pub(crate) fn advising(mut self, advice: impl IntoIterator<Item = Advice>) -> Self {
        self.advice.extend(advice);
        self
    }

    /// Adds the place, unless a closer one is known.
    pub(crate) fn at(mut self, place: impl fmt::Display) -> Self {
        self.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Adds the file, unless the error is already known to lie in another.
    pub(crate) fn in_file(mut self, file: &Path) -> Self {
        self.file.get_or_insert_with(|| file.to_owned());
        self
    }
}

impl From<MarketError> for ReadError {
    fn from(error: MarketError) -> Self {
        Self::new(error)
    }
}

impl From<MatchingError> for ReadError {
    fn from(error: MatchingError) -> Self {
        Self::new(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.file {
            Some(file) if file != Path::new("-") => write!(f, "{}", file.display())?,
            _ => f.write_str("standard input")?,
        }
        self.place
            .iter()
            .try_for_each(|place| write!(f, ", {place}"))?;
        write!(f, ": {}", self.cause)?;
        self.advice
            .iter()
            .try_for_each(|advice| write!(f, "\n{advice}"))
    }
}

/// A line of a text file, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line(pub usize);

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}", self.0)
    }
}

/// A line and a column of a text file, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// A feature of other tools' markets that would change the answer, so that it cannot be left out.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
pub(crate) enum Unsupported {
    #[error("kopt does not support couples")]
    Couples,
    #[error("kopt does not support many-to-many markets: an agent takes one partner")]
    ManyToMany,
    #[error("kopt does not support lower quotas for supervisors or for those who choose")]
    OtherLowerQuotas,
}

/// What a key or a column's heading may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feature {
    Couples,
    Groups,
    Minimums,
}

impl Feature {
    pub fn named_by(label: &str) -> Option<Self> {
        let label = label.to_lowercase();
        let has = |words: &[&str]| {
            label
                .split(|c: char| !c.is_alphabetic())
                .any(|word| words.contains(&word))
        };
        let has_limit = has(&[
            "capacity",
            "capacities",
            "quota",
            "quotas",
            "limit",
            "limits",
            "max",
            "seats",
            "size",
        ]);
        if has(&["couple", "couples"]) {
            Some(Self::Couples)
        } else if has(&["supervisors", "lecturers"])
            || has(&["supervisor", "lecturer"]) && has_limit
        {
            Some(Self::Groups)
        } else if ["lower", "min", "minimum", "lq"].contains(&&*label)
            || has(&["lower", "min", "minimum"]) && has_limit
        {
            Some(Self::Minimums)
        } else {
            None
        }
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

/// The remedy where a matching names somebody who is not in the market.
pub(crate) fn remedy_for_absence() -> String {
    format!("if people have left or joined since, add {SKIP_ABSENT}")
}

impl ReadError {
    pub(crate) fn of_matching(error: MatchingError) -> Self {
        match error {
            MatchingError::Unknown { noun, .. } if !matches!(noun, "object" | "college") => {
                Self::new(format_args!("{error} ({})", remedy_for_absence()))
            }
            error => Self::new(error),
        }
    }
}
