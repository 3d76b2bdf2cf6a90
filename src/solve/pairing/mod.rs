//! Two-sided markets, and any market under side constraints: the search is over matchings.

mod anneal;
mod clauses;
mod cores;
mod deviations;
mod split;

use std::sync::Arc;

use anneal::Annealing;

use super::board::{Board, NO_SOLUTION};
use super::schedule::{self, Part};
use super::{Clock, Engine, Found, Options, Progress, highs, polish, tune};
use crate::classic;
use crate::market::{Assignment, Structure};
use crate::mip::{Fault, Limits};
use crate::model::{self, Constraints, MatchingProgram, textbook};
use crate::verify::Proof;

pub(super) fn search(
    structure: &Structure,
    constraints: Constraints,
    target: Option<usize>,
    options: &Options,
    clock: &Clock,
    report: &mut dyn FnMut(Progress),
) -> Result<Found, Fault> {
    let components = match options.engine {
        Engine::Textbook => vec![(structure.clone(), structure.lists().edges().collect())],
        _ => split::components(structure),
    };
    let (parts, origins): (Vec<_>, Vec<_>) = components.into_iter().unzip();
    let problem = |structure| Problem {
        constraints: Constraints::new(&structure, options.max_size, options.stable),
        structure,
        engine: options.engine,
        seed: options.seed,
    };
    let parts: Arc<[_]> = parts.into_iter().map(problem).collect();
    let tally = schedule::search(parts.clone(), 0, target, options, clock, report)?;

    // A search that is stopped early may not have reached every part.
    let witnesses =
        tally.witnesses.into_iter().zip(parts.iter()).map(|(witness, part)| witness.or_else(|| part.first_matching()));
    let witness = witnesses.collect::<Option<Vec<_>>>().map(|witnesses| {
        let pairs =
            witnesses.iter().zip(&origins).flat_map(|(witness, origin)| witness.edges().map(|edge| origin[edge]));
        polish::improve(structure, structure.assignment(pairs), constraints, clock)
    });
    Ok(Found { lower: tally.lower, upper: tally.upper, witness })
}

struct Problem {
    structure: Structure,
    constraints: Constraints,
    engine: Engine,
    seed: u64,
}

impl Problem {
    /// Checks a matching, costs it, and hands it in.
    fn offer(&self, assignment: &Assignment, board: &Board<Assignment>) -> Result<(), Fault> {
        if !self.structure.admits(assignment) || !self.constraints.allow(&self.structure, assignment) {
            return Err(Fault::SelfCheck("an engine found a matching that is not allowed".into()));
        }
        board.offer(assignment, Proof::find(&self.structure, assignment).improvers);
        Ok(())
    }

    /// A stable matching if there is one to be had, and otherwise nearly one.
    fn stable_matching(&self) -> Assignment {
        match &self.structure {
            Structure::OneSided(market) => classic::deferred_acceptance(market, self.seed),
            Structure::TwoSided(market) => classic::partition_matching(market, self.seed),
        }
    }

    fn first_matching(&self) -> Option<Assignment> {
        let is_allowed = |assignment: &Assignment| self.constraints.allow(&self.structure, assignment);
        Some(self.stable_matching())
            .filter(is_allowed)
            .or_else(|| Some(self.structure.largest_matching()).filter(is_allowed))
    }

    /// Without ties, all stable matchings have the same size, a stable partition finds one if
    /// there is any, and deferred acceptance gives every student its best.
    fn settle_strict_stability(&self, board: &Board<Assignment>) {
        let is_one_sided = matches!(self.structure, Structure::OneSided(_));
        if !self.constraints.stable || self.structure.has_ties() {
            return;
        }
        let stable = self.stable_matching();
        if !self.constraints.allow(&self.structure, &stable) {
            board.prove(NO_SOLUTION);
        } else if is_one_sided {
            board.prove(Proof::find(&self.structure, &stable).improvers);
        }
    }

    fn solve_program(&self, model: MatchingProgram, board: &Board<Assignment>) -> Result<(), Fault> {
        let MatchingProgram { program, seats } = model;
        let start = board.incumbent().map_or_else(Vec::new, |best| seats.encode(&self.structure, &best));
        let below = (tune("CUTOFF", 0.0) > 0.0).then(|| board.cutoff());
        let limits = Limits { start: if below.is_some() { vec![] } else { start }, below, seed: self.seed };
        highs::run(program, &limits, board, |values| self.offer(&seats.decode(&self.structure, values), board))
    }
}

impl Part for Problem {
    type Witness = Assignment;

    fn size(&self) -> usize {
        self.structure.lists().edge_count()
    }

    fn survey(&self, board: &Board<Assignment>) -> Result<(), Fault> {
        if self.engine == Engine::Textbook {
            return Ok(());
        }
        self.first_matching().iter().try_for_each(|first| self.offer(first, board))?;
        self.settle_strict_stability(board);
        match (&self.structure, board.incumbent()) {
            (Structure::TwoSided(market), Some(first)) if self.constraints.are_absent() => Annealing::new(
                market, first, self.seed,
            )
            .cool((tune("SWEEPS", 1000.0) as usize).min(self.size() * 2), self, board),
            _ => Ok(()),
        }
    }

    fn lead(&self, board: &Board<Assignment>) -> Result<(), Fault> {
        match (self.engine, &self.structure) {
            (Engine::Textbook, _) => self.solve_program(textbook::build(&self.structure, self.constraints), board),
            (Engine::Cores, Structure::TwoSided(market)) => cores::run(self, market, board),
            (Engine::DeviationCuts, Structure::TwoSided(market)) => deviations::run(self, market, board),
            (Engine::Auto, Structure::TwoSided(market)) if !market.is_bipartite() => {
                deviations::run(self, market, board)
            }
            _ => self.solve_program(model::strongest(&self.structure, self.constraints), board),
        }
    }

    fn aid(&self, _: &Board<Assignment>) -> Result<(), Fault> {
        Ok(())
    }
}
