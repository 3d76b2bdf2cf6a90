//! A row among people that is nobody's: the capacities, or a sum of the others.

use itertools::Itertools;

use super::Table;
use super::cells::{Column, Row};
use super::heading::{Heading, Role};
use super::layout::{Context, Grid, Plan, Shape};
use super::lexicon::is_total;
use super::number::{decimal, is_number};
use crate::format::error::refuse;
use crate::format::seats::Seats;
use crate::format::spelling::fold;
use crate::format::{Advice, Axis, ReadError};
use crate::market::Quoted;

/// Among fewer rows, one may be the sum of the others by chance.
const LEAST_SUMMED: usize = 3;

impl Table {
    /// Takes the row of capacities out of a grid: the one that is `named`, or a first or last one
    /// that is called so.
    pub(super) fn take_capacity_row(
        &mut self,
        plan: &Plan,
        named: Option<&String>,
    ) -> Result<Option<Seats>, ReadError> {
        let Shape::Grid(Grid {
            columns,
            names,
            rankers: Axis::Rows,
            ..
        }) = &plan.shape
        else {
            return named.map_or(Ok(None), |_| {
                refuse!("--capacity-row is for a grid with a row for each person")
            });
        };
        let name = |position: usize| self.name(&self.rows[position], plan.name);
        let position = match named {
            None => [self.rows.len() - 1, 0]
                .into_iter()
                .find(|&position| Heading::new(name(position)).has_only(Role::Capacity)),
            Some(named) => {
                match (0..self.rows.len()).find(|&position| fold(name(position)) == fold(named)) {
                    None => refuse!("no row is called {}", Quoted(named)),
                    found => found,
                }
            }
        };
        let Some(row) = position.map(|position| self.rows.remove(position)) else {
            return Ok(None);
        };
        let mut seats = Seats::new(&self.source);
        for (&column, name) in columns.iter().zip(names) {
            seats.declare(name, self.count("capacity", name, &row, column)?, row.line)?;
        }
        self.remarks.push(format!("capacities in row {}", row.line));
        Ok(Some(seats))
    }

    /// Refuses a last row that two signs show to be no person's, and doubts one that has a single
    /// sign.
    pub(super) fn check_last_row(
        &mut self,
        plan: &Plan,
        context: &Context<'_>,
    ) -> Result<(), ReadError> {
        let (columns, is_grid) = match &plan.shape {
            Shape::Grid(grid) => (&grid.columns, true),
            Shape::Choices { columns, .. } => (columns, false),
            Shape::Pairs { .. } => return Ok(()),
        };
        let Some((last, others @ [_, _, ..])) = self.rows.split_last() else {
            return Ok(());
        };
        let name = self.name(last, plan.name);
        let is_apart = last.follows_blank && !others[1..].iter().any(|row| row.follows_blank);
        let is_unlike = || {
            if is_grid {
                self.has_odd_numbers(last, others, columns)
            } else {
                self.has_only_odd_kinds(last, others, columns)
            }
        };
        if ((is_apart || is_total(name)) && is_unlike())
            || (is_grid && self.is_sum(last, others, columns))
        {
            let as_capacities =
                is_grid.then(|| Advice::when("it holds the capacities").flag("capacity-row", name));
            let left_out = Advice::when("it is to be left out")
                .flag("where", format!("{}!={name}", self.reference(&[plan.name])));
            refuse!(
                advising as_capacities.into_iter().chain([left_out]).filter(|_| context.rankers.is_none());
                at self.source.place(last.line);
                "{} is unlike the rows above it, and may be no person; if it is one, move the row up", Quoted(name)
            );
        } else if is_total(name) || (is_apart && is_grid) {
            let place = self.source.place(last.line);
            self.doubts.push(format!(
                "{} ({place}) is read like the rows above it, but may sum them up or limit them",
                Quoted(name)
            ));
        }
        Ok(())
    }

    /// Whether `last` alone has a tie, or has a number that nobody else has.
    fn has_odd_numbers(&self, last: &Row, others: &[Row], columns: &[Column]) -> bool {
        let has_tie = |row: &Row| !self.across(row, columns).all_unique();
        let is_new = |cell: &str| {
            !others
                .iter()
                .any(|row| self.across(row, columns).contains(&cell))
        };
        (has_tie(last) && !others.iter().any(has_tie))
            || self.across(last, columns).take(100).any(is_new)
    }

    fn has_only_odd_kinds(&self, last: &Row, others: &[Row], columns: &[Column]) -> bool {
        let has_numbers = |row: &Row| self.across(row, columns).any(is_number);
        has_numbers(last) && !others.iter().any(has_numbers)
    }

    fn is_sum(&self, last: &Row, others: &[Row], columns: &[Column]) -> bool {
        const ROUNDING: f64 = 1e-6;
        let number = |row: &Row, column| decimal(self.cell(row, column));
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
}
