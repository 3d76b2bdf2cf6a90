//! What the archive of an `.xlsx` or `.ods` file says that calamine does not pass on.

use std::io::{self, BufReader, Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::market::limits::{MAX_FILE_BYTES, has_memory_for};
use crate::table::sheet::workbook::damaged;

const ODS_CONTENT: &str = "content.xml";

/// What calamine holds for a cell of an `.ods` sheet besides its text: a value and a formula,
/// each in an array that grows by doubling.
const ODS_BYTES_PER_CELL: u64 = 160;

/// The rectangle around a sheet's filled cells, as the file is gone through.
#[derive(Default)]
struct Extent {
    rows: u64,
    columns: u64,
    first_filled_row: Option<u64>,
    filled_rows: u64,
    filled_columns: u64,
}

impl Extent {
    /// Notes that the cell which ends at the present row and column is filled.
    fn fill(&mut self, repeated_rows: u64) {
        self.first_filled_row
            .get_or_insert(self.rows - repeated_rows);
        self.filled_rows = self.rows;
        self.filled_columns = self.filled_columns.max(self.columns);
    }

    fn bytes(&self) -> u64 {
        let rows = self.filled_rows - self.first_filled_row.unwrap_or(0);
        rows.saturating_mul(self.filled_columns)
            .saturating_mul(ODS_BYTES_PER_CELL)
    }
}

pub(crate) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    /// The sizes that an archive states may be false, so its parts are also unpacked into nothing.
    pub fn open(bytes: &'a [u8]) -> Result<Self, ReadError> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut room = MAX_FILE_BYTES;
        for part in 0..archive.len() {
            let part = archive.by_index(part).map_err(damaged)?;
            let size = match part.size() {
                stated if stated > room => stated,
                _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged)?,
            };
            let Some(left) = room.checked_sub(size) else {
                refuse!(
                    "the workbook unpacks to more than {} MiB, which is kopt's limit",
                    MAX_FILE_BYTES >> 20
                )
            };
            room = left;
        }
        Ok(Self(archive))
    }

    pub fn is_ods(&self) -> bool {
        self.0.index_for_name(ODS_CONTENT).is_some()
    }

    /// An `.ods` file writes a repeated cell once, and calamine copies them all out when it opens
    /// it.
    pub fn check_ods_fits(&mut self) -> Result<(), ReadError> {
        let content = self.0.by_name(ODS_CONTENT).map_err(damaged)?;
        let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
        let (mut buffer, mut sheet, mut bytes) = (Vec::new(), Extent::default(), 0u64);
        let (mut repeated_rows, mut copies) = (0, 0u64);
        loop {
            buffer.clear();
            let element = match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => element,
                Event::Text(text) => {
                    bytes = bytes.saturating_add(copies.saturating_mul(text.len() as u64));
                    continue;
                }
                Event::Eof => break,
                _ => continue,
            };
            match element.name().0 {
                "table:table" => {
                    bytes = bytes.saturating_add(std::mem::take(&mut sheet).bytes());
                    (repeated_rows, copies) = (0, 0);
                }
                "table:table-row" => {
                    repeated_rows = count(&element, "table:number-rows-repeated").into();
                    sheet.rows += repeated_rows;
                    (sheet.columns, copies) = (0, 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeated: u64 = count(&element, "table:number-columns-repeated").into();
                    sheet.columns += repeated;
                    let has = |name| matches!(element.try_get_attribute(name), Ok(Some(_)));
                    copies = 0;
                    if has("office:value-type") || has("table:formula") {
                        sheet.fill(repeated_rows);
                        copies = repeated * repeated_rows;
                        // A value or a formula may stand in an attribute.
                        bytes = bytes.saturating_add(copies.saturating_mul(element.len() as u64));
                    }
                }
                _ => {}
            }
        }
        let bytes = bytes.saturating_add(sheet.bytes());
        if !usize::try_from(bytes).is_ok_and(has_memory_for) {
            refuse!(
                "its repeated cells would take {} MiB, and there is not so much memory; \
                 delete the cells that are not needed",
                bytes >> 20
            );
        }
        Ok(())
    }

    pub fn asks_to_be_computed(&mut self) -> bool {
        let settings = self
            .0
            .by_name("xl/workbook.xml")
            .ok()
            .and_then(|part| io::read_to_string(part).ok());
        settings.is_some_and(|settings| settings.contains(r#"fullCalcOnLoad="1""#))
    }

    /// The merged cells of the sheet at `position`.
    pub fn ods_merges(&mut self, position: usize) -> Result<Vec<Dimensions>, ReadError> {
        let mut xml = quick_xml::Reader::from_reader(BufReader::new(
            self.0.by_name(ODS_CONTENT).map_err(damaged)?,
        ));
        let (mut merges, mut buffer, mut sheets) = (Vec::new(), Vec::new(), 0);
        let (mut row, mut next_row, mut column) = (0u32, 0u32, 0u32);
        while sheets <= position + 1 {
            buffer.clear();
            let element = match xml.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) | Event::Empty(element) => element,
                Event::Eof => break,
                _ => continue,
            };
            let count = |attribute| count(&element, attribute);
            match element.name().0 {
                "table:table" => (sheets, next_row) = (sheets + 1, 0),
                "table:table-row" => {
                    (row, next_row, column) = (
                        next_row,
                        next_row.saturating_add(count("table:number-rows-repeated")),
                        0,
                    );
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let more = ["table:number-rows-spanned", "table:number-columns-spanned"]
                        .map(|it| count(it) - 1);
                    let end = (row.saturating_add(more[0]), column.saturating_add(more[1]));
                    merges.extend(
                        (sheets == position + 1 && more != [0, 0])
                            .then_some(Dimensions::new((row, column), end)),
                    );
                    column = column.saturating_add(count("table:number-columns-repeated"));
                }
                _ => {}
            }
        }
        Ok(merges)
    }
}

fn count(element: &BytesStart<'_>, attribute: &str) -> u32 {
    element
        .try_get_attribute(attribute)
        .ok()
        .flatten()
        .and_then(|it| it.value.parse().ok())
        .unwrap_or(1)
        .max(1)
}
