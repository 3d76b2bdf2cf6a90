//! A list of markets, each with its own flags, in YAML or JSON.

use std::ffi::OsString;
use std::path::Path;

use itertools::Itertools;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, Visitor};
use serde_json::{Map, Value};

use super::{BatchError, Job};
use crate::format::{Flags, ReadOptions, Takes};
use crate::input::yaml::to_json;

/// One market's keys. Unlike a plain map, it refuses a key that is given twice.
#[derive(Default)]
struct Entry(Map<String, Value>);

impl<'de> Deserialize<'de> for Entry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Entry {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("an entry")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry::<String, Value>()? {
            if self.0.insert(key.clone(), value).is_some() {
                return Err(Error::custom(format_args!(
                    "the key {key:?} is given twice"
                )));
            }
        }
        Ok(self)
    }
}

fn entries(text: &str) -> Result<Vec<Entry>, String> {
    // YAML is not quite a superset of JSON: it lacks the escapes for characters such as emoji.
    if let Ok(entries) = serde_json::from_str(text) {
        return Ok(entries);
    }
    let (json, positions) = to_json(text)
        .map_err(|error| error.place().into_iter().chain([error.cause()]).join(": "))?;
    let entries: Option<_> = serde_json::from_str(&json).map_err(|error| {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(cause, _)| cause);
        let position = positions.get(error.line().saturating_sub(1));
        position.map_or_else(
            || cause.to_owned(),
            |position| format!("{position}: {cause}"),
        )
    })?;
    Ok(entries.unwrap_or_default())
}

/// A job for each entry of the manifest at `path`. The paths in a manifest start from its own
/// folder.
pub fn read_manifest(path: impl AsRef<Path>) -> Result<Vec<Job>, BatchError> {
    let path = path.as_ref();
    let refuse = |cause: String| BatchError::input(format_args!("{}: {cause}", path.display()));
    let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
    // A byte-order mark overrides the encoding.
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    if is_malformed {
        return Err(refuse("the text is not Unicode; save it as UTF-8".into()));
    }
    let entries = entries(&text).map_err(|error| {
        refuse(format!(
            "{error}; a manifest is a list of entries such as \"- file: market.csv\""
        ))
    })?;
    if entries.is_empty() {
        return Err(refuse("it lists no market".into()));
    }
    let folder = path.parent().unwrap_or(path);
    let numbered = entries.into_iter().zip(1..);
    numbered
        .map(|(entry, number)| {
            job(entry, folder).map_err(|cause| refuse(format!("entry {number}: {cause}")))
        })
        .collect()
}

fn job(Entry(mut entry): Entry, folder: &Path) -> Result<Job, String> {
    let file = text("file", &entry.remove("file").ok_or("it has no \"file\"")?)?;
    let name = entry
        .remove("name")
        .map(|name| text("name", &name))
        .transpose()?;
    let percent = |gap: Value| gap.as_f64().filter(|gap| (0.0..=100.0).contains(gap));
    let gap = entry
        .remove("gap")
        .map(|gap| percent(gap).ok_or("gap: expected a percentage from 0 to 100"));
    let mut flags = Flags::default();
    // The order of the keys must not change the fingerprint.
    for (flag, value) in entry
        .into_iter()
        .sorted_by(|one, other| one.0.cmp(&other.0))
    {
        for value in values(&flag, &value, folder)? {
            flags
                .add(&flag, value.as_deref())
                .map_err(|error| error.to_string())?;
        }
    }
    Ok(Job {
        gap: gap.transpose()?,
        ..Job::of_file(name.as_ref().unwrap_or(&file), folder.join(&file), flags)
    })
}

/// One for each time that the flag is given. A switch is given without a value, or not at all.
fn values(flag: &str, value: &Value, folder: &Path) -> Result<Vec<Option<OsString>>, String> {
    let Some((_, takes)) = ReadOptions::flags().find(|(name, _)| name == flag) else {
        let keys = ReadOptions::flags()
            .map(|(name, _)| name)
            .chain(["file", "name", "gap"].map(String::from));
        let nearest = keys
            .min_by_key(|key| strsim::osa_distance(key, flag))
            .unwrap_or_default();
        return Err(format!(
            "{flag:?} is no flag for reading a market; the nearest key is {nearest:?}"
        ));
    };
    let values = match (takes, value) {
        (Takes::Nothing, &Value::Bool(is_on)) => return Ok(vec![None; is_on.into()]),
        (Takes::Nothing, _) => return Err(format!("{flag} must be true or false")),
        (_, Value::Array(values)) if !values.is_empty() => values.as_slice(),
        (_, value) => std::slice::from_ref(value),
    };
    let located = |text: String| {
        Some(if takes == Takes::File {
            folder.join(text).into()
        } else {
            text.into()
        })
    };
    values
        .iter()
        .map(|value| text(flag, value).map(located))
        .collect()
}

/// A fraction is refused, because YAML would turn a sheet or a name `1.10` into `1.1`.
fn text(key: &str, value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) if !text.is_empty() => Ok(text.clone()),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        _ => Err(format!(
            "{key} must be a whole number or some text, in quotes if need be"
        )),
    }
}
