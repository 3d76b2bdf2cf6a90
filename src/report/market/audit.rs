//! How much of a finding could be avoided: freely, and under each rule that an authority may be
//! held to.

use itertools::Itertools;

use super::{MarketPage, is_proven};
use crate::compare::{ComparisonRow, Method};
use crate::report::words;
use crate::rules::Conditions;

/// From the rule that leaves the least freedom, as a rule, to none.
const OPTIMA: [Method; 4] = [
    Method::MinKNoWorse,
    Method::MinKStable,
    Method::MinKMaxSize,
    Method::MinK,
];

/// The fewest who could improve in any allocation that the row's method may choose.
pub(super) fn floor(row: &ComparisonRow) -> usize {
    row.k_lower_bound.unwrap_or(row.k) - 1
}

impl MarketPage<'_> {
    /// The subject and the optima, if there is any optimum under a rule.
    pub(super) fn ladder(&self) -> Option<Vec<&ComparisonRow>> {
        let optima = OPTIMA
            .iter()
            .filter_map(|&method| self.comparison.row(method));
        let has_rule = optima.clone().any(|row| row.method != Method::MinK);
        has_rule.then(|| {
            Some(self.subject)
                .filter(|row| !row.method.is_search())
                .into_iter()
                .chain(optima)
                .collect()
        })
    }

    pub(super) fn has_open_search(&self) -> bool {
        self.comparison
            .methods
            .iter()
            .any(|row| row.method.is_search() && !is_proven(row))
    }

    pub(super) fn verdict(&self) -> Option<String> {
        let conditions = Conditions::of(&self.comparison.rules).in_market(self.market);
        let sentences = self
            .optima(conditions.proviso())
            .into_iter()
            .chain(conditions.sentence());
        Some(sentences.collect_vec().join(" ")).filter(|verdict| !verdict.is_empty())
    }

    fn optima(&self, proviso: &str) -> Option<String> {
        let best = self.comparison.row(Method::MinK)?;
        if floor(best) == self.subject.k - 1 && best.k == self.subject.k {
            return Some(format!(
                "No allocation{proviso} goes lower: this is proven."
            ));
        }
        let free = if is_proven(best) {
            format!(
                "The optimum brings that to {}, and no allocation{proviso} goes lower.",
                self.least(best)
            )
        } else {
            format!(
                "The search was stopped before its proof. The least that any allocation{proviso} \
                 reaches is {}.",
                self.least(best)
            )
        };
        let rules = [
            (Method::MinKNoWorse, "With nobody worse off"),
            (Method::MinKStable, "Among stable allocations"),
        ];
        let bound = rules.into_iter().filter_map(|(method, among)| {
            let row = self
                .comparison
                .row(method)
                .filter(|_| self.subject.method != Method::MinK)?;
            Some(format!("{among}, the least is {}.", self.least(row)))
        });
        Some([free].into_iter().chain(bound).join(" "))
    }

    fn least(&self, row: &ComparisonRow) -> String {
        let figure = |count: usize| format!("{} ({})", words::number(count), self.share(count));
        if is_proven(row) {
            figure(row.k - 1)
        } else {
            format!("between {} and {}", figure(floor(row)), figure(row.k - 1))
        }
    }
}
