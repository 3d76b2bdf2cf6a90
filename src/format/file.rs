//! Opening a file, and telling what kind it is.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use super::document::{Document, with_names_quoted};
use super::error::refuse;
use super::inputs::Input;
use super::{InputFormat, ReadError, text};

pub(super) struct File<'a> {
    pub path: &'a Path,
    pub format: InputFormat,
    pub contents: Contents,
    /// What parts its cells, if that is known.
    pub separator: Option<char>,
}

pub(super) enum Contents {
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
        text::check_size(bytes.len() as u64)?;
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
        let (text, encoding) = text::decode(Arc::unwrap_or_clone(bytes), code_page)?;
        if text.trim_start().is_empty() {
            refuse!("the file is empty");
        }
        let format = format
            .or_else(|| by_extension(path))
            .unwrap_or_else(|| by_contents(&text));
        let text = if format == InputFormat::Yaml {
            with_names_quoted(text)
        } else {
            text
        };
        Ok(Self {
            path,
            format,
            contents: Contents::Text(text, encoding),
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
        match self.format {
            InputFormat::Json => Some(Document::Json(self.text())),
            InputFormat::Yaml => Some(Document::Yaml(self.text())),
            _ => None,
        }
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
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..])
}

pub(super) fn extension(path: &Path) -> Option<String> {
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
    let lines = text::lines(text).map(|(_, line)| line);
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
