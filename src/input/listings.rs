//! Who lists whom, with the names as a file spells them and the places where they stand.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::market::limits::MAX_NAMES;
use crate::market::{MarketError, Names, Quoted};

/// A file, and how its numbered places are called.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub file: PathBuf,
    unit: &'static str,
    /// The sheet or key, in a file that has several.
    part: Option<String>,
}

impl Source {
    pub fn lines(file: &Path) -> Self {
        Self {
            file: file.to_owned(),
            unit: "line",
            part: None,
        }
    }

    pub fn sheet(file: &Path, sheet: &str) -> Self {
        Self {
            file: file.to_owned(),
            unit: "row",
            part: Some(format!("sheet {}", Quoted(sheet))),
        }
    }

    /// The entries of the map under `key`, or of the map that is the whole file.
    pub fn map(file: &Path, key: Option<&str>) -> Self {
        Self {
            file: file.to_owned(),
            unit: "entry",
            part: key.map(|key| Quoted(key).to_string()),
        }
    }

    pub fn name(&self) -> String {
        let file = self.file.display();
        self.part
            .as_ref()
            .map_or_else(|| file.to_string(), |part| format!("{part} of {file}"))
    }

    pub fn place(&self, line: usize) -> String {
        let unit = self.unit;
        self.part.as_ref().map_or_else(
            || format!("{unit} {line}"),
            |part| format!("{unit} {line} of {part}"),
        )
    }

    pub fn error(&self, line: usize, cause: impl Display) -> ReadError {
        ReadError::new(cause)
            .at(self.place(line))
            .in_file(&self.file)
    }
}

/// The distinct spellings in one role, such as a table's first column, and where each first stands.
#[derive(Clone)]
pub(crate) struct Roll {
    pub source: Source,
    pub names: Names,
    pub lines: Vec<usize>,
    /// Whether each member stands here only once, as in a column of names but not one of choices.
    pub is_declared: bool,
}

impl Roll {
    pub fn new(source: &Source) -> Self {
        Self {
            source: source.clone(),
            names: Names::default(),
            lines: Vec::new(),
            is_declared: false,
        }
    }

    pub fn mention(&mut self, name: &str, line: usize) -> Result<Spelling, MarketError> {
        let position = self.names.intern(name);
        if position == MAX_NAMES {
            return Err(MarketError::TOO_MANY_NAMES);
        }
        self.lines.resize(self.names.len(), line);
        Ok(Spelling(position as u32))
    }

    /// Adds a name that must be new.
    pub fn declare(&mut self, name: &str, line: usize) -> Result<Spelling, ReadError> {
        self.is_declared = true;
        if let Some(earlier) = self.names.position(name) {
            let first = self.source.place(self.lines[earlier]);
            refuse!(
                at self.source.place(line);
                "{} is defined twice, first at {first}", Quoted(name)
            );
        }
        Ok(self.mention(name, line)?)
    }

    pub fn find(&self, name: &str) -> Option<Spelling> {
        self.names
            .position(name)
            .map(|position| Spelling(position as u32))
    }

    pub fn place(&self, position: usize) -> String {
        self.source.place(self.lines[position])
    }

    pub fn error(&self, position: usize, cause: impl Display) -> ReadError {
        self.source.error(self.lines[position], cause)
    }
}

/// A position in a [`Roll`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spelling(pub u32);

impl Spelling {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Listing {
    pub ranker: Spelling,
    pub ranked: Spelling,
    /// Lower is better, and equal is a tie. Never NaN.
    pub rank: f64,
    /// Where it stands in its source.
    pub line: usize,
}

/// One side's lists, in any order.
pub(crate) struct Preferences {
    pub rankers: Roll,
    pub ranked: Roll,
    pub listings: Vec<Listing>,
}

impl Preferences {
    pub fn new(source: &Source) -> Self {
        Self {
            rankers: Roll::new(source),
            ranked: Roll::new(source),
            listings: Vec::new(),
        }
    }

    pub fn push(&mut self, listing: Listing) -> Result<(), MarketError> {
        MarketError::check_growth(self.listings.len(), self.listings.len() + 1)?;
        self.listings.push(listing);
        Ok(())
    }

    /// Removes the names that are on nobody's list.
    pub fn forget_unlisted(&mut self) {
        let mut listed = Roll::new(&self.ranked.source);
        for listing in &mut self.listings {
            let name = self.ranked.names.get(listing.ranked.index());
            listing.ranked = listed
                .mention(name, listing.line)
                .expect("there are no more names than before");
        }
        self.ranked = listed;
    }

    /// Puts `name`, which stands at `line`, on the list of `ranker`.
    pub fn list(
        &mut self,
        ranker: Spelling,
        name: &str,
        rank: f64,
        line: usize,
    ) -> Result<(), MarketError> {
        let ranked = self.ranked.mention(name, line)?;
        self.push(Listing {
            ranker,
            ranked,
            rank,
            line,
        })
    }
}
