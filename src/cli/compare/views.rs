//! A comparison as CSV.

use crate::{Absence, Comparison, Method, Status};
use itertools::Itertools;
use serde::Serialize;

use crate::cli::exit::Failure;

const COLUMNS: [&str; 14] = [
    "method",
    "k",
    "share_improving",
    "guarantee_k",
    "guarantee_source",
    "placed",
    "mean_rank",
    "first_choices",
    "blocking_pairs",
    "status",
    "k_lower_bound",
    "omitted",
    "seconds",
    "rules",
];

/// The [`COLUMNS`] that only a method with a matching fills.
#[derive(Default, Serialize)]
struct Figures<'a> {
    k: Option<usize>,
    share_improving: Option<f64>,
    guarantee_k: Option<usize>,
    guarantee_source: Option<&'a str>,
    placed: Option<usize>,
    mean_rank: Option<f64>,
    first_choices: Option<usize>,
    blocking_pairs: Option<usize>,
    status: Option<Status>,
    k_lower_bound: Option<usize>,
}

pub fn csv(comparison: &Comparison) -> Result<Vec<u8>, Failure> {
    let rows = comparison.methods.iter().map(|row| {
        let figures = Figures {
            k: Some(row.k),
            share_improving: Some(row.share_improving),
            guarantee_k: row.guarantee.as_ref().map(|guarantee| guarantee.k),
            guarantee_source: row
                .guarantee
                .as_ref()
                .map(|guarantee| guarantee.source.as_str()),
            placed: Some(row.profile.placed),
            mean_rank: row.profile.mean_rank,
            first_choices: Some(row.profile.first_choices),
            blocking_pairs: row.profile.blocking_pairs,
            status: row.status,
            k_lower_bound: row.k_lower_bound,
        };
        let rules = match row.solution() {
            Some(solution) => solution.rules().iter().join(" "),
            None if row.method == Method::Actual => String::new(),
            None => comparison.rules.iter().join(" "),
        };
        (row.method, figures, None::<Absence>, row.seconds, rules)
    });
    let omitted = comparison.omitted.iter().map(|it| {
        (
            it.method,
            Figures::default(),
            Some(it.reason),
            it.seconds,
            comparison.rules.iter().join(" "),
        )
    });
    let mut writer = csv::WriterBuilder::new()
        .has_headers(false)
        .from_writer(Vec::new());
    writer.write_record(COLUMNS).map_err(Failure::fault)?;
    rows.chain(omitted)
        .try_for_each(|record| writer.serialize(record))
        .map_err(Failure::fault)?;
    writer.into_inner().map_err(Failure::fault)
}
