//! What a market's users call its members, and what else they know them by. No answer depends on
//! it.

use std::str::FromStr;

use serde::{Deserialize, Serialize};
use thiserror::Error;

use super::{Market, Model};
use crate::words::plural;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Presentation {
    /// What the headings of a table suggest.
    pub found_nouns: Option<Nouns>,
    /// What the user has asked for.
    pub given_nouns: Option<Nouns>,
    pub details: Vec<Detail>,
}

/// A column that tells people apart besides their names, such as their e-mail addresses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Detail {
    pub heading: String,
    /// One for each member of the first side.
    pub cells: Vec<String>,
}

/// The words for those who choose and for what they get, parsed from text such as
/// `student,project`.
///
/// A plural that English would not guess follows a slash: `pupil,thesis/theses`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Nouns {
    pub(crate) person: Noun,
    pub(crate) place: Noun,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Noun {
    pub one: String,
    pub many: String,
}

impl Noun {
    fn new(one: &str) -> Self {
        Self {
            one: one.to_owned(),
            many: plural(one),
        }
    }

    pub fn after(&self, count: usize) -> &str {
        if count == 1 { &self.one } else { &self.many }
    }

    pub fn counted(&self, count: usize) -> String {
        format!("{count} {}", self.after(count))
    }
}

/// The text is not two [`Nouns`].
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("expected two nouns, such as student,project or pupil,thesis/theses")]
#[non_exhaustive]
pub struct NounsError;

impl Nouns {
    pub(crate) fn new(person: &str, place: &str) -> Self {
        Self {
            person: Noun::new(person),
            place: Noun::new(place),
        }
    }

    pub(crate) fn of(model: Model) -> Self {
        match model {
            Model::HouseAllocation => Self::new("agent", "object"),
            Model::CollegeAdmission => Self::new("student", "college"),
            Model::Marriage | Model::Roommates => Self::new("agent", "partner"),
        }
    }
}

impl FromStr for Nouns {
    type Err = NounsError;

    fn from_str(text: &str) -> Result<Self, NounsError> {
        let noun = |text: &str| {
            let (one, many) = text
                .split_once('/')
                .map_or((text, None), |(one, many)| (one, Some(many.trim())));
            let noun = Noun::new(one.trim());
            let noun = Noun {
                many: many.map_or(noun.many, str::to_owned),
                ..noun
            };
            let is_word = |word: &str| {
                !word.is_empty() && !word.contains(|it: char| it.is_control() || ",/".contains(it))
            };
            (is_word(&noun.one) && is_word(&noun.many))
                .then_some(noun)
                .ok_or(NounsError)
        };
        let (person, place) = text.split_once(',').ok_or(NounsError)?;
        Ok(Self {
            person: noun(person)?,
            place: noun(place)?,
        })
    }
}

impl Market {
    pub(crate) fn nouns(&self) -> Nouns {
        let Presentation {
            found_nouns,
            given_nouns,
            ..
        } = &self.presentation;
        given_nouns
            .as_ref()
            .or(found_nouns.as_ref())
            .cloned()
            .unwrap_or_else(|| Nouns::of(self.model))
    }
}
