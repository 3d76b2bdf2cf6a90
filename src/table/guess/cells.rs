//! How the cells are meant: what separates the names in one, and what a 0 stands for.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{CAPACITIES, LIST_SEPARATOR, SCALE, ZERO};
use crate::input::{Advice, ReadError, Zero};
use crate::market::Quoted;
use crate::table::guess::Guesser;
use crate::table::reading::{Grid, Scale, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::number::decimal;
use crate::table::vocabulary::splitting::{
    SEPARATORS, are_shuffled, is_list_of, is_ranking, separator_name,
};

/// A separator is looked for in so many different cells.
const CELLS_SEARCHED: usize = 1000;

impl Guesser<'_> {
    pub(super) fn settle_cells(
        &self,
        shape: &mut Shape,
        capacity_row: Option<usize>,
    ) -> Result<(), ReadError> {
        let is_lone = shape.has_lone_cells(self.table);
        match shape {
            Shape::Choices {
                columns, separator, ..
            } => {
                *separator = match self.context.read.list_separator {
                    None => self.list_separator(columns, is_lone)?,
                    given => given,
                }
            }
            Shape::Grid(grid) => grid.zero = self.meaning_of_zero(grid, capacity_row)?,
            Shape::Pairs { .. } => {}
        }
        Ok(())
    }

    /// The separator that the cells show for certain. One that they only suggest is asked about.
    fn list_separator(&self, columns: &[Column], is_lone: bool) -> Result<Option<char>, ReadError> {
        let (table, declared) = (self.table, self.context.declared());
        if declared.is_none() && !is_lone {
            return Ok(None);
        }
        let all = table.rows.iter().flat_map(|row| table.across(row, columns));
        let unknown = all.filter(|cell| !declared.is_some_and(|known| known.knows(cell)));
        let cells = unknown.unique().take(CELLS_SEARCHED).collect_vec();
        let mut separators = SEPARATORS.into_iter().filter(|&it| is_lone || it != ' ');
        if is_lone && cells.iter().any(|cell| is_ranking(cell)) {
            self.explain(columns, "whole lists", "the cells end in a semicolon");
            return Ok(Some(';'));
        } else if let Some(known) = declared {
            let found = separators.find(|&it| cells.iter().any(|cell| is_list_of(cell, it, known)));
            if found.is_some() {
                self.explain(
                    columns,
                    "several names each",
                    "all pieces of a cell are declared",
                );
            }
            return Ok(found);
        }
        let words = cells
            .into_iter()
            .filter(|cell| decimal(cell).is_none())
            .collect_vec();
        if let Some(separator) = separators.find(|&it| are_shuffled(&words, it)) {
            let example = Quoted(
                words
                    .iter()
                    .find(|cell| cell.contains(separator))
                    .unwrap_or(&""),
            );
            let advice =
                Advice::when("it is a list").flag(LIST_SEPARATOR, separator_name(separator));
            refuse!(
                advising [advice];
                "{example} looks like several names; \
                 if it is one, declare the names with {CAPACITIES}"
            );
        }
        Ok(None)
    }

    /// What 0 means in a grid, if the grid has any.
    fn meaning_of_zero(
        &self,
        grid: &Grid,
        capacity_row: Option<usize>,
    ) -> Result<Option<Zero>, ReadError> {
        let (table, context) = (self.table, self.context);
        let rows = table
            .rows
            .iter()
            .filter(|row| Some(row.record) != capacity_row);
        let numbers = rows
            .flat_map(|row| table.across(row, &grid.columns))
            .filter_map(decimal);
        match context.options.zero {
            Some(_) if grid.scale == Scale::Words => {
                refuse!("{} has no effect together with {SCALE}", context.flag(ZERO))
            }
            _ if grid.scale == Scale::Words || !numbers.clone().any(|it| it == 0.0) => Ok(None),
            None if grid.scale == Scale::Score && !numbers.clone().any(|it| it < 0.0) => {
                Ok(Some(context.zero_score))
            }
            None => {
                let advice = [
                    context.when("0 means no answer", ZERO, Zero::Unlisted),
                    context.when("0 is a number", ZERO, Zero::Number),
                ];
                refuse!(
                    advising advice;
                    "a 0 in this grid may be a number like the others or mean no answer"
                )
            }
            given => Ok(given),
        }
    }
}
