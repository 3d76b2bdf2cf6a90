//! A scratch folder to run `kopt` in. Each suite adds the checks that only it needs.

// No suite uses all of it.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub struct Folder(TempDir);

/// How a run of `kopt` has ended.
pub struct Run {
    pub code: Option<i32>,
    pub output: String,
    pub messages: String,
}

fn command_in(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kopt"));
    command
        .current_dir(folder)
        .args(shlex::split(arguments).unwrap());
    command
}

/// Runs `kopt` in any `folder`, with the words of `arguments`.
pub fn run_in(folder: &Path, arguments: &str, input: &[u8]) -> Run {
    let mut command = assert_cmd::Command::from_std(command_in(folder, arguments));
    let ended = command.write_stdin(input).output().unwrap();
    Run {
        code: ended.status.code(),
        output: String::from_utf8(ended.stdout).unwrap(),
        messages: String::from_utf8(ended.stderr).unwrap(),
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        command_in(self.root(), arguments)
    }

    /// Runs `kopt`, however that ends.
    pub fn attempt(&self, arguments: &str) -> Run {
        run_in(self.root(), arguments, b"")
    }

    /// Runs `kopt`, which must end with `exit`.
    #[track_caller]
    pub fn run(&self, arguments: &str, exit: i32) -> Run {
        let run = self.attempt(arguments);
        assert_eq!(
            run.code,
            Some(exit),
            "kopt {arguments}: {}{}",
            run.output,
            run.messages
        );
        run
    }
}
