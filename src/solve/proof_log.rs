//! The proof log: the search reports what it has concluded, and this file alone knows the text.
//!
//! A log is a list of steps that lead from one problem to a bound on its cost. Two steps hold the
//! whole logs of other problems: a [`case`](ProofLog::case) and a [split](Event::Split). The writer
//! closes those, so the search never says where a proof ends. `models/proofs.md` has the format.

use std::fmt::{self, Display, Write};

use itertools::Itertools;

use crate::market::Object;
use crate::model::{Binary, Decision};
use crate::rules::Fixing;

/// More than any solution costs. A budget of this size is no limit.
pub(super) const PROHIBITIVE: i64 = 1 << 30;

/// A conclusion of the search. Cohorts are named by their positions.
pub(super) enum Event<'a> {
    /// The rules are narrowed by complementary slackness.
    Fixed(&'a Fixing),
    /// The unplaced get an object of their own, so that they can be counted.
    Nowhere,
    /// The rules are final.
    Begin,

    /// The lists are cut short at the `ample` objects, and where they cost more than the `budget`.
    Trimmed {
        budget: usize,
        ample: &'a [Object],
    },
    Closed(&'a [Object]),
    Overpriced(&'a [Object]),
    Underpriced(&'a [Object]),
    OnlySeats(&'a [usize]),
    LastChances(&'a [usize]),

    WaivedMinimums(&'a [Object]),
    WaivedQuorums(&'a [Object]),
    WaivedGroups(&'a [Object]),
    WaivedSeats(&'a [usize]),

    /// The problem falls into components. The log goes on with component 0, and the others come
    /// with their `proofs`.
    Split {
        component_of: &'a [Option<usize>],
        proofs: &'a [ProofLog],
    },
    /// A Lagrangian bound.
    DualBound(&'a Multipliers),
    /// Reduced-cost fixing: the bound just before rules out the opposite of each decision.
    Forced(&'a [Decision]),

    /// A component of a two-sided market, with its classes of odd sets and its whole proof.
    Component {
        classes: usize,
        listed: usize,
        agents: &'a [usize],
        proof: &'a ProofLog,
    },
    /// A largest matching, and the labelled agents and odd sets that show it to be one.
    Largest(&'a [Vec<usize>]),
    Propagated,
    /// These groups of agents fall off, with their `proofs`.
    FellOff {
        groups: &'a [Vec<usize>],
        proofs: &'a [ProofLog],
    },
    /// A bound from the envy in these pairs, each named by an entry.
    Deviation(&'a [usize]),
    /// Reduced-cost fixing: every choice is removed that lifts the bound just before to this.
    Pruned(usize),
}

/// Lagrange multipliers in multiples of 1 / `scale`, in the groups in which the checker takes them.
#[derive(Default)]
pub(super) struct Multipliers {
    scale: i64,
    numbers: Vec<i64>,
    group_ends: Vec<usize>,
}

impl Multipliers {
    pub fn new(scale: i64) -> Self {
        Self {
            scale,
            ..Self::default()
        }
    }

    /// Adds a group. It must not be empty.
    pub fn push(&mut self, group: impl IntoIterator<Item = i64>) {
        self.numbers.extend(group);
        self.group_ends.push(self.numbers.len());
    }

    fn groups(&self) -> impl Iterator<Item = &[i64]> {
        let bounds = [&0].into_iter().chain(&self.group_ends).tuple_windows();
        bounds.map(|(&start, &end)| &self.numbers[start..end])
    }
}

/// A branching decision that a proof can name.
pub(super) trait Literal: Copy {
    fn word(self) -> impl Display;
}

impl Literal for Decision {
    fn word(self) -> impl Display {
        let side = match (self.binary, self.is_on) {
            (Binary::Pay(_), true) => "paid",
            (Binary::Pay(_), false) => "unpaid",
            (Binary::Open(_), true) => "open",
            (Binary::Open(_), false) => "closed",
        };
        fmt::from_fn(move |f| write!(f, "{side}:{}", self.binary.object().index()))
    }
}

/// Something about one agent of a two-sided market, by its number or that of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Statement {
    LabelAtLeast(usize, u32),
    InSet(usize),
    Envies(usize),
    Holds(usize),
}

impl Literal for (Statement, bool) {
    fn word(self) -> impl Display {
        let not = if self.1 { "" } else { "not-" };
        fmt::from_fn(move |f| match self.0 {
            Statement::LabelAtLeast(agent, label) => write!(f, "{not}label{label}:{agent}"),
            Statement::InSet(agent) => write!(f, "{not}in-set:{agent}"),
            Statement::Envies(entry) => write!(f, "{not}envies:{entry}"),
            Statement::Holds(entry) => write!(f, "{not}holds:{entry}"),
        })
    }
}

/// An empty log proves the bound 0. The default is one that records nothing.
#[derive(Clone, Default)]
pub(super) struct ProofLog(Option<String>);

impl ProofLog {
    pub fn new(is_wanted: bool) -> Self {
        Self(is_wanted.then(String::new))
    }

    /// Whether it is worth preparing an event.
    pub fn is_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, String::len)
    }

    pub fn record(&mut self, event: Event) {
        if !self.is_wanted() {
            return;
        }
        match event {
            Event::Fixed(fixing) => {
                let rents = fixing.rents.iter().chain(&fixing.group_rents);
                self.line(format_args!("sift {}", fixing.weight), rents);
            }
            Event::Nowhere => self.keyword("nowhere"),
            Event::Begin => self.keyword("begin"),
            Event::Trimmed { budget, ample } => {
                let budget = unless_prohibitive(budget);
                self.line(
                    format_args!("trim {budget}"),
                    ample.iter().map(|it| it.index()),
                );
            }
            Event::Closed(objects) => self.line_about("close", objects),
            Event::Overpriced(objects) => self.line_about("overpriced", objects),
            Event::Underpriced(objects) => self.line_about("underpriced", objects),
            Event::OnlySeats(cohorts) => self.line_about("only-seat", cohorts),
            Event::LastChances(cohorts) => self.line_about("last-chance", cohorts),
            Event::WaivedMinimums(objects) => self.line_about("waive-minimum", objects),
            Event::WaivedQuorums(objects) => self.line_about("waive-quorum", objects),
            Event::WaivedGroups(objects) => self.line_about("waive-group", objects),
            Event::WaivedSeats(cohorts) => self.line_about("waive-seat", cohorts),
            Event::Split {
                component_of,
                proofs,
            } => {
                let components = component_of.iter().map(|&it| or_dash(it));
                self.line(format_args!("split {}", proofs.len()), components);
                self.nest(proofs);
            }
            Event::Component {
                classes,
                listed,
                agents,
                proof,
            } => {
                self.line(format_args!("component {classes} {listed}"), agents);
                self.nest([proof]);
            }
            Event::Largest(groups) => {
                self.line("largest", groups.iter().map(|it| it.iter().format(",")))
            }
            Event::Propagated => self.keyword("propagate"),
            Event::FellOff { groups: [], .. } => {}
            Event::FellOff { groups, proofs } => {
                self.line("split", groups.iter().map(|it| it.iter().format(",")));
                self.nest(proofs);
            }
            Event::Deviation(entries) => self.line("deviation", entries),
            Event::Pruned(limit) => self.line("prune", [unless_prohibitive(limit)]),
            Event::Forced([]) => {}
            Event::Forced(decisions) => self.line("force", decisions.iter().map(|it| it.word())),
            Event::DualBound(multipliers) => {
                let groups = multipliers.groups().map(|group| group.iter().format(","));
                self.line(format_args!("bound {}", multipliers.scale), groups);
            }
        }
    }

    /// Branching: `prove` deals with the `decision`, and the log goes on with its opposite.
    pub fn case(&mut self, decision: impl Literal, prove: impl FnOnce(&mut Self)) {
        self.line("case", [decision.word()]);
        prove(self);
        self.keyword("end");
    }

    /// Goes on with the steps of a log that starts where this one has arrived.
    pub fn append(&mut self, rest: &Self) {
        if let (Some(text), Some(rest)) = (&mut self.0, &rest.0) {
            text.push_str(rest);
        }
    }

    /// The whole file. A log that has recorded nothing shows only that no k is below 1.
    pub fn into_file(mut self, heading: &[String]) -> String {
        if self.bytes() == 0 {
            self = Self::new(true);
            self.record(Event::Begin);
        }
        self.keyword("end");
        let mut text = self.0.unwrap_or_default();
        text.insert_str(0, &(heading.join("\n") + "\n"));
        text
    }

    fn nest<'a>(&mut self, proofs: impl IntoIterator<Item = &'a Self>) {
        for proof in proofs {
            self.append(proof);
            self.keyword("end");
        }
    }

    fn keyword(&mut self, name: &str) {
        self.line(name, std::iter::empty::<usize>());
    }

    /// A step about nothing is left out.
    fn line_about(&mut self, name: &str, subjects: &[impl Copy + Into<usize>]) {
        if !subjects.is_empty() {
            self.line(name, subjects.iter().map(|&it| it.into()));
        }
    }

    fn line(&mut self, name: impl Display, words: impl IntoIterator<Item: Display>) {
        let Some(text) = &mut self.0 else { return };
        // Writing to a string cannot fail.
        _ = write!(text, "{name}");
        for word in words {
            _ = write!(text, " {word}");
        }
        text.push('\n');
    }
}

fn unless_prohibitive(cost: usize) -> impl Display {
    or_dash(Some(cost).filter(|&it| it < PROHIBITIVE as usize))
}

fn or_dash(number: Option<usize>) -> impl Display {
    fmt::from_fn(move |f| match number {
        Some(number) => number.fmt(f),
        None => f.write_str("-"),
    })
}
