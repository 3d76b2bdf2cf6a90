//! YAML, translated into JSON so that one reader serves both.
//!
//! Each value gets a line of its own, and so the line of an error in the JSON tells where that
//! value stands in the YAML.

mod aliases;
mod slips;

use std::collections::HashMap;
use std::ops::Range;

use saphyr_parser::{Event, Marker, Parser, ScalarStyle, Tag};
use serde_json::Value;

use crate::input::ReadError;
use crate::input::error::{Position, refuse};
use crate::input::spelling::is_digits;
use crate::market::MarketError;
use crate::market::limits::{
    MAX_ALIASED_BYTES, MAX_NESTING, MAX_YAML_BYTES, YAML_MEMORY_FACTOR, has_memory_for,
};

/// The JSON, and for each of its lines the position in `yaml`.
pub(crate) fn to_json(yaml: &str) -> Result<(String, Vec<Position>), ReadError> {
    check_size(yaml)?;
    let mut translation = Translation::default();
    for event in Parser::new_from_str(yaml) {
        let (event, span) = event.map_err(|error| {
            ReadError::new(slips::explain(error.info())).at(position_of(error.marker()))
        })?;
        let position = position_of(&span.start);
        translation
            .add(event, position)
            .map_err(|error| error.at(position))?;
    }
    if translation.json.is_empty() {
        translation.json.push_str("null");
    }
    Ok((translation.json, translation.positions))
}

fn position_of(marker: &Marker) -> Position {
    Position {
        line: marker.line(),
        column: marker.col() + 1,
    }
}

fn check_size(yaml: &str) -> Result<(), ReadError> {
    if yaml.len() > MAX_YAML_BYTES {
        refuse!(
            "the file is larger than {} MiB, which is kopt's limit for YAML; use JSON",
            MAX_YAML_BYTES >> 20
        );
    }
    let mut bytes = YAML_MEMORY_FACTOR * yaml.len();
    if yaml.contains('*') && yaml.contains('&') {
        let extent = aliases::extent_of(yaml);
        if let Err(error) = MarketError::check_listings(extent.listings) {
            refuse!("once its aliases are copied out, {error}");
        } else if extent.bytes as u64 > MAX_ALIASED_BYTES {
            refuse!(
                "its aliases stand for more than {} GiB of text, which is kopt's limit",
                MAX_ALIASED_BYTES >> 30
            );
        }
        // Quotes and commas come on top.
        bytes = bytes.saturating_add(extent.bytes.saturating_mul(3));
    }
    if !has_memory_for(bytes) {
        refuse!("there is not enough memory to read so large a YAML file; use JSON");
    }
    Ok(())
}

/// A list or a map whose end has not come yet.
struct Collection {
    is_map: bool,
    /// In a map, keys and values both count.
    members: usize,
    anchor: usize,
    start: usize,
}

#[derive(Default)]
struct Translation {
    json: String,
    positions: Vec<Position>,
    open: Vec<Collection>,
    /// The JSON of each anchor's value.
    anchored: HashMap<usize, Range<usize>>,
}

impl Translation {
    fn add(&mut self, event: Event<'_>, position: Position) -> Result<(), ReadError> {
        let is_key = self
            .open
            .last()
            .is_some_and(|it| it.is_map && it.members % 2 == 0);
        match event {
            Event::DocumentStart(_) if !self.json.is_empty() => {
                refuse!(
                    "this is not valid YAML: the file holds several documents, separated by ---"
                )
            }
            Event::Scalar(text, style, anchor, tag) => {
                let start = self.begin_value(position);
                let value = resolve(&text, style, tag.as_deref())?;
                self.write(&value.to_string(), is_key)?;
                self.note_anchor(anchor, start);
            }
            Event::Alias(anchor) => {
                let Some(original) = self.anchored.get(&anchor) else {
                    refuse!("this alias stands inside what it names")
                };
                let copy = self.json[original.clone()].replace('\n', "");
                self.begin_value(position);
                self.write(&copy, is_key)?;
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if self.open.len() == MAX_NESTING {
                    refuse!("{}", slips::too_deep());
                }
                let is_map = matches!(event, Event::MappingStart(..));
                let start = self.begin_value(position);
                self.write(if is_map { "{" } else { "[" }, is_key)?;
                self.open.push(Collection {
                    is_map,
                    members: 0,
                    anchor,
                    start,
                });
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let ended = self.open.pop().expect("the parser ends only what it began");
                self.json.push(if ended.is_map { '}' } else { ']' });
                self.note_anchor(ended.anchor, ended.start);
            }
            _ => {}
        }
        Ok(())
    }

    /// Writes what separates a value from the one before it, and returns where it starts.
    fn begin_value(&mut self, position: Position) -> usize {
        if let Some(outer) = self.open.last_mut() {
            self.json.push_str(match outer.members {
                0 => " \n",
                members if outer.is_map && members % 2 == 1 => ":\n",
                _ => ",\n",
            });
            outer.members += 1;
        }
        self.positions.push(position);
        self.json.len()
    }

    /// In JSON a key is always text.
    fn write(&mut self, json: &str, is_key: bool) -> Result<(), ReadError> {
        if !is_key || json.starts_with('"') {
            self.json.push_str(json);
        } else if json.starts_with(['[', '{']) {
            refuse!("a key must be a name, and this is a list or a map");
        } else {
            self.json
                .extend(["\"", json.strip_suffix(".0").unwrap_or(json), "\""]);
        }
        Ok(())
    }

    fn note_anchor(&mut self, anchor: usize, start: usize) {
        // The parser's number for no anchor.
        if anchor != 0 {
            self.anchored.insert(anchor, start..self.json.len());
        }
    }
}

/// What a scalar stands for. Names that a number would spell otherwise stay text, such as `007`,
/// `0x1F` or the room `3E2`.
fn resolve(text: &str, style: ScalarStyle, tag: Option<&Tag>) -> Result<Value, ReadError> {
    let is_text = match tag {
        None => style != ScalarStyle::Plain,
        Some(tag) if tag.is_yaml_core_schema() => tag.suffix == "str",
        Some(_) => refuse!("a name that starts with ! must be in quotes"),
    };
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_padded = is_digits(unsigned) && unsigned.len() > 1 && unsigned.starts_with('0');
    let is_code = text
        .split_once(['e', 'E'])
        .is_some_and(|(digits, power)| is_digits(digits) && is_digits(power));
    let number = || {
        let whole = text
            .parse::<u64>()
            .map(Value::from)
            .or_else(|_| text.parse::<i64>().map(Value::from));
        whole.ok().or_else(|| {
            text.parse::<f64>()
                .ok()
                .filter(|it| it.is_finite())
                .map(Value::from)
        })
    };
    Ok(match text {
        _ if is_text || is_padded || is_code => text.into(),
        "" | "~" | "null" | "Null" | "NULL" => Value::Null,
        "true" | "True" | "TRUE" => true.into(),
        "false" | "False" | "FALSE" => false.into(),
        _ => number().unwrap_or_else(|| text.into()),
    })
}
