//! Finding the row of headings below any titles, or finding that there is none.

use std::cmp::Ordering;

use itertools::Itertools;

use super::cells::{Row, Sheet};
use super::heading::{Heading, Role};

/// How far down a header is looked for.
const TOP_ROWS: usize = 30;

/// A reader's opinion of a row whose words are not in the vocabulary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowKind {
    Headings,
    Data,
    Unsure,
}

pub(super) enum Header {
    /// The position among the rows.
    At(usize),
    Absent,
    /// The row at this position could be either.
    Unsure(usize),
}

/// `judge` is asked about the row at a position.
pub(super) fn find(sheet: &Sheet, judge: impl Fn(&Sheet, usize) -> RowKind) -> Header {
    let usual = |measure: &dyn Fn(&Row) -> usize| {
        let measures: Vec<_> = sheet.rows.iter().take(10 * TOP_ROWS).map(measure).sorted().collect();
        measures[measures.len() / 2]
    };
    let (filled, extent) = (usual(&Row::filled), usual(&|row| sheet.cells.extent(row)));
    // The corner of a grid may be empty.
    let is_wide = |row: &Row| row.filled() + 1 >= filled && sheet.cells.extent(row) >= extent.max(2);
    let top = &sheet.rows[..sheet.rows.len().min(TOP_ROWS)];
    let first_wide = top.iter().position(is_wide).unwrap_or(0);

    let recognised = top.iter().enumerate().filter_map(|(position, row)| {
        let headings = sheet.cells.of(row).take(100).map(|(_, cell)| Heading::new(cell));
        let roles: Vec<_> = headings.filter(Heading::names_a_role).map(|heading| heading.role).collect();
        // Further down, `1st` is a cell of a grid and a lone `Room` may be somebody's choice.
        let has_names = roles.iter().any(|role| !matches!(role, Role::Choice(_)));
        let is_header = match position.cmp(&first_wide) {
            Ordering::Less => roles.len() >= 2,
            Ordering::Equal => has_names || !roles.is_empty() && judge(sheet, position) != RowKind::Data,
            Ordering::Greater => has_names && is_wide(row) && (row.follows_blank || roles.len() >= 2),
        };
        is_header.then_some((position, roles.len()))
    });
    // One known word may be a title's. The first row with two is the header, whatever the rows below it hold.
    if let Some((position, _)) = recognised.min_by_key(|&(_, roles)| roles < 2) {
        return Header::At(position);
    }
    match (judge(sheet, 0), judge(sheet, first_wide)) {
        (RowKind::Data, _) => Header::Absent,
        (_, RowKind::Headings) => Header::At(first_wide),
        _ => Header::Unsure(first_wide),
    }
}
