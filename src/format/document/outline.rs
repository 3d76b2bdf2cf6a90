//! A first pass over a document. Keys come in any order, and `model` and `format` say how to read
//! the rest.

use serde::de::{Error, IgnoredAny, MapAccess};
use serde_json::Value;

use super::FORMAT;
use super::visit::{Entries, Object, Visit, repeated_key};
use crate::input::ReadError;
use crate::input::error::{Feature, Unsupported, refuse};
use crate::input::file::Document;
use crate::market::Names;

pub(in crate::format) struct Outline<'a> {
    pub(super) document: Document<'a>,
    pub(super) keys: Names,
    pub(super) model: Option<Value>,
}

impl<'a> Outline<'a> {
    pub fn of(document: Document<'a>) -> Result<Self, ReadError> {
        document.read(Visit(Object(Self {
            document,
            keys: Names::default(),
            model: None,
        })))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.keys.position(key).is_some()
    }

    /// Whether this is kopt's own format rather than the Python package's maps.
    pub fn is_instance(&self) -> Result<bool, ReadError> {
        if self.has("matching") {
            refuse!("this is a matching or a result, where a market is expected");
        }
        let has_any = |keys: &[&str]| keys.iter().any(|key| self.has(key));
        if has_any(&["students", "residents"])
            && self
                .keys
                .iter()
                .any(|it| Feature::named_by(it) == Some(Feature::Couples))
        {
            refuse!("{}", Unsupported::Couples);
        }
        let is_other_tools = has_any(&["capacities", "projects", "project_capacities"]);
        Ok(self.has("model") || has_any(&["agents", "students", "left"]) && !is_other_tools)
    }
}

impl Entries for Outline<'_> {
    const EXPECTED: &'static str =
        "an object with keys, such as {\"model\": …} or {\"matching\": …}";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        if self.has(key) {
            return Err(repeated_key(key));
        }
        self.keys.intern(key);
        match key {
            "model" => self.model = Some(map.next_value()?),
            "format" => check_format(&map.next_value()?).map_err(Error::custom)?,
            _ => map.next_value().map(|IgnoredAny| ())?,
        }
        Ok(())
    }
}

fn check_format(format: &Value) -> Result<(), String> {
    match format.as_f64() {
        Some(number) if number == FORMAT as f64 => Ok(()),
        Some(number) if number > FORMAT as f64 => Err(format!(
            "format {format} is newer than this kopt, which reads format {FORMAT}; upgrade kopt"
        )),
        _ => Err(format!("\"format\" must be the number {FORMAT}")),
    }
}
