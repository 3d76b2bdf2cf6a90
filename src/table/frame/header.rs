//! Finding the row of headings below any titles, or finding that there is none.

use std::cmp::Ordering;

use itertools::Itertools;

use crate::input::spelling::tidy;
use crate::table::frame::columns::share;
use crate::table::sheet::{Cells, Column, Row, Sheet};
use crate::table::vocabulary::heading::{Heading, Role};
use crate::table::vocabulary::kind::{is_email, is_moment};
use crate::table::vocabulary::number::{is_number, is_placeholder};

/// How far down a header is looked for.
const TOP_ROWS: usize = 30;
/// A row is held against so many below it, in so many columns.
const ROWS_COMPARED: usize = 200;
const COLUMNS_COMPARED: usize = 100;
/// Further rows of headings may stand between a heading and its timestamps.
const LEAST_MOMENTS: f64 = 0.3;

/// A reader's opinion of a row whose words are not in the vocabulary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowKind {
    Headings,
    Data,
    Unsure,
}

pub(crate) enum Header {
    /// The position among the rows.
    At(usize),
    Absent,
    /// The row at this position could be either.
    Unsure(usize),
}

/// `judge` is asked about the row at a position.
pub(crate) fn find_header(sheet: &Sheet, judge: impl Fn(&Sheet, usize) -> RowKind) -> Header {
    let usual = |measure: &dyn Fn(&Row) -> usize| {
        let measures: Vec<_> = sheet
            .rows
            .iter()
            .take(10 * TOP_ROWS)
            .map(measure)
            .sorted()
            .collect();
        measures[measures.len() / 2]
    };
    let (filled, extent) = (usual(&Row::filled), usual(&|row| sheet.cells.extent(row)));
    // The corner of a grid may be empty.
    let is_wide = |row: &Row| {
        row.filled() + 1 >= filled
            && sheet.cells.extent(row) >= extent.max(sheet.cells.width.min(2))
    };
    let top = &sheet.rows[..sheet.rows.len().min(TOP_ROWS)];
    let first_wide = top.iter().position(is_wide).unwrap_or(0);
    // Notes beside the table make rows of data wider than the header.
    let is_narrow_header = |&position: &usize| {
        let (row, wide) = (
            Prospect { sheet, position },
            Prospect {
                sheet,
                position: first_wide,
            },
        );
        let extent = sheet.cells.extent(&top[position]);
        let is_whole = extent >= 3 && row.words().count() + 1 >= extent;
        let has_only_notes_beyond = wide
            .cells()
            .all(|(column, cell)| column.index() < extent || !is_number(cell));
        let heads_data = || {
            judge(sheet, position) == RowKind::Headings && judge(sheet, first_wide) == RowKind::Data
        };
        is_whole && has_only_notes_beyond && (row.unlike_columns() >= 2 || heads_data())
    };
    let first_wide = (0..first_wide)
        .rfind(is_narrow_header)
        .unwrap_or(first_wide);
    if let Some(metadata @ 1..) = top.iter().position(|row| is_metadata(&sheet.cells, row)) {
        return Header::At(metadata.saturating_sub(2).max(first_wide).min(metadata - 1));
    }

    // One empty cell before the options is only the corner of a grid.
    let heads_questions = |&position: &usize| {
        let start = top
            .get(position + 1)
            .and_then(|row| sheet.cells.of(row).next());
        top[position].filled() >= 3
            && start.is_some_and(|(column, _)| {
                column.0 >= 2 && !sheet.cells.raw(&top[position], column).is_empty()
            })
            && has_subheadings(sheet, position)
    };
    if let Some(position) = (0..first_wide).find(heads_questions) {
        return Header::At(position);
    }

    let recognised = top.iter().enumerate().filter_map(|(position, row)| {
        let headings = sheet
            .cells
            .of(row)
            .take(100)
            .map(|(_, cell)| Heading::new(cell));
        let roles: Vec<_> = headings
            .filter(Heading::names_a_role)
            .map(|heading| heading.role)
            .collect();
        // Further down, `1st` is a cell of a grid and a lone `Room` may be somebody's choice.
        let has_names = roles.iter().any(|role| !matches!(role, Role::Choice(_)));
        let is_header = match position.cmp(&first_wide) {
            Ordering::Less => roles.len() >= 2,
            Ordering::Equal => {
                has_names || !roles.is_empty() && judge(sheet, position) != RowKind::Data
            }
            Ordering::Greater => {
                has_names && is_wide(row) && (row.follows_blank || roles.len() >= 2)
            }
        };
        is_header.then_some((position, roles.len()))
    });
    // One known word may be a title's. The first row with two is the header, whatever the rows
    // below it hold.
    if let Some((position, _)) = recognised.min_by_key(|&(_, roles)| roles < 2) {
        return Header::At(position);
    }
    match (judge(sheet, 0), judge(sheet, first_wide)) {
        (RowKind::Data, _) => Header::Absent,
        (_, RowKind::Headings) => Header::At(first_wide),
        _ => Header::Unsure(first_wide),
    }
}

/// One row, and the cells below it.
pub(crate) struct Prospect<'a> {
    pub sheet: &'a Sheet,
    pub position: usize,
}

impl<'a> Prospect<'a> {
    fn cells_of(&self, row: &'a Row) -> impl Iterator<Item = (Column, &'a str)> + Clone + use<'a> {
        self.sheet
            .cells
            .of(row)
            .take(COLUMNS_COMPARED)
            .map(|(column, cell)| (column, tidy(cell)))
    }

    fn rows_below(&self) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        self.sheet.rows[self.position + 1..]
            .iter()
            .take(ROWS_COMPARED)
    }

    pub fn cells(&self) -> impl Iterator<Item = (Column, &'a str)> + Clone + use<'a> {
        self.cells_of(&self.sheet.rows[self.position])
    }

    pub fn words(&self) -> impl Iterator<Item = (Column, &'a str)> + Clone + use<'a> {
        self.cells()
            .filter(|&(_, cell)| !is_number(cell) && !is_placeholder(cell))
    }

    pub fn below(&self) -> impl Iterator<Item = &'a str> + Clone {
        self.rows_below()
            .flat_map(|row| self.cells_of(row))
            .map(|(_, cell)| cell)
    }

    pub fn under(&self, column: Column) -> impl Iterator<Item = &'a str> + Clone {
        self.rows_below()
            .map(move |row| tidy(self.sheet.cells.raw(row, column)))
            .filter(|cell| !cell.is_empty())
    }

    pub fn has_empty_corner(&self) -> bool {
        let start = |row| self.cells_of(row).next().map(|(column, _)| column);
        self.rows_below()
            .any(|row| start(row) < start(&self.sheet.rows[self.position]))
    }

    /// How many of its words stand above cells of another kind.
    pub fn unlike_columns(&self) -> usize {
        let is_unlike = |&(column, word): &(Column, &str)| {
            let below = |is: fn(&str) -> bool| {
                if is(word) {
                    0.0
                } else {
                    share(self.under(column), is)
                }
            };
            below(is_number) == 1.0 || below(is_email) == 1.0 || below(is_moment) >= LEAST_MOMENTS
        };
        self.words().filter(is_unlike).count()
    }
}

/// A row of JSON objects, by which a survey tool knows its own export.
pub(crate) fn is_metadata(cells: &Cells, row: &Row) -> bool {
    share(cells.of(row), |(_, cell)| {
        cell.starts_with("{\"") && cell.ends_with('}')
    }) > 0.5
}

/// How many rows below the header at `position` belong to it, as in a survey's export: codes,
/// questions, metadata.
pub(crate) fn further_rows(sheet: &Sheet, position: usize) -> usize {
    let is_metadata = |position: usize| {
        sheet
            .rows
            .get(position)
            .is_some_and(|row| is_metadata(&sheet.cells, row))
    };
    if is_metadata(position + 1) || is_metadata(position + 2) {
        return if is_metadata(position + 1) { 1 } else { 2 };
    }
    let Some(row) = sheet.rows.get(position + 1) else {
        return 0;
    };
    let next = Prospect {
        sheet,
        position: position + 1,
    };
    let heads_moments = next
        .words()
        .any(|(column, word)| !is_moment(word) && share(next.under(column), is_moment) == 1.0);
    let is_all_new_words = || {
        next.words().count() == next.cells().count()
            && next.words().all(|(_, word)| !next.below().contains(&word))
    };
    usize::from(
        heads_moments
            && row.filled() >= sheet.rows[position].filled()
            && next.unlike_columns() >= 2
            && is_all_new_words(),
    )
}

/// Whether the row below the header at `position` holds the options of its questions, as in an
/// export of SurveyMonkey. Such a row starts with empty cells where everybody else has a value.
pub(crate) fn has_subheadings(sheet: &Sheet, position: usize) -> bool {
    /// Nobody's own row lacks so many of the columns that a form fills in by itself.
    const MANY_EMPTY: u32 = 3;
    let [header, _, _, ..] = &sheet.rows[position..] else {
        return false;
    };
    let second = Prospect {
        sheet,
        position: position + 1,
    };
    let start = |row: &Row| sheet.cells.of(row).next().map(|(column, _)| column);
    let Some((first, _)) = second.cells().next() else {
        return false;
    };
    if Some(first) <= start(header) || !second.rows_below().all(|row| start(row) == start(header)) {
        return false;
    }
    let is_unheaded = |(column, _)| sheet.cells.raw(header, column).is_empty();
    let is_new = |(column, cell)| !second.under(column).contains(&cell);
    let is_ticked = |(column, cell)| second.under(column).all(|it| it == cell);
    let are_labels = second.cells().all(|it| is_new(it) || is_ticked(it));
    let counts_places = second.cells().filter(|&it| is_unheaded(it)).count() > 1;
    let is_unlike = first.0 >= MANY_EMPTY && second.cells().all(is_new);
    (second.cells().any(is_unheaded) && (are_labels || counts_places))
        || is_unlike
        || second.unlike_columns() >= 2
}

/// The headings of two such rows. A question stands above the first of its options only.
pub(crate) fn with_subheadings(cells: &Cells, questions: &Row, options: &Row) -> Vec<Heading> {
    let at = |row, column: usize| tidy(cells.raw(row, Column(column as u32)));
    let mut question = "";
    let heading = |column: usize| {
        let (own, option) = (at(questions, column), at(options, column));
        if !own.is_empty() {
            question = own;
        }
        let has_more = at(questions, column + 1).is_empty() && !at(options, column + 1).is_empty();
        if option.is_empty() || (!own.is_empty() && !has_more) {
            Heading::new(own)
        } else if Heading::new(option).has_only(Role::Label) || Heading::new(option).is_contact() {
            Heading::new(option)
        } else {
            Heading::of(&format!("{question} [{option}]"), Some((question, option)))
        }
    };
    (0..cells.width).map(heading).collect()
}
