//! The Lagrangian bound, in integers. It holds for any multipliers.
//!
//! The rows between agents move into the objective. Each agent then takes its cheapest choice,
//! which one scan of its list finds, and each column of a pair is 0 or 1 as its reduced cost says.

use index_vec::IndexVec;

use super::domains::Domains;
use super::linear::{Column, Sense};
use super::pdhg::Pdhg;
use super::program::Program;
use super::states::{SCALE, State, States};
use crate::market::{Agent, Edge};
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;

/// Multipliers are cut to this size, so that no sum overflows.
const LARGEST: f32 = 4096.0;

pub const BOUND_PER_NONZERO: Work = Work::nanos(8);

pub struct ScanBound {
    /// Times `SCALE`.
    total: i64,
    reduced_costs: IndexVec<Column, i64>,
    agents: usize,
    /// One for each row, times `SCALE`.
    pub multipliers: Vec<i64>,
}

impl ScanBound {
    pub fn new(program: &Program, domains: &Domains, pdhg: &Pdhg) -> Self {
        let linear = &program.linear;
        let mut bound = Self {
            total: 0,
            reduced_costs: linear.costs.clone(),
            agents: program.agents.len(),
            multipliers: vec![0; linear.rows.len()],
        };

        for (number, row) in linear
            .rows
            .iter()
            .enumerate()
            .skip(program.first_coupling_row)
        {
            let multiplier = (pdhg.dual(number).clamp(-LARGEST, LARGEST) * SCALE as f32) as i64;
            assert!(multiplier >= 0 || row.sense == Sense::Equal);
            bound.relax(program, number, multiplier);
        }
        // An agent pays for these only where it envies. So the best is the least that keeps the
        // columns of the pair from gaining.
        for row in program.envious_inside_rows.clone() {
            let of_the_pair = linear.terms_of(row).iter().filter(|term| term.1 > 0);
            let gain = of_the_pair
                .map(|&(column, _)| -bound.reduced_costs[column])
                .max();
            bound.relax(program, row, gain.unwrap_or(0).max(-bound.multipliers[row]));
        }

        for &cost in &bound.reduced_costs[program.first_pair_column..] {
            bound.total += cost.min(0);
        }
        for &agent in program.agents {
            bound.total += bound.cheapest(program, domains, agent);
        }
        bound
    }

    fn relax(&mut self, program: &Program, row: usize, multiplier: i64) {
        if multiplier == 0 {
            return;
        }
        self.multipliers[row] += multiplier;
        self.total -= multiplier * i64::from(program.linear.rows[row].limit);
        for &(column, coefficient) in program.linear.terms_of(row) {
            self.reduced_costs[column] += multiplier * i64::from(coefficient);
        }
    }

    /// Calls `visit` with each choice of the agent, and its reduced cost.
    fn scan(
        &self,
        program: &Program,
        domains: &Domains,
        agent: Agent,
        mut visit: impl FnMut(Option<Edge>, State, i64),
    ) {
        let lists = &program.problem.market.lists;
        for state in States::ALL.iter() {
            let Some(mut latest) = program.in_state(agent).of(state) else {
                continue;
            };
            let mut so_far = self.reduced_costs[latest];
            for tier in lists.tiers_of(agent) {
                let mut envies = None;
                for edge in tier {
                    let entry = program.entry(edge);
                    if let Some(holds) = entry.holds.of(state) {
                        visit(Some(edge), state, so_far + self.reduced_costs[holds]);
                    }
                    envies = entry.envies.of(state);
                }
                if let Some(envies) = envies
                    && envies != latest
                {
                    so_far += self.reduced_costs[envies];
                    latest = envies;
                }
            }
            if domains.single[agent].has(state) {
                visit(None, state, so_far);
            }
        }
    }

    fn cheapest(&self, program: &Program, domains: &Domains, agent: Agent) -> i64 {
        let mut cheapest = i64::MAX;
        self.scan(program, domains, agent, |_, _, cost| {
            cheapest = cheapest.min(cost)
        });
        assert!(cheapest < i64::MAX, "propagation leaves everyone a choice");
        cheapest
    }

    /// No solution costs less.
    pub fn value(&self) -> usize {
        self.rounded_up(self.total)
    }

    /// The same before it is rounded up, for steering.
    pub fn estimate(&self) -> f64 {
        self.total as f64 / SCALE as f64
    }

    /// No state costs more than 2, so a larger bound shows that there is no solution.
    fn rounded_up(&self, scaled: i64) -> usize {
        let whole = (scaled.max(0) as u64).div_ceil(SCALE as u64) as usize;
        if whole > 2 * self.agents {
            NO_SOLUTION
        } else {
            whole
        }
    }

    /// Reduced-cost fixing: `domains` without the choices that would lift the bound to `cutoff`.
    pub fn fixed(&self, program: &Program, domains: &Domains, cutoff: usize) -> Domains {
        let mut fixed = domains.clone();
        for &agent in program.agents {
            let others = self.total - self.cheapest(program, domains, agent);
            self.scan(program, domains, agent, |held, state, cost| {
                if self.rounded_up(others + cost) >= cutoff {
                    *fixed.states_mut(agent, held) &= !States::from(state);
                }
            });
        }
        fixed
    }
}
