//! The largest markets that kopt accepts. They keep every index within 32 bits.

/// Names on one side.
pub(crate) const MAX_NAMES: usize = 5_000_000;

/// Entries in all preference lists together.
pub(crate) const MAX_LISTINGS: usize = 100_000_000;
