//! The formulations. Each file reads like its page in `models/`, where the proofs are.

mod binary;
mod conversion;
mod covering;
pub(crate) mod labels;
mod odd_sets;
mod rule_rows;
pub(crate) mod split;
pub(crate) mod textbook;

use good_lp::{Expression, Variable};
use index_vec::IndexVec;

pub(crate) use binary::{Binary, Cover, Decision, PerBinary};
pub(crate) use covering::{
    Chain, Cohort, Covering, Ending, Entry, Terms, end_of_tier, needs_agents, span,
};

use crate::market::{Assignment, Edge, OneSided, Structure};
use crate::mip::{Program, Values};
use crate::rules::Rules;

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
                Structure::TwoSided(market) if market.mirror[edge] < edge => {
                    seats[market.mirror[edge]]
                }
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
            seats.limit_loads(program, market);
        }
        seats
    }

    /// The rows for capacities, minimums and groups.
    fn limit_loads(&self, program: &mut Program, market: &OneSided) {
        let applicants = market.applicants();
        for (object, edges) in applicants.iter_enumerated() {
            let (load, minimum) = (|| self.sum(edges.iter().copied()), market.minimum[object]);
            if edges.len() > market.seats(object) {
                program.require(load().leq(market.seats(object) as f64));
            }
            // Any number above the applicants is as impossible as the next.
            let least = minimum.agents.min(edges.len() as u64 + 1) as f64;
            if minimum.binds() && minimum.is_optional {
                let is_open = program.binary(format_args!("open_o{}", object.index()));
                for &edge in edges.iter() {
                    program.require(self.sum([edge]).leq(is_open));
                }
                program.require(load().geq(least * is_open));
            } else if minimum.binds() {
                program.require_at_least(load(), least);
            }
        }
        for (group, members) in market.members().into_iter_enumerated() {
            let edges: Vec<_> = members
                .iter()
                .flat_map(|&member| applicants[member].iter().copied())
                .collect();
            if edges.len() > market.group_seats(group) {
                program.require(self.sum(edges).leq(market.group_seats(group) as f64));
            }
        }
    }

    fn sum(&self, edges: impl IntoIterator<Item = Edge>) -> Expression {
        edges.into_iter().map(|edge| self.0[edge]).sum()
    }

    pub fn decode(&self, structure: &Structure, values: &Values) -> Assignment {
        structure.assignment(
            structure
                .pairs()
                .filter(|&pair| values.is_set(self.0[pair])),
        )
    }

    pub fn encode(&self, structure: &Structure, assignment: &Assignment) -> Vec<(Variable, f64)> {
        structure
            .pairs()
            .map(|pair| {
                (
                    self.0[pair],
                    f64::from(assignment.holds(structure.lists(), pair)),
                )
            })
            .collect()
    }
}

/// The strongest exact program that the market has.
pub(crate) fn strongest(structure: &Structure, rules: &Rules) -> MatchingProgram {
    match structure {
        Structure::OneSided(market) => split::with_seats(structure, market, rules),
        Structure::TwoSided(market) if market.is_bipartite() => {
            labels::build(structure, market, rules)
        }
        Structure::TwoSided(_) => textbook::build(structure, rules),
    }
}

/// The matching that places the most under the `rules`, and then has the least total rank.
pub(crate) fn least_rank(structure: &Structure, rules: &Rules) -> MatchingProgram {
    let lists = structure.lists();
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    rule_rows::impose(rules, &mut program, structure, &seats);
    // More than all ranks together, so that one more placed is always worth it.
    let unplaced_cost = 1 + lists.agents().map(|it| lists.tier_count(it)).sum::<usize>();
    for agent in lists.agents() {
        let unplaced = program.continuous(1.0, format_args!("u_a{}", agent.index()));
        program.require((seats.sum(lists.of(agent)) + unplaced).geq(1));
        program.objective += unplaced_cost as f64 * unplaced;
        for edge in lists.of(agent) {
            program.objective += f64::from(lists.tier(edge).raw()) * seats.sum([edge]);
        }
    }
    MatchingProgram { program, seats }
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
