//! The Lagrangian bound. Its multipliers are *rents* for seats and *tolls* for the entries of
//! lists.
//!
//! Let agents pay these to the objects, and let each object hand back the most that it could have
//! taken. No solution becomes dearer by that. So every solution costs at least what the agents pay
//! on their cheapest ways, plus what each object costs in its cheapest state.

use super::problem::{Cohort, Decision, Ending, Object, Problem};
use super::text::{Words, number};
use super::{Checked, INFINITE};

/// A figure for an object while it is unpaid, and one for while it is paid.
#[derive(Clone, Copy, Default)]
struct Sides {
    unpaid: i128,
    paid: i128,
}

impl Sides {
    fn on(self, is_paid: bool) -> i128 {
        if is_paid { self.paid } else { self.unpaid }
    }
}

/// All its figures are multiples of 1 / `scale`.
pub struct DualBound {
    scale: i128,
    pub total: i128,
    accounts: Vec<Account>,
}

#[derive(Clone, Copy)]
struct Account {
    object: Object,
    /// Its own rents, without those of its group.
    rents: Sides,
    /// The tolls that all cohorts together are charged there.
    tolls: Sides,
}

impl Problem {
    /// The words give the scale, each object's rents, and each cohort's value and tolls.
    pub fn dual_bound(&self, mut words: Words) -> Checked<DualBound> {
        let scale = i128::from(number(words.word())?);
        if scale <= 0 {
            return Err("the scale must be positive".into());
        }
        let mut bound = DualBound {
            scale,
            total: 0,
            accounts: Vec::new(),
        };
        for &object in &self.objects {
            let rents = match words.group()?[..] {
                [both] => Sides {
                    unpaid: both,
                    paid: both,
                },
                [unpaid, paid] => Sides { unpaid, paid },
                _ => return Err("an object has at most two rents".into()),
            };
            // A paid member of an unpaid group pays the group's paid rent, but the unpaid one is
            // handed back.
            if object.is_group && rents.paid > rents.unpaid {
                return Err("a group's rent must not rise when it is paid for".into());
            }
            bound.accounts.push(Account {
                object,
                rents,
                tolls: Sides::default(),
            });
        }
        for (position, cohort) in self.cohorts.iter().enumerate() {
            let value_and_tolls = words.group()?;
            let charged = bound.charge(cohort, value_and_tolls[0], &value_and_tolls[1..]);
            charged.map_err(|cause| format!("cohort {position} {cause}"))?;
        }
        if words.left() > 0 {
            return Err("there are more words than objects and cohorts".into());
        }
        for object in 0..self.objects.len() {
            bound.total += bound
                .object_cost(object, None)
                .expect("every object has a state");
        }
        Ok(bound)
    }
}

impl DualBound {
    pub fn value(&self) -> i64 {
        self.rounded_up(self.total)
    }

    /// The bound for the solutions that follow `decision`. Only its object's term changes.
    pub fn under(&self, decision: Decision) -> i64 {
        let (Decision::Pay(object, _) | Decision::Open(object, _)) = decision;
        match (
            self.object_cost(object, None),
            self.object_cost(object, Some(decision)),
        ) {
            (Some(cheapest), Some(restricted)) => {
                self.rounded_up(self.total - cheapest + restricted)
            }
            _ => INFINITE,
        }
    }

    /// Costs are whole numbers, and never below 0.
    fn rounded_up(&self, scaled: i128) -> i64 {
        let whole = (scaled.max(0) + self.scale - 1) / self.scale;
        whole.try_into().unwrap_or(INFINITE)
    }

    /// The object's price less what it hands back, in its cheapest state that follows `decision`.
    fn object_cost(&self, object: usize, decision: Option<Decision>) -> Option<i128> {
        let Account {
            object: it,
            rents,
            tolls,
        } = self.accounts[object];
        let mut cheapest = None;
        for (is_paid, is_open) in [(false, false), (false, true), (true, false), (true, true)] {
            let is_possible = can_be(it, is_paid) && (is_open || it.quorum > 0);
            let follows = match decision {
                Some(Decision::Pay(_, wanted)) => wanted == is_paid,
                Some(Decision::Open(_, wanted)) => wanted == is_open || it.quorum == 0,
                None => true,
            };
            if !is_possible || !follows {
                continue;
            }
            let mut cost = 0;
            if is_paid {
                cost += self.scale * i128::from(it.price.unwrap_or(0));
            }
            if is_open {
                // It takes the most when it is full, or at a negative rent when it is emptiest.
                let rent = rents.on(is_paid);
                let load = if rent > 0 {
                    it.seats
                } else {
                    it.minimum.max(it.quorum)
                };
                cost -= rent * i128::from(load);
            }
            // Nobody sits at a closed object, but agents may pass it if it is paid for.
            if is_open || is_paid {
                cost -= tolls.on(is_paid);
            }
            if cheapest.is_none_or(|cheapest| cost < cheapest) {
                cheapest = Some(cost);
            }
        }
        cheapest
    }

    /// What a seat costs in rent: that of its object, and that of its group.
    fn seat_rent(&self, object: usize, is_paid: bool) -> i128 {
        let account = &self.accounts[object];
        let of_group = account
            .object
            .group
            .map_or(0, |group| self.accounts[group].rents.on(is_paid));
        account.rents.on(is_paid) + of_group
    }

    /// Adds that each agent of the cohort pays `value`, and charges the tolls that make this so.
    fn charge(&mut self, cohort: &Cohort, value: i128, stated_tolls: &[i128]) -> Checked {
        let size = i128::from(cohort.size);
        let mut stated_tolls = stated_tolls.iter();
        // What each way from here on must still cost, after the tolls for getting here.
        let mut due = value;
        let mut can_pass_all = cohort.ending == Ending::Served;
        for (tier, leads_on) in cohort.tiers() {
            let has_prices = tier
                .iter()
                .all(|it| self.accounts[it.object].object.price.is_some());
            let is_passable = leads_on && has_prices;
            let due_here = due;
            for entry in tier {
                // The toll for a seat makes up what its rent lacks.
                let mut toll = Sides::default();
                if entry.is_seat {
                    toll.unpaid = (due_here - self.seat_rent(entry.object, false)).max(0);
                    toll.paid = (due_here - self.seat_rent(entry.object, true)).max(0);
                }
                // Passing costs the paid toll too, and the proof may raise it.
                let account = &mut self.accounts[entry.object];
                if is_passable && account.object.price != Some(0) {
                    toll.paid = toll.paid.max(*stated_tolls.next().unwrap_or(&0));
                }
                account.tolls.unpaid += size * toll.unpaid;
                account.tolls.paid += size * toll.paid;
                due -= toll.paid;
            }
            if !is_passable {
                can_pass_all = false;
                break;
            }
        }
        if stated_tolls.next().is_some() {
            return Err("has a toll too many".into());
        }
        if (can_pass_all && due > 0) || self.can_be_given_up_for_less(cohort, value) {
            return Err("has a way that costs less than its value".into());
        }
        self.total += size * value;
        Ok(())
    }

    /// Being given up costs 1, plus the rent of a fallback seat if the agent takes one.
    fn can_be_given_up_for_less(&self, cohort: &Cohort, value: i128) -> bool {
        if cohort.ending != Ending::Seated && self.scale < value {
            return true;
        }
        for &object in &cohort.fallback {
            for is_paid in [false, true] {
                let cost = self.scale + self.seat_rent(object, is_paid);
                if can_be(self.accounts[object].object, is_paid) && cost < value {
                    return true;
                }
            }
        }
        false
    }
}

fn can_be(object: Object, is_paid: bool) -> bool {
    if is_paid {
        object.price.is_some()
    } else {
        object.price != Some(0)
    }
}
