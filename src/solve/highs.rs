//! The engine that hands a whole formulation to HiGHS.

use super::board::{Board, NO_SOLUTION};
use crate::mip::{Fault, Limits, Outcome, Program, Values, Watcher};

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
    limits: &Limits,
    board: &Board<W>,
    hand_in: impl FnMut(&Values) -> Result<(), Fault>,
) -> Result<(), Fault> {
    if program.solve(limits, &mut Relay { board, hand_in })? == Outcome::Infeasible {
        board.prove(NO_SOLUTION);
    }
    Ok(())
}
