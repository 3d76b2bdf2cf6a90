//! Shrinks a covering problem and splits it into independent pieces. See `models/reductions.md`.
//!
//! Every rule keeps an optimal cover, and makes no cover look cheaper than it is. The rules on
//! [`lists`] and on [`objects`] feed each other, so they take turns until nothing changes.

mod lists;
mod objects;
mod pieces;

use index_vec::{IndexVec, index_vec};

pub(super) use pieces::{Piece, Pieces};

use super::script::Script;
use crate::market::Object;
use crate::model::{Covering, Switch};
use crate::solve::schedule::Work;

/// One turn of the rules, for each entry.
const TURN: Work = Work::nanos(15);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Decision {
    pub switch: Switch,
    pub is_on: bool,
}

/// A problem with the objects of its original, and less to decide.
pub(super) struct Reduced {
    /// Its lists are shortened where they lie, so its arrays have gaps.
    covering: Covering,
    /// For each of its cohorts, that of the original.
    origins: Vec<u32>,
    /// What every cover costs on top.
    pub constant: usize,
    /// The switches that the decisions and the rules have turned on.
    pub on: Vec<Switch>,
    pub work: Work,
    /// Objects with a seat for everyone who still needs one there, and groups with room for all those.
    is_ample: IndexVec<Object, bool>,
    /// Those among the ample objects that had claimants when the objects were last judged.
    claimed: Vec<Object>,
    budget: usize,
    /// No cover follows the decisions, or no seating meets the rules.
    is_void: bool,
}

/// Covers that cost more than `budget` are of no interest, and may come to look dearer.
/// A chain of rules can be as long as the market, so what is left after `most_turns` stays in.
/// Returns nothing if it turns out that there is no cover. The steps after the decisions go to `script`.
pub(super) fn reduce(
    covering: &Covering,
    decisions: impl IntoIterator<Item = Decision>,
    budget: usize,
    most_turns: usize,
    script: &mut Script,
) -> Option<Reduced> {
    let is_ample = index_vec![false; covering.terms.len()];
    let mut reduced = Reduced {
        covering: covering.clone(),
        origins: (0..covering.cohorts.len() as u32).collect(),
        constant: 0,
        on: Vec::new(),
        work: Work::ZERO,
        is_ample,
        claimed: Vec::new(),
        budget,
        is_void: false,
    };
    decisions
        .into_iter()
        .for_each(|decision| reduced.decide(decision));
    let mut turns = 0;
    loop {
        reduced.seat_at_only_seats(script);
        if reduced.is_void {
            return None;
        }
        reduced.shorten_lists(script);
        turns += 1;
        if reduced.is_void || turns > most_turns || !reduced.judge_objects(script) {
            break;
        }
    }
    reduced.work = TURN * covering.size() * turns;
    (!reduced.is_void).then_some(reduced)
}

impl Reduced {
    fn decide(&mut self, Decision { switch, is_on }: Decision) {
        match switch {
            Switch::Pay(object) => self.decide_payment(object, is_on),
            Switch::Open(object) => {
                let terms = &mut self.covering.terms[object];
                self.on
                    .extend((is_on && terms.quorum > 0).then_some(switch));
                *terms = terms.settled(is_on);
            }
        }
    }

    /// A paid group has paid members, so one decision may bring others.
    fn decide_payment(&mut self, object: Object, is_paid: bool) {
        let terms = self.covering.terms[object];
        if !terms.is_undecided() {
            self.is_void |= terms.is_free() != is_paid;
            return;
        }
        self.covering.terms[object].price = is_paid.then_some(0);
        if is_paid {
            self.constant += terms.price.unwrap_or(0) as usize;
            self.on.push(Switch::Pay(object));
        }
        if is_paid && terms.is_group {
            for member in self.covering.terms.indices() {
                if self.covering.terms[member].group == Some(object) {
                    self.decide_payment(member, true);
                }
            }
        } else if let Some(group) = terms.group.filter(|_| !is_paid) {
            self.decide_payment(group, false);
        }
    }

    /// Whether the object's group may have less room than its members need.
    fn is_held_back(&self, object: Object) -> bool {
        self.covering.terms[object]
            .group
            .is_some_and(|group| !self.is_ample[group])
    }
}
