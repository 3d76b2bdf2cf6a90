//! How many people could all be better off at once under another allocation, and how small can
//! that number be made?
//!
//! A matching is *k-stable* if no other matching makes k or more agents strictly better off.

mod classic;
mod compare;
pub mod format;
pub mod generate;
mod graph;
mod market;
mod mip;
mod model;
mod random;
pub mod report;
mod solve;
#[cfg(test)]
mod testing;
mod verify;

pub use compare::{
    Absence, CompareError, CompareOptions, Comparison, ComparisonRow, Guarantee, Method, Omission, compare,
    compare_with_progress,
};
pub use market::{Market, MarketBuilder, MarketError, Matching, MatchingError, Model, Profile, Warning, WarningKind};
pub use mip::{ExportFormat, Fault};
pub use model::{ExportError, ExportOptions, Formulation, export};
pub use solve::{
    Engine, Fraction, FractionError, Goal, Interrupt, Options, Progress, Solution, SolveError, Status, solve,
    solve_with_progress,
};
pub use verify::{Certificate, OddSet, Refusal, Verification, VerifyError, VerifyMethod, check, verify, verify_by};
