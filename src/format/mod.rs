//! Reading and writing markets, matchings and results.
//!
//! [`read_market`] takes kopt's own instances, tables, and other tools' files. Where a file can
//! be meant in two ways that give different answers, it is refused, and the error gives the
//! options that settle it. [`Inputs`] reads the same from memory.

mod assemble;
mod atomic;
mod document;
mod forbid;
mod interpretation;
mod market;
mod matching;
mod placements;
mod proof;
mod readings;
mod serialise;
mod solution;
mod tools;
mod unused_flags;
mod witnesses;

pub use crate::input::{
    Advice, Axis, Capacities, Filter, FlagError, Flags, InputFormat, Inputs, Layout, Outcome,
    ReadError, ReadOptions, Repeated, TableOptions, Takes, Unlisted, WriteError, Zero,
};
#[doc(hidden)]
pub use crate::words::speak_of_keywords;
pub use atomic::{check_writable, write_atomically};
pub(crate) use atomic::{make_folder, sync, write_locked};
pub use document::instance_json;
pub use market::{Loaded, read_market};
pub use matching::{LoadedMatching, read_matching};
pub use proof::Proven;
pub use readings::readings;
pub use solution::{
    can_write_solution, check_solution_fits, gains_csv, matching_rows, write_solution,
};
pub(crate) use witnesses::{proof_file, witness_file, witness_files};
