//! Which engines a component gets, by its shape.
//!
//! A component has two lanes. The *lead* runs the exact engine that suits it. The *aide* improves
//! the bound and the matching by turns, so that a run that is stopped has both.

use std::sync::Arc;

use super::anneal::{Labels, anneal};
use super::{Problem, ascent, cores, cutoffs, deviations};
use crate::market::{Assignment, Structure, TwoSided};
use crate::model::{self, short_sets, textbook};
use crate::solve::Engine;
use crate::solve::schedule::{Board, ComponentSearch, Lanes, Step, Work};

pub(super) struct Portfolio {
    problem: Arc<Problem>,
    lanes: Lanes<Assignment>,
}

impl Portfolio {
    pub fn new(problem: Problem) -> Self {
        Self {
            problem: Arc::new(problem),
            lanes: Lanes::default(),
        }
    }
}

impl ComponentSearch for Portfolio {
    type Witness = Assignment;

    const IS_HEAVY: bool = true;

    fn size(&self) -> usize {
        self.problem.entries()
    }

    fn survey(&mut self, board: &Board<Assignment>) -> Step {
        self.problem.survey(board)
    }

    fn play(&mut self, board: &Board<Assignment>, work: Work) -> Step {
        if !self.lanes.has_begun() {
            let (lead, aide) = (self.problem.clone(), self.problem.clone());
            self.lanes.add(&board.stop, move |board| lead.lead(board))?;
            if aide.engine == Engine::Auto {
                self.lanes.add(&board.stop, move |board| aide.aid(board))?;
            }
        }
        self.lanes.play(board, work)
    }

    fn rest(&mut self) {
        self.lanes.end();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    /// Small, or with long lists: conflicts are local, which suits a SAT solver.
    Dense,
    /// The linear relaxation is nearly exact.
    Sparse,
    /// A proof is unlikely, so the time goes to better matchings and a bound.
    Huge,
}

/// Each attempt then takes twice as long as all before it together.
const GROWTH: usize = 3;

fn growing_efforts() -> impl Iterator<Item = usize> {
    std::iter::successors(Some(1usize), |effort| Some(effort.saturating_mul(GROWTH)))
}

impl Problem {
    fn shape(&self) -> Shape {
        let (agents, entries, tuning) = (
            self.structure.lists().agent_count(),
            self.entries(),
            &self.tuning,
        );
        let has_long_lists = entries as f64 >= tuning.dense_share * (agents * agents) as f64;
        let is_marriage =
            matches!(&self.structure, Structure::TwoSided(market) if market.is_bipartite());
        let small = if is_marriage {
            tuning.small_marriage_agents
        } else {
            tuning.small_roommates_agents
        };
        if agents > tuning.huge_agents || entries > tuning.huge_entries {
            Shape::Huge
        } else if agents <= small || (agents <= tuning.dense_agents && has_long_lists) {
            Shape::Dense
        } else {
            Shape::Sparse
        }
    }

    fn survey(&self, board: &Board<Assignment>) -> Step {
        if self.engine != Engine::Textbook {
            self.start
                .iter()
                .try_for_each(|start| self.offer(start, board))?;
            self.settle_strict_stability(board);
        }
        if let (Engine::Auto, Structure::TwoSided(market)) = (self.engine, &self.structure)
            && self.shape() != Shape::Huge
        {
            self.improve(market, 1, board)?;
        }
        // A lane would cost more than the search.
        if self.entries() <= self.tuning.tiny_entries && self.shape() != Shape::Huge {
            board.check()?;
            self.lead(board)?;
        }
        Ok(())
    }

    fn lead(&self, board: &Board<Assignment>) -> Step {
        match (self.engine, &self.structure) {
            (Engine::Textbook, _) => self.solve(textbook::build, board),
            (Engine::Auto, Structure::TwoSided(market)) => self.lead_two_sided(market, board),
            (Engine::Auto, Structure::OneSided(market)) if !self.suits_highs() => {
                tracing::trace!(path = "moves before HiGHS");
                cutoffs::search(
                    self,
                    market,
                    !self.seed,
                    self.tuning.moves_before_highs,
                    board,
                )?;
                self.solve(model::strongest, board)
            }
            (Engine::Cores, Structure::TwoSided(market)) => cores::run(self, market, board),
            (Engine::DeviationCuts, Structure::TwoSided(market)) => {
                deviations::run(self, market, board)
            }
            _ => self.solve(model::strongest, board),
        }
    }

    fn lead_two_sided(&self, market: &TwoSided, board: &Board<Assignment>) -> Step {
        let (shape, tuning, is_bipartite) = (self.shape(), &self.tuning, market.is_bipartite());
        tracing::trace!(
            path = match shape {
                Shape::Dense => "dense",
                Shape::Sparse => "sparse",
                Shape::Huge => "huge",
            }
        );
        match shape {
            Shape::Dense => {}
            Shape::Sparse => self.improve(market, tuning.effort_before_highs, board)?,
            Shape::Huge => {
                if !is_bipartite && board.incumbent().is_some() && tuning.spares_huge_roommates {
                    let mut efforts = growing_efforts().take_while(|_| self.rules.are_local());
                    return efforts.try_for_each(|effort| self.improve(market, effort, board));
                }
                let mut efforts = growing_efforts().take(tuning.attempts_before_huge_proof);
                efforts.try_for_each(|effort| self.improve(market, effort, board))?;
            }
        }
        if is_bipartite {
            let by_highs = shape == Shape::Sparse && self.suits_highs();
            return if by_highs {
                self.solve(model::strongest, board)
            } else {
                cores::run(self, market, board)
            };
        }
        if shape == Shape::Sparse && self.entries() <= tuning.odd_sets_entries {
            self.list_odd_sets(market, board)?;
        }
        let effort =
            (self.entries() / tuning.entries_per_effort).min(tuning.effort_before_deviations);
        self.improve(market, effort, board)?;
        deviations::run(self, market, board)
    }

    /// Longer lists of odd sets give a tighter relaxation, which mostly ends in a proof.
    fn list_odd_sets(&self, market: &TwoSided, board: &Board<Assignment>) -> Step {
        tracing::trace!(
            path = if self.suits_highs() {
                "odd sets"
            } else {
                "relaxed odd sets"
            }
        );
        self.check_memory()?;
        let list = |largest| {
            short_sets::build(&self.structure, market, &self.rules, largest, || {
                !board.stop.is_due()
            })
        };
        // Triangles alone are worth a search only where sets of five are already too many.
        let first = list(5).or_else(|| list(3));
        let longer = (7..=self.tuning.largest_odd_set).step_by(2).map_while(list);
        first
            .into_iter()
            .chain(longer)
            .try_for_each(|relaxation| self.bound_by(relaxation, board))
    }

    fn aid(&self, board: &Board<Assignment>) -> Step {
        let market = match &self.structure {
            Structure::OneSided(market) => {
                let moves = self.tuning.moves_per_entry * self.entries();
                return cutoffs::search(self, market, self.seed, moves, board);
            }
            Structure::TwoSided(market) => market,
        };
        let shape = self.shape();
        // Shape does not always tell which exact engine is the faster, so cores race HiGHS.
        let has_rival = shape == Shape::Sparse && self.suits_highs() && market.is_bipartite();
        for effort in growing_efforts().take(if has_rival {
            self.tuning.attempts_before_rival
        } else {
            usize::MAX
        }) {
            ascent::run(
                market,
                effort.saturating_mul(self.tuning.ascent_sweeps),
                self.tuning.uncut_length,
                board,
            )?;
            // In a huge market, that is the lead's job.
            if shape != Shape::Huge {
                self.improve(market, effort.saturating_mul(GROWTH), board)?;
            }
        }
        tracing::trace!(path = "rival");
        cores::run(self, market, board)
    }

    /// Anneals from the best matching so far. Each `effort` takes its own random path.
    fn improve(&self, market: &TwoSided, effort: usize, board: &Board<Assignment>) -> Step {
        let Some(start) = board.incumbent().filter(|_| self.rules.are_local()) else {
            return Ok(());
        };
        let (entries, tuning) = (self.entries(), &self.tuning);
        let needed = (tuning.sweeps_per_entry * entries).min(tuning.most_sweeps);
        let affordable = tuning.most_entry_visits / entries + 1;
        let has_long_lists = entries >= tuning.whole_labels_length * market.lists.agent_count();
        let labels = if has_long_lists {
            Labels::Whole
        } else {
            Labels::Halves
        };
        let (sweeps, seed) = (
            effort.saturating_mul(needed.min(affordable)),
            self.seed ^ effort as u64,
        );
        anneal(
            self,
            market,
            Assignment::clone(&start),
            labels,
            sweeps,
            seed,
            board,
        )
    }
}
