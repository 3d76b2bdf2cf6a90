//! Unused columns that would change the answer if they were read.

use crate::input::error::{Feature, Unsupported, refuse};
use crate::input::flags::{
    CAPACITY_COLUMN, GROUP_CAPACITY_COLUMN, GROUP_COLUMN, MINIMUM_COLUMN, OPTIONAL,
};
use crate::input::{Advice, ReadError};
use crate::table::frame::Table;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::lexicon::speaks_of_upper_limit;
use crate::table::vocabulary::number::decimal;

/// A greater number is more likely a year or a code.
const LARGEST_LIMIT: u64 = 1000;

/// Stops at a column whose heading asks for a rule, unless flags have named the columns to read.
/// Gives a doubt about each other column that could be a limit on `objects`.
pub(crate) fn check_for_limits(
    table: &Table,
    unused: &[Column],
    objects: Option<Column>,
    are_named: bool,
) -> Result<Vec<String>, ReadError> {
    let is_unset = |cell: &str| {
        ["0", "no", "false"]
            .iter()
            .any(|unset| unset.eq_ignore_ascii_case(cell))
    };
    let mut doubts = Vec::new();
    for &column in unused.iter().filter(|&&it| !table.values(it).all(is_unset)) {
        let label = table.label(column);
        let (cause, advice) = match Feature::named_by(&table.heading(column).text) {
            Some(Feature::Couples) => (
                format!(
                    "{}; remove the column {label} to solve the market without",
                    Unsupported::Couples
                ),
                Vec::new(),
            ),
            Some(Feature::Minimums) => (
                format!("{label} looks like lower quotas; give {MINIMUM_COLUMN}"),
                as_minimums(table, column).into(),
            ),
            Some(Feature::Groups) => (
                format!(
                    "{label} looks like supervisors' limits; \
                     give {GROUP_CAPACITY_COLUMN} and {GROUP_COLUMN}"
                ),
                as_group_capacities(table, column, unused),
            ),
            None if objects.is_none() && asks_for_several(table, column) => (
                format!("{} (see the column {label})", Unsupported::ManyToMany),
                Vec::new(),
            ),
            None => {
                if objects.is_some_and(|objects| could_limit(table, objects, column)) {
                    let flags =
                        format!("{CAPACITY_COLUMN}, {MINIMUM_COLUMN} or {GROUP_CAPACITY_COLUMN}");
                    doubts.push(format!(
                        "{label} is not used, but looks like a limit; \
                         if it is one, name it with {flags}"
                    ));
                }
                continue;
            }
        };
        if !are_named {
            refuse!(advising advice; "{cause}");
        }
        doubts.push(cause);
    }
    Ok(doubts)
}

fn asks_for_several(table: &Table, column: Column) -> bool {
    table.has_role(column, Role::Capacity)
        && table
            .values(column)
            .filter_map(decimal)
            .any(|seats| seats > 1.0)
}

fn could_limit(table: &Table, objects: Column, column: Column) -> bool {
    let is_small = |cell: &str| {
        cell.parse::<u64>()
            .is_ok_and(|number| number <= LARGEST_LIMIT)
    };
    let is_name = matches!(
        table.heading(column).role,
        Role::Label | Role::Place | Role::Person
    ) && table.heading(column).is_plain
        && !speaks_of_upper_limit(&table.heading(column).text);
    !is_name && table.sample(column).all(is_small) && table.determines(objects, column)
}

fn as_minimums(table: &Table, column: Column) -> [Advice; 2] {
    let advice =
        |condition| Advice::when(condition).flag(MINIMUM_COLUMN, table.reference(&[column]));
    [
        advice("each must get that many"),
        advice("each may also get nobody").switch(OPTIONAL),
    ]
}

fn as_group_capacities(table: &Table, column: Column, unused: &[Column]) -> Vec<Advice> {
    let groups = unused
        .iter()
        .filter(|&&group| group != column && table.determines(group, column));
    let advice = |&group: &Column| {
        let advice = Advice::when(format_args!("{} names the groups", table.label(group)));
        advice
            .flag(GROUP_COLUMN, table.reference(&[group]))
            .flag(GROUP_CAPACITY_COLUMN, table.reference(&[column]))
    };
    groups.map(advice).collect()
}
