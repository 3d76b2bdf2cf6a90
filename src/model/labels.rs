//! Two-sided markets, with each agent's partner split by its state in the dual. See
//! `models/split.md`.

use good_lp::{Expression, Variable, constraint};
use index_vec::IndexVec;

use super::{MatchingProgram, Seats, rule_rows};
use crate::market::{Agent, Edge, Structure, TwoSided};
use crate::mip::Program;
use crate::rules::Rules;

/// An agent's label, and the number of odd sets around it. More than 2 in all is never needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DualState {
    pub label: usize,
    pub depth: usize,
}

impl DualState {
    pub const ALL: [Self; 6] = [
        Self::new(0, 0),
        Self::new(1, 0),
        Self::new(2, 0),
        Self::new(0, 1),
        Self::new(1, 1),
        Self::new(0, 2),
    ];
    /// So many of the states come first and have no odd set.
    pub const WITHOUT_SETS: usize = 3;

    const fn new(label: usize, depth: usize) -> Self {
        Self { label, depth }
    }

    /// The most envy that the two can cover between them, which takes their being in the same sets.
    pub fn covers_with(self, other: Self) -> usize {
        self.label + other.label + self.depth.min(other.depth)
    }
}

/// A variable for each state.
#[derive(Clone)]
pub(super) struct ByState(Vec<Variable>);

impl ByState {
    pub fn sum(&self, include: impl Fn(DualState) -> bool) -> Expression {
        self.0
            .iter()
            .zip(DualState::ALL)
            .filter(|&(_, state)| include(state))
            .map(|(variable, _)| variable)
            .sum()
    }
}

pub(super) struct Split<'a> {
    market: &'a TwoSided,
    pub state: IndexVec<Agent, ByState>,
    /// Whether the edge's owner holds it, and whether it envies it.
    pub matched: IndexVec<Edge, ByState>,
    pub envious: IndexVec<Edge, ByState>,
}

/// Exact for a bipartite market.
pub(crate) fn build(structure: &Structure, market: &TwoSided, rules: &Rules) -> MatchingProgram {
    let mut program = Program::default();
    let seats = Seats::new(&mut program, structure);
    let split = Split::new(&mut program, market, &seats, DualState::WITHOUT_SETS);
    for edge in market.lists.edges() {
        program.require(
            split
                .uncovered_envy(edge, DualState::ALL[0], |_| true)
                .leq(0),
        );
    }
    rule_rows::impose(rules, &mut program, structure, &seats);
    MatchingProgram { program, seats }
}

impl<'a> Split<'a> {
    /// Gives each agent one of the first `states` states, and adds the labels to the objective.
    pub fn new(program: &mut Program, market: &'a TwoSided, seats: &Seats, states: usize) -> Self {
        let lists = &market.lists;
        let mut split = Self {
            market,
            state: IndexVec::new(),
            matched: IndexVec::new(),
            envious: IndexVec::new(),
        };
        for agent in lists.agents() {
            let a = agent.index();
            let mut left = ByState(
                (0..states)
                    .map(|s| program.binary(format_args!("y{s}_a{a}")))
                    .collect(),
            );
            program.objective +=
                left.sum(|state| state.label >= 1) + left.sum(|state| state.label >= 2);
            program.require(left.sum(|_| true).eq(1));
            split.state.push(left.clone());
            for (t, tier) in lists.tiers_of(agent).enumerate() {
                let envious = ByState(
                    (0..states)
                        .map(|s| program.continuous(1.0, format_args!("envy{s}_a{a}_t{t}")))
                        .collect(),
                );
                for edge in tier.clone() {
                    let b = market.partner(edge).index();
                    let matched = ByState(
                        (0..states)
                            .map(|s| program.continuous(1.0, format_args!("x{s}_a{a}_a{b}")))
                            .collect(),
                    );
                    program.require(seats.sum([edge]).eq(matched.sum(|_| true)));
                    split.matched.push(matched);
                    split.envious.push(envious.clone());
                }
                for s in 0..states {
                    let matched: Expression =
                        tier.clone().map(|edge| split.matched[edge].0[s]).sum();
                    program.require(constraint!(left.0[s] == matched + envious.0[s]));
                }
                left = envious;
            }
        }
        split
    }

    /// At most 0 when all is covered: the owner's envy in the states with the label of `own` that
    /// `include` accepts, less the cases in which the partner covers it together with `own`.
    pub fn uncovered_envy(
        &self,
        edge: Edge,
        own: DualState,
        include: impl Fn(DualState) -> bool,
    ) -> Expression {
        let back = self.market.mirror[edge];
        let covers = |state: DualState| own.covers_with(state);
        let apart = self.state[self.market.partner(edge)].sum(|state| covers(state) >= 1)
            - self.matched[back].sum(|state| covers(state) >= 1);
        let helping = apart - self.envious[back].sum(|state| covers(state) == 1);
        self.envious[edge].sum(|state| state.label == own.label && include(state)) - helping
    }
}
