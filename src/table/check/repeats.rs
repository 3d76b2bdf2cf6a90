//! People who answered twice, and people who only share a name.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use crate::input::flags::{NAME_COLUMN, REPEATED};
use crate::input::spelling::fold;
use crate::input::{Advice, ReadError, Repeated};
use crate::market::Quoted;
use crate::table::context::Context;
use crate::table::frame::Table;
use crate::table::frame::columns::share;
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::kind::{is_email, is_moment, is_prose};
use crate::table::vocabulary::number::is_number;

/// So many doubtful pairs of rows are told one by one.
const MOST_TOLD: usize = 5;

/// The columns that tell whether two rows are one person's.
struct Identity {
    name: Column,
    /// The name is only the number or the time of an answer.
    is_serial: bool,
    /// What people call themselves: the name, or else another column, and a surname beside it.
    labels: Vec<Column>,
    address: Option<Column>,
}

/// A row that seems to be the same person's as an earlier one.
struct Twin {
    row: usize,
    earlier: usize,
    /// The column in which they agree.
    column: Column,
    /// Siblings share an address, and strangers a name.
    is_sure: bool,
}

/// The records that `--repeated` leaves out. Stops if somebody still has two rows then.
pub(crate) fn repeated_rows(
    table: &Table,
    name: Column,
    unused: &[Column],
    context: &Context<'_>,
    doubts: &mut Vec<String>,
) -> Result<HashSet<usize>, ReadError> {
    let (identity, keep) = (identity(table, name, unused), context.read.repeated);
    let is_form = table
        .own_columns()
        .any(|column| table.profile(column).holds_moments);
    let may_hide_twins =
        keep.is_some() || identity.address.is_some() || (identity.is_serial && is_form);
    if !may_hide_twins && table.values(name).all_unique() {
        return Ok(HashSet::default());
    }
    let twins = twins(table, &identity);
    if let Some(twin) = twins.iter().find(|twin| twin.is_sure && keep.is_none()) {
        return Err(defined_twice(table, twin)
            .advising(ways_to_tell_apart(table, &identity, unused, true, context)));
    }
    for twin in twins.iter().filter(|twin| !twin.is_sure).take(MOST_TOLD) {
        let [one, other] =
            [twin.earlier, twin.row].map(|row| table.source.place(table.rows[row].line));
        let meaning = if keep.is_some() {
            "one person".into()
        } else {
            format!("two people; give {REPEATED} if they are one")
        };
        let shared = Quoted(table.name(&table.rows[twin.row], twin.column));
        doubts.push(format!(
            "{one} and {other} both have {shared}, and are read as {meaning}"
        ));
    }
    let left_out = |twin: &Twin| match keep? {
        Repeated::First => Some(table.rows[twin.row].record),
        Repeated::Last => Some(table.rows[twin.earlier].record),
    };
    let dropped: HashSet<_> = twins.iter().filter_map(left_out).collect();
    let mut first_rows = HashMap::default();
    let twin = |(row, cells): (usize, &Row)| {
        let earlier = first_rows.insert(
            Some(table.name(cells, name)).filter(|name| !name.is_empty())?,
            row,
        )?;
        Some(Twin {
            row,
            earlier,
            column: name,
            is_sure: false,
        })
    };
    let mut kept = table
        .rows
        .iter()
        .enumerate()
        .filter(|(_, row)| !dropped.contains(&row.record));
    let Some(namesake) = kept.find_map(twin) else {
        return Ok(dropped);
    };
    Err(defined_twice(table, &namesake)
        .advising(ways_to_tell_apart(table, &identity, unused, false, context)))
}

fn identity(table: &Table, name: Column, unused: &[Column]) -> Identity {
    let is_own_address = |&column: &Column| {
        table.profile(column).holds_addresses
            && 2 * table.sample(column).unique().count() >= table.sample(column).count()
    };
    let is_label = |&column: &Column| {
        let is_other = |cell: &str| {
            cell.is_empty()
                || is_number(cell)
                || is_email(cell)
                || is_moment(cell)
                || is_prose(cell)
        };
        matches!(
            table.heading(column).role,
            Role::Label | Role::Person | Role::Unknown
        ) && share(table.sample_rows(), |row| is_other(table.name(row, column))) < 0.5
    };
    let is_serial = table.given_name.is_none()
        && (table.profile(name).is_counter || table.profile(name).holds_moments);
    let first = if is_serial {
        unused.iter().copied().find(is_label)
    } else {
        Some(name)
    };
    let beside = first
        .map(|first| Column(first.0 + 1))
        .filter(|it| table.given_name.is_none() && unused.contains(it) && is_label(it));
    let address = [name]
        .into_iter()
        .chain(unused.iter().copied())
        .find(is_own_address);
    Identity {
        name,
        is_serial,
        labels: first.into_iter().chain(beside).collect(),
        address,
    }
}

fn twins(
    table: &Table,
    Identity {
        name,
        is_serial,
        labels,
        address,
    }: &Identity,
) -> Vec<Twin> {
    let label_of = |row: usize| {
        labels
            .iter()
            .map(|&column| fold(table.name(&table.rows[row], column)))
            .collect_vec()
    };
    let address_of = |row: usize| {
        address
            .map(|column| table.name(&table.rows[row], column))
            .filter(|it| is_email(it))
            .map(fold)
    };
    let (mut by_address, mut by_label, mut twins) =
        (HashMap::default(), HashMap::default(), Vec::new());
    for row in 0..table.rows.len() {
        let (label, own_address) = (label_of(row), address_of(row));
        let same_address = own_address
            .clone()
            .and_then(|own| by_address.insert(own, row))
            .zip(*address);
        let same_label = label
            .first()
            .filter(|first| !first.is_empty())
            .and_then(|_| by_label.insert(label.clone(), row));
        twins.extend(match (same_address, same_label) {
            (Some((earlier, column)), _) => Some(Twin {
                row,
                earlier,
                column,
                is_sure: column == *name || label_of(earlier) == label,
            }),
            (_, Some(earlier)) if own_address.is_none() || address_of(earlier).is_none() => {
                Some(Twin {
                    row,
                    earlier,
                    column: labels[0],
                    is_sure: !is_serial,
                })
            }
            _ => None,
        });
    }
    twins
}

fn defined_twice(
    table: &Table,
    &Twin {
        row,
        earlier,
        column,
        ..
    }: &Twin,
) -> ReadError {
    let (name, first) = (
        Quoted(table.name(&table.rows[row], column)),
        table.source.place(table.rows[earlier].line),
    );
    table.source.error(
        table.rows[row].line,
        format_args!("{name} is defined twice, first at {first}"),
    )
}

fn ways_to_tell_apart(
    table: &Table,
    identity: &Identity,
    unused: &[Column],
    may_be_one: bool,
    context: &Context<'_>,
) -> Vec<Advice> {
    let name = identity.name;
    let mostly_differ = 2 * table.values(name).unique().count() >= table.rows.len();
    let keeping = [Repeated::Last, Repeated::First]
        .into_iter()
        .filter(|_| may_be_one && mostly_differ);
    let keeping = keeping.map(|keep| {
        Advice::when(format_args!("a person's {keep} row counts")).flag(REPEATED, keep)
    });
    let could_name = |&&column: &&Column| {
        !table.profile(column).holds_moments
            && !table.profile(column).holds_prose
            && table.values(column).count() == table.rows.len()
    };
    let others = unused
        .iter()
        .filter(could_name)
        .filter(|&&column| table.values(column).all_unique())
        .map(|&column| vec![column]);
    let joined = Some(identity.labels.clone()).filter(|labels| labels.len() > 1 && !may_be_one);
    // A given name and a family name may tell people apart only together.
    let words = unused
        .iter()
        .copied()
        .filter(|&it| table.profile(it).holds_words());
    let neighbours = words
        .tuple_windows()
        .map(|(one, next)| vec![one, next])
        .filter(|pair| {
            let whole_names = table
                .rows
                .iter()
                .map(|row| table.across(row, pair).collect_vec());
            pair[0].0 + 1 == pair[1].0 && whole_names.clone().all_unique()
        });
    let naming = joined
        .into_iter()
        .chain(others)
        .chain(neighbours)
        .take(2)
        .map(|columns| {
            context.when(
                format_args!(
                    "{} says who it is",
                    table.labels(&columns).replace(", ", " with ")
                ),
                NAME_COLUMN,
                table.reference(&columns),
            )
        });
    let numbering = context.when("every row is another person", NAME_COLUMN, "none");
    keeping.chain(naming).chain([numbering]).collect()
}
