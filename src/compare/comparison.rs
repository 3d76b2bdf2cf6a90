//! What [`compare`](super::compare) returns. Serialised, it holds the figures and no matchings.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Method;
use crate::market::{Matching, Model, Profile};
use crate::rules::Rule;
use crate::solve::{Solution, Status};
use crate::verify::Verification;

/// Several matchings of one market, side by side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The version of this layout.
    pub format: u32,
    /// The kind of market.
    pub model: Model,
    /// The number of voters.
    pub agents: usize,
    /// The paper's name for the market's class, such as `c-HATI`.
    pub problem: String,
    /// The seed of the lottery.
    pub seed: u64,
    /// The rules that bind every method but the actual outcome.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    /// A row for each method that gave a matching, in the order of [`Method::ALL`].
    pub methods: Vec<ComparisonRow>,
    /// The methods that gave none. One that does not apply is here only if it was asked for.
    pub omitted: Vec<Omission>,
    /// The whole result behind the row of [`Method::MinK`]. It is not serialised.
    #[serde(skip)]
    pub solution: Option<Solution>,
    /// What an audit has found of the curve of k against the number placed. It is not serialised.
    #[serde(skip)]
    pub tradeoff: Option<crate::Tradeoff>,
    /// The searches that ran only for [`CompareOptions::audit`](super::CompareOptions::audit).
    #[serde(skip)]
    pub(super) unasked: Vec<Method>,
}

impl Comparison {
    /// The row of `method`, if it gave a matching.
    pub fn row(&self, method: Method) -> Option<&ComparisonRow> {
        self.methods.iter().find(|row| row.method == method)
    }

    /// False if the time limit or an interrupt cut short a method that was asked for.
    pub fn is_complete(&self) -> bool {
        let unproven = self
            .methods
            .iter()
            .filter(|row| !row.gap_reached && row.status.is_some_and(|it| it != Status::Optimal));
        let stopped = self
            .omitted
            .iter()
            .filter(|omission| omission.reason == Absence::Stopped);
        unproven
            .map(|row| row.method)
            .chain(stopped.map(|it| it.method))
            .all(|method| self.unasked.contains(&method))
    }
}

/// One method's matching, and how good it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// Where the matching is from.
    pub method: Method,
    /// The smallest k for which it is k-stable.
    pub k: usize,
    /// The share of the voters who could all be better off at once: (k − 1) / n.
    pub share_improving: f64,
    /// What theory promises for this method on this market.
    pub guarantee: Option<Guarantee>,
    /// Who is placed, and how well.
    #[serde(flatten)]
    pub profile: Profile,
    /// The time to find the matching and to verify it.
    pub seconds: f64,
    /// For a search: whether k is proven to be the smallest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
    /// For a search: no matching that it may choose has a smaller k than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k_lower_bound: Option<usize>,
    /// For a search: the search ended without a proof, within the gap that was asked for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub gap_reached: bool,
    #[serde(skip)]
    pub(super) witness: Option<(Matching, Verification)>,
    #[serde(skip)]
    pub(super) solution: Option<Solution>,
}

impl ComparisonRow {
    /// The matching, and the proof of its k. A row that was deserialised has neither.
    pub fn witness(&self) -> Option<(&Matching, &Verification)> {
        self.witness
            .as_ref()
            .map(|(matching, verification)| (matching, verification))
    }

    /// The whole result of a search. A row that was deserialised has none.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }
}

/// A bound on k that is known before the method runs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Guarantee {
    /// The method's matching is k-stable for this k, and perhaps for a smaller one.
    pub k: usize,
    /// Why: a theorem of the paper, such as `Theorem 5.3`, or `popularity`.
    pub source: String,
}

/// A method that gave no matching.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Omission {
    /// The method.
    pub method: Method,
    /// Why it gave none.
    pub reason: Absence,
    /// The time that it ran for.
    pub seconds: f64,
}

/// Why a method gave no matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Absence {
    /// The method is not offered for such a market, or no actual matching was given.
    NotApplicable,
    /// The market has no matching of the kind that the method looks for.
    NoneExists,
    /// The time limit or an interrupt came first.
    Stopped,
    /// The method knows nothing of groups, and the market has some.
    IgnoresGroups,
    /// The same for minimums.
    IgnoresMinimums,
    /// The same for fixed pairs.
    IgnoresFix,
    /// The same for a matching that nobody may be worse off than in.
    IgnoresNoWorseThan,
    /// The same for a least number placed.
    IgnoresMinPlaced,
    /// The same for a limit on ranks.
    IgnoresMaxRank,
}

impl fmt::Display for Absence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotApplicable => "it does not apply to this market",
            Self::NoneExists => "this market has no such matching",
            Self::Stopped => "it was stopped before it finished",
            Self::IgnoresGroups => "it cannot respect the groups",
            Self::IgnoresMinimums => "it cannot respect the minimums",
            Self::IgnoresFix => "it cannot respect the fixed pairs",
            Self::IgnoresNoWorseThan => "it cannot see to it that nobody is worse off",
            Self::IgnoresMinPlaced => "it cannot see to it that enough are placed",
            Self::IgnoresMaxRank => "it cannot respect the limit on ranks",
        })
    }
}
