//! A solution as a file.

use std::path::Path;

use super::{WriteError, write_atomically};
use crate::market::Market;
use crate::solve::Solution;

/// Whether [`write_solution`] knows the extension of `path`.
pub fn can_write_solution(path: impl AsRef<Path>) -> bool {
    path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
}

/// Writes `solution`, a solution of `market`.
pub fn write_solution(path: impl AsRef<Path>, _market: &Market, solution: &Solution) -> Result<(), WriteError> {
    let text = serde_json::to_string(solution).expect("a solution is plain data") + "\n";
    write_atomically(path, text.as_bytes())
}
