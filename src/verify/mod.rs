//! How many agents can improve on a matching at once, with proof from both sides.
//!
//! A *deviation* shows that so many can, and a *certificate* that no more can. Two methods find
//! them, and [`check`] accepts or refuses them without calling either.

mod certificate;
mod checker;
mod combinatorial;
mod gains;
mod linear;
#[cfg(test)]
mod tests;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thiserror::Error;

pub use certificate::{Certificate, OddSet};
pub use checker::{Refusal, check, check_limits, check_promises};
pub(crate) use combinatorial::{Dual, Evidence};
pub use gains::{Gains, gains};

use crate::fault::Fault;
use crate::market::{Assignment, Market, Matching, MatchingError};
use crate::named::named;

named! {
    /// How [`verify_by`] finds its answer. All methods give the same k.
    #[derive(Default)]
    VerifyMethod {
        /// A maximum flow for one-sided markets, and a maximum weight matching for two-sided ones.
        #[default]
        Combinatorial = "combinatorial",
        /// The linear program over the matching polytope, and its dual.
        LinearProgram = "lp",
    }
}

/// The smallest k for which a matching is k-stable, and the proof.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Verification {
    /// The number of voters.
    pub agents: usize,
    /// One more than the most agents who can be strictly better off at once.
    pub k: usize,
    /// A matching in which k − 1 agents are better off.
    pub deviation: Matching,
    /// Why no matching does that for k agents.
    pub certificate: Certificate,
    /// The pairs who would both rather be together, where that has a meaning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocking_pairs: Option<usize>,
}

/// Why a matching could not be verified.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// It is not a matching of the market.
    #[error(transparent)]
    Matching(#[from] MatchingError),
    /// kopt failed.
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// Finds the smallest k for which `matching` is k-stable, in polynomial time.
pub fn verify(market: &Market, matching: &Matching) -> Result<Verification, VerifyError> {
    verify_by(market, matching, VerifyMethod::default())
}

/// Like [`verify`], by a method of one's choice.
pub fn verify_by(
    market: &Market,
    matching: &Matching,
    method: VerifyMethod,
) -> Result<Verification, VerifyError> {
    let assignment = market.resolve_whole(matching)?;
    let proof = match method {
        VerifyMethod::Combinatorial => Evidence::find(market.structure(), &assignment),
        VerifyMethod::LinearProgram => linear::prove_apart(market.structure(), &assignment)?,
    };
    Ok(checked(market, matching, &assignment, &proof)?)
}

/// Names a matching that kopt made, and verifies it. No matching leaves the library any other way.
pub(crate) fn certify(
    market: &Market,
    assignment: &Assignment,
) -> Result<(Matching, Verification), Fault> {
    if !market.structure().admits(assignment) {
        return Err(Fault::SelfCheck(
            "an algorithm returned something that is not a matching".into(),
        ));
    }
    let matching = market.name_pairs(assignment);
    let verification = checked(
        market,
        &matching,
        assignment,
        &Evidence::find(market.structure(), assignment),
    )?;
    Ok((matching, verification))
}

fn checked(
    market: &Market,
    matching: &Matching,
    assignment: &Assignment,
    proof: &Evidence,
) -> Result<Verification, Fault> {
    let (k, deviation, certificate) = (
        proof.improvers + 1,
        market.name_pairs(&proof.deviation),
        Certificate::new(market, &proof.dual),
    );
    check(market, matching, k, &deviation, &certificate)
        .map_err(|refusal| Fault::SelfCheck(refusal.to_string()))?;
    Ok(Verification {
        agents: market.agents(),
        k,
        deviation,
        certificate,
        blocking_pairs: market.blocking_pairs(assignment),
    })
}
