//! A scratch folder to run the command in.

use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use itertools::Itertools;
use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub output: String,
    pub messages: String,
}

/// Runs `kopt` in `folder` with the words of `arguments`.
pub fn run_in(folder: &Path, arguments: &str, input: &[u8]) -> Run {
    let words = shlex::split(arguments).unwrap();
    let finished = cargo_bin_cmd!("kopt")
        .current_dir(folder)
        .args(words)
        .write_stdin(input)
        .output()
        .unwrap();
    let [output, messages] =
        [finished.stdout, finished.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        code: finished.status.code(),
        output,
        messages,
    }
}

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
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run(&self, arguments: &str) -> Run {
        run_in(self.0.path(), arguments, b"")
    }
}

/// Imports one file.
pub fn import(name: &str, contents: impl AsRef<[u8]>, flags: &str) -> Run {
    Folder::new()
        .with(name, contents)
        .run(&format!("import {name} {flags}"))
}

/// Imports a table.
pub fn table(contents: &str, flags: &str) -> Run {
    import("t.csv", contents, flags)
}
