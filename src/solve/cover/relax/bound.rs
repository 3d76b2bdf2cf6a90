//! A lower bound in integers, which holds for any rents and tolls.
//!
//! Let an agent pay an object's rent for a seat there. Let it also pay a slot's unpaid toll for an
//! unpaid seat, and its paid toll for a paid seat or for passing. Let each object hand back the rent
//! of all its seats, or of its minimum where the rent is negative, and all tolls of the side that it
//! is on. No cover becomes dearer by that. Then let everyone choose alone:
//!
//! ```text
//! cost ≥ Σ over agents of the cheapest way + Σ over objects of the cheaper side.
//! ```

use index_vec::IndexVec;

use super::quad::WIDTH;
use super::slots::{Role, Slot, lay_out};
use super::{PAID, Relaxation, UNPAID};
use crate::market::Object;
use crate::model::{Covering, Ending, Terms};
use crate::solve::cover::reduce::Decision;
use crate::solve::schedule::Work;

/// Rents and tolls are rounded to multiples of 1 / this.
const SCALE: i64 = 1 << 20;

/// They are cut to this many agents, so that no sum over one list or one object overflows.
const LARGEST: f32 = 4096.0;

/// The cost of a way that is closed. A list's tolls add up to less.
const CLOSED: i64 = 1 << 60;

const BOUND_PER_SLOT: Work = Work::nanos(25);

/// `SCALE` · cost ≥ `least` + Σ |`slope`| over the objects that are not on their cheaper side.
pub(in crate::solve::cover) struct Bound {
    least: i128,
    /// What paying adds, for the undecided objects.
    slope: IndexVec<Object, i64>,
}

impl Bound {
    /// No cover costs less.
    pub fn value(&self) -> usize {
        round_up(self.least)
    }

    /// The same before it is rounded up, for steering.
    pub fn estimate(&self) -> f64 {
        self.least as f64 / SCALE as f64
    }

    /// The decisions whose opposite alone would lift the bound to `cutoff`.
    pub fn forced(&self, cutoff: usize) -> impl Iterator<Item = Decision> {
        let is_forced =
            move |&(_, &slope): &(Object, &i64)| slope != 0 && round_up(self.least + i128::from(slope.abs())) >= cutoff;
        self.slope.iter_enumerated().filter(is_forced).map(|(object, &slope)| Decision { object, is_paid: slope < 0 })
    }
}

fn round_up(scaled: i128) -> usize {
    (scaled.max(0) as u128).div_ceil(SCALE as u128) as usize
}

fn whole(number: f32) -> i64 {
    (number.clamp(-LARGEST, LARGEST) * SCALE as f32) as i64
}

/// One object's rents, and what each of its sides costs. Both are `CLOSED` for a side that it cannot be on.
struct Account {
    rents: [i64; 2],
    sides: [i64; 2],
}

impl Account {
    fn open(terms: Terms, rents: [f32; 2]) -> Self {
        let mut account = Self { rents: [CLOSED; 2], sides: [CLOSED; 2] };
        for (side, price) in [(UNPAID, (!terms.is_free()).then_some(0)), (PAID, terms.price)] {
            let Some(price) = price else { continue };
            let rent = if terms.minimum > 0 { whole(rents[side]) } else { whole(rents[side]).max(0) };
            let refund = rent * i64::from(if rent > 0 { terms.seats } else { terms.minimum });
            (account.rents[side], account.sides[side]) = (rent, SCALE * i64::from(price) - refund);
        }
        account
    }

    fn stops(&self, slot: &Slot) -> bool {
        !slot.leads_on || (slot.is_obstacle && self.rents[PAID] == CLOSED)
    }
}

impl Relaxation {
    pub fn bound(&mut self, covering: &Covering) -> Bound {
        let open = |(&terms, &rents)| Account::open(terms, rents);
        let mut accounts: IndexVec<Object, Account> = covering.terms.iter().zip(&self.mean_rents).map(open).collect();
        let (mut least, mut slots, mut tolls, mut positions) = (0, Vec::new(), Vec::new(), 0..);
        let tolls_at =
            |slot: usize| self.mean_tolls[slot / WIDTH].map(|tolls| whole(tolls.as_array()[slot % WIDTH]).max(0));
        for (size, chain) in covering.chains() {
            lay_out(chain, &mut slots);
            tolls.clear();
            tolls.extend(positions.by_ref().take(slots.len()).map(tolls_at));
            let cheapest = cheapest_way(chain.ending, &slots, &tolls, &accounts);
            hand_back(size.into(), cheapest, &slots, &tolls, &mut accounts);
            least += i128::from(size) * i128::from(cheapest);
        }
        least +=
            accounts.iter().map(|account| i128::from(account.sides[UNPAID].min(account.sides[PAID]))).sum::<i128>();
        self.work += BOUND_PER_SLOT * self.slot_count;
        let slope = |(terms, account): (&Terms, &Account)| {
            i64::from(terms.is_undecided()) * (account.sides[PAID] - account.sides[UNPAID])
        };
        Bound { least, slope: covering.terms.iter().zip(&accounts).map(slope).collect() }
    }
}

/// Being given up costs 1 on top of any seat. A hub's slots have no tolls.
fn cheapest_way(ending: Ending, slots: &[Slot], tolls: &[[i64; 2]], accounts: &IndexVec<Object, Account>) -> i64 {
    let mut cheapest = if ending == Ending::Seated { CLOSED } else { SCALE };
    let mut passed = 0;
    for (slot, tolls) in slots.iter().zip(tolls) {
        let account = &accounts[slot.object];
        if slot.is_seat {
            let before = if slot.role == Role::Hub { [SCALE; 2] } else { tolls.map(|toll| passed + toll) };
            cheapest = cheapest.min(before[UNPAID] + account.rents[UNPAID]).min(before[PAID] + account.rents[PAID]);
        }
        if account.stops(slot) {
            return cheapest;
        }
        passed += i64::from(slot.is_obstacle) * tolls[PAID];
    }
    cheapest.min(passed)
}

/// Charges the objects with the least tolls that keep every way of the list at `cheapest` or more.
fn hand_back(size: i64, cheapest: i64, slots: &[Slot], tolls: &[[i64; 2]], accounts: &mut IndexVec<Object, Account>) {
    let listed = slots.iter().zip(tolls).filter(|(slot, _)| slot.role != Role::Hub);
    // No way costs less than this without tolls. Passing the whole list costs nothing.
    let seats = listed.clone().filter(|(slot, _)| slot.is_seat).flat_map(|(slot, _)| accounts[slot.object].rents);
    let floor = seats.chain(slots.last().filter(|last| last.leads_on).map(|_| 0)).min().unwrap_or(CLOSED);
    // What the ways from here on must still cost.
    let mut needed = cheapest;
    for (slot, tolls) in listed {
        let account = &mut accounts[slot.object];
        let mut least = account.rents.map(|rent| if slot.is_seat { (needed - rent).max(0) } else { 0 });
        if slot.is_obstacle {
            least[PAID] = least[PAID].max(tolls[PAID].min(needed - floor));
            needed -= least[PAID];
        }
        account.sides = [UNPAID, PAID].map(|side| account.sides[side] - size * least[side]);
        if account.stops(slot) {
            return;
        }
    }
    debug_assert!(needed <= 0, "passing the whole list costs at least the cheapest way");
}
