//! A comparison as a table of text.

use comfy_table::presets::NOTHING;
use comfy_table::{CellAlignment, Table};
use itertools::Itertools;

use super::words::percent;
use crate::compare::{Comparison, ComparisonRow, Method};
use crate::market::{Market, Model};
use crate::rules::Conditions;

const WIDTH: usize = 80;

/// A heading of two lines, and what a row has there.
type Column = (&'static str, fn(&ComparisonRow) -> Option<String>);

const COLUMNS: [Column; 8] = [
    ("\nmethod", |row| Some(row.method.to_string())),
    ("\nk", |row| Some(row.k.to_string())),
    ("could\nimprove", |row| Some(percent(row.share_improving))),
    ("\nplaced", |row| Some(row.profile.placed.to_string())),
    ("mean\nrank", |row| {
        Some(format!("{:.2}", row.profile.mean_rank?))
    }),
    ("first\nchoices", |row| {
        Some(row.profile.first_choices.to_string())
    }),
    ("blocking\npairs", |row| {
        Some(row.profile.blocking_pairs?.to_string())
    }),
    ("time\n(s)", |row| Some(format!("{:.2}", row.seconds))),
];

/// `comparison`, which [`compare`](crate::compare()) made for `market`, in lines of at most 80
/// characters.
pub fn comparison_table(market: &Market, comparison: &Comparison) -> String {
    let title = format!(
        "{}, {}",
        comparison.model,
        market.nouns().person.counted(comparison.agents)
    );
    let is_narrow = |table: &String| table.lines().all(|line| line.len() <= WIDTH);
    let table = Some(table(comparison, 2))
        .filter(is_narrow)
        .unwrap_or_else(|| table(comparison, 1));
    let notes = notes(market, comparison)
        .iter()
        .map(|note| textwrap::fill(note, WIDTH))
        .join("\n");
    [title, table, notes]
        .into_iter()
        .filter(|part| !part.is_empty())
        .join("\n\n")
}

fn table(comparison: &Comparison, gap: u16) -> String {
    let rows = &comparison.methods;
    let columns = COLUMNS
        .iter()
        .filter(|(_, cell)| rows.iter().any(|row| cell(row).is_some()))
        .collect_vec();
    if columns.is_empty() {
        return String::new();
    }
    let mut table = Table::new();
    table
        .load_style(NOTHING)
        .set_header(columns.iter().map(|(heading, _)| heading));
    table.add_rows(rows.iter().map(|row| {
        columns
            .iter()
            .map(|(_, cell)| cell(row).unwrap_or_else(|| "-".into()))
    }));
    for (position, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, gap));
        column.set_cell_alignment(if position == 0 {
            CellAlignment::Left
        } else {
            CellAlignment::Right
        });
    }
    table.trim_fmt()
}

/// What the table cannot say: the missing rows, the guarantees, how far each optimum is proven, and
/// what it costs.
fn notes(market: &Market, comparison: &Comparison) -> Vec<String> {
    let rows = &comparison.methods;
    let omitted = comparison
        .omitted
        .iter()
        .map(|it| format!("No row for {}: {}.", it.method, it.reason));
    let guarantees = rows.iter().filter_map(|row| {
        let guarantee = row.guarantee.as_ref()?;
        Some(format!(
            "{} is guaranteed k ≤ {} ({}).",
            row.method, guarantee.k, guarantee.source
        ))
    });
    let prices = comparison
        .row(Method::MinK)
        .into_iter()
        .flat_map(|optimum| price(market, comparison, optimum));
    let conditions = Conditions::of(&comparison.rules).in_market(market);
    omitted
        .chain(guarantees)
        .chain(rows.iter().filter_map(|row| proof(row, conditions)))
        .chain(conditions.sentence())
        .chain(prices)
        .collect()
}

fn proof(row: &ComparisonRow, conditions: Conditions) -> Option<String> {
    let (method, bound) = (row.method, row.k_lower_bound?);
    Some(match method {
        _ if row.gap_reached => {
            format!("{method} is within the gap that was asked for: no k is below {bound}.")
        }
        _ if bound < row.k => {
            format!("{method} was stopped before its proof: no k is below {bound}.")
        }
        Method::MinK => {
            let proviso = conditions.proviso();
            format!("{method} is proven optimal: no matching{proviso} has a k below {bound}.")
        }
        _ => format!("{method} is proven optimal under its rule."),
    })
}

fn price(market: &Market, comparison: &Comparison, optimum: &ComparisonRow) -> Vec<String> {
    let neglect = match comparison.model {
        Model::HouseAllocation => "",
        Model::CollegeAdmission => "ignores the priorities and ",
        Model::Marriage | Model::Roommates => "need not be stable and ",
    };
    let (people, placed) = (market.nouns().person.many, optimum.profile.placed);
    let mut notes = vec![format!(
        "min-k counts only who could improve, so it {neglect}may place fewer {people}."
    )];
    let fullest = comparison
        .methods
        .iter()
        .max_by_key(|row| row.profile.placed);
    if let Some(fullest) = fullest.filter(|row| row.profile.placed > placed) {
        notes.push(format!(
            "Here it places {} fewer than {}.",
            fullest.profile.placed - placed,
            fullest.method
        ));
    }
    notes
}
