//! A row among people that is nobody's: the capacities, or a sum of the others.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{CAPACITY_ROW, WHERE};
use crate::input::{Advice, ReadError};
use crate::market::Quoted;
use crate::table::context::Context;
use crate::table::frame::Table;
use crate::table::reading::{Reading, Shape};
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::lexicon::is_total;
use crate::table::vocabulary::number::{decimal, is_number};

/// Among fewer rows, one may be the sum of the others by chance.
const LEAST_SUMMED: usize = 3;

/// Refuses a last row that two signs show to be no person's, and doubts one that has a single
/// sign.
pub(crate) fn check_last_row(
    table: &Table,
    reading: &Reading,
    context: &Context<'_>,
) -> Result<Option<String>, ReadError> {
    let (columns, is_grid) = match &reading.shape {
        Shape::Grid(grid) => (&grid.columns, true),
        Shape::Choices { columns, .. } => (columns, false),
        Shape::Pairs { .. } => return Ok(None),
    };
    let Some((last, others @ [_, _, ..])) = table.rows.split_last() else {
        return Ok(None);
    };
    let name = table.name(last, reading.name);
    let is_apart = last.follows_blank && !others[1..].iter().any(|row| row.follows_blank);
    let is_unlike = || {
        if is_grid {
            has_odd_numbers(table, last, others, columns)
        } else {
            has_only_odd_kinds(table, last, others, columns)
        }
    };
    let is_nobody = ((is_apart || is_total(name)) && is_unlike())
        || (is_grid && is_sum(table, last, others, columns));
    let is_settled = context.names_columns() && table.given_name.is_some();
    if is_nobody && !is_settled {
        let as_capacities =
            is_grid.then(|| Advice::when("it holds the capacities").flag(CAPACITY_ROW, name));
        let left_out = Advice::when("it is to be left out").flag(
            WHERE,
            format!("{}!={name}", table.reference(&[reading.name])),
        );
        refuse!(
            advising as_capacities.into_iter().chain([left_out]).filter(|_| context.rankers.is_none());
            at table.source.place(last.line);
            "{} is unlike the rows above it, and may be no person; if it is one, move the row up",
            Quoted(name)
        );
    }
    let place = table.source.place(last.line);
    let doubt = format!(
        "{} ({place}) is read like the rows above it, but may sum them up or limit them",
        Quoted(name)
    );
    Ok((is_nobody || is_total(name) || (is_apart && is_grid)).then_some(doubt))
}

/// Whether `last` alone has a tie, or has a number that nobody else has.
fn has_odd_numbers(table: &Table, last: &Row, others: &[Row], columns: &[Column]) -> bool {
    let has_tie = |row: &Row| !table.across(row, columns).all_unique();
    let is_new = |cell: &str| {
        !others
            .iter()
            .any(|row| table.across(row, columns).contains(&cell))
    };
    (has_tie(last) && !others.iter().any(has_tie))
        || table.across(last, columns).take(100).any(is_new)
}

fn has_only_odd_kinds(table: &Table, last: &Row, others: &[Row], columns: &[Column]) -> bool {
    let has_numbers = |row: &Row| table.across(row, columns).any(is_number);
    has_numbers(last) && !others.iter().any(has_numbers)
}

fn is_sum(table: &Table, last: &Row, others: &[Row], columns: &[Column]) -> bool {
    const ROUNDING: f64 = 1e-6;
    let number = |row: &Row, column| decimal(table.cell(row, column));
    let sums_up = |&column: &Column| {
        let parts = others
            .iter()
            .filter_map(|row| number(row, column))
            .filter(|&part| part != 0.0)
            .collect_vec();
        number(last, column).is_some_and(|sum| {
            parts.len() > 1 && (parts.iter().sum::<f64>() - sum).abs() < ROUNDING
        })
    };
    others.len() >= LEAST_SUMMED && columns.len() > 1 && columns.iter().all(sums_up)
}
