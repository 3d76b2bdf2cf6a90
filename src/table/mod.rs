//! Tables: CSV, TSV and workbooks. A table is read in stages, and only one of them guesses.
//!
//! | stage | from | to |
//! |---|---|---|
//! | [`sheet`] | bytes | cells |
//! | [`frame`] | cells and flags | headings, and rows of data |
//! | [`profile`] | a column | the kind of its cells, their vocabulary and their range |
//! | [`guess`] | profiles, and names from other files | the likeliest [`reading`], and proposals for others |
//! | [`build`] | a reading | the lists |
//! | [`check`] | all of those | doubts, and whether the market is plausible |
//!
//! [`market`] takes a table of preferences through them. [`capacities`] and [`matching`] are the
//! two simpler kinds of table. [`vocabulary`] knows what a single cell or heading says.

pub(crate) mod build;
pub(crate) mod capacities;
pub(crate) mod check;
pub(crate) mod context;
pub(crate) mod frame;
pub(crate) mod guess;
pub(crate) mod market;
pub(crate) mod matching;
pub(crate) mod profile;
pub(crate) mod reading;
pub(crate) mod sheet;
#[cfg(test)]
mod tests;
pub(crate) mod vocabulary;
