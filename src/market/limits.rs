//! The largest markets that kopt accepts. They keep every index within 32 bits.

/// Names on one side.
pub(crate) const MAX_NAMES: usize = 5_000_000;

/// Entries in all preference lists together.
pub(crate) const MAX_LISTINGS: usize = 100_000_000;

/// Bytes in one file, and in one workbook once it is unpacked.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// Bytes in a YAML file, whose parser holds dozens of times as much in memory.
pub(crate) const MAX_YAML_BYTES: usize = 32 << 20;

/// Brackets open at once in a YAML file, whose parser takes time quadratic in their number.
pub(crate) const MAX_NESTING: usize = 128;

/// Rows times columns in one table, empty cells included.
pub(crate) const MAX_CELLS: usize = 200_000_000;
