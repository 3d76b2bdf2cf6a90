//! The driver: from a market to the smallest k and a verified matching that reaches it.
//!
//! The search works with d = k − 1, the most agents who could be better off at once. A call takes
//! four steps:
//!
//! 1. [`start`] finds out whether the rules can be met, and how many they let be placed.
//! 2. An engine closes the gap between a lower bound and the best matching. One-sided markets are
//!    searched over [`cover`]s, and all others over [`pairing`]s. Both split the market into
//!    components, and the [`schedule`] shares out the cores among those.
//! 3. [`witness`] chooses a fair and useful matching among those that are as good.
//! 4. That matching is verified in integers.
//!
//! `models/README.md` has a glossary and a worked example.

mod clock;
mod cover;
mod goal;
mod highs;
mod options;
mod pairing;
mod polish;
mod proof_log;
mod schedule;
mod simd;
mod solution;
mod start;
#[cfg(test)]
mod tests;
mod tree;
mod tuning;
mod witness;

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thiserror::Error;

use clock::Clock;
use goal::{Bounds, Question};
pub use options::{Engine, Fraction, FractionError, Goal, Interrupt, Options};
use proof_log::ProofLog;
use schedule::Request;
use solution::Byproducts;
pub use solution::{Effort, Progress, Solution, Status};
use start::{Dead, Start};
use tuning::Tuning;

use crate::classic::{self, Theorem};
use crate::fault::Fault;
use crate::market::{Assignment, Market, MatchingError, Model, Shuffled, Structure};
use crate::model;
use crate::proof::heading;
use crate::rules::Rules;
use crate::verify::{Evidence, certify, check_limits, check_promises};

/// Why there is no [`Solution`]. A market without an answer is a [`Status`], not an error.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Stability was asked of a house allocation market.
    #[error("stability has no meaning in house allocation, where objects rank nobody")]
    NoStability,
    /// The forced engine cannot solve this kind of problem, or one this large.
    #[error(
        "the {0} engine does not apply to this market and these constraints; \
         leave the choice to kopt"
    )]
    UnsuitedEngine(Engine),
    /// kopt failed.
    #[error(transparent)]
    Fault(#[from] Fault),
    /// Stability was asked of a market with this kind of rule.
    #[error("stability has no accepted meaning beside {0}; leave out one or the other")]
    NoStabilityBeside(&'static str),
    /// The matching of [`Options::fix`] or [`Options::no_worse_than`] is not one of the market.
    #[error("in the matching of the rule \"{rule}\", {error}")]
    #[non_exhaustive]
    Rule {
        /// The name of the option.
        rule: &'static str,
        /// What is wrong with its matching.
        error: MatchingError,
    },
    /// [`Options::proof`] was asked for this, where no engine can justify its steps.
    #[error("kopt cannot write a proof for {0}; leave out the proof")]
    NoProof(String),
    /// [`Options::min_placed`] was given for a two-sided market.
    #[error("a least number placed can be asked only in house allocation and college admission")]
    NoMinPlaced,
}

/// What all stages of one call share.
struct Run<'a> {
    options: &'a Options,
    tuning: &'a Tuning,
    question: Question,
    clock: Clock,
    effort: Mutex<Effort>,
}

/// What a search ends with.
struct Found {
    bounds: Bounds,
    witness: Option<Assignment>,
    /// The failure of a solver that ended the search early.
    setback: Option<Fault>,
    /// It shows the lower bound, if a proof is wanted.
    proof: ProofLog,
}

impl Found {
    fn new(bounds: Bounds, witness: Option<Assignment>) -> Self {
        Self {
            bounds,
            witness,
            setback: None,
            proof: ProofLog::default(),
        }
    }
}

/// Finds the smallest k for which a k-stable matching exists, or answers another [`Goal`].
///
/// No thread outlives the call.
pub fn solve(market: &Market, options: &Options) -> Result<Solution, SolveError> {
    solve_with_progress(market, options, |_| {})
}

/// Like [`solve`], and calls `report` on this thread many times a second while the search runs.
pub fn solve_with_progress(
    market: &Market,
    options: &Options,
    mut report: impl FnMut(Progress),
) -> Result<Solution, SolveError> {
    solve_tuned(market, options, &Tuning::default(), &mut |bounds| {
        report(bounds.progress())
    })
}

fn solve_tuned(
    market: &Market,
    options: &Options,
    tuning: &Tuning,
    report: &mut dyn FnMut(Bounds),
) -> Result<Solution, SolveError> {
    check_provable(market, options)?;
    let run = Run::new(market, options, tuning);
    // Whatever chooses who gets what works on this copy, so that the seed decides among equals.
    let copy = Shuffled::new(market, options.seed);
    let is_over_covers = run.is_over_covers(market);
    // A cover names no agent, and its proof names the objects in their given order.
    let searched = if is_over_covers {
        Cow::Borrowed(market)
    } else {
        Cow::Owned(copy.named(market))
    };
    let start = Start::of(&searched, &run)?;
    check_engine(market, options)?;
    let start = match start {
        Ok(start) => start,
        Err(Dead::Impossible(reason)) => {
            let found = run.rule_out(&searched, &copy, report)?;
            let reason = reason.filter(|_| found.bounds == Bounds::IMPOSSIBLE);
            return Ok(Solution {
                reason,
                ..run.conclude(market, found)?
            });
        }
        Err(Dead::Stopped(setback)) => {
            let found = Found {
                setback,
                ..Found::new(Bounds::UNKNOWN, None)
            };
            return Ok(run.conclude(market, found)?);
        }
    };

    let carried_over = is_over_covers.then(|| start.carried_over(market.lists(), &copy));
    let start_of_copy = carried_over.as_ref().unwrap_or(&start);
    let guarantee = run.guarantee(market, &start.rules);
    let mut found = match (&guarantee, market.structure(), &start.narrowed) {
        (Some(known), ..) => run.by_theorem(known, &copy.named(market), &start_of_copy.rules),
        (_, Structure::OneSided(market), Some(rules)) if is_over_covers => {
            let best = cover::cheapest_cover(market, rules, &run, Request::of(&run), report)?;
            witness::of_cover(best, &copy, start_of_copy, &run)
        }
        _ => pairing::search(&copy, start_of_copy, &run, report)?,
    };
    let is_answered = run.question.is_settled_by(found.bounds);
    let theorem = guarantee
        .filter(|_| is_answered)
        .map(|known| known.theorem.to_string());
    let mut placeable = None;
    if let Some(witness) = found.witness.take() {
        let witness = witness::without_waste(&copy.structure, start_of_copy, witness, &run)?;
        placeable = witness::placeable(&copy.structure, start_of_copy, &witness, &run)?;
        if !start_of_copy.rules.allow(&copy.structure, &witness) {
            return Err(Fault::SelfCheck("the matching breaks a rule".into()).into());
        }
        found.witness = Some(copy.carry_back(market.structure(), &witness));
    }
    Ok(Solution {
        theorem,
        placeable,
        ..run.conclude(market, found)?
    })
}

/// The rules that `options` ask for. If no matching meets the rules, the size is left open.
pub(crate) fn rules(market: &Market, options: &Options) -> Result<Rules, SolveError> {
    match Start::of(market, &Run::new(market, options, &Tuning::default()))? {
        Ok(start) => Ok(start.rules),
        Err(Dead::Stopped(fault)) => Err(fault
            .unwrap_or_else(|| Fault::Solver("the largest size is not known".into()))
            .into()),
        Err(Dead::Impossible(_)) => Ok(Rules {
            stable: options.stable,
            ..Rules::given(market, &options.claim())?
        }),
    }
}

impl<'a> Run<'a> {
    fn new(market: &Market, options: &'a Options, tuning: &'a Tuning) -> Self {
        let (question, clock) = (
            Question::of(options, market.agents()),
            Clock::start(options, market.structure()),
        );
        Self {
            options,
            tuning,
            question,
            clock,
            effort: Mutex::default(),
        }
    }

    /// A run for a short step that is worth taking even after the search was stopped.
    fn with_grace(&self) -> Self {
        Self {
            clock: self.clock.with_grace(),
            effort: Mutex::default(),
            ..*self
        }
    }

    fn effort(&self) -> MutexGuard<'_, Effort> {
        self.effort.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// No matching meets the rules. For a proof, the search must find that out again.
    fn rule_out(
        &self,
        searched: &Market,
        copy: &Shuffled,
        report: &mut dyn FnMut(Bounds),
    ) -> Result<Found, SolveError> {
        // That there are not so many agents takes no step.
        if !self.options.proof || self.options.min_placed > Some(searched.agents()) {
            return Ok(Found::new(Bounds::IMPOSSIBLE, None));
        }
        let rules = Rules::given(searched, &self.options.claim())?;
        let Structure::OneSided(market) = searched.structure() else {
            let start = Start {
                rules: Rules {
                    stable: self.options.stable,
                    ..rules
                },
                narrowed: None,
                known: Vec::new(),
            };
            return Ok(pairing::search(copy, &start, self, report)?);
        };
        let best = cover::cheapest_cover(market, &rules, self, Request::of(self), report)?;
        Ok(Found {
            bounds: best.bounds,
            witness: None,
            setback: best.setback,
            proof: best.proof,
        })
    }

    fn byproducts(&self, market: &Market, proof: ProofLog) -> Byproducts {
        let claim = self.options.claim();
        let file = || Arc::new(proof.into_file(&heading(market, &claim)));
        Byproducts {
            proof: self.options.proof.then(file),
            effort: Effort {
                elapsed: self.clock.elapsed(),
                ..*self.effort()
            },
        }
    }

    /// A theorem that already answers the question.
    fn guarantee(&self, market: &Market, rules: &Rules) -> Option<classic::Guarantee> {
        let (Question::AtMost(target), Engine::Auto) = (self.question, self.options.engine) else {
            return None;
        };
        let guarantees = rules.are_absent().then(|| classic::guarantees(market))?;
        let sufficient = guarantees
            .into_iter()
            .filter(|known| known.most_improvers <= target);
        // The two-thirds theorem has by far the slowest algorithm.
        sufficient.min_by_key(|known| known.theorem == Theorem::TwoThirds)
    }

    fn by_theorem(&self, known: &classic::Guarantee, market: &Market, rules: &Rules) -> Found {
        let (structure, seed) = (market.structure(), self.options.seed);
        let keep_going = || !self.clock.search.is_due();
        let found = |matching, upper| {
            let witness = polish::improve(structure, matching, rules, &self.clock);
            Found::new(Bounds { lower: 0, upper }, Some(witness))
        };
        // A stable partition is seldom worse than two thirds, and takes only linear time.
        let mut stand_in = None;
        if let (Theorem::TwoThirds, Structure::TwoSided(pairs)) = (known.theorem, structure) {
            let matching = classic::partition_matching(pairs, seed);
            let improvers = Evidence::find(structure, &matching).improvers;
            if self.question.is_settled_by(Bounds {
                lower: 0,
                upper: improvers,
            }) {
                return found(matching, improvers);
            }
            stand_in = Some((matching, improvers));
        }
        let matching = known.theorem.matching(market, seed, keep_going);
        let best = matching.map(|it| (it, known.most_improvers)).or(stand_in);
        let (matching, upper) = best.expect("only the two-thirds theorem can be called off");
        found(matching, upper)
    }

    /// Whether the search is over covers, and not over matchings.
    fn is_over_covers(&self, market: &Market) -> bool {
        let Options { engine, stable, .. } = self.options;
        market.model().is_one_sided()
            && matches!(
                engine,
                Engine::Auto | Engine::BranchAndReduce | Engine::FlowCuts
            )
            && !stable
    }

    /// Verifies the witness, and holds it against all that the search has claimed.
    fn conclude(&self, market: &Market, found: Found) -> Result<Solution, Fault> {
        let Found {
            bounds,
            witness,
            setback,
            proof,
        } = found;
        // No k is below 1, which takes no step to show.
        let proof = if bounds.lower > 0 {
            proof
        } else {
            ProofLog::default()
        };
        tracing::info!("verifying");
        let verified = witness
            .as_ref()
            .map(|witness| certify(market, witness))
            .transpose()?;
        let k = verified.as_ref().map(|(_, verification)| verification.k);
        let is_within_bounds = k.is_none_or(|k| (bounds.lower..=bounds.upper).contains(&(k - 1)));
        if !is_within_bounds {
            return Err(Fault::SelfCheck(
                "the matching is not what the search claimed".into(),
            ));
        }

        let (k_lower_bound, requested_k) = (
            bounds.lower.checked_add(1),
            self.options.goal.requested_k(market.agents()),
        );
        let status = Status::of(k, k_lower_bound, requested_k);
        let is_settled = self.question.is_settled_by(Bounds {
            upper: k.map_or(bounds.upper, |k| k - 1),
            ..bounds
        });
        let (matching, verification) = verified.unzip();
        let (deviation, certificate) = verification
            .map(|it| (it.deviation, it.certificate))
            .unzip();
        if let Some(matching) = &matching {
            let Options {
                fix, no_worse_than, ..
            } = self.options;
            check_promises(market, matching, fix.as_ref(), no_worse_than.as_ref())
                .and_then(|()| {
                    check_limits(
                        market,
                        matching,
                        self.options.min_placed,
                        self.options.max_rank,
                    )
                })
                .map_err(|broken| Fault::SelfCheck(broken.to_string()))?;
        }
        Ok(Solution {
            format: Solution::FORMAT,
            model: market.model(),
            agents: market.agents(),
            status,
            k,
            k_lower_bound,
            requested_k,
            max_size: self.options.max_size,
            stable: self.options.stable,
            fix: self.options.fix.clone(),
            no_worse_than: self.options.no_worse_than.clone(),
            min_placed: self.options.min_placed,
            max_rank: self.options.max_rank,
            groups: market.structure().has_groups(),
            minimums: market.structure().has_minimums(),
            theorem: None,
            seed: Some(self.options.seed),
            placeable: None,
            reason: None,
            gap_reached: is_settled && status == Status::Feasible && requested_k.is_none(),
            warning: setback
                .filter(|_| !is_settled)
                .map(|fault| fault.to_string()),
            matching,
            deviation,
            certificate,
            byproducts: self.byproducts(market, proof),
        })
    }
}

/// Only branch and reduce can justify its steps.
pub(crate) fn check_provable(market: &Market, options: &Options) -> Result<(), SolveError> {
    let obstacle = match options.engine {
        _ if !options.proof => return Ok(()),
        _ if options.stable && market.model().is_one_sided() => {
            "stable matchings in college admission".into()
        }
        Engine::Auto | Engine::BranchAndReduce | Engine::FlowCuts => return Ok(()),
        engine => format!("the {engine} engine"),
    };
    Err(SolveError::NoProof(obstacle))
}

fn check_engine(market: &Market, options: &Options) -> Result<(), SolveError> {
    let model = market.model();
    let is_suited = match options.engine {
        Engine::Auto => true,
        Engine::Textbook => model::fits(market.structure()),
        Engine::Split => model != Model::Roommates && model::fits(market.structure()),
        Engine::BranchAndReduce => !model.is_one_sided() || !options.stable,
        Engine::FlowCuts => model.is_one_sided() && !options.stable,
        Engine::Cores => model == Model::Marriage,
        Engine::DeviationCuts => !model.is_one_sided(),
    };
    if is_suited {
        Ok(())
    } else {
        Err(SolveError::UnsuitedEngine(options.engine))
    }
}
