//! A list of markets, each with its own flags, in YAML or JSON.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use serde_norway::{Mapping, Value};

use super::arguments::{Flag, Reading, command_of};
use super::job::Job;
use crate::exit::Failure;
use crate::read_flags::ReadFlags;
use crate::search;

/// A job for each entry. The paths in a manifest start from its own folder.
pub fn read(path: &Path, seed: u64) -> Result<Vec<Job>, Failure> {
    let refuse = |cause: String| Failure::bad_input(format_args!("{}: {cause}", path.display()));
    let bytes = std::fs::read(path).map_err(|error| refuse(error.to_string()))?;
    // A byte-order mark overrides the encoding.
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    if is_malformed {
        return Err(refuse("the text is not Unicode; save it as UTF-8".into()));
    }
    // YAML is not quite a superset of JSON: it lacks the escapes for characters such as emoji.
    let entries: Vec<Mapping> = serde_json::from_str(&text)
        .or_else(|_| serde_norway::from_str(&text))
        .map_err(|error| refuse(format!("{error}; a manifest is a list of entries such as \"- file: market.csv\"")))?;
    if entries.is_empty() {
        return Err(refuse("it lists no market".into()));
    }
    let (folder, known) = (path.parent().unwrap_or(path), command_of::<ReadFlags>());
    let jobs = entries.into_iter().zip(1..).map(|(entry, number)| {
        job(entry, folder, &known, seed).map_err(|cause| refuse(format!("entry {number}: {cause}")))
    });
    jobs.collect()
}

fn job(mut entry: Mapping, folder: &Path, known: &Command, seed: u64) -> Result<Job, String> {
    let file = text("file", &entry.shift_remove("file").ok_or("it has no \"file\"")?)?;
    let name = entry.shift_remove("name").map(|name| text("name", &name)).transpose()?;
    let gap = entry.shift_remove("gap").map(|gap| search::percent(&gap.as_f64().unwrap_or(f64::NAN).to_string()));
    let gap = gap.transpose().map_err(|cause| format!("gap: {cause}"))?;
    let mut flags = Vec::new();
    for (key, value) in &entry {
        flags.extend(flag(text("a key", key)?, value, folder, known)?);
    }
    // The order of the keys must not change the fingerprint.
    flags.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(Job { gap, ..Job::of_file(name.as_ref().unwrap_or(&file), folder.join(&file), Reading::of(&flags)?, seed) })
}

/// A switch that is off gives no flag.
fn flag(name: String, value: &Value, folder: &Path, known: &Command) -> Result<Option<Flag>, String> {
    let Some(definition) = known.get_arguments().find(|flag| flag.get_long() == Some(&name)) else {
        let keys = known.get_arguments().filter_map(|flag| flag.get_long()).chain(["file", "name", "gap"]);
        let nearest = keys.min_by_key(|key| strsim::osa_distance(key, &name)).unwrap_or_default();
        return Err(format!("{name:?} is no flag for reading a market; the nearest key is {nearest:?}"));
    };
    let values = match value {
        Value::Bool(is_on) if !definition.get_action().takes_values() => {
            return Ok(is_on.then_some(Flag { name, values: Vec::new() }));
        }
        _ if !definition.get_action().takes_values() => return Err(format!("{name} must be true or false")),
        Value::Sequence(values) if !values.is_empty() => values.as_slice(),
        value => std::slice::from_ref(value),
    };
    let is_path = definition.get_value_names().is_some_and(|names| names == ["FILE"]);
    let located = |text: String| if is_path { folder.join(text).into() } else { OsString::from(text) };
    let values = values.iter().map(|value| text(&name, value).map(located)).collect::<Result<_, _>>()?;
    Ok(Some(Flag { name, values }))
}

/// A fraction is refused, because YAML would turn a sheet or a name `1.10` into `1.1`.
fn text(key: &str, value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) if !text.is_empty() => Ok(text.clone()),
        Value::Number(number) if !number.is_f64() => Ok(number.to_string()),
        _ => Err(format!("{key} must be a whole number or some text, in quotes if need be")),
    }
}
