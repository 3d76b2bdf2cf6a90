//! Shrinks a covering problem and splits it into independent parts. See `models/reductions.md`.
//!
//! Every rule keeps an optimal cover, and makes no cover look cheaper than it is.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};
use indexmap::IndexMap;

use crate::graph::Components;
use crate::market::{Object, Tier};
use crate::model::{Cover, Covering, Ending, Group};

pub(super) struct Reduced {
    /// What every cover costs on top of its parts.
    pub constant: usize,
    pub parts: Vec<Covering>,
    pub lifting: Lifting,
}

/// The way from the parts' covers back to one of the whole.
pub(super) struct Lifting {
    /// The objects that cost nothing, and so are paid for.
    free: Cover,
    origin: Vec<IndexVec<Object, Object>>,
}

impl Lifting {
    pub fn join(&self, covers: &[Cover]) -> Cover {
        let mut whole = self.free.clone();
        for (origin, cover) in self.origin.iter().zip(covers) {
            origin.iter().zip(cover).for_each(|(&object, &is_paid)| whole[object] |= is_paid);
        }
        whole
    }

    pub fn restrict(&self, whole: &Cover, part: usize, covering: &Covering) -> Cover {
        self.origin[part].iter().zip(&covering.price).map(|(&object, price)| whole[object] && price.is_some()).collect()
    }
}

type Entry = (Object, Tier);

struct Reducer {
    entries: Vec<Entry>,
    /// Each group that is still undecided, with its part of `entries`.
    groups: Vec<(Group, Range<usize>)>,
    seats: IndexVec<Object, usize>,
    price: IndexVec<Object, Option<usize>>,
    /// Objects with a seat for everyone who still lists them.
    is_ample: IndexVec<Object, bool>,
    constant: usize,
    budget: usize,
}

/// Some cover must be known to cost at most `budget`.
pub(super) fn reduce(covering: &Covering, budget: usize) -> Reduced {
    let lists = &covering.lists;
    let mut reducer = Reducer {
        entries: lists.edges().map(|edge| (covering.object[edge], lists.tier(edge))).collect(),
        groups: lists.agents().map(|agent| (covering.group[agent], lists.span(agent))).collect(),
        seats: covering.seats.clone(),
        price: covering.price.clone(),
        is_ample: index_vec![false; covering.seats.len()],
        constant: 0,
        budget,
    };
    // A chain of rules can be as long as the market. What is left after so many rounds stays in.
    const MOST_ROUNDS: usize = 200;
    let mut rounds = 0;
    while reducer.shorten_lists() | (rounds < MOST_ROUNDS && reducer.judge_objects()) {
        rounds += 1;
    }
    reducer.split(covering.price.iter().map(|&price| price == Some(0)).collect())
}

impl Reducer {
    /// Applies what is known of the objects to every list. Returns whether any seat was taken.
    fn shorten_lists(&mut self) -> bool {
        let mut took_seats = false;
        let mut groups = std::mem::take(&mut self.groups);
        groups.retain_mut(|(group, span)| {
            self.shorten(group, span);
            match (group.ending, &self.entries[span.clone()]) {
                (Ending::Served, []) => {}
                (Ending::GivenUp, []) => self.constant += group.size,
                // Its only chance is this object, paid for or not, and no other agent is worth more there.
                (Ending::GivenUp, &[(object, _)]) => {
                    let seated = group.size.min(self.seats[object]);
                    self.seats[object] -= seated;
                    self.constant += group.size - seated;
                    took_seats |= seated > 0;
                }
                _ => return true,
            }
            false
        });
        self.groups = groups;
        took_seats
    }

    fn shorten(&mut self, group: &mut Group, span: &mut Range<usize>) {
        let mut list = &mut self.entries[span.clone()];
        // Nobody passes an ample object, one without a price, or more than the budget pays for.
        let mut spent = 0;
        let is_barrier = |&&(object, _): &&Entry| {
            spent += self.price[object].unwrap_or(0);
            self.is_ample[object] || self.price[object].is_none() || spent > self.budget
        };
        if let Some(&(_, stop)) = list.iter().find(is_barrier) {
            let is_sure = list.iter().any(|&(object, tier)| tier == stop && self.is_ample[object]);
            let kept = list.partition_point(|&(_, tier)| tier < stop || (tier == stop && !is_sure));
            group.ending = if is_sure { Ending::Served } else { Ending::GivenUp };
            list = &mut list[..kept];
        }
        // A last chance without seats is none, and a last obstacle that costs nothing is none either.
        let matters = |object: Object| match group.ending {
            Ending::GivenUp => self.seats[object] > 0,
            Ending::Served => self.price[object] != Some(0),
        };
        let last = list.iter().rfind(|&&(object, _)| matters(object)).map(|&(_, tier)| tier);
        let mut length = 0;
        for position in 0..list.partition_point(|&(_, tier)| Some(tier) <= last) {
            let (object, tier) = list[position];
            let is_obstacle = self.price[object] != Some(0) && (group.ending == Ending::Served || Some(tier) < last);
            if self.seats[object] > 0 || is_obstacle {
                list[length] = list[position];
                length += 1;
            }
        }
        span.end = span.start + length;
    }

    /// Finds objects that are ample, or not worth their price. Returns whether it found any.
    fn judge_objects(&mut self) -> bool {
        let mut listers = index_vec![0; self.seats.len()];
        let mut passers = listers.clone();
        for (group, span) in &self.groups {
            let list = &self.entries[span.clone()];
            for &(object, tier) in list {
                listers[object] += group.size;
                if group.ending == Ending::Served || tier < list[list.len() - 1].1 {
                    passers[object] += group.size;
                }
            }
        }
        let mut found = false;
        for object in self.seats.indices() {
            let excess = listers[object].saturating_sub(self.seats[object]);
            // Paying helps only those who pass, and nobody need pass while a seat is empty.
            let is_overpriced =
                self.price[object].is_some_and(|price| price > 0 && price >= excess.min(passers[object]));
            let is_ample = listers[object] > 0 && excess == 0;
            if is_overpriced {
                self.price[object] = None;
            }
            self.is_ample[object] |= is_ample;
            found |= is_overpriced || is_ample;
        }
        found
    }

    /// Merges equal lists, and makes a problem of each connected component.
    fn split(mut self, free: Cover) -> Reduced {
        let mut components = Components::new(self.seats.len());
        for (_, span) in &self.groups {
            let list = &mut self.entries[span.clone()];
            for (rank, tie) in list.chunk_by_mut(|a, b| a.1 == b.1).enumerate() {
                tie.sort_unstable();
                tie.iter_mut().for_each(|entry| entry.1 = Tier::new(rank));
            }
            list.iter().for_each(|(object, _)| components.join(list[0].0.index(), object.index()));
        }
        let mut merged: IndexMap<_, usize, foldhash::fast::RandomState> = IndexMap::default();
        for (group, span) in &self.groups {
            *merged.entry((&self.entries[span.clone()], group.ending)).or_default() += group.size;
        }
        // Neighbours in memory then share their objects.
        merged.sort_unstable_by(|a, _, b, _| (a.0, a.1 as u8).cmp(&(b.0, b.1 as u8)));

        let mut part_of = vec![None; self.seats.len()];
        let mut local: IndexVec<Object, Option<Object>> = index_vec![None; self.seats.len()];
        let (mut parts, mut origin) = (Vec::<Covering>::new(), Vec::<IndexVec<Object, Object>>::new());
        for ((list, ending), size) in merged {
            let index = *part_of[components.root(list[0].0.index())].get_or_insert_with(|| {
                parts.push(Covering::default());
                origin.push(IndexVec::new());
                parts.len() - 1
            });
            let part = &mut parts[index];
            part.lists.push(list.iter().map(|&(_, tier)| tier));
            part.group.push(Group { size, ending });
            for &(object, _) in list {
                let renamed = *local[object].get_or_insert_with(|| {
                    part.seats.push(self.seats[object]);
                    part.price.push(self.price[object]);
                    origin[index].push(object)
                });
                part.object.push(renamed);
            }
        }
        Reduced { constant: self.constant, parts, lifting: Lifting { free, origin } }
    }
}
