//! The problem that a proof is about: which objects to pay for, and whom to give up.

use super::text::index;
use super::{Checked, INFINITE};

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
    for (object, is_seat) in tier {
        list.push(Entry {
            object,
            is_seat,
            ends_tier: false,
        });
    }
    if let Some(last) = list.last_mut() {
        last.ends_tier = true;
    }
}

/// What becomes of an agent who takes no seat on its list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// It is served if it passes the whole list.
    Served,
    GivenUp,
    /// It is given up, and must sit in its fallback.
    Seated,
}

/// So many agents with the same wishes.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cohort {
    pub list: Vec<Entry>,
    pub ending: Ending,
    /// Where they may sit when they are given up.
    pub fallback: Vec<usize>,
    pub size: i64,
}

impl Cohort {
    fn has_the_wishes_of(&self, other: &Self) -> bool {
        self.list == other.list && self.ending == other.ending && self.fallback == other.fallback
    }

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

    pub fn read_decision(&self, word: &str) -> Checked<Decision> {
        let (side, object) = word.split_once(':').unwrap_or_default();
        let object = || index(object, self.objects.len());
        match side {
            "paid" | "unpaid" => Ok(Decision::Pay(object()?, side == "paid")),
            "open" | "closed" => Ok(Decision::Open(object()?, side == "open")),
            _ => Err("expected a decision, such as paid:3".into()),
        }
    }

    /// Keeps just the solutions that follow `decision`.
    pub fn decide(&mut self, decision: Decision) {
        match decision {
            Decision::Pay(object, true) => self.pay(object),
            Decision::Pay(object, false) => self.leave_unpaid(object),
            Decision::Open(object, is_open) => {
                let it = &mut self.objects[object];
                if is_open {
                    it.minimum = it.minimum.max(it.quorum);
                } else if it.quorum > 0 {
                    // Seats below 0 say that there is no solution, and must stay so.
                    it.seats = it.seats.min(0);
                }
                it.quorum = 0;
            }
        }
    }

    fn pay(&mut self, object: usize) {
        match self.objects[object].price {
            None => self.spent = INFINITE,
            Some(0) => {}
            Some(price) => {
                self.spent = self.plus(price);
                self.objects[object].price = Some(0);
                // A group is paid for only together with all its members, which stand before it.
                if self.objects[object].is_group {
                    for member in 0..object {
                        if self.objects[member].group == Some(object) {
                            self.pay(member);
                        }
                    }
                }
            }
        }
    }

    fn leave_unpaid(&mut self, object: usize) {
        match self.objects[object].price {
            None => {}
            Some(0) => self.spent = INFINITE,
            Some(_) => {
                self.objects[object].price = None;
                if let Some(group) = self.objects[object].group {
                    self.leave_unpaid(group);
                }
            }
        }
    }

    // A waiver drops a rule. Every solution stays one at the same cost, so it needs no check.

    pub fn waive_minimums(&mut self, objects: &[usize]) {
        for &object in objects {
            self.objects[object].minimum = 0;
        }
    }

    pub fn waive_quorums(&mut self, objects: &[usize]) {
        for &object in objects {
            self.objects[object].quorum = 0;
        }
    }

    pub fn waive_seats(&mut self, cohorts: &[usize]) {
        for &cohort in cohorts {
            if self.cohorts[cohort].ending == Ending::Seated {
                self.cohorts[cohort].ending = Ending::GivenUp;
            }
        }
    }

    /// The groups lose their members. Nobody then counts toward their minimums, so those go too.
    pub fn waive_groups(&mut self, groups: &[usize]) {
        self.waive_minimums(groups);
        let mut is_waived = vec![false; self.objects.len()];
        for &group in groups {
            is_waived[group] = true;
        }
        for object in &mut self.objects {
            if object.group.is_some_and(|group| is_waived[group]) {
                object.group = None;
            }
        }
    }

    /// Keeps component 0, and returns the `count` others. An object that is in none is dropped,
    /// which only waives its price and its minimum.
    pub fn split(&mut self, count: usize, component_of: &[Option<usize>]) -> Checked<Vec<Self>> {
        if component_of.len() != self.objects.len() {
            return Err(format!(
                "expected a component for {} objects",
                self.objects.len()
            ));
        }
        // Objects keep their order, and are numbered anew in each component.
        let mut sizes = vec![0; count + 1];
        let mut new_number = vec![0; self.objects.len()];
        for (object, &component) in component_of.iter().enumerate() {
            if let Some(component) = component {
                new_number[object] = sizes[component];
                sizes[component] += 1;
            }
        }
        // Every reference to an object goes through this, so nothing links two components.
        let renamed = |object: usize, component: usize| {
            if component_of[object] != Some(component) {
                return Err(format!(
                    "object {object} cannot be parted from component {component}"
                ));
            }
            Ok(new_number[object])
        };

        let mut components = vec![Self::default(); count + 1];
        for (mut object, &component) in self.objects.iter().copied().zip(component_of) {
            let Some(component) = component else { continue };
            if let Some(group) = object.group {
                object.group = Some(renamed(group, component)?);
            }
            components[component].objects.push(object);
        }
        for mut cohort in std::mem::take(&mut self.cohorts) {
            let first_listed = cohort.list.first().map(|entry| entry.object);
            let first = first_listed.or(cohort.fallback.first().copied());
            let Some(component) = first.and_then(|object| component_of[object]) else {
                return Err("a cohort is in no component".into());
            };
            for entry in &mut cohort.list {
                entry.object = renamed(entry.object, component)?;
            }
            for object in &mut cohort.fallback {
                *object = renamed(*object, component)?;
            }
            components[component].cohorts.push(cohort);
        }

        for component in &mut components {
            component.merge_equal_cohorts();
        }
        let kept = components.remove(0);
        self.objects = kept.objects;
        self.cohorts = kept.cohorts;
        Ok(components)
    }

    fn merge_equal_cohorts(&mut self) {
        let mut sorted = std::mem::take(&mut self.cohorts);
        sorted.sort();
        for cohort in sorted {
            match self.cohorts.last_mut() {
                Some(last) if last.has_the_wishes_of(&cohort) => last.size += cohort.size,
                _ => self.cohorts.push(cohort),
            }
        }
    }
}
