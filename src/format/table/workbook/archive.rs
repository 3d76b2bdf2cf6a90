//! What the archive of an `.xlsx` or `.ods` file says that calamine does not pass on.

use std::io::{self, BufReader, Cursor, Read};

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::format::ReadError;
use crate::format::error::refuse;
use crate::market::limits::MAX_FILE_BYTES;

const ODS_CONTENT: &str = "content.xml";

pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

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
