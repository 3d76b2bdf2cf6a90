//! Keeping the rows that `--where` or `--capacities-where` asks for.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::spelling::fold;
use crate::input::{Filter, ReadError};
use crate::market::{Names, Quoted};
use crate::table::frame::Table;
use crate::table::sheet::{Column, Row};
use crate::words::Flag;

impl Table {
    /// Removes the other rows, and returns them with the columns that merely select: those held to
    /// given values.
    pub(crate) fn filter(
        &mut self,
        filters: &[Filter],
        flag: Flag,
    ) -> Result<(Vec<Row>, Vec<Column>), ReadError> {
        let columns: Vec<_> = filters
            .iter()
            .map(|filter| self.column(&filter.column))
            .try_collect()?;
        let mut removed = Vec::new();
        let by_column = columns.iter().copied().zip(filters).into_group_map();
        for (&column, filters) in by_column.iter().sorted_by_key(|&(column, _)| column) {
            let values = |keeps_equal| {
                let filters = filters
                    .iter()
                    .filter(|filter| filter.keeps_equal == keeps_equal);
                filters.map(|filter| fold(&filter.value)).collect_vec()
            };
            let (wanted, unwanted) = (values(true), values(false));
            let (kept, others): (Vec<_>, Vec<_>) =
                std::mem::take(&mut self.rows).into_iter().partition(|row| {
                    let cell = fold(self.cell(row, column));
                    (wanted.is_empty() || wanted.contains(&cell)) && !unwanted.contains(&cell)
                });
            if kept.is_empty() {
                let found: Names = others.iter().map(|row| self.cell(row, column)).collect();
                let found = found.iter().take(5).map(Quoted).join(", ");
                refuse!(
                    "{flag} leaves no rows: {} holds values such as {found}",
                    self.label(column)
                );
            }
            self.rows = kept;
            removed.extend(others);
        }
        if !filters.is_empty() {
            self.forget_profiles();
            self.remarks.push(format!(
                "{} of {} rows",
                self.rows.len(),
                self.rows.len() + removed.len()
            ));
        }
        let selects = |&(column, filter): &(Column, &Filter)| {
            filter.keeps_equal && !self.heading(column).names_a_role()
        };
        Ok((
            removed,
            columns
                .into_iter()
                .zip(filters)
                .filter(selects)
                .map(|(column, _)| column)
                .collect(),
        ))
    }
}
