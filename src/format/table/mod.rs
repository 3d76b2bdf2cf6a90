//! Tables: CSV, TSV and xlsx.
//!
//! A file becomes [`cells`], the cells a [`Table`] with headings, and a reader for each purpose
//! takes what it needs. Words in headings and names known from other files may settle how a table
//! is meant. Where they do not and the answer depends on it, the error names the flag that does.

mod capacities;
mod cells;
mod columns;
mod delimited;
mod filter;
mod header;
mod heading;
mod kind;
mod layout;
mod lists;
mod market;
mod matching;
mod number;
mod people;
mod workbook;
mod write;

use itertools::Itertools;

pub(super) use capacities::{CapacityTable, Subject};
pub(super) use market::{read_main, read_priorities};
pub(super) use matching::{OutcomeColumns, read_matching};
pub(super) use write::Placements;

use super::ReadError;
use super::error::refuse;
use super::file::{Contents, File};
use super::parts::Source;
use super::spelling::{fold, is_digits, tidy, trim};
use crate::market::Quoted;
use cells::{Cells, Column, Row, Sheet};
use header::{Header, RowKind};
use heading::Heading;
use workbook::SheetChoice;

/// What a reader wants opened.
struct Request<'a> {
    separator: Option<char>,
    sheet: SheetChoice<'a>,
    header_row: Option<usize>,
    /// What to tell the user if the header cannot be told from the data.
    header_advice: &'a str,
}

struct Table {
    source: Source,
    cells: Cells,
    /// One for each column. Without a header they are empty.
    headings: Vec<Heading>,
    header: Option<Row>,
    /// The rows of data.
    rows: Vec<Row>,
    /// What was not plain about the file, for the user.
    remarks: Vec<String>,
}

impl Table {
    fn open(
        file: &File<'_>,
        request: &Request<'_>,
        judge: impl Fn(&Sheet, usize) -> RowKind,
    ) -> Result<Self, ReadError> {
        let mut remarks = Vec::new();
        let (sheet, source) = match &file.contents {
            Contents::Workbook(bytes) => {
                let (sheet, name) = workbook::parse(bytes, request.sheet)?;
                remarks.push(format!("sheet {}", Quoted(&name)));
                (sheet, Source::sheet(file.path, &name))
            }
            Contents::Text(..) if request.sheet.asked.is_some() => refuse!("this is no workbook, so it has no sheets"),
            Contents::Text(text, _) => {
                let (sheet, separator) = delimited::parse(text, request.separator)?;
                remarks.extend((separator != ',').then(|| format!("parted by {separator:?}")));
                (sheet, Source::lines(file.path))
            }
        };
        if sheet.cells.width < 2 {
            refuse!("this is not a table of two or more columns; check the file, --separator and --input-format");
        }
        let position = match request.header_row {
            Some(0) => None,
            Some(line) => match sheet.rows.iter().position(|row| row.line == line) {
                None => refuse!(at source.place(line); "the header should be here, but the row is empty"),
                found => found,
            },
            None => match header::find(&sheet, judge) {
                Header::At(position) => Some(position),
                Header::Absent => None,
                Header::Unsure(position) => {
                    let place = source.place(sheet.rows[position].line);
                    refuse!(at place; "this row may be the header or data; {}", request.header_advice)
                }
            },
        };
        let Sheet { cells, mut rows } = sheet;
        let header = position.and_then(|position| rows.drain(..=position).next_back());
        remarks.extend(match &header {
            Some(header) => (header.line > 1).then(|| format!("header in row {}", header.line)),
            None => Some("no header".to_owned()),
        });
        let cell = |column| header.as_ref().map_or("", |header| cells.raw(header, Column(column)));
        let headings = (0..cells.width as u32).map(|column| Heading::new(cell(column))).collect();
        Ok(Self { source, cells, headings, header, rows, remarks })
    }

    /// Removes the rows that come with a table but are not of it.
    fn drop_trimmings(&mut self) -> Result<(), ReadError> {
        let cells = &self.cells;
        let first_cell = |row: &Row| cells.of(row).next().map_or("", |(_, cell)| cell);
        // Exports that were joined repeat their header, and text from a web page ends in a code fence.
        let repeats_header = |row: &Row| {
            self.header.as_ref().is_some_and(|header| cells.of(row).eq(cells.of(header)) && !is_digits(first_cell(row)))
        };
        self.rows.retain(|row| !repeats_header(row) && !first_cell(row).starts_with("```"));
        let is_total = |row: &mut Row| ["total", "totals", "total:", "grandtotal"].contains(&&*fold(first_cell(row)));
        if let Some(total) = self.rows.pop_if(is_total) {
            self.remarks.push(format!("without the totals in row {}", total.line));
        }
        let stands_apart = |row: &&Row| row.filled() == 1 && (row.follows_blank || first_cell(row).starts_with('#'));
        if let Some(row) = self.rows.iter().rev().take_while(|row| row.filled() == 1).find(stands_apart) {
            let cell = Quoted(first_cell(row));
            refuse!(at self.source.place(row.line); "{cell} stands apart below the table; remove it if it is a note, \
                or else move it up");
        }
        if self.rows.is_empty() {
            refuse!("the table has no rows below its header");
        }
        Ok(())
    }

    fn columns(&self) -> impl Iterator<Item = Column> + Clone + use<> {
        (0..self.headings.len() as u32).map(Column)
    }

    fn heading(&self, column: Column) -> &Heading {
        &self.headings[column.index()]
    }

    fn cell(&self, row: &Row, column: Column) -> &str {
        trim(self.cells.raw(row, column))
    }

    fn name(&self, row: &Row, column: Column) -> &str {
        tidy(self.cells.raw(row, column))
    }

    /// The filled cells of a column, as names.
    fn values(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| self.name(row, column)).filter(|name| !number::is_placeholder(name))
    }

    /// Some of [`Self::values`], from all over the table.
    fn sample(&self, column: Column) -> impl Iterator<Item = &str> + Clone {
        let rows = self.rows.iter().step_by(self.rows.len() / 1000 + 1);
        rows.map(move |row| self.name(row, column)).filter(|name| !number::is_placeholder(name))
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
        match columns {
            [first, _, _, _, _, .., last] => {
                format!("{} to {} ({} columns)", self.label(*first), self.label(*last), columns.len())
            }
            _ => columns.iter().map(|&column| self.label(column)).join(", "),
        }
    }

    fn place(&self, row: &Row, column: Column) -> String {
        format!("{}, column {}", self.source.place(row.line), self.label(column).trim_start_matches("column "))
    }

    /// The file's name with the remarks.
    fn title(&self) -> String {
        let file = self.source.file.display();
        if self.remarks.is_empty() { file.to_string() } else { format!("{file} ({})", self.remarks.join(", ")) }
    }
}
