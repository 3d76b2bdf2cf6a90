//! `solve`, `verify` and `export` as a user runs them, and the commands in the docs.

mod claims;
#[path = "../common/folder.rs"]
mod common;
mod docs;
mod export;
mod price;
mod proofs;
mod real;
mod released;
#[cfg(unix)]
mod runs;
mod solve;

use std::path::Path;

use serde_json::Value;

use common::Folder;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

impl Folder {
    /// With a copy of the shipped instances.
    fn with_instances() -> Self {
        let folder = Self::new();
        std::fs::create_dir(folder.path("instances")).unwrap();
        folder.copy_files_of("instances", "instances");
        folder
    }

    /// From a `folder` of the project to one of its `own`.
    fn copy_files_of(&self, folder: &str, own: &str) {
        for entry in std::fs::read_dir(Path::new(ROOT).join(folder)).unwrap() {
            let entry = entry.unwrap();
            if entry.path().is_file() {
                std::fs::copy(entry.path(), self.path(own).join(entry.file_name())).unwrap();
            }
        }
    }

    /// Standard output and standard error of a run that must end with `exit`.
    #[track_caller]
    fn ended(&self, arguments: &str, exit: i32) -> [String; 2] {
        let run = self.run(arguments, exit);
        [run.output, run.messages]
    }

    /// Its standard output, or standard error if `exit` is 2.
    #[track_caller]
    fn shown(&self, arguments: &str, exit: i32) -> String {
        let run = self.run(arguments, exit);
        if exit == 2 { run.messages } else { run.output }
    }

    #[track_caller]
    fn json(&self, arguments: &str, exit: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"), exit).output).unwrap()
    }
}
