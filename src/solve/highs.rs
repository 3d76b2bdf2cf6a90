//! The engine that hands a whole formulation to HiGHS.

use std::time::Duration;

use super::goal::NO_SOLUTION;
use super::schedule::{Board, Halt, Step, Work};
use crate::fault::Fault;
use crate::mip::{Guidance, Outcome, Phase, Program, SolverCounts, Values, Watcher};

/// A simplex iteration, with its share of the propagation, costs this much for each row.
const ITERATION_PER_ROW: Work = Work::nanos(6);

/// A round of cuts at the root takes this much for each row, up to a limit.
const CUT_ROUND_PER_ROW: Work = Work::micros(5);
const LONGEST_CUT_ROUND: Work = Work::millis(50);

/// What else is done between two callbacks, for each row.
const CALLBACK_PER_ROW: Work = Work::nanos(50);

struct Relay<'a, W, F> {
    board: &'a Board<W>,
    hand_in: F,
}

impl<W, F: FnMut(&Values) -> Step> Watcher for Relay<'_, W, F> {
    fn found(&mut self, values: &Values) -> Result<(), Fault> {
        Halt::catch(|| (self.hand_in)(values))
    }

    fn bounded(&mut self, bound: usize) {
        // Once HiGHS's own time limit has cut a linear program short, its bounds are not trusted.
        if !self.board.stop.is_due() {
            self.board.prove(bound);
        }
    }

    fn wants_more(
        &mut self,
        SolverCounts {
            iterations,
            rows,
            phase,
        }: SolverCounts,
    ) -> bool {
        let besides = match phase {
            Phase::Root if iterations > 0 => (CUT_ROUND_PER_ROW * rows).min(LONGEST_CUT_ROUND),
            Phase::Root | Phase::Tree => CALLBACK_PER_ROW * rows,
        };
        self.board
            .spend(ITERATION_PER_ROW * rows * iterations + besides)
            .is_ok()
    }

    fn time_left(&self) -> Option<Duration> {
        self.board.stop.time_left()
    }
}

/// `hand_in` turns a solution into a witness, costs it in integers, and offers it to the board.
pub(super) fn run<W>(
    program: Program,
    guidance: Guidance,
    seed: u64,
    board: &Board<W>,
    hand_in: impl FnMut(&Values) -> Step,
) -> Step {
    board.check()?;
    let mut relay = Relay { board, hand_in };
    if program.solve(guidance, seed, &mut relay)? == Outcome::Infeasible {
        relay.bounded(NO_SOLUTION);
    }
    board.check()
}

/// Solves an exact program with a start, and again without one if that leaves the board open.
///
/// When presolve improves a start to an optimum, HiGHS 1.16 reports the new objective with the old
/// values. The bound is right, but the witness is lost.
pub(super) fn from_start(solve: impl Fn(bool) -> Step) -> Step {
    [true, false].into_iter().try_for_each(solve)
}
