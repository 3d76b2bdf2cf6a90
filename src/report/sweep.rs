//! A sweep's rows, averaged over the seeds.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use serde::Serialize;

use super::{Estimate, Row};
use crate::compare::Method;

/// What the markets at one point of a sweep's grid have in common.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The generator's `family` and its flags.
    pub parameters: BTreeMap<String, String>,
    /// The markets that gave figures.
    pub markets: usize,
    /// Those among them that were stopped. Their best k so far stands in for the smallest.
    pub stopped: usize,
    /// The markets that gave an error.
    pub failed: usize,
    /// How often a majority stable matching exists, among the markets where the optimum was sought.
    pub majority_stable_exists: Option<Estimate>,
    /// How often a popular matching exists, where kopt can decide that.
    pub popular_exists: Option<Estimate>,
    /// The methods that gave a matching of some market.
    pub methods: Vec<MethodShare>,
}

/// How one method did at one [`Point`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodShare {
    /// The method.
    pub method: Method,
    /// The mean share of the voters who could improve, over the markets where it gave a matching.
    pub share_improving: Estimate,
}

/// A point for each set of parameters in `rows`, in the order of their first rows.
/// Rows that come from no sweep are left out.
pub fn summarise(rows: &[Row]) -> Vec<Point> {
    let mut groups = IndexMap::<_, Vec<_>>::new();
    for row in rows.iter().filter(|row| !row.parameters.is_empty()) {
        groups.entry(&row.parameters).or_default().push(row);
    }
    groups
        .into_iter()
        .map(|(parameters, rows)| Point::of(parameters.clone(), &rows))
        .collect()
}

impl Point {
    fn of(parameters: BTreeMap<String, String>, all: &[&Row]) -> Self {
        let rows = all.iter().filter(|row| row.error.is_none());
        let methods = Method::ALL.iter().filter_map(|&method| {
            let shares: Vec<_> = rows
                .clone()
                .filter_map(|row| row.share_improving(method))
                .collect();
            Some(MethodShare {
                method,
                share_improving: Estimate::of_mean(&shares)?,
            })
        });
        let searched = rows.clone().filter(|row| row.status.is_some());
        let tried = rows.clone().filter(|row| row.popular_exists.is_some());
        Self {
            parameters,
            markets: rows.clone().count(),
            stopped: rows.clone().filter(|row| !row.complete).count(),
            failed: all.len() - rows.clone().count(),
            majority_stable_exists: Estimate::of_proportion(
                searched.map(|row| row.majority_stable_exists()),
            ),
            popular_exists: Estimate::of_proportion(tried.map(|row| row.popular_exists)),
            methods: methods.collect(),
        }
    }

    /// The mean share who could improve under `method`, if it gave a matching of every market here.
    pub fn share_improving(&self, method: Method) -> Option<Estimate> {
        let share = self
            .methods
            .iter()
            .find(|share| share.method == method)?
            .share_improving;
        (share.markets == self.markets).then_some(share)
    }
}
