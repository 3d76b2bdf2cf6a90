//! Whether a reading gives a market that anybody could have meant. The user may ask for any
//! reading, but kopt offers none that fails here.

use itertools::Itertools;

use crate::input::Axis;
use crate::input::listings::Preferences;
use crate::table::check::choices::{all_differ, holds_others, may_be_ticks};
use crate::table::context::Context;
use crate::table::frame::Table;
use crate::table::frame::columns::share;
use crate::table::profile::{Profile, misfits, numbers_among_words};
use crate::table::reading::{Reading, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, place_in};
use crate::table::vocabulary::lexicon::may_ask_for_unwanted;

pub(crate) fn is_plausible(
    table: &Table,
    reading: &Reading,
    lists: &Preferences,
    context: &Context<'_>,
) -> bool {
    let columns = reading.shape.columns();
    let has_sound_shape = match &reading.shape {
        Shape::Choices {
            rankers: Axis::Rows,
            ..
        } => are_choices(table, &columns, lists, context),
        Shape::Grid(grid) if grid.rankers == Axis::Rows && !context.is_declared => {
            let is_question = columns.iter().all(|&it| table.has_role(it, Role::Option));
            is_question || misfits(table, &columns).is_empty()
        }
        _ => true,
    };
    has_sound_shape && !lists.listings.is_empty() && !blanks_too_much(table, reading, &columns)
}

fn are_choices(
    table: &Table,
    columns: &[Column],
    lists: &Preferences,
    context: &Context<'_>,
) -> bool {
    let any_column =
        |test: &dyn Fn(&Profile) -> bool| columns.iter().any(|&it| test(table.profile(it)));
    let are_dislikes = columns.iter().any(|&it| {
        may_ask_for_unwanted(&table.heading(it).text) && !table.has_role(it, Role::Option)
    });
    let repeat_themselves = share(table.sample_rows(), |row| {
        !table.across(row, columns).all_unique()
    }) > 0.5;
    let loses_an_order = context.read.unordered && columns.len() == 1 && !may_be_ticks(lists);
    if are_dislikes || repeat_themselves || loses_an_order {
        return false;
    } else if context.is_declared {
        return true;
    }
    let is_placed = |&column: &Column| {
        let heading = table.heading(column);
        heading.text.is_empty()
            || heading.role == Role::Preference
            || place_in(heading.option()).is_some()
    };
    // Below the names of options, numbers are ranks or scores.
    let are_values = columns.len() > 1
        && !any_column(&|it| it.is_filled && !it.holds_numbers)
        && !columns.iter().all(is_placed);
    let are_other_data =
        any_column(&|it| it.holds_addresses) || numbers_among_words(table, columns).is_some();
    !are_values && !are_other_data && all_differ(lists).is_none() && holds_others(lists).is_none()
}

/// Whether words for no answer stand for somebody's name, or for all that a column has to say.
fn blanks_too_much(table: &Table, reading: &Reading, columns: &[Column]) -> bool {
    let blanked = |column| {
        let cells = table.sample_rows().map(move |row| table.name(row, column));
        cells
            .filter(|cell| table.is_given_blank(cell))
            .unique()
            .count()
    };
    let is_emptied = |&column: &Column| !table.profile(column).is_filled && blanked(column) > 1;
    (!table.profile(reading.name).holds_numbers && blanked(reading.name) > 0)
        || columns.iter().any(is_emptied)
}
