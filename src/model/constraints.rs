//! Side constraints on the matching. Deviations stay unconstrained. See `models/constraints.md`.

use good_lp::{Expression, constraint};

use super::Seats;
use crate::market::{Assignment, Edge, OneSided, Structure};
use crate::mip::Program;
use crate::rules::Promises;

/// A market's minimums are side constraints too, but come with its structure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constraints {
    /// The most agents that the other rules let a matching place, if only such matchings are wanted.
    pub placed: Option<usize>,
    /// No pair may block.
    pub stable: bool,
    pub promises: Option<Promises>,
}

impl Constraints {
    pub fn are_absent(&self, structure: &Structure) -> bool {
        *self == Self::default() && !structure.has_minimums()
    }

    /// Whether each agent can tell by its own partner that they are met.
    pub fn are_local(&self) -> bool {
        self.placed.is_none() && !self.stable
    }

    pub fn allows_pair(&self, edge: Edge) -> bool {
        self.promises
            .as_ref()
            .is_none_or(|promises| promises.allows[edge])
    }

    pub fn allow(&self, structure: &Structure, assignment: &Assignment) -> bool {
        self.placed
            .is_none_or(|placed| assignment.placed() == placed)
            && !(self.stable && structure.blocking_pairs(assignment) > 0)
            && self
                .promises
                .as_ref()
                .is_none_or(|promises| promises.first_wronged(assignment).is_none())
            && structure.meets_minimums(assignment)
    }

    pub(super) fn impose(&self, program: &mut Program, structure: &Structure, seats: &Seats) {
        let lists = structure.lists();
        if let Some(placed) = self.placed.filter(|&placed| placed > 0) {
            program.require(seats.sum(lists.edges()).geq(placed as f64));
        }
        if let Some(Promises { allows, must_place }) = &self.promises {
            // Only an agent who was promised something bars a pair, so these rows bar them all.
            for agent in lists.agents().filter(|&agent| must_place[agent]) {
                program
                    .require_at_least(seats.sum(lists.of(agent).filter(|&edge| allows[edge])), 1.0);
            }
        }
        match structure {
            _ if !self.stable => {}
            Structure::OneSided(market) => forbid_justified_envy(program, market, seats),
            Structure::TwoSided(market) => {
                // One of the two has the other or someone as good. The pair itself counts once.
                for pair in market.pairs() {
                    let others = lists
                        .down_to(market.mirror[pair])
                        .filter(|&edge| edge != market.mirror[pair]);
                    program.require(seats.sum(lists.down_to(pair).chain(others)).geq(1));
                }
            }
        }
    }
}

/// A student envies a college only if it is full of students whom it ranks at least as high.
fn forbid_justified_envy(program: &mut Program, market: &OneSided, seats: &Seats) {
    for (college, mut applicants) in market.applicants().into_iter_enumerated() {
        applicants.sort_by_key(|&edge| market.priority[edge]);
        let room = market.seats(college) as f64;
        let mut admitted_so_far = Expression::default();
        for (rank, tie) in applicants
            .chunk_by(|&a, &b| market.priority[a] == market.priority[b])
            .enumerate()
        {
            let admitted =
                program.continuous(room, format_args!("admitted_o{}_t{rank}", college.index()));
            program.require(constraint!(
                admitted == admitted_so_far + seats.sum(tie.iter().copied())
            ));
            for &edge in tie {
                program
                    .require((room * seats.sum(market.lists.down_to(edge)) + admitted).geq(room));
            }
            admitted_so_far = admitted.into();
        }
    }
}
