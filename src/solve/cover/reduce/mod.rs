//! Presolve: shrinks a covering problem and splits it into components, at the root and at every
//! node.
//!
//! Every reduction keeps an optimal cover, and makes no cover look cheaper than it is. Those in
//! [`objects`] count who wants an object, and then decide it or give away its seats. Those in
//! [`lists`] cut each list short at what is decided. That changes the counts, so the two take turns
//! until nothing changes. `models/reductions.md` proves each, and says how to add one.

mod components;
mod lists;
mod objects;

use index_vec::{IndexVec, index_vec};

pub(super) use components::{Component, Decomposition};
use lists::Outlook;

use crate::market::Object;
use crate::model::{Binary, Covering, Decision, Ending};
use crate::solve::proof_log::{Event, ProofLog};
use crate::solve::schedule::Work;

/// One turn of the reductions, for each entry.
const TURN: Work = Work::nanos(15);

/// A problem with the objects of its original, and less to decide.
pub(super) struct Reduced {
    /// Its lists are shortened where they lie, so its arrays have gaps.
    covering: Covering,
    /// For each of its cohorts, that of the original.
    origins: Vec<u32>,
    /// What every cover costs on top.
    pub constant: usize,
    /// The binaries that the decisions and the reductions have turned on.
    pub on: Vec<Binary>,
    pub work: Work,
    /// Objects with a seat for everyone who still needs one there, and groups with room for all
    /// those.
    is_ample: IndexVec<Object, bool>,
    /// Those among the ample objects that had claimants when the objects were last judged.
    claimed: Vec<Object>,
    budget: usize,
    /// What the lists knew of each object when they were last shortened.
    seen: IndexVec<Object, Option<Outlook>>,
    /// The cohorts that have been changed since they were last found as short as can be.
    is_stale: Vec<bool>,
    /// No cover follows the decisions, or no seating meets the rules.
    is_void: bool,
}

/// Covers that cost more than `budget` are of no interest, and may come to look dearer.
/// A chain of reductions can be as long as the market, so what is left after `most_turns` stays in.
/// Returns nothing if it turns out that there is no cover. The steps after the decisions go to
/// `log`.
pub(super) fn reduce(
    covering: &Covering,
    decisions: impl IntoIterator<Item = Decision>,
    budget: usize,
    most_turns: usize,
    log: &mut ProofLog,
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
        seen: index_vec![None; covering.terms.len()],
        is_stale: vec![true; covering.cohorts.len()],
        is_void: false,
    };
    for decision in decisions {
        reduced.decide(decision);
    }
    let mut turns = 0;
    loop {
        reduced.seat_at_only_seats(log);
        if reduced.is_void {
            return None;
        }
        reduced.shorten_lists(log);
        turns += 1;
        if reduced.is_void || turns > most_turns || !reduced.judge_objects(log) {
            break;
        }
    }
    reduced.work = TURN * covering.size() * turns;
    if reduced.is_void {
        return None;
    }
    reduced.assert_invariants();
    Some(reduced)
}

impl Reduced {
    /// What splitting, the flows and the relaxation rely on.
    fn assert_invariants(&self) {
        let covering = &self.covering;
        assert_eq!(self.origins.len(), covering.cohorts.len());
        for (size, chain) in covering.chains() {
            assert!(size > 0, "an empty cohort is removed");
            assert!(
                chain.list.last().is_none_or(|last| last.ends_tier()),
                "a list ends with a whole tier"
            );
            if chain.fallback.is_empty() {
                assert!(
                    !chain.list.is_empty(),
                    "a cohort without a choice is removed"
                );
                assert!(
                    chain.ending != Ending::Seated,
                    "whoever must sit has somewhere to sit"
                );
            }
        }
    }

    fn decide(&mut self, Decision { binary, is_on }: Decision) {
        match binary {
            Binary::Pay(object) => self.decide_payment(object, is_on),
            Binary::Open(object) => {
                let terms = &mut self.covering.terms[object];
                if is_on && terms.quorum > 0 {
                    self.on.push(binary);
                }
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
            self.on.push(Binary::Pay(object));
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
