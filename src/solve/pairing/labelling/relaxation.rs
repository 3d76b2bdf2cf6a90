//! A program together with the state of its solver, and what can be read off the two.

use super::domains::Fact;
use super::pdhg::{Pdhg, WarmStart};
use super::program::{ByState, Program};
use super::states::States;
use crate::market::Edge;

pub struct Relaxation<'a> {
    pub program: Program<'a>,
    pub pdhg: Pdhg,
}

impl<'a> Relaxation<'a> {
    pub fn new(program: Program<'a>, start: &WarmStart) -> Self {
        Self {
            pdhg: Pdhg::new(&program.linear, start),
            program,
        }
    }

    pub fn warm_start(&self) -> WarmStart {
        self.pdhg.warm_start(&self.program.linear)
    }

    /// How far the fact is true, from 0 to 1.
    pub fn lp_value(&self, fact: Fact) -> f32 {
        let program = &self.program;
        match fact {
            Fact::Label(agent, label) => {
                self.sum(program.in_state(agent), States::with_label_at_least(label))
            }
            Fact::InSet(agent) => self.sum(program.in_state(agent), !States::WITHOUT_SETS),
            Fact::Envies(edge) => self.sum(&program.entry(edge).envies, States::ALL),
            Fact::Holds(edge) => self.sum(&program.entry(edge).holds, States::ALL),
        }
    }

    /// How far a pair of two of its agents is matched. The two ends need not agree yet.
    pub fn matched(&self, pair: Edge) -> f32 {
        let back = self.program.problem.market.mirror[pair];
        (self.lp_value(Fact::Holds(pair)) + self.lp_value(Fact::Holds(back))) / 2.0
    }

    pub fn sum(&self, columns: &ByState, states: States) -> f32 {
        let columns = states.iter().filter_map(|state| columns.of(state));
        columns
            .map(|column| self.pdhg.primal(column))
            .sum::<f32>()
            .min(1.0)
    }
}
