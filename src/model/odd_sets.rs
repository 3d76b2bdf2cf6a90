//! Odd sets for roommates, each named by its least member. See `models/roommates.md`.

use good_lp::{Expression, Variable, constraint};
use index_vec::IndexVec;

use crate::market::{Agent, TwoSided};
use crate::mip::Program;

/// Adds a partition of the agents into priced sets; a set of one is free. Returns for each pair,
/// in order, a variable that can be 1 only if both its agents are in the same set.
pub(super) fn add_level(program: &mut Program, market: &TwoSided, level: usize) -> Vec<Variable> {
    let lists = &market.lists;
    let member: IndexVec<Agent, IndexVec<Agent, Variable>> = lists
        .agents()
        .map(|agent| {
            (0..=agent.index())
                .map(|root| program.binary(format_args!("m{level}_a{}_r{root}", agent.index())))
                .collect()
        })
        .collect();
    for root in lists.agents() {
        program.require(member[root].iter().sum::<Expression>().eq(1));
        let price = program.integer(
            (lists.agent_count() / 2) as f64,
            format_args!("q{level}_r{}", root.index()),
        );
        program.objective += price;
        let others = member[root + 1..].iter().map(|sets| sets[root]);
        // A set of 2q + 1 holds q pairs, and has members only if its root is one of them.
        program.require(constraint!(others.clone().sum::<Expression>() == 2 * price));
        for other in others {
            program.require(constraint!(other <= member[root][root]));
        }
    }
    let together = |pair| {
        let (earlier, later) = (lists.owner(pair), market.partner(pair));
        let inside = program.continuous(
            1.0,
            format_args!("in{level}_a{}_a{}", earlier.index(), later.index()),
        );
        for (&earlier_in, &later_in) in member[earlier].iter().zip(&member[later]) {
            program.require(constraint!(inside + earlier_in <= 1 + later_in));
        }
        inside
    };
    market.pairs().map(together).collect()
}
