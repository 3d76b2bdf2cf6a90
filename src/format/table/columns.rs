//! Choosing columns: as the user names them, or by what they hold.

use itertools::Itertools;

use super::Table;
use super::cells::Column;
use super::heading::Role;
use super::number::is_number;
use crate::format::ReadError;
use crate::format::error::{Feature, Unsupported, refuse};
use crate::format::spelling::{Directory, fold, is_digits};
use crate::market::{Names, Quoted};

/// The share of `items` that pass `test`, or 0 if there are none.
pub(super) fn share<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> f64 {
    let (passed, all) = items.into_iter().fold((0, 0), |(passed, all), item| (passed + u32::from(test(item)), all + 1));
    f64::from(passed) / f64::from(all.max(1))
}

/// Narrows `candidates` to those that pass `test`, unless none does.
pub(super) fn prefer(candidates: &mut Vec<Column>, test: impl Fn(Column) -> bool) {
    if candidates.iter().any(|&column| test(column)) {
        candidates.retain(|&column| test(column));
    }
}

impl Table {
    /// The column that the user means by `wanted`.
    pub(super) fn column(&self, wanted: &str) -> Result<Column, ReadError> {
        let at =
            |number: &str| number.parse::<usize>().ok()?.checked_sub(1).and_then(|index| self.columns().nth(index));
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
                let headings: Names = self.headings.iter().map(|heading| heading.text.as_str()).collect();
                let (all, hint) = (self.labels(&self.columns().collect_vec()), headings.suggestion(heading));
                ReadError::new(format_args!("there is no column {} among {all}{hint}", Quoted(wanted)))
            }),
            _ => refuse!("{} columns are headed {}; give a number, such as @2", headed.len(), Quoted(heading)),
        }
    }

    fn headed(&self, heading: &str) -> Vec<Column> {
        let folded = fold(heading);
        let fits =
            |&column: &Column| [&self.heading(column).text, self.heading(column).option()].map(fold).contains(&folded);
        self.columns().filter(fits).collect()
    }

    pub(super) fn optional_column(&self, wanted: Option<&String>) -> Result<Option<Column>, ReadError> {
        wanted.map(|wanted| self.column(wanted)).transpose()
    }

    /// The columns of a list such as `2,4..9`, in its order. A range may be open at its end.
    pub(super) fn column_list(&self, list: &str) -> Result<Vec<Column>, ReadError> {
        if !self.headed(list).is_empty() {
            return Ok(vec![self.column(list)?]);
        }
        let mut columns = Vec::new();
        for item in list.split(',').map(str::trim) {
            let dashed = item.split_once('-').filter(|(first, last)| is_digits(first) && is_digits(last));
            let (first, last) =
                item.split_once("..").or(dashed).filter(|_| self.headed(item).is_empty()).unwrap_or((item, item));
            let first = self.column(first)?.0;
            let last = if last.is_empty() { self.headings.len() as u32 - 1 } else { self.column(last)?.0 };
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

    pub(super) fn has_role(&self, column: Column, role: Role) -> bool {
        self.heading(column).role == role
    }

    pub(super) fn is_filled(&self, column: Column) -> bool {
        self.values(column).next().is_some()
    }

    pub(super) fn holds_numbers(&self, column: Column) -> bool {
        share(self.sample(column), is_number) > 0.5
    }

    /// Whether most of what a column holds is `known`.
    pub(super) fn holds(&self, column: Column, known: &Directory<'_>) -> bool {
        share(self.sample(column), |name| known.knows(name)) > 0.5
    }

    /// Refuses a column that asks for something which kopt would otherwise leave out.
    pub(super) fn check_supported(&self, unused: &[Column]) -> Result<(), ReadError> {
        let is_unset = |cell: &str| ["0", "no", "false"].iter().any(|unset| unset.eq_ignore_ascii_case(cell));
        for &column in unused {
            let (label, is_set) = (self.label(column), || !self.values(column).all(is_unset));
            match Feature::named_by(&self.heading(column).text).filter(|_| is_set()) {
                Some(Feature::Couples) => {
                    refuse!("{}; remove the column {label} to solve the market without", Unsupported::Couples)
                }
                Some(Feature::Minimums) => refuse!(
                    "{label} looks like lower quotas; give --minimum-column {label}, with --optional if nobody is allowed too"
                ),
                Some(Feature::Groups) => refuse!(
                    "{label} looks like supervisors' limits; give --group-capacity-column {label} and --group-column"
                ),
                None => {}
            }
        }
        Ok(())
    }
}
