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
#[cfg(test)]
mod tests;
mod tuning;

use thiserror::Error;

use clock::Clock;
use goal::{Bounds, Question};
pub use options::{Engine, Fraction, FractionError, Goal, Interrupt, Options};
pub use solution::{Progress, Solution, Status};
use tuning::Tuning;

use crate::classic;
use crate::market::{Assignment, Market, Model, Structure};
use crate::mip::Fault;
use crate::model::{self, Constraints};
use crate::verify::certify;

/// Why there is no [`Solution`]. A market without an answer is a [`Status`], not an error.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SolveError {
    /// Stability was asked of a house allocation market.
    #[error("stability has no meaning in house allocation, where objects rank nobody")]
    NoStability,
    /// The forced engine cannot solve this kind of problem, or one this large.
    #[error("the {0} engine does not apply to this market and these constraints; leave the choice to kopt")]
    UnsuitedEngine(Engine),
    /// kopt failed.
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// What all stages of one call share.
struct Run<'a> {
    options: &'a Options,
    tuning: &'a Tuning,
    constraints: Constraints,
    question: Question,
    clock: Clock,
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
    solve_tuned(market, options, &Tuning::default(), &mut |bounds| report(bounds.progress()))
}

fn solve_tuned(
    market: &Market,
    options: &Options,
    tuning: &Tuning,
    report: &mut dyn FnMut(Bounds),
) -> Result<Solution, SolveError> {
    let structure = market.structure();
    let clock = Clock::start(options, structure);
    check_request(market, options)?;
    let largest = options.max_size.then(|| structure.largest_matching_while(|| clock.allows_first_matching()));
    let placed = largest.iter().flatten().map(Assignment::placed).next();
    let (constraints, question) =
        (Constraints { placed, stable: options.stable }, Question::of(options, market.agents()));
    let run = Run { options, tuning, constraints, question, clock };

    let guarantee = run.guarantee(market);
    let found = match (&guarantee, &largest, structure) {
        (_, Some(None), _) => Found { bounds: Bounds::UNKNOWN, witness: None, setback: None },
        (Some(known), ..) => {
            let witness =
                polish::improve(structure, known.theorem.matching(market, options.seed), constraints, &run.clock);
            Found { bounds: Bounds { lower: 0, upper: known.most_improvers }, witness: Some(witness), setback: None }
        }
        (_, _, Structure::OneSided(market)) if run.is_over_covers() => {
            cover::search(market, largest.flatten(), &run, report)?
        }
        _ => pairing::search(structure, largest.flatten().as_ref(), &run, report)?,
    };
    let theorem = guarantee.map(|known| known.theorem.to_string());
    Ok(Solution { theorem, ..run.conclude(market, found)? })
}

impl Run<'_> {
    /// A theorem that already answers the question.
    fn guarantee(&self, market: &Market) -> Option<classic::Guarantee> {
        let Question::AtMost(target) = self.question else { return None };
        let Options { engine: Engine::Auto, max_size: false, stable: false, .. } = self.options else { return None };
        classic::guarantees(market).into_iter().find(|known| known.most_improvers <= target)
    }

    /// Whether a one-sided market is searched over covers.
    fn is_over_covers(&self) -> bool {
        match self.options.engine {
            Engine::Auto | Engine::FlowCuts => !self.options.stable,
            Engine::Split => self.constraints.are_absent(),
            _ => false,
        }
    }

    /// Verifies the witness, and holds it against all that the search has claimed.
    fn conclude(&self, market: &Market, Found { bounds, witness, setback }: Found) -> Result<Solution, Fault> {
        tracing::info!("verifying");
        let verified = witness.as_ref().map(|witness| certify(market, witness)).transpose()?;
        let k = verified.as_ref().map(|(_, verification)| verification.k);
        let is_within_bounds = k.is_none_or(|k| (bounds.lower..=bounds.upper).contains(&(k - 1)));
        if !is_within_bounds || witness.is_some_and(|witness| !self.constraints.allow(market.structure(), &witness)) {
            return Err(Fault::SelfCheck("the matching is not what the search claimed".into()));
        }

        let (k_lower_bound, requested_k) =
            (bounds.lower.checked_add(1), self.options.goal.requested_k(market.agents()));
        let status = Status::of(k, k_lower_bound, requested_k);
        let is_settled = self.question.is_settled_by(Bounds { upper: k.map_or(bounds.upper, |k| k - 1), ..bounds });
        let (matching, proof) =
            verified.map(|(matching, proof)| (matching, (proof.deviation, proof.certificate))).unzip();
        let (deviation, certificate) = proof.unzip();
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
            theorem: None,
            gap_reached: is_settled && status == Status::Feasible && requested_k.is_none(),
            warning: setback.filter(|_| !is_settled).map(|fault| fault.to_string()),
            matching,
            deviation,
            certificate,
        })
    }
}

fn check_request(market: &Market, options: &Options) -> Result<(), SolveError> {
    let model = market.model();
    if options.stable && model == Model::HouseAllocation {
        return Err(SolveError::NoStability);
    }
    let is_suited = match options.engine {
        Engine::Auto => true,
        Engine::Textbook => model::fits(market.structure()),
        Engine::Split => model != Model::Roommates && model::fits(market.structure()),
        Engine::FlowCuts => model.is_one_sided() && !options.stable,
        Engine::Cores => model == Model::Marriage,
        Engine::DeviationCuts => !model.is_one_sided(),
    };
    if is_suited { Ok(()) } else { Err(SolveError::UnsuitedEngine(options.engine)) }
}
