//! The names of the rules, and the one wording in which every claim states them.

use itertools::Itertools;
use schemars::JsonSchema;

use crate::market::{Market, Matching};
use crate::named::named;
use crate::proof::Claim;
use crate::words::counted;

named! {
    /// A rule that a request puts on the matching, named by its key in a result.
    /// Groups and minimums are not among these, since they are part of the market.
    #[derive(JsonSchema)]
    Rule {
        /// Some pairs are fixed.
        Fix = "fix",
        /// Nobody is worse off than in a given matching.
        NoWorseThan = "no_worse_than",
        /// As many are placed as the other rules allow.
        MaxSize = "max_size",
        /// No pair blocks.
        Stable = "stable",
        /// At least so many are placed.
        MinPlaced = "min_placed",
        /// Nobody is placed below a given rank.
        MaxRank = "max_rank",
    }
}

impl Rule {
    /// The rules that a claim holds under.
    pub(crate) fn of(claim: &Claim) -> Vec<Self> {
        let keys = [
            (Self::Fix, claim.fix.is_some()),
            (Self::NoWorseThan, claim.no_worse_than.is_some()),
            (Self::MaxSize, claim.max_size),
            (Self::Stable, claim.stable),
            (Self::MinPlaced, claim.min_placed.is_some()),
            (Self::MaxRank, claim.max_rank.is_some()),
        ];
        keys.into_iter()
            .filter_map(|(rule, holds)| holds.then_some(rule))
            .collect()
    }
}

/// All that an optimum or a bound holds under.
#[derive(Clone, Copy, Default)]
pub(crate) struct Conditions<'a> {
    pub rules: &'a [Rule],
    /// The fixed pairs, where they are at hand.
    pub fix: Option<&'a Matching>,
    /// Likewise the numbers of the two limits.
    pub min_placed: Option<usize>,
    pub max_rank: Option<usize>,
    pub groups: bool,
    pub minimums: bool,
}

impl<'a> Conditions<'a> {
    pub fn of(rules: &'a [Rule]) -> Self {
        Self {
            rules,
            ..Self::default()
        }
    }

    pub fn in_market(self, market: &Market) -> Self {
        let structure = market.structure();
        Self {
            groups: structure.has_groups(),
            minimums: structure.has_minimums(),
            ..self
        }
    }

    /// Such as `2 fixed pairs and the minimums`, unless there are none.
    pub fn listed(self) -> Option<String> {
        let mut parts: Vec<_> = self.rules.iter().map(|&rule| self.phrase(rule)).collect();
        if self.groups {
            parts.push("the groups' capacities".into());
        }
        if self.minimums {
            parts.push("the minimums".into());
        }
        Some(match parts.split_last()? {
            (only, []) => only.clone(),
            (last, others) => format!("{} and {last}", others.iter().join(", ")),
        })
    }

    /// The line that follows a claim.
    pub fn sentence(self) -> Option<String> {
        self.listed().map(|rules| format!("Rules: {rules}."))
    }

    /// What follows the word *matching* or *allocation* in a claim.
    pub fn proviso(self) -> &'static str {
        if self.listed().is_some() {
            " that meets the rules"
        } else {
            ""
        }
    }

    fn phrase(self, rule: Rule) -> String {
        match (rule, self.fix) {
            (Rule::Fix, Some(pairs)) => counted(pairs.len(), "fixed pair"),
            (Rule::Fix, None) => "the fixed pairs".into(),
            (Rule::NoWorseThan, _) => "nobody worse off than before".into(),
            (Rule::MaxSize, _) => "as many placed as possible".into(),
            (Rule::Stable, _) => "no blocking pair".into(),
            (Rule::MinPlaced, _) => match self.min_placed {
                Some(least) => format!("at least {least} placed"),
                None => "a least number placed".into(),
            },
            (Rule::MaxRank, _) => match self.max_rank {
                Some(rank) => format!("nobody below rank {rank}"),
                None => "a limit on ranks".into(),
            },
        }
    }
}
