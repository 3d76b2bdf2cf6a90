//! Refusing options that cannot apply. One that is ignored would leave its user with the answer to another question.

use super::error::refuse;
use super::{Capacities, InputFormat, Outcome, ReadError, ReadOptions, TableOptions, Unlisted};

pub(super) fn check_flags_apply(options: &ReadOptions, format: InputFormat) -> Result<(), ReadError> {
    let has_seat_file = matches!(options.capacities, Some(Capacities::File(_)));
    let mut priorities_table = options.priorities_table.clone();
    let is_beside = priorities_table.rank_column.take().is_some() | priorities_table.score_column.take().is_some();
    if options.priorities.is_none() && priorities_table != TableOptions::default() {
        refuse!("a flag describes the table of priorities, but there is no --priorities FILE");
    }
    if options.capacities_sheet.is_some() && !has_seat_file {
        refuse!("--capacities-sheet needs --capacities FILE");
    }
    if !options.acceptable.is_empty() && format != InputFormat::Preflib {
        refuse!("--acceptable is for the categories of a PrefLib file, but this is read as {format}");
    }
    match (&options.group_column, options.group_capacity_column.is_some() || options.group_capacities.is_some()) {
        (Some(_), false) => refuse!("--group-column needs --group-capacity-column COLUMN or --group-capacities FILE"),
        (None, true) => refuse!("the capacities of groups need --group-column, which says whose group is which"),
        _ => {}
    }
    let describes_table = options.table != TableOptions::default()
        || !options.filters.is_empty()
        || matches!(options.outcome, Some(Outcome::Column(_)))
        || options.priorities.is_none() && is_beside
        || options.capacity_column.is_some() && options.priorities.is_none() && !has_seat_file;
    if describes_table && format != InputFormat::Table {
        refuse!("flags for layouts, sheets, rows and columns are for tables, but this is read as {format}");
    }
    Ok(())
}

pub(super) fn check_instance_is_whole(options: &ReadOptions) -> Result<(), ReadError> {
    let flag = match options {
        ReadOptions { capacities: Some(_), .. } => "flags for capacities do",
        ReadOptions { priorities: Some(_), .. } => "--priorities does",
        ReadOptions { unlisted: Unlisted::Last, .. } => "--unlisted last does",
        ReadOptions { minimum: Some(_), .. } | ReadOptions { minimum_column: Some(_), .. } => "flags for minimums do",
        ReadOptions { optional: true, .. } => "--optional does",
        ReadOptions { group_column: Some(_), .. } => "flags for groups do",
        _ => return Ok(()),
    };
    refuse!("an instance is a whole market, so {flag} not apply")
}
