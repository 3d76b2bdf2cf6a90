//! Columns that are made of others: one name from several cells, or a row's number.

use foldhash::HashMap;
use itertools::Itertools;

use crate::input::ReadError;
use crate::market::MarketError;
use crate::market::limits::MAX_NAMES;
use crate::table::frame::Table;
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::Heading;

pub(crate) struct Derived {
    /// The columns that it is joined from, if it is.
    pub parts: Vec<Column>,
    by_record: HashMap<usize, String>,
}

impl Derived {
    pub fn cell(&self, row: &Row) -> &str {
        self.by_record.get(&row.record).map_or("", String::as_str)
    }
}

impl Table {
    /// Adds a column that is not shown among the others.
    pub(crate) fn derive(
        &mut self,
        heading: &str,
        mut cell: impl FnMut(&Self, &Row) -> String,
    ) -> Column {
        let by_record = self
            .rows
            .iter()
            .map(|row| (row.record, cell(self, row)))
            .collect();
        self.derived.push(Derived {
            parts: Vec::new(),
            by_record,
        });
        self.headings.push(Heading::new(heading));
        self.forget_profiles();
        Column(self.headings.len() as u32 - 1)
    }

    /// One column with the cells of `parts`, joined by a space. It is shown in their place.
    pub(crate) fn join(&mut self, parts: &[Column]) -> Column {
        if let Some(joined) = self.joined(parts) {
            return joined;
        }
        let heading = parts
            .iter()
            .map(|&part| &self.heading(part).text)
            .join(" + ");
        let joined = self.derive(&heading, |table, row| table.across(row, parts).join(" "));
        self.derived.last_mut().expect("one was just added").parts = parts.to_vec();
        self.shown = self
            .columns()
            .map(|column| {
                if parts.contains(&column) {
                    joined
                } else {
                    column
                }
            })
            .unique()
            .collect();
        joined
    }

    pub(crate) fn joined(&self, parts: &[Column]) -> Option<Column> {
        if let &[only] = parts {
            return Some(only);
        }
        let position = self
            .derived
            .iter()
            .position(|derived| derived.parts == parts)?;
        Some(Column((self.cells.width + position) as u32))
    }

    /// The headings of what `column` is joined from, if it is.
    pub(crate) fn parts_of(&self, column: Column) -> Option<Vec<String>> {
        let parts = &self.derived[column.index().checked_sub(self.cells.width)?].parts;
        (!parts.is_empty()).then(|| {
            parts
                .iter()
                .map(|&part| self.heading(part).text.clone())
                .collect()
        })
    }

    /// Joins the columns that are headed like those that another table has joined.
    pub(crate) fn join_alike(&mut self, joins: &[Vec<String>]) {
        for headings in joins {
            let parts: Option<Vec<_>> = headings
                .iter()
                .map(|heading| self.headed(heading).into_iter().exactly_one().ok())
                .collect();
            if let Some(parts) = parts {
                _ = self.join(&parts);
            }
        }
    }

    /// Without a header, a row's place is all that says whose it is, so an empty one counts too.
    pub(crate) fn number_rows(&mut self) -> Result<Column, ReadError> {
        if let (None, Some(last)) = (&self.header, self.rows.last()) {
            if last.record > MAX_NAMES {
                return Err(MarketError::TOO_MANY_NAMES.into());
            }
            for row in std::mem::take(&mut self.rows) {
                let gap = self.rows.len() + 1..row.record;
                self.rows
                    .extend(gap.map(|record| Row::empty(row.line, record)));
                self.rows.push(row);
            }
        }
        Ok(self.count_rows())
    }

    pub(crate) fn count_rows(&mut self) -> Column {
        let mut numbers = 1usize..;
        self.derive("row number", |_, _| {
            numbers.next().unwrap_or_default().to_string()
        })
    }
}
