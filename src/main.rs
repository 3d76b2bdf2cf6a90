//! The `kopt` command.

use std::process::ExitCode;

use kopt::batch::Worker;

fn main() -> ExitCode {
    let program = std::env::current_exe().unwrap_or_else(|_| "kopt".into());
    kopt::cli::run(std::env::args_os(), Worker::new(program, ["worker"])).into()
}
