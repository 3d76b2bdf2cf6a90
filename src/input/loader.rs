//! What the readers of one market's files share.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use crate::input::error::refuse;
use crate::input::file::{File, is_workbook};
use crate::input::flags::ENCODING;
use crate::input::{Advice, InputFormat, Inputs, ReadError, ReadOptions};
use crate::market::{Names, Quoted, Warning};

/// Larger files are not kept, and so advice is not tried on them.
const MOST_KEPT_BYTES: usize = 4 << 20;

/// The files of one call. A pipe can be read only once, so they are kept for reading again.
pub(crate) struct Store {
    inputs: Inputs,
    /// The size of all that has been read, unless some of it was too large to keep.
    pub kept_bytes: Option<usize>,
    /// While a reading is only being tried.
    pub trial: Option<Trial>,
}

/// What trying a reading has shown, besides its market or its error.
#[derive(Default)]
pub(crate) struct Trial {
    /// Flags that would lead to other readings.
    pub proposals: Vec<Advice>,
    pub is_implausible: bool,
}

impl Store {
    pub fn new(inputs: &Inputs) -> Self {
        Self {
            inputs: inputs.clone(),
            kept_bytes: Some(0),
            trial: None,
        }
    }

    pub fn open<'p>(
        &mut self,
        path: &'p Path,
        format: Option<InputFormat>,
        code_page: Option<&'static Encoding>,
    ) -> Result<File<'p>, ReadError> {
        let input = self.inputs.fetch(path)?;
        let size = input.bytes.len();
        self.kept_bytes = self
            .kept_bytes
            .filter(|_| size <= MOST_KEPT_BYTES)
            .map(|kept| kept + size);
        // A workbook may hold several of a market's tables.
        if size <= MOST_KEPT_BYTES || is_workbook(&input.bytes) {
            self.inputs.add(path.to_owned(), input.clone());
        }
        File::open(path, input, format, code_page)
    }
}

/// A flag that only some tables have a use for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    Quotas,
    CapacityColumn,
    Scale,
    ListSeparator,
    Repeated,
}

/// A sheet of a workbook that has been opened.
pub(crate) struct SheetUse {
    pub file: PathBuf,
    pub name: String,
    pub has_table: bool,
    pub is_visible: bool,
    pub is_used: bool,
}

pub(crate) struct Loader<'a> {
    pub options: &'a ReadOptions,
    store: &'a mut Store,
    /// The user's code page, or else the first guess: files that belong together were saved alike.
    code_page: Option<&'static Encoding>,
    /// The lines that say how the files were understood.
    pub notes: Vec<String>,
    /// The agents whom a filter removed.
    pub left_out: Names,
    pub warnings: Vec<Warning>,
    pub used: Vec<Use>,
    /// Those of the user's blanks that some cell holds.
    pub seen_blanks: Vec<String>,
    pub sheets: Vec<SheetUse>,
    /// The headings of each set of columns that make one name. Later tables join theirs alike.
    pub joins: Vec<Vec<String>>,
}

/// The encoding that `options` name.
pub(crate) fn code_page_of(options: &ReadOptions) -> Result<Option<&'static Encoding>, ReadError> {
    let Some(label) = &options.encoding else {
        return Ok(None);
    };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        None => refuse!(
            "{ENCODING} {} is not known; try windows-1252 or shift_jis",
            Quoted(label)
        ),
        known => Ok(known),
    }
}

impl<'a> Loader<'a> {
    /// `first` is a file that has been opened already.
    pub fn new(
        options: &'a ReadOptions,
        store: &'a mut Store,
        first: Option<&File<'_>>,
    ) -> Result<Self, ReadError> {
        Ok(Self {
            options,
            store,
            code_page: code_page_of(options)?.or(first.and_then(File::code_page)),
            notes: Vec::new(),
            left_out: Names::default(),
            warnings: Vec::new(),
            used: Vec::new(),
            seen_blanks: Vec::new(),
            sheets: Vec::new(),
            joins: Vec::new(),
        })
    }

    /// Reads a file other than the market's own, which its errors and warnings then name.
    pub fn side_file<T>(
        &mut self,
        path: &Path,
        read: impl FnOnce(&mut Self, &File<'_>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let file = self
            .store
            .open(path, None, self.code_page)
            .map_err(|error| error.in_file(path))?;
        self.code_page = self.code_page.or(file.code_page());
        let read = read(self, &file).map_err(|error| error.in_file(path));
        Warning::attribute(&mut self.warnings, path);
        read
    }

    pub fn trial(&mut self) -> Option<&mut Trial> {
        self.store.trial.as_mut()
    }

    /// Whether the reasons for each guess go to the log.
    pub fn explains(&self) -> bool {
        self.store.trial.is_none()
    }

    /// Warns of something that is read as it stands, and may not be meant so.
    pub fn doubt(&mut self, file: &Path, doubt: impl Display) {
        self.warnings.push(Warning::doubt(file, doubt.to_string()));
    }

    pub fn guessed_encoding(&self) -> Option<String> {
        let guessed = self.code_page.filter(|_| self.options.encoding.is_none())?;
        Some(format!(
            "the encoding is guessed to be {} (if names look wrong, give {ENCODING})",
            guessed.name()
        ))
    }
}
