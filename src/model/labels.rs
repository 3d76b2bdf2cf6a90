//! Marriage, with each agent's partner split by the agent's label. See `models/labels.md`.

use good_lp::{Expression, Variable, constraint};
use index_vec::IndexVec;

use super::{Constraints, MatchingProgram, Seats};
use crate::market::{Agent, Edge, Structure, TwoSided};
use crate::mip::Program;

const LABELS: [usize; 3] = [0, 1, 2];

/// What one edge's owner does, split by its label.
struct Split {
    matched: [Variable; 3],
    envious: [Variable; 3],
}

pub(crate) fn build(structure: &Structure, market: &TwoSided, constraints: Constraints) -> MatchingProgram {
    let lists = &market.lists;
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    let mut has_label: IndexVec<Agent, [Variable; 3]> = IndexVec::new();
    let mut split: IndexVec<Edge, Split> = IndexVec::new();

    for agent in lists.agents() {
        let a = agent.index();
        let mut left = LABELS.map(|label| program.binary(format_args!("y{label}_a{a}")));
        has_label.push(left);
        program.objective += left[1] + 2 * left[2];
        program.require(left.iter().sum::<Expression>().eq(1));
        for (t, tier) in lists.tiers_of(agent).enumerate() {
            let envious = LABELS.map(|label| program.continuous(1.0, format_args!("envy{label}_a{a}_t{t}")));
            for edge in tier.clone() {
                let b = market.partner(edge).index();
                let matched = LABELS.map(|label| program.continuous(1.0, format_args!("x{label}_a{a}_a{b}")));
                program.require(seats.sum([edge]).eq(matched.iter().sum::<Expression>()));
                split.push(Split { matched, envious });
            }
            for label in LABELS {
                let matched: Expression = tier.clone().map(|edge| split[edge].matched[label]).sum();
                program.require(constraint!(left[label] == matched + envious[label]));
            }
            left = envious;
        }
    }
    // An agent with label 0 may envy only one who has label 2, or label 1 and no envy in return.
    for edge in lists.edges() {
        let (other, back) = (has_label[market.partner(edge)], &split[market.mirror[edge]]);
        let content_one = other[1] - back.envious[1] - back.matched[1];
        let any_two = other[2] - back.matched[2];
        program.require(constraint!(split[edge].envious[0] <= content_one + any_two));
    }
    constraints.impose(&mut program, structure, &seats);
    MatchingProgram { program, seats }
}
