//! CSV and its relatives.
//!
//! The `csv` crate lets a quote that is never closed swallow the rest of the file, and takes a
//! quote after `, ` for text. Both lose people without a word, so the cells are split here.

use std::borrow::Cow;

use itertools::Itertools;

use crate::input::ReadError;
use crate::input::error::{Line, refuse};
use crate::input::text::lines;
use crate::table::sheet::Sheet;
use crate::table::vocabulary::heading::Heading;

/// The least likely to stand inside a cell comes last, and wins a draw.
const SEPARATORS: [char; 4] = ['|', ',', ';', '\t'];

/// These are never taken without a flag, as names hold them too.
pub(crate) const UNUSUAL_SEPARATORS: [char; 2] = [':', ' '];

/// The cells of `text`, and the separator that was found between them.
pub(crate) fn parse_delimited(
    text: &str,
    separator: Option<char>,
) -> Result<(Sheet, char), ReadError> {
    let (declared, text) = split_declaration(text);
    // `--separator` is for all files of a market, but an unusual one is seldom in more than one.
    let is_foreign =
        |it: &char| UNUSUAL_SEPARATORS.contains(it) && !fits(text, *it) && fits(text, detect(text));
    let separator = separator
        .filter(|it| !is_foreign(it))
        .or(declared)
        .unwrap_or_else(|| detect(text));
    let mut sheet = Sheet::default();
    let single_spaced = (separator == ' ')
        .then(|| without_alignment(text))
        .flatten();
    split(
        single_spaced.as_deref().unwrap_or(text),
        separator,
        usize::MAX,
        &mut sheet,
    )?;
    Ok((sheet, separator))
}

/// Whether all lines have the separator. Spaces count only where nothing else could separate.
fn fits(text: &str, separator: char) -> bool {
    let mut filled = lines(text).map(|(_, line)| line);
    filled.all(|line| line.contains(separator) && (separator != ' ' || !line.contains(SEPARATORS)))
}

/// The text with single spaces, if runs of them only line up its columns.
fn without_alignment(text: &str) -> Option<String> {
    let widths = |count: fn(&str) -> usize| lines(text).map(move |(_, line)| count(line));
    let is_aligned = widths(|line| line.split_whitespace().count()).all_equal()
        && !widths(|line| line.split(' ').count()).all_equal();
    (is_aligned && !text.contains('"')).then(|| {
        text.lines()
            .map(|line| line.split_whitespace().join(" "))
            .join("\n")
    })
}

/// Excel reads a first line `sep=;` as naming the separator. Its line end stays, to keep the count.
fn split_declaration(text: &str) -> (Option<char>, &str) {
    let mut rest = text.strip_prefix("sep=").unwrap_or_default().chars();
    match rest.next() {
        Some(separator) if rest.as_str().starts_with(['\r', '\n']) => {
            (Some(separator), rest.as_str())
        }
        _ => (None, text),
    }
}

/// The separator that reveals the most headings, or else splits the most rows.
fn detect(text: &str) -> char {
    const ROWS: usize = 50;
    let evidence = |&separator: &char| {
        let mut sheet = Sheet::default();
        // The rows before an error are evidence enough, and the full reading reports it.
        let _ = split(text, separator, ROWS, &mut sheet);
        let split_rows = sheet.rows.iter().filter(|row| sheet.cells.extent(row) > 1);
        let is_heading =
            |(_, cell): (_, &str)| !cell.contains(SEPARATORS) && Heading::new(cell).names_a_role();
        let headings = |row| {
            sheet
                .cells
                .of(row)
                .take(ROWS)
                .filter(|&cell| is_heading(cell))
                .count()
        };
        (
            split_rows.clone().take(5).map(headings).max(),
            split_rows.count(),
        )
    };
    SEPARATORS.into_iter().max_by_key(evidence).unwrap_or(',')
}

fn split(
    mut rest: &str,
    separator: char,
    most_rows: usize,
    sheet: &mut Sheet,
) -> Result<(), ReadError> {
    let (mut line, mut follows_blank) = (1, false);
    while !rest.is_empty() && sheet.rows.len() < most_rows {
        let (first_line, rows_before) = (line, sheet.rows.len());
        let is_record = !rest.trim_start_matches(' ').starts_with(['\r', '\n']);
        for column in 0.. {
            let cell;
            (cell, rest) = next_cell(rest, separator).map_err(|error| error.at(Line(line)))?;
            if let Cow::Owned(quoted) = &cell {
                line += quoted.matches('\n').count();
            }
            sheet.push(first_line, follows_blank, column, &cell)?;
            let Some(after) = rest.strip_prefix(separator) else {
                break;
            };
            rest = after;
        }
        rest = ["\r\n", "\n", "\r"]
            .iter()
            .find_map(|end| rest.strip_prefix(end))
            .unwrap_or(rest);
        line += 1;
        follows_blank = sheet.rows.len() == rows_before;
        sheet.records += usize::from(is_record);
    }
    Ok(())
}

/// A cell, owned if it has a quote or a line break inside, and the text from its end on.
fn next_cell(text: &str, separator: char) -> Result<(Cow<'_, str>, &str), ReadError> {
    let ends_cell = |character| character == separator || character == '\n' || character == '\r';
    let is_padding = |character| character == ' ' && separator != ' ';
    let unquoted = || {
        let (cell, rest) = text.split_at(text.find(ends_cell).unwrap_or(text.len()));
        Ok((cell.into(), rest))
    };
    let Some(quoted) = text.trim_start_matches(is_padding).strip_prefix('"') else {
        return unquoted();
    };
    let mut end = 0;
    loop {
        let Some(quote) = quoted[end..].find('"') else {
            refuse!("a quote opens here and is never closed")
        };
        end += quote;
        if !quoted[end + 1..].starts_with('"') {
            break;
        }
        end += 2;
    }
    let (cell, rest) = (
        &quoted[..end],
        quoted[end + 1..].trim_start_matches(is_padding),
    );
    if rest.is_empty() || rest.starts_with(ends_cell) {
        Ok((
            if cell.contains(['"', '\n']) {
                cell.replace("\"\"", "\"").into()
            } else {
                cell.into()
            },
            rest,
        ))
    } else if cell.contains(ends_cell) {
        refuse!("a quote opens here, and the next one is not at the end of a cell")
    } else {
        // The quotes are part of the text, as in a nickname.
        unquoted()
    }
}
