//! The paper's results and the commands that put them to use, tested from outside the library.

mod compare;
mod constructions;
mod guarantees;
mod instances;
mod real;

use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

/// Runs `kopt` in the repository's root, with `input` on standard input.
fn kopt(arguments: &str, input: &[u8]) -> Output {
    let mut command = cargo_bin_cmd!("kopt");
    command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(shlex::split(arguments).unwrap());
    command.write_stdin(input).output().unwrap()
}

/// What a run prints, which must end with `exit`.
fn printed(arguments: &str, input: &[u8], exit: i32) -> String {
    let output = kopt(arguments, input);
    assert_eq!(
        output.status.code(),
        Some(exit),
        "kopt {arguments}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

fn json(arguments: &str, input: &[u8], exit: i32) -> Value {
    serde_json::from_str(&printed(arguments, input, exit)).unwrap()
}
