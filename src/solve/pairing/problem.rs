//! One component with its rules, and what every engine does with it.

use super::labelling::Numbering;
use crate::classic;
use crate::fault::Fault;
use crate::market::{Assignment, Structure};
use crate::mip::Guidance;
use crate::model::MatchingProgram;
use crate::rules::Rules;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::{Board, Halt, Step, Work};
use crate::solve::tuning::Tuning;
use crate::solve::{Engine, highs};
use crate::verify::Evidence;

/// Finding d for a matching, for each list entry.
const COSTING: Work = Work::nanos(100);

pub(super) struct Problem {
    pub structure: Structure,
    pub rules: Rules,
    /// A matching that meets the rules, if one is known before the search.
    pub start: Option<Assignment>,
    pub engine: Engine,
    pub seed: u64,
    pub tuning: Tuning,
    pub wants_proof: bool,
    pub numbering: Numbering,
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
        self.entries() <= self.tuning.pairing.highs_entries
    }

    pub fn check_memory(&self) -> Result<(), Fault> {
        Fault::check_memory(
            self.tuning
                .pairing
                .program_bytes_per_entry
                .saturating_mul(self.entries()),
        )
    }

    fn check(&self, assignment: &Assignment) -> Result<(), Fault> {
        if self.structure.admits(assignment) && self.rules.allow(&self.structure, assignment) {
            return Ok(());
        }
        Err(Fault::SelfCheck(
            "an engine found a matching that is not allowed".into(),
        ))
    }

    /// Checks a matching, and hands it in even if there is no time to find its d, which is at most
    /// `cost`.
    pub fn offer_at(
        &self,
        assignment: &Assignment,
        cost: usize,
        board: &Board<Assignment>,
    ) -> Step {
        self.check(assignment)?;
        let evidence = Evidence::find_while(&self.structure, assignment, || !board.stop.is_due());
        let improvers = evidence.map_or(cost, |it| it.improvers);
        assert!(
            improvers <= cost,
            "the tree's cost is that of a certificate"
        );
        board.offer(assignment, improvers);
        Ok(())
    }

    /// Checks a matching, costs it, and hands it in.
    pub fn offer(&self, assignment: &Assignment, board: &Board<Assignment>) -> Step {
        self.check(assignment)?;
        let proof = Evidence::find_while(&self.structure, assignment, || !board.stop.is_due())
            .ok_or(Halt::Closed)?;
        board.offer(assignment, proof.improvers);
        board.spend(COSTING * self.entries())
    }

    /// Without ties, all stable matchings give each college as many, a stable partition finds one
    /// if there is any, and deferred acceptance gives every student its best.
    pub fn settle_strict_stability(&self, board: &Board<Assignment>) {
        // A proof has no step for these theorems.
        if !self.rules.stable || self.structure.has_ties() || self.wants_proof {
            return;
        }
        let stable = stable_matching(&self.structure, self.seed);
        if !self.rules.allow(&self.structure, &stable) {
            // Another stable matching may keep a promise that this one breaks.
            board.prove(if !self.rules.needs_anyone() && !self.rules.bars_a_pair() {
                NO_SOLUTION
            } else {
                0
            });
        } else if matches!(self.structure, Structure::OneSided(_)) {
            board.prove(Evidence::find(&self.structure, &stable).improvers);
        }
    }

    /// Solves an exact program, from the best matching so far.
    pub fn solve(
        &self,
        build: fn(&Structure, &Rules) -> MatchingProgram,
        board: &Board<Assignment>,
    ) -> Step {
        self.check_memory()?;
        highs::from_start(|with_start| {
            let model = build(&self.structure, &self.rules);
            let start = board
                .incumbent()
                .filter(|_| with_start)
                .map(|best| model.seats.encode(&self.structure, &best));
            self.run(model, start.map_or(Guidance::None, Guidance::Start), board)
        })
    }

    fn run(&self, model: MatchingProgram, guidance: Guidance, board: &Board<Assignment>) -> Step {
        let MatchingProgram { program, seats } = model;
        highs::run(program, guidance, self.seed, board, |values| {
            self.offer(&seats.decode(&self.structure, values), board)
        })
    }
}
