//! The steps of a proof as text. See `models/proofs.md`.

use std::fmt::{self, Display, Write};

use index_vec::IndexVec;

use super::cost::{Costing, hall_rents};
use super::reduce::{Decision, Pieces};
use crate::market::Object;
use crate::model::{Chain, Covering, Ending, Entry, Switch, Terms};
use crate::rules::Rules;
use crate::solve::schedule::NO_SOLUTION;

/// More than any cover costs. Rents of this size turn a shortage of one seat into a bound that no cover meets.
const PROHIBITIVE: i64 = 1 << 30;

/// It takes no notes unless a proof is wanted. The default is such a one.
#[derive(Clone, Default)]
pub(super) struct Script(Option<String>);

impl Script {
    pub fn new(is_wanted: bool) -> Self {
        Self(is_wanted.then(String::new))
    }

    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn text(&self) -> &str {
        self.0.as_deref().unwrap_or_default()
    }

    pub fn into_text(self) -> Option<String> {
        self.0
    }

    pub fn append(&mut self, steps: &str) {
        self.0.iter_mut().for_each(|text| text.push_str(steps));
    }

    pub fn end(&mut self) {
        self.append("end\n");
    }

    pub fn step(&mut self, name: impl Display, words: impl IntoIterator<Item: Display>) {
        let Some(text) = &mut self.0 else { return };
        // Writing to a string cannot fail.
        _ = write!(text, "{name}");
        words
            .into_iter()
            .for_each(|word| _ = write!(text, " {word}"));
        text.push('\n');
    }

    /// A step about some objects or cohorts, unless there are none.
    pub fn step_for(&mut self, name: &str, subjects: impl IntoIterator<Item: Into<usize>>) {
        let mut subjects = subjects.into_iter().map(Into::into).peekable();
        if self.is_wanted() && subjects.peek().is_some() {
            self.step(name, subjects);
        }
    }

    pub fn trim(&mut self, budget: usize, ample: &[Object]) {
        let budget = fmt::from_fn(|f| {
            if budget < PROHIBITIVE as usize {
                budget.fmt(f)
            } else {
                f.write_str("-")
            }
        });
        self.step(
            format_args!("trim {budget}"),
            ample.iter().map(|object| object.index()),
        );
    }

    /// The steps from the rules as they were given to `rules`.
    pub fn begin(&mut self, rules: &Rules) {
        for sieve in &rules.sieves {
            self.step(
                "sift",
                [&sieve.weight]
                    .into_iter()
                    .chain(&sieve.rents)
                    .chain(&sieve.group_rents),
            );
        }
        self.append(if rules.least_placed > 0 {
            "nowhere\nbegin\n"
        } else {
            "begin\n"
        });
    }

    /// The steps from a problem to its `relaxed` copy.
    pub fn waive(&mut self, covering: &Covering, relaxed: &Covering) {
        let differing = |figure: fn(&Terms) -> u32| {
            covering
                .terms
                .indices()
                .filter(move |&it| figure(&covering.terms[it]) != figure(&relaxed.terms[it]))
        };
        self.step_for("waive-minimum", differing(|terms| terms.minimum));
        self.step_for("waive-quorum", differing(|terms| terms.quorum));
        let is_waived =
            |&cohort: &usize| covering.cohorts[cohort].ending != relaxed.cohorts[cohort].ending;
        self.step_for("waive-seat", (0..covering.cohorts.len()).filter(is_waived));
    }

    /// The proofs of the decided piece and of those apart must follow. The main piece goes on after them.
    pub fn split(
        &mut self,
        objects: usize,
        Pieces {
            decided,
            main,
            apart,
        }: &Pieces,
    ) {
        if !self.is_wanted() {
            return;
        }
        let mut parts = vec![None; objects];
        for (part, piece) in [main, decided].into_iter().chain(apart).enumerate() {
            piece
                .origin
                .iter()
                .for_each(|object| parts[object.index()] = Some(part));
        }
        let word = |part: Option<usize>| {
            fmt::from_fn(move |f| {
                if let Some(part) = part {
                    part.fmt(f)
                } else {
                    f.write_str("-")
                }
            })
        };
        self.step(
            format_args!("split {}", 1 + apart.len()),
            parts.into_iter().map(word),
        );
    }

    /// The bound that a flow has found: for a problem without switches, or one whose rules cannot be met.
    pub fn costing(&mut self, covering: &Covering, Costing { cost, rents, .. }: &Costing) {
        match *cost {
            _ if !self.is_wanted() => {}
            0 => {}
            NO_SOLUTION => hall_rents(covering)
                .into_iter()
                .for_each(|rents| self.flat_bound(covering, &rents, PROHIBITIVE)),
            _ => self.flat_bound(covering, rents, 1),
        }
    }

    /// A bound without tolls, from `rents` times `factor`.
    fn flat_bound(&mut self, covering: &Covering, rents: &IndexVec<Object, i64>, factor: i64) {
        let seat = |object: Object| {
            factor * (rents[object] + covering.terms[object].group.map_or(0, |it| rents[it]))
        };
        let cheapest_way = |(_, chain): (_, Chain)| {
            let reached = chain.reach(|object| covering.terms[object].price.is_some());
            let seats = reached
                .unwrap_or(chain.list)
                .iter()
                .filter(|entry| entry.is_seat());
            let served = seats
                .copied()
                .map(Entry::object)
                .map(seat)
                .chain(reached.is_none().then_some(0));
            let given_up = chain
                .hub
                .iter()
                .copied()
                .map(seat)
                .chain((chain.ending != Ending::Seated).then_some(0));
            served
                .chain(given_up.map(|rent| 1 + rent))
                .min()
                .unwrap_or(0)
        };
        self.step(
            "bound 1",
            rents
                .iter()
                .map(|rent| factor * rent)
                .chain(covering.chains().map(cheapest_way)),
        );
    }
}

impl Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = match (self.switch, self.is_on) {
            (Switch::Pay(_), true) => "paid",
            (Switch::Pay(_), false) => "unpaid",
            (Switch::Open(_), true) => "open",
            (Switch::Open(_), false) => "closed",
        };
        write!(f, "{side}:{}", self.switch.object().index())
    }
}
