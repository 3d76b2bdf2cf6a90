//! The driver: from a market to the smallest k and a verified matching that reaches it.
//!
//! A market is reduced and split into parts, engines close each part's gap, and the parts'
//! witnesses are joined, polished and verified. One-sided markets are searched over [`cover`]s,
//! and all others over [`pairing`]s. The [`schedule`] shares out the cores.

mod clock;
mod cover;
mod goal;
mod highs;
mod options;
mod pairing;
mod polish;
mod schedule;
mod solution;
mod start;
#[cfg(test)]
mod tests;
mod tuning;
mod witness;

use std::borrow::Cow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use thiserror::Error;

use clock::Clock;
use goal::{Bounds, Question};
pub use options::{Engine, Fraction, FractionError, Goal, Interrupt, Options};
use solution::Byproducts;
pub use solution::{Effort, Progress, Solution, Status};
use start::{Dead, Start};
use tuning::Tuning;

use crate::classic;
use crate::market::{Assignment, Market, MatchingError, Model, Shuffled, Structure};
use crate::mip::Fault;
use crate::model::{self, Constraints};
use crate::proof::{Claim, heading};
use crate::rules::{Promises, Rules};
use crate::verify::{certify, check_promises};

/// Why there is no [`Solution`]. A market without an answer is a [`Status`], not an error.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Stability was asked of a house allocation market.
    #[error("stability has no meaning in house allocation, where objects rank nobody")]
    NoStability,
    /// The forced engine cannot solve this kind of problem, or one this large.
    #[error(
        "the {0} engine does not apply to this market and these constraints; leave the choice to kopt"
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
    #[error(
        "kopt cannot write a proof for {0}; it can in house allocation and college admission, without stability"
    )]
    NoProof(String),
}

/// What all stages of one call share.
struct Run<'a> {
    options: &'a Options,
    tuning: &'a Tuning,
    question: Question,
    clock: Clock,
    byproducts: Mutex<Byproducts>,
}

/// What a search ends with.
struct Found {
    bounds: Bounds,
    witness: Option<Assignment>,
    /// The failure of a solver that ended the search early.
    setback: Option<Fault>,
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
    let nothing = |bounds, setback| {
        let found = Found {
            bounds,
            witness: None,
            setback,
        };
        run.conclude(market, found)
    };
    let start = match start {
        Ok(start) => start,
        Err(Dead::Impossible(reason)) => {
            let (bounds, setback) = run.rule_out(market, report)?;
            let reason = reason.filter(|_| bounds == Bounds::IMPOSSIBLE);
            return Ok(Solution {
                reason,
                ..nothing(bounds, setback)?
            });
        }
        Err(Dead::Stopped(setback)) => return Ok(nothing(Bounds::UNKNOWN, setback)?),
    };

    let carried_over = is_over_covers.then(|| start.carried_over(market.lists(), &copy));
    let start_of_copy = carried_over.as_ref().unwrap_or(&start);
    let guarantee = run.guarantee(market, &start.constraints);
    let mut found = match (&guarantee, market.structure(), &start.rules) {
        (Some(known), ..) => {
            let matching = known.theorem.matching(&copy.named(market), options.seed);
            let witness = polish::improve(
                &copy.structure,
                matching,
                &start_of_copy.constraints,
                &run.clock,
            );
            Found {
                bounds: Bounds {
                    lower: 0,
                    upper: known.most_improvers,
                },
                witness: Some(witness),
                setback: None,
            }
        }
        (_, Structure::OneSided(market), Some(rules)) if is_over_covers => {
            let best = cover::search(market, rules, &run, report)?;
            witness::of_cover(best, &copy, start_of_copy, &run)
        }
        _ => pairing::search(&copy.structure, start_of_copy, &run, report)?,
    };
    let mut placeable = None;
    if let Some(witness) = found.witness.take() {
        let witness = witness::without_waste(&copy.structure, start_of_copy, witness, &run)?;
        placeable = witness::placeable(&copy.structure, start_of_copy, &witness, &run)?;
        if !start_of_copy.constraints.allow(&copy.structure, &witness) {
            return Err(Fault::SelfCheck("the matching breaks a rule".into()).into());
        }
        found.witness = Some(copy.carry_back(market.structure(), &witness));
    }
    Ok(Solution {
        theorem: guarantee.map(|known| known.theorem.to_string()),
        placeable,
        ..run.conclude(market, found)?
    })
}

/// The side constraints that `options` ask for. If no matching meets the rules, the size is left open.
pub(crate) fn constraints(market: &Market, options: &Options) -> Result<Constraints, SolveError> {
    match Start::of(market, &Run::new(market, options, &Tuning::default()))? {
        Ok(start) => Ok(start.constraints),
        Err(Dead::Stopped(fault)) => Err(fault
            .unwrap_or_else(|| Fault::Solver("the largest size is not known".into()))
            .into()),
        Err(Dead::Impossible(_)) => {
            let promises =
                Promises::of(market, options.fix.as_ref(), options.no_worse_than.as_ref())?;
            Ok(Constraints {
                placed: None,
                stable: options.stable,
                promises,
            })
        }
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
            byproducts: Mutex::default(),
        }
    }

    /// A run for a short step that is worth taking even after the search was stopped.
    fn with_grace(&self) -> Self {
        Self {
            clock: self.clock.with_grace(),
            byproducts: Mutex::default(),
            ..*self
        }
    }

    fn byproducts(&self) -> MutexGuard<'_, Byproducts> {
        self.byproducts
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// No matching meets the rules. For a proof, the search must find that out again.
    fn rule_out(
        &self,
        market: &Market,
        report: &mut dyn FnMut(Bounds),
    ) -> Result<(Bounds, Option<Fault>), SolveError> {
        let (Structure::OneSided(structure), true) = (market.structure(), self.options.proof)
        else {
            return Ok((Bounds::IMPOSSIBLE, None));
        };
        let promises = Promises::of(
            market,
            self.options.fix.as_ref(),
            self.options.no_worse_than.as_ref(),
        )?;
        let rules = Rules::as_given(structure, promises.as_ref());
        let best = cover::search(structure, &rules, self, report)?;
        Ok((best.bounds, best.setback))
    }

    /// What the search has left, with the heading put before its proof.
    fn take_byproducts(&self, market: &Market) -> Byproducts {
        let Byproducts { effort, proof } = std::mem::take(&mut *self.byproducts());
        let Options {
            max_size,
            fix,
            no_worse_than,
            ..
        } = self.options;
        let whole = || {
            let rules = Claim {
                max_size: *max_size,
                fix: fix.clone(),
                no_worse_than: no_worse_than.clone(),
                ..Claim::default()
            };
            // No k is below 1, which takes no step to show.
            let mut steps = proof.map_or_else(|| "begin\nend\n".into(), Arc::unwrap_or_clone);
            steps.insert_str(0, &(heading(market, &rules).join("\n") + "\n"));
            Arc::new(steps)
        };
        Byproducts {
            proof: self.options.proof.then(whole),
            effort: Effort {
                elapsed: self.clock.elapsed(),
                ..effort
            },
        }
    }

    /// A theorem that already answers the question.
    fn guarantee(&self, market: &Market, constraints: &Constraints) -> Option<classic::Guarantee> {
        let (Question::AtMost(target), Engine::Auto) = (self.question, self.options.engine) else {
            return None;
        };
        let guarantees = constraints
            .are_absent(market.structure())
            .then(|| classic::guarantees(market))?;
        guarantees
            .into_iter()
            .find(|known| known.most_improvers <= target)
    }

    /// Whether the search is over covers, and not over matchings.
    fn is_over_covers(&self, market: &Market) -> bool {
        let Options { engine, stable, .. } = self.options;
        market.model().is_one_sided()
            && matches!(engine, Engine::Auto | Engine::FlowCuts)
            && !stable
    }

    /// Verifies the witness, and holds it against all that the search has claimed.
    fn conclude(
        &self,
        market: &Market,
        Found {
            bounds,
            witness,
            setback,
        }: Found,
    ) -> Result<Solution, Fault> {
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
        let (matching, proof) = verified
            .map(|(matching, proof)| (matching, (proof.deviation, proof.certificate)))
            .unzip();
        let (deviation, certificate) = proof.unzip();
        if let Some(matching) = &matching {
            let Options {
                fix, no_worse_than, ..
            } = self.options;
            check_promises(market, matching, fix.as_ref(), no_worse_than.as_ref())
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
            byproducts: self.take_byproducts(market),
        })
    }
}

/// Only branch and reduce can justify its steps.
pub(crate) fn check_provable(market: &Market, options: &Options) -> Result<(), SolveError> {
    let obstacle = match options.engine {
        _ if !options.proof => return Ok(()),
        _ if !market.model().is_one_sided() => format!("a {} market", market.model()),
        _ if options.stable => "stable matchings".into(),
        Engine::Auto | Engine::FlowCuts => return Ok(()),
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
