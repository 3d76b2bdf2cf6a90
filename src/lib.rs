//! How many people could all be better off at once under another allocation, and how small can
//! that number be made?
//!
//! A matching is *k-stable* if no other matching makes k or more agents strictly better off.
//! [`solve()`] finds the smallest k that a [`Market`] allows, [`verify()`] finds the k of a given
//! [`Matching`], and [`compare()`] sets the optimum beside the mechanisms in use.
//!
//! ```
//! use kopt::{MarketBuilder, Model, Options, Status};
//!
//! // Three people rank three rooms alike.
//! let mut builder = MarketBuilder::new(Model::HouseAllocation);
//! for name in ["ann", "bob", "cy"] {
//!     builder.agent(name, [["attic"], ["barn"], ["cellar"]])?;
//! }
//! let market = builder.build()?;
//!
//! // Whoever gets what, the two without the attic could both move up.
//! let solution = kopt::solve(&market, &Options::default())?;
//! assert_eq!((solution.status, solution.k), (Status::Optimal, Some(3)));
//!
//! // The proof of k can be checked without trusting any algorithm.
//! let (matching, deviation) = (solution.matching.unwrap(), solution.deviation.unwrap());
//! kopt::check(&market, &matching, 3, &deviation, &solution.certificate.unwrap())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Markets also come from files, through [`format`](mod@format), and from [`generate`]. [`batch`]
//! runs many.

pub mod batch;
mod classic;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compare;
mod export;
mod fault;
pub mod format;
pub mod generate;
mod graph;
mod input;
mod market;
mod mip;
mod model;
mod named;
mod proof;
mod random;
pub mod report;
mod rules;
mod solve;
mod table;
#[cfg(test)]
mod testing;
mod tradeoff;
mod verify;
mod words;

pub use compare::{
    Absence, CompareError, CompareOptions, Comparison, ComparisonRow, Guarantee, Method, Omission,
    compare, compare_with_progress,
};
pub use export::{ExportError, ExportOptions, Formulation, export};
pub use fault::Fault;
pub use market::{
    Market, MarketBuilder, MarketError, Matching, MatchingError, Model, Nouns, NounsError, Profile,
    Warning, WarningKind,
};
pub use mip::ExportFormat;
pub use named::UnknownName;
pub use proof::{Claim, ProofError, check_proof};
pub use rules::Rule;
pub use solve::{
    Effort, Engine, Fraction, FractionError, Goal, Interrupt, Options, Progress, Solution,
    SolveError, Status, solve, solve_with_progress,
};
pub use tradeoff::{Tradeoff, TradeoffPoint, tradeoff, tradeoff_with_progress};
pub use verify::{
    Certificate, Gains, OddSet, Refusal, Verification, VerifyError, VerifyMethod, check,
    check_limits, check_promises, gains, verify, verify_by,
};

/// The README's example runs as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
