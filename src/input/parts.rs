//! A market in pieces. Tables and other tools' files are read into these, with names as they are
//! spelled there, and [`super::assemble`] fits the pieces together.

use foldhash::HashMap;
use itertools::Itertools;

use crate::input::listings::{Listing, Preferences, Spelling};
use crate::input::seats::Seats;
use crate::input::{ReadError, Unlisted};
use crate::market::{Detail, MarketError, Model};

/// What one file says of a market.
pub(crate) struct Parts {
    pub model: Option<Model>,
    pub preferences: Preferences,
    pub priorities: Option<Preferences>,
    pub seats: Option<Seats>,
    /// One order of those who rank, for all whom they rank. Only `ranked` and `rank` count.
    pub marks: Option<Vec<Listing>>,
    /// For each side, whom its members do not accept.
    pub vetoes: [Option<Preferences>; 2],
    /// Each has a cell for each spelling of those who rank.
    pub details: Vec<Detail>,
    /// What the headings call those who rank, and what they rank.
    pub nouns: [Option<&'static str>; 2],
}

impl From<Preferences> for Parts {
    fn from(preferences: Preferences) -> Self {
        Self {
            model: None,
            preferences,
            priorities: None,
            seats: None,
            marks: None,
            vetoes: [None, None],
            details: Vec::new(),
            nouns: [None; 2],
        }
    }
}

impl Parts {
    /// Turns the marks into priorities over those who can be matched with each college.
    pub fn spread_marks(&mut self, unlisted: Unlisted) -> Result<(), ReadError> {
        let Some(marks) = self.marks.take() else {
            return Ok(());
        };
        let (students, mut colleges) = (
            self.preferences.rankers.clone(),
            self.preferences.ranked.clone(),
        );
        let mut listings = Vec::new();
        if unlisted == Unlisted::Last {
            colleges = self
                .seats
                .as_ref()
                .map_or(colleges, |seats| seats.objects.clone());
            MarketError::check_listings(colleges.names.len().saturating_mul(marks.len()))?;
            for college in (0..colleges.names.len() as u32).map(Spelling) {
                listings.extend(marks.iter().map(|&mark| Listing {
                    ranker: college,
                    ..mark
                }));
            }
        } else {
            let mark_of: HashMap<_, _> = marks
                .iter()
                .map(|mark| (mark.ranked.index(), mark))
                .collect();
            let returned = |it: &Listing| {
                Some(Listing {
                    ranker: it.ranked,
                    ..**mark_of.get(&it.ranker.index())?
                })
            };
            listings.extend(
                self.preferences
                    .listings
                    .iter()
                    .filter_map(returned)
                    .unique_by(|it| (it.ranker.0, it.ranked.0)),
            );
        }
        self.priorities = Some(Preferences {
            rankers: colleges,
            ranked: students,
            listings,
        });
        Ok(())
    }
}
