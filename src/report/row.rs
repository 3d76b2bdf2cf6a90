//! What a batch keeps of one market.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Plan;
use crate::compare::{Absence, Comparison, ComparisonRow, Method};
use crate::market::Model;
use crate::rules::Rule;
use crate::solve::{Progress, Status};

/// One line of a batch's log: the figures of a market, or why there are none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Row {
    /// The version of this layout.
    pub format: u32,
    /// The market's name, which no other row of the log has.
    pub instance: String,
    /// Why the market has no figures.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Whether `k` is proven to be the smallest. Absent if the optimum was not sought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub status: Option<Status>,
    /// The smallest k found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    /// No matching has a smaller k.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k_lower_bound: Option<usize>,
    /// The rules that all figures hold under, apart from those of the actual outcome.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<Rule>,
    /// The kind of market.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<Model>,
    /// The number of voters.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agents: Option<usize>,
    /// Whether every method finished, the optimum with its proof.
    pub complete: bool,
    /// Whether the market has a popular matching, if that was decided.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub popular_exists: Option<bool>,
    /// The methods that gave a matching.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub methods: Vec<Figures>,
    /// The methods that could have been stopped, and have instead finished without a matching.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub without_matching: Vec<Method>,
    /// In a sweep, the generator's `family` and its flags, apart from the seed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, String>,
    /// The seed of the lottery and the search, and in a sweep of the market.
    pub seed: u64,
    /// The seconds that were allowed. Absent too if a search that has no proof ended before them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_limit: Option<f64>,
    /// The seconds that were taken.
    pub seconds: f64,
    /// How the input was understood, and what had to be repaired in it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<String>,
    /// The folder that the matchings were saved in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witnesses: Option<String>,
    /// The batches and sweeps that the market was part of, which tell whether a log lacks rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub plans: Vec<Plan>,
    /// A digest of the input and the options, which tells whether the row is still current.
    pub fingerprint: String,
}

/// How one method did on one market.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Figures {
    /// The method.
    pub method: Method,
    /// The smallest k for which its matching is k-stable.
    pub k: usize,
    /// The k that theory promises for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guarantee_k: Option<usize>,
    /// For an optimum under a further rule: no matching that meets it has a smaller k.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k_lower_bound: Option<usize>,
    /// The voters who have a partner.
    pub placed: usize,
    /// Their mean rank, to four decimals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_rank: Option<f64>,
}

impl Row {
    /// The version that this release writes, and the newest that it reads.
    pub(super) const FORMAT: u32 = 1;

    /// A row with the figures of `comparison`.
    pub fn new(instance: &str, comparison: &Comparison) -> Self {
        let optimum = comparison.row(Method::MinK);
        let omission = |method| {
            comparison
                .omitted
                .iter()
                .find(|it| it.method == method)
                .map(|it| it.reason)
        };
        let failure = |reason| {
            if reason == Absence::Stopped {
                Status::Unknown
            } else {
                Status::Infeasible
            }
        };
        let settled = comparison
            .omitted
            .iter()
            .filter(|it| it.reason != Absence::Stopped)
            .map(|it| it.method);
        let has_no_popular = omission(Method::Popular) == Some(Absence::NoneExists);
        Self {
            format: Self::FORMAT,
            instance: instance.to_owned(),
            status: optimum
                .and_then(|row| row.status)
                .or(omission(Method::MinK).map(failure)),
            k: optimum.map(|row| row.k),
            k_lower_bound: optimum.and_then(|row| row.k_lower_bound),
            model: Some(comparison.model),
            agents: Some(comparison.agents),
            complete: comparison.is_complete()
                && comparison.methods.iter().all(|row| !row.gap_reached),
            popular_exists: comparison
                .row(Method::Popular)
                .map(|_| true)
                .or(has_no_popular.then_some(false)),
            methods: comparison.methods.iter().map(Figures::of).collect(),
            without_matching: settled.filter(|method| method.can_be_stopped()).collect(),
            seed: comparison.seed,
            rules: comparison.rules.clone(),
            ..Self::default()
        }
    }

    /// A row for a market that gave no figures.
    pub fn failed(instance: &str, error: &str) -> Self {
        Self {
            format: Self::FORMAT,
            instance: instance.to_owned(),
            error: Some(error.to_owned()),
            ..Self::default()
        }
    }

    /// The figures of `method`, if it gave a matching.
    pub fn figures(&self, method: Method) -> Option<&Figures> {
        self.methods.iter().find(|figures| figures.method == method)
    }

    /// The share of the voters who could all be better off at once than under `method`.
    pub fn share_improving(&self, method: Method) -> Option<f64> {
        Some(self.share_at(self.figures(method)?.k))
    }

    /// 1 − `k_lower_bound` / `k` in per cent, if the optimum was sought.
    pub fn gap(&self) -> Option<f64> {
        self.gap_of(Method::MinK)
    }

    /// The same for any search that gave a matching.
    pub fn gap_of(&self, method: Method) -> Option<f64> {
        let figures = self.figures(method)?;
        let k_lower_bound = if method == Method::MinK {
            self.k_lower_bound
        } else {
            figures.k_lower_bound
        }?;
        Progress {
            k: Some(figures.k),
            k_lower_bound,
        }
        .gap()
    }

    pub(super) fn share_at(&self, k: usize) -> f64 {
        k.saturating_sub(1) as f64 / self.agents.unwrap_or(0).max(1) as f64
    }

    /// Whether some matching is majority stable, if a method found one or the bound rules it out.
    pub(super) fn majority_stable_exists(&self) -> Option<bool> {
        if self.status == Some(Status::Infeasible) {
            return Some(false);
        }
        let majority = self.agents? / 2 + 1;
        let is_found = self.methods.iter().any(|figures| figures.k <= majority);
        (is_found || self.k_lower_bound? > majority).then_some(is_found)
    }

    pub(super) fn check_format(format: u32) -> Result<(), String> {
        match format {
            1..=Self::FORMAT => Ok(()),
            _ => Err(format!(
                "the row has format {format}, and this release of kopt reads up to {}",
                Self::FORMAT
            )),
        }
    }

    /// Refuses figures that no run could have written.
    pub(super) fn checked(self) -> Result<Self, String> {
        let (Some(agents), None) = (self.agents, &self.error) else {
            let is_failure = self.error.is_some() && self.methods.is_empty();
            return if is_failure {
                Ok(self)
            } else {
                Err("a row has either figures or an error".into())
            };
        };
        let mut all_k = self
            .methods
            .iter()
            .map(|figures| figures.k)
            .chain(self.k)
            .chain(self.k_lower_bound);
        match all_k.find(|&k| k == 0 || k - 1 > agents) {
            Some(k) => Err(format!("k = {k} is impossible with {agents} agents")),
            None => Ok(self),
        }
    }
}

impl Figures {
    fn of(row: &ComparisonRow) -> Self {
        Self {
            method: row.method,
            k: row.k,
            guarantee_k: row.guarantee.as_ref().map(|guarantee| guarantee.k),
            k_lower_bound: row.k_lower_bound.filter(|_| row.method != Method::MinK),
            placed: row.profile.placed,
            mean_rank: row.profile.mean_rank.map(|rank| (rank * 1e4).round() / 1e4),
        }
    }
}
