//! What each column holds, judged by its cells alone. A profile is made once, and all rules use it.

use foldhash::HashMap;
use itertools::Itertools;

use crate::table::frame::Table;
use crate::table::frame::columns::share;
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::{rank_in, worded_place};
use crate::table::vocabulary::kind::{is_email, is_moment, is_prose};
use crate::table::vocabulary::number::{decimal, is_number};

/// Lists and vocabularies are judged by so many cells of a column.
pub(crate) const CELLS_JUDGED: usize = 200;
/// So many rows must show a pattern before it counts.
pub(crate) const LEAST_ROWS: usize = 3;

/// A column *holds* a kind of cell if most of its filled cells are of that kind.
#[derive(Clone, Debug)]
pub(crate) struct Profile {
    pub is_filled: bool,
    pub holds_numbers: bool,
    pub holds_moments: bool,
    pub holds_addresses: bool,
    pub holds_prose: bool,
    /// Every row has a greater whole number than the one before it.
    pub is_counter: bool,
    /// How many cells were judged, and how many of those differ.
    pub judged: usize,
    pub vocabulary: usize,
    /// The least and the greatest number.
    pub range: Option<(f64, f64)>,
}

impl Profile {
    pub fn of(table: &Table, column: Column) -> Self {
        let counts = table.sample(column).counts();
        let judged = counts.values().sum();
        let most = |is: fn(&str) -> bool| {
            let passing = counts.iter().filter(|(cell, _)| is(cell));
            2 * passing.map(|(_, count)| count).sum::<usize>() > judged
        };
        let whole_numbers = table
            .sample_rows()
            .map(|row| table.name(row, column).parse::<u64>().ok());
        Self {
            is_filled: table.values(column).next().is_some(),
            holds_numbers: most(is_number),
            holds_moments: most(is_moment),
            holds_addresses: most(is_email),
            holds_prose: most(is_prose),
            is_counter: table.rows.len() > 1
                && whole_numbers
                    .tuple_windows()
                    .all(|(one, next)| one.is_some() && one < next),
            judged,
            vocabulary: counts.len(),
            range: counts
                .keys()
                .filter_map(|cell| decimal(cell).or_else(|| worded_place(cell).map(f64::from)))
                .minmax()
                .into_option(),
        }
    }

    /// Short texts, which may be names.
    pub fn holds_words(&self) -> bool {
        self.is_filled
            && !(self.holds_numbers
                || self.holds_moments
                || self.holds_addresses
                || self.holds_prose)
    }
}

/// For each of `columns`, the share of its cells that another of them holds too.
pub(crate) fn overlaps(table: &Table, columns: &[Column]) -> Vec<f64> {
    let cells = |column| table.sample(column).take(CELLS_JUDGED);
    let mut holders = HashMap::<_, usize>::default();
    for cell in columns.iter().flat_map(|&column| cells(column).unique()) {
        *holders.entry(cell).or_default() += 1;
    }
    columns
        .iter()
        .map(|&column| share(cells(column), |cell| holders[cell] > 1))
        .collect()
}

/// How many ranks the row has, if they are 1, 2, 3 and so on.
pub(crate) fn counts_up(table: &Table, row: &Row, columns: &[Column]) -> Option<usize> {
    let ranks = table
        .across(row, columns)
        .filter_map(rank_in)
        .sorted_by(f64::total_cmp)
        .collect_vec();
    let is_due = |(&rank, due): (&f64, u32)| rank == f64::from(due);
    ranks.iter().zip(1..).all(is_due).then_some(ranks.len())
}

/// The share of the rows whose numbers in `columns` are a ranking without ties or gaps.
pub(crate) fn share_of_rankings(table: &Table, columns: &[Column]) -> f64 {
    share(table.sample_rows().take(CELLS_JUDGED), |row| {
        counts_up(table, row, columns).is_some()
    })
}

/// The columns at the ends of a grid whose numbers are not like the rest, such as a year or a code.
pub(crate) fn misfits(table: &Table, columns: &[Column]) -> Vec<Column> {
    if table.rows.len() < LEAST_ROWS {
        return Vec::new();
    }
    let far_off = out_of_range(table, columns);
    let is_far_off = |column: &&Column| far_off.contains(column);
    let start = columns.iter().take_while(is_far_off).count();
    let end = columns.len() - columns[start..].iter().rev().take_while(is_far_off).count();
    let mut grid = &columns[start..end];
    // A column may also be in the range of the ranks, and spoil what are rankings without it.
    if grid.len() > 2 && share_of_rankings(table, grid) < 0.5 {
        let shorter = [&grid[1..], &grid[..grid.len() - 1]];
        grid = shorter
            .into_iter()
            .find(|it| share_of_rankings(table, it) == 1.0)
            .unwrap_or(grid);
    }
    columns
        .iter()
        .copied()
        .filter(|column| !grid.contains(column))
        .collect()
}

/// The columns whose numbers all lie well above a scale that several others share.
fn out_of_range(table: &Table, columns: &[Column]) -> Vec<Column> {
    /// The points of the usual ratings, and per cents.
    const SHORT_SCALE: f64 = 10.0;
    const LONG_SCALE: f64 = 100.0;
    let ranges = columns
        .iter()
        .filter_map(|&it| Some((it, table.profile(it).range?)));
    let ranges = ranges
        .sorted_by(|one, other| one.1.0.total_cmp(&other.1.0))
        .collect_vec();
    let mut top = f64::NEG_INFINITY;
    for (below, &(_, (least, greatest))) in ranges.iter().enumerate() {
        let is_above_short =
            top <= SHORT_SCALE.max(below as f64) && least > (top + 1.0).max(1.25 * top);
        let is_above_long = top <= LONG_SCALE && least > 2.0 * LONG_SCALE;
        if below >= 2 && (is_above_long || (is_above_short && 2 * below >= ranges.len())) {
            return ranges[below..].iter().map(|it| it.0).collect();
        }
        top = top.max(greatest);
    }
    Vec::new()
}

/// One of `columns` that holds only numbers, while some others hold words and none a number.
pub(crate) fn numbers_among_words(table: &Table, columns: &[Column]) -> Option<Column> {
    let (numeric, others): (Vec<_>, Vec<_>) = columns
        .iter()
        .copied()
        .partition(|&it| table.profile(it).judged > 1 && table.sample(it).all(is_number));
    let has_words = others.iter().any(|&it| table.profile(it).holds_words());
    numeric
        .first()
        .copied()
        .filter(|_| has_words && others.iter().all(|&it| table.profile(it).range.is_none()))
}
