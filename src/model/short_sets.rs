//! A relaxation for sparse roommates markets. See `models/roommates.md`.
//!
//! Every odd set up to some size is listed at its true price. All larger ones are merged into one,
//! whose members pay the least that a member of a larger set can.

use good_lp::{Expression, Variable, constraint};
use index_vec::IndexVec;

use super::labels::{DualState, Split};
use super::{MatchingProgram, Seats, rule_rows};
use crate::graph::factor_critical_sets;
use crate::market::{Agent, Edge, Structure, TwoSided};
use crate::mip::Program;
use crate::rules::Rules;

/// What each member of an odd set pays.
fn share(size: usize) -> f64 {
    (size / 2) as f64 / size as f64
}

/// Lists the sets of up to `largest` agents, unless there are too many or `keep_going` calls it
/// off. The objective may be below d.
pub(crate) fn build(
    structure: &Structure,
    market: &TwoSided,
    rules: &Rules,
    largest: usize,
    keep_going: impl Fn() -> bool,
) -> Option<MatchingProgram> {
    const MOST_SETS_PER_PAIR: usize = 25;
    let lists = &market.lists;
    let sets = factor_critical_sets(
        &market.neighbours(),
        largest,
        MOST_SETS_PER_PAIR * lists.edge_count() / 2,
        keep_going,
    )?;
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    let split = Split::new(&mut program, market, &seats, DualState::ALL.len());
    let in_set = |state: DualState| state.depth >= 1;
    let in_two = |state: DualState| state.depth == 2;

    let mut sets_of: IndexVec<Agent, Vec<(&[usize], Variable)>> = lists.per_agent(Vec::new());
    for (position, set) in sets.iter().enumerate() {
        let chosen = program.binary(format_args!("z{position}"));
        program.objective += set.len() as f64 * (share(set.len()) - share(largest + 2)) * chosen;
        for &member in set.iter() {
            sets_of[Agent::new(member)].push((set, chosen));
        }
    }
    // For each level, whether the pair is one of the envied pairs that hold a set together.
    let mut binds: IndexVec<Edge, [Variable; 2]> = IndexVec::new();
    for edge in lists.edges() {
        let earlier = binds.get(market.mirror[edge]).copied();
        binds.push(earlier.unwrap_or_else(|| {
            [1, 2].map(|level| program.continuous(1.0, format_args!("t{level}_e{}", edge.index())))
        }));
    }

    for agent in lists.agents() {
        let (state, listed) = (&split.state[agent], &sets_of[agent]);
        let smallest = listed
            .iter()
            .map(|(set, _)| set.len())
            .min()
            .unwrap_or(largest + 2);
        program.objective +=
            share(largest + 2) * state.sum(in_set) + share(smallest) * state.sum(in_two);
        program.require(
            listed
                .iter()
                .map(|&(_, chosen)| chosen)
                .sum::<Expression>()
                .leq(state.sum(in_set)),
        );
        // Every member of a set lies on a cycle inside it.
        for (level, members) in [state.sum(in_set), state.sum(in_two)]
            .into_iter()
            .enumerate()
        {
            program.require(
                lists
                    .of(agent)
                    .map(|edge| binds[edge][level])
                    .sum::<Expression>()
                    .geq(2 * members),
            );
        }
        for edge in lists.of(agent) {
            let (back, [outer, inner]) = (market.mirror[edge], binds[edge]);
            let without_partner = listed
                .iter()
                .filter(|(set, _)| !set.contains(&market.partner(edge).index()));
            program.require(constraint!(
                without_partner
                    .map(|&(_, chosen)| chosen)
                    .sum::<Expression>()
                    + outer
                    <= state.sum(in_set)
            ));
            program.require(constraint!(
                split.matched[edge].sum(in_set) + outer <= state.sum(in_set)
            ));
            program.require(constraint!(inner <= split.envious[edge].sum(in_two)));
            if edge < back {
                program.require(constraint!(
                    outer <= split.envious[edge].sum(in_set) + split.envious[back].sum(in_set)
                ));
            }
            for own in DualState::ALL
                .into_iter()
                .filter(|own| own.label == 0 && own.depth < 2)
            {
                program.require(
                    split
                        .uncovered_envy(edge, own, |state| state.depth <= own.depth)
                        .leq(0),
                );
            }
            // What labels alone do not cover must lie inside a set.
            program.require(
                split
                    .uncovered_envy(edge, DualState::ALL[0], |_| true)
                    .leq(outer),
            );
        }
    }
    rule_rows::impose(rules, &mut program, structure, &seats);
    Some(MatchingProgram { program, seats })
}
