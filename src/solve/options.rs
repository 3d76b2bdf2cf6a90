//! What to solve for, and within which limits.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::market::Matching;
use crate::named::{UnknownName, named};
use crate::proof::Claim;

/// The settings of [`super::solve`]. Start from the default, and set what differs.
///
/// Serialised, the time limit is in seconds, and the interrupt is left out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The question. The default is the smallest k.
    pub goal: Goal,
    /// Allow only matchings that place as many as the other rules let them. Off by default.
    pub max_size: bool,
    /// Allow only weakly stable matchings. Off by default.
    pub stable: bool,
    /// Allow only matchings that hold these pairs. None by default.
    pub fix: Option<Matching>,
    /// Allow only matchings in which nobody is worse off than in this one. None by default.
    pub no_worse_than: Option<Matching>,
    /// Allow only matchings that place at least so many, in house allocation and college admission.
    /// None by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_placed: Option<usize>,
    /// Allow only matchings that place nobody below this rank, where a first choice has the rank 1.
    /// None by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_rank: Option<usize>,
    /// Stop after this long with the best result so far. The default is no limit.
    #[serde(with = "seconds")]
    pub time_limit: Option<Duration>,
    /// Stop once 1 − `k_lower_bound` / `k` is at most so many per cent. Only [`Goal::MinK`] heeds
    /// it. The default is to go on to a proof.
    pub gap: Option<f64>,
    /// The most threads to search with. The default is one for each core.
    pub threads: Option<NonZeroUsize>,
    /// Decides among equals. A search that finishes gives the same matching for the same market
    /// and seed. The default is 0.
    pub seed: u64,
    /// The exact method. The default chooses by the market's shape.
    pub engine: Engine,
    /// Also find a proof of the lower bound, for [`Solution::proof`](super::Solution::proof). There
    /// is none for `stable` in college admission. Off by default.
    pub proof: bool,
    /// Stops the search from another thread. The default is never triggered.
    #[serde(skip)]
    pub interrupt: Interrupt,
}

impl Options {
    /// Their rules, as a claim without a bound or a matching.
    pub(crate) fn claim(&self) -> Claim {
        Claim {
            max_size: self.max_size,
            stable: self.stable,
            fix: self.fix.clone(),
            no_worse_than: self.no_worse_than.clone(),
            min_placed: self.min_placed,
            max_rank: self.max_rank,
            ..Claim::default()
        }
    }
}

mod seconds {
    use std::time::Duration;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(
        time: &Option<Duration>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        time.map(|time| time.as_secs_f64()).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Duration>, D::Error> {
        Option::deserialize(deserializer)?
            .map(Duration::try_from_secs_f64)
            .transpose()
            .map_err(D::Error::custom)
    }
}

/// The question to answer, parsed from `min-k`, `majority`, or text such as `k=40` and
/// `fraction=2/3`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Goal {
    /// What is the smallest k for which a k-stable matching exists?
    #[default]
    MinK,
    /// Is there a k-stable matching for this k?
    K(usize),
    /// The same, for k = ⌈fraction · agents⌉.
    Fraction(Fraction),
    /// The same, for k = ⌊agents / 2⌋ + 1.
    Majority,
}

impl Goal {
    /// The k that is asked about in a market of so many `agents`, unless the goal is the smallest.
    pub fn requested_k(self, agents: usize) -> Option<usize> {
        match self {
            Self::MinK => None,
            Self::K(k) => Some(k),
            Self::Fraction(Fraction {
                numerator,
                denominator,
            }) => {
                Some((u128::from(numerator) * agents as u128).div_ceil(denominator.into()) as usize)
            }
            Self::Majority => Some(agents / 2 + 1),
        }
    }
}

impl FromStr for Goal {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let goal = match text.split_once('=') {
            None if text == "min-k" => Some(Self::MinK),
            None if text == "majority" => Some(Self::Majority),
            Some(("k", k)) => k.parse().ok().map(Self::K),
            Some(("fraction", fraction)) => fraction.parse().ok().map(Self::Fraction),
            _ => None,
        };
        goal.ok_or_else(|| UnknownName::among(["min-k", "majority", "k=NUMBER", "fraction=NUMBER"]))
    }
}

/// An exact number above 0 and at most 1, parsed from text such as `0.4` or `2/3`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Fraction {
    numerator: u64,
    denominator: u64,
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        u128::from(self.numerator) * u128::from(other.denominator)
            == u128::from(other.numerator) * u128::from(self.denominator)
    }
}

impl Eq for Fraction {}

impl From<Fraction> for String {
    fn from(
        Fraction {
            numerator,
            denominator,
        }: Fraction,
    ) -> Self {
        format!("{numerator}/{denominator}")
    }
}

impl TryFrom<String> for Fraction {
    type Error = FractionError;

    fn try_from(text: String) -> Result<Self, FractionError> {
        text.parse()
    }
}

/// The text is not a [`Fraction`].
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("expected a number above 0 and at most 1, such as 0.4 or 2/3, with at most 19 digits")]
#[non_exhaustive]
pub struct FractionError;

impl FromStr for Fraction {
    type Err = FractionError;

    fn from_str(text: &str) -> Result<Self, FractionError> {
        let digits = |text: &str| text.parse::<u64>().ok().filter(|_| !text.starts_with('+'));
        let (numerator, denominator) = if let Some((numerator, denominator)) = text.split_once('/')
        {
            (digits(numerator.trim()), digits(denominator.trim()))
        } else {
            let (whole, decimals) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
            (
                digits(&format!("{whole}{decimals}")),
                10u64.checked_pow(decimals.len() as u32),
            )
        };
        match (numerator, denominator) {
            (Some(numerator), Some(denominator)) if (1..=denominator).contains(&numerator) => {
                Ok(Self {
                    numerator,
                    denominator,
                })
            }
            _ => Err(FractionError),
        }
    }
}

named! {
    /// An exact method. Forcing one is for research: all give the same k.
    #[derive(Default)]
    Engine {
        /// Choose for each component by its shape.
        #[default]
        Auto = "auto",
        /// The plain model alone in HiGHS, without reductions or a start: the baseline.
        Textbook = "textbook",
        /// The split model in HiGHS. Not for roommates.
        Split = "split",
        /// An older name of `branch-and-reduce`, for one-sided markets.
FlowCuts = "flow-cuts",
        /// Core-guided MaxSAT. For marriage.
        Cores = "cores",
        /// SAT with a constraint for each deviation found. For marriage and roommates.
        DeviationCuts = "deviation-cuts",
        /// kopt's own branch and bound. For every market but stable college admission.
        BranchAndReduce = "branch-and-reduce",
    }
}

/// A switch that ends every search which holds a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    own: Arc<AtomicBool>,
    leader: Option<Arc<Self>>,
}

impl Interrupt {
    /// One that `leader` triggers, and that kopt may trigger itself. The user's may be shared with
    /// other searches.
    pub(crate) fn following(leader: &Self) -> Self {
        Self {
            own: Arc::default(),
            leader: Some(Arc::new(leader.clone())),
        }
    }

    /// Asks the searches to return their best results.
    pub fn trigger(&self) {
        self.own.store(true, Ordering::Relaxed);
    }

    /// Whether [`Self::trigger`] has been called.
    pub fn is_triggered(&self) -> bool {
        self.own.load(Ordering::Relaxed)
            || self
                .leader
                .as_ref()
                .is_some_and(|leader| leader.is_triggered())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_are_read_exactly() {
        let k = |text: &str, agents| {
            Goal::Fraction(text.parse().unwrap())
                .requested_k(agents)
                .unwrap()
        };
        // In floating point, 0.07 · 100 is above 7.
        assert_eq!(
            [
                k("0.07", 100),
                k("2/3", 9),
                k("2/3", 10),
                k(".5", 3),
                k("1", 4)
            ],
            [7, 6, 7, 2, 4]
        );
        for text in [
            "0",
            "1.01",
            "3/2",
            "1/0",
            "-0.5",
            "0.4.1",
            "1e-1",
            "",
            ".",
            ".+5",
            "0.00000000000000000001",
        ] {
            assert_eq!(text.parse::<Fraction>(), Err(FractionError), "{text}");
        }
    }
}
