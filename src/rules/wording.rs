//! The names of the rules, and the one wording in which every claim states them.

use itertools::Itertools;
use schemars::JsonSchema;

use crate::market::{Market, Matching};
use crate::named::named;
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
    }
}

impl Rule {
    /// The rules that these keys of a result or of the options ask for.
    pub(crate) fn asked(fix: bool, no_worse_than: bool, max_size: bool, stable: bool) -> Vec<Self> {
        let keys = [
            (Self::Fix, fix),
            (Self::NoWorseThan, no_worse_than),
            (Self::MaxSize, max_size),
            (Self::Stable, stable),
        ];
        keys.into_iter()
            .filter_map(|(rule, is_asked)| is_asked.then_some(rule))
            .collect()
    }
}

/// All that an optimum or a bound holds under.
#[derive(Clone, Copy, Default)]
pub(crate) struct Conditions<'a> {
    pub rules: &'a [Rule],
    /// The fixed pairs, where they are at hand.
    pub fix: Option<&'a Matching>,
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
        }
    }
}
