//! The formulations. Each file reads like its page in `models/`, where the proofs are.

mod constraints;
mod covering;
mod export;
pub(crate) mod labels;
mod odd_sets;
mod rules;
pub(crate) mod short_sets;
pub(crate) mod split;
pub(crate) mod textbook;

use good_lp::{Expression, Variable};
use index_vec::IndexVec;

pub(crate) use constraints::Constraints;
pub(crate) use covering::{Chain, Cover, Covering, Ending, Entry, Group, Terms, end_of_tier, paid_in, span};
pub use export::{ExportError, ExportOptions, Formulation, export};
pub(crate) use rules::Rules;

use crate::market::{Assignment, Edge, Structure};
use crate::mip::{Program, Values};

/// An integer program whose solutions are matchings, and whose objective bounds their d.
pub(crate) struct MatchingProgram {
    pub program: Program,
    pub seats: Seats,
}

/// For each edge, the binary variable that says whether its pair is matched.
pub(crate) struct Seats(IndexVec<Edge, Variable>);

impl Seats {
    /// Adds the variables, and the rows that make them a matching.
    fn new(program: &mut Program, structure: &Structure) -> Self {
        let lists = structure.lists();
        let mut seats: IndexVec<Edge, Variable> = IndexVec::new();
        for edge in lists.edges() {
            let agent = lists.owner(edge).index();
            seats.push(match structure {
                Structure::OneSided(market) => {
                    program.binary(format_args!("x_a{agent}_o{}", market.object[edge].index()))
                }
                Structure::TwoSided(market) if market.mirror[edge] < edge => seats[market.mirror[edge]],
                Structure::TwoSided(market) => {
                    program.binary(format_args!("x_a{agent}_a{}", market.partner(edge).index()))
                }
            });
        }
        let seats = Self(seats);
        for agent in lists.agents().filter(|&agent| lists.of(agent).len() > 1) {
            program.require(seats.sum(lists.of(agent)).leq(1));
        }
        if let Structure::OneSided(market) = structure {
            for (object, applicants) in market.applicants().into_iter_enumerated() {
                if applicants.len() > market.seats(object) {
                    program.require(seats.sum(applicants).leq(market.seats(object) as f64));
                }
            }
        }
        seats
    }

    fn sum(&self, edges: impl IntoIterator<Item = Edge>) -> Expression {
        edges.into_iter().map(|edge| self.0[edge]).sum()
    }

    pub fn decode(&self, structure: &Structure, values: &Values) -> Assignment {
        structure.assignment(structure.pairs().filter(|&pair| values.is_set(self.0[pair])))
    }

    pub fn encode(&self, structure: &Structure, assignment: &Assignment) -> Vec<(Variable, f64)> {
        structure.pairs().map(|pair| (self.0[pair], f64::from(assignment.holds(structure.lists(), pair)))).collect()
    }
}

/// The strongest exact program that the market has.
pub(crate) fn strongest(structure: &Structure, constraints: Constraints) -> MatchingProgram {
    match structure {
        Structure::OneSided(market) => split::with_seats(structure, market, constraints),
        Structure::TwoSided(market) if market.is_bipartite() => labels::build(structure, market, constraints),
        Structure::TwoSided(_) => textbook::build(structure, constraints),
    }
}

/// Whether a program for the market would fit in memory. Odd sets take agents × pairs rows.
pub(crate) fn fits(structure: &Structure) -> bool {
    const MOST_TERMS: usize = 10_000_000;
    match structure {
        Structure::TwoSided(market) if !market.is_bipartite() => {
            market.lists.agent_count() * market.lists.edge_count() <= MOST_TERMS / 4
        }
        _ => structure.lists().edge_count() <= MOST_TERMS / 4,
    }
}
