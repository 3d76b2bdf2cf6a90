//! Files that Python holds in memory.

use std::collections::HashMap;
use std::path::PathBuf;

use kopt::format::Inputs;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};

/// The contents of some files, and the rows of others.
pub type Files = (
    HashMap<PathBuf, PyBackedBytes>,
    HashMap<PathBuf, Vec<Vec<PyBackedStr>>>,
);

pub fn inputs((contents, tables): &Files) -> Inputs {
    let mut inputs = Inputs::default();
    for (name, bytes) in contents {
        inputs.add_bytes(name, &bytes[..]);
    }
    for (name, rows) in tables {
        inputs.add_rows(name, rows);
    }
    inputs
}
