//! The polynomial algorithms: the paper's constructive theorems, and the mechanisms in real use.
//!
//! Each returns an [`Assignment`](crate::market::Assignment) that its caller has still to verify.

mod class;
mod deferred;
mod first_choices;
mod lottery;
mod partition;
mod proposals;
mod theorem;

pub(crate) use class::problem_name;
pub(crate) use deferred::deferred_acceptance;
pub(crate) use partition::partition_matching;
pub(crate) use theorem::{Guarantee, Theorem, guarantees};
