//! `solve`, `verify` and `export` as a user runs them, and the commands in the docs.

mod claims;
mod docs;
mod export;
mod proofs;
mod real;
mod released;
#[cfg(unix)]
mod runs;
mod solve;

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A scratch folder with a copy of the shipped instances.
struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        let scratch = Self(TempDir::new().unwrap());
        std::fs::create_dir(scratch.0.path().join("instances")).unwrap();
        scratch.copy_files_of("instances", "instances");
        scratch
    }

    /// From a `folder` of the project to one of its `own`.
    fn copy_files_of(&self, folder: &str, own: &str) {
        let entries = std::fs::read_dir(Path::new(ROOT).join(folder))
            .unwrap()
            .map(Result::unwrap);
        for entry in entries.filter(|entry| entry.path().is_file()) {
            std::fs::copy(
                entry.path(),
                self.0.path().join(own).join(entry.file_name()),
            )
            .unwrap();
        }
    }

    fn write(&self, name: &str, contents: &str) {
        std::fs::write(self.0.path().join(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kopt"));
        command
            .current_dir(self.0.path())
            .args(shlex::split(arguments).unwrap());
        command
    }

    /// Standard output and standard error of a run that must end with `exit`.
    #[track_caller]
    fn ended(&self, arguments: &str, exit: i32) -> [String; 2] {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(
            output.status.code(),
            Some(exit),
            "kopt {arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    }

    /// Its standard output, or standard error if `exit` is 2.
    #[track_caller]
    fn run(&self, arguments: &str, exit: i32) -> String {
        let [output, errors] = self.ended(arguments, exit);
        if exit == 2 { errors } else { output }
    }

    #[track_caller]
    fn json(&self, arguments: &str, exit: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"), exit)).unwrap()
    }
}
