//! Shrinks a covering problem and splits it into independent pieces. See `models/reductions.md`.
//!
//! Every rule keeps an optimal cover, and makes no cover look cheaper than it is. The rules on
//! [`lists`] and on [`objects`] feed each other, so they take turns until nothing changes.

mod lists;
mod objects;
mod pieces;

use index_vec::{IndexVec, index_vec};

pub(super) use pieces::{Piece, Pieces};

use crate::market::Object;
use crate::model::Covering;
use crate::solve::schedule::Work;

/// One turn of the rules, for each entry.
const TURN: Work = Work::nanos(15);

/// Whether an object is paid for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decision {
    pub object: Object,
    pub is_paid: bool,
}

/// A problem with the objects of its original, and less to decide.
pub(super) struct Reduced {
    /// Its lists are shortened where they lie, so its arrays have gaps.
    covering: Covering,
    /// For each of its groups, that of the original.
    origins: Vec<u32>,
    /// What every cover costs on top.
    pub constant: usize,
    /// The objects that the decisions and the rules have paid for.
    pub paid: Vec<Object>,
    pub work: Work,
    /// Objects with a seat for everyone who still needs one there.
    is_ample: IndexVec<Object, bool>,
    budget: usize,
}

/// Covers that cost more than `budget` are of no interest, and may come to look dearer.
/// A chain of rules can be as long as the market, so what is left after `most_turns` stays in.
pub(super) fn reduce(
    covering: &Covering,
    decisions: impl IntoIterator<Item = Decision>,
    budget: usize,
    most_turns: usize,
) -> Reduced {
    let is_ample = index_vec![false; covering.terms.len()];
    let mut reduced = Reduced {
        covering: covering.clone(),
        origins: (0..covering.groups.len() as u32).collect(),
        constant: 0,
        paid: Vec::new(),
        work: Work::ZERO,
        is_ample,
        budget,
    };
    decisions.into_iter().for_each(|decision| reduced.decide(decision));
    let mut turns = 0;
    loop {
        reduced.shorten_lists();
        turns += 1;
        if turns > most_turns || !reduced.judge_objects() {
            break;
        }
    }
    reduced.work = TURN * covering.size() * turns;
    reduced
}

impl Reduced {
    fn decide(&mut self, Decision { object, is_paid }: Decision) {
        let terms = &mut self.covering.terms[object];
        debug_assert!(terms.is_undecided());
        if is_paid {
            self.constant += terms.price.unwrap_or(0) as usize;
            self.paid.push(object);
        }
        terms.price = is_paid.then_some(0);
    }
}
