//! One component with its side constraints, and what every engine does with it.

use crate::classic;
use crate::market::{Assignment, Structure};
use crate::mip::{Fault, Guidance};
use crate::model::{Constraints, MatchingProgram};
use crate::solve::schedule::{Board, Halt, NO_SOLUTION, Step, Work};
use crate::solve::tuning::Pairing;
use crate::solve::{Engine, highs};
use crate::verify::Proof;

/// Finding d for a matching, for each list entry.
const COSTING: Work = Work::nanos(100);

pub(super) struct Problem {
    pub structure: Structure,
    pub constraints: Constraints,
    /// A matching that meets the constraints, if one is known before the search.
    pub start: Option<Assignment>,
    pub engine: Engine,
    pub seed: u64,
    pub tuning: Pairing,
}

/// A stable matching if the lottery's market has one, and otherwise nearly one.
pub(super) fn stable_matching(structure: &Structure, seed: u64) -> Assignment {
    match structure {
        Structure::OneSided(market) => classic::deferred_acceptance(market, seed),
        Structure::TwoSided(market) => classic::partition_matching(market, seed),
    }
}

impl Problem {
    pub fn entries(&self) -> usize {
        self.structure.lists().edge_count()
    }

    /// Whether HiGHS's first linear program, which cannot be interrupted, will be short.
    pub fn suits_highs(&self) -> bool {
        let has_odd_sets =
            matches!(&self.structure, Structure::TwoSided(market) if !market.is_bipartite());
        self.entries()
            <= if has_odd_sets {
                self.tuning.highs_entries_with_odd_sets
            } else {
                self.tuning.highs_entries
            }
    }

    pub fn check_memory(&self) -> Result<(), Fault> {
        Fault::check_memory(
            self.tuning
                .program_bytes_per_entry
                .saturating_mul(self.entries()),
        )
    }

    /// Checks a matching, costs it, and hands it in.
    pub fn offer(&self, assignment: &Assignment, board: &Board<Assignment>) -> Step {
        if !self.structure.admits(assignment)
            || !self.constraints.allow(&self.structure, assignment)
        {
            return Err(
                Fault::SelfCheck("an engine found a matching that is not allowed".into()).into(),
            );
        }
        let proof = Proof::find_while(&self.structure, assignment, || !board.stop.is_due())
            .ok_or(Halt::Closed)?;
        board.offer(assignment, proof.improvers);
        board.spend(COSTING * self.entries())
    }

    /// Without ties, all stable matchings give each college as many, a stable partition finds one if
    /// there is any, and deferred acceptance gives every student its best.
    pub fn settle_strict_stability(&self, board: &Board<Assignment>) {
        if !self.constraints.stable || self.structure.has_ties() {
            return;
        }
        let stable = stable_matching(&self.structure, self.seed);
        if !self.constraints.allow(&self.structure, &stable) {
            // Another stable matching may keep a promise that this one breaks.
            board.prove(if self.constraints.promises.is_none() {
                NO_SOLUTION
            } else {
                0
            });
        } else if matches!(self.structure, Structure::OneSided(_)) {
            board.prove(Proof::find(&self.structure, &stable).improvers);
        }
    }

    /// Solves an exact program, from the best matching so far.
    pub fn solve(
        &self,
        build: fn(&Structure, &Constraints) -> MatchingProgram,
        board: &Board<Assignment>,
    ) -> Step {
        self.check_memory()?;
        highs::from_start(|with_start| {
            let model = build(&self.structure, &self.constraints);
            let start = board
                .incumbent()
                .filter(|_| with_start)
                .map(|best| model.seats.encode(&self.structure, &best));
            self.run(model, start.map_or(Guidance::None, Guidance::Start), board)
        })
    }

    /// Solves a relaxation, as far as it could show that nothing beats the best matching so far.
    pub fn bound_by(&self, relaxation: MatchingProgram, board: &Board<Assignment>) -> Step {
        let guidance = match board.cutoff() {
            _ if !self.suits_highs() => Guidance::Relaxed,
            NO_SOLUTION => Guidance::None,
            cutoff => Guidance::Below(cutoff),
        };
        self.run(relaxation, guidance, board)
    }

    fn run(&self, model: MatchingProgram, guidance: Guidance, board: &Board<Assignment>) -> Step {
        let MatchingProgram { program, seats } = model;
        highs::run(program, guidance, self.seed, board, |values| {
            self.offer(&seats.decode(&self.structure, values), board)
        })
    }
}
