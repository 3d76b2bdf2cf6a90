//! One component with its side constraints, and what every engine does with it.

use crate::classic;
use crate::market::{Assignment, Structure};
use crate::mip::{Fault, Guidance};
use crate::model::{Constraints, MatchingProgram};
use crate::solve::board::{Board, NO_SOLUTION};
use crate::solve::{Engine, highs};
use crate::verify::Proof;

pub(super) struct Problem {
    pub structure: Structure,
    pub constraints: Constraints,
    /// A matching that meets the constraints, if the driver has one.
    pub hint: Option<Assignment>,
    pub engine: Engine,
    pub seed: u64,
}

impl Problem {
    /// Checks a matching, costs it, and hands it in.
    pub fn offer(&self, assignment: &Assignment, board: &Board<Assignment>) -> Result<(), Fault> {
        if !self.structure.admits(assignment) || !self.constraints.allow(&self.structure, assignment) {
            return Err(Fault::SelfCheck("an engine found a matching that is not allowed".into()));
        }
        board.offer(assignment, Proof::find(&self.structure, assignment).improvers);
        Ok(())
    }

    /// A stable matching if the lottery's market has one, and otherwise nearly one.
    fn stable_matching(&self) -> Assignment {
        match &self.structure {
            Structure::OneSided(market) => classic::deferred_acceptance(market, self.seed),
            Structure::TwoSided(market) => classic::partition_matching(market, self.seed),
        }
    }

    /// The hint or a polynomial algorithm's matching, if one meets the constraints.
    pub fn first_matching(&self) -> Option<Assignment> {
        let is_allowed = |assignment: &Assignment| self.constraints.allow(&self.structure, assignment);
        let stable = || Some(self.stable_matching()).filter(is_allowed);
        self.hint.clone().or_else(stable).or_else(|| Some(self.structure.largest_matching()).filter(is_allowed))
    }

    /// Without ties, all stable matchings have the same size, a stable partition finds one if
    /// there is any, and deferred acceptance gives every student its best.
    pub fn settle_strict_stability(&self, board: &Board<Assignment>) {
        if !self.constraints.stable || self.structure.has_ties() {
            return;
        }
        let stable = self.stable_matching();
        if !self.constraints.allow(&self.structure, &stable) {
            board.prove(NO_SOLUTION);
        } else if matches!(self.structure, Structure::OneSided(_)) {
            board.prove(Proof::find(&self.structure, &stable).improvers);
        }
    }

    /// Solves an exact program, from the best matching so far.
    pub fn solve(
        &self,
        build: fn(&Structure, Constraints) -> MatchingProgram,
        board: &Board<Assignment>,
    ) -> Result<(), Fault> {
        highs::from_start(board, |with_start| {
            let model = build(&self.structure, self.constraints);
            let start = board.incumbent().filter(|_| with_start).map(|best| model.seats.encode(&self.structure, &best));
            self.run(model, start.map_or(Guidance::None, Guidance::Start), board)
        })
    }

    /// Solves a relaxation, as far as it could show that nothing beats the best matching so far.
    pub fn bound_by(&self, relaxation: MatchingProgram, board: &Board<Assignment>) -> Result<(), Fault> {
        let cutoff = board.cutoff();
        self.run(relaxation, if cutoff == NO_SOLUTION { Guidance::None } else { Guidance::Below(cutoff) }, board)
    }

    fn run(&self, model: MatchingProgram, guidance: Guidance, board: &Board<Assignment>) -> Result<(), Fault> {
        let MatchingProgram { program, seats } = model;
        highs::run(program, guidance, self.seed, board, |values| {
            self.offer(&seats.decode(&self.structure, values), board)
        })
    }
}
