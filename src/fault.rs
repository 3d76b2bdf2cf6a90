//! What can go wrong inside kopt, as opposed to in its input.

use thiserror::Error;

/// A fault of kopt or of a solver inside it, and never of the input.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A solver refused a call or ended in a state that it should not reach.
    #[error("a solver failed: {0}")]
    Solver(String),
    /// A result did not pass kopt's own check, and was withheld.
    #[error("a self-check failed, so no result is given: {0}")]
    SelfCheck(String),
    /// A search for a proof cannot go on, because the proof would be too large to check.
    #[error("the proof has reached its limit in size")]
    ProofTooLarge,
}

impl Fault {
    pub(crate) fn out_of_memory() -> Self {
        Self::Solver("there is not enough memory to go on".into())
    }

    /// Fails unless the process could have so many more bytes.
    pub(crate) fn check_memory(bytes: usize) -> Result<(), Self> {
        if crate::market::limits::has_memory_for(bytes) {
            Ok(())
        } else {
            Err(Self::out_of_memory())
        }
    }

    pub(crate) fn no_thread(cause: impl std::fmt::Display) -> Self {
        Self::Solver(format!("no thread to search on: {cause}"))
    }
}
