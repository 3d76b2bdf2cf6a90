//! What stands beside the lists: the other side's priorities, and capacities.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{CAPACITY_COLUMN, CAPACITY_ROW, PRIORITIES_PREFIX, SCORE_COLUMN};
use crate::input::spelling::fold;
use crate::input::{Advice, Axis, ReadError};
use crate::market::{Model, Quoted};
use crate::table::frame::Table;
use crate::table::guess::Guesser;
use crate::table::reading::{Grid, Order, Reading, Scale, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Heading, Role};
use crate::words::Flag;

impl Guesser<'_> {
    /// Beside pairs with ranks, a column of scores is the colleges' own.
    pub(super) fn priorities(
        &self,
        shape: &Shape,
        unused: &[Column],
    ) -> Result<Option<Order>, ReadError> {
        let read = self.context.read;
        let has_second_side =
            !matches!(read.model, Some(Model::HouseAllocation | Model::Roommates));
        let is_sought = has_second_side && read.priorities.is_none() && read.side_column.is_none();
        if self.given.priorities.is_some()
            || !is_sought
            || !shape.is_pairs()
            || shape.scale() != Some(Scale::Rank)
        {
            return Ok(self.given.priorities.clone());
        }
        let flag = SCORE_COLUMN.after(PRIORITIES_PREFIX);
        let Some(column) = only_with_role(self.table, unused, Role::Score, flag)? else {
            return Ok(None);
        };
        self.explain(&[column], "priorities", "it is a score beside a rank");
        Ok(Some(Order::by(column, Scale::Score)))
    }

    pub(super) fn capacities(
        &self,
        reading: &Reading,
        unused: &[Column],
    ) -> Result<Option<Column>, ReadError> {
        let (table, context) = (self.table, self.context);
        let is_about_objects = reading.objects(context.is_of_priorities()).is_some();
        if self.given.capacities.is_some() && !is_about_objects {
            refuse!(
                "capacities can stand only beside a row for each application or for each object"
            );
        } else if self.given.capacities.is_some() || !is_about_objects || !context.seeks_capacities
        {
            return Ok(self.given.capacities);
        }
        let found = only_with_role(table, unused, Role::Capacity, CAPACITY_COLUMN)?;
        if let Some(column) = found {
            self.explain(&[column], "capacities", "the heading says so");
        }
        Ok(found)
    }

    /// The record of a grid's row of capacities: the one that a flag names, or a first or last one
    /// that is called so.
    pub(super) fn capacity_row(
        &self,
        name: Column,
        shape: &Shape,
    ) -> Result<Option<usize>, ReadError> {
        let (table, named) = (self.table, self.context.read.capacity_row.as_ref());
        let is_grid = matches!(
            shape,
            Shape::Grid(Grid {
                rankers: Axis::Rows,
                ..
            })
        );
        let row = match named {
            _ if self.context.is_of_priorities() => None,
            Some(_) if !is_grid => {
                refuse!("{CAPACITY_ROW} is for a grid with a row for each person")
            }
            Some(named) => match table
                .rows
                .iter()
                .find(|row| fold(table.name(row, name)) == fold(named))
            {
                None => refuse!("no row is called {}", Quoted(named)),
                found => found,
            },
            None => {
                let ends = table.rows.last().into_iter().chain(table.rows.first());
                ends.filter(|_| is_grid)
                    .find(|row| Heading::new(table.name(row, name)).has_only(Role::Capacity))
            }
        };
        Ok(row.map(|row| row.record))
    }
}

/// The one of `columns` that has `role`. If there are several, `flag` must choose.
pub(crate) fn only_with_role(
    table: &Table,
    columns: &[Column],
    role: Role,
    flag: Flag,
) -> Result<Option<Column>, ReadError> {
    match columns
        .iter()
        .copied()
        .filter(|&column| table.has_role(column, role))
        .collect_vec()[..]
    {
        [] => Ok(None),
        [column] => Ok(Some(column)),
        ref several => {
            let advice = |&column: &Column| {
                Advice::when(format_args!("it is {}", table.label(column)))
                    .flag(flag, table.reference(&[column]))
            };
            refuse!(
                advising several.iter().map(advice);
                "{} are alike; name one with {flag}", table.labels(several)
            )
        }
    }
}
