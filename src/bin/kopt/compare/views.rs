//! A comparison as a table for a person, and as CSV.

use comfy_table::presets::NOTHING;
use comfy_table::{CellAlignment, Table};
use kopt::{Absence, Comparison, ComparisonRow, Method, Model, Status};
use serde::Serialize;

use crate::exit::Failure;

const HEADINGS: [&str; 9] =
    ["method", "k", "could\nimprove", "guarantee", "placed", "mean\nrank", "first\nchoices", "blocking\npairs", "time"];

pub fn table(comparison: &Comparison) -> String {
    let mut table = Table::new();
    table.load_style(NOTHING).set_header(HEADINGS.map(|heading| {
        // Headings stand on the lower of two lines.
        if heading.contains('\n') { heading.to_owned() } else { format!("\n{heading}") }
    }));
    table.add_rows(comparison.methods.iter().map(cells));
    for (column, heading) in table.column_iter_mut().zip(HEADINGS) {
        column.set_padding((0, 2));
        if !matches!(heading, "method" | "guarantee") {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    let Comparison { model, agents, problem, .. } = comparison;
    let title = format!("{model}, {agents} agent{}, class {problem}", if *agents == 1 { "" } else { "s" });
    let table = (!table.is_empty()).then(|| table.trim_fmt());
    let notes = Some(notes(comparison).join("\n")).filter(|notes| !notes.is_empty());
    [Some(title), table, notes].into_iter().flatten().collect::<Vec<_>>().join("\n\n")
}

fn cells(row: &ComparisonRow) -> [String; HEADINGS.len()] {
    let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".into());
    [
        row.method.to_string(),
        row.k.to_string(),
        format!("{:.1}%", 100.0 * row.share_improving),
        or_dash(row.guarantee.as_ref().map(|guarantee| format!("k ≤ {} ({})", guarantee.k, guarantee.source))),
        row.profile.placed.to_string(),
        or_dash(row.profile.mean_rank.map(|rank| format!("{rank:.2}"))),
        row.profile.first_choices.to_string(),
        or_dash(row.profile.blocking_pairs.map(|pairs| pairs.to_string())),
        format!("{:.3} s", row.seconds),
    ]
}

/// What the table cannot say: the missing rows, how far the optimum is proven, and what it costs.
fn notes(comparison: &Comparison) -> Vec<String> {
    let omitted = comparison.omitted.iter();
    let mut notes: Vec<_> =
        omitted.map(|omission| format!("No row for {}: {}.", omission.method, omission.reason)).collect();
    let Some(optimum) = comparison.row(Method::MinK) else { return notes };
    notes.push(match optimum.k_lower_bound {
        Some(bound) if optimum.gap_reached => {
            format!("min-k is within the gap that was asked for: no k is below {bound}.")
        }
        Some(bound) if bound < optimum.k => format!("min-k was stopped before its proof: no k is below {bound}."),
        _ => format!("min-k is proven optimal: no matching has a k below {}.", optimum.k),
    });
    notes.push(format!(
        "min-k counts only who could improve, so it {}.",
        match comparison.model {
            Model::HouseAllocation => "may place fewer agents",
            Model::CollegeAdmission => "ignores the colleges' priorities and may place fewer students",
            _ => "need not be stable and may place fewer agents",
        }
    ));
    let (placed, fullest) = (optimum.profile.placed, comparison.methods.iter().max_by_key(|row| row.profile.placed));
    if let Some(fullest) = fullest.filter(|row| row.profile.placed > placed) {
        notes.push(format!("Here it places {} fewer than {}.", fullest.profile.placed - placed, fullest.method));
    }
    notes
}

const COLUMNS: [&str; 13] = [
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
            guarantee_source: row.guarantee.as_ref().map(|guarantee| guarantee.source.as_str()),
            placed: Some(row.profile.placed),
            mean_rank: row.profile.mean_rank,
            first_choices: Some(row.profile.first_choices),
            blocking_pairs: row.profile.blocking_pairs,
            status: row.status,
            k_lower_bound: row.k_lower_bound,
        };
        (row.method, figures, None::<Absence>, row.seconds)
    });
    let omitted = comparison.omitted.iter().map(|it| (it.method, Figures::default(), Some(it.reason), it.seconds));
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    writer.write_record(COLUMNS).map_err(Failure::fault)?;
    rows.chain(omitted).try_for_each(|record| writer.serialize(record)).map_err(Failure::fault)?;
    writer.into_inner().map_err(Failure::fault)
}
