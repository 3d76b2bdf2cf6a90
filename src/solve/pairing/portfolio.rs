//! Which engines a component gets.
//!
//! | component | branch and cut | in a lane beside it |
//! |---|---|---|
//! | two-sided | yes | dives and annealing |
//! | two-sided with long lists | on ever longer parts of the lists first | mostly annealing |
//! | two-sided and small, or dense marriage | once the lane has had a while | a SAT engine |
//! | two-sided, with no matching known that meets the rules | the same | a SAT engine |
//! | stable college admission | no | HiGHS, and moves between cutoffs |
//!
//! The tree runs on the pool, where it can use every core. The others are long calls, and get
//! lanes.

use std::sync::Arc;

use super::anneal::{Labels, anneal};
use super::labelling::{Diver, LabelSearch, Labelling, Numbering, ShortLists};
use super::{Problem, cores, cutoffs, deviations};
use crate::fault::Fault;
use crate::market::{Assignment, Structure, TwoSided};
use crate::model::{self, textbook};
use crate::solve::Engine;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::proof_log::ProofLog;
use crate::solve::schedule::{Board, ComponentSearch, Halt, Lanes, Step, Work};
use crate::solve::tree::Context;

/// Each attempt at a better matching, or at a bound from short lists, is this many times as large
/// as the one before.
const GROWTH: usize = 2;

pub(super) struct Portfolio {
    problem: Arc<Problem>,
    /// Whether an exact engine other than the tree takes part.
    has_prover: bool,
    lanes: Lanes<Assignment>,
    labelling: Option<Arc<Labelling>>,
    search: Option<LabelSearch>,
    /// The search waits while these are at work.
    short_lists: Option<ShortLists>,
    /// The length of all rounds so far.
    played: Work,
    /// What the tree did in the last round. A visit to a large node outlasts a round.
    tree_work: Work,
    counted_visits: usize,
    /// The bound that the tree has reached.
    tree_bound: usize,
}

impl Portfolio {
    pub fn new(problem: Problem) -> Self {
        Self {
            has_prover: problem.has_prover(),
            problem: Arc::new(problem),
            lanes: Lanes::default(),
            labelling: None,
            search: None,
            short_lists: None,
            played: Work::ZERO,
            tree_work: Work::ZERO,
            counted_visits: 0,
            tree_bound: 0,
        }
    }

    fn plant_tree_if_due(&mut self, board: &Board<Assignment>) -> Step {
        let problem = &self.problem;
        let (Engine::Auto | Engine::BranchAndReduce, Structure::TwoSided(market)) =
            (problem.engine, &problem.structure)
        else {
            return Ok(());
        };
        if self.search.is_some()
            || (self.has_prover && self.played < problem.tuning.pairing.sat_alone)
        {
            return Ok(());
        }
        let labelling = Labelling::new(
            market,
            &problem.rules,
            problem.numbering.clone(),
            &problem.tuning.labels,
            &board.stop,
        );
        let labelling = Arc::new(labelling.ok_or(Halt::Closed)?);
        Fault::check_memory(labelling.program_bytes())?;
        self.search = Some(LabelSearch::new(
            labelling.clone(),
            problem.seed,
            &problem.tuning,
            problem.wants_proof,
        ));
        self.labelling = Some(labelling);
        let first_length = problem.tuning.labels.first_length;
        if problem.has_long_lists() {
            self.short_lists = problem.short_lists(first_length, board);
        }
        board.check()
    }

    fn start_lanes(&mut self, board: &Board<Assignment>) -> Step {
        let problem = self.problem.clone();
        if !self.has_prover {
            let labelling = self.labelling.clone().expect("the tree is planted at once");
            self.lanes.add(&board.stop, move |board| {
                problem.find_matchings(&labelling, usize::MAX, board)
            })?;
            return Ok(());
        }
        self.lanes
            .add(&board.stop, move |board| problem.prove(board))?;
        let problem = self.problem.clone();
        if problem.engine == Engine::Auto {
            self.lanes
                .add(&board.stop, move |board| problem.aid_prover(board))?;
        }
        Ok(())
    }

    fn play_short_lists(
        &mut self,
        mut short_lists: ShortLists,
        board: &Board<Assignment>,
        work: Work,
    ) -> Step {
        let context = self.problem.context(board, work);
        let lane_work = work.max(self.tree_work);
        let lanes_ending = rayon::in_place_scope(|scope| {
            scope.spawn(|_| self.tree_work = short_lists.run(work, context));
            self.lanes.play(board, lane_work)
        });
        board.prove(short_lists.bound());
        self.short_lists = if short_lists.is_exhausted() {
            self.problem.short_lists(GROWTH * short_lists.length, board)
        } else {
            Some(short_lists)
        };
        lanes_ending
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

    fn take_visits(&mut self) -> usize {
        let visits = self.search.as_ref().map_or(0, |search| search.tree.visits);
        visits - std::mem::replace(&mut self.counted_visits, visits)
    }

    fn play(&mut self, board: &Board<Assignment>, work: Work) -> Step {
        self.plant_tree_if_due(board)?;
        if !self.lanes.has_begun() {
            self.start_lanes(board)?;
        }
        self.played += work;
        if let Some(short_lists) = self.short_lists.take() {
            return self.play_short_lists(short_lists, board, work);
        }
        let Some(search) = &mut self.search else {
            return self.lanes.play(board, work);
        };
        let problem = &self.problem;
        let context = problem.context(board, work);
        let mut lane_work = work.max(self.tree_work);
        if !self.has_prover && search.tree.width() > 1 && search.is_proof_near(context) {
            lane_work = lane_work / problem.tuning.labels.tree_per_heuristic;
        }
        let best = board.incumbent();
        let mut found = None;
        let lanes_ending = rayon::in_place_scope(|scope| {
            scope.spawn(|_| (found, self.tree_work) = search.run(best.as_deref(), work, context));
            self.lanes.play(board, lane_work)
        });

        let mut cutoff = context.cutoff;
        if let Some(found) = found {
            cutoff = found.cost;
            // The tree has pruned by this cost, so the matching must not get lost to a time limit.
            problem.offer_at(&problem.structure.assignment(found.solution), cutoff, board)?;
        }
        self.tree_bound = self.tree_bound.max(search.tree.bound(cutoff));
        // No matching has a d above the number of agents.
        let is_impossible = self.tree_bound > problem.structure.lists().agent_count();
        board.prove(if is_impossible {
            NO_SOLUTION
        } else {
            self.tree_bound
        });
        lanes_ending
    }

    fn proof_bytes(&self) -> usize {
        self.search
            .as_ref()
            .map_or(0, |search| search.tree.proof_bytes())
    }

    fn into_proof(self) -> ProofLog {
        match (&self.labelling, &self.search) {
            (Some(labelling), Some(search)) if self.problem.wants_proof && self.tree_bound > 0 => {
                labelling.component_proof(|log| search.tree.write_proof(self.tree_bound, log))
            }
            _ => ProofLog::default(),
        }
    }

    fn rest(&mut self) {
        self.lanes.end();
    }
}

impl Problem {
    fn context<'a>(&'a self, board: &'a Board<Assignment>, work: Work) -> Context<'a> {
        Context {
            cutoff: board.cutoff(),
            root_work: work,
            tuning: &self.tuning,
            stop: &board.stop,
            wants_proof: self.wants_proof,
        }
    }

    fn mean_length(&self) -> usize {
        self.entries() / self.structure.lists().agent_count()
    }

    fn has_long_lists(&self) -> bool {
        // A proof has no step for shortening them.
        !self.wants_proof && self.mean_length() >= self.tuning.labels.long_list
    }

    /// Returns nothing once lists of this `length` would save too little.
    fn short_lists(&self, length: usize, board: &Board<Assignment>) -> Option<ShortLists> {
        let Structure::TwoSided(market) = &self.structure else {
            unreachable!("only two-sided markets have labels")
        };
        (length * self.tuning.labels.least_shortening <= self.mean_length())
            .then(|| ShortLists::new(market, length, self.context(board, Work::ZERO)))
    }

    /// In a small market, or a marriage market with nearly complete lists, conflicts are local.
    fn suits_sat(&self, market: &TwoSided) -> bool {
        let (agents, tuning) = (market.lists.agent_count(), &self.tuning.pairing);
        if !market.is_bipartite() {
            return agents <= tuning.small_roommates_agents;
        }
        let is_dense = self.entries() as f64 >= tuning.dense_share * (agents * agents) as f64;
        agents <= tuning.small_marriage_agents || (agents <= tuning.dense_agents && is_dense)
    }

    fn has_prover(&self) -> bool {
        match (self.engine, &self.structure) {
            // Only the tree can justify its steps.
            _ if self.wants_proof => false,
            (Engine::BranchAndReduce, _) => false,
            (Engine::Auto, Structure::TwoSided(market)) => {
                let lacks_start =
                    self.start.is_none() && self.entries() <= self.tuning.pairing.most_sat_entries;
                lacks_start || self.suits_sat(market)
            }
            _ => true,
        }
    }

    fn survey(&self, board: &Board<Assignment>) -> Step {
        if self.engine != Engine::Textbook {
            if let Some(start) = &self.start {
                self.offer(start, board)?;
            }
            self.settle_strict_stability(board);
        }
        if let (Engine::Auto, Structure::TwoSided(market)) = (self.engine, &self.structure)
            && self.has_prover()
        {
            self.anneal(market, 1, board)?;
        }
        // A lane would cost more than the search.
        if self.entries() <= self.tuning.pairing.tiny_entries && self.has_prover() {
            board.check()?;
            self.prove(board)?;
        }
        Ok(())
    }

    fn prove(&self, board: &Board<Assignment>) -> Step {
        match (self.engine, &self.structure) {
            (Engine::Textbook, _) => self.solve(textbook::build, board),
            (Engine::Auto | Engine::Cores, Structure::TwoSided(market))
                if market.is_bipartite() =>
            {
                tracing::trace!(path = "cores");
                cores::run(self, market, board)
            }
            (Engine::Auto | Engine::DeviationCuts, Structure::TwoSided(market)) => {
                tracing::trace!(path = "deviation cuts");
                deviations::run(self, market, board)
            }
            (Engine::Auto, Structure::OneSided(market)) if !self.suits_highs() => {
                tracing::trace!(path = "moves before HiGHS");
                let moves = self.tuning.pairing.moves_before_highs;
                cutoffs::search(self, market, !self.seed, moves, board)?;
                self.solve(model::strongest, board)
            }
            _ => self.solve(model::strongest, board),
        }
    }

    /// A short search for a good start.
    fn aid_prover(&self, board: &Board<Assignment>) -> Step {
        let tuning = &self.tuning.pairing;
        match &self.structure {
            Structure::OneSided(market) => {
                let moves = tuning.moves_per_entry * self.entries();
                cutoffs::search(self, market, self.seed, moves, board)
            }
            Structure::TwoSided(market) if market.is_bipartite() => {
                let labelling = Labelling::new(
                    market,
                    &self.rules,
                    Numbering::default(),
                    &self.tuning.labels,
                    &board.stop,
                );
                self.find_matchings(
                    &labelling.ok_or(Halt::Closed)?,
                    tuning.effort_beside_sat,
                    board,
                )
            }
            Structure::TwoSided(market) => self.anneal(market, tuning.effort_beside_sat, board),
        }
    }

    /// Dives and anneals by turns, each time for longer.
    fn find_matchings(
        &self,
        labelling: &Labelling,
        most_effort: usize,
        board: &Board<Assignment>,
    ) -> Step {
        let Structure::TwoSided(market) = &self.structure else {
            unreachable!("only two-sided markets have labels")
        };
        tracing::trace!(path = "dive");
        let mut diver = Diver::new(self.seed);
        // On long lists a dive takes seconds and seldom beats annealing, so it falls far behind.
        let can_anneal = self.start.is_some() && self.rules.are_local();
        let effort_per_dive = if can_anneal && self.has_long_lists() && !self.has_prover() {
            self.mean_length()
        } else {
            1
        };
        let mut effort: usize = 1;
        while effort <= most_effort {
            let first_steps = self.tuning.pairing.first_dive_steps;
            let steps = (effort / effort_per_dive).saturating_mul(first_steps);
            if steps > 0 {
                diver.dive(labelling, steps, board, |matching| {
                    if self.rules.allow(&self.structure, &matching) {
                        self.offer(&matching, board)?;
                    }
                    Ok(())
                })?;
            }
            self.anneal(market, effort, board)?;
            // Under some rules neither does any work, and the lane must still pause.
            board.spend(self.tuning.rounds.shortest)?;
            effort = effort.saturating_mul(GROWTH);
        }
        Ok(())
    }

    /// Anneals from the incumbent. Each `effort` takes its own random path.
    fn anneal(&self, market: &TwoSided, effort: usize, board: &Board<Assignment>) -> Step {
        let Some(start) = board.incumbent().filter(|_| self.rules.are_local()) else {
            return Ok(());
        };
        let (entries, tuning) = (self.entries(), &self.tuning.pairing);
        let needed = (tuning.sweeps_per_entry * entries).min(tuning.most_sweeps);
        let affordable = tuning.most_entry_visits / entries + 1;
        let labels = if self.mean_length() >= tuning.whole_labels_length {
            Labels::Whole
        } else {
            Labels::Halves
        };
        let sweeps = effort.saturating_mul(needed.min(affordable));
        let seed = self.seed ^ effort as u64;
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
