//! A one-sided market as a choice of objects to pay for. See `models/split.md` and `models/rules.md`.
//!
//! An agent may *pass* a tier whose objects are all paid for. It is *served* if it has a seat in
//! a tier that it reaches, or passes them all, and is otherwise *given up*. A cover costs the prices
//! of its objects plus the agents who are given up, and the cheapest cover costs min d.
//!
//! Rules can make it matter where a given-up agent sits. The objects in question are its *hub*.

use std::ops::Range;

use index_vec::IndexVec;

use super::Rules;
use crate::market::{Edge, Object, OneSided};

/// For each object, whether it is paid for.
pub(crate) type Cover = IndexVec<Object, bool>;

/// One object on one list, packed because searches copy and sort millions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    /// It is served if it passes the whole list.
    Served,
    /// Nothing more can be had, so its last tier is its last chance.
    GivenUp,
    /// It is given up, and must sit in its hub all the same.
    Seated,
}

/// What agents with the same wishes have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Chain<'a> {
    pub list: &'a [Entry],
    pub ending: Ending,
    /// Every seat if the ending is `Seated`, and otherwise those at objects with a minimum.
    pub hub: &'a [Object],
}

impl<'a> Chain<'a> {
    /// Each tier, and whether passing it can do any good.
    pub fn tiers(self) -> impl Iterator<Item = (&'a [Entry], bool)> {
        let mut left = self.list.len();
        self.list.split_inclusive(|entry| entry.ends_tier()).map(move |tier| {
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
    position + 1 + list[position..].iter().take_while(|entry| !entry.ends_tier()).count()
}

/// So many agents with one chain, which lies in the arrays of their [`Covering`].
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub size: u32,
    pub ending: Ending,
    pub list: Range<u32>,
    pub hub: Range<u32>,
}

pub(crate) fn span(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Terms {
    pub seats: u32,
    /// So many of the seats must be taken.
    pub minimum: u32,
    /// An object without a price is never paid for, and one with price 0 always is.
    pub price: Option<u32>,
}

impl Terms {
    pub fn is_free(self) -> bool {
        self.price == Some(0)
    }

    pub fn is_undecided(self) -> bool {
        self.price.is_some_and(|price| price > 0)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Covering {
    pub groups: Vec<Group>,
    pub entries: Vec<Entry>,
    pub hubs: Vec<Object>,
    pub terms: IndexVec<Object, Terms>,
}

impl Covering {
    /// The market as it is: a group for each agent, and the same objects.
    pub fn of(market: &OneSided, rules: &Rules) -> Self {
        let lists = &market.lists;
        let terms = |object| {
            let seats = market.seats(object) as u32;
            Terms { seats, minimum: rules.minimum[object] as u32, price: Some(seats) }
        };
        let mut covering = Self { terms: market.objects().map(terms).collect(), ..Self::default() };
        let (mut list, mut hub) = (Vec::new(), Vec::new());
        for agent in lists.agents() {
            list.clear();
            for tier in lists.tiers_of(agent) {
                let last = tier.clone().next_back();
                list.extend(tier.map(|edge| Entry::new(market.object[edge], rules.allows[edge], Some(edge) == last)));
            }
            let ending = if rules.must_place[agent] { Ending::Seated } else { Ending::Served };
            let matters = |&edge: &Edge| ending == Ending::Seated || rules.minimum[market.object[edge]] > 0;
            hub.clear();
            hub.extend(
                lists.of(agent).filter(|&edge| rules.allows[edge]).filter(matters).map(|edge| market.object[edge]),
            );
            hub.sort_unstable();
            covering.push(1, Chain { list: &list, ending, hub: &hub }, |object| object);
        }
        covering
    }

    /// Adds a group, with `rename` applied to its objects.
    pub fn push(&mut self, size: u32, chain: Chain, rename: impl Fn(Object) -> Object) {
        let (list_start, hub_start) = (self.entries.len() as u32, self.hubs.len() as u32);
        let renamed = |entry: &Entry| Entry::new(rename(entry.object()), entry.is_seat(), entry.ends_tier());
        self.entries.extend(chain.list.iter().map(renamed));
        self.hubs.extend(chain.hub.iter().map(|&object| rename(object)));
        let (list, hub) = (list_start..self.entries.len() as u32, hub_start..self.hubs.len() as u32);
        self.groups.push(Group { size, ending: chain.ending, list, hub });
    }

    pub fn chain(&self, group: &Group) -> Chain<'_> {
        Chain { list: &self.entries[span(&group.list)], ending: group.ending, hub: &self.hubs[span(&group.hub)] }
    }

    /// Each group's size and chain.
    pub fn chains(&self) -> impl Iterator<Item = (u32, Chain<'_>)> {
        self.groups.iter().map(|group| (group.size, self.chain(group)))
    }

    /// The number of entries in all lists and hubs.
    pub fn size(&self) -> usize {
        self.entries.len() + self.hubs.len()
    }

    /// Whether it matters where anyone sits who is given up.
    pub fn has_hubs(&self) -> bool {
        !self.hubs.is_empty()
    }

    pub fn undecided(&self) -> impl Iterator<Item = Object> + Clone {
        self.terms.iter_enumerated().filter(|(_, terms)| terms.is_undecided()).map(|(object, _)| object)
    }

    /// The cover of the free objects and those that are `paid`, as far as they have a price.
    pub fn cover(&self, paid: impl IntoIterator<Item = Object>) -> Cover {
        let mut cover: Cover = self.terms.iter().map(|terms| terms.is_free()).collect();
        paid.into_iter().for_each(|object| cover[object] = self.terms[object].price.is_some());
        cover
    }

    /// What `cover` pays for its objects.
    pub fn price_of(&self, cover: &Cover) -> usize {
        let paid = self.terms.iter().zip(cover).filter(|&(_, &is_paid)| is_paid);
        paid.filter_map(|(terms, _)| terms.price).map(|price| price as usize).sum()
    }
}

/// The objects that `cover` pays for.
pub(crate) fn paid_in(cover: &Cover) -> impl Iterator<Item = Object> + Clone {
    cover.indices().filter(|&object| cover[object])
}
