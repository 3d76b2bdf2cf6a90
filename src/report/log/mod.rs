//! A batch's log on disk: a line for each market, in JSON Lines or CSV.
//!
//! Rows are appended one at a time, so a kill can only tear the last line. Of two rows with one
//! name the later counts, and a CSV header may recur, so logs merge by concatenation.

mod columns;
mod lines;

use std::fs::{File, Metadata, TryLockError};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use thiserror::Error;

use super::Row;
use crate::format::{WriteError, sync, write_locked};
use lines::Syntax;

/// Why a log could not be read or written.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum LogError {
    /// The file cannot be used as a log. It is left as it was.
    #[error("{}: {cause}", file.display())]
    #[non_exhaustive]
    Unusable {
        /// The file.
        file: PathBuf,
        /// What is wrong with it, and in which line.
        cause: String,
    },
    /// A row could not be stored.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl LogError {
    fn unusable(file: &Path, cause: impl ToString) -> Self {
        Self::Unusable {
            file: file.to_owned(),
            cause: cause.to_string(),
        }
    }
}

/// Whether the file is named or begins like a log.
pub fn is_log(path: impl AsRef<Path>) -> bool {
    let (path, mut start) = (path.as_ref(), Vec::new());
    // What is read from a pipe would be lost to its real reader.
    let is_read = path.is_file()
        && File::open(path)
            .and_then(|file| file.take(256).read_to_end(&mut start))
            .is_ok();
    Syntax::of_name(path) == Some(Syntax::JsonLines)
        || is_read && Syntax::of_contents(&start).is_some()
}

/// The rows of a log, one for each market. A torn last line is passed over.
pub fn read_log(path: impl AsRef<Path>) -> Result<Vec<Row>, LogError> {
    let path = path.as_ref();
    let contents = std::fs::read(path).map_err(|error| LogError::unusable(path, error))?;
    let syntax = Syntax::of_contents(&contents)
        .or(Syntax::of_name(path))
        .unwrap_or(Syntax::JsonLines);
    Ok(syntax
        .rows(&contents)
        .map_err(|cause| LogError::unusable(path, cause))?
        .into_values()
        .collect())
}

/// The rows of several logs, as if they were concatenated.
pub fn read_logs(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Vec<Row>, LogError> {
    let mut rows = IndexMap::new();
    for path in paths {
        rows.extend(
            read_log(path)?
                .into_iter()
                .map(|row| (row.instance.clone(), row)),
        );
    }
    Ok(rows.into_values().collect())
}

/// A log that is open for adding rows. No other process can open it meanwhile.
#[derive(Debug)]
pub struct Log {
    path: PathBuf,
    syntax: Syntax,
    file: File,
    rows: IndexMap<String, Row>,
}

impl Log {
    /// Opens or starts the log at `path`, which ends in `.jsonl` or `.csv`. Any other file is
    /// refused.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, LogError> {
        let path = path.as_ref();
        let unusable = |cause: &dyn ToString| LogError::unusable(path, cause.to_string());
        let syntax = Syntax::of_name(path)
            .ok_or_else(|| unusable(&"a log's name must end in .jsonl or .csv"))?;
        let (mut file, mut contents) = (lock(path)?, Vec::new());
        file.read_to_end(&mut contents)
            .map_err(|error| unusable(&error))?;
        let rows = syntax.rows(&contents).map_err(|cause| unusable(&cause))?;
        let mut log = Self {
            path: path.to_owned(),
            syntax,
            file,
            rows,
        };
        // New rows must not follow a torn line, or the header of an earlier release.
        log.rewrite()?;
        Ok(log)
    }

    /// The row of the market called `instance`.
    pub fn row(&self, instance: &str) -> Option<&Row> {
        self.rows.get(instance)
    }

    /// Adds `row` in place of any with its name. It is on the disk when this returns.
    pub fn append(&mut self, row: Row) -> Result<(), LogError> {
        let stored = self
            .syntax
            .line(&row)
            .and_then(|line| self.file.write_all(&line));
        stored
            .and_then(|()| sync(&self.file))
            .map_err(|error| self.write_error(error))?;
        self.rows.insert(row.instance.clone(), row);
        Ok(())
    }

    /// Leaves one line for each market: those in `order` last, and in that order.
    pub fn close<'a>(mut self, order: impl IntoIterator<Item = &'a str>) -> Result<(), LogError> {
        let positions: IndexMap<&str, usize> = order.into_iter().zip(0..).collect();
        self.rows
            .sort_by_cached_key(|instance, _| positions.get(instance.as_str()).copied());
        self.rewrite()
    }

    fn rewrite(&mut self) -> Result<(), LogError> {
        let contents = self
            .syntax
            .file(self.rows.values())
            .map_err(|error| self.write_error(error))?;
        self.file = write_locked(&self.path, &contents).map_err(|error| self.write_error(error))?;
        Ok(())
    }

    fn write_error(&self, source: io::Error) -> WriteError {
        WriteError {
            file: self.path.clone(),
            source,
        }
    }
}

fn lock(path: &Path) -> Result<File, LogError> {
    if path.exists() && !path.is_file() {
        return Err(LogError::unusable(path, "a log must be an ordinary file"));
    }
    let file = File::options()
        .read(true)
        .append(true)
        .create(true)
        .open(path);
    let file = file.map_err(|source| WriteError {
        file: path.to_owned(),
        source,
    })?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(LogError::unusable(
            path,
            "another run is writing this log; give each shard its own",
        )),
        // Some clusters' file systems have no locks, and a batch must still run there.
        Err(TryLockError::Error(_)) => Ok(file),
        // Another run has replaced the file since it was opened, and may hold the new one.
        Ok(()) if !is_at(&file, path) => lock(path),
        Ok(()) => Ok(file),
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let identity = |metadata: Metadata| (metadata.dev(), metadata.ino());
    file.metadata().map(identity).ok() == path.metadata().map(identity).ok()
}
