//! The actual outcome in a column beside the lists: the names of what people got, or which
//! applications succeeded.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::OUTCOME_COLUMN;
use crate::input::spelling::fold;
use crate::input::{Capacities, Outcome, ReadError, ReadOptions};
use crate::market::Names;
use crate::table::frame::Table;
use crate::table::guess::beside::only_with_role;
use crate::table::matching::OutcomeColumns;
use crate::table::reading::{Reading, Shape};
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::Role;

const YES: [&str; 5] = ["true", "yes", "y", "x", "1"];
const NO: [&str; 4] = ["false", "no", "n", "0"];

pub(crate) struct OutcomeSource {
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
                only_with_role(
                    table,
                    &table.columns().collect_vec(),
                    Role::Outcome,
                    OUTCOME_COLUMN,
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

    pub fn beside(self, mut table: Table, reading: &Reading) -> Result<OutcomeColumns, ReadError> {
        let agent = reading.name;
        let Shape::Pairs { partner, .. } = &reading.shape else {
            if self.mark.is_some() || !reading.shape.has_row_for_each() {
                refuse!("such an outcome can stand only beside a row for each application");
            }
            return Ok(OutcomeColumns {
                table,
                agent,
                partner: self.column,
                is_beside_applications: false,
            });
        };
        let applied_to = table.join(partner);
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
