//! Reading and writing markets, matchings and results.
//!
//! [`read_market`] takes kopt's own instances, tables, and other tools' files. Where a file can
//! be meant in two ways that give different answers, it is refused, and the error gives the
//! options that settle it. [`Inputs`] reads the same from memory.

mod advice;
mod assemble;
mod atomic;
mod document;
mod error;
mod file;
mod flags;
mod inputs;
mod interpretation;
mod listings;
mod market;
mod matching;
mod options;
mod parts;
mod proof;
mod reading;
mod seats;
mod serialise;
mod setters;
mod solution;
mod spelling;
mod table;
mod text;
mod tools;
mod witnesses;

pub use advice::Advice;
pub use atomic::{check_writable, write_atomically};
pub(crate) use atomic::{make_folder, sync, write_locked};
pub use document::instance_json;
pub use error::{ReadError, WriteError};
pub use inputs::Inputs;
pub use market::{Loaded, read_market};
pub use matching::{LoadedMatching, read_matching};
pub use options::{
    Axis, Capacities, Filter, InputFormat, Layout, Outcome, ReadOptions, Repeated, TableOptions,
    Unlisted, Zero,
};
pub use proof::Proven;
pub use setters::{FlagError, Flags, Takes};
pub use solution::{
    can_write_solution, check_solution_fits, gains_csv, matching_rows, write_solution,
};
pub(crate) use witnesses::{proof_file, witness_file, witness_files};
