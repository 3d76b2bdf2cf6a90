//! Finding the markets among files and folders.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use super::BatchError;

const OUTCOME_ENDINGS: [&str; 2] = ["outcome.json", "outcome.csv"];

/// The `NAME.outcome.json` or `NAME.outcome.csv` that lies beside `market`.
pub(super) fn outcome_of(market: &Path) -> Result<Option<PathBuf>, BatchError> {
    let present = OUTCOME_ENDINGS
        .iter()
        .map(|ending| market.with_extension(ending))
        .filter(|path| path.exists());
    present.at_most_one().map_err(|both| {
        let both = both.map(|path| path.display().to_string()).join(" and ");
        BatchError::input(format_args!(
            "{both} both claim to be the outcome; remove one"
        ))
    })
}

fn is_outcome(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    OUTCOME_ENDINGS
        .iter()
        .any(|ending| name.ends_with(&format!(".{ending}")))
}

/// What [`find_markets`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Found {
    /// The markets, each once.
    pub markets: Vec<PathBuf>,
    /// The files that are neither a market nor the outcome of one.
    pub passed_over: Vec<PathBuf>,
}

/// The files among `paths`, and those with one of the `extensions` at any depth in the folders
/// among them. Hidden files, outcomes and what is `reserved` are left out.
pub fn find_markets<'a>(
    paths: &[PathBuf],
    extensions: &[String],
    reserved: impl IntoIterator<Item = &'a Path>,
) -> Result<Found, BatchError> {
    let mut scan = Scan {
        extensions,
        taken: reserved.into_iter().map(real).collect(),
        found: Found::default(),
    };
    for path in paths {
        if path.is_dir() {
            scan.add_folder(path)?;
        } else {
            scan.add_file(path, true);
        }
    }
    let beside = |market: &PathBuf| OUTCOME_ENDINGS.map(|ending| market.with_extension(ending));
    let outcomes: HashSet<_> = scan.found.markets.iter().flat_map(beside).collect();
    scan.found
        .passed_over
        .retain(|path| !outcomes.contains(path));
    Ok(scan.found)
}

struct Scan<'a> {
    extensions: &'a [String],
    /// What has been found already or has another use, by its real path.
    taken: HashSet<PathBuf>,
    found: Found,
}

impl Scan<'_> {
    fn add_folder(&mut self, folder: &Path) -> Result<(), BatchError> {
        // This also ends a cycle of links.
        if !self.taken.insert(real(folder)) {
            return Ok(());
        }
        let entries = folder
            .read_dir()
            .and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
        let entries = entries
            .map_err(|error| BatchError::input(format_args!("{}: {error}", folder.display())))?;
        let visible = entries
            .iter()
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        for path in visible.map(|entry| entry.path()).sorted() {
            if path.is_dir() {
                self.add_folder(&path)?;
            } else {
                let extension = path.extension().unwrap_or_default();
                let is_listed = |listed: &String| {
                    extension.eq_ignore_ascii_case(listed.trim_start_matches('.'))
                };
                self.add_file(&path, self.extensions.iter().any(is_listed));
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, could_be_market: bool) {
        let plain: PathBuf = path
            .components()
            .filter(|&part| part != Component::CurDir)
            .collect();
        if !could_be_market || is_outcome(path) {
            self.found
                .passed_over
                .extend((!self.taken.contains(&real(path))).then_some(plain));
        } else if self.taken.insert(real(path)) {
            self.found.markets.push(plain);
        }
    }
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
