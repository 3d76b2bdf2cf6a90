//! Which engines a component gets, by its shape.

use super::anneal::{Labels, anneal};
use super::{Problem, ascent, cores, deviations};
use crate::market::{Assignment, Structure, TwoSided};
use crate::mip::Fault;
use crate::model::{self, short_sets, textbook};
use crate::solve::Engine;
use crate::solve::board::Board;
use crate::solve::schedule::Part;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// Small, or with lists of a fifth of the agents or more: conflicts are local, which suits a SAT solver.
    Dense,
    /// The linear relaxation is nearly exact.
    Sparse,
    /// No proof is in reach, so the time goes to better matchings and a bound.
    Huge,
}

fn shape(market: &TwoSided) -> Shape {
    let (agents, edges) = (market.lists.agent_count(), market.lists.edge_count());
    if agents > 3000 || edges > 100_000 {
        Shape::Huge
    } else if agents <= 24 || (agents <= 200 && 5 * edges >= agents * agents) {
        Shape::Dense
    } else {
        Shape::Sparse
    }
}

impl Problem {
    /// Anneals from the best matching so far. Larger `effort`s take other random paths.
    fn improve(&self, market: &TwoSided, effort: usize, board: &Board<Assignment>) -> Result<(), Fault> {
        // Small markets need few sweeps, and huge ones can afford few.
        let sweeps = (2 * self.size()).min(1000).min(10_000_000 / self.size() + 1);
        let labels = if self.size() >= 8 * market.lists.agent_count() { Labels::Whole } else { Labels::Halves };
        match board.incumbent() {
            Some(start) if self.constraints.are_absent() && board.is_open() => {
                anneal(self, market, start, labels, effort * sweeps, self.seed ^ effort as u64, board)
            }
            _ => Ok(()),
        }
    }

    fn tighten(&self, market: &TwoSided, effort: usize, board: &Board<Assignment>) {
        ascent::run(market, 40 * effort, board);
    }

    fn lead_two_sided(&self, market: &TwoSided, board: &Board<Assignment>) -> Result<(), Fault> {
        let shape = shape(market);
        if shape == Shape::Huge {
            // A single deviation cut on so many roommates would fill the memory.
            let has_sequel = market.is_bipartite() || board.incumbent().is_none();
            for round in (0..if has_sequel { 3 } else { u32::MAX }).take_while(|_| board.is_open()) {
                let effort = 1 << (2 * round.min(10));
                self.tighten(market, effort, board);
                self.improve(market, 2 * effort, board)?;
            }
        } else if shape == Shape::Sparse {
            self.improve(market, 8, board)?;
        }
        if !board.is_open() {
            return Ok(());
        }
        if market.is_bipartite() {
            let by_cores = shape == Shape::Dense || !model::fits(&self.structure);
            return if by_cores { cores::run(self, market, board) } else { self.solve(model::strongest, board) };
        }
        if shape == Shape::Sparse {
            self.list_odd_sets(market, board)?;
        }
        self.improve(market, (self.size() / 64).min(16), board)?;
        deviations::run(self, market, board)
    }

    /// Longer lists of odd sets give a tighter relaxation, which mostly ends in a proof.
    fn list_odd_sets(&self, market: &TwoSided, board: &Board<Assignment>) -> Result<(), Fault> {
        let list = |largest| {
            board.is_open().then(|| short_sets::build(&self.structure, market, self.constraints, largest)).flatten()
        };
        let first = list(5).or_else(|| list(3));
        first
            .into_iter()
            .chain([7, 9, 11].into_iter().map_while(list))
            .try_for_each(|relaxation| self.bound_by(relaxation, board))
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
        match &self.structure {
            Structure::TwoSided(market) if self.engine == Engine::Auto => self.improve(market, 1, board),
            _ => Ok(()),
        }
    }

    fn lead(&self, board: &Board<Assignment>) -> Result<(), Fault> {
        match (self.engine, &self.structure) {
            (Engine::Textbook, _) => self.solve(textbook::build, board),
            (Engine::Auto, Structure::TwoSided(market)) => self.lead_two_sided(market, board),
            (Engine::Cores, Structure::TwoSided(market)) => cores::run(self, market, board),
            (Engine::DeviationCuts, Structure::TwoSided(market)) => deviations::run(self, market, board),
            _ => self.solve(model::strongest, board),
        }
    }

    fn aid(&self, board: &Board<Assignment>) -> Result<(), Fault> {
        let (Engine::Auto, Structure::TwoSided(market)) = (self.engine, &self.structure) else { return Ok(()) };
        let shape = shape(market);
        // Shape does not always tell which exact engine is the faster, so the other one races the lead.
        let has_rival = market.is_bipartite() && shape != Shape::Huge;
        for effort in [3, 9, 27, 81, 243].into_iter().take(if has_rival { 2 } else { usize::MAX }) {
            self.improve(market, effort, board)?;
            self.tighten(market, effort, board);
        }
        match shape {
            _ if !has_rival || !board.is_open() => Ok(()),
            Shape::Dense => self.solve(model::strongest, board),
            _ => cores::run(self, market, board),
        }
    }
}
