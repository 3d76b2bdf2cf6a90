//! The maps that users of the Python `matching` package keep: all in one file, or a file each.

use std::path::Path;

use serde::de::{Error, MapAccess};

use super::visit::{Capacity, Entries, List, Object, Visit, repeated_key, unknown_key};
use super::{Document, Outline};
use crate::format::ReadError;
use crate::format::error::refuse;
use crate::format::market::Reading;
use crate::format::parts::{Parts, Preferences, Seats, Source};
use crate::market::{Model, Tier};

const FIRST_SIDE: &[&str] = &["residents", "resident_prefs", "students", "suitors", "suitor_prefs"];
const SECOND_SIDE: &[&str] = &["hospitals", "hospital_prefs", "colleges", "schools", "reviewers", "reviewer_prefs"];
const CAPACITIES: &[&str] = &["capacities", "hospital_capacities"];

pub(in crate::format) fn read_maps(
    reading: &mut Reading<'_>,
    outline: &Outline<'_>,
    file: &Path,
) -> Result<Parts, ReadError> {
    if !outline.keys.iter().any(|key| FIRST_SIDE.contains(&key) || SECOND_SIDE.contains(&key)) {
        reading.notes.push(format!("{} as a map of names to lists", file.display()));
        return read_lists(outline.document, file).map(Parts::from);
    }
    reading.notes.push(format!("{} as maps for the Python matching package", file.display()));
    let maps = outline.document.read(Visit(Object(Maps { file, first: None, second: None, seats: None })))?;
    let Some(preferences) = maps.first else { refuse!("the key \"residents\" (or \"suitors\") is missing") };
    let model = (outline.has("suitors") || outline.has("suitor_prefs")).then_some(Model::Marriage);
    Ok(Parts { model, preferences, priorities: maps.second, seats: maps.seats })
}

/// Reads a file that is one map of names to lists.
pub(in crate::format) fn read_lists(document: Document<'_>, file: &Path) -> Result<Preferences, ReadError> {
    document.read(Visit(Object(Preferences::new(&Source::map(file, None)))))
}

/// Reads a file that is one map of names to numbers.
pub(in crate::format) fn read_capacities(document: Document<'_>, file: &Path) -> Result<Seats, ReadError> {
    document.read(Visit(Object(Seats::new(&Source::map(file, None)))))
}

struct Maps<'a> {
    file: &'a Path,
    first: Option<Preferences>,
    second: Option<Preferences>,
    seats: Option<Seats>,
}

impl Entries for Maps<'_> {
    const EXPECTED: &'static str = "maps of residents, hospitals and capacities";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        let source = Source::map(self.file, Some(key));
        let was_given = if CAPACITIES.contains(&key) {
            self.seats.replace(map.next_value_seed(Visit(Object(Seats::new(&source))))?).is_some()
        } else if FIRST_SIDE.contains(&key) || SECOND_SIDE.contains(&key) {
            let side = if FIRST_SIDE.contains(&key) { &mut self.first } else { &mut self.second };
            side.replace(map.next_value_seed(Visit(Object(Preferences::new(&source))))?).is_some()
        } else {
            return Err(unknown_key(key, &[FIRST_SIDE[0], SECOND_SIDE[0], CAPACITIES[0], "suitors", "reviewers"]));
        };
        if was_given { Err(repeated_key(key)) } else { Ok(()) }
    }
}

impl Entries for Preferences {
    const EXPECTED: &'static str = "a map of names to lists";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let entry = self.rankers.names.len() + 1;
        let ranker = self.rankers.declare(name, entry).map_err(|error| Error::custom(error.cause()))?;
        map.next_value_seed(Visit(List(|listed: &str, tier: Tier| self.list(ranker, listed, tier.raw().into(), entry))))
    }
}

impl Entries for Seats {
    const EXPECTED: &'static str = "a map of names to capacities";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let entry = self.capacities.len() + 1;
        let capacity = map.next_value_seed(Visit(Capacity(name)))?;
        self.declare(name, capacity, entry).map_err(|error| Error::custom(error.cause()))
    }
}
