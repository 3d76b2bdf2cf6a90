//! Turning ranks, scores and ratings in words into one order.

use foldhash::HashMap;
use itertools::Itertools;

use super::Table;
use super::cells::{Column, Row};
use super::heading::{place_in, worded_place};
use super::number::{decimal, is_formula_error, key, labelled, may_group_thousands};
use crate::format::error::refuse;
use crate::format::spelling::is_digits;
use crate::format::{Advice, ReadError};
use crate::market::Quoted;

/// Which way a table's values run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Rank,
    Score,
    /// As the user's [`Ratings`] do.
    Words,
}

impl Scale {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Rank => "low is good",
            Self::Score => "high is good",
            Self::Words => "on the scale that was given",
        }
    }
}

/// The words of `--scale`, each with its place.
#[derive(Default)]
pub(super) struct Ratings(HashMap<String, usize>);

impl Ratings {
    /// A rating may hold commas itself, so every short run of the pieces is one.
    pub fn new(scale: &str) -> Self {
        const MOST_PIECES: usize = 4;
        let pieces = scale.split(',').collect_vec();
        let runs = (1..=MOST_PIECES).flat_map(|length| pieces.windows(length).enumerate());
        Self(
            runs.map(|(place, run)| (key(&run.join(",")), place))
                .collect(),
        )
    }

    pub fn place(&self, cell: &str) -> Option<usize> {
        if self.0.is_empty() {
            None
        } else {
            self.0.get(&key(cell)).copied()
        }
    }
}

/// Columns of one scale, of which a later one breaks the earlier one's ties.
#[derive(Clone)]
pub(super) struct Order {
    pub columns: Vec<Column>,
    pub scale: Scale,
}

impl Order {
    pub fn by(column: Column, scale: Scale) -> Self {
        Self {
            columns: vec![column],
            scale,
        }
    }
}

impl Table {
    pub(super) fn describe_order(&self, Order { columns, scale }: &Order) -> String {
        format!(
            "by {} ({})",
            columns
                .iter()
                .map(|&column| self.label(column))
                .join(", then "),
            scale.describe()
        )
    }

    /// A number for each of `rows`, where lower is better. Whoever has no value to break a tie
    /// loses it.
    pub(super) fn ranks(
        &self,
        rows: &[&Row],
        order: &Order,
        ratings: &Ratings,
    ) -> Result<Vec<f64>, ReadError> {
        let read = |(position, &column): (usize, &Column)| {
            let mut ranks = Ranks::new(order.scale, ratings);
            let rank = |&row: &&Row| match self.cell(row, column) {
                cell if position > 0 && self.is_blank(cell) => Ok(f64::INFINITY),
                cell => ranks.read(cell, || self.place(row, column)),
            };
            let values: Vec<_> = rows.iter().map(rank).try_collect()?;
            ranks.finish().map(|()| values)
        };
        let mut columns: Vec<_> = order.columns.iter().enumerate().map(read).try_collect()?;
        if columns.len() == 1 {
            return Ok(columns.remove(0));
        }
        let values = |row: usize| columns.iter().map(move |column| column[row]);
        let compare = |&one: &usize, &other: &usize| {
            values(one)
                .partial_cmp(values(other))
                .expect("a rank is never NaN")
        };
        let (best_first, mut ranks) = (
            (0..rows.len()).sorted_by(compare).collect_vec(),
            vec![0.0; rows.len()],
        );
        for (tie, rank) in best_first
            .chunk_by(|one, other| compare(one, other).is_eq())
            .zip(1..)
        {
            for &row in tie.iter() {
                ranks[row] = f64::from(rank);
            }
        }
        Ok(ranks)
    }
}

/// The number in a cell of a rank grid.
pub(super) fn rank_in(cell: &str) -> Option<f64> {
    let in_words = || worded_place(cell).or_else(|| labelled(cell).map(|(number, _)| number));
    let lone_word = || {
        place_in(cell)
            .filter(|(_, others)| others.is_empty() && !cell.contains(char::is_numeric))
            .map(|it| it.0)
    };
    decimal(cell).or_else(|| in_words().or_else(lone_word).map(f64::from))
}

/// Reads the values of one scale, and watches for a mark that could mean two things.
pub(super) struct Ranks<'a> {
    scale: Scale,
    ratings: &'a Ratings,
    has_decimal_comma: bool,
    /// The first cell like `1,250` and the first like `1.250`, each with its place.
    doubtful: [Option<(String, String)>; 2],
}

impl<'a> Ranks<'a> {
    pub fn new(scale: Scale, ratings: &'a Ratings) -> Self {
        Self {
            scale,
            ratings,
            has_decimal_comma: false,
            doubtful: [None, None],
        }
    }

    /// The cell's value, turned so that lower is better.
    pub fn read(&mut self, cell: &str, place: impl Fn() -> String) -> Result<f64, ReadError> {
        if !is_digits(cell) && self.scale != Scale::Words {
            let last_mark = cell
                .chars()
                .rfind(|&character| character == ',' || character == '.');
            let is_decimal = || {
                cell.matches(',').count() == 1
                    && !may_group_thousands(cell, ',')
                    && decimal(cell).is_some()
            };
            self.has_decimal_comma |= last_mark == Some(',') && is_decimal();
            for (mark, doubtful) in [',', '.'].into_iter().zip(&mut self.doubtful) {
                if doubtful.is_none() && may_group_thousands(cell, mark) {
                    *doubtful = Some((cell.to_owned(), place()));
                }
            }
        }
        let (value, what) = match self.scale {
            Scale::Rank => (rank_in(cell).filter(|&rank| rank >= 0.0), "a rank"),
            Scale::Score => {
                let with_label = || {
                    labelled(cell)
                        .filter(|_| worded_place(cell).is_none())
                        .map(|(score, _)| f64::from(score))
                };
                (
                    decimal(cell).or_else(with_label).map(|score| -score),
                    "a score",
                )
            }
            Scale::Words => (
                self.ratings.place(cell).map(|place| place as f64 + 1.0),
                "on the scale",
            ),
        };
        match value {
            Some(value) => Ok(value),
            None if is_formula_error(cell) => {
                refuse!(at place(); "{cell} is not {what}; {MEND_FORMULA}")
            }
            None => {
                refuse!(advising (!cell.is_empty()).then(|| Advice::blank(cell)); at place(); "{} is not {what}", Quoted(cell))
            }
        }
    }

    /// Refuses a mark that the other cells do not show to be a decimal one.
    pub fn finish(self) -> Result<(), ReadError> {
        let [comma, point] = self.doubtful;
        match if self.has_decimal_comma { point } else { comma } {
            Some((cell, place)) => {
                refuse!(at place; "{cell} may have decimals or thousands; write numbers like 1250 or 1.25")
            }
            None => Ok(()),
        }
    }
}

pub(super) const MEND_FORMULA: &str = "mend the formula, and save the sheet in a spreadsheet";
