//! Reading and writing markets, matchings and results.

mod atomic;
mod error;
mod json;

use std::io::Read;
use std::path::Path;

pub use atomic::write_atomically;
pub use error::{ReadError, WriteError};
pub use json::instance_json;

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
    let market = json::parse_instance(&read_text(path)?).map_err(|error| error.in_file(path))?;
    match market.warnings().first() {
        Some(warning) if options.strict => {
            Err(ReadError::new(format!("{warning}, which --strict forbids")).in_file(path))
        }
        _ => Ok(Loaded { market, outcome: None }),
    }
}

/// Reads a matching of `market`.
pub fn read_matching(path: impl AsRef<Path>, market: &Market) -> Result<Matching, ReadError> {
    let path = path.as_ref();
    json::parse_matching(&read_text(path)?, market).map_err(|error| error.in_file(path))
}

fn read_text(path: &Path) -> Result<String, ReadError> {
    let mut text = String::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_string(&mut text)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_string(&mut text))
    };
    read.map(|_| text).map_err(|error| ReadError::new(error).in_file(path))
}
