//! Opening a file, and telling what kind it is.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use crate::input::error::{Position, refuse};
use crate::input::inputs::Input;
use crate::input::yaml::to_json;
use crate::input::{InputFormat, ReadError};

pub(crate) struct File<'a> {
    pub path: &'a Path,
    pub format: InputFormat,
    pub contents: Contents,
    /// What separates its cells, if that is known.
    pub separator: Option<char>,
    /// YAML is held as JSON. This says where each line of that came from.
    positions: Vec<Position>,
}

/// A file of JSON or YAML.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Document<'a> {
    pub json: &'a str,
    positions: &'a [Position],
}

impl<'a> Document<'a> {
    pub fn of_json(json: &'a str) -> Self {
        Self {
            json,
            positions: &[],
        }
    }

    /// The position in the user's file, for one in `json`.
    pub fn position(self, line: usize, column: usize) -> Position {
        let in_yaml = self
            .positions
            .get(line.saturating_sub(1))
            .or(self.positions.last());
        in_yaml.copied().unwrap_or(Position {
            line,
            column: column.max(1),
        })
    }
}

pub(crate) enum Contents {
    Workbook(Arc<Vec<u8>>),
    Text(String, &'static Encoding),
}

impl<'a> File<'a> {
    /// `code_page` is for text that is not Unicode.
    pub fn open(
        path: &'a Path,
        Input { bytes, is_rows }: Input,
        format: Option<InputFormat>,
        code_page: Option<&'static Encoding>,
    ) -> Result<Self, ReadError> {
        super::text::check_size(bytes.len() as u64)?;
        let (format, separator) = if is_rows {
            (Some(InputFormat::Table), Some(','))
        } else {
            (format, None)
        };
        match bytes[..] {
            _ if is_workbook(&bytes)
                && format.is_none_or(|format| format == InputFormat::Table) =>
            {
                return Ok(Self {
                    path,
                    format: InputFormat::Table,
                    contents: Contents::Workbook(bytes),
                    positions: Vec::new(),
                    separator,
                });
            }
            [0x1f, 0x8b, ..] => refuse!("the file is compressed; unpack it first"),
            [b'P', b'A', b'R', b'1', .., b'P', b'A', b'R', b'1'] => {
                refuse!(
                    "this is a Parquet file; load it into a data frame in Python, or save it as CSV"
                )
            }
            [b'%', b'P', b'D', b'F', ..] => {
                refuse!("this is a PDF document; export its table as .xlsx or CSV")
            }
            _ => {}
        }
        let (text, encoding) = super::text::decode(Arc::unwrap_or_clone(bytes), code_page)?;
        if text.trim_start().is_empty() {
            refuse!("the file is empty");
        }
        let format = format
            .or_else(|| by_extension(path))
            .unwrap_or_else(|| by_contents(&text));
        let (text, positions) = if format == InputFormat::Yaml {
            to_json(&text)?
        } else {
            (text, Vec::new())
        };
        Ok(Self {
            path,
            format,
            contents: Contents::Text(text, encoding),
            positions,
            separator,
        })
    }

    /// The text of a file that is no workbook.
    pub fn text(&self) -> &str {
        match &self.contents {
            Contents::Text(text, _) => text,
            Contents::Workbook(_) => "",
        }
    }

    pub fn document(&self) -> Option<Document<'_>> {
        let is_document = matches!(self.format, InputFormat::Json | InputFormat::Yaml);
        is_document.then(|| Document {
            json: self.text(),
            positions: &self.positions,
        })
    }

    /// The encoding, if it had to be guessed or given.
    pub fn code_page(&self) -> Option<&'static Encoding> {
        match self.contents {
            Contents::Text(_, encoding) if encoding != UTF_8 && encoding.is_ascii_compatible() => {
                Some(encoding)
            }
            _ => None,
        }
    }
}

/// A zip archive, or the container of `.xls`.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..])
}

pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_str()?.to_ascii_lowercase())
}

fn by_extension(path: &Path) -> Option<InputFormat> {
    match extension(path)?.as_str() {
        "json" => Some(InputFormat::Json),
        "yaml" | "yml" => Some(InputFormat::Yaml),
        "csv" | "tsv" => Some(InputFormat::Table),
        "soc" | "soi" | "toc" | "toi" | "cat" => Some(InputFormat::Preflib),
        _ => None,
    }
}

fn by_contents(text: &str) -> InputFormat {
    let lines = super::text::lines(text).map(|(_, line)| line);
    let mut comments = lines.clone().take_while(|line| line.starts_with('#'));
    let mut content = lines.filter(|line| !line.starts_with('#'));
    let (first, second) = (
        content.next().unwrap_or_default(),
        content.next().unwrap_or_default(),
    );
    let is_numbered = first
        .chars()
        .all(|character| matches!(character, '0'..='9' | ' ' | '(' | ')'));
    let is_key =
        |line: &str| line.ends_with(':') || line.contains(": [") || line.starts_with("model: ");
    if comments.any(|line| line.contains("NUMBER ALTERNATIVES") || line.contains("DATA TYPE")) {
        InputFormat::Preflib
    } else if first.starts_with(['{', '[']) {
        InputFormat::Json
    } else if first.starts_with("@Partition") || first.starts_with("@PreferenceLists") {
        InputFormat::Graphmatching
    } else if is_numbered && second.contains(':') {
        InputFormat::Matchingproblems
    } else if is_numbered && !second.contains([',', ';', '\t']) {
        InputFormat::Algmatch
    } else if first == "---"
        || is_key(first) && (second.contains(':') || second.starts_with('-') || second.is_empty())
    {
        InputFormat::Yaml
    } else {
        InputFormat::Table
    }
}
