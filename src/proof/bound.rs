//! The bound from rents and tolls: what the agents pay at least, plus what each object costs on its cheapest side.

use super::problem::{Cohort, Decision, Ending, Object, Problem};
use super::{Checked, INFINITE, Words, number, require};

/// A figure for an object while it is unpaid, and one for while it is paid.
type Sides = [i128; 2];

/// The sum, in multiples of 1 / `scale`.
pub struct Weighing {
    scale: i128,
    pub total: i128,
    accounts: Vec<Account>,
}

/// An object as it was, with its own rents and the tolls that it has taken.
#[derive(Clone, Copy)]
struct Account {
    object: Object,
    rents: Sides,
    tolls: Sides,
}

impl Weighing {
    pub fn bound(&self) -> i64 {
        self.rounded_up(self.total)
    }

    /// The bound for the solutions that follow `decision`.
    pub fn under(&self, decision: Decision) -> i64 {
        let (Decision::Pay(object, _) | Decision::Open(object, _)) = decision;
        let both = self
            .cost(object, Some(decision))
            .zip(self.cost(object, None));
        both.map_or(INFINITE, |(restricted, cheapest)| {
            self.rounded_up(self.total - cheapest + restricted)
        })
    }

    /// The object's price less what it hands back, in its cheapest state that follows `decision`.
    fn cost(&self, object: usize, decision: Option<Decision>) -> Option<i128> {
        let Account {
            object: it,
            rents,
            tolls,
        } = self.accounts[object];
        let cost = |(is_paid, is_open): (bool, bool)| {
            let follows = match decision {
                Some(Decision::Pay(_, wanted)) => wanted == is_paid,
                Some(Decision::Open(_, wanted)) => wanted == is_open || it.quorum == 0,
                None => true,
            };
            let (rent, toll) = (rents[usize::from(is_paid)], tolls[usize::from(is_paid)]);
            let price = if is_paid {
                self.scale * i128::from(it.price?)
            } else {
                0
            };
            let refund = rent
                * i128::from(if rent > 0 {
                    it.seats
                } else {
                    it.minimum.max(it.quorum)
                });
            let cost = if is_open {
                price - refund - toll
            } else {
                price - toll * i128::from(is_paid)
            };
            (follows && can_be(it, is_paid) && (is_open || it.quorum > 0)).then_some(cost)
        };
        [(false, false), (false, true), (true, false), (true, true)]
            .into_iter()
            .filter_map(cost)
            .min()
    }

    fn rounded_up(&self, scaled: i128) -> i64 {
        ((scaled.max(0) + self.scale - 1) / self.scale)
            .try_into()
            .unwrap_or(INFINITE)
    }
}

fn can_be(object: Object, is_paid: bool) -> bool {
    if is_paid {
        object.price.is_some()
    } else {
        object.price != Some(0)
    }
}

/// The numbers of one word, which commas part.
fn numbers(word: Option<&str>) -> impl Iterator<Item = Checked<i128>> {
    word.unwrap_or_default()
        .split(',')
        .map(|text| number(Some(text)).map(i128::from))
}

impl Problem {
    pub fn weigh(&self, mut words: Words) -> Checked<Weighing> {
        let (scale, mut accounts) = (i128::from(number(words.next())?), Vec::new());
        require(scale > 0, || "the scale must be positive".into())?;
        for &object in &self.objects {
            let mut rents = numbers(words.next());
            let unpaid = rents.next().unwrap_or(Ok(0))?;
            let paid = rents.next().unwrap_or(Ok(unpaid))?;
            require(rents.next().is_none(), || {
                "an object has at most two rents".into()
            })?;
            require(!object.is_group || unpaid >= paid, || {
                "a group's rent must not rise when it is paid for".into()
            })?;
            accounts.push(Account {
                object,
                rents: [unpaid, paid],
                tolls: [0, 0],
            });
        }
        let of_group = |it: &Account| {
            it.object
                .group
                .map_or([0, 0], |group| accounts[group].rents)
        };
        let seat = |it: &Account| [0, 1].map(|side| it.rents[side] + of_group(it)[side]);
        let seats: Vec<Sides> = accounts.iter().map(seat).collect();
        let mut weighing = Weighing {
            scale,
            total: 0,
            accounts,
        };
        for (position, cohort) in self.cohorts.iter().enumerate() {
            let mut given = numbers(words.next());
            let is_fair = self.charge(cohort, &mut given, &seats, &mut weighing)?;
            require(given.next().is_none(), || {
                format!("cohort {position} has a toll too many")
            })?;
            require(is_fair, || {
                format!("cohort {position} has a way that costs less than its value")
            })?;
        }
        weighing.total += (0..self.objects.len())
            .filter_map(|object| weighing.cost(object, None))
            .sum::<i128>();
        require(words.next().is_none(), || {
            "there are more words than objects and cohorts".into()
        })
        .map(|()| weighing)
    }

    /// Adds the cohort's value, and charges the tolls that make each seat on its list cost at least that much.
    /// Returns whether its other ways do too.
    fn charge(
        &self,
        cohort: &Cohort,
        mut given: impl Iterator<Item = Checked<i128>>,
        seats: &[Sides],
        weighing: &mut Weighing,
    ) -> Checked<bool> {
        let (value, size) = (given.next().unwrap_or(Ok(0))?, i128::from(cohort.size));
        weighing.total += size * value;
        let is_dear = |&object: &usize| {
            (0..2).all(|side| {
                !can_be(self.objects[object], side == 1)
                    || value <= weighing.scale + seats[object][side]
            })
        };
        let is_giving_up_dear = (cohort.ending == Ending::Seated || value <= weighing.scale)
            && cohort.hub.iter().all(is_dear);
        // What the ways from here on must still cost.
        let mut due = value;
        for (tier, leads_on) in cohort.tiers() {
            let (before, is_passable) = (
                due,
                leads_on
                    && tier
                        .iter()
                        .all(|it| self.objects[it.object].price.is_some()),
            );
            for entry in tier {
                let [unpaid, mut paid] = seats[entry.object].map(|rent| {
                    if entry.is_seat {
                        (before - rent).max(0)
                    } else {
                        0
                    }
                });
                if is_passable && self.objects[entry.object].price != Some(0) {
                    paid = paid.max(given.next().unwrap_or(Ok(0))?);
                }
                let tolls = &mut weighing.accounts[entry.object].tolls;
                *tolls = [tolls[0] + size * unpaid, tolls[1] + size * paid];
                due -= paid;
            }
            if !is_passable {
                return Ok(is_giving_up_dear);
            }
        }
        Ok(is_giving_up_dear && (cohort.ending != Ending::Served || due <= 0))
    }
}
