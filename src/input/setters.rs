//! Options by the names of their flags, for whoever has them as text: a command line, a manifest or
//! a binding.

use std::ffi::{OsStr, OsString};

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::input::ReadOptions;
use crate::input::flags::{
    Definition, LAYOUT_FLAGS, MARKET_FLAGS, PRIORITIES_PREFIX, RULE_FLAGS, TABLE_FLAGS,
};
use crate::market::{Names, Quoted};
use crate::words::{FLAG, Flag};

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

impl Takes {
    fn of(flag: Flag) -> Self {
        match flag.value {
            "" => Self::Nothing,
            "FILE" => Self::File,
            _ => Self::Text,
        }
    }
}

fn general_flags() -> impl Iterator<Item = &'static Definition<ReadOptions>> {
    [MARKET_FLAGS, RULE_FLAGS, TABLE_FLAGS]
        .into_iter()
        .flatten()
}

impl ReadOptions {
    /// Every flag for reading a market, without its dashes.
    pub fn flags() -> impl Iterator<Item = (String, Takes)> {
        let of_table = |prefix| LAYOUT_FLAGS.iter().map(move |it| it.flag.after(prefix));
        let all = general_flags()
            .map(|it| it.flag)
            .chain(of_table(""))
            .chain(of_table(PRIORITIES_PREFIX));
        all.map(|flag| (flag.name(), Takes::of(flag)))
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
        let (value, of_priorities) = (value.as_ref(), flag.strip_prefix(PRIORITIES_PREFIX));
        let general = general_flags().find(|it| it.flag.name() == flag);
        let of_table = LAYOUT_FLAGS
            .iter()
            .find(|it| it.flag.name() == of_priorities.unwrap_or(flag));
        let done = match (general, of_table) {
            (Some(it), _) => (it.set)(self, value),
            (_, Some(it)) if of_priorities.is_some() => (it.set)(&mut self.priorities_table, value),
            (_, Some(it)) => (it.set)(&mut self.table, value),
            (None, None) => {
                let known: Vec<_> = Self::flags().map(|(name, _)| name).collect();
                let hint = Names::from_iter(known.iter().map(String::as_str)).suggestion(flag);
                return Err(FlagError(format!(
                    "{} is no {FLAG} for reading a market{hint}",
                    Quoted(flag)
                )));
            }
        };
        done.map_err(|cause| {
            FlagError(format!(
                "invalid value '{}' for {}: {cause}",
                value.display(),
                Flag::named(flag)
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
