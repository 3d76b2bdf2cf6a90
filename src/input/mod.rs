//! What all readers share: files, the user's options, errors, and a market in pieces.

pub(crate) mod advice;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod flags;
pub(crate) mod inputs;
pub(crate) mod listings;
pub(crate) mod loader;
pub(crate) mod options;
pub(crate) mod parts;
pub(crate) mod seats;
pub(crate) mod setters;
pub(crate) mod spelling;
pub(crate) mod text;
pub(crate) mod yaml;

pub use advice::Advice;
pub use error::{ReadError, WriteError};
pub use inputs::Inputs;
pub use options::{
    Axis, Capacities, Filter, InputFormat, Layout, Outcome, ReadOptions, Repeated, TableOptions,
    Unlisted, Zero,
};
pub use setters::{FlagError, Flags, Takes};
