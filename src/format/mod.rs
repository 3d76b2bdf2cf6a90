//! Reading and writing markets, matchings and results.
//!
//! [`read_market`] takes kopt's own instances, tables, and other tools' files. Where a file can
//! be meant in two ways that give different answers, it is refused, and the error names the
//! option that settles it.

mod assemble;
mod atomic;
mod document;
mod error;
mod file;
mod flags;
mod market;
mod matching;
mod options;
mod parts;
mod seats;
mod solution;
mod spelling;
mod table;
mod text;
mod tools;

pub use atomic::{check_writable, write_atomically};
pub use document::instance_json;
pub use error::{ReadError, WriteError};
pub use market::{Loaded, read_market};
pub use matching::{LoadedMatching, read_matching};
pub use options::{Axis, Capacities, Filter, InputFormat, Layout, Outcome, ReadOptions, TableOptions, Unlisted, Zero};
pub use solution::{can_write_solution, check_solution_fits, write_solution};
