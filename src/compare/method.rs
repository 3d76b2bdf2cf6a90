//! The ways to a matching that can be compared: where each is defined, and what is promised for it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Absence, Guarantee};
use crate::classic::{self, Theorem, side_of};
use crate::market::{Assignment, Market, Model, Side, Structure};

/// Where a row of a [`Comparison`](super::Comparison) has its matching from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The matching that was given.
    Actual,
    /// Deferred acceptance, in which the students or the left side propose.
    DeferredAcceptance,
    /// Deferred acceptance, in which the colleges or the right side propose.
    ReverseDeferredAcceptance,
    /// The Boston mechanism.
    ImmediateAcceptance,
    /// Top trading cycles over the colleges' priorities.
    TopTradingCycles,
    /// Agents choose in the order of a lottery.
    SerialDictatorship,
    /// Tan's stable partition, less one roommate of each odd cycle.
    StablePartition,
    /// As many first choices as possible, and then whatever is free.
    MostFirstChoices,
    /// A largest popular matching.
    Popular,
    /// The least total rank among the largest matchings.
    MinTotalRank,
    /// The smallest k.
    MinK,
}

impl Method {
    /// Every method, in the order of a comparison's rows.
    pub const ALL: &[Self] = &[
        Self::Actual,
        Self::DeferredAcceptance,
        Self::ReverseDeferredAcceptance,
        Self::ImmediateAcceptance,
        Self::TopTradingCycles,
        Self::SerialDictatorship,
        Self::StablePartition,
        Self::MostFirstChoices,
        Self::Popular,
        Self::MinTotalRank,
        Self::MinK,
    ];

    /// The method's name in results and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Actual => "actual",
            Self::DeferredAcceptance => "deferred-acceptance",
            Self::ReverseDeferredAcceptance => "reverse-deferred-acceptance",
            Self::ImmediateAcceptance => "immediate-acceptance",
            Self::TopTradingCycles => "top-trading-cycles",
            Self::SerialDictatorship => "serial-dictatorship",
            Self::StablePartition => "stable-partition",
            Self::MostFirstChoices => "most-first-choices",
            Self::Popular => "popular",
            Self::MinTotalRank => "min-total-rank",
            Self::MinK => "min-k",
        }
    }

    /// Runs the method's polynomial algorithm, if it has one for `market`.
    pub(super) fn run(self, market: &Market, seed: u64, keep_going: impl Fn() -> bool) -> Result<Assignment, Absence> {
        use Model::{CollegeAdmission, Marriage, Roommates};
        use Structure::{OneSided, TwoSided};

        let (left, right) = (side_of(market, Side::First), side_of(market, Side::Second));
        Ok(match (self, market.model(), market.structure()) {
            // Without priorities, these three would only repeat serial dictatorship.
            (Self::DeferredAcceptance, CollegeAdmission, OneSided(it)) => classic::deferred_acceptance(it, seed),
            (Self::ReverseDeferredAcceptance, CollegeAdmission, OneSided(it)) => classic::colleges_propose(it, seed),
            (Self::TopTradingCycles, CollegeAdmission, OneSided(it)) => classic::top_trading_cycles(it, seed),

            (Self::DeferredAcceptance, Marriage, TwoSided(it)) => classic::one_side_proposes(it, left, seed),
            (Self::ReverseDeferredAcceptance, Marriage, TwoSided(it)) => classic::one_side_proposes(it, right, seed),
            (Self::ImmediateAcceptance, _, OneSided(it)) => classic::immediate_acceptance(it, seed),
            (Self::SerialDictatorship, _, it) => classic::serial_dictatorship(it, seed),
            (Self::StablePartition, Roommates, TwoSided(it)) => classic::partition_matching(it, seed),
            (Self::MostFirstChoices, _, it) => classic::most_first_choices(it),
            (Self::Popular, _, OneSided(it)) => classic::popular_allocation(it).ok_or(Absence::NoneExists)?,
            // With ties, or among roommates, it is NP-hard to tell whether a popular matching exists.
            (Self::Popular, Marriage, TwoSided(it)) if !it.lists.has_ties() => classic::popular_marriage(it, left),
            (Self::MinTotalRank, ..) => classic::least_total_rank(market, keep_going).ok_or(Absence::Stopped)?,
            _ => return Err(Absence::NotApplicable),
        })
    }

    /// What theory promises for this method's matching of `market`.
    pub(super) fn guarantee(self, market: &Market) -> Option<Guarantee> {
        if self == Self::Popular {
            return Some(Guarantee { source: "popularity".into(), k: market.agents() / 2 + 1 });
        }
        let is_about_this = |guarantee: &classic::Guarantee| match guarantee.theorem {
            Theorem::StableMarriage => matches!(self, Self::DeferredAcceptance | Self::ReverseDeferredAcceptance),
            Theorem::StablePartition => self == Self::StablePartition,
            _ => self == Self::MostFirstChoices,
        };
        let strongest = classic::guarantees(market).into_iter().find(is_about_this)?;
        Some(Guarantee { source: strongest.theorem.to_string(), k: strongest.most_improvers + 1 })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
