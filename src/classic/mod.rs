//! The polynomial algorithms: the paper's constructive theorems, and the mechanisms in real use.
//!
//! Each returns an [`Assignment`](crate::market::Assignment) that its caller has still to verify.
//! Costs are stated for n agents and m entries in their lists.

mod class;
mod deferred;
mod dictatorship;
mod first_choices;
mod immediate;
mod lottery;
mod partition;
mod popular;
mod proposals;
mod rank;
#[cfg(test)]
mod tests;
mod theorem;
mod trading;
mod two_thirds;

pub(crate) use class::{problem_name, side_of};
pub(crate) use deferred::{colleges_propose, deferred_acceptance, one_side_proposes};
pub(crate) use dictatorship::serial_dictatorship;
pub(crate) use first_choices::most_first_choices;
pub(crate) use immediate::immediate_acceptance;
pub(crate) use partition::partition_matching;
pub(crate) use popular::{popular_allocation, popular_marriage};
pub(crate) use rank::least_total_rank;
pub(crate) use theorem::{Guarantee, Theorem, guarantees};
pub(crate) use trading::top_trading_cycles;
pub(crate) use two_thirds::two_thirds_matching;
