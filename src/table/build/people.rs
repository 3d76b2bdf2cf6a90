//! What a table says of people besides their lists: what it calls them, and what else tells them
//! apart.

use itertools::Itertools;

use crate::input::listings::Roll;
use crate::market::Detail;
use crate::table::frame::Table;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Heading, Role};
use crate::table::vocabulary::kind::is_email;

const PEOPLE: &[&str] = &[
    "student",
    "pupil",
    "applicant",
    "candidate",
    "participant",
    "resident",
    "doctor",
    "employee",
    "volunteer",
    "teacher",
    "trainee",
    "intern",
    "child",
    "guest",
    "member",
    "player",
    "voter",
    "agent",
];

const PLACES: &[&str] = &[
    "project",
    "school",
    "college",
    "university",
    "programme",
    "program",
    "course",
    "club",
    "room",
    "house",
    "hospital",
    "topic",
    "elective",
    "module",
    "seminar",
    "workshop",
    "activity",
    "team",
    "lab",
    "shift",
    "slot",
    "placement",
    "object",
    "option",
];

/// Namesakes and blanks aside, a column that tells people apart has a value of its own for each.
const LEAST_DISTINCT: f64 = 0.9;

pub(crate) fn is_noun_for_places(text: &str) -> bool {
    PLACES.iter().any(|noun| Heading::new(text).has_noun(noun))
}

/// The word for those whose rows these are. The column of their `names` has the first say.
pub(crate) fn person_noun(table: &Table, names: Column) -> &'static str {
    noun(
        table,
        PEOPLE,
        [names].into_iter().chain(table.own_columns()),
    )
    .unwrap_or("person")
}

pub(crate) fn place_noun(
    table: &Table,
    columns: impl Iterator<Item = Column>,
) -> Option<&'static str> {
    noun(table, PLACES, columns)
}

fn noun(
    table: &Table,
    known: &[&'static str],
    mut columns: impl Iterator<Item = Column>,
) -> Option<&'static str> {
    columns.find_map(|column| {
        known
            .iter()
            .copied()
            .find(|noun| table.heading(column).has_noun(noun))
    })
}

/// Those of the `unused` columns that identify the people of the column of `names`.
pub(crate) fn details(
    table: &Table,
    names: Column,
    people: &Roll,
    unused: &[Column],
) -> Vec<Detail> {
    let candidates = unused
        .iter()
        .copied()
        .filter(|&column| may_identify(table, column));
    let detail = |column: Column| {
        let cells = cell_of_each(table, names, people, column)?;
        let is_distinct =
            cells.iter().unique().count() as f64 >= LEAST_DISTINCT * cells.len() as f64;
        let is_sure = table.heading(column).is_plain || table.sample(column).any(is_email);
        (is_distinct || is_sure).then(|| Detail {
            heading: table.heading(column).text.clone(),
            cells,
        })
    };
    candidates.filter_map(detail).collect()
}

fn may_identify(table: &Table, column: Column) -> bool {
    let (heading, profile) = (table.heading(column), table.profile(column));
    let says_so = matches!(heading.role, Role::Person | Role::Label) || heading.is_contact();
    let looks_so = heading.role == Role::Unknown && !profile.holds_numbers && !profile.holds_prose;
    !heading.text.is_empty()
        && !profile.holds_moments
        && (profile.holds_addresses || says_so || looks_so)
}

/// Gives nothing if somebody's rows disagree.
fn cell_of_each(
    table: &Table,
    names: Column,
    people: &Roll,
    column: Column,
) -> Option<Vec<String>> {
    let mut cells = vec![String::new(); people.names.len()];
    for row in &table.rows {
        let (known, cell) = (
            &mut cells[people.find(table.name(row, names))?.index()],
            table.name(row, column),
        );
        if known.is_empty() {
            cell.clone_into(known);
        } else if !cell.is_empty() && known != cell {
            return None;
        }
    }
    Some(cells)
}
