//! A side whose members are each a list, as in `matching`, or a record with a capacity, as in
//! `algmatch`.

use std::fmt;

use serde::de::{Error, MapAccess, SeqAccess, Visitor};

use super::visit::{Count, Entries, List, Name, Visit, repeated_key, unknown_key};
use crate::input::ReadError;
use crate::input::listings::{Preferences, Source, Spelling};
use crate::input::seats::{SeatTerms, Seats};
use crate::market::{MarketError, Names, Quoted, Tier};

pub(super) struct Records {
    pub lists: Preferences,
    pub records: Vec<Record>,
}

#[derive(Default, PartialEq, Eq)]
pub(super) struct Record {
    capacity: Option<u64>,
    lecturer: Option<String>,
}

impl Records {
    pub fn new(source: &Source) -> Self {
        Self {
            lists: Preferences::new(source),
            records: Vec::new(),
        }
    }

    pub fn seats(lists: &Preferences, records: Vec<Record>) -> Result<Seats, ReadError> {
        let mut seats = Seats::new(&lists.rankers.source);
        for (position, (name, record)) in lists.rankers.names.iter().zip(records).enumerate() {
            let missing = || {
                lists.rankers.error(
                    position,
                    format_args!("{} has no \"capacity\"", Quoted(name)),
                )
            };
            let group = record
                .lecturer
                .map(|lecturer| seats.mention_group(&lecturer, position + 1))
                .transpose()?;
            seats.declare(
                name,
                SeatTerms {
                    group,
                    ..record.capacity.ok_or_else(missing)?.into()
                },
                position + 1,
            )?;
        }
        Ok(seats)
    }
}

impl Entries for Records {
    const EXPECTED: &'static str = "a map of names to lists";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let entry = self.records.len() + 1;
        let ranker = self
            .lists
            .rankers
            .declare(name, entry)
            .map_err(|error| Error::custom(error.cause()))?;
        self.records.push(map.next_value_seed(Visit(Member {
            lists: &mut self.lists,
            name,
            ranker,
            entry,
        }))?);
        Ok(())
    }
}

struct Member<'a> {
    lists: &'a mut Preferences,
    name: &'a str,
    ranker: Spelling,
    entry: usize,
}

impl Member<'_> {
    fn list(&mut self) -> List<impl FnMut(&str, Tier) -> Result<(), MarketError>> {
        List(|listed: &str, tier: Tier| {
            self.lists
                .list(self.ranker, listed, tier.raw().into(), self.entry)
        })
    }
}

impl<'de> Visitor<'de> for Member<'_> {
    type Value = Record;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            r#"a preference list, or an object such as {"capacity": 2, "preferences": ["X"]}"#,
        )
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, list: A) -> Result<Record, A::Error> {
        self.list().visit_seq(list).map(|()| Record::default())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Record, A::Error> {
        let (mut record, mut keys) = (Record::default(), Names::default());
        while let Some(Name(key)) = map.next_key()? {
            match key.as_str() {
                _ if keys.len() > keys.intern(&key) => return Err(repeated_key(&key)),
                "capacity" => {
                    record.capacity =
                        Some(map.next_value_seed(Visit(Count("capacity", self.name)))?)
                }
                "lecturer" => record.lecturer = Some(map.next_value::<Name>()?.0),
                "preferences" => map.next_value_seed(Visit(self.list()))?,
                _ => return Err(unknown_key(&key, &["capacity", "preferences", "lecturer"])),
            }
        }
        Ok(record)
    }
}
