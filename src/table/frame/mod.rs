//! A sheet as a table: its headings, its rows of data, and the columns that flags name.

pub(crate) mod columns;
pub(crate) mod derived;
pub(crate) mod filter;
pub(crate) mod header;
pub(crate) mod open;
mod options;

use std::cell::OnceCell;

use itertools::Itertools;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::listings::Source;
use crate::input::loader::Loader;
use crate::input::spelling::{tidy, trim};
use crate::market::Quoted;
use crate::table::build::order::MEND_FORMULA;
use crate::table::frame::derived::Derived;
use crate::table::profile::Profile;
use crate::table::sheet::{Cells, Column, Row};
use crate::table::vocabulary::heading::Heading;
use crate::table::vocabulary::number::{is_formula_error, is_placeholder, key};

/// What a column holds is judged by about so many of its cells.
pub(crate) const SAMPLE_ROWS: usize = 1000;

pub(crate) struct Table {
    pub source: Source,
    pub cells: Cells,
    /// Columns that are made of others. They are numbered after those of the file.
    pub derived: Vec<Derived>,
    /// The columns from left to right, with a joined one in place of its parts.
    pub shown: Vec<Column>,
    /// One for each column. Without a header they are empty.
    pub headings: Vec<Heading>,
    pub header: Option<Row>,
    /// The row of short codes above the headings, in a survey's export.
    pub codes: Option<Row>,
    /// The rows of data.
    pub rows: Vec<Row>,
    /// The column that the user has named as saying whose row it is.
    pub given_name: Option<Column>,
    /// The user's words for no answer, each as its [`number::key`].
    pub blanks: Vec<String>,
    /// What was not plain about the file, for the user.
    pub remarks: Vec<String>,
    /// The number of columns up to the last that has a heading.
    pub headed_width: usize,
    /// A column that numbers the rows, where each column is a list and the rows may have no labels.
    pub row_numbers: Option<Column>,
    /// One for each column, made when it is first needed.
    pub profiles: Vec<OnceCell<Profile>>,
}

impl Table {
    pub fn columns(&self) -> impl Iterator<Item = Column> + Clone + use<> {
        self.shown.clone().into_iter()
    }

    pub fn heading(&self, column: Column) -> &Heading {
        &self.headings[column.index()]
    }

    pub fn profile(&self, column: Column) -> &Profile {
        self.profiles[column.index()].get_or_init(|| Profile::of(self, column))
    }

    /// For when rows or cells have changed.
    pub fn forget_profiles(&mut self) {
        self.profiles = vec![OnceCell::new(); self.headings.len()];
    }

    pub fn keep_rows(&mut self, is_kept: impl FnMut(&Row) -> bool) {
        self.rows.retain(is_kept);
        self.forget_profiles();
    }

    pub fn add_blank(&mut self, word: &str) {
        self.blanks.push(key(word));
        self.forget_profiles();
    }

    /// A cell as it stands.
    pub fn raw(&self, row: &Row, column: Column) -> &str {
        match column.index().checked_sub(self.cells.width) {
            None => self.cells.raw(row, column),
            Some(position) => self.derived[position].cell(row),
        }
    }

    pub fn cell(&self, row: &Row, column: Column) -> &str {
        trim(self.raw(row, column))
    }

    pub fn name(&self, row: &Row, column: Column) -> &str {
        tidy(self.raw(row, column))
    }

    pub fn required_name(&self, row: &Row, column: Column) -> Result<&str, ReadError> {
        match self.name(row, column) {
            "" => refuse!(at self.place(row, column); "the name is missing"),
            name if is_formula_error(name) => {
                refuse!(at self.place(row, column); "{name} is not a name; {MEND_FORMULA}")
            }
            name => Ok(name),
        }
    }

    /// Whether a cell says that it has no value, in the usual words or the user's.
    pub fn is_blank(&self, cell: &str) -> bool {
        is_placeholder(cell) || self.is_given_blank(cell)
    }

    pub fn is_given_blank(&self, cell: &str) -> bool {
        !self.blanks.is_empty() && self.blanks.contains(&key(cell))
    }

    /// The filled cells of a column, as names.
    pub fn values(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .map(move |row| self.name(row, column))
            .filter(|name| !self.is_blank(name))
    }

    /// Some of the rows, from all over the table.
    pub fn sample_rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().step_by(self.rows.len() / SAMPLE_ROWS + 1)
    }

    pub fn sample(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.sample_rows()
            .map(move |row| self.name(row, column))
            .filter(|name| !self.is_blank(name))
    }

    /// Some cells of each of `columns`.
    pub fn samples<'a>(&'a self, columns: &'a [Column]) -> impl Iterator<Item = &'a str> + Clone {
        columns.iter().flat_map(|&column| self.sample(column))
    }

    /// The filled cells of `row` in some columns.
    pub fn across<'a>(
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
    pub fn label(&self, column: Column) -> String {
        match self.heading(column).text.as_str() {
            "" => format!("column {}", column.0 + 1),
            text => Quoted(text).to_string(),
        }
    }

    /// Some columns, briefly.
    pub fn labels(&self, columns: &[Column]) -> String {
        briefly(columns.iter().map(|&column| self.label(column)).collect())
    }

    pub fn place(&self, row: &Row, column: Column) -> String {
        format!(
            "{}, column {}",
            self.source.place(row.line),
            self.label(column).trim_start_matches("column ")
        )
    }

    /// Says what the table was read as, names every column that was not, and passes on the doubts.
    pub fn account(
        &self,
        loader: &mut Loader<'_>,
        words: &str,
        unused: &[Column],
        doubts: Vec<String>,
    ) {
        let remarks = if self.remarks.is_empty() {
            String::new()
        } else {
            format!(" ({})", self.remarks.join(", "))
        };
        loader.notes.push(format!(
            "{}{remarks} as {words}",
            self.source.file.display()
        ));
        if !unused.is_empty() {
            loader.notes.push(format!(
                "  not used: {}",
                unused.iter().map(|&column| self.label(column)).join(", ")
            ));
        }
        for doubt in doubts {
            loader.doubt(&self.source.file, doubt);
        }
    }
}

/// The labels of some columns, without the middle ones if they are many.
pub(crate) fn briefly(labels: Vec<String>) -> String {
    match &labels[..] {
        [first, _, _, .., last] => format!("{first} to {last} ({} columns)", labels.len()),
        few => few.join(", "),
    }
}
