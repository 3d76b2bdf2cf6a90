//! The filled cells of a sheet, whichever kind of file they came from.

pub(crate) mod delimited;
pub(crate) mod workbook;

use std::ops::{Range, RangeInclusive};

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::spelling::trim;
use crate::market::limits::{MAX_CELLS, MAX_FILE_BYTES, MAX_NAMES};

/// A column, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Column(pub u32);

impl Column {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A row that is not blank.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    /// Its line in the file or its number in the sheet, from 1.
    pub line: usize,
    /// Its place among the rows, from 1. A row of empty cells counts, and an empty line does not.
    pub record: usize,
    pub follows_blank: bool,
    cells: Range<u32>,
}

impl Row {
    pub fn empty(line: usize, record: usize) -> Self {
        Self {
            line,
            record,
            follows_blank: false,
            cells: 0..0,
        }
    }

    pub fn filled(&self) -> usize {
        self.cells.len()
    }
}

/// Stored sparsely in one string, so that a cell costs 12 bytes and a stray one far away no more.
#[derive(Default)]
pub(crate) struct Cells {
    text: String,
    cells: Vec<(Column, Range<u32>)>,
    pub width: usize,
}

impl Cells {
    /// The filled cells of `row` from left to right, as they stand.
    pub fn of(&self, row: &Row) -> impl DoubleEndedIterator<Item = (Column, &str)> + Clone {
        self.slice(row)
            .iter()
            .map(|(column, span)| (*column, self.text_at(span)))
    }

    /// A cell as it stands.
    pub fn raw(&self, row: &Row, column: Column) -> &str {
        let cells = self.slice(row);
        let in_full_row = cells.get(column.index()).filter(|cell| cell.0 == column);
        let cell = in_full_row.or_else(|| {
            cells
                .binary_search_by_key(&column, |cell| cell.0)
                .ok()
                .map(|at| &cells[at])
        });
        cell.map_or("", |(_, span)| self.text_at(span))
    }

    pub fn erase(&mut self, row: &Row, column: Column) {
        let cells = &mut self.cells[row.cells.start as usize..row.cells.end as usize];
        if let Ok(position) = cells.binary_search_by_key(&column, |cell| cell.0) {
            cells[position].1 = 0..0;
        }
    }

    /// The number of columns up to the last filled one.
    pub fn extent(&self, row: &Row) -> usize {
        self.slice(row)
            .last()
            .map_or(0, |(column, _)| column.index() + 1)
    }

    /// Repeats each merged cell wherever it is shown in `rows`. A note across a whole row stays one
    /// cell.
    pub fn spread(&mut self, rows: &mut [Row], merges: &[Merge]) -> Result<(), ReadError> {
        let mut added = Vec::new();
        for Merge { lines, columns } in merges {
            let Ok(first) = rows.binary_search_by_key(lines.start(), |row| row.line) else {
                continue;
            };
            let own = self.slice(&rows[first]);
            let Some((_, span)) = own.iter().find(|cell| cell.0.0 == *columns.start()) else {
                continue;
            };
            let last = if own.len() == 1 {
                *columns.start()
            } else {
                (*columns.end()).min(self.width as u32 - 1)
            };
            for position in
                (first..rows.len()).take_while(|&position| lines.contains(&rows[position].line))
            {
                added.extend(
                    (*columns.start()..=last)
                        .map(|column| (position, (Column(column), span.clone()))),
                );
                if added.len() > rows.len() * self.width {
                    refuse!("its merged cells overlap");
                }
            }
        }
        added.sort_by_key(|&(position, _)| position);
        for run in added.chunk_by(|one, other| one.0 == other.0) {
            let (row, start) = (&mut rows[run[0].0], self.cells.len() as u32);
            let mut cells: Vec<_> = run
                .iter()
                .map(|(_, cell)| cell)
                .chain(self.slice(row))
                .cloned()
                .collect();
            cells.sort_by_key(|cell| cell.0);
            cells.dedup_by_key(|cell| cell.0);
            self.cells.extend(cells);
            row.cells = start..self.cells.len() as u32;
        }
        Ok(())
    }

    fn slice(&self, row: &Row) -> &[(Column, Range<u32>)] {
        &self.cells[row.cells.start as usize..row.cells.end as usize]
    }

    fn text_at(&self, span: &Range<u32>) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }
}

/// Cells and their rows, in reading order.
#[derive(Default)]
pub(crate) struct Sheet {
    pub cells: Cells,
    pub rows: Vec<Row>,
    /// The rows before the one that is being read.
    pub records: usize,
    pub merges: Vec<Merge>,
}

/// Cells that a workbook shows as one, and stores in the first of them only.
pub(crate) struct Merge {
    pub lines: RangeInclusive<usize>,
    pub columns: RangeInclusive<u32>,
}

impl Sheet {
    /// Adds a cell to the row at `line`, or opens that row.
    pub fn push(
        &mut self,
        line: usize,
        follows_blank: bool,
        column: usize,
        text: &str,
    ) -> Result<(), ReadError> {
        if trim(text).is_empty() {
            return Ok(());
        }
        let cells = &mut self.cells;
        let next = cells.cells.len() as u32;
        match self.rows.last() {
            Some(row) if (line, column) < (row.line, cells.extent(row)) => {
                refuse!("the cells are out of order")
            }
            Some(row) if row.line == line => {}
            _ => self.rows.push(Row {
                line,
                record: self.records + 1,
                follows_blank,
                cells: next..next,
            }),
        }
        cells.width = cells.width.max(column + 1);
        if self.rows.len().saturating_mul(cells.width) > MAX_CELLS || cells.width > MAX_NAMES {
            refuse!(
                "the table has more than {MAX_CELLS} cells or {MAX_NAMES} columns, which is \
                 kopt's limit"
            );
        } else if (cells.text.len() + text.len()) as u64 > MAX_FILE_BYTES {
            refuse!(
                "the table holds more than {} MiB of text, which is kopt's limit",
                MAX_FILE_BYTES >> 20
            );
        }
        let start = cells.text.len() as u32;
        cells.text.push_str(text);
        cells
            .cells
            .push((Column(column as u32), start..cells.text.len() as u32));
        self.rows
            .last_mut()
            .expect("a row was just opened")
            .cells
            .end += 1;
        Ok(())
    }
}
