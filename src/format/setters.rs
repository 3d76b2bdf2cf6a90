//! Options by the names of their flags, for whoever has them as text: a command line, a manifest or
//! a binding.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::{Capacities, Outcome, ReadOptions, TableOptions};
use crate::market::{Names, Quoted};

/// What a flag for reading takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// It is a switch, whose value is `true` or `false`.
    Nothing,
    /// A name, a number or a list of them.
    Text,
    /// The name of a file.
    File,
}

/// A flag is not known, or cannot have that value.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct FlagError(String);

type Setter<T> = fn(&mut T, &OsStr) -> Result<(), String>;

/// With this before it, a flag of [`TABLE_FLAGS`] is about the table of priorities.
const PRIORITIES: &str = "priorities-";
const TWICE: &str = "it is given twice, or beside a flag that says otherwise";

const FLAGS: &[(&str, Takes, Setter<ReadOptions>)] = &[
    ("model", Takes::Text, |it, value| {
        once(&mut it.model, parsed(value)?)
    }),
    ("capacities", Takes::File, |it, value| {
        add_capacities(it, Capacities::File(value.into()))
    }),
    ("capacity", Takes::Text, |it, value| {
        add_capacities(it, Capacities::Each(parsed(value)?))
    }),
    ("capacities-from-outcome", Takes::Nothing, |it, value| {
        if parsed(value)? {
            add_capacities(it, Capacities::FromOutcome)
        } else {
            Ok(())
        }
    }),
    ("priorities", Takes::File, |it, value| {
        once(&mut it.priorities, value.into())
    }),
    ("outcome", Takes::File, |it, value| {
        once(&mut it.outcome, Outcome::File(value.into()))
    }),
    ("unlisted", Takes::Text, |it, value| {
        parsed(value).map(|unlisted| it.unlisted = unlisted)
    }),
    ("strict", Takes::Nothing, |it, value| {
        parsed(value).map(|is_on| it.strict = is_on)
    }),
    ("input-format", Takes::Text, |it, value| {
        once(&mut it.input_format, parsed(value)?)
    }),
    ("encoding", Takes::Text, |it, value| {
        once(&mut it.encoding, parsed(value)?)
    }),
    ("acceptable", Takes::Text, |it, value| {
        parsed(value).map(|list: String| it.acceptable.extend(list.split(',').map(String::from)))
    }),
    ("exact-names", Takes::Nothing, |it, value| {
        parsed(value).map(|is_on| it.exact_names = is_on)
    }),
    ("nouns", Takes::Text, |it, value| {
        once(&mut it.nouns, parsed(value)?)
    }),
    ("fix", Takes::File, |it, value| {
        once(&mut it.fix, PathBuf::from(value))
    }),
    ("no-worse-than", Takes::File, |it, value| {
        once(&mut it.no_worse_than, PathBuf::from(value))
    }),
    ("min-placed", Takes::Text, |it, value| {
        once(&mut it.min_placed, parsed(value)?)
    }),
    ("max-rank", Takes::Text, |it, value| {
        let rank: std::num::NonZeroUsize = parsed(value)?;
        once(&mut it.max_rank, rank.get())
    }),
    ("skip-absent", Takes::Nothing, |it, value| {
        parsed(value).map(|is_on| it.skip_absent = is_on)
    }),
    ("minimum", Takes::Text, |it, value| {
        once(&mut it.minimum, parsed(value)?)
    }),
    ("minimum-column", Takes::Text, |it, value| {
        once(&mut it.minimum_column, parsed(value)?)
    }),
    ("optional", Takes::Nothing, |it, value| {
        parsed(value).map(|is_on| it.optional = is_on)
    }),
    ("group-column", Takes::Text, |it, value| {
        once(&mut it.group_column, parsed(value)?)
    }),
    ("group-capacity-column", Takes::Text, |it, value| {
        once(&mut it.group_capacity_column, parsed(value)?)
    }),
    ("group-capacities", Takes::File, |it, value| {
        once(&mut it.group_capacities, PathBuf::from(value))
    }),
    ("blank", Takes::Text, |it, value| {
        parsed(value).map(|blank| it.blanks.push(blank))
    }),
    ("scale", Takes::Text, |it, value| {
        once(&mut it.scale, parsed(value)?)
    }),
    ("list-separator", Takes::Text, |it, value| {
        once(&mut it.list_separator, character(value)?)
    }),
    ("repeated", Takes::Text, |it, value| {
        once(&mut it.repeated, parsed(value)?)
    }),
    ("outcome-column", Takes::Text, |it, value| {
        once(&mut it.outcome, Outcome::Column(parsed(value)?))
    }),
    ("capacity-column", Takes::Text, |it, value| {
        once(&mut it.capacity_column, parsed(value)?)
    }),
    ("capacity-row", Takes::Text, |it, value| {
        once(&mut it.capacity_row, parsed(value)?)
    }),
    ("capacities-sheet", Takes::Text, |it, value| {
        once(&mut it.capacities_sheet, parsed(value)?)
    }),
    ("capacities-where", Takes::Text, |it, value| {
        parsed(value).map(|filter| it.capacities_filters.push(filter))
    }),
    ("where", Takes::Text, |it, value| {
        parsed(value).map(|filter| it.filters.push(filter))
    }),
    ("separator", Takes::Text, |it, value| {
        match character(value)? {
            '"' | '\n' | '\r' => Err("quotes and line ends cannot part cells".into()),
            separator => once(&mut it.separator, separator),
        }
    }),
];

const TABLE_FLAGS: &[(&str, Setter<TableOptions>)] = &[
    ("layout", |it, value| once(&mut it.layout, parsed(value)?)),
    ("sheet", |it, value| once(&mut it.sheet, parsed(value)?)),
    ("header-row", |it, value| {
        once(&mut it.header_row, parsed(value)?)
    }),
    ("name-column", |it, value| {
        once(&mut it.name_column, parsed(value)?)
    }),
    ("choice-columns", |it, value| {
        once(&mut it.choice_columns, parsed(value)?)
    }),
    ("rank-column", |it, value| {
        once(&mut it.rank_column, parsed(value)?)
    }),
    ("score-column", |it, value| {
        once(&mut it.score_column, parsed(value)?)
    }),
    ("rankers", |it, value| once(&mut it.rankers, parsed(value)?)),
    ("zero", |it, value| once(&mut it.zero, parsed(value)?)),
];

/// The characters that are hard to type, by their names.
pub(super) const CHARACTERS: [(&str, char); 4] = [
    ("tab", '\t'),
    ("\\t", '\t'),
    ("space", ' '),
    ("newline", '\n'),
];

impl ReadOptions {
    /// Every flag for reading a market, without its dashes.
    pub fn flags() -> impl Iterator<Item = (String, Takes)> {
        let of_table = |prefix: &'static str| {
            TABLE_FLAGS
                .iter()
                .map(move |(name, _)| (format!("{prefix}{name}"), Takes::Text))
        };
        FLAGS
            .iter()
            .map(|&(name, takes, _)| (name.to_owned(), takes))
            .chain(of_table(""))
            .chain(of_table(PRIORITIES))
    }

    /// Does what `--flag=value` does on the command line.
    ///
    /// ```
    /// let mut options = kopt::format::ReadOptions::default();
    /// options.set("priorities-layout", "rank-grid")?;
    /// assert_eq!(options.priorities_table.layout, Some(kopt::format::Layout::RankGrid));
    /// # Ok::<(), kopt::format::FlagError>(())
    /// ```
    pub fn set(&mut self, flag: &str, value: impl AsRef<OsStr>) -> Result<(), FlagError> {
        let (value, of_priorities) = (value.as_ref(), flag.strip_prefix(PRIORITIES));
        let of_table = TABLE_FLAGS
            .iter()
            .find(|&&(name, _)| name == of_priorities.unwrap_or(flag));
        let done = match (FLAGS.iter().find(|&&(name, ..)| name == flag), of_table) {
            (Some((.., set)), _) => set(self, value),
            (_, Some((_, set))) if of_priorities.is_some() => {
                set(&mut self.priorities_table, value)
            }
            (_, Some((_, set))) => set(&mut self.table, value),
            (None, None) => {
                let known: Vec<_> = Self::flags().map(|(name, _)| name).collect();
                let hint = Names::from_iter(known.iter().map(String::as_str)).suggestion(flag);
                return Err(FlagError(format!(
                    "{} is no flag for reading a market{hint}",
                    Quoted(flag)
                )));
            }
        };
        done.map_err(|cause| {
            FlagError(format!(
                "invalid value '{}' for --{flag}: {cause}",
                value.display()
            ))
        })
    }
}

/// Flags for reading as they were given, in order, and what they mean together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "Given", try_from = "Given")]
pub struct Flags {
    given: Given,
    options: ReadOptions,
}

/// A switch has no value.
type Given = Vec<(String, Option<OsString>)>;

impl Flags {
    /// Adds `--flag=value`, or a switch if there is no value.
    pub fn add(&mut self, flag: &str, value: Option<&OsStr>) -> Result<(), FlagError> {
        self.options
            .set(flag, value.unwrap_or(OsStr::new("true")))?;
        self.given
            .push((flag.to_owned(), value.map(OsStr::to_owned)));
        Ok(())
    }

    /// What they mean.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// Each as `--flag=value`, with a zero byte after it. The fingerprints in logs depend on these
    /// bytes.
    pub(crate) fn bytes(&self) -> Vec<u8> {
        let argument = |(flag, value): &(String, Option<OsString>)| {
            let value = value
                .as_ref()
                .map(|value| [b"=", value.as_encoded_bytes()].concat());
            [b"--", flag.as_bytes(), &value.unwrap_or_default(), b"\0"].concat()
        };
        self.given.iter().flat_map(argument).collect()
    }
}

impl From<Flags> for Given {
    fn from(flags: Flags) -> Self {
        flags.given
    }
}

impl TryFrom<Given> for Flags {
    type Error = FlagError;

    fn try_from(given: Given) -> Result<Self, FlagError> {
        let mut flags = Self::default();
        given
            .iter()
            .try_for_each(|(flag, value)| flags.add(flag, value.as_deref()))?;
        Ok(flags)
    }
}

fn parsed<T: FromStr<Err: Display>>(value: &OsStr) -> Result<T, String> {
    value
        .to_str()
        .ok_or("it is not Unicode")?
        .parse()
        .map_err(|error: T::Err| error.to_string())
}

fn character(value: &OsStr) -> Result<char, String> {
    let named = CHARACTERS
        .iter()
        .find(|&&(name, _)| value == name)
        .map(|&(_, character)| character);
    named
        .or(parsed(value).ok())
        .ok_or_else(|| "expected one character, or tab, space or newline".into())
}

fn once<T>(slot: &mut Option<T>, value: T) -> Result<(), String> {
    slot.replace(value).map_or(Ok(()), |_| Err(TWICE.into()))
}

fn add_capacities(options: &mut ReadOptions, more: Capacities) -> Result<(), String> {
    match (options.capacities.take(), more) {
        (None, only) => once(&mut options.capacities, only),
        (Some(Capacities::Each(seats)), list @ Capacities::File(_))
        | (Some(list @ Capacities::File(_)), Capacities::Each(seats)) => {
            options.capacities = Some(list);
            once(&mut options.listed_capacity, seats)
        }
        _ => Err(TWICE.into()),
    }
}
