//! The engine that hands a whole formulation to HiGHS.

use super::board::{Board, NO_SOLUTION};
use crate::mip::{Fault, Guidance, Outcome, Program, Values, Watcher};

struct Relay<'a, W, F> {
    board: &'a Board<W>,
    hand_in: F,
}

impl<W: Clone, F: FnMut(&Values) -> Result<(), Fault>> Watcher for Relay<'_, W, F> {
    fn found(&mut self, values: &Values) -> Result<(), Fault> {
        (self.hand_in)(values)
    }

    fn bounded(&mut self, bound: usize) {
        self.board.prove(bound);
    }

    fn wants_more(&self) -> bool {
        self.board.is_open()
    }
}

/// `hand_in` turns a solution into a witness, costs it in integers, and offers it to the board.
pub(super) fn run<W: Clone>(
    program: Program,
    guidance: Guidance,
    seed: u64,
    board: &Board<W>,
    hand_in: impl FnMut(&Values) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if program.solve(guidance, seed, &mut Relay { board, hand_in })? == Outcome::Infeasible {
        board.prove(NO_SOLUTION);
    }
    Ok(())
}

/// Solves an exact program with a start, and again without one if that leaves the board open.
///
/// When presolve improves a start to an optimum, HiGHS 1.16 reports the new objective with the old
/// values. The bound is right, but the witness is lost.
pub(super) fn from_start<W: Clone>(board: &Board<W>, solve: impl Fn(bool) -> Result<(), Fault>) -> Result<(), Fault> {
    [true, false].into_iter().take_while(|_| board.is_open()).try_for_each(solve)
}
