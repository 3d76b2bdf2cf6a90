//! Excel workbooks.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use itertools::Itertools;

use super::cells::Sheet;
use super::number::UNCOMPUTED;
use crate::format::ReadError;
use crate::format::error::refuse;
use crate::format::spelling::fold;
use crate::market::Quoted;
use crate::market::limits::MAX_FILE_BYTES;

/// Which sheet to read.
#[derive(Clone, Copy)]
pub(super) struct SheetChoice<'a> {
    /// The user's choice, by name or number.
    pub asked: Option<&'a str>,
    /// The name that settles it among several.
    pub usual: &'a str,
    /// What to tell the user otherwise.
    pub advice: &'a str,
}

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The chosen sheet and its name.
pub(super) fn parse(bytes: &[u8], choice: SheetChoice<'_>) -> Result<(Sheet, String), ReadError> {
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = choose(&mut workbook, choice)?;
    let mut sheet = Sheet::default();
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = cell.pos;
        // Programs that write workbooks leave the computing to the spreadsheet, and the cell only looks empty.
        let is_uncomputed = cell.formula.is_some() && cell.value == DataRef::Empty;
        let text = if is_uncomputed { UNCOMPUTED.into() } else { text(&cell.value) };
        let follows_blank = sheet.rows.last().is_some_and(|last| last.line < row as usize);
        sheet.push(row as usize + 1, follows_blank, column as usize, &text)?;
    }
    Ok((sheet, name))
}

fn damaged(error: impl Display) -> ReadError {
    ReadError::new(format_args!("this is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"))
}

/// The sizes that an archive states may be false, so its parts are also unpacked into nothing.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), ReadError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MAX_FILE_BYTES;
    for part in 0..archive.len() {
        let part = archive.by_index(part).map_err(damaged)?;
        let size = match part.size() {
            stated if stated > room => stated,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?,
        };
        let Some(left) = room.checked_sub(size) else {
            refuse!("the workbook unpacks to more than {} MiB, which is kopt's limit", MAX_FILE_BYTES >> 20)
        };
        room = left;
    }
    Ok(())
}

fn choose(workbook: &mut Workbook<'_>, choice: SheetChoice<'_>) -> Result<String, ReadError> {
    let sheets = workbook.sheets_metadata().to_vec();
    let named = |wanted| sheets.iter().find(|sheet| fold(&sheet.name) == fold(wanted));
    let listed = || sheets.iter().take(20).map(|sheet| Quoted(&sheet.name)).join(", ");
    if let Some(asked) = choice.asked {
        return match named(asked).or_else(|| sheets.get(asked.parse::<usize>().ok()?.checked_sub(1)?)) {
            Some(sheet) => Ok(sheet.name.clone()),
            None => refuse!("there is no sheet {}; the sheets are {}", Quoted(asked), listed()),
        };
    }
    if let Some(sheet) = named(choice.usual) {
        return Ok(sheet.name.clone());
    }
    let mut filled = None;
    for sheet in
        sheets.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
    {
        if has_table(workbook, &sheet.name)? && filled.replace(sheet.name.clone()).is_some() {
            refuse!("the workbook has tables on several sheets ({}); {}", listed(), choice.advice);
        }
    }
    filled.ok_or_else(|| ReadError::new("the workbook has no table of two or more columns"))
}

/// Whether some row has two cells, which a sheet of notes seldom has.
fn has_table(workbook: &mut Workbook<'_>, name: &str) -> Result<bool, ReadError> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    let mut last_row = None;
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let row = cell.get_position().0;
        if *cell.get_value() != DataRef::Empty && last_row.replace(row) == Some(row) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn text<'a>(value: &'a DataRef<'_>) -> Cow<'a, str> {
    match value {
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.into(),
        DataRef::Int(number) => number.to_string().into(),
        DataRef::Float(number) => number.to_string().into(),
        DataRef::Bool(truth) => truth.to_string().into(),
        // Never its serial number, which could pass for a rank or a capacity.
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}").into()
        }
        DataRef::Error(error) => error.to_string().into(),
        DataRef::Empty => "".into(),
    }
}
