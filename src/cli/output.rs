//! Output files: refused before a search if they cannot be written, and rescued after one.

use std::path::Path;

use crate::format::{self, WriteError};

use crate::cli::exit::Failure;

/// Refuses an output that cannot be written, before any long work is done for it.
pub fn check(path: &Path) -> Result<(), Failure> {
    if path == Path::new("-") {
        Ok(())
    } else {
        format::check_writable(path).map_err(Failure::bad_input)
    }
}

pub fn refuse_overwriting(input: &Path, output: &Path) -> Result<(), Failure> {
    let input = if input == Path::new("-") {
        Path::new("/dev/stdin")
    } else {
        input
    };
    match (input.canonicalize(), output.canonicalize()) {
        (Ok(read), Ok(written)) if read == written && read.is_file() => Err(Failure::bad_input(
            format_args!("cannot write {}: it is also an input", output.display()),
        )),
        _ => Ok(()),
    }
}

/// Whether two outputs are one file, which need not exist yet.
pub fn is_same(one: &Path, other: &Path) -> bool {
    let real = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize()
            .ok()
            .or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    real(one).is_some() && real(one) == real(other)
}

/// Writes what a search has found to `path`, or else to the temporary folder, and then fails with
/// its place.
pub fn deliver(
    path: &Path,
    write: impl Fn(&Path) -> Result<(), WriteError>,
) -> Result<(), Failure> {
    let Err(error) = write(path) else {
        return Ok(());
    };
    let rescue = || {
        let folder = tempfile::Builder::new()
            .prefix("kopt-rescued-")
            .tempdir()
            .ok()?;
        write(&folder.path().join(path.file_name()?)).ok()?;
        Some(folder.keep().join(path.file_name()?))
    };
    Err(match rescue() {
        Some(copy) => Failure::fault(format_args!("{error}; it is in {} instead", copy.display())),
        None => error.into(),
    })
}

pub fn deliver_bytes(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    deliver(path, |path| format::write_atomically(path, contents))
}
