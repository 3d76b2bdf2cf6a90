//! Workbooks: `.xlsx`, `.xls` and `.ods`.

pub(crate) mod archive;
pub(crate) mod choice;
pub(crate) mod values;

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{
    CellType, Data, DataRef, Dimensions, Ods, Range, Reader, SheetType, SheetVisible, Sheets, Xls,
    Xlsx,
};

use itertools::Itertools;

use crate::input::ReadError;
use crate::table::sheet::workbook::archive::Archive;
use crate::table::sheet::{Merge, Sheet};
use crate::table::vocabulary::number::UNCOMPUTED;

pub(crate) struct Workbook<'a> {
    sheets: Sheets<Cursor<&'a [u8]>>,
    /// An `.xls` file is none.
    archive: Option<Archive<'a>>,
}

/// A sheet, before it is read.
pub(crate) struct Tab {
    pub name: String,
    pub is_visible: bool,
    pub is_filled: bool,
    /// Whether some row has two cells, which a sheet of notes seldom has.
    pub has_table: bool,
}

/// A cell's row and column from 0, its text, and whether a formula gave it.
type Visitor<'a> = &'a mut dyn FnMut((u32, u32), &str, bool) -> Result<Flow, ReadError>;
type Flow = std::ops::ControlFlow<()>;

pub(crate) fn damaged(error: impl Display) -> ReadError {
    let advice = "save it as .xlsx or CSV, without a password";
    ReadError::new(format_args!(
        "this is not a readable .xlsx workbook, nor .xls or .ods ({error}); {advice}"
    ))
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let mut archive = bytes
            .starts_with(b"PK")
            .then(|| Archive::open(bytes))
            .transpose()?;
        if let Some(archive) = archive.as_mut().filter(|archive| archive.is_ods()) {
            archive.check_ods_fits()?;
        }
        let open = || match &archive {
            None => Xls::new(Cursor::new(bytes))
                .map(Sheets::Xls)
                .map_err(damaged),
            Some(archive) if archive.is_ods() => Ods::new(Cursor::new(bytes))
                .map(Sheets::Ods)
                .map_err(damaged),
            Some(_) => Xlsx::new(Cursor::new(bytes))
                .map(Sheets::Xlsx)
                .map_err(damaged),
        };
        // The reader of `.xls` trusts the lengths that a file states.
        let sheets = catch_unwind(AssertUnwindSafe(open))
            .map_err(|_| damaged("its records are broken"))??;
        Ok(Self { sheets, archive })
    }

    pub fn tabs(&mut self) -> Result<Vec<Tab>, ReadError> {
        let mut tabs = Vec::new();
        for sheet in self.sheets.sheets_metadata().to_vec() {
            let (mut last_row, mut has_table) = (None, false);
            if sheet.typ == SheetType::WorkSheet {
                self.visit(&sheet.name, &mut |(row, _), text, _| {
                    has_table = !text.is_empty() && last_row.replace(row) == Some(row);
                    Ok(if has_table {
                        Flow::Break(())
                    } else {
                        Flow::Continue(())
                    })
                })?;
            }
            let is_visible = sheet.visible == SheetVisible::Visible;
            tabs.push(Tab {
                name: sheet.name,
                is_visible,
                is_filled: last_row.is_some(),
                has_table,
            });
        }
        Ok(tabs)
    }

    pub fn sheet(&mut self, name: &str) -> Result<Sheet, ReadError> {
        let (mut sheet, is_uncomputed) = (Sheet::default(), self.has_only_stand_ins(name)?);
        self.visit(name, &mut |(row, column), text, is_formula| {
            let follows_blank = sheet
                .rows
                .last()
                .is_some_and(|last| last.line < row as usize);
            let text = if is_formula && is_uncomputed {
                UNCOMPUTED
            } else {
                text
            };
            sheet.records = row as usize;
            sheet
                .push(row as usize + 1, follows_blank, column as usize, text)
                .map(Flow::Continue)
        })?;
        let merge = |Dimensions { start, end }| Merge {
            lines: start.0 as usize + 1..=end.0 as usize + 1,
            columns: start.1..=end.1,
        };
        sheet.merges = self.merges(name)?.into_iter().map(merge).collect();
        Ok(sheet)
    }

    /// Programs that write workbooks leave the computing to the spreadsheet, and some store 0
    /// meanwhile.
    fn has_only_stand_ins(&mut self, name: &str) -> Result<bool, ReadError> {
        let mut are_stand_ins = self
            .archive
            .as_mut()
            .is_some_and(Archive::asks_to_be_computed);
        if are_stand_ins {
            self.visit(name, &mut |_, text, is_formula| {
                are_stand_ins = !is_formula || ["0", UNCOMPUTED].contains(&text);
                Ok(if are_stand_ins {
                    Flow::Continue(())
                } else {
                    Flow::Break(())
                })
            })?;
        }
        Ok(are_stand_ins)
    }

    fn merges(&mut self, name: &str) -> Result<Vec<Dimensions>, ReadError> {
        let position = self
            .sheets
            .sheet_names()
            .iter()
            .position(|other| other == name)
            .unwrap_or_default();
        match (&mut self.sheets, &mut self.archive) {
            (Sheets::Xlsx(book), _) => book.merge_cells_by_sheet_name(name).map_err(damaged),
            (Sheets::Xls(book), _) => book.merge_cells_by_sheet_name(name).map_err(damaged),
            (_, archive) => archive
                .as_mut()
                .map_or(Ok(Vec::new()), |archive| archive.ods_merges(position)),
        }
    }

    /// Goes through the cells in reading order. Only `.xlsx` can be streamed.
    fn visit(&mut self, name: &str, visit: Visitor<'_>) -> Result<(), ReadError> {
        if let Sheets::Xlsx(book) = &mut self.sheets {
            let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                let is_formula = cell.formula.is_some();
                let has_no_value = is_formula && cell.value == DataRef::Empty;
                let text = if has_no_value {
                    UNCOMPUTED.into()
                } else {
                    values::text(Data::from(cell.value))
                };
                if visit(cell.pos, &text, is_formula)?.is_break() {
                    break;
                }
            }
            return Ok(());
        }
        let range = self.sheets.worksheet_range(name).map_err(damaged)?;
        let mut cells: BTreeMap<_, _> = used_cells(&range)
            .map(|(place, value)| (place, values::text(value.clone())))
            .collect();
        let formulas = self.sheets.worksheet_formula(name).unwrap_or_default();
        let formulas = used_cells(&formulas).map(|(place, _)| place).collect_vec();
        // These formats store no value and an empty text alike. A sheet on which no formula has
        // given anything was never computed.
        if formulas
            .iter()
            .all(|place| cells.get(place).is_none_or(String::is_empty))
        {
            cells.extend(formulas.into_iter().map(|place| (place, UNCOMPUTED.into())));
        }
        for (place, text) in cells {
            if visit(place, &text, false)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// Each with its row and column in the sheet.
fn used_cells<T: CellType>(range: &Range<T>) -> impl Iterator<Item = ((u32, u32), &T)> {
    let (top, left) = range.start().unwrap_or_default();
    range
        .used_cells()
        .map(move |(row, column, value)| ((top + row as u32, left + column as u32), value))
}
