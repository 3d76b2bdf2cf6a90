//! A matching from the relaxation, by letting every fractional value reinforce itself.
//!
//! Fixing the surest labels one after another would take a solve for each few, and can run into a
//! dead end. Instead, each state gets a discount in proportion to its own value, and the discount
//! grows until everyone has chosen. All agents decide side by side, so the number of iterations
//! does not grow with the market.

use super::pdhg::WarmStart;
use super::program::Program;
use super::relaxation::Relaxation;
use super::states::{SCALE, States};
use super::{Labelling, cuts};
use crate::market::{Agent, Assignment};
use crate::random::Random;
use crate::solve::schedule::{Board, Halt, Step};

/// The discount grows geometrically, from one that only breaks ties to one as large as a label.
const FIRST_DISCOUNT: f64 = 0.03;
const LAST_DISCOUNT: f64 = 1.0;

/// Pairs get this share of it, so that the labels are decided before them.
const PAIR_SHARE: f32 = 0.3;

/// Each column's discount is scaled by a random factor from a range of this width around 1.
const NOISE: f32 = 0.3;

const ITERATIONS_PER_STEP: usize = 30;

/// Before a dive, the relaxation gets so many periods, each followed by cuts.
const WARM_UP_PERIODS: usize = 3;
const WARM_UP_ITERATIONS_PER_STEP: usize = 3;
const LONGEST_WARM_UP_PERIOD: usize = 400;

/// How often the second half of a dive is rounded to a matching.
const ROUNDINGS: usize = 5;

/// Keeps the relaxation from one dive to the next.
pub struct Diver {
    warm: WarmStart,
    cuts: Vec<Vec<Agent>>,
    random: Random,
}

impl Diver {
    pub fn new(seed: u64) -> Self {
        Self {
            warm: WarmStart::default(),
            cuts: Vec::new(),
            random: Random::new(seed),
        }
    }

    /// One dive of so many `steps`. The matchings go to `offer`, and may break the rules.
    pub fn dive(
        &mut self,
        problem: &Labelling,
        steps: usize,
        board: &Board<Assignment>,
        mut offer: impl FnMut(Assignment) -> Step,
    ) -> Step {
        let agents: Vec<_> = problem.market.lists.agents().collect();
        // Good certificates have hardly any odd sets, and the relaxation is far smaller without.
        let mut domains = problem.domains.clone();
        for states in domains.holding.iter_mut().chain(&mut domains.single) {
            *states &= States::WITHOUT_SETS;
        }
        let Some(ends) = domains.propagate(problem, &agents) else {
            return Ok(());
        };
        let program = |cuts: &[Vec<Agent>]| Program::new(problem, &agents, &domains, &ends, cuts);

        let mut relaxation = Relaxation::new(program(&self.cuts), &self.warm);
        let period = steps
            .saturating_mul(WARM_UP_ITERATIONS_PER_STEP)
            .min(LONGEST_WARM_UP_PERIOD);
        for _ in 0..WARM_UP_PERIODS {
            iterate(&mut relaxation, period, board)?;
            self.warm = relaxation.warm_start();
            let new_cuts = cuts::separate(&relaxation, &self.cuts);
            if !new_cuts.is_empty() {
                self.cuts.extend(new_cuts);
                relaxation = Relaxation::new(program(&self.cuts), &self.warm);
            }
        }

        let columns = relaxation.program.linear.costs.iter();
        let factors: Vec<_> = columns
            .map(|_| 1.0 + NOISE * (self.random.unit() as f32 - 0.5))
            .collect();
        for step in 1..=steps {
            let progress = step as f64 / steps as f64;
            let discount = FIRST_DISCOUNT * libm::pow(LAST_DISCOUNT / FIRST_DISCOUNT, progress);
            reinforce(&mut relaxation, discount as f32, &factors);
            iterate(&mut relaxation, ITERATIONS_PER_STEP, board)?;
            if progress > 0.5 && (steps - step).is_multiple_of(steps.div_ceil(2 * ROUNDINGS)) {
                let holdings = problem
                    .round(&relaxation, &domains, &board.stop)
                    .ok_or(Halt::Closed)?;
                offer(problem.market.assignment(holdings.into_iter().flatten()))?;
            }
        }
        Ok(())
    }
}

fn iterate(relaxation: &mut Relaxation, iterations: usize, board: &Board<Assignment>) -> Step {
    relaxation.pdhg.run_period(iterations, &board.stop);
    board.spend(std::mem::take(&mut relaxation.pdhg.work))
}

fn reinforce(relaxation: &mut Relaxation, discount: f32, factors: &[f32]) {
    let Relaxation { program, pdhg } = relaxation;
    for &agent in program.agents {
        for column in program.in_state(agent).columns() {
            let cost = program.linear.costs[column] as f32 / SCALE as f32;
            pdhg.set_cost(
                column,
                cost - discount * factors[column.index()] * pdhg.primal(column),
            );
        }
        for edge in program.problem.market.lists.of(agent) {
            let holds = &program.entry(edge).holds;
            let share: f32 = holds.columns().map(|it| pdhg.primal(it)).sum();
            for column in holds.columns() {
                pdhg.set_cost(
                    column,
                    -PAIR_SHARE * discount * factors[column.index()] * share,
                );
            }
        }
    }
}
