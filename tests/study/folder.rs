//! A scratch folder to run `kopt` in.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Two of the three can improve on any matching, so the smallest k is 3.
pub const TRIANGLE: &str =
    r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#;
/// The smallest k is 1, and on [`CROSSED`] both can improve.
pub const HOUSES: &str =
    r#"{"model": "house-allocation", "agents": {"ann": ["X", "Y"], "bob": ["Y", "X"]}}"#;
pub const CROSSED: &str = r#"{"matching": [["ann", "Y"], ["bob", "X"]]}"#;

pub struct Folder(TempDir);

pub struct Printed {
    pub output: String,
    pub errors: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files
            .iter()
            .for_each(|(name, contents)| folder.write(name, contents));
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kopt"));
        command
            .current_dir(&self.0)
            .args(shlex::split(arguments).unwrap());
        command
    }

    /// Runs `kopt`, which must end with `exit`.
    #[track_caller]
    pub fn run(&self, arguments: &str, exit: i32) -> Printed {
        let ended = self.command(arguments).output().unwrap();
        let [output, errors] =
            [ended.stdout, ended.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            ended.status.code(),
            Some(exit),
            "kopt {arguments}: {output}{errors}"
        );
        Printed { output, errors }
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, cause: &str) {
        assert_has(&self.run(arguments, 2).errors, cause);
    }

    /// The lines of a JSON Lines log, each of which must be whole.
    pub fn lines(&self, log: &str) -> Vec<Value> {
        self.read(log)
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    /// A log's rows by name, without what differs from run to run.
    pub fn rows(&self, log: &str) -> Vec<kopt::report::Row> {
        let mut rows = kopt::report::read_log(self.path(log)).unwrap();
        rows.iter_mut().for_each(|row| row.seconds = 0.0);
        rows.sort_by(|one, other| one.instance.cmp(&other.instance));
        rows
    }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in: {text}");
}
