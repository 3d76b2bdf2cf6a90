//! What the tests of the readers ask of a run.

use itertools::Itertools;
use serde_json::Value;

pub use crate::common::{Folder, Run, run_in};

impl Run {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.code, Some(0), "{}", self.messages);
        serde_json::from_str(&self.output).unwrap()
    }

    /// The first side's lists of an instance, as in `ines:Kiln>Loom=Radio omar:`.
    #[track_caller]
    pub fn lists(&self) -> String {
        let instance = self.json();
        let people = ["agents", "students"]
            .iter()
            .find_map(|key| instance[key].as_object())
            .unwrap();
        let name = |name: &Value| name.as_str().unwrap().to_owned();
        let tie = |entry: &Value| {
            entry.as_array().map_or_else(
                || name(entry),
                |tie| tie.iter().map(name).sorted().join("="),
            )
        };
        people
            .iter()
            .map(|(person, list)| {
                format!(
                    "{person}:{}",
                    list.as_array().unwrap().iter().map(tie).join(">")
                )
            })
            .join(" ")
    }

    /// The flags of each way that an error suggests.
    pub fn advice(&self) -> Vec<&str> {
        self.messages
            .lines()
            .filter_map(|line| Some(line.strip_prefix("  If ")?.split_once(", add: ")?.1))
            .collect()
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(
            self.messages.contains(words),
            "expected {words:?} in: {}",
            self.messages
        );
        self
    }

    #[track_caller]
    pub fn refuses(&self, words: &str) {
        assert_eq!(
            (self.code, &*self.output),
            (Some(2), ""),
            "expected {words:?} in: {}",
            self.messages
        );
        self.says(words);
    }
}

impl Folder {
    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        self.write(name, contents);
        self
    }
}

/// Imports one file.
pub fn import(name: &str, contents: impl AsRef<[u8]>, flags: &str) -> Run {
    Folder::new()
        .with(name, contents)
        .attempt(&format!("import {name} {flags}"))
}

/// Imports a table.
pub fn table(contents: &str, flags: &str) -> Run {
    import("t.csv", contents, flags)
}
