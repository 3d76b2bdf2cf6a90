//! The matchings of a two-sided market as clauses in CaDiCaL. See `models/sat.md`.

use std::cell::Cell;
use std::rc::Rc;

use index_vec::IndexVec;
use rustsat::encodings::card::{BoundUpper, BoundUpperIncremental, Totalizer};
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::solvers::{
    ControlSignal, GetInternalStats, LimitConflicts, Solve, SolveIncremental, SolveStats,
    SolverResult, Terminate,
};
use rustsat::types::{Clause, Lit, TernaryVal};
use rustsat_cadical::CaDiCaL;

use crate::fault::Fault;
use crate::graph::heaviest_matching_while;
use crate::market::{Assignment, Edge, TwoSided};
use crate::rules::Rules;
use crate::solve::schedule::{Board, Halt, Step, Work};

const PROPAGATION: Work = Work::nanos(130);
const CLAUSE: Work = Work::nanos(150);
/// Each call goes through all variables once.
const CALL_PER_VARIABLE: Work = Work::nanos(3);

/// CaDiCaL cannot survive a failed allocation. It may double its arrays at any time, so there must
/// be room for so much more for each clause, and for each list entry before it starts.
const BYTES_PER_CLAUSE: usize = 150;
const BYTES_PER_ENTRY: usize = 1500;
/// The memory is looked at after so many clauses, and before each call without a limit.
const CLAUSES_PER_LOOK: usize = 1 << 14;

pub(super) struct Clauses<'a> {
    market: &'a TwoSided,
    board: &'a Board<Assignment>,
    solver: CaDiCaL<'a, 'static>,
    pace: Rc<Pace>,
    variables: BasicVarManager,
    added: usize,
    matched: IndexVec<Edge, Lit>,
    /// Whether the edge's owner prefers it to what it holds.
    pub envies: IndexVec<Edge, Lit>,
}

/// CaDiCaL asks every few decisions whether to go on, and tells its effort only after a call.
/// So each question counts for the mean work between two questions so far.
#[derive(Default)]
struct Pace {
    questions: Cell<usize>,
    work_per_question: Cell<Work>,
    counted: Cell<Work>,
}

impl Pace {
    fn ask(&self) -> Work {
        self.questions.update(|count| count + 1);
        self.counted
            .update(|counted| counted + self.work_per_question.get());
        self.work_per_question.get()
    }

    /// What is still to count after a call, when all calls together have taken `total`.
    fn settle(&self, total: Work) -> Work {
        self.work_per_question
            .set(total / self.questions.get().max(1));
        total.beyond(self.counted.replace(total))
    }
}

pub(super) enum Answer {
    Satisfiable,
    /// These assumptions cannot all hold.
    Core(Vec<Lit>),
    Unknown,
}

fn failed(error: impl std::fmt::Display) -> Fault {
    Fault::Solver(format!("CaDiCaL: {error}"))
}

impl<'a> Clauses<'a> {
    pub fn new(market: &'a TwoSided, rules: &Rules, board: &'a Board<Assignment>) -> Step<Self> {
        let lists = &market.lists;
        Fault::check_memory(BYTES_PER_ENTRY * lists.edge_count())?;
        let mut solver = CaDiCaL::default();
        // The calls are many, short and mostly unsatisfiable, so nothing that prepares a long
        // search pays.
        for option in ["chrono", "inprocessing", "stabilize", "lucky", "walk"] {
            solver.set_option(option, 0).map_err(failed)?;
        }
        let pace = Rc::new(Pace::default());
        let own_pace = pace.clone();
        solver.attach_terminator(move || {
            if board.spend(own_pace.ask()).is_ok() {
                ControlSignal::Continue
            } else {
                ControlSignal::Terminate
            }
        });
        let mut clauses = Self {
            market,
            board,
            solver,
            pace,
            variables: BasicVarManager::default(),
            added: 0,
            matched: IndexVec::new(),
            envies: IndexVec::new(),
        };
        for edge in lists.edges() {
            let matched = clauses
                .matched
                .get(market.mirror[edge])
                .copied()
                .unwrap_or_else(|| clauses.literal());
            clauses.matched.push(matched);
        }
        for agent in lists.agents() {
            let mut holds_earlier = None;
            for tier in lists.tiers_of(agent) {
                for edge in tier.clone() {
                    holds_earlier =
                        Some(clauses.exactly_one_of(holds_earlier, clauses.matched[edge])?);
                }
                clauses
                    .envies
                    .extend(tier.filter_map(|_| holds_earlier.map(|holds| !holds)));
            }
        }
        if rules.stable {
            market.pairs().try_for_each(|pair| {
                clauses.add([!clauses.envies[pair], !clauses.envies[market.mirror[pair]]])
            })?;
        }
        for agent in lists.agents().filter(|&agent| rules.must_place[agent]) {
            let pairs: Vec<_> = lists.of(agent).map(|edge| clauses.matched[edge]).collect();
            clauses.add(pairs)?;
        }
        for pair in market.pairs().filter(|&pair| !rules.allows[pair]) {
            clauses.add([!clauses.matched[pair]])?;
        }
        if rules.least_placed > 0 {
            clauses.require_maximum_size(rules)?;
        }
        Ok(clauses)
    }

    /// A literal that says whether either holds. Both never do.
    fn exactly_one_of(&mut self, earlier: Option<Lit>, this: Lit) -> Step<Lit> {
        let Some(earlier) = earlier else {
            return Ok(this);
        };
        let either = self.literal();
        self.add([!earlier, !this])?;
        self.add([!earlier, either])?;
        self.add([!this, either])?;
        self.add([!either, earlier, this]).map(|()| either)
    }

    /// A matching is largest exactly when it is complementary to the dual of a largest one.
    /// That takes no counting, which SAT solvers are bad at.
    fn require_maximum_size(&mut self, rules: &Rules) -> Step {
        let (market, lists) = (self.market, &self.market.lists);
        let (_, allowed) = market.graph(|pair| rules.allows[pair].into());
        let dual =
            heaviest_matching_while(lists.agent_count(), &allowed, || !self.board.stop.is_due());
        let dual = dual.ok_or(Halt::Closed)?;
        let mut set_of = vec![None; lists.agent_count()];
        for (set, (members, _)) in dual.odd_sets.iter().enumerate() {
            for &member in members.iter() {
                set_of[member] = Some(set);
            }
        }
        let mut has_outsider = vec![None; dual.odd_sets.len()];
        for agent in lists.agents() {
            let set = set_of[agent.index()];
            let is_inside =
                |&edge: &Edge| set.is_some() && set_of[market.partner(edge).index()] == set;
            for edge in lists.of(agent) {
                let labels = dual.label[agent.index()] + dual.label[market.partner(edge).index()];
                if labels + u32::from(is_inside(&edge)) > 1 {
                    self.add([!self.matched[edge]])?;
                }
            }
            if dual.label[agent.index()] > 0 {
                self.add(
                    lists
                        .of(agent)
                        .map(|edge| self.matched[edge])
                        .collect::<Vec<_>>(),
                )?;
            }
            if let Some(set) = set {
                let is_outsider = self.literal();
                let inside: Vec<_> = lists
                    .of(agent)
                    .filter(is_inside)
                    .map(|edge| self.matched[edge])
                    .collect();
                self.add(inside.into_iter().chain([is_outsider]))?;
                has_outsider[set] = Some(self.exactly_one_of(has_outsider[set], is_outsider)?);
            }
        }
        Ok(())
    }

    pub fn literal(&mut self) -> Lit {
        self.variables.new_lit()
    }

    pub fn add(&mut self, literals: impl IntoIterator<Item = Lit>) -> Step {
        self.solver
            .add_clause(Clause::from_iter(literals))
            .map_err(failed)?;
        self.added += 1;
        if self.added.is_multiple_of(CLAUSES_PER_LOOK) {
            self.check_memory()?;
        }
        self.board.spend(CLAUSE)
    }

    fn check_memory(&self) -> Result<(), Fault> {
        Fault::check_memory(BYTES_PER_CLAUSE * self.added.max(self.solver.n_clauses()))
    }

    /// A literal that allows at most `most` of the counter's inputs, unless that is no limit.
    pub fn at_most(&mut self, counter: &mut Totalizer, most: usize) -> Step<Option<Lit>> {
        counter
            .encode_ub_change(most..=most, &mut self.solver, &mut self.variables)
            .map_err(failed)?;
        Ok(counter.enforce_ub(most).map_err(failed)?.first().copied())
    }

    /// Gives up after `conflicts`, if there is such a limit.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u32>) -> Step<Answer> {
        if conflicts.is_none() {
            self.check_memory()?;
        }
        self.solver.limit_conflicts(conflicts).map_err(failed)?;
        let result = self.solver.solve_assumps(assumptions).map_err(failed)?;
        let uncounted = self.pace.settle(PROPAGATION * self.solver.propagations());
        self.board
            .spend(uncounted + CALL_PER_VARIABLE * self.variables.n_used() as usize)?;
        Ok(match result {
            SolverResult::Sat => Answer::Satisfiable,
            SolverResult::Unsat => Answer::Core(
                self.solver
                    .core()
                    .map_err(failed)?
                    .into_iter()
                    .map(|literal| !literal)
                    .collect(),
            ),
            SolverResult::Interrupted => Answer::Unknown,
        })
    }

    /// The matching of the last satisfiable call.
    pub fn assignment(&self) -> Step<Assignment> {
        let mut pairs = Vec::new();
        for pair in self.market.pairs() {
            pairs.extend(
                (self.solver.lit_val(self.matched[pair]).map_err(failed)? == TernaryVal::True)
                    .then_some(pair),
            );
        }
        Ok(self.market.assignment(pairs))
    }
}
