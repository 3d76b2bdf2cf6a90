//! The problem that a proof is about: which objects to pay for, and whom to give up.

use super::{Checked, INFINITE, require};

#[derive(Clone, Copy, Default)]
pub struct Object {
    pub seats: i64,
    pub minimum: i64,
    /// Unless it is 0, the object gets nobody or at least so many.
    pub quorum: i64,
    /// An object without a price is never paid for, and one with the price 0 always is.
    pub price: Option<i64>,
    pub group: Option<usize>,
    pub is_group: bool,
}

/// The fields of an entry and of a cohort are in the order by which a split sorts them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Entry {
    pub object: usize,
    pub is_seat: bool,
    pub ends_tier: bool,
}

/// Each object of the `tier` comes with whether it is a seat.
pub fn push_tier(list: &mut Vec<Entry>, tier: impl IntoIterator<Item = (usize, bool)>) {
    list.extend(tier.into_iter().map(|(object, is_seat)| Entry {
        object,
        is_seat,
        ends_tier: false,
    }));
    list.last_mut()
        .into_iter()
        .for_each(|last| last.ends_tier = true);
}

/// What becomes of an agent who takes no seat on its list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// It is served if it passes the whole list.
    Served,
    GivenUp,
    /// It is given up, and must sit in its hub.
    Seated,
}

/// So many agents with the same wishes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cohort {
    pub list: Vec<Entry>,
    pub ending: Ending,
    /// Where they may sit when they are given up.
    pub hub: Vec<usize>,
    pub size: i64,
}

impl Cohort {
    /// Each tier, and whether it leads on to something.
    pub fn tiers(&self) -> impl Iterator<Item = (&[Entry], bool)> {
        let mut left = self.list.len();
        self.list
            .split_inclusive(|entry| entry.ends_tier)
            .map(move |tier| {
                left -= tier.len();
                (tier, left > 0 || self.ending == Ending::Served)
            })
    }
}

#[derive(Clone, Copy)]
pub enum Decision {
    Pay(usize, bool),
    Open(usize, bool),
}

impl Decision {
    pub fn opposite(self) -> Self {
        match self {
            Self::Pay(object, is_paid) => Self::Pay(object, !is_paid),
            Self::Open(object, is_open) => Self::Open(object, !is_open),
        }
    }
}

#[derive(Clone, Default)]
pub struct Problem {
    pub objects: Vec<Object>,
    pub cohorts: Vec<Cohort>,
    /// What every solution costs on top. It is infinite once it is known that there is none.
    pub spent: i64,
}

impl Problem {
    /// The whole cost, if all that is left costs `rest`.
    pub fn plus(&self, rest: i64) -> i64 {
        self.spent.saturating_add(rest)
    }

    pub fn decide(&mut self, decision: Decision) {
        let (Decision::Pay(object, _) | Decision::Open(object, _)) = decision;
        let it = &mut self.objects[object];
        match (decision, it.price) {
            (Decision::Open(..), _) if it.quorum == 0 => {}
            (Decision::Open(_, true), _) => {
                (it.minimum, it.quorum) = (it.minimum.max(it.quorum), 0)
            }
            (Decision::Open(_, false), _) => (it.seats, it.quorum) = (it.seats.min(0), 0),
            (Decision::Pay(_, true), Some(0)) | (Decision::Pay(_, false), None) => {}
            (Decision::Pay(..), Some(0) | None) => self.spent = INFINITE,
            // A group is paid for only together with all its members.
            (Decision::Pay(_, false), _) => {
                it.price = None;
                it.group
                    .into_iter()
                    .for_each(|group| self.decide(Decision::Pay(group, false)));
            }
            (Decision::Pay(_, true), Some(price)) => {
                (it.price, self.spent) = (Some(0), self.spent.saturating_add(price));
                for member in 0..if it.is_group { object } else { 0 } {
                    if self.objects[member].group == Some(object) {
                        self.decide(Decision::Pay(member, true));
                    }
                }
            }
        }
    }

    pub fn waive_groups(&mut self, groups: &[usize]) {
        let mut is_waived = vec![false; self.objects.len()];
        groups
            .iter()
            .for_each(|&group| (is_waived[group], self.objects[group].minimum) = (true, 0));
        self.objects
            .iter_mut()
            .for_each(|it| it.group = it.group.filter(|&group| !is_waived[group]));
    }

    /// Keeps part 0, and returns the `count` others. An object that is in no part is dropped.
    pub fn split(&mut self, count: usize, part_of: &[Option<usize>]) -> Checked<Vec<Self>> {
        require(part_of.len() == self.objects.len(), || {
            format!("expected a part for {} objects", self.objects.len())
        })?;
        let (mut parts, mut sizes) = (vec![Self::default(); count + 1], vec![0; count + 1]);
        let mut place = |part: usize| {
            sizes[part] += 1;
            (part, sizes[part] - 1)
        };
        let places: Vec<_> = part_of.iter().map(|part| part.map(&mut place)).collect();
        let renamed = |object: usize, part: usize| match places[object] {
            Some((own, position)) if own == part => Ok(position),
            _ => Err(format!("object {object} cannot be parted from part {part}")),
        };
        for (object, part) in self
            .objects
            .iter()
            .zip(part_of)
            .filter_map(|(object, &part)| Some((object, part?)))
        {
            let group = object.group.map(|group| renamed(group, part)).transpose()?;
            parts[part].objects.push(Object { group, ..*object });
        }
        for mut cohort in std::mem::take(&mut self.cohorts) {
            let first = cohort
                .list
                .first()
                .map(|entry| entry.object)
                .or(cohort.hub.first().copied());
            let part = first
                .and_then(|object| part_of[object])
                .ok_or("a cohort is in no part")?;
            for object in cohort
                .list
                .iter_mut()
                .map(|entry| &mut entry.object)
                .chain(&mut cohort.hub)
            {
                *object = renamed(*object, part)?;
            }
            parts[part].cohorts.push(cohort);
        }
        parts.iter_mut().for_each(Self::merge_cohorts);
        *self = Self {
            spent: self.spent,
            ..parts.remove(0)
        };
        Ok(parts)
    }

    fn merge_cohorts(&mut self) {
        self.cohorts.sort();
        self.cohorts.dedup_by(|later, kept| {
            let is_alike =
                (&later.list, later.ending, &later.hub) == (&kept.list, kept.ending, &kept.hub);
            kept.size += if is_alike { later.size } else { 0 };
            is_alike
        });
    }
}
