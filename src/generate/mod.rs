//! Seeded random markets, and the paper's constructions.
//!
//! The same arguments give the same market on every platform. So all floating-point functions
//! here come from `libm`: those of `std` may differ in their last bit.
//!
//! ```
//! use kopt::Model;
//! use kopt::generate::{Culture, RandomMarket};
//!
//! let mut recipe = RandomMarket::new(Model::Marriage, 200);
//! recipe.culture = Culture::Mallows(0.3);
//! recipe.length = Some(8);
//! assert_eq!(recipe.market()?.agents(), 200);
//! # Ok::<(), kopt::generate::GenerateError>(())
//! ```

mod constructions;
mod cover;
mod family;
mod mallows;
mod quality;
mod recipe;
mod sample;
mod spatial;
mod taste;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::ops::RangeInclusive;

use thiserror::Error;

pub use constructions::{Construction, CoverMarket, cycles, same_list};
pub use cover::Cover;
pub use family::{Family, Recipe};
pub use recipe::{Culture, RandomMarket, Ties};

use crate::market::MarketError;

/// Why a market was not generated.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerateError {
    /// A parameter has a value that cannot be used.
    #[error("{name} must be {expected}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// What it may be.
        expected: String,
    },
    /// The market would be too large, or its model has no use for a parameter.
    #[error(transparent)]
    Market(#[from] MarketError),
    /// A flag of a [`Recipe`] is missing, does not apply, or has a value that cannot be read.
    #[error("{0}")]
    Flag(String),
}

fn require<T: PartialOrd + Display>(
    name: &'static str,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, GenerateError> {
    if range.contains(&value) {
        return Ok(value);
    }
    Err(GenerateError::Parameter {
        name,
        expected: format!("from {} to {}, not {value}", range.start(), range.end()),
    })
}

/// Refuses, before any is drawn, `lists` lists of `length` entries that no market could hold.
fn require_room(lists: usize, length: usize) -> Result<(), MarketError> {
    MarketError::check_listings(lists.saturating_mul(length))
}
