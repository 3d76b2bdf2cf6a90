//! Files that are held in memory.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use crate::input::ReadError;

/// Files in memory. Wherever a path is given, one of these with that name goes before the disk.
///
/// ```
/// use kopt::format::{Inputs, ReadOptions};
///
/// let mut inputs = Inputs::default();
/// inputs.add_rows("wishes", [["Name", "Choice 1"], ["ines", "Kiln"], ["omar", "Kiln"]]);
/// inputs.add_bytes("seats", r#"{"Kiln": 2}"#);
/// let mut options = ReadOptions::default();
/// options.set("capacities", "seats")?;
/// assert_eq!(inputs.read_market("wishes", &options)?.market.agents(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Inputs(HashMap<PathBuf, Input>);

#[derive(Clone, Debug)]
pub(crate) struct Input {
    pub bytes: Arc<Vec<u8>>,
    /// They are CSV with commas, whatever they look like.
    pub is_rows: bool,
}

impl Inputs {
    /// Adds the contents of a file of any kind. Errors call it by its `name`, whose extension may
    /// tell the kind.
    pub fn add_bytes(
        &mut self,
        name: impl Into<PathBuf>,
        contents: impl Into<Vec<u8>>,
    ) -> &mut Self {
        self.add(
            name.into(),
            Input {
                bytes: Arc::new(contents.into()),
                is_rows: false,
            },
        )
    }

    /// The same for all that `reader` gives.
    pub fn add_reader(
        &mut self,
        name: impl Into<PathBuf>,
        mut reader: impl Read,
    ) -> Result<&mut Self, ReadError> {
        let name = name.into();
        let contents =
            super::text::read_all(&mut reader, 0).map_err(|error| error.in_file(&name))?;
        Ok(self.add_bytes(name, contents))
    }

    /// Adds a table, with its header if it has one. It is read as a CSV file with these cells would
    /// be.
    pub fn add_rows(
        &mut self,
        name: impl Into<PathBuf>,
        rows: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> &mut Self {
        let quoted = |cell: &str| format!("\"{}\"", cell.replace('"', "\"\""));
        let text = rows
            .into_iter()
            .map(|row| row.into_iter().map(|cell| quoted(cell.as_ref())).join(","))
            .join("\n");
        self.add(
            name.into(),
            Input {
                bytes: Arc::new(text.into_bytes()),
                is_rows: true,
            },
        )
    }

    pub(crate) fn add(&mut self, name: PathBuf, input: Input) -> &mut Self {
        self.0.insert(name, input);
        self
    }

    pub(crate) fn fetch(&self, path: &Path) -> Result<Input, ReadError> {
        let from_disk = || {
            Ok(Input {
                bytes: Arc::new(super::text::read_bytes(path)?),
                is_rows: false,
            })
        };
        self.0.get(path).cloned().map_or_else(from_disk, Ok)
    }
}
