//! Standard output and standard error. Everything printed goes through here.

use std::fmt::Display;
use std::io::{ErrorKind, Write};
use std::path::Path;

use serde::Serialize;

use crate::cli::exit::Failure;
use crate::words::harmless;

/// A line on standard error. There is nowhere to report that this failed.
pub fn tell(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{}", harmless(line));
}

/// Text for a person on standard output.
pub fn print(text: impl Display) -> Result<(), Failure> {
    print_bytes((harmless(text) + "\n").as_bytes())
}

/// One JSON value on one line.
pub fn json_line(value: &impl Serialize) -> Result<Vec<u8>, Failure> {
    Ok((serde_json::to_string(value).map_err(Failure::fault)? + "\n").into_bytes())
}

pub fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print_bytes(&json_line(value)?)
}

/// A file's contents, to `path` if there is one and otherwise to standard output.
pub fn emit(path: Option<&Path>, contents: &[u8]) -> Result<(), Failure> {
    match path.filter(|&path| path != Path::new("-")) {
        Some(path) => Ok(crate::format::write_atomically(path, contents)?),
        None => print_bytes(contents),
    }
}

fn print_bytes(bytes: &[u8]) -> Result<(), Failure> {
    let mut output = std::io::stdout().lock();
    match output.write_all(bytes).and_then(|()| output.flush()) {
        // A reader such as `head` has seen all that it wants.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::fault(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}
