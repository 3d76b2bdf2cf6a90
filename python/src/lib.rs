//! The private module `kopt._native`. Options and results cross as JSON, and the Python package
//! gives them shape.

mod error;
mod inputs;
mod market;
mod patience;

use std::ffi::OsString;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{command, error::Refusal, market::Market, reading_flags};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(_module: &pyo3::Bound<'_, pyo3::types::PyModule>) -> pyo3::PyResult<()> {
        kopt::format::speak_of_keywords(true);
        Ok(())
    }
}

/// Each flag for reading a market, and whether it names a file.
#[pyfunction]
fn reading_flags() -> Vec<(String, bool)> {
    kopt::format::ReadOptions::flags()
        .map(|(flag, takes)| (flag, takes == kopt::format::Takes::File))
        .collect()
}

/// Runs the `kopt` command. A batch starts its workers as `program` with `worker_arguments`.
#[pyfunction]
fn command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    program: OsString,
    worker_arguments: Vec<OsString>,
) -> u8 {
    let worker = kopt::batch::Worker::new(program, worker_arguments);
    kopt::format::speak_of_keywords(false);
    let exit = py.detach(|| kopt::cli::run(arguments, worker));
    kopt::format::speak_of_keywords(true);
    exit
}
