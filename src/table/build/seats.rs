//! Capacities, minimums and groups, from the columns or the row that hold them.

use crate::input::error::refuse;
use crate::input::flags::{CAPACITIES_FROM_OUTCOME, OUTCOME};
use crate::input::listings::Spelling;
use crate::input::loader::{Loader, Use};
use crate::input::seats::{SeatTerms, Seats};
use crate::input::{ReadError, ReadOptions};
use crate::market::Quoted;
use crate::table::frame::Table;
use crate::table::reading::Grid;
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::number::count;

use itertools::Itertools;

/// The columns of minimums and groups, which stand beside those of capacities.
#[derive(Clone, Copy, Default)]
pub(crate) struct QuotaColumns {
    minimum: Option<Column>,
    group: Option<Column>,
    group_capacity: Option<Column>,
}

impl QuotaColumns {
    pub fn of(table: &Table, options: &ReadOptions) -> Result<Self, ReadError> {
        let group_capacity = options
            .group_capacity_column
            .as_ref()
            .filter(|_| options.group_capacities.is_none());
        Ok(Self {
            minimum: table.optional_column(options.minimum_column.as_ref())?,
            group: table.optional_column(options.group_column.as_ref())?,
            group_capacity: table.optional_column(group_capacity)?,
        })
    }

    pub fn all(self) -> impl Iterator<Item = Column> {
        [self.minimum, self.group, self.group_capacity]
            .into_iter()
            .flatten()
    }
}

/// Where a table's capacities are.
#[derive(Clone, Copy)]
pub(crate) enum Counts {
    In(Column),
    /// The table has none, and each name gets so many.
    Each(u64),
}

/// Where `may_repeat`, as beside applications, a name's rows must agree.
pub(crate) fn build_seats(
    table: &Table,
    loader: &mut Loader<'_>,
    names: Column,
    (counts, quotas): (Counts, QuotaColumns),
    may_repeat: bool,
) -> Result<Seats, ReadError> {
    if quotas.all().next().is_some() {
        loader.used.push(Use::Quotas);
    }
    let column = match counts {
        Counts::In(column) => Some(column),
        Counts::Each(_) => None,
    };
    loader.used.extend(column.map(|_| Use::CapacityColumn));
    if let Some(column) = quotas
        .all()
        .chain([names])
        .chain(column)
        .duplicates()
        .next()
    {
        refuse!("{} cannot serve two purposes", table.label(column));
    }
    let capacities = column.unwrap_or(names);
    let mut seats = Seats::new(&table.source);
    for row in &table.rows {
        if table.name(row, names).is_empty() && table.cell(row, capacities).is_empty() {
            continue;
        }
        let name = table.required_name(row, names)?;
        let terms = SeatTerms {
            capacity: match counts {
                Counts::In(column) => count_at(table, "capacity", name, row, column)?,
                Counts::Each(seats) => seats,
            },
            minimum: if_filled(table, row, quotas.minimum)
                .map_or(Ok(0), |it| count_at(table, "minimum", name, row, it))?,
            group: group_of(table, row, quotas, &mut seats)?,
        };
        match seats
            .objects
            .find(name)
            .map(|earlier| seats.terms[earlier.index()])
        {
            Some(earlier) if may_repeat && earlier.capacity != terms.capacity => {
                let (name, both) = (
                    Quoted(name),
                    format!("{} and {}", earlier.capacity, terms.capacity),
                );
                refuse!(at table.place(row, capacities); "{name} has two capacities, {both}")
            }
            Some(earlier) if may_repeat && earlier != terms => {
                refuse!(
                    at table.source.place(row.line);
                    "{} has another minimum or group further up", Quoted(name)
                )
            }
            Some(_) if may_repeat => {}
            Some(_) => {
                refuse!(
                    at table.source.place(row.line);
                    "{} is defined twice; {}", Quoted(name), remedy_for_admissions()
                )
            }
            None => seats.declare(name, terms, row.line)?,
        }
    }
    seats.objects.is_declared = !may_repeat;
    Ok(seats)
}

fn if_filled(table: &Table, row: &Row, column: Option<Column>) -> Option<Column> {
    column.filter(|&column| !table.is_blank(table.cell(row, column)))
}

fn count_at(
    table: &Table,
    what: &'static str,
    name: &str,
    row: &Row,
    column: Column,
) -> Result<u64, ReadError> {
    count(what, name, table.cell(row, column)).map_err(|error| error.at(table.place(row, column)))
}

/// The row's group. Its capacity need stand beside only one of its members.
fn group_of(
    table: &Table,
    row: &Row,
    quotas: QuotaColumns,
    seats: &mut Seats,
) -> Result<Option<Spelling>, ReadError> {
    let name = if_filled(table, row, quotas.group)
        .map(|column| table.required_name(row, column))
        .transpose()?;
    match (name, if_filled(table, row, quotas.group_capacity)) {
        (Some(name), Some(column)) => seats.limit_group(
            name,
            count_at(table, "capacity", name, row, column)?,
            row.line,
        )?,
        (None, Some(column)) => {
            refuse!(
                at table.place(row, column);
                "this is a group's capacity, but the row names no group"
            )
        }
        (_, None) => {}
    }
    name.map(|name| seats.mention_group(name, row.line))
        .transpose()
}

/// The capacities in one row of a grid.
pub(crate) fn seats_in_row(table: &Table, row: &Row, grid: &Grid) -> Result<Seats, ReadError> {
    let mut seats = Seats::new(&table.source);
    for (&column, name) in grid.columns.iter().zip(&grid.names) {
        seats.declare(
            name,
            count_at(table, "capacity", name, row, column)?,
            row.line,
        )?;
    }
    Ok(seats)
}

pub(crate) fn remedy_for_admissions() -> String {
    format!("if this is a list of admissions, give it as {OUTCOME} with {CAPACITIES_FROM_OUTCOME}")
}
