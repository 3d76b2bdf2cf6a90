//! A market in pieces. Tables and other tools' files are read into these, with names as they are
//! spelled there, and [`super::assemble`] fits the pieces together.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use foldhash::HashMap;
use itertools::Itertools;

use super::error::refuse;
use super::seats::Seats;
use super::{ReadError, Unlisted};
use crate::market::limits::MAX_NAMES;
use crate::market::{Detail, MarketError, Model, Names, Quoted};

/// What one file says of a market.
pub(super) struct Parts {
    pub model: Option<Model>,
    pub preferences: Preferences,
    pub priorities: Option<Preferences>,
    pub seats: Option<Seats>,
    /// One order of those who rank, for all whom they rank. Only `ranked` and `rank` count.
    pub marks: Option<Vec<Listing>>,
    /// Each has a cell for each spelling of those who rank.
    pub details: Vec<Detail>,
    /// What the headings call those who rank, and what they rank.
    pub nouns: [Option<&'static str>; 2],
}

impl From<Preferences> for Parts {
    fn from(preferences: Preferences) -> Self {
        Self {
            model: None,
            preferences,
            priorities: None,
            seats: None,
            marks: None,
            details: Vec::new(),
            nouns: [None; 2],
        }
    }
}

impl Parts {
    /// Turns the marks into priorities over those who can be matched with each college.
    pub fn spread_marks(&mut self, unlisted: Unlisted) -> Result<(), ReadError> {
        let Some(marks) = self.marks.take() else {
            return Ok(());
        };
        let (students, mut colleges) = (
            self.preferences.rankers.clone(),
            self.preferences.ranked.clone(),
        );
        let mut listings = Vec::new();
        if unlisted == Unlisted::Last {
            colleges = self
                .seats
                .as_ref()
                .map_or(colleges, |seats| seats.objects.clone());
            MarketError::check_listings(colleges.names.len().saturating_mul(marks.len()))?;
            for college in (0..colleges.names.len() as u32).map(Spelling) {
                listings.extend(marks.iter().map(|&mark| Listing {
                    ranker: college,
                    ..mark
                }));
            }
        } else {
            let mark_of: HashMap<_, _> = marks
                .iter()
                .map(|mark| (mark.ranked.index(), mark))
                .collect();
            let returned = |it: &Listing| {
                Some(Listing {
                    ranker: it.ranked,
                    ..**mark_of.get(&it.ranker.index())?
                })
            };
            listings.extend(
                self.preferences
                    .listings
                    .iter()
                    .filter_map(returned)
                    .unique_by(|it| (it.ranker.0, it.ranked.0)),
            );
        }
        self.priorities = Some(Preferences {
            rankers: colleges,
            ranked: students,
            listings,
        });
        Ok(())
    }
}

/// A file, and how its numbered places are called.
#[derive(Clone, Debug)]
pub(super) struct Source {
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
pub(super) struct Roll {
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
            refuse!(at self.source.place(line); "{} is defined twice, first at {first}", Quoted(name));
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
pub(super) struct Spelling(u32);

impl Spelling {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Listing {
    pub ranker: Spelling,
    pub ranked: Spelling,
    /// Lower is better, and equal is a tie. Never NaN.
    pub rank: f64,
    /// Where it stands in its source.
    pub line: usize,
}

/// One side's lists, in any order.
pub(super) struct Preferences {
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
