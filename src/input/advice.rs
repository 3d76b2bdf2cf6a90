//! The flags that would settle an error. They are tried before they are given.

use std::fmt;

use itertools::Itertools;

use crate::input::ReadOptions;
use crate::input::flags::BLANK;
use crate::market::Quoted;
use crate::words::Flag;

/// One way to read a file, as the flags that lead to it. A [`ReadError`](super::ReadError) has
/// those that settle it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Advice {
    /// When it is the right one, such as `low numbers are good`.
    pub condition: String,
    /// The flags to add, without their dashes. A switch has no value.
    pub flags: Vec<(String, Option<String>)>,
    /// One list as it is then read. Only files that are too large to try have none.
    pub sample: Option<String>,
}

impl Advice {
    /// The flags as the arguments of a command.
    pub fn arguments(&self) -> Vec<String> {
        let mut arguments = Vec::new();
        for (name, value) in &self.flags {
            match value {
                Some(value) if value.starts_with('-') => {
                    arguments.push(format!("--{name}={value}"))
                }
                _ => arguments.extend([format!("--{name}")].into_iter().chain(value.clone())),
            }
        }
        arguments
    }

    pub(crate) fn when(condition: impl fmt::Display) -> Self {
        Self {
            condition: condition.to_string(),
            flags: Vec::new(),
            sample: None,
        }
    }

    pub(crate) fn flag(mut self, flag: Flag, value: impl fmt::Display) -> Self {
        self.flags.push((flag.name(), Some(value.to_string())));
        self
    }

    pub(crate) fn switch(mut self, flag: Flag) -> Self {
        self.flags.push((flag.name(), None));
        self
    }

    pub(crate) fn blank(cell: &str) -> Self {
        Self::when(format_args!("{} means no answer", Quoted(cell))).flag(BLANK, cell)
    }

    pub(crate) fn is_blank(&self) -> bool {
        matches!(&self.flags[..], [(name, _)] if *name == BLANK.name())
    }

    /// Gives nothing if one of its flags is given already.
    pub(crate) fn added_to(&self, options: &ReadOptions) -> Option<ReadOptions> {
        let mut options = options.clone();
        self.flags
            .iter()
            .try_for_each(|(name, value)| options.set(name, value.as_deref().unwrap_or("true")))
            .ok()?;
        Some(options)
    }

    pub(crate) fn followed_by(&self, later: Self) -> Self {
        let conditions = [&self.condition, &later.condition];
        let condition = conditions
            .into_iter()
            .filter(|it| !it.is_empty())
            .join(" and ");
        Self {
            condition,
            flags: [self.flags.clone(), later.flags].concat(),
            sample: later.sample,
        }
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = self.flags.iter().map(|(name, value)| match value {
            None => Flag::named(name).to_string(),
            Some(value) => Flag::named(name).with(value),
        });
        write!(f, "  If {}, add: {}", self.condition, flags.format(" "))?;
        self.sample
            .iter()
            .try_for_each(|sample| write!(f, "\n     which reads  {sample}"))
    }
}
