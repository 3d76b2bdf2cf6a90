//! A comparison's matchings as files in a folder, each of which `kopt verify` checks.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::compare::{Comparison, Method};
use crate::market::{Matching, Model};
use crate::verify::Verification;

#[derive(Serialize)]
struct Saved<'a> {
    format: u32,
    model: Model,
    matching: &'a Matching,
    #[serde(flatten)]
    verification: &'a Verification,
}

pub(crate) fn witness_file(folder: &Path, method: Method) -> PathBuf {
    folder.join(format!("{method}.json"))
}

/// Each file's path in `folder`, and its contents.
pub(crate) fn witness_files(folder: &Path, comparison: &Comparison) -> impl Iterator<Item = (PathBuf, String)> {
    comparison.methods.iter().filter_map(move |row| {
        let (matching, verification) = row.witness()?;
        let saved = Saved { format: comparison.format, model: comparison.model, matching, verification };
        // A search's own result also records its rules and its bound.
        let json = row.solution().map_or_else(|| serde_json::to_string(&saved), serde_json::to_string);
        Some((witness_file(folder, row.method), json.expect("all keys are text") + "\n"))
    })
}
