//! Refusing options that cannot apply. One that is ignored would leave its user with the answer to
//! another question.

use std::path::Path;

use crate::input::error::refuse;
use crate::input::flags::{
    ACCEPTABLE, BLANK, CAPACITIES, CAPACITIES_FROM_OUTCOME, CAPACITIES_SHEET, CAPACITIES_WHERE,
    CAPACITY, CAPACITY_COLUMN, GROUP_CAPACITIES, GROUP_CAPACITY_COLUMN, GROUP_COLUMN,
    LIST_SEPARATOR, MINIMUM, MINIMUM_COLUMN, OPTIONAL, PRIORITIES, REPEATED, SCALE, SIDE_COLUMN,
    UNLISTED,
};
use crate::input::loader::{Loader, Use};
use crate::input::{
    Capacities, InputFormat, Outcome, ReadError, ReadOptions, TableOptions, Unlisted,
};
use crate::market::{Model, Quoted};
use crate::words::FLAG;

pub(super) fn check_flags_apply(
    options: &ReadOptions,
    format: InputFormat,
) -> Result<(), ReadError> {
    let has_seat_file = matches!(options.capacities, Some(Capacities::File(_)));
    let mut priorities_table = options.priorities_table.clone();
    let is_beside = priorities_table.rank_column.take().is_some()
        | priorities_table.score_column.take().is_some();
    if options.side_column.is_some() && options.model.is_some_and(|it| it != Model::Marriage) {
        refuse!("{SIDE_COLUMN} is for the two sides of a marriage market");
    }
    let has_second_table = options.priorities.is_some() || options.side_column.is_some();
    if !has_second_table && priorities_table != TableOptions::default() {
        refuse!("a {FLAG} describes the table of priorities, but there is no {PRIORITIES:#}");
    }
    if options.describes_capacity_table() && !has_seat_file {
        refuse!("{CAPACITIES_SHEET} and {CAPACITIES_WHERE} need {CAPACITIES:#}");
    }
    if options.minimum.is_some() && options.minimum_column.is_some() {
        refuse!("give only one of {MINIMUM} and {MINIMUM_COLUMN}");
    }
    if options.capacity_column.is_some() && options.capacities.is_some() && !has_seat_file {
        refuse!(
            "{CAPACITY_COLUMN} does not apply together with {CAPACITY} or {CAPACITIES_FROM_OUTCOME}"
        );
    }
    if !options.acceptable.is_empty() && format != InputFormat::Preflib {
        refuse!(
            "{ACCEPTABLE} is for the categories of a PrefLib file, but this is read as {format}"
        );
    }
    match (
        &options.group_column,
        options.group_capacity_column.is_some() || options.group_capacities.is_some(),
    ) {
        (Some(_), false) => {
            refuse!("{GROUP_COLUMN} needs {GROUP_CAPACITY_COLUMN:#} or {GROUP_CAPACITIES:#}")
        }
        (None, true) => {
            refuse!("the capacities of groups need {GROUP_COLUMN}, which says whose group is which")
        }
        _ => {}
    }
    let describes_table = options.table != TableOptions::default()
        || !options.filters.is_empty()
        || options.capacity_row.is_some()
        || options.unordered
        || options.avoid_columns.is_some()
        || options.side_column.is_some()
        || options.priorities.is_none() && !options.blanks.is_empty()
        || matches!(options.outcome, Some(Outcome::Column(_)))
        || options.priorities.is_none() && is_beside
        || options.capacity_column.is_some() && options.priorities.is_none() && !has_seat_file;
    if describes_table && format != InputFormat::Table {
        refuse!(
            "{FLAG}s for layouts, sheets, rows and columns are for tables, but this is read as \
             {format}"
        );
    }
    Ok(())
}

pub(super) fn check_instance_is_whole(options: &ReadOptions) -> Result<(), ReadError> {
    let given = [
        (
            options.capacities.is_some(),
            format!("{FLAG}s for capacities do"),
        ),
        (options.priorities.is_some(), format!("{PRIORITIES} does")),
        (
            options.unlisted == Unlisted::Last,
            format!("{} does", UNLISTED.with("last")),
        ),
        (
            options.minimum.is_some() || options.minimum_column.is_some(),
            format!("{FLAG}s for minimums do"),
        ),
        (options.optional, format!("{OPTIONAL} does")),
        (
            options.group_column.is_some(),
            format!("{FLAG}s for groups do"),
        ),
    ];
    let Some((_, flag)) = given.iter().find(|(is_given, _)| *is_given) else {
        return Ok(());
    };
    refuse!("an instance is a whole market, so {flag} not apply")
}

/// The same for the flags whose use shows only once the tables have been read.
pub(super) fn check_flags_were_used(loader: &mut Loader<'_>, file: &Path) -> Result<(), ReadError> {
    let options = loader.options;
    let has_quota_columns = options.minimum_column.is_some() || options.group_column.is_some();
    for (flag, is_given, cause) in [
        (
            Use::Quotas,
            has_quota_columns,
            "columns of minimums and groups stand beside the capacities, and no table has any"
                .into(),
        ),
        (
            Use::CapacityColumn,
            options.capacity_column.is_some(),
            format!("{CAPACITY_COLUMN} has no effect: no table has capacities"),
        ),
        (
            Use::Scale,
            options.scale.is_some(),
            format!("{SCALE} has no effect: no grid or pairs are rated in those words"),
        ),
        (
            Use::ListSeparator,
            options.list_separator.is_some(),
            format!("{LIST_SEPARATOR} has no effect: no table has columns of choices"),
        ),
        (
            Use::Repeated,
            options.repeated.is_some(),
            format!("{REPEATED} has no effect: no table has a row for each person"),
        ),
    ] {
        if is_given && !loader.used.contains(&flag) {
            refuse!("{cause}");
        }
    }
    // The next export of the same form may well have such a cell.
    let unseen: Vec<_> = options
        .blanks
        .iter()
        .filter(|blank| !loader.seen_blanks.contains(blank))
        .collect();
    for blank in unseen.iter() {
        loader.doubt(
            file,
            format_args!("no cell is {}, which {BLANK} names", Quoted(blank)),
        );
    }
    Ok(())
}
