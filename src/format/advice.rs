//! The flags that would settle an error. They are tried before they are given.

use std::fmt;

use itertools::Itertools;

use super::{ReadError, ReadOptions};
use crate::market::Quoted;

/// More would be harder to choose from than the manual.
const MOST_SHOWN: usize = 4;
/// No question takes more rounds of flags than this.
const MOST_ROUNDS: usize = 5;

/// One way to settle a [`ReadError`].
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
    pub(super) fn when(condition: impl fmt::Display) -> Self {
        Self {
            condition: condition.to_string(),
            flags: Vec::new(),
            sample: None,
        }
    }

    pub(super) fn flag(mut self, name: impl fmt::Display, value: impl fmt::Display) -> Self {
        self.flags.push((
            name.to_string().trim_start_matches('-').to_owned(),
            Some(value.to_string()),
        ));
        self
    }

    pub(super) fn switch(mut self, name: &str) -> Self {
        self.flags.push((name.to_owned(), None));
        self
    }

    pub(super) fn blank(cell: &str) -> Self {
        Self::when(format_args!("{} means no answer", Quoted(cell))).flag("blank", cell)
    }

    /// Gives nothing if one of its flags is given already.
    fn added_to(&self, options: &ReadOptions) -> Option<ReadOptions> {
        let mut options = options.clone();
        self.flags
            .iter()
            .try_for_each(|(name, value)| options.set(name, value.as_deref().unwrap_or("true")))
            .ok()?;
        Some(options)
    }

    fn followed_by(&self, later: Self) -> Self {
        let condition = format!("{} and {}", self.condition, later.condition);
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
            None => format!("--{name}"),
            Some(value) => format!(
                "--{name}{}{}",
                if value.starts_with('-') { '=' } else { ' ' },
                for_shell(value)
            ),
        });
        write!(f, "  If {}, add: {}", self.condition, flags.format(" "))?;
        self.sample
            .iter()
            .try_for_each(|sample| write!(f, "\n     which reads  {sample}"))
    }
}

fn for_shell(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word
            .chars()
            .all(|it| it.is_alphanumeric() || ",.-_@/=:".contains(it));
    if is_plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Follows advice to its end.
pub(super) struct Trials<F> {
    /// Reads the market under other options, and gives a sample.
    pub read: F,
    pub left: usize,
}

impl<F: FnMut(&ReadOptions) -> Result<String, ReadError>> Trials<F> {
    /// Keeps the advice that leads to a market, with all the flags that it takes. If none does, the
    /// files have another fault as well, and the first step is as far as advice goes.
    pub fn complete(mut self, mut error: ReadError, options: &ReadOptions) -> ReadError {
        error
            .advice
            .retain(|advice| advice.added_to(options).is_some());
        let whole = self.follow(&error.advice, options, MOST_ROUNDS);
        if !whole.is_empty() {
            error.advice = whole;
        }
        error.advice.truncate(MOST_SHOWN);
        error
    }

    fn follow(
        &mut self,
        first_steps: &[Advice],
        options: &ReadOptions,
        rounds: usize,
    ) -> Vec<Advice> {
        let mut ways = Vec::new();
        for advice in first_steps.iter().take(MOST_SHOWN) {
            let Some(options) = advice
                .added_to(options)
                .filter(|_| self.left > 0 && rounds > 0)
            else {
                continue;
            };
            self.left -= 1;
            ways.push(match (self.read)(&options) {
                Ok(sample) => vec![Advice {
                    sample: Some(sample),
                    ..advice.clone()
                }],
                Err(next) => self
                    .follow(&next.advice, &options, rounds - 1)
                    .into_iter()
                    .map(|it| advice.followed_by(it))
                    .collect(),
            });
        }
        // Each first step keeps its likeliest way, before any keeps a second.
        let numbered = ways
            .into_iter()
            .enumerate()
            .flat_map(|(step, ways)| (0..).zip(ways).map(move |(way, it)| (way, step, it)));
        let kept = numbered
            .sorted_by_key(|&(way, step, _)| (way, step))
            .take(MOST_SHOWN);
        kept.sorted_by_key(|&(way, step, _)| (step, way))
            .map(|(.., advice)| advice)
            .collect()
    }
}
