//! What a file says of how many each object or college takes, alone and in its group.

use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::listings::{Listing, Preferences, Roll, Source, Spelling};
use crate::market::Quoted;

pub(crate) struct Seats {
    pub objects: Roll,
    /// One for each of `objects`.
    pub terms: Vec<SeatTerms>,
    pub groups: Roll,
    /// One for each of `groups`.
    pub group_capacities: Vec<Option<u64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SeatTerms {
    pub capacity: u64,
    pub minimum: u64,
    pub group: Option<Spelling>,
}

impl From<u64> for SeatTerms {
    fn from(capacity: u64) -> Self {
        Self {
            capacity,
            minimum: 0,
            group: None,
        }
    }
}

impl Seats {
    pub fn new(source: &Source) -> Self {
        Self {
            objects: Roll::new(source),
            terms: Vec::new(),
            groups: Roll::new(source),
            group_capacities: Vec::new(),
        }
    }

    pub fn declare(
        &mut self,
        name: &str,
        terms: impl Into<SeatTerms>,
        line: usize,
    ) -> Result<(), ReadError> {
        self.objects.declare(name, line)?;
        self.terms.push(terms.into());
        Ok(())
    }

    pub fn mention_group(&mut self, name: &str, line: usize) -> Result<Spelling, ReadError> {
        let group = self.groups.mention(&name.nfc().collect::<String>(), line)?;
        self.group_capacities.resize(self.groups.names.len(), None);
        Ok(group)
    }

    /// A group's capacity may be repeated, as it is beside each member.
    pub fn limit_group(&mut self, name: &str, capacity: u64, line: usize) -> Result<(), ReadError> {
        let group = self.mention_group(name, line)?;
        match self.group_capacities[group.index()].replace(capacity) {
            Some(earlier) if earlier != capacity => {
                refuse!(
                    at self.groups.source.place(line);
                    "the group {} has two capacities, {earlier} and {capacity}", Quoted(name)
                )
            }
            _ => Ok(()),
        }
    }

    /// Gives each object the list of its supervisor, as far as those on it have applied there.
    /// Gives nothing if the supervisors list nobody, or list their own projects.
    pub fn priorities_from(
        &self,
        supervisors: &Preferences,
        students: &Preferences,
    ) -> Option<Preferences> {
        let names = |listing: &Listing, lists: &'_ Preferences| {
            (
                lists.rankers.names.get(listing.ranker.index()).to_owned(),
                lists.ranked.names.get(listing.ranked.index()).to_owned(),
            )
        };
        let group_of = |object: &str| {
            let group = self.terms[self.objects.find(object)?.index()].group?;
            Some(self.groups.names.get(group.index()))
        };
        let listed: HashMap<_, _> = supervisors
            .listings
            .iter()
            .map(|it| (names(it, supervisors), it))
            .collect();
        let owned: HashSet<_> = self
            .objects
            .names
            .iter()
            .filter_map(|it| Some((group_of(it)?.to_owned(), it.to_owned())))
            .collect();
        if listed.is_empty()
            || (listed.len() == owned.len() && listed.keys().all(|pair| owned.contains(pair)))
        {
            return None;
        }
        let inherited = students.listings.iter().filter_map(|application| {
            let (student, object) = names(application, students);
            let listing = listed.get(&(group_of(&object)?.to_owned(), student))?;
            Some(Listing {
                ranker: self.objects.find(&object)?,
                ..**listing
            })
        });
        Some(Preferences {
            rankers: self.objects.clone(),
            ranked: supervisors.ranked.clone(),
            listings: inherited.collect(),
        })
    }
}
