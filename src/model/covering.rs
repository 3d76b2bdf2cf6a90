//! A one-sided market as a choice of objects to pay for. See `models/split.md` and
//! `models/rules.md`.
//!
//! An agent may *pass* a tier whose objects are all paid for. It is *served* if it has a seat in
//! a tier that it reaches, or passes them all, and is otherwise *given up*. A cover costs the
//! prices of its objects plus the agents who are given up, and the cheapest cover costs min d.
//!
//! Rules can make it matter where a given-up agent sits. The objects in question are its
//! *fallback*. A market's groups are objects here too, at which nobody sits. See
//! `models/groups.md`.

use std::ops::Range;

use index_vec::IndexVec;

use super::{Binary, Cover};
use crate::market::Object;

/// One object on one list, packed because searches copy and sort millions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Entry(u32);

impl Entry {
    pub fn new(object: Object, is_seat: bool, ends_tier: bool) -> Self {
        Self(object.raw() << 2 | u32::from(is_seat) << 1 | u32::from(ends_tier))
    }

    pub fn object(self) -> Object {
        Object::from_raw_unchecked(self.0 >> 2)
    }

    /// Whether the agent may sit there. If not, the entry is only an obstacle.
    pub fn is_seat(self) -> bool {
        self.0 & 2 != 0
    }

    pub fn ends_tier(self) -> bool {
        self.0 & 1 != 0
    }
}

/// What becomes of an agent who takes no seat on its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Ending {
    /// It is served if it passes the whole list.
    Served,
    /// Nothing more can be had, so its last tier is its last chance.
    GivenUp,
    /// It is given up, and must sit in its fallback all the same.
    Seated,
}

/// What agents with the same wishes have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chain<'a> {
    pub list: &'a [Entry],
    pub ending: Ending,
    /// Every seat if the ending is `Seated`, and otherwise those at objects that need agents.
    pub fallback: &'a [Object],
}

impl<'a> Chain<'a> {
    /// Each tier, and whether passing it can do any good.
    pub fn tiers(self) -> impl Iterator<Item = (&'a [Entry], bool)> {
        let mut left = self.list.len();
        self.list
            .split_inclusive(|entry| entry.ends_tier())
            .map(move |tier| {
                left -= tier.len();
                (tier, left > 0 || self.ending == Ending::Served)
            })
    }

    /// The part of the list that is reached, or nothing if the agents are served without a seat.
    pub fn reach(self, is_paid: impl Fn(Object) -> bool) -> Option<&'a [Entry]> {
        match self.list.iter().position(|entry| !is_paid(entry.object())) {
            Some(stop) => Some(&self.list[..end_of_tier(self.list, stop)]),
            None => (self.ending != Ending::Served).then_some(self.list),
        }
    }
}

/// Where the tier that holds `position` ends.
pub(crate) fn end_of_tier(list: &[Entry], position: usize) -> usize {
    position
        + 1
        + list[position..]
            .iter()
            .take_while(|entry| !entry.ends_tier())
            .count()
}

/// So many agents with one chain, which lies in the arrays of their [`Covering`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cohort {
    pub size: u32,
    pub ending: Ending,
    pub list: Range<u32>,
    pub fallback: Range<u32>,
}

pub(crate) fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Terms {
    pub seats: u32,
    /// So many of the seats must be taken.
    pub minimum: u32,
    /// Unless it is 0, the object is still to be closed, or opened with this as its minimum.
    pub quorum: u32,
    /// An object without a price is never paid for, and one with price 0 always is.
    pub price: Option<u32>,
    /// A later object, whose seats and minimum count this one's agents too.
    /// It is paid for only together with all its members.
    pub group: Option<Object>,
    pub is_group: bool,
}

impl Terms {
    pub fn new(seats: u32, price: Option<u32>) -> Self {
        Self {
            seats,
            minimum: 0,
            quorum: 0,
            price,
            group: None,
            is_group: false,
        }
    }

    /// The same without a quorum.
    pub fn settled(self, is_open: bool) -> Self {
        match self.quorum {
            0 => self,
            quorum if is_open => Self {
                minimum: self.minimum.max(quorum),
                quorum: 0,
                ..self
            },
            _ => Self {
                seats: 0,
                quorum: 0,
                ..self
            },
        }
    }

    pub fn is_free(self) -> bool {
        self.price == Some(0)
    }

    pub fn is_undecided(self) -> bool {
        self.price.is_some_and(|price| price > 0)
    }
}

/// Whether an agent who sits at `object` may be needed there.
pub(crate) fn needs_agents(terms: &IndexVec<Object, Terms>, object: Object) -> bool {
    let Terms {
        minimum,
        quorum,
        group,
        ..
    } = terms[object];
    minimum > 0 || quorum > 0 || group.is_some_and(|group| terms[group].minimum > 0)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Covering {
    pub cohorts: Vec<Cohort>,
    pub entries: Vec<Entry>,
    pub fallbacks: Vec<Object>,
    pub terms: IndexVec<Object, Terms>,
}

impl Covering {
    /// The memory that its arrays hold.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cohorts[..])
            + size_of_val(&self.entries[..])
            + size_of_val(&self.fallbacks[..])
            + size_of_val(&self.terms.raw[..])
    }

    /// Adds a cohort, with `rename` applied to its objects.
    pub fn push(&mut self, size: u32, chain: Chain, rename: impl Fn(Object) -> Object) {
        let (list_start, fallback_start) = (self.entries.len() as u32, self.fallbacks.len() as u32);
        let renamed =
            |entry: &Entry| Entry::new(rename(entry.object()), entry.is_seat(), entry.ends_tier());
        self.entries.extend(chain.list.iter().map(renamed));
        self.fallbacks
            .extend(chain.fallback.iter().map(|&object| rename(object)));
        let (list, fallback) = (
            list_start..self.entries.len() as u32,
            fallback_start..self.fallbacks.len() as u32,
        );
        self.cohorts.push(Cohort {
            size,
            ending: chain.ending,
            list,
            fallback,
        });
    }

    pub fn chain(&self, cohort: &Cohort) -> Chain<'_> {
        Chain {
            list: &self.entries[span(&cohort.list)],
            ending: cohort.ending,
            fallback: &self.fallbacks[span(&cohort.fallback)],
        }
    }

    /// Each cohort's size and chain.
    pub fn chains(&self) -> impl Iterator<Item = (u32, Chain<'_>)> {
        self.cohorts
            .iter()
            .map(|cohort| (cohort.size, self.chain(cohort)))
    }

    /// The number of entries in all lists and fallbacks.
    pub fn size(&self) -> usize {
        self.entries.len() + self.fallbacks.len()
    }

    /// Whether it matters where anyone sits who is given up.
    pub fn has_fallbacks(&self) -> bool {
        !self.fallbacks.is_empty()
    }

    /// The objects whose payment is still to be decided.
    pub fn undecided(&self) -> impl Iterator<Item = Object> + Clone {
        self.terms
            .iter_enumerated()
            .filter(|(_, terms)| terms.is_undecided())
            .map(|(object, _)| object)
    }

    pub fn with_quorum(&self) -> impl Iterator<Item = Object> + Clone {
        self.terms
            .iter_enumerated()
            .filter(|(_, terms)| terms.quorum > 0)
            .map(|(object, _)| object)
    }

    /// All that is still to be decided.
    pub fn binaries(&self) -> impl Iterator<Item = Binary> + Clone {
        self.undecided()
            .map(Binary::Pay)
            .chain(self.with_quorum().map(Binary::Open))
    }

    /// The cover of the free objects, and of those of [`Self::binaries`] that are `on`.
    /// A group is left out unless all its members are paid for.
    pub fn cover(&self, on: impl IntoIterator<Item = Binary>) -> Cover {
        let mut cover = Cover::new(self.terms.len(), false);
        for binary in on {
            cover[binary] = true;
        }
        for (object, terms) in self.terms.iter_enumerated() {
            if !terms.is_undecided() {
                cover[Binary::Pay(object)] = terms.is_free();
            }
            if let Some(group) = terms.group.filter(|_| !cover.pays(object)) {
                cover[Binary::Pay(group)] = false;
            }
        }
        cover
    }

    /// The binaries that `cover` turns on.
    pub fn on_in<'a>(&'a self, cover: &'a Cover) -> impl Iterator<Item = Binary> + Clone {
        self.binaries().filter(|&binary| cover[binary])
    }

    /// What `cover` pays for its objects.
    pub fn price_of(&self, cover: &Cover) -> usize {
        let paid = self
            .terms
            .iter_enumerated()
            .filter(|&(object, _)| cover.pays(object));
        paid.filter_map(|(_, terms)| terms.price)
            .map(|price| price as usize)
            .sum()
    }
}
