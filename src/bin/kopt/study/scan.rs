//! Finding the markets among files and folders.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use itertools::Itertools;

use crate::exit::Failure;

const OUTCOME_ENDINGS: [&str; 2] = ["outcome.json", "outcome.csv"];

/// The `NAME.outcome.json` or `NAME.outcome.csv` that lies beside `market`.
pub fn outcome_of(market: &Path) -> Result<Option<PathBuf>, Failure> {
    let present = OUTCOME_ENDINGS.iter().map(|ending| market.with_extension(ending)).filter(|path| path.exists());
    present.at_most_one().map_err(|both| {
        let both = both.map(|path| path.display().to_string()).join(" and ");
        Failure::bad_input(format_args!("{both} both claim to be the outcome; remove one"))
    })
}

fn is_outcome(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    OUTCOME_ENDINGS.iter().any(|ending| name.ends_with(&format!(".{ending}")))
}

pub struct Scan<'a> {
    extensions: &'a [String],
    /// What has been found already or has another use, by its real path.
    taken: HashSet<PathBuf>,
    markets: Vec<PathBuf>,
    passed_over: Vec<PathBuf>,
}

impl<'a> Scan<'a> {
    /// A folder will give its files with these `extensions`, but nothing that is `reserved`.
    pub fn new<'b>(extensions: &'a [String], reserved: impl Iterator<Item = &'b Path>) -> Self {
        Self { extensions, taken: reserved.map(real).collect(), markets: Vec::new(), passed_over: Vec::new() }
    }

    /// The markets at `paths`, and the files that are neither a market nor the outcome of one.
    pub fn run(mut self, paths: &[PathBuf]) -> Result<(Vec<PathBuf>, Vec<PathBuf>), Failure> {
        for path in paths {
            if path.is_dir() {
                self.add_folder(path)?;
            } else {
                self.add_file(path, true);
            }
        }
        let beside = |market: &PathBuf| OUTCOME_ENDINGS.map(|ending| market.with_extension(ending));
        let outcomes: HashSet<_> = self.markets.iter().flat_map(beside).collect();
        self.passed_over.retain(|path| !outcomes.contains(path));
        Ok((self.markets, self.passed_over))
    }

    fn add_folder(&mut self, folder: &Path) -> Result<(), Failure> {
        // This also ends a cycle of links.
        if !self.taken.insert(real(folder)) {
            return Ok(());
        }
        let entries = folder.read_dir().and_then(|entries| entries.collect::<Result<Vec<_>, _>>());
        let entries = entries.map_err(|error| Failure::bad_input(format_args!("{}: {error}", folder.display())))?;
        let visible = entries.iter().filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        for path in visible.map(|entry| entry.path()).sorted() {
            if path.is_dir() {
                self.add_folder(&path)?;
            } else {
                let extension = path.extension().unwrap_or_default();
                let is_listed = |listed: &String| extension.eq_ignore_ascii_case(listed.trim_start_matches('.'));
                self.add_file(&path, self.extensions.iter().any(is_listed));
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, could_be_market: bool) {
        let plain: PathBuf = path.components().filter(|&part| part != Component::CurDir).collect();
        if !could_be_market || is_outcome(path) {
            self.passed_over.extend((!self.taken.contains(&real(path))).then_some(plain));
        } else if self.taken.insert(real(path)) {
            self.markets.push(plain);
        }
    }
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
