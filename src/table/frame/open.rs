//! From a file to a table: the sheet, the header, and the rows that are data.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::file::{Contents, File};
use crate::input::flags::{INPUT_FORMAT, SEPARATOR};
use crate::input::listings::Source;
use crate::input::loader::{Loader, SheetUse};
use crate::input::spelling::{fold, is_digits};
use crate::input::{Advice, ReadError};
use crate::market::Quoted;
use crate::table::frame::Table;
use crate::table::frame::header::{
    Header, RowKind, find_header, further_rows, has_subheadings, is_metadata, with_subheadings,
};
use crate::table::sheet::delimited::{UNUSUAL_SEPARATORS, parse_delimited};
use crate::table::sheet::workbook::Workbook;
use crate::table::sheet::workbook::choice::{SheetChoice, SheetRole};
use crate::table::sheet::{Column, Row, Sheet};
use crate::table::vocabulary::heading::Heading;
use crate::table::vocabulary::number::key;
use crate::table::vocabulary::splitting::separator_name;
use crate::words::Flag;

/// What a reader wants opened.
pub(crate) struct Request<'a> {
    pub sheet: SheetChoice<'a>,
    pub header_row: Option<usize>,
    /// The headings that flags name, folded.
    pub named: Vec<String>,
    /// How the user can say where the header is: by a flag, or by adding a row such as this.
    pub header_remedy: Result<Flag, &'a str>,
}

impl Table {
    pub(crate) fn open(
        loader: &mut Loader<'_>,
        file: &File<'_>,
        request: &Request<'_>,
        judge: impl Fn(&Sheet, usize) -> RowKind,
    ) -> Result<Self, ReadError> {
        let (sheet, source, mut remarks) = cells_of(loader, file, request.sheet)?;
        let is_list = sheet
            .rows
            .iter()
            .map(|row| (row.filled(), sheet.cells.extent(row)))
            .all_equal_value()
            == Ok((1, sheet.cells.width));
        let position = if is_list && request.sheet.role == SheetRole::Capacities {
            None
        } else if sheet.rows.is_empty() || (sheet.cells.width < 2 && !loader.options.numbers_rows())
        {
            let separated = UNUSUAL_SEPARATORS.into_iter().filter(|&it| {
                file.text().contains(it) && request.sheet.role == SheetRole::Preferences
            });
            let advice = separated.map(|it| {
                Advice::when(format_args!("{it:?} separates the cells"))
                    .flag(SEPARATOR, separator_name(it))
            });
            refuse!(
                advising advice;
                "this is not a table of two or more columns; \
                 check the file, {SEPARATOR} and {INPUT_FORMAT}"
            );
        } else {
            header_position(&sheet, &source, request, judge)?
        };
        let more = position.map_or(0, |position| further_rows(&sheet, position));
        let has_options = more == 0
            && request.sheet.role == SheetRole::Preferences
            && position.is_some_and(|position| has_subheadings(&sheet, position));
        let Sheet {
            mut cells,
            mut rows,
            merges,
            ..
        } = sheet;
        let above = position.map_or_else(Vec::new, |position| {
            rows.drain(..=position + more + usize::from(has_options))
                .skip(position)
                .collect()
        });
        let mut above = above.into_iter().filter(|row| !is_metadata(&cells, row));
        let (header, mut codes) = (above.next_back(), above.next());
        cells.spread(&mut rows, &merges)?;
        remarks.extend(match &header {
            Some(header) => (header.line > 1).then(|| format!("header in row {}", header.line)),
            None => (!is_list).then(|| "no header".to_owned()),
        });

        let shown = (0..cells.width as u32).map(Column).collect_vec();
        let questions = codes.take_if(|_| has_options);
        let headings = match (&questions, &header) {
            (Some(questions), Some(options)) => with_subheadings(&cells, questions, options),
            (_, Some(row)) => shown
                .iter()
                .map(|&it| Heading::new(cells.raw(row, it)))
                .collect(),
            (_, None) => vec![Heading::new(""); cells.width],
        };
        let headed_width = header
            .iter()
            .chain(&questions)
            .map(|row| cells.extent(row))
            .max();
        let mut table = Self {
            source,
            headed_width: headed_width.unwrap_or(cells.width),
            cells,
            derived: Vec::new(),
            shown,
            headings,
            header,
            codes,
            rows,
            given_name: None,
            row_numbers: None,
            blanks: loader
                .options
                .blanks
                .iter()
                .map(|blank| key(blank))
                .collect(),
            remarks,
            profiles: Vec::new(),
        };
        table.forget_profiles();
        let is_seen = |blank: &&String| {
            let wanted = key(blank);
            table
                .rows
                .iter()
                .flat_map(|row| table.cells.of(row))
                .any(|(_, cell)| key(cell) == wanted)
        };
        loader
            .seen_blanks
            .extend(loader.options.blanks.iter().filter(is_seen).cloned());
        table.join_alike(&loader.joins);
        Ok(table)
    }

    /// Removes the rows that come with a table but are not of it.
    pub(crate) fn drop_trimmings(&mut self) -> Result<(), ReadError> {
        let cells = &self.cells;
        let first_cell = |row: &Row| cells.of(row).next().map_or("", |(_, cell)| cell);
        // Exports that were joined repeat their header, and text from a web page ends in a code
        // fence.
        let repeats_header = |row: &Row| {
            self.header.as_ref().is_some_and(|header| {
                cells.of(row).eq(cells.of(header)) && !is_digits(first_cell(row))
            })
        };
        self.rows
            .retain(|row| !repeats_header(row) && !first_cell(row).starts_with("```"));
        let is_total = |row: &mut Row| {
            ["total", "totals", "total:", "grandtotal"].contains(&&*fold(first_cell(row)))
        };
        if let Some(total) = self.rows.pop_if(is_total) {
            self.remarks
                .push(format!("without the totals in row {}", total.line));
        }
        if self.rows.is_empty() {
            refuse!("the table has no rows below its header");
        }
        Ok(())
    }

    /// A lone cell below the table would pass for someone with an empty list.
    pub(crate) fn check_for_notes(&self) -> Result<(), ReadError> {
        let first_cell = |row: &Row| self.cells.of(row).next().map_or("", |(_, cell)| cell);
        let stands_apart = |row: &&Row| row.follows_blank || first_cell(row).starts_with('#');
        if let Some(row) = self
            .rows
            .iter()
            .rev()
            .take_while(|row| row.filled() == 1)
            .find(stands_apart)
        {
            let (place, cell) = (self.source.place(row.line), Quoted(first_cell(row)));
            refuse!(
                at place;
                "{cell} stands apart below the table; remove it if it is a note, or else move it up"
            );
        }
        Ok(())
    }
}

/// The cells, where they are from, and what was not plain about that.
fn cells_of(
    loader: &mut Loader<'_>,
    file: &File<'_>,
    choice: SheetChoice<'_>,
) -> Result<(Sheet, Source, Vec<String>), ReadError> {
    match &file.contents {
        Contents::Workbook(bytes) => {
            let mut workbook = Workbook::open(bytes)?;
            let tabs = workbook.tabs()?;
            let name = &tabs[choice.among(&tabs, file.path)?].name;
            // What else a workbook with a matching holds is no part of the market.
            if choice.role != SheetRole::Matching
                && loader.sheets.iter().all(|sheet| sheet.file != file.path)
            {
                loader
                    .sheets
                    .extend(tabs.iter().filter(|tab| tab.is_filled).map(|tab| {
                        let (file, name) = (file.path.to_owned(), tab.name.clone());
                        SheetUse {
                            file,
                            name,
                            has_table: tab.has_table,
                            is_visible: tab.is_visible,
                            is_used: false,
                        }
                    }));
            }
            for sheet in &mut loader.sheets {
                sheet.is_used |= sheet.file == file.path && sheet.name == *name;
            }
            Ok((
                workbook.sheet(name)?,
                Source::sheet(file.path, name),
                vec![format!("sheet {}", Quoted(name))],
            ))
        }
        Contents::Text(..) if choice.asked.is_some() => {
            refuse!("this is no workbook, so it has no sheets")
        }
        Contents::Text(text, _) => {
            let (sheet, separator) =
                parse_delimited(text, file.separator.or(loader.options.separator))?;
            let is_unusual = separator != ',' && sheet.cells.width > 1;
            Ok((
                sheet,
                Source::lines(file.path),
                Vec::from_iter(is_unusual.then(|| format!("separated by {separator:?}"))),
            ))
        }
    }
}

fn header_position(
    sheet: &Sheet,
    source: &Source,
    request: &Request<'_>,
    judge: impl Fn(&Sheet, usize) -> RowKind,
) -> Result<Option<usize>, ReadError> {
    let unsure = match request.header_row {
        Some(0) => return Ok(None),
        Some(line) => match sheet.rows.iter().position(|row| row.line == line) {
            None => {
                refuse!(at source.place(line); "the header should be here, but the row is empty")
            }
            found => return Ok(found),
        },
        None => match find_header(sheet, judge) {
            Header::At(position) => {
                // The user knows better, if a row further up has the headings that the flags name.
                let names_all = |row: &Row| {
                    request
                        .named
                        .iter()
                        .all(|name| sheet.cells.of(row).any(|(_, cell)| fold(cell) == *name))
                };
                let named = sheet.rows[..=position].iter().rposition(names_all);
                return Ok(named.or(Some(position)));
            }
            Header::Absent => return Ok(None),
            Header::Unsure(position) => sheet.rows[position].line,
        },
    };
    let (place, cause) = (source.place(unsure), "this row may be the header or data");
    match request.header_remedy {
        Ok(flag) => {
            let advice = [
                Advice::when("it is the header").flag(flag, unsure),
                Advice::when("there is no header").flag(flag, 0),
            ];
            refuse!(advising advice; at place; "{cause}")
        }
        Err(example) => {
            refuse!(at place; "{cause}; put a row such as \"{example}\" above the data")
        }
    }
}
