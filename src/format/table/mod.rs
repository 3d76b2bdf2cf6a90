//! Tables: CSV, TSV and workbooks.
//!
//! A file becomes [`cells`], the cells a [`Table`] with headings, and a reader for each purpose
//! takes what it needs. The cells are the first evidence of how a table is meant: their [`kind`],
//! which columns share a vocabulary, and which names other files declare. Known words in a
//! [`heading`] come second. What neither settles is asked, with the flags for each answer. What is
//! read is then checked for [`doubts`].

mod capacities;
mod cells;
mod columns;
mod delimited;
mod derived;
mod doubts;
mod filter;
mod footer;
mod header;
mod heading;
mod kind;
mod layout;
mod lexicon;
mod limits;
mod lists;
mod market;
mod matching;
mod number;
mod open;
mod order;
mod outcome;
mod people;
mod repeats;
mod splitting;
mod workbook;
mod write;

use itertools::Itertools;

pub(super) use capacities::{CapacityTable, Subject};
pub(super) use market::{read_main, read_priorities};
pub(super) use matching::{OutcomeColumns, read_matching};
pub(super) use workbook::{SheetRole, with_own_sheets};
pub(super) use write::Placements;

use super::listings::Source;
use super::reading::Reading;
use super::spelling::{tidy, trim};
use crate::market::Quoted;
use cells::{Cells, Column, Row};
use derived::Derived;
use heading::Heading;

/// What a column holds is judged by about so many of its cells.
const SAMPLE_ROWS: usize = 1000;

struct Table {
    source: Source,
    cells: Cells,
    /// Columns that are made of others. They are numbered after those of the file.
    derived: Vec<Derived>,
    /// The columns from left to right, with a joined one in place of its parts.
    shown: Vec<Column>,
    /// One for each column. Without a header they are empty.
    headings: Vec<Heading>,
    header: Option<Row>,
    /// The row of short codes above the headings, in a survey's export.
    codes: Option<Row>,
    /// The rows of data.
    rows: Vec<Row>,
    /// The column that the user has named as saying whose row it is.
    given_name: Option<Column>,
    /// The user's words for no answer, each as its [`number::key`].
    blanks: Vec<String>,
    /// What was not plain about the file, for the user.
    remarks: Vec<String>,
    doubts: Vec<String>,
}

impl Table {
    fn columns(&self) -> impl Iterator<Item = Column> + Clone + use<> {
        self.shown.clone().into_iter()
    }

    fn heading(&self, column: Column) -> &Heading {
        &self.headings[column.index()]
    }

    /// A cell as it stands.
    fn raw(&self, row: &Row, column: Column) -> &str {
        match column.index().checked_sub(self.cells.width) {
            None => self.cells.raw(row, column),
            Some(position) => self.derived[position].cell(row),
        }
    }

    fn cell(&self, row: &Row, column: Column) -> &str {
        trim(self.raw(row, column))
    }

    fn name(&self, row: &Row, column: Column) -> &str {
        tidy(self.raw(row, column))
    }

    /// Whether a cell says that it has no value, in the usual words or the user's.
    fn is_blank(&self, cell: &str) -> bool {
        number::is_placeholder(cell) || self.is_given_blank(cell)
    }

    fn is_given_blank(&self, cell: &str) -> bool {
        !self.blanks.is_empty() && self.blanks.contains(&number::key(cell))
    }

    /// The filled cells of a column, as names.
    fn values(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .map(move |row| self.name(row, column))
            .filter(|name| !self.is_blank(name))
    }

    /// Some of the rows, from all over the table.
    fn sample_rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().step_by(self.rows.len() / SAMPLE_ROWS + 1)
    }

    fn sample(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.sample_rows()
            .map(move |row| self.name(row, column))
            .filter(|name| !self.is_blank(name))
    }

    /// The filled cells of `row` in some columns.
    fn across<'a>(
        &'a self,
        row: &'a Row,
        columns: &'a [Column],
    ) -> impl Iterator<Item = &'a str> + Clone {
        columns
            .iter()
            .map(|&column| self.name(row, column))
            .filter(|name| !self.is_blank(name))
    }

    /// A column as the user would call it.
    fn label(&self, column: Column) -> String {
        match self.heading(column).text.as_str() {
            "" => format!("column {}", column.0 + 1),
            text => Quoted(text).to_string(),
        }
    }

    /// Some columns, briefly.
    fn labels(&self, columns: &[Column]) -> String {
        briefly(columns.iter().map(|&column| self.label(column)).collect())
    }

    fn place(&self, row: &Row, column: Column) -> String {
        format!(
            "{}, column {}",
            self.source.place(row.line),
            self.label(column).trim_start_matches("column ")
        )
    }

    /// Says what the table was read as, names every column that was not, and passes on the doubts.
    fn account(&mut self, reading: &mut Reading<'_>, words: &str, unused: &[Column]) {
        let remarks = if self.remarks.is_empty() {
            String::new()
        } else {
            format!(" ({})", self.remarks.join(", "))
        };
        reading.notes.push(format!(
            "{}{remarks} as {words}",
            self.source.file.display()
        ));
        if !unused.is_empty() {
            reading.notes.push(format!(
                "  not used: {}",
                unused.iter().map(|&column| self.label(column)).join(", ")
            ));
        }
        for doubt in self.doubts.drain(..) {
            reading.doubt(&self.source.file, doubt);
        }
    }
}

/// The labels of some columns, without the middle ones if they are many.
fn briefly(labels: Vec<String>) -> String {
    match &labels[..] {
        [first, _, _, .., last] => format!("{first} to {last} ({} columns)", labels.len()),
        few => few.join(", "),
    }
}
