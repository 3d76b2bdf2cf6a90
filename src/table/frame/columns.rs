//! Choosing columns: as the user names them, or by what they hold.

use itertools::Itertools;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::spelling::{Directory, fold, is_digits};
use crate::market::{Names, Quoted};
use crate::table::frame::Table;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::Role;

/// The share of `items` that pass `test`, or 0 if there are none.
pub(crate) fn share<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> f64 {
    let (passed, all) = items.into_iter().fold((0, 0), |(passed, all), item| {
        (passed + u32::from(test(item)), all + 1)
    });
    f64::from(passed) / f64::from(all.max(1))
}

/// Narrows `candidates` to those that pass `test`, unless none does.
pub(crate) fn prefer(candidates: &mut Vec<Column>, test: impl Fn(Column) -> bool) {
    if candidates.iter().any(|&column| test(column)) {
        candidates.retain(|&column| test(column));
    }
}

impl Table {
    /// The column that the user means by `wanted`.
    pub(crate) fn column(&self, wanted: &str) -> Result<Column, ReadError> {
        let at = |number: &str| {
            number
                .parse::<usize>()
                .ok()?
                .checked_sub(1)
                .and_then(|index| self.own_columns().nth(index))
        };
        let heading = wanted.strip_prefix("heading:").unwrap_or(wanted);
        let mut headed = self.headed(heading);
        prefer(&mut headed, |column| self.heading(column).text == heading);
        match (&headed[..], at(wanted)) {
            (&[named], Some(numbered)) if named != numbered => refuse!(
                "{wanted} is both the number of one column and the heading of another; \
                 write @{wanted} for the number or heading:{wanted} for the heading"
            ),
            (&[column], _) | (&[], Some(column)) => Ok(column),
            ([], None) => wanted.strip_prefix('@').and_then(at).ok_or_else(|| {
                let headings: Names = self
                    .headings
                    .iter()
                    .map(|heading| heading.text.as_str())
                    .collect();
                let (all, hint) = (
                    self.labels(&self.own_columns().collect_vec()),
                    headings.suggestion(heading),
                );
                ReadError::new(format_args!(
                    "there is no column {} among {all}{hint}",
                    Quoted(wanted)
                ))
            }),
            _ => refuse!(
                "{} columns are headed {}; give a number, such as @2",
                headed.len(),
                Quoted(heading)
            ),
        }
    }

    /// The columns that the file has.
    pub(crate) fn own_columns(&self) -> impl Iterator<Item = Column> + Clone + use<> {
        (0..self.cells.width as u32).map(Column)
    }

    pub(crate) fn headed(&self, heading: &str) -> Vec<Column> {
        let folded = fold(heading);
        let fits = |&column: &Column| {
            let code = self.codes.as_ref().map(|row| self.cells.raw(row, column));
            [&self.heading(column).text, self.heading(column).option()]
                .into_iter()
                .chain(code)
                .any(|it| fold(it) == folded)
        };
        self.own_columns().filter(fits).collect()
    }

    /// How a flag can name `columns`: by their headings where those are short and plain, and else
    /// by their numbers.
    pub(crate) fn reference(&self, columns: &[Column]) -> String {
        const LONGEST_HEADING: usize = 24;
        let numbered = |column: &Column| match (column.0 + 1).to_string() {
            number if self.headed(&number).is_empty() => number,
            number => format!("@{number}"),
        };
        let named = |column: &Column| {
            let text = &self.heading(*column).text;
            let is_plain = text.starts_with(char::is_alphabetic)
                && text
                    .chars()
                    .all(|it| it.is_alphanumeric() || " _".contains(it));
            let is_fit = is_plain
                && text.len() <= LONGEST_HEADING
                && fold(text) != "none"
                && self.headed(text).len() == 1;
            if is_fit {
                text.clone()
            } else {
                numbered(column)
            }
        };
        match columns {
            [first, _, .., last]
                if columns
                    .iter()
                    .tuple_windows()
                    .all(|(one, next)| one.0 + 1 == next.0) =>
            {
                format!("{}..{}", numbered(first), numbered(last))
            }
            _ => columns.iter().map(named).join(","),
        }
    }

    pub(crate) fn optional_column(
        &self,
        wanted: Option<&String>,
    ) -> Result<Option<Column>, ReadError> {
        wanted.map(|wanted| self.column(wanted)).transpose()
    }

    /// The columns of a list such as `2,4..9`, in its order. A range may be open at its end.
    pub(crate) fn column_list(&self, list: &str) -> Result<Vec<Column>, ReadError> {
        if !self.headed(list).is_empty() {
            return Ok(vec![self.column(list)?]);
        }
        let mut columns = Vec::new();
        for item in list.split(',').map(str::trim) {
            let dashed = item
                .split_once('-')
                .filter(|(first, last)| is_digits(first) && is_digits(last));
            let (first, last) = item
                .split_once("..")
                .or(dashed)
                .filter(|_| self.headed(item).is_empty())
                .unwrap_or((item, item));
            let first = self.column(first)?.0;
            let last = if last.is_empty() {
                self.cells.width as u32 - 1
            } else {
                self.column(last)?.0
            };
            let start = columns.len();
            columns.extend((first.min(last)..=first.max(last)).map(Column));
            if last < first {
                columns[start..].reverse();
            }
        }
        match columns.iter().duplicates().next() {
            Some(&twice) => refuse!("{} is chosen twice", self.label(twice)),
            None => Ok(columns),
        }
    }

    pub(crate) fn has_role(&self, column: Column, role: Role) -> bool {
        self.heading(column).role == role
    }

    /// Whether most of what a column holds is `known`.
    pub(crate) fn holds(&self, column: Column, known: &Directory<'_>) -> bool {
        share(self.sample(column), |name| known.knows(name)) > 0.5
    }

    pub(crate) fn holds_mostly(&self, column: Column, test: impl Fn(&str) -> bool) -> bool {
        share(self.sample(column), test) > 0.5
    }

    /// Whether rows that agree in `key` agree in `column`, where that is filled.
    pub(crate) fn determines(&self, key: Column, column: Column) -> bool {
        let pairs = self
            .sample_rows()
            .map(|row| (self.name(row, key), self.name(row, column)));
        pairs
            .filter(|(_, cell)| !self.is_blank(cell))
            .unique()
            .map(|(key, _)| key)
            .all_unique()
    }

    /// The columns that hold anything, apart from those that are `used`.
    pub(crate) fn unused(&self, used: impl IntoIterator<Item = Column>) -> Vec<Column> {
        let used = used.into_iter().sorted().collect_vec();
        self.columns()
            .filter(|&column| {
                used.binary_search(&column).is_err() && self.profile(column).is_filled
            })
            .collect()
    }
}
