//! The driver: from a market to the smallest k and a verified matching that reaches it.
//!
//! A market is reduced and split into parts, engines close each part's gap, and the parts'
//! witnesses are joined, polished and verified. One-sided markets are searched over [`cover`]s,
//! and all others, side constraints included, over [`pairing`]s.

mod board;
mod clock;
mod cover;
mod highs;
mod options;
mod pairing;
mod polish;
mod schedule;
mod solution;
#[cfg(test)]
mod tests;

use thiserror::Error;

use board::NO_SOLUTION;
use clock::Clock;
pub use options::{Engine, Fraction, FractionError, Goal, Interrupt, Options};
pub use solution::{Progress, Solution, Status};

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
    constraints: Constraints,
    /// The d that would be enough, unless the least is asked for.
    target: Option<usize>,
    clock: Clock,
}

impl Run<'_> {
    /// A theorem that already meets the target.
    fn guarantee(&self, market: &Market) -> Option<classic::Guarantee> {
        let target = self.target.filter(|_| self.options.engine == Engine::Auto && self.constraints.are_absent())?;
        classic::guarantees(market).into_iter().find(|known| known.most_improvers <= target)
    }
}

/// What a search ends with. No allowed matching has a d below `lower`, and the witness has at most `upper`.
struct Found {
    lower: usize,
    upper: usize,
    witness: Option<Assignment>,
}

/// Finds the smallest k for which a k-stable matching exists, or answers another [`Goal`].
///
/// After a time limit or an interrupt, a solver's thread may run on for some seconds by itself.
pub fn solve(market: &Market, options: &Options) -> Result<Solution, SolveError> {
    solve_with_progress(market, options, |_| {})
}

/// Like [`solve`], and calls `report` on this thread many times a second while the search runs.
pub fn solve_with_progress(
    market: &Market,
    options: &Options,
    mut report: impl FnMut(Progress),
) -> Result<Solution, SolveError> {
    let structure = market.structure();
    let clock = Clock::start(options, structure.lists().edge_count());
    check_request(market, options)?;
    let constraints = Constraints::new(structure, options.max_size, options.stable);
    let requested_k = options.goal.requested_k(market.agents());
    let run = Run { options, constraints, target: requested_k.map(|k| k.saturating_sub(1)), clock };

    let guarantee = run.guarantee(market);
    let found = match (&guarantee, structure) {
        (Some(known), _) => {
            let witness =
                polish::improve(structure, known.theorem.matching(market, options.seed), constraints, &run.clock);
            Found { lower: 0, upper: known.most_improvers, witness: Some(witness) }
        }
        (None, Structure::OneSided(market)) if constraints.are_absent() && options.engine != Engine::Textbook => {
            cover::search(market, &run, &mut report)?
        }
        (None, Structure::OneSided(market)) if !options.stable && options.engine == Engine::Auto => {
            pairing::search_from(cover::search(market, &run, &mut report)?, structure, &run, &mut report)?
        }
        (None, _) => pairing::search(structure, None, &run, &mut report)?,
    };

    tracing::info!("verifying");
    let verified = found.witness.as_ref().map(|witness| certify(market, witness)).transpose()?;
    let k = verified.as_ref().map(|(_, verification)| verification.k);
    let is_within_bounds = k.is_none_or(|k| (found.lower..=found.upper).contains(&(k - 1)));
    if !is_within_bounds || found.witness.is_some_and(|witness| !constraints.allow(structure, &witness)) {
        return Err(Fault::SelfCheck("the matching is not what the search claimed".into()).into());
    }
    let k_lower_bound = (found.lower != NO_SOLUTION).then(|| found.lower + 1);
    let (matching, proof) = verified.map(|(matching, proof)| (matching, (proof.deviation, proof.certificate))).unzip();
    let (deviation, certificate) = proof.unzip();
    Ok(Solution {
        format: Solution::FORMAT,
        model: market.model(),
        agents: market.agents(),
        status: Status::of(k, k_lower_bound, requested_k),
        k,
        k_lower_bound,
        requested_k,
        max_size: options.max_size,
        stable: options.stable,
        theorem: guarantee.map(|known| known.theorem.to_string()),
        matching,
        deviation,
        certificate,
    })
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
        Engine::FlowCuts => model.is_one_sided() && !options.max_size && !options.stable,
        Engine::Cores => model == Model::Marriage,
        Engine::DeviationCuts => !model.is_one_sided(),
    };
    if is_suited { Ok(()) } else { Err(SolveError::UnsuitedEngine(options.engine)) }
}
