//! The answer, as it is written to a result file.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::market::{Matching, Model};
use crate::named::named;
use crate::proof::Claim;
use crate::rules::{Conditions, Rule};
use crate::verify::Certificate;

named! {
    /// What is known when a search ends.
    #[derive(JsonSchema)]
    Status {
        /// The matching meets the request, and no matching has a smaller k.
        Optimal = "optimal",
        /// The matching meets the request. Its k may not be the smallest.
        Feasible = "feasible",
        /// No matching meets the request.
        Infeasible = "infeasible",
        /// The search was stopped before it knew whether one does.
        Unknown = "unknown",
    }
}

/// The best matching found, its proof, and a bound on all others.
///
/// `k`, `matching`, `deviation` and `certificate` are absent together, and only when no matching
/// was found that meets the rules.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The version of the result format.
    pub format: u32,
    /// The market's model.
    pub model: Model,
    /// The number of voters.
    pub agents: usize,
    /// What is known.
    pub status: Status,
    /// The smallest k for which `matching` is k-stable.
    pub k: Option<usize>,
    /// No matching that meets the rules has a smaller k. Absent if none meets them.
    pub k_lower_bound: Option<usize>,
    /// The k that was asked about, unless the goal was the smallest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requested_k: Option<usize>,
    /// Only matchings of maximum size were allowed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub max_size: bool,
    /// Only weakly stable matchings were allowed.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stable: bool,
    /// Only matchings that hold these pairs were allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fix: Option<Matching>,
    /// Only matchings in which nobody is worse off than in this one were allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_worse_than: Option<Matching>,
    /// Only matchings that place at least so many were allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_placed: Option<usize>,
    /// Only matchings that place nobody below this rank were allowed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_rank: Option<usize>,
    /// The market has groups.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub groups: bool,
    /// The market has minimums.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub minimums: bool,
    /// The seed that decided among equals. Releases up to 0.1.1 did not record it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// Another matching that meets the rules places so many, which is more than `matching` does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placeable: Option<usize>,
    /// Why no matching meets the rules, if that has a simple cause.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The theorem that answered the request without a search. A numbered one is from Aziz, Csáji
    /// and Cseh.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub theorem: Option<String>,
    /// The search ended without a proof because the bounds came within the gap that was asked for.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub gap_reached: bool,
    /// Why a solver gave up before the proof, such as a lack of memory. The rest of the result
    /// holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
    /// The best matching found.
    pub matching: Option<Matching>,
    /// A matching in which k − 1 agents are better off.
    pub deviation: Option<Matching>,
    /// Why no matching does that for k agents.
    pub certificate: Option<Certificate>,
    #[serde(skip)]
    pub(super) byproducts: Byproducts,
}

/// What a search leaves besides its answer. Equal answers are equal whatever they took.
#[derive(Clone, Default)]
pub(super) struct Byproducts {
    pub effort: Effort,
    pub proof: Option<Arc<String>>,
}

impl fmt::Debug for Byproducts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.effort.fmt(f)
    }
}

impl PartialEq for Byproducts {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Byproducts {}

/// What a search took. All but `elapsed` is the same in every run that ends by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The time on the clock for the whole call.
    pub elapsed: Duration,
    /// The independent parts of the market that needed a search.
    pub parts: usize,
    /// The rounds in which the engines worked and then shared their findings.
    pub rounds: usize,
    /// The nodes that branch and reduce visited. The other engines count none.
    pub nodes: usize,
}

impl Solution {
    /// The version of the result format that this release writes.
    pub(crate) const FORMAT: u32 = 1;

    /// The time and the search that this took. It is not serialised, so that a result file is the
    /// same in every run.
    pub fn effort(&self) -> Effort {
        self.byproducts.effort
    }

    /// The proof of `k_lower_bound` for [`check_proof`](crate::check_proof), if the options asked
    /// for one. It is a file of its own, and is not serialised.
    pub fn proof(&self) -> Option<&str> {
        self.byproducts.proof.as_deref().map(String::as_str)
    }

    /// The rules that `k_lower_bound` holds under, besides the market's groups and minimums.
    pub fn rules(&self) -> Vec<Rule> {
        Rule::of(&self.claim())
    }

    /// `rules` are [`Self::rules`].
    pub(crate) fn conditions<'a>(&'a self, rules: &'a [Rule]) -> Conditions<'a> {
        Conditions {
            rules,
            fix: self.fix.as_ref(),
            min_placed: self.min_placed,
            max_rank: self.max_rank,
            groups: self.groups,
            minimums: self.minimums,
        }
    }

    /// What a proof of this result has to show.
    pub fn claim(&self) -> Claim {
        let Self {
            k_lower_bound,
            max_size,
            ..
        } = *self;
        let (fix, no_worse_than) = (self.fix.clone(), self.no_worse_than.clone());
        Claim {
            k_lower_bound,
            max_size,
            fix,
            no_worse_than,
            matching: self.matching.clone(),
            stable: self.stable,
            min_placed: self.min_placed,
            max_rank: self.max_rank,
        }
    }

    /// Whether the question was settled, rather than the search stopped.
    pub fn is_answered(&self) -> bool {
        match self.status {
            Status::Optimal | Status::Infeasible => true,
            Status::Feasible => self.requested_k.is_some() || self.gap_reached,
            Status::Unknown => false,
        }
    }
}

impl Status {
    pub(crate) fn of(
        k: Option<usize>,
        k_lower_bound: Option<usize>,
        requested_k: Option<usize>,
    ) -> Self {
        let is_enough = |k: &usize| requested_k.is_none_or(|requested| *k <= requested);
        match (k.filter(is_enough), k_lower_bound.filter(is_enough)) {
            (_, None) => Self::Infeasible,
            (None, _) => Self::Unknown,
            (k, bound) if k == bound => Self::Optimal,
            _ => Self::Feasible,
        }
    }
}

/// The bounds on the smallest k while a search runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// A k that some matching is known to reach.
    pub k: Option<usize>,
    /// No matching has a smaller k.
    pub k_lower_bound: usize,
}

impl Progress {
    /// 1 − `k_lower_bound` / `k` in per cent, once there is a matching.
    pub fn gap(self) -> Option<f64> {
        self.k
            .map(|k| 100.0 * k.saturating_sub(self.k_lower_bound) as f64 / k as f64)
    }

    pub(crate) fn is_within(self, percent: f64) -> bool {
        self.gap().is_some_and(|gap| gap <= percent)
    }
}
