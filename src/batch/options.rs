//! How a batch is run.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{BatchError, Worker};
use crate::CompareOptions;

/// The settings of [`run`](super::run()). Start from the default, and set what differs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BatchOptions {
    /// The methods, and the limits of each market. Its threads are by default its share of the
    /// cores. Its rules come from its own flags, and a generated market has a seed of its own.
    pub compare: CompareOptions,
    /// The `.jsonl` or `.csv` file that keeps the rows, and that the run resumes from. None by
    /// default.
    pub log: Option<PathBuf>,
    /// A folder in which each market gets one for its matchings. None by default.
    pub save: Option<PathBuf>,
    /// How many markets run at once. The default is as many as the cores allow.
    pub jobs: Option<NonZeroUsize>,
    /// Run only this part of the markets. The default is all.
    pub shard: Option<Shard>,
    /// Run each market in a process of its own, so that a crash costs one row. By default they run
    /// in this one.
    #[serde(skip)]
    pub worker: Option<Worker>,
}

/// One of several parts of a batch, parsed from text such as `3/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Shard {
    /// Markets are dealt by a `lot` that depends on the name, so that adding one moves no other to
    /// another log.
    pub(super) fn holds(self, lot: u64) -> bool {
        lot % self.count == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = BatchError;

    fn from_str(text: &str) -> Result<Self, BatchError> {
        match text
            .split_once('/')
            .map(|(number, count)| (number.parse(), count.parse()))
        {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err(BatchError::input(
                "expected I/N with I from 1 to N, such as 3/8",
            )),
        }
    }
}

impl From<Shard> for String {
    fn from(Shard { number, count }: Shard) -> Self {
        format!("{number}/{count}")
    }
}

impl TryFrom<String> for Shard {
    type Error = BatchError;

    fn try_from(text: String) -> Result<Self, BatchError> {
        text.parse()
    }
}
