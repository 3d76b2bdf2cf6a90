//! A solution as a file: the whole result in JSON, or its matching as a table.

use std::io;
use std::path::Path;

use super::placements::Placements;
use super::write_atomically;
use crate::input::error::WriteError;
use crate::input::file::extension;
use crate::market::{Market, Matching, MatchingError};
use crate::solve::Solution;

#[derive(Clone, Copy)]
enum Kind {
    Json,
    Csv,
    Xlsx,
}

impl Kind {
    fn of(path: &Path) -> Option<Self> {
        match extension(path)?.as_str() {
            "json" => Some(Self::Json),
            "csv" => Some(Self::Csv),
            "xlsx" => Some(Self::Xlsx),
            _ => None,
        }
    }
}

/// Whether [`write_solution`] knows the extension of `path`: `.json`, `.csv` or `.xlsx`.
pub fn can_write_solution(path: impl AsRef<Path>) -> bool {
    Kind::of(path.as_ref()).is_some()
}

/// Fails if some matching of `market` could not be written in the format of `path`.
pub fn check_solution_fits(path: impl AsRef<Path>, market: &Market) -> Result<(), WriteError> {
    let path = path.as_ref();
    let fits = if matches!(Kind::of(path), Some(Kind::Xlsx)) {
        Placements::check_excel_limits(market)
    } else {
        Ok(())
    };
    fits.map_err(|source| WriteError {
        file: path.to_owned(),
        source,
    })
}

/// Writes `solution`, a solution of `market`, in the format that the extension names.
///
/// A table has a row for everyone, placed or not, with the rank that they got and whatever else
/// told them apart in the table that they came from. A workbook also lists who is at each object,
/// and who is unplaced. [`super::read_matching`] gives the same matching back, whatever the names.
pub fn write_solution(
    path: impl AsRef<Path>,
    market: &Market,
    solution: &Solution,
) -> Result<(), WriteError> {
    let path = path.as_ref();
    let contents = render(Kind::of(path), market, solution).map_err(|source| WriteError {
        file: path.to_owned(),
        source,
    })?;
    write_atomically(path, &contents)
}

/// The table that [`write_solution`] writes, with its headings first. A cell is text, a whole
/// number or null.
pub fn matching_rows(
    market: &Market,
    matching: Option<&Matching>,
) -> Result<Vec<Vec<serde_json::Value>>, MatchingError> {
    Ok(Placements::new(market, matching)?.values())
}

/// The table of `kopt verify --people`: that of a matching, with each agent's
/// [`gains`](crate::gains).
pub fn gains_csv(
    market: &Market,
    matching: &Matching,
    gains: &[crate::Gains],
) -> io::Result<Vec<u8>> {
    Placements::new(market, Some(matching))
        .map_err(io::Error::other)?
        .csv_with(gains)
}

fn render(kind: Option<Kind>, market: &Market, solution: &Solution) -> io::Result<Vec<u8>> {
    let placements =
        || Placements::new(market, solution.matching.as_ref()).map_err(io::Error::other);
    match kind {
        Some(Kind::Json) => Ok((serde_json::to_string(solution)? + "\n").into_bytes()),
        Some(Kind::Csv) => placements()?.csv(),
        Some(Kind::Xlsx) => placements()?.xlsx(solution).map_err(io::Error::other),
        None => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "its name must end in .json, .csv or .xlsx",
        )),
    }
}
