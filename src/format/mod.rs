//! Reading and writing markets, matchings and results.

mod atomic;
mod document;
mod error;
mod solution;
mod text;

use std::path::Path;

pub use atomic::write_atomically;
pub use document::instance_json;
pub use error::{ReadError, WriteError};
pub use solution::{can_write_solution, write_solution};

use document::{Document, Outline};

use crate::market::{Market, Matching};

/// How to read a market, where the file does not settle it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Refuse a market that would be repaired with a warning.
    pub strict: bool,
}

/// A market, and what came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The market.
    pub market: Market,
    /// The allocation that was really made, if the input holds it.
    pub outcome: Option<Matching>,
}

/// Reads a market from a file, or from standard input if `path` is `-`.
pub fn read_market(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let path = path.as_ref();
    let market = read_document(path, |document| document::read_instance(document, &Outline::of(document)?, None))?;
    match market.warnings().first() {
        Some(warning) if options.strict => {
            Err(ReadError::new(format!("{warning}, which --strict forbids")).in_file(path))
        }
        _ => Ok(Loaded { market, outcome: None }),
    }
}

/// Reads a matching of `market`.
pub fn read_matching(path: impl AsRef<Path>, market: &Market) -> Result<Matching, ReadError> {
    read_document(path.as_ref(), |document| Ok(document::read_result(document, market)?.0))
}

fn read_document<T>(path: &Path, read: impl FnOnce(Document<'_>) -> Result<T, ReadError>) -> Result<T, ReadError> {
    let is_yaml = path.extension().is_some_and(|extension| extension == "yaml" || extension == "yml");
    text::read_bytes(path)
        .and_then(|bytes| text::decode(bytes, None))
        .and_then(|(text, _)| read(if is_yaml { Document::Yaml(&text) } else { Document::Json(&text) }))
        .map_err(|error| error.in_file(path))
}
