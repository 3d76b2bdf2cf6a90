//! Reading a matching, from a result or a table.

use std::path::Path;

use super::document;
use super::document::Stated;
use crate::input::error::refuse;
use crate::input::loader::{Loader, Store};
use crate::input::{Inputs, ReadError, ReadOptions};
use crate::market::{Market, Matching, Warning};
use crate::rules::Rule;
use crate::table::matching::read_pairs;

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
            let mut loader = Loader::new(options, &mut store, None)?;
            let (matching, stated) = read(&mut loader, path, market)?;
            options.allow(&loader.warnings)?;
            Ok(LoadedMatching {
                matching,
                claimed_k: stated.k,
                rules: stated.rules,
                unchecked: stated.unchecked,
                warnings: loader.warnings,
            })
        };
        load().map_err(|error: ReadError| error.in_file(path))
    }
}

pub(super) fn read(
    loader: &mut Loader<'_>,
    path: &Path,
    market: &Market,
) -> Result<(Matching, Stated), ReadError> {
    loader.side_file(path, |loader, file| match file.document() {
        Some(document) => {
            let mut stated = document::read_result(loader, document, market)?;
            let Some(matching) = stated.matching.take() else {
                refuse!("this result holds no matching")
            };
            Ok((matching, stated))
        }
        None => Ok((read_pairs(loader, file, market)?, Stated::default())),
    })
}
