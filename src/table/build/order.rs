//! Turning ranks, scores and ratings in words into one order.

use foldhash::HashMap;
use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::spelling::is_digits;
use crate::input::{Advice, ReadError};
use crate::market::Quoted;
use crate::table::frame::Table;
use crate::table::reading::{Order, Scale};
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::{rank_in, worded_place};
use crate::table::vocabulary::kind::{is_moment, may_mean_no_answer};
use crate::table::vocabulary::moment::{First, seconds};
use crate::table::vocabulary::number::{
    decimal, is_formula_error, is_number, key, labelled, may_group_thousands,
};

/// The words of `--scale`, each with its place.
#[derive(Default)]
pub(crate) struct Ratings(HashMap<String, usize>);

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

/// A number for each of `rows`, where lower is better. Whoever has no value to break a tie
/// loses it.
pub(crate) fn ranks(
    table: &Table,
    rows: &[&Row],
    order: &Order,
    ratings: &Ratings,
) -> Result<Vec<f64>, ReadError> {
    let read = |(position, &(column, scale)): (usize, &(Column, Scale))| {
        let is_time = |cell: &str| {
            is_moment(cell) || cell.contains(':') && seconds(cell, First::Day).is_some()
        };
        let holds_times = scale != Scale::Words
            && table.holds_mostly(column, |cell| is_time(cell) && !is_number(cell));
        let first = holds_times
            .then(|| order_of_dates(table, column))
            .transpose()?;
        let mut ranks = Ranks::new(scale, ratings);
        let rank = |&row: &&Row| match (table.cell(row, column), first) {
            (cell, _) if position > 0 && table.is_blank(cell) => Ok(f64::INFINITY),
            (cell, None) => ranks.read(cell, || table.place(row, column)),
            (cell, Some(first)) => match seconds(cell, first) {
                Some(time) => Ok(if scale == Scale::Rank { time } else { -time }),
                None => {
                    refuse!(at table.place(row, column); "{} is not a date or a time", Quoted(cell))
                }
            },
        };
        let values: Vec<_> = rows.iter().map(rank).try_collect()?;
        ranks.finish().map(|()| values)
    };
    let mut columns: Vec<_> = order.0.iter().enumerate().map(read).try_collect()?;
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

/// Whether `3/2/2025` is in February or in March. It must follow from the cells, unless it makes no
/// difference to their order.
fn order_of_dates(table: &Table, column: Column) -> Result<First, ReadError> {
    let times = |first| {
        table
            .values(column)
            .map(|cell| seconds(cell, first))
            .collect_vec()
    };
    let (by_day, by_month) = (times(First::Day), times(First::Month));
    let read = |times: &[Option<f64>]| times.iter().flatten().count();
    let earliest_first = |times: &[Option<f64>]| {
        (0..times.len())
            .sorted_by(|&one, &other| {
                times[one]
                    .unwrap_or(0.0)
                    .total_cmp(&times[other].unwrap_or(0.0))
            })
            .collect_vec()
    };
    let has_points = table.values(column).all(|cell| {
        cell.split(' ')
            .next()
            .is_some_and(|date| date.contains('.'))
    });
    if read(&by_month) > read(&by_day) {
        Ok(First::Month)
    } else if read(&by_day) > read(&by_month)
        || has_points
        || earliest_first(&by_day) == earliest_first(&by_month)
    {
        Ok(First::Day)
    } else {
        refuse!(
            "the dates in {} may start with the day or with the month; write them like 2025-03-02",
            table.label(column)
        )
    }
}

/// Reads the values of one scale, and watches for a mark that could mean two things.
pub(crate) struct Ranks<'a> {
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
                refuse!(
                    advising may_mean_no_answer(cell).then(|| Advice::blank(cell));
                    at place();
                    "{} is not {what}", Quoted(cell)
                )
            }
        }
    }

    /// Refuses a mark that the other cells do not show to be a decimal one.
    pub fn finish(self) -> Result<(), ReadError> {
        let [comma, point] = self.doubtful;
        match if self.has_decimal_comma { point } else { comma } {
            Some((cell, place)) => {
                refuse!(
                    at place;
                    "{cell} may have decimals or thousands; write numbers like 1250 or 1.25"
                )
            }
            None => Ok(()),
        }
    }
}

pub(crate) const MEND_FORMULA: &str = "mend the formula, and save the sheet in a spreadsheet";
