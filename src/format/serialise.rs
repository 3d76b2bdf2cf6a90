//! Markets in serde. They pass through the text of an instance, so that there is one reader and one
//! writer.

use std::borrow::Cow;

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_transcode::transcode;

use super::document::{Outline, read_instance};
use super::{Loaded, instance_json};
use crate::input::ReadOptions;
use crate::input::file::Document;
use crate::market::{Market, Matching, Presentation};

impl Serialize for Market {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        transcode(
            &mut serde_json::Deserializer::from_str(&instance_json(self)),
            serializer,
        )
    }
}

/// It needs a format that describes itself, such as JSON or YAML.
impl<'de> Deserialize<'de> for Market {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut json = Vec::new();
        transcode(deserializer, &mut serde_json::Serializer::new(&mut json))
            .map_err(D::Error::custom)?;
        let options = ReadOptions {
            exact_names: true,
            ..ReadOptions::default()
        };
        let read = |json| {
            let outline = Outline::of(Document::of_json(json))?;
            outline.is_instance()?;
            read_instance(&outline, &options)
        };
        read(str::from_utf8(&json).map_err(D::Error::custom)?)
            .map_err(|error| D::Error::custom(error.cause()))
    }
}

/// An instance has no room for the words and the further columns of a table, so they stand beside
/// it.
#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    market: Cow<'a, Market>,
    presentation: Cow<'a, Presentation>,
    outcome: Cow<'a, Option<Matching>>,
    interpretation: Cow<'a, Option<String>>,
    fix: Cow<'a, Option<Matching>>,
    no_worse_than: Cow<'a, Option<Matching>>,
    min_placed: Option<usize>,
    max_rank: Option<usize>,
}

impl Serialize for Loaded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            market: Cow::Borrowed(&self.market),
            presentation: Cow::Borrowed(&self.market.presentation),
            outcome: Cow::Borrowed(&self.outcome),
            interpretation: Cow::Borrowed(&self.interpretation),
            fix: Cow::Borrowed(&self.fix),
            no_worse_than: Cow::Borrowed(&self.no_worse_than),
            min_placed: self.min_placed,
            max_rank: self.max_rank,
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Loaded {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        let mut market = stored.market.into_owned();
        market.presentation = stored.presentation.into_owned();
        Ok(Self {
            market,
            outcome: stored.outcome.into_owned(),
            interpretation: stored.interpretation.into_owned(),
            fix: stored.fix.into_owned(),
            no_worse_than: stored.no_worse_than.into_owned(),
            min_placed: stored.min_placed,
            max_rank: stored.max_rank,
        })
    }
}
