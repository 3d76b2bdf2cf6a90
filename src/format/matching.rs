//! Reading a matching, from a result or a table.

use std::path::Path;

use super::document::Stated;
use super::error::refuse;
use super::reading::{Reading, Store};
use super::{Inputs, ReadError, ReadOptions, document, table};
use crate::market::{Market, Matching, Warning};
use crate::rules::Rule;

/// A matching, and what came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedMatching {
    /// The matching. It is one of the market that it was read for.
    pub matching: Matching,
    /// The k that the file states, if it is a result. It has been checked.
    pub claimed_k: Option<usize>,
    /// The rules that the file states, if it is a result. Its bound holds only under these.
    pub rules: Vec<Rule>,
    /// Those of them that only a search could confirm. The matching meets all others.
    pub unchecked: Vec<Rule>,
    /// The names that the file spells otherwise than the market does.
    pub warnings: Vec<Warning>,
}

/// Reads a matching of `market` from JSON with a `matching` key, or from a table.
///
/// A result whose own claims do not hold is refused.
///
/// Of `options`, only the encoding, the separator, the blanks and the strictness apply.
pub fn read_matching(
    path: impl AsRef<Path>,
    market: &Market,
    options: &ReadOptions,
) -> Result<LoadedMatching, ReadError> {
    Inputs::default().read_matching(path, market, options)
}

impl Inputs {
    /// Like [`read_matching`], with these files before those on the disk.
    pub fn read_matching(
        &self,
        path: impl AsRef<Path>,
        market: &Market,
        options: &ReadOptions,
    ) -> Result<LoadedMatching, ReadError> {
        let (path, mut store) = (path.as_ref(), Store::new(self));
        let mut load = || {
            let mut reading = Reading::new(options, &mut store, None)?;
            let (matching, stated) = read(&mut reading, path, market)?;
            options.allow(&reading.warnings)?;
            Ok(LoadedMatching {
                matching,
                claimed_k: stated.k,
                rules: stated.rules,
                unchecked: stated.unchecked,
                warnings: reading.warnings,
            })
        };
        load().map_err(|error: ReadError| error.in_file(path))
    }
}

pub(super) fn read(
    reading: &mut Reading<'_>,
    path: &Path,
    market: &Market,
) -> Result<(Matching, Stated), ReadError> {
    reading.side_file(path, |reading, file| match file.document() {
        Some(document) => {
            let mut stated = document::read_result(reading, document, market)?;
            let Some(matching) = stated.matching.take() else {
                refuse!("this result holds no matching")
            };
            Ok((matching, stated))
        }
        None => Ok((
            table::read_matching(reading, file, market)?,
            Stated::default(),
        )),
    })
}
