//! JSON and YAML: kopt's own instances and results, and the maps of the Python `matching` package.
//!
//! Readers stream through serde's visitors instead of building a tree. That is several times
//! faster, sees the keys that are given twice, and lets the parser add the line to every error.

mod aliases;
mod instance;
mod maps;
mod outline;
mod plain;
mod quoting;
mod records;
mod result;
mod visit;
mod write;

use serde::de::DeserializeSeed;

pub(super) use instance::read_instance;
pub(super) use maps::{read_capacities, read_lists, read_maps};
pub(super) use outline::Outline;
pub(super) use quoting::with_names_quoted;
pub(super) use result::{Stated, read_claim, read_result};
pub use write::instance_json;

use super::ReadError;
use super::error::refuse;
use crate::market::MarketError;
use crate::market::limits::{
    MAX_ALIASED_BYTES, MAX_NESTING, MAX_YAML_BYTES, YAML_MEMORY_FACTOR, has_memory_for,
};

/// The newest `format` that this version reads, and the one that it writes.
const FORMAT: u32 = crate::solve::Solution::FORMAT;

#[derive(Clone, Copy, Debug)]
pub(super) enum Document<'a> {
    Json(&'a str),
    Yaml(&'a str),
}

impl<'a> Document<'a> {
    fn read<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, ReadError> {
        match self {
            Self::Json(text) => {
                let mut parser = serde_json::Deserializer::from_str(text);
                let value = seed
                    .deserialize(&mut parser)
                    .and_then(|value| parser.end().map(|()| value));
                value.map_err(|error| {
                    let context = if error.is_data() {
                        ""
                    } else {
                        "this is not valid JSON: "
                    };
                    located(format!("{context}{error}"), error.line(), error.column())
                })
            }
            Self::Yaml(text) => {
                check_yaml_limits(text)?;
                seed.deserialize(serde_norway::Deserializer::from_str(text))
                    .map_err(|error| match error.location() {
                        Some(place) => located(error.to_string(), place.line(), place.column()),
                        None => ReadError::new(plain::reword(&error.to_string())),
                    })
            }
        }
    }
}

/// Moves the parser's position from inside its message to where all our messages have it.
fn located(message: String, line: usize, column: usize) -> ReadError {
    ReadError::new(plain::reword(&message.replacen(
        &format!(" at line {line} column {column}"),
        "",
        1,
    )))
    .at(format_args!("line {line}, column {}", column.max(1)))
}

fn check_yaml_limits(text: &str) -> Result<(), ReadError> {
    if text.len() > MAX_YAML_BYTES {
        refuse!(
            "the file is larger than {} MiB, which is kopt's limit for YAML; use JSON",
            MAX_YAML_BYTES >> 20
        );
    }
    if !has_memory_for(YAML_MEMORY_FACTOR * text.len()) {
        refuse!("there is not enough memory to read so large a YAML file; use JSON");
    }
    let mut depth = 0usize;
    for byte in text.bytes() {
        match byte {
            b'[' | b'{' if depth == MAX_NESTING => {
                refuse!("brackets are nested more than {MAX_NESTING} deep, which is kopt's limit")
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    if text.contains('*') && text.contains('&') {
        let extent = aliases::extent_of(text);
        if let Err(error) = MarketError::check_listings(extent.listings) {
            refuse!("once its aliases are copied out, {error}");
        } else if extent.bytes as u64 > MAX_ALIASED_BYTES {
            refuse!(
                "its aliases stand for more than {} GiB of text, which is kopt's limit",
                MAX_ALIASED_BYTES >> 30
            );
        }
    }
    Ok(())
}
