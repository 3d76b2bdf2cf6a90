//! What a log lacks: a run that was killed, or a shard that was left out, must not look complete.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Point, Row, words};

/// The set of markets that one batch or sweep was given, all its shards together.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Plan {
    digest: u64,
    markets: usize,
}

impl Plan {
    /// A plan of so many `markets`. The `digest` of their names tells it from others.
    pub fn new(digest: u64, markets: usize) -> Self {
        Self { digest, markets }
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{:016x}", self.markets, self.digest)
    }
}

impl FromStr for Plan {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text
            .split_once('x')
            .map(|(markets, digest)| (markets.parse(), u64::from_str_radix(digest, 16)))
        {
            Some((Ok(markets), Ok(digest))) => Ok(Self { digest, markets }),
            _ => Err("a plan is a count, an x and a digest"),
        }
    }
}

impl From<Plan> for String {
    fn from(plan: Plan) -> Self {
        plan.to_string()
    }
}

impl TryFrom<String> for Plan {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

/// A sentence for each way in which `rows`, and the `points` made of them, are incomplete.
pub(super) fn gaps(rows: &[Row], points: &[Point]) -> Vec<String> {
    let found = rows.iter().flat_map(|row| &row.plans).counts();
    let plans = rows.iter().flat_map(|row| &row.plans).unique();
    let short = plans.filter(|plan| found[plan] < plan.markets).map(|plan| {
        let (missing, all) = (
            words::number(plan.markets - found[plan]),
            words::counted(plan.markets, "market"),
        );
        format!(
            "Incomplete: no row for {missing} of the {all} of a run. It was stopped, or a shard's \
             log is missing."
        )
    });
    // This is all that shows in the logs of kopt 0.1, which record no plans.
    let sizes = points
        .iter()
        .map(|point| point.markets + point.failed)
        .minmax()
        .into_option();
    let uneven = sizes.filter(|(least, most)| least < most).map(|(least, most)| {
        format!(
            "The settings have between {least} and {most} markets each, so some seeds are missing."
        )
    });
    short.chain(uneven).collect()
}
