//! JSON and YAML: kopt's own instances and results, and the maps of the Python `matching` package.
//!
//! Readers stream through serde's visitors instead of building a tree. That is several times
//! faster, sees the keys that are given twice, and lets the parser add the line to every error.

mod instance;
mod maps;
mod outline;
mod plain;
mod records;
mod result;
mod visit;
mod write;

use serde::de::DeserializeSeed;

pub(super) use instance::read_instance;
pub(super) use maps::{read_capacities, read_lists, read_maps};
pub(super) use outline::Outline;
pub(super) use result::{Stated, read_claim, read_listed_pairs, read_result};
pub use write::instance_json;

use crate::input::ReadError;
use crate::input::file::Document;

/// The newest `format` that this version reads, and the one that it writes.
const FORMAT: u32 = crate::solve::Solution::FORMAT;

impl<'a> Document<'a> {
    fn read<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, ReadError> {
        let mut parser = serde_json::Deserializer::from_str(self.json);
        let value = seed
            .deserialize(&mut parser)
            .and_then(|value| parser.end().map(|()| value));
        value.map_err(|error| {
            // The parser's position moves from inside its message to where all our messages have
            // it.
            let (line, column) = (error.line(), error.column());
            let message =
                error
                    .to_string()
                    .replacen(&format!(" at line {line} column {column}"), "", 1);
            let cause = if error.is_data() {
                plain::reword(&message)
            } else {
                format!("this is not valid JSON: {message}")
            };
            ReadError::new(cause).at(self.position(line, column))
        })
    }
}
