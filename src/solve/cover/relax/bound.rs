//! A lower bound in integers, which holds for any rents and tolls.
//!
//! Let an agent pay an object's rent for a seat there. Let it also pay an entry's unpaid toll for an
//! unpaid seat, and its paid toll for a paid seat or for passing. Let each object hand back the rent
//! of all its seats, or of its minimum where the rent is negative, and all tolls of the side that it
//! is on. No cover becomes dearer by that. Then let everyone choose alone:
//!
//! ```text
//! cost ≥ Σ over agents of the cheapest way + Σ over objects of the cheaper side.
//! ```

use index_vec::IndexVec;

use super::iterate::variable::TOLLS;
use super::iterate::{PAID, Relaxation, UNPAID};
use super::slots::{Role, Slot, lay_out};
use crate::market::Object;
use crate::model::{Covering, Ending, Terms};
use crate::solve::cover::reduce::Decision;
use crate::solve::schedule::Work;

/// Rents and tolls are rounded to multiples of 1 / this.
const SCALE: i64 = 1 << 20;

/// They are cut to this many agents, so that no sum over a market within kopt's limits overflows.
const LARGEST: f32 = 4096.0;

/// The cost of a way that is closed. A list's tolls add up to less.
const CLOSED: i64 = 1 << 60;

const BOUND_PER_SLOT: Work = Work::nanos(20);

/// `SCALE` · cost ≥ `least` + Σ |`slope`| over the objects that are not on their cheaper side.
#[derive(Clone)]
pub(in crate::solve::cover) struct Bound {
    least: i64,
    /// What paying adds, for the undecided objects.
    slope: IndexVec<Object, i64>,
}

/// One object's rents, and what each of its sides costs.
struct Account {
    terms: Terms,
    rents: [i64; 2],
    sides: [i64; 2],
}

impl Account {
    fn has_side(&self, side: usize) -> bool {
        if side == PAID { self.terms.price.is_some() } else { !self.terms.is_free() }
    }

    fn seat(&self, side: usize) -> i64 {
        if self.has_side(side) { self.rents[side] } else { CLOSED }
    }
}

fn whole(number: f32) -> i64 {
    (number.clamp(-LARGEST, LARGEST) * SCALE as f32) as i64
}

impl Relaxation {
    pub fn bound(&mut self, covering: &Covering) -> Bound {
        let open = |(&terms, rents): (&Terms, [f32; 2])| {
            let least = if terms.minimum > 0 { i64::MIN } else { 0 };
            let rents = rents.map(|rent| whole(rent).max(least));
            let refunds = rents.map(|rent| rent * i64::from(if rent > 0 { terms.seats } else { terms.minimum }));
            Account { terms, rents, sides: [-refunds[UNPAID], SCALE * i64::from(terms.price.unwrap_or(0)) - refunds[PAID]] }
        };
        let mut accounts: IndexVec<Object, Account> = covering.terms.iter().zip(self.rents()).map(open).collect();
        let (mut least, mut first, mut slots, mut tolls) = (0, 0, Vec::new(), Vec::new());
        for (size, chain) in covering.chains() {
            lay_out(chain, &mut slots);
            tolls.clear();
            tolls.extend((first..first + slots.len()).map(|slot| [UNPAID, PAID].map(|side| whole(self.toll(slot, side)).max(0))));
            first += slots.len();
            let cheapest = cheapest_way(chain.ending, &slots, &tolls, &accounts);
            hand_back(size.into(), cheapest, &slots, &tolls, &mut accounts);
            least += i64::from(size) * cheapest;
        }
        for account in &accounts {
            least += [UNPAID, PAID].into_iter().filter(|&side| account.has_side(side)).map(|side| account.sides[side]).min().unwrap_or(0);
        }
        self.work += BOUND_PER_SLOT * first;
        let slope = |account: &Account| if account.terms.is_undecided() { account.sides[PAID] - account.sides[UNPAID] } else { 0 };
        Bound { least, slope: accounts.iter().map(slope).collect() }
    }
}

fn cheapest_way(ending: Ending, slots: &[Slot], tolls: &[[i64; 2]], accounts: &IndexVec<Object, Account>) -> i64 {
    let mut cheapest = if ending == Ending::Seated { CLOSED } else { SCALE };
    let mut passed = 0;
    for (slot, tolls) in slots.iter().zip(tolls) {
        let account = &accounts[slot.object];
        if slot.is_seat {
            let seat = (tolls[UNPAID] + account.seat(UNPAID)).min(tolls[PAID] + account.seat(PAID));
            cheapest = cheapest.min(seat + if slot.role == Role::Hub { SCALE } else { passed });
        }
        if !slot.leads_on || (slot.is_obstacle && !account.has_side(PAID)) {
            return cheapest;
        }
        passed += i64::from(slot.is_obstacle) * tolls[PAID];
    }
    cheapest.min(passed)
}

/// Charges the objects with the tolls, but only as far as these keep every way at `cheapest` or more.
fn hand_back(size: i64, cheapest: i64, slots: &[Slot], tolls: &[[i64; 2]], accounts: &mut IndexVec<Object, Account>) {
    // What the ways from here on must still cost, and the most that they may cost without any toll.
    let mut needed = cheapest;
    let last = slots.iter().rposition(|_| true).unwrap_or(0);
    let floor = slots.iter().filter(|slot| slot.is_seat && slot.role != Role::Hub).map(|slot| accounts[slot.object].seat(UNPAID).min(accounts[slot.object].seat(PAID)));
    let floor = floor.chain(slots[last].leads_on.then_some(0)).min().unwrap_or(CLOSED);
    for (slot, tolls) in slots.iter().zip(tolls).filter(|(slot, _)| slot.role != Role::Hub) {
        let account = &mut accounts[slot.object];
        let for_seat = [UNPAID, PAID].map(|side| if slot.is_seat { (needed - account.seat(side)).max(0) } else { 0 });
        let for_passing = if slot.is_obstacle { tolls[PAID].min(needed - floor).max(0) } else { 0 };
        let paid_toll = for_seat[PAID].max(for_passing);
        account.sides[UNPAID] -= size * for_seat[UNPAID];
        account.sides[PAID] -= size * paid_toll;
        needed -= i64::from(slot.is_obstacle) * paid_toll;
        if slot.is_obstacle && !account.has_side(PAID) {
            return;
        }
    }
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

    /// The bound if the object is on its dearer side, less the bound.
    pub fn penalty(&self, object: Object) -> f64 {
        self.slope[object].abs() as f64 / SCALE as f64
    }

    /// The decisions whose opposite alone would lift the bound to `cutoff`, which it must be below.
    pub fn forced(&self, cutoff: usize) -> impl Iterator<Item = Decision> {
        let forced = self.slope.iter_enumerated().filter(move |(_, slope)| round_up(self.least + slope.abs()) >= cutoff);
        forced.map(|(object, &slope)| Decision { object, is_paid: slope < 0 })
    }
}

fn round_up(scaled: i64) -> usize {
    (scaled.max(0) as u64).div_ceil(SCALE as u64) as usize
}
