//! The maps that users of the Python packages `matching` and `algmatch` keep: all in one file, or a
//! file each.

use std::path::Path;

use serde::de::{Error, MapAccess};

use super::Outline;
use super::records::{Record, Records};
use super::visit::{Count, Entries, List, Name, Object, Visit, repeated_key, unknown_key};
use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::file::Document;
use crate::input::listings::{Preferences, Source};
use crate::input::loader::Loader;
use crate::input::parts::Parts;
use crate::input::seats::Seats;
use crate::market::{Model, Quoted, Tier};

/// What a key of the whole file holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    FirstSide,
    SecondSide,
    Capacities,
    /// For each project, its supervisor.
    Supervision,
    Supervisors,
    SupervisorCapacities,
}

const KEYS: &[(Content, &[&str])] = &[
    (
        Content::FirstSide,
        &[
            "residents",
            "resident_prefs",
            "students",
            "student_prefs",
            "suitors",
            "suitor_prefs",
        ],
    ),
    (
        Content::SecondSide,
        &[
            "hospitals",
            "hospital_prefs",
            "colleges",
            "schools",
            "projects",
            "reviewers",
            "reviewer_prefs",
        ],
    ),
    (
        Content::Capacities,
        &["capacities", "hospital_capacities", "project_capacities"],
    ),
    (Content::Supervision, &["project_supervisors"]),
    (
        Content::Supervisors,
        &["lecturers", "supervisors", "supervisor_prefs"],
    ),
    (Content::SupervisorCapacities, &["supervisor_capacities"]),
];

fn content_of(key: &str) -> Option<Content> {
    KEYS.iter()
        .find(|(_, keys)| keys.contains(&key))
        .map(|&(content, _)| content)
}

pub(in crate::format) fn read_maps(
    loader: &mut Loader<'_>,
    outline: &Outline<'_>,
    file: &Path,
) -> Result<Parts, ReadError> {
    if !outline.keys.iter().any(|key| {
        matches!(
            content_of(key),
            Some(Content::FirstSide | Content::SecondSide)
        )
    }) {
        loader
            .notes
            .push(format!("{} as a map of names to lists", file.display()));
        return read_lists(outline.document, file).map(Parts::from);
    }
    loader
        .notes
        .push(format!("{} as maps for a Python package", file.display()));
    let maps = outline.document.read(Visit(Object(Maps {
        file,
        read: Vec::new(),
    })))?;
    let model = (outline.has("suitors") || outline.has("suitor_prefs")).then_some(Model::Marriage);
    Ok(Parts {
        model,
        ..maps.into_parts()?
    })
}

/// Reads a file that is one map of names to lists.
pub(in crate::format) fn read_lists(
    document: Document<'_>,
    file: &Path,
) -> Result<Preferences, ReadError> {
    document.read(Visit(Object(Preferences::new(&Source::map(file, None)))))
}

/// Reads a file that is one map of names to numbers.
pub(in crate::format) fn read_capacities(
    document: Document<'_>,
    file: &Path,
) -> Result<Seats, ReadError> {
    document.read(Visit(Object(Seats::new(&Source::map(file, None)))))
}

struct Maps<'a> {
    file: &'a Path,
    read: Vec<(Content, Map)>,
}

enum Map {
    Lists(Preferences),
    Records(Records),
    Counts(Seats),
    Owners(Owners),
}

/// Projects with their supervisors.
struct Owners(Vec<(String, String)>);

impl Entries for Maps<'_> {
    const EXPECTED: &'static str = "maps of residents, hospitals and capacities";

    fn entry<'de, A: MapAccess<'de>>(&mut self, key: &str, map: &mut A) -> Result<(), A::Error> {
        let source = Source::map(self.file, Some(key));
        let content = content_of(key);
        let content = content.ok_or_else(|| {
            unknown_key(
                key,
                &[
                    "residents",
                    "hospitals",
                    "capacities",
                    "suitors",
                    "reviewers",
                ],
            )
        })?;
        if self.read.iter().any(|&(earlier, _)| earlier == content) {
            return Err(repeated_key(key));
        }
        let value = match content {
            Content::FirstSide => {
                Map::Lists(map.next_value_seed(Visit(Object(Preferences::new(&source))))?)
            }
            Content::SecondSide | Content::Supervisors => {
                Map::Records(map.next_value_seed(Visit(Object(Records::new(&source))))?)
            }
            Content::Capacities | Content::SupervisorCapacities => {
                Map::Counts(map.next_value_seed(Visit(Object(Seats::new(&source))))?)
            }
            Content::Supervision => {
                Map::Owners(map.next_value_seed(Visit(Object(Owners(Vec::new()))))?)
            }
        };
        self.read.push((content, value));
        Ok(())
    }
}

impl Maps<'_> {
    fn take(&mut self, content: Content) -> Option<Map> {
        self.read
            .iter()
            .position(|&(other, _)| other == content)
            .map(|position| self.read.remove(position).1)
    }

    /// A side's lists, and its capacities from its own records or else from the map of `counts`.
    fn side(
        &mut self,
        lists: Content,
        counts: Content,
    ) -> Result<(Option<Preferences>, Option<Seats>), ReadError> {
        let Some(Map::Records(Records { lists, records })) = self.take(lists) else {
            return Ok((
                None,
                if let Some(Map::Counts(seats)) = self.take(counts) {
                    Some(seats)
                } else {
                    None
                },
            ));
        };
        let has_records = records.iter().any(|record| *record != Record::default());
        match self.take(counts) {
            Some(_) if has_records => {
                refuse!("capacities are given both in a map of their own and beside the lists")
            }
            Some(Map::Counts(seats)) => Ok((Some(lists), Some(seats))),
            _ => has_records
                .then(|| Records::seats(&lists, records))
                .transpose()
                .map(|seats| (Some(lists), seats)),
        }
    }

    fn into_parts(mut self) -> Result<Parts, ReadError> {
        let Some(Map::Lists(preferences)) = self.take(Content::FirstSide) else {
            refuse!("the key \"residents\" (or \"students\" or \"suitors\") is missing")
        };
        let (mut priorities, mut seats) = self.side(Content::SecondSide, Content::Capacities)?;
        let (supervisors, loads) =
            self.side(Content::Supervisors, Content::SupervisorCapacities)?;
        let owners = if let Some(Map::Owners(Owners(owners))) = self.take(Content::Supervision) {
            owners
        } else {
            Vec::new()
        };
        if let Some(seats) = &mut seats {
            priorities.take_if(|priorities| {
                priorities.listings.is_empty() && !seats.groups.lines.is_empty()
            });
            supervise(seats, &owners, loads.as_ref())?;
            priorities =
                priorities.or_else(|| seats.priorities_from(supervisors.as_ref()?, &preferences));
        }
        if (supervisors.is_some() || loads.is_some() || !owners.is_empty())
            && seats.iter().all(|it| it.groups.lines.is_empty())
        {
            refuse!("there are supervisors, but no project has both a capacity and a supervisor");
        }
        Ok(Parts {
            priorities,
            seats,
            ..preferences.into()
        })
    }
}

fn supervise(
    seats: &mut Seats,
    owners: &[(String, String)],
    loads: Option<&Seats>,
) -> Result<(), ReadError> {
    for ((project, supervisor), entry) in owners.iter().zip(1..) {
        let Some(object) = seats.objects.find(project) else {
            refuse!(
                "the project {} has a supervisor but no capacity{}",
                Quoted(project),
                seats.objects.names.suggestion(project)
            )
        };
        let group = seats.mention_group(supervisor, entry)?;
        if seats.terms[object.index()].group.replace(group).is_some() {
            refuse!("the project {} has two supervisors", Quoted(project));
        }
    }
    let loads = loads
        .iter()
        .flat_map(|loads| loads.objects.names.iter().zip(&loads.terms))
        .zip(1..);
    loads
        .into_iter()
        .try_for_each(|((name, terms), entry)| seats.limit_group(name, terms.capacity, entry))
}

impl Entries for Owners {
    const EXPECTED: &'static str = "a map of projects to their supervisors";

    fn entry<'de, A: MapAccess<'de>>(
        &mut self,
        project: &str,
        map: &mut A,
    ) -> Result<(), A::Error> {
        map.next_value()
            .map(|Name(supervisor)| self.0.push((project.to_owned(), supervisor)))
    }
}

impl Entries for Preferences {
    const EXPECTED: &'static str = "a map of names to lists";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let entry = self.rankers.names.len() + 1;
        let ranker = self
            .rankers
            .declare(name, entry)
            .map_err(|error| Error::custom(error.cause()))?;
        map.next_value_seed(Visit(List(|listed: &str, tier: Tier| {
            self.list(ranker, listed, tier.raw().into(), entry)
        })))
    }
}

impl Entries for Seats {
    const EXPECTED: &'static str = "a map of names to capacities";

    fn entry<'de, A: MapAccess<'de>>(&mut self, name: &str, map: &mut A) -> Result<(), A::Error> {
        let entry = self.terms.len() + 1;
        let capacity = map.next_value_seed(Visit(Count("capacity", name)))?;
        self.declare(name, capacity, entry)
            .map_err(|error| Error::custom(error.cause()))
    }
}
