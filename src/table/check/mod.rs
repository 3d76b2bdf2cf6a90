//! Signs that what was read is not what was meant. A strong sign stops the reading, and a weak one
//! is a doubt for the user.

pub(crate) mod choices;
pub(crate) mod footer;
pub(crate) mod limits;
pub(crate) mod plausible;
pub(crate) mod repeats;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::table::check::limits::check_for_limits;
use crate::table::context::Context;
use crate::table::frame::Table;
use crate::table::sheet::Column;

/// Checks the columns that a reading leaves `unused`, and returns the doubts.
pub(crate) fn check_unused(
    table: &Table,
    unused: &[Column],
    objects: Option<Column>,
    context: &Context<'_>,
) -> Result<Vec<String>, ReadError> {
    let mut doubts = check_for_limits(table, unused, objects, context.names_columns())?;
    let unheaded = unused
        .iter()
        .find(|it| (table.headed_width..table.cells.width).contains(&it.index()));
    if let Some(&column) = unheaded
        && let Some(row) = table
            .rows
            .iter()
            .find(|row| !table.cell(row, column).is_empty())
    {
        let place = table.place(row, column);
        if !context.names_columns() {
            refuse!(
                at place;
                "this cell has no heading; head or choose its column, or put quotes around a name \
                 that holds the separator"
            );
        }
        doubts.push(format!(
            "the cell at {place} has no heading, and is not used"
        ));
    }
    Ok(doubts)
}
