//! The Lagrangian bound, in integers. It holds for any multipliers, which are the rents and tolls.
//!
//! Let an agent pay an object's rent for a seat there. Let it also pay a slot's unpaid toll for an
//! unpaid seat, and its paid toll for a paid seat or for passing. Let each object hand back the
//! rent of all its seats, or of its minimum where the rent is negative, and all tolls of the side
//! that it is on. No cover becomes dearer by that. Then let everyone choose alone:
//!
//! ```text
//! cost ≥ Σ over agents of the cheapest way + Σ over objects of the cheaper side.
//! ```
//!
//! A seat in a group also costs the group's rent. An object that is closed hands back only the
//! tolls for passing.

use index_vec::IndexVec;
use wide::f32x8;

use super::slots::{Role, Slot};
use super::{PAID, Relaxation, UNPAID};
use crate::market::Object;
use crate::model::Decision;
use crate::model::{Binary, Chain, Covering, Ending, Entry, Terms};
use crate::solve::proof_log::{Event, Multipliers, ProofLog};
use crate::solve::schedule::Work;
use crate::solve::simd::LANES;

/// Rents and tolls are rounded to multiples of 1 / this. More digits would only make proofs longer.
const SCALE: i64 = 10_000;

/// They are cut to this many agents, so that no sum over one list or one object overflows.
const LARGEST: f32 = 4096.0;

/// The cost of a way that is barred. A list's tolls add up to less.
const BARRED: i64 = 1 << 60;

const BOUND_PER_SLOT: Work = Work::nanos(25);

/// `SCALE` · cost ≥ `least` + Σ |`slope`| over the binaries that are not set the cheaper way, at
/// most one of each object.
pub(in crate::solve::cover) struct DualBound {
    least: i128,
    /// What turning each binary on adds.
    slopes: Vec<(Binary, i64)>,
    /// Empty unless a proof is wanted.
    multipliers: Multipliers,
}

/// The rents that the checker needs. A decided object has a use for one, but a group's members
/// differ.
fn stated_rents(terms: Terms, [unpaid, paid]: [i64; 2]) -> Vec<i64> {
    match terms.price {
        Some(0) => vec![paid],
        None if !terms.is_group => vec![unpaid],
        _ if unpaid == paid => vec![unpaid],
        _ => vec![unpaid, paid],
    }
}

/// The tolls for passing that the checker needs for a cohort, just after it was charged.
fn stated_tolls(
    covering: &Covering,
    chain: Chain,
    accounts: &IndexVec<Object, Account>,
) -> Vec<i64> {
    let is_payable = |entry: &Entry| covering.terms[entry.object()].price.is_some();
    let mut tolls = Vec::new();
    for (tier, leads_on) in chain.tiers() {
        if !leads_on || !tier.iter().all(is_payable) {
            break;
        }
        for entry in tier {
            if covering.terms[entry.object()].is_undecided() {
                tolls.push(accounts[entry.object()].stated_toll);
            }
        }
    }
    while tolls.last() == Some(&0) {
        tolls.pop();
    }
    tolls
}

impl DualBound {
    /// No cover costs less.
    pub fn value(&self) -> usize {
        round_up(self.least)
    }

    /// The same before it is rounded up, for steering.
    pub fn estimate(&self) -> f64 {
        self.least as f64 / SCALE as f64
    }

    /// The step of a proof that shows it.
    pub fn step(&self) -> ProofLog {
        let mut log = ProofLog::new(true);
        log.record(Event::DualBound(&self.multipliers));
        log
    }

    /// Reduced-cost fixing: the decisions whose opposite alone would lift the bound to `cutoff`.
    pub fn forced(&self, cutoff: usize) -> impl Iterator<Item = Decision> {
        let is_forced = move |&&(_, slope): &&(_, i64)| {
            slope != 0 && round_up(self.least + i128::from(slope.abs())) >= cutoff
        };
        self.slopes
            .iter()
            .filter(is_forced)
            .map(|&(binary, slope)| Decision {
                binary,
                is_on: slope < 0,
            })
    }
}

fn round_up(scaled: i128) -> usize {
    (scaled.max(0) as u128).div_ceil(SCALE as u128) as usize
}

fn whole(number: f32) -> i64 {
    (number.clamp(-LARGEST, LARGEST) * SCALE as f32 + 0.5f32.copysign(number)) as i64
}

/// What one object takes and hands back, on each side.
struct Account {
    /// With those of its group. `BARRED` for a side that it cannot be on, as is the price.
    rents: [i64; 2],
    prices: [i64; 2],
    refunds: [i64; 2],
    tolls: [i64; 2],
    may_close: bool,
    /// The toll for passing that the latest cohort was charged, or 0 if that of its seat was
    /// enough.
    stated_toll: i64,
}

/// Rounds an object's own rents to what the bound allows.
fn whole_rents(terms: Terms, rents: [f32; 2]) -> [i64; 2] {
    let [unpaid, paid] = rents.map(|rent| {
        if terms.minimum + terms.quorum > 0 {
            whole(rent)
        } else {
            whole(rent).max(0)
        }
    });
    // An unpaid group may have paid members.
    [
        if terms.is_group {
            unpaid.max(paid)
        } else {
            unpaid
        },
        paid,
    ]
}

impl Account {
    fn open(terms: Terms, rents: [i64; 2], group_rents: [i64; 2]) -> Self {
        let mut account = Self {
            rents: [BARRED; 2],
            prices: [BARRED; 2],
            refunds: [0; 2],
            tolls: [0; 2],
            may_close: terms.quorum > 0,
            stated_toll: 0,
        };
        for (side, price) in [
            (UNPAID, (!terms.is_free()).then_some(0)),
            (PAID, terms.price),
        ] {
            let (Some(price), rent) = (price, rents[side]) else {
                continue;
            };
            account.rents[side] = rent + group_rents[side];
            account.prices[side] = SCALE * i64::from(price);
            account.refunds[side] = rent
                * i64::from(if rent > 0 {
                    terms.seats
                } else {
                    terms.minimum.max(terms.quorum)
                });
        }
        account
    }

    fn stops(&self, slot: &Slot) -> bool {
        !slot.leads_on || (slot.is_obstacle && self.rents[PAID] == BARRED)
    }

    fn cost(&self, side: usize, is_open: bool) -> i64 {
        match (is_open, side) {
            (true, _) => self.prices[side] - self.refunds[side] - self.tolls[side],
            _ if !self.may_close => BARRED,
            (false, UNPAID) => self.prices[UNPAID],
            (false, _) => self.prices[PAID] - self.tolls[PAID],
        }
    }

    /// The least cost with the object's `binary` off, and on.
    fn costs(&self, binary: Binary) -> [i64; 2] {
        match binary {
            Binary::Pay(_) => {
                [UNPAID, PAID].map(|side| self.cost(side, true).min(self.cost(side, false)))
            }
            Binary::Open(_) => [false, true]
                .map(|is_open| self.cost(UNPAID, is_open).min(self.cost(PAID, is_open))),
        }
    }
}

impl Relaxation {
    /// The mean tolls of each slot, rounded to what the bound allows.
    fn whole_tolls(&self) -> Vec<[i64; 2]> {
        let whole = |tolls: f32x8| {
            let allowed = tolls.max(f32x8::ZERO).min(f32x8::splat(LARGEST));
            (allowed * SCALE as f32).fast_round_int().to_array()
        };
        let mut all = Vec::with_capacity(LANES * self.mean_tolls.len());
        for &[unpaid, paid] in &self.mean_tolls {
            let both = whole(unpaid).into_iter().zip(whole(paid));
            all.extend(both.map(|(unpaid, paid)| [unpaid.into(), paid.into()]));
        }
        all
    }

    pub fn bound(&mut self, covering: &Covering, wants_proof: bool) -> DualBound {
        let rents = |object: Object| whole_rents(covering.terms[object], self.mean_rents[object]);
        let open = |(object, &terms): (_, &Terms)| {
            Account::open(terms, rents(object), terms.group.map_or([0; 2], rents))
        };
        let mut accounts: IndexVec<Object, Account> =
            covering.terms.iter_enumerated().map(open).collect();
        let mut multipliers = Multipliers::new(SCALE);
        if wants_proof {
            for (object, &terms) in covering.terms.iter_enumerated() {
                multipliers.push(stated_rents(terms, rents(object)));
            }
        }
        let mut least = 0;
        let all_tolls = self.whole_tolls();
        let mut later_tolls = &all_tolls[..];
        for ((size, chain), slots) in covering.chains().zip(self.layout.chains()) {
            let tolls;
            (tolls, later_tolls) = later_tolls.split_at(slots.len());
            let cheapest = cheapest_way(chain.ending, slots, tolls, &accounts);
            hand_back(size.into(), cheapest, slots, tolls, &mut accounts);
            if wants_proof {
                multipliers.push(
                    [cheapest]
                        .into_iter()
                        .chain(stated_tolls(covering, chain, &accounts)),
                );
            }
            least += i128::from(size) * i128::from(cheapest);
        }
        for (object, account) in accounts.iter_enumerated() {
            let [unpaid, paid] = account.costs(Binary::Pay(object));
            least += i128::from(unpaid.min(paid));
        }
        self.work += BOUND_PER_SLOT * self.layout.slots.len();
        let slope = |binary: Binary| {
            let [off, on] = accounts[binary.object()].costs(binary);
            (binary, on - off)
        };
        DualBound {
            least,
            slopes: covering.binaries().map(slope).collect(),
            multipliers,
        }
    }
}

/// Being given up costs 1 on top of any seat. A fallback's slots have no tolls.
fn cheapest_way(
    ending: Ending,
    slots: &[Slot],
    tolls: &[[i64; 2]],
    accounts: &IndexVec<Object, Account>,
) -> i64 {
    let mut cheapest = if ending == Ending::Seated {
        BARRED
    } else {
        SCALE
    };
    let mut passed = 0;
    for (slot, tolls) in slots.iter().zip(tolls) {
        let account = &accounts[slot.object];
        if slot.is_seat {
            let before = if slot.role == Role::Fallback {
                [SCALE; 2]
            } else {
                tolls.map(|toll| passed + toll)
            };
            cheapest = cheapest
                .min(before[UNPAID] + account.rents[UNPAID])
                .min(before[PAID] + account.rents[PAID]);
        }
        if account.stops(slot) {
            return cheapest;
        }
        passed += i64::from(slot.is_obstacle) * tolls[PAID];
    }
    cheapest.min(passed)
}

/// Charges the objects with the least tolls that keep every way of the list at `cheapest` or more.
fn hand_back(
    size: i64,
    cheapest: i64,
    slots: &[Slot],
    tolls: &[[i64; 2]],
    accounts: &mut IndexVec<Object, Account>,
) {
    let listed = slots
        .iter()
        .zip(tolls)
        .filter(|(slot, _)| slot.role != Role::Fallback);
    // No way costs less than this without tolls. Passing the whole list costs nothing.
    let seats = listed
        .clone()
        .filter(|(slot, _)| slot.is_seat)
        .flat_map(|(slot, _)| accounts[slot.object].rents);
    let floor = seats
        .chain(slots.last().filter(|last| last.leads_on).map(|_| 0))
        .min()
        .unwrap_or(BARRED);
    // What the ways from here on must still cost.
    let mut needed = cheapest;
    for (slot, tolls) in listed {
        let account = &mut accounts[slot.object];
        let mut least = account.rents.map(|rent| {
            if slot.is_seat {
                (needed - rent).max(0)
            } else {
                0
            }
        });
        if slot.is_obstacle {
            let toll = tolls[PAID].min(needed - floor);
            account.stated_toll = if toll > least[PAID] { toll } else { 0 };
            least[PAID] = least[PAID].max(toll);
            needed -= least[PAID];
        }
        account.tolls = [UNPAID, PAID].map(|side| account.tolls[side] + size * least[side]);
        if account.stops(slot) {
            return;
        }
    }
    debug_assert!(
        needed <= 0,
        "passing the whole list costs at least the cheapest way"
    );
}
