//! A comparison's matchings as files in a folder, each of which `kopt verify` checks.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::compare::{Comparison, Method};
use crate::market::{Matching, Model};
use crate::solve::Solution;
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

pub(crate) fn proof_file(folder: &Path, method: Method) -> PathBuf {
    folder.join(format!("{method}.proof"))
}

/// Each file's path in `folder`, and its contents.
pub(crate) fn witness_files<'a>(
    folder: &Path,
    comparison: &'a Comparison,
) -> Vec<(PathBuf, Cow<'a, str>)> {
    let mut files = Vec::new();
    for (row, (matching, verification)) in comparison
        .methods
        .iter()
        .filter_map(|row| Some((row, row.witness()?)))
    {
        let saved = Saved {
            format: comparison.format,
            model: comparison.model,
            matching,
            verification,
        };
        // A search's own result also records its rules and its bound.
        let json = row
            .solution()
            .map_or_else(|| serde_json::to_string(&saved), serde_json::to_string);
        files.push((
            witness_file(folder, row.method),
            (json.expect("all keys are text") + "\n").into(),
        ));
        files.extend(
            row.solution()
                .and_then(Solution::proof)
                .map(|it| (proof_file(folder, row.method), it.into())),
        );
    }
    files
}
