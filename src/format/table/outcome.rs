//! The actual outcome in a column beside the lists: the names of what people got, or which
//! applications succeeded.

use super::Table;
use super::cells::{Column, Row};
use super::columns::take_only;
use super::heading::Role;
use super::layout::{Plan, Shape};
use super::matching::OutcomeColumns;
use crate::format::error::refuse;
use crate::format::spelling::fold;
use crate::format::{Capacities, Outcome, ReadError, ReadOptions};
use crate::market::Names;

const YES: [&str; 5] = ["true", "yes", "y", "x", "1"];
const NO: [&str; 4] = ["false", "no", "n", "0"];

pub(super) struct OutcomeSource {
    pub column: Column,
    /// The cell, folded, that marks an application as granted, if the user has said so.
    mark: Option<String>,
}

impl OutcomeSource {
    pub fn of(table: &Table, options: &ReadOptions) -> Result<Option<Self>, ReadError> {
        let (column, mark) = match &options.outcome {
            Some(Outcome::Column(wanted)) => match wanted
                .split_once('=')
                .filter(|_| table.headed(wanted).is_empty())
            {
                Some((column, mark)) => (Some(table.column(column)?), Some(fold(mark))),
                None => (Some(table.column(wanted)?), None),
            },
            None if options.capacities == Some(Capacities::FromOutcome) => (
                take_only(
                    table,
                    &mut table.columns().collect(),
                    Role::Outcome,
                    "--outcome-column",
                )?,
                None,
            ),
            _ => (None, None),
        };
        Ok(column.map(|column| Self { column, mark }))
    }

    fn holds_truths(&self, table: &Table) -> bool {
        table
            .values(self.column)
            .map(fold)
            .all(|cell| YES.contains(&&*cell) || NO.contains(&&*cell))
    }

    /// The names that it holds, which show what other columns hold.
    pub fn names(&self, table: &Table) -> Option<Names> {
        (self.mark.is_none() && !self.holds_truths(table))
            .then(|| table.values(self.column).collect())
    }

    pub fn beside(self, mut table: Table, plan: &Plan) -> Result<OutcomeColumns, ReadError> {
        let agent = plan.name;
        let Shape::Pairs {
            partner: applied_to,
            ..
        } = plan.shape
        else {
            if self.mark.is_some() || !plan.has_row_for_each() {
                refuse!("such an outcome can stand only beside a row for each application");
            }
            return Ok(OutcomeColumns {
                table,
                agent,
                partner: self.column,
                is_beside_applications: false,
            });
        };
        // Objects may be called 0 and 1 too.
        let partners: Names = table.values(applied_to).collect();
        let are_names = table
            .values(self.column)
            .all(|cell| partners.position(cell).is_some());
        let is_granted = |table: &Table, row: &Row| {
            let cell = fold(table.name(row, self.column));
            self.mark
                .as_ref()
                .map_or(YES.contains(&&*cell), |mark| *mark == cell)
        };
        let partner = if self.mark.is_some() || (self.holds_truths(&table) && !are_names) {
            let heading = table.heading(self.column).text.clone();
            table.derive(&heading, |table, row| {
                if is_granted(table, row) {
                    table.name(row, applied_to).into()
                } else {
                    String::new()
                }
            })
        } else {
            self.column
        };
        Ok(OutcomeColumns {
            table,
            agent,
            partner,
            is_beside_applications: true,
        })
    }
}
