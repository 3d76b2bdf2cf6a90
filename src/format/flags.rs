//! Refusing options that cannot apply. One that is ignored would leave its user with the answer to
//! another question.

use std::path::Path;

use super::error::refuse;
use super::reading::{Reading, Use};
use super::{Capacities, InputFormat, Outcome, ReadError, ReadOptions, TableOptions, Unlisted};
use crate::market::Quoted;

impl TableOptions {
    pub(super) fn numbers_rows(&self) -> bool {
        self.name_column
            .as_ref()
            .is_some_and(|column| column.eq_ignore_ascii_case("none"))
    }
}

impl ReadOptions {
    pub(super) fn numbers_rows(&self) -> bool {
        self.table.numbers_rows() || self.priorities_table.numbers_rows()
    }

    pub(super) fn describes_capacity_table(&self) -> bool {
        self.capacities_sheet.is_some()
            || !self.capacities_filters.is_empty()
            || self.listed_capacity.is_some()
    }
}

pub(super) fn check_flags_apply(
    options: &ReadOptions,
    format: InputFormat,
) -> Result<(), ReadError> {
    let has_seat_file = matches!(options.capacities, Some(Capacities::File(_)));
    let mut priorities_table = options.priorities_table.clone();
    let is_beside = priorities_table.rank_column.take().is_some()
        | priorities_table.score_column.take().is_some();
    if options.priorities.is_none() && priorities_table != TableOptions::default() {
        refuse!("a flag describes the table of priorities, but there is no --priorities FILE");
    }
    if options.describes_capacity_table() && !has_seat_file {
        refuse!("--capacities-sheet and --capacities-where need --capacities FILE");
    }
    if options.minimum.is_some() && options.minimum_column.is_some() {
        refuse!("give only one of --minimum and --minimum-column");
    }
    if options.capacity_column.is_some() && options.capacities.is_some() && !has_seat_file {
        refuse!("--capacity-column does not apply beside --capacity or --capacities-from-outcome");
    }
    if !options.acceptable.is_empty() && format != InputFormat::Preflib {
        refuse!(
            "--acceptable is for the categories of a PrefLib file, but this is read as {format}"
        );
    }
    match (
        &options.group_column,
        options.group_capacity_column.is_some() || options.group_capacities.is_some(),
    ) {
        (Some(_), false) => refuse!(
            "--group-column needs --group-capacity-column COLUMN or --group-capacities FILE"
        ),
        (None, true) => {
            refuse!("the capacities of groups need --group-column, which says whose group is which")
        }
        _ => {}
    }
    let describes_table = options.table != TableOptions::default()
        || !options.filters.is_empty()
        || options.capacity_row.is_some()
        || options.priorities.is_none() && !options.blanks.is_empty()
        || matches!(options.outcome, Some(Outcome::Column(_)))
        || options.priorities.is_none() && is_beside
        || options.capacity_column.is_some() && options.priorities.is_none() && !has_seat_file;
    if describes_table && format != InputFormat::Table {
        refuse!(
            "flags for layouts, sheets, rows and columns are for tables, but this is read as {format}"
        );
    }
    Ok(())
}

pub(super) fn check_instance_is_whole(options: &ReadOptions) -> Result<(), ReadError> {
    let flag = match options {
        ReadOptions {
            capacities: Some(_),
            ..
        } => "flags for capacities do",
        ReadOptions {
            priorities: Some(_),
            ..
        } => "--priorities does",
        ReadOptions {
            unlisted: Unlisted::Last,
            ..
        } => "--unlisted last does",
        ReadOptions {
            minimum: Some(_), ..
        }
        | ReadOptions {
            minimum_column: Some(_),
            ..
        } => "flags for minimums do",
        ReadOptions { optional: true, .. } => "--optional does",
        ReadOptions {
            group_column: Some(_),
            ..
        } => "flags for groups do",
        _ => return Ok(()),
    };
    refuse!("an instance is a whole market, so {flag} not apply")
}

/// The same for the flags whose use shows only once the tables have been read.
pub(super) fn check_flags_were_used(
    reading: &mut Reading<'_>,
    file: &Path,
) -> Result<(), ReadError> {
    let options = reading.options;
    let has_quota_columns = options.minimum_column.is_some() || options.group_column.is_some();
    for (flag, is_given, cause) in [
        (
            Use::Quotas,
            has_quota_columns,
            "columns of minimums and groups stand beside the capacities, and no table has any",
        ),
        (
            Use::CapacityColumn,
            options.capacity_column.is_some(),
            "--capacity-column has no effect: no table has capacities",
        ),
        (
            Use::Scale,
            options.scale.is_some(),
            "--scale has no effect: no grid or pairs are rated in those words",
        ),
        (
            Use::ListSeparator,
            options.list_separator.is_some(),
            "--list-separator has no effect: no table has columns of choices",
        ),
        (
            Use::Repeated,
            options.repeated.is_some(),
            "--repeated has no effect: no table has a row for each person",
        ),
    ] {
        if is_given && !reading.used.contains(&flag) {
            refuse!("{cause}");
        }
    }
    // The next export of the same form may well have such a cell.
    let unseen: Vec<_> = options
        .blanks
        .iter()
        .filter(|blank| !reading.seen_blanks.contains(blank))
        .collect();
    for blank in unseen.iter() {
        reading.doubt(
            file,
            format_args!("no cell is {}, which --blank names", Quoted(blank)),
        );
    }
    Ok(())
}
