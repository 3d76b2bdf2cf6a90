//! Rows to lines and back, and what tells a log from any other file.

use std::io;
use std::path::Path;

use indexmap::IndexMap;
use serde::Deserialize;

use super::columns::{self, Header};
use crate::report::Row;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    JsonLines,
    Csv,
}

impl Syntax {
    pub fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "jsonl" => Some(Self::JsonLines),
            "csv" => Some(Self::Csv),
            _ => None,
        }
    }

    pub fn of_contents(contents: &[u8]) -> Option<Self> {
        let start = String::from_utf8_lossy(&contents[..contents.len().min(256)]);
        let bare = start.replace(
            |character: char| !character.is_ascii_alphabetic() && character != '{',
            "",
        );
        [
            ("{formatinstance", Self::JsonLines),
            ("formatinstance", Self::Csv),
        ]
        .into_iter()
        .find_map(|(keys, syntax)| bare.starts_with(keys).then_some(syntax))
    }

    pub fn line(self, row: &Row) -> io::Result<Vec<u8>> {
        match self {
            Self::JsonLines => Ok((serde_json::to_string(row)? + "\n").into_bytes()),
            Self::Csv => columns::line(row),
        }
    }

    pub fn file<'a>(self, rows: impl Iterator<Item = &'a Row>) -> io::Result<Vec<u8>> {
        let header = (self == Self::Csv).then(columns::header_line);
        let lines = header.into_iter().chain(rows.map(|row| self.line(row)));
        Ok(lines.collect::<io::Result<Vec<_>>>()?.concat())
    }

    /// The last row of each market, by name.
    pub fn rows(self, contents: &[u8]) -> Result<IndexMap<String, Row>, String> {
        if encoding_rs::Encoding::for_bom(contents)
            .is_some_and(|(encoding, _)| encoding != encoding_rs::UTF_8)
        {
            return Err("the file is UTF-16, and a batch log is UTF-8".into());
        }
        let (mut rows, mut header) = (IndexMap::new(), None);
        // A spreadsheet may end lines with a bare carriage return. They must not pass for one torn
        // line.
        let lines =
            contents.chunk_by(|&byte, &next| byte != b'\n' && (byte != b'\r' || next == b'\n'));
        for (whole, number) in lines.zip(1..) {
            let is_unfinished = !matches!(whole.last(), Some(b'\n' | b'\r'));
            let line = whole
                .strip_prefix(BYTE_ORDER_MARK)
                .unwrap_or(whole)
                .trim_ascii();
            let is_known_log = header.is_some() || !rows.is_empty();
            match self.parse(line, &mut header) {
                Ok(row) => rows.extend(row.map(|row| (row.instance.clone(), row))),
                Err(_) if is_unfinished && self.could_be_torn(line, is_known_log) => {}
                Err(cause) if is_known_log => {
                    return Err(format!("line {number}: {cause}; mend or delete that line"));
                }
                Err(cause) => {
                    return Err(format!(
                        "line {number}: this is no batch log that kopt can read: {cause}"
                    ));
                }
            }
        }
        Ok(rows)
    }

    /// A blank line or a header gives no row.
    fn parse(self, line: &[u8], header: &mut Option<Header>) -> Result<Option<Row>, String> {
        let line = str::from_utf8(line).map_err(|_| "the text is not UTF-8")?;
        let row = match self {
            _ if line.is_empty() => None,
            Self::JsonLines => Some(parse_json(line)?),
            Self::Csv => columns::parse(line, header)?,
        };
        row.map(Row::checked).transpose()
    }

    /// Whether kopt could have been stopped while it wrote `line`. A power cut may leave zeros.
    fn could_be_torn(self, line: &[u8], is_known_log: bool) -> bool {
        let written = line.split(|&byte| byte == 0).next().unwrap_or_default();
        let written = if is_known_log { written } else { line };
        let agrees_with = |start: &[u8]| start.starts_with(written) || written.starts_with(start);
        match self {
            Self::JsonLines => {
                let is_broken = serde_json::from_slice::<serde::de::IgnoredAny>(written).is_err();
                is_broken
                    && agrees_with(format!(r#"{{"format":{},"instance":"#, Row::FORMAT).as_bytes())
            }
            Self::Csv if is_known_log => agrees_with(format!("{},", Row::FORMAT).as_bytes()),
            Self::Csv => columns::header_line().is_ok_and(|header| header.starts_with(written)),
        }
    }
}

fn parse_json(line: &str) -> Result<Row, String> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    // serde_json counts lines from the start of its input, which is this line alone.
    let explain = |error: serde_json::Error| error.to_string().replace("line 1 column", "column");
    Row::check_format(
        serde_json::from_str::<Versioned>(line)
            .map_err(explain)?
            .format,
    )?;
    serde_json::from_str(line).map_err(explain)
}
