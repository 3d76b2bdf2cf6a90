//! What was repaired in a market's description, or is doubted.

use std::fmt;
use std::path::{Path, PathBuf};

use super::Market;
use crate::words::counted;

/// A kind of flaw that need not stop the reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// One lists the other, who does not list it back. The listing is dropped.
    Unreturned,
    /// A list holds a name twice. The first place counts.
    Repeated,
    /// A roommate lists itself. The listing is dropped.
    ListsItself,
    /// Two spellings were read as one name.
    JoinedNames,
    /// Two names are spelled almost alike, and nothing says that they are one. Both are kept.
    SimilarNames,
    /// Something is read as it stands, and may not be meant so. The one example says what.
    Doubt,
}

/// All repairs of one kind in one file, or one doubt.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What was repaired.
    pub kind: WarningKind,
    /// How often.
    pub count: usize,
    /// The first few cases.
    pub examples: Vec<String>,
    /// The file that it is about, where a market has several.
    pub file: Option<PathBuf>,
}

impl Market {
    /// Adds the repairs that were made while reading against the finished market.
    pub(crate) fn add_warnings(&mut self, later: Vec<Warning>) {
        for warning in later {
            warning.add_to(&mut self.warnings);
        }
    }
}

impl Warning {
    const EXAMPLES: usize = 3;

    /// Counts one more case of `kind`.
    pub(crate) fn note(
        warnings: &mut Vec<Self>,
        kind: WarningKind,
        example: impl FnOnce() -> String,
    ) {
        let position = warnings
            .iter()
            .position(|warning| warning.kind == kind && warning.file.is_none())
            .unwrap_or_else(|| {
                warnings.push(Self {
                    kind,
                    count: 0,
                    examples: Vec::new(),
                    file: None,
                });
                warnings.len() - 1
            });
        let warning = &mut warnings[position];
        warning.count += 1;
        if warning.examples.len() < Self::EXAMPLES {
            warning.examples.push(example());
        }
    }

    /// That these people were passed over, if there are any.
    pub(crate) fn skipped(names: &[&str]) -> Option<Self> {
        let listed: Vec<_> = names
            .iter()
            .map(|name| super::Quoted(name).to_string())
            .collect();
        let sentence = format!("not in the market, and skipped: {}", listed.join(", "));
        (!names.is_empty()).then(|| Self {
            kind: WarningKind::Doubt,
            count: 1,
            examples: vec![sentence],
            file: None,
        })
    }

    pub(crate) fn doubt(file: &Path, doubt: String) -> Self {
        Self {
            kind: WarningKind::Doubt,
            count: 1,
            examples: vec![doubt],
            file: Some(file.to_owned()),
        }
    }

    /// Says that the cases which have no file yet are in this one.
    pub(crate) fn attribute(warnings: &mut Vec<Self>, file: &Path) {
        for mut warning in std::mem::take(warnings) {
            warning.file.get_or_insert_with(|| file.to_owned());
            warning.add_to(warnings);
        }
    }

    fn add_to(self, warnings: &mut Vec<Self>) {
        let is_alike = |other: &&mut Self| (other.kind, &other.file) == (self.kind, &self.file);
        match warnings
            .iter_mut()
            .find(is_alike)
            .filter(|_| self.kind != WarningKind::Doubt)
        {
            Some(earlier) => {
                earlier.count += self.count;
                earlier.examples.extend(self.examples);
                earlier.examples.truncate(Self::EXAMPLES);
            }
            None => warnings.push(self),
        }
    }

    /// The flaw and its repair.
    pub fn sentence(&self) -> String {
        if self.kind == WarningKind::Doubt {
            self.to_string()
        } else if self.kind == WarningKind::Unreturned && self.file.is_some() {
            // Only the lists of tables and maps come with a file. An instance takes no such flag.
            let flag = crate::words::Flag::named("unlisted").with("last");
            format!(
                "{self}: {}; {flag} makes everybody acceptable",
                self.repair()
            )
        } else {
            format!("{self}: {}", self.repair())
        }
    }

    /// A line for the terminal, about `file` unless the warning has one of its own.
    pub(crate) fn line(&self, file: &Path) -> String {
        format!(
            "warning: {}: {}",
            self.file.as_deref().unwrap_or(file).display(),
            self.sentence()
        )
    }

    /// What was done about the flaw.
    pub fn repair(&self) -> &'static str {
        match self.kind {
            WarningKind::Unreturned | WarningKind::ListsItself => "dropped",
            WarningKind::Repeated => "the first place counts",
            WarningKind::JoinedNames => "read as one name",
            WarningKind::SimilarNames => "kept apart",
            WarningKind::Doubt => "read as it stands",
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, flaw) = match self.kind {
            WarningKind::Doubt => return f.write_str(&self.examples.join("; ")),
            WarningKind::Unreturned => ("listing", "not returned"),
            WarningKind::Repeated => ("choice", "repeated"),
            WarningKind::ListsItself => ("listing", "of oneself"),
            WarningKind::JoinedNames => ("name", "spelled in two ways"),
            WarningKind::SimilarNames => ("name", "like another but for case, spacing or form"),
        };
        let more = if self.count > self.examples.len() {
            "; …"
        } else {
            ""
        };
        write!(
            f,
            "{} {flaw} ({}{more})",
            counted(self.count, noun),
            self.examples.join("; ")
        )
    }
}
