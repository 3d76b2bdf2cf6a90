//! The relaxation at fractional payments: a flow gives its value and rents, and the rents give a cut.
//! See `models/flow-cuts.md`.

mod cut;
mod network;

use index_vec::{IndexVec, define_index_type};

pub(super) use cut::Cut;
use network::Network;

use crate::market::Object;
use crate::model::{Cover, Covering};
use crate::solve::schedule::Work;

define_index_type! {
    /// An undecided object, in the order of [`Covering::undecided`].
    pub(super) struct Choice = u32;
}

/// The payments, each between 0 and 1.
pub(super) type Point = IndexVec<Choice, f64>;

/// What a seat is worth, in agents served, if its object is unpaid and if it is paid.
/// It is negative where a minimum is hard to meet.
pub(super) type Rents = IndexVec<Object, [i64; 2]>;

const UNPAID: usize = 0;
const PAID: usize = 1;

/// Reading a cut, for each entry.
const SCAN: Work = Work::nanos(8);

/// Payments as whole multiples of 1 / `grid`, so that flows are integers.
pub(super) struct Shares {
    grid: i64,
    paid: IndexVec<Object, i64>,
}

impl Shares {
    fn of_cover(cover: &Cover) -> Self {
        Self { grid: 1, paid: cover.iter().map(|&is_paid| is_paid.into()).collect() }
    }

    /// Rounds `point` in place, to a grid on which no arc's capacity overflows.
    fn of_point(covering: &Covering, point: &mut Point, finest_grid: i64) -> Self {
        let agents: i64 = covering.groups.iter().map(|group| i64::from(group.size)).sum();
        let grid = (i64::from(i32::MAX) / agents.max(1)).min(finest_grid);
        let mut paid: IndexVec<Object, _> = covering.terms.iter().map(|terms| grid * i64::from(terms.is_free())).collect();
        for (object, payment) in covering.undecided().zip(point) {
            paid[object] = (*payment * grid as f64).round() as i64;
            *payment = paid[object] as f64 / grid as f64;
        }
        Self { grid, paid }
    }

    /// The unpaid and the paid share.
    fn of(&self, object: Object) -> [i64; 2] {
        [self.grid - self.paid[object], self.paid[object]]
    }
}

pub(super) struct Costing {
    pub cost: usize,
    /// Each object's rent, as it is paid for or not.
    pub rents: IndexVec<Object, i64>,
    pub work: Work,
}

/// The exact cost of a cover.
pub(super) fn cost(covering: &Covering, cover: &Cover) -> Costing {
    debug_assert!(covering.terms.iter().zip(cover).all(|(terms, &is_paid)| terms.is_undecided() || terms.is_free() == is_paid));
    let routed = Network::new(covering, &Shares::of_cover(cover)).route();
    let rents = routed.rents.iter().zip(cover).map(|(rents, &is_paid)| rents[usize::from(is_paid)]).collect();
    Costing { cost: covering.price_of(cover) + routed.given_up as usize, rents, work: routed.work }
}

/// Rounds `point` to a grid, and returns a cut that touches the relaxation there.
pub(super) fn cut_at(covering: &Covering, point: &mut Point, finest_grid: i64) -> (Cut, Work) {
    let shares = Shares::of_point(covering, point, finest_grid);
    let routed = Network::new(covering, &shares).route();
    (Cut::read(covering, &shares, &routed.rents), routed.work + SCAN * covering.size())
}
