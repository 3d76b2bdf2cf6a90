//! The markets and logs that the tests of studies share.

use serde_json::Value;

pub use crate::common::Folder;

/// Two of the three can improve on any matching, so the smallest k is 3.
pub const TRIANGLE: &str =
    r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#;
/// The smallest k is 1, and on [`CROSSED`] both can improve.
pub const HOUSES: &str =
    r#"{"model": "house-allocation", "agents": {"ann": ["X", "Y"], "bob": ["Y", "X"]}}"#;
pub const CROSSED: &str = r#"{"matching": [["ann", "Y"], ["bob", "X"]]}"#;

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self::new();
        for (name, contents) in files {
            folder.write(name, contents);
        }
        folder
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, cause: &str) {
        assert_has(&self.run(arguments, 2).messages, cause);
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
