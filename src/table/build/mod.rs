//! From a table and its [`Reading`] to the lists. Nothing is guessed here.

pub(crate) mod order;
pub(crate) mod outcome;
pub(crate) mod people;
pub(crate) mod seats;

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::listings::{Listing, Preferences, Spelling};
use crate::input::spelling::Directory;
use crate::input::{Axis, ReadError, Zero};
use crate::market::Quoted;
use crate::table::build::order::{Ranks, Ratings, ranks};
use crate::table::context::Context;
use crate::table::frame::{Table, briefly};
use crate::table::reading::{Grid, Order, Reading, Scale, Shape};
use crate::table::sheet::{Column, Row};
use crate::table::vocabulary::heading::place_in;
use crate::table::vocabulary::splitting::{SEPARATORS, entries, is_list_of};

/// How the cells of choices are read.
#[derive(Clone, Copy)]
struct Choosing<'a> {
    context: &'a Context<'a>,
    separator: Option<char>,
    /// A cell is then a whole list, and otherwise a tie.
    is_lone: bool,
}

/// The lists, and the words that say how they were read.
pub(crate) fn build_lists(
    table: &Table,
    reading: &Reading,
    context: &Context<'_>,
) -> Result<(Preferences, String), ReadError> {
    let name = table.label(reading.name);
    let (mut lists, mut words) = match &reading.shape {
        &Shape::Choices {
            ref columns,
            rankers,
            separator,
        } => {
            let is_lone = reading.shape.has_lone_cells(table);
            let who = match rankers {
                Axis::Rows => format!("{name} lists"),
                Axis::Columns => "a list down each of".into(),
            };
            let mut words = format!("choices: {who} {}", table.labels(columns));
            if let Some(separator) = separator {
                let what = if is_lone { "a list" } else { "ties" };
                words += &format!(", {what} separated by {separator:?}");
            }
            let choosing = Choosing {
                context,
                separator,
                is_lone,
            };
            (
                choices(table, reading.name, columns, rankers, choosing)?,
                words,
            )
        }
        Shape::Pairs { partner, order } => {
            let partner = table.joined(partner).expect("the reading has been applied");
            let by = order
                .as_ref()
                .map_or("in the order of the rows".into(), |it| it.describe(table));
            let words = format!("pairs: {name} lists {} {by}", table.label(partner));
            (
                pairs(table, reading.name, partner, order.as_ref(), context)?,
                words,
            )
        }
        Shape::Grid(grid) => {
            let rows = format!("the rows of {name}");
            let columns = briefly(grid.names.iter().map(|it| Quoted(it).to_string()).collect());
            let (first, second) = match grid.rankers {
                Axis::Rows => (rows, columns),
                Axis::Columns => (columns, rows),
            };
            let zero = match grid.zero {
                None => "",
                Some(Zero::Number) => ", 0 counts",
                Some(Zero::Unlisted) => ", 0 is unlisted",
            };
            let words = format!(
                "a grid: {first} rank {second} ({}{zero})",
                grid.scale.describe()
            );
            (
                grid_lists(table, reading.name, grid, &context.ratings)?,
                words,
            )
        }
    };
    if context.read.unordered && !context.is_of_priorities() {
        for listing in &mut lists.listings {
            listing.rank = 0.0;
        }
        words += ", each list as one tie";
    }
    Ok((lists, words))
}

/// Whom each person does not accept.
pub(crate) fn build_vetoes(
    table: &Table,
    reading: &Reading,
    lists: &Preferences,
    context: &Context<'_>,
) -> Result<Preferences, ReadError> {
    let listed = Directory::new(&lists.ranked.names, false);
    let known = context.ranked.as_ref().unwrap_or(&listed);
    let mut vetoes = Preferences::new(&table.source);
    for row in &table.rows {
        let person = vetoes
            .rankers
            .mention(table.required_name(row, reading.name)?, row.line)?;
        for cell in table.across(row, &reading.avoided) {
            let separator = context.read.list_separator.or_else(|| {
                SEPARATORS
                    .into_iter()
                    .find(|&it| is_list_of(cell, it, known))
            });
            let names =
                separator.map_or_else(|| vec![(cell, 0)], |it| entries(cell, it, Some(known)));
            for (name, _) in names.into_iter().filter(|(name, _)| !table.is_blank(name)) {
                vetoes.list(person, name, 0.0, row.line)?;
            }
        }
    }
    Ok(vetoes)
}

fn choices(
    table: &Table,
    name: Column,
    columns: &[Column],
    rankers: Axis,
    choosing: Choosing<'_>,
) -> Result<Preferences, ReadError> {
    let mut lists = Preferences::new(&table.source);
    if rankers == Axis::Rows {
        for row in &table.rows {
            let ranker = lists
                .rankers
                .declare(table.required_name(row, name)?, row.line)?;
            columns.iter().zip(0..).try_for_each(|(&column, place)| {
                choose(table, &mut lists, ranker, (row, column), place, choosing)
            })?;
        }
        return Ok(lists);
    }
    let labelled: Option<Vec<_>> = table
        .rows
        .iter()
        .map(|row| Some(place_in(table.name(row, name))?.0))
        .collect();
    let places = labelled.unwrap_or_else(|| (0..table.rows.len() as u32).collect());
    for (&column, number) in columns.iter().zip(1usize..) {
        let ranker = match (&table.header, table.heading(column).option()) {
            (None, _) => lists.rankers.declare(&number.to_string(), 1)?,
            (Some(header), "") => {
                refuse!(at table.source.place(header.line); "{} has no name", table.label(column))
            }
            (Some(header), person) => lists.rankers.declare(person, header.line)?,
        };
        table
            .rows
            .iter()
            .zip(&places)
            .try_for_each(|(row, &place)| {
                choose(table, &mut lists, ranker, (row, column), place, choosing)
            })?;
    }
    Ok(lists)
}

/// Adds what one cell names to the list of `ranker`.
fn choose(
    table: &Table,
    lists: &mut Preferences,
    ranker: Spelling,
    (row, column): (&Row, Column),
    place: u32,
    choosing: Choosing<'_>,
) -> Result<(), ReadError> {
    let Choosing {
        context,
        separator,
        is_lone,
    } = choosing;
    let is_choice = |name: &&str| {
        !context.names_nobody(table, name)
            && (*name != "0" || context.options.zero != Some(Zero::Unlisted))
    };
    if !is_choice(&table.name(row, column)) {
        return Ok(());
    }
    let whole = table.required_name(row, column)?;
    let Some(separator) = separator else {
        return Ok(lists.list(ranker, whole, place.into(), row.line)?);
    };
    let names = entries(table.cell(row, column), separator, context.ranked.as_ref());
    for (name, position) in names.into_iter().filter(|(name, _)| is_choice(name)) {
        lists.list(
            ranker,
            name,
            if is_lone { position } else { place }.into(),
            row.line,
        )?;
    }
    Ok(())
}

fn pairs(
    table: &Table,
    name: Column,
    partner: Column,
    order: Option<&Order>,
    context: &Context<'_>,
) -> Result<Preferences, ReadError> {
    // A row without a partner stands for someone whose list is empty.
    let is_application = |row: &&Row| {
        let is_declined =
            order.is_some_and(|order| table.is_given_blank(table.cell(row, order.first())));
        !context.names_nobody(table, table.name(row, partner)) && !is_declined
    };
    let applications = table.rows.iter().filter(is_application).collect_vec();
    let ranks = match order {
        Some(order) => ranks(table, &applications, order, &context.ratings)?,
        None => applications.iter().map(|row| row.line as f64).collect(),
    };
    let (mut lists, mut ranks) = (
        Preferences::new(&table.source),
        applications.into_iter().zip(ranks).peekable(),
    );
    for row in &table.rows {
        let ranker = lists
            .rankers
            .mention(table.required_name(row, name)?, row.line)?;
        match ranks.next_if(|(application, _)| application.record == row.record) {
            Some((_, 0.0)) if context.options.zero == Some(Zero::Unlisted) => {
                _ = lists
                    .ranked
                    .mention(table.required_name(row, partner)?, row.line)?
            }
            Some((_, rank)) => {
                lists.list(ranker, table.required_name(row, partner)?, rank, row.line)?
            }
            None => {}
        }
    }
    Ok(lists)
}

/// The partners' own order of their applicants, from columns beside their applications.
/// An empty cell is an applicant whom the partner does not accept.
pub(crate) fn priorities_beside(
    table: &Table,
    lists: &Preferences,
    order: &Order,
) -> Result<Preferences, ReadError> {
    let mut rows = table.rows.iter();
    let row_of = |&listing: &Listing| {
        (
            rows.find(|row| row.line == listing.line)
                .expect("each pair comes from a later row"),
            listing,
        )
    };
    let returned = lists.listings.iter().map(row_of).map(|(row, it)| {
        (
            row,
            Listing {
                ranker: it.ranked,
                ranked: it.ranker,
                ..it
            },
        )
    });
    let listings = ranked_by(table, returned, order)?;
    Ok(Preferences {
        rankers: lists.ranked.clone(),
        ranked: lists.rankers.clone(),
        listings,
    })
}

/// One order of all people, from columns beside their lists.
pub(crate) fn marks(
    table: &Table,
    name: Column,
    lists: &Preferences,
    order: &Order,
) -> Result<Vec<Listing>, ReadError> {
    let mark = |row: &Row| {
        let person = lists.rankers.find(table.name(row, name))?;
        Some(Listing {
            ranker: person,
            ranked: person,
            rank: 0.0,
            line: row.line,
        })
    };
    ranked_by(
        table,
        table.rows.iter().filter_map(|row| Some((row, mark(row)?))),
        order,
    )
}

/// The listings whose rows have a value, each with that as its rank.
fn ranked_by<'a>(
    table: &Table,
    listings: impl Iterator<Item = (&'a Row, Listing)>,
    order: &Order,
) -> Result<Vec<Listing>, ReadError> {
    let (rows, listings): (Vec<_>, Vec<_>) = listings
        .filter(|(row, _)| !table.is_blank(table.cell(row, order.first())))
        .unzip();
    let ranks = ranks(table, &rows, order, &Ratings::default())?;
    Ok(listings
        .into_iter()
        .zip(ranks)
        .map(|(listing, rank)| Listing { rank, ..listing })
        .collect())
}

fn grid_lists(
    table: &Table,
    name: Column,
    grid: &Grid,
    ratings: &Ratings,
) -> Result<Preferences, ReadError> {
    let (mut lists, mut ranks) = (
        Preferences::new(&table.source),
        Ranks::new(grid.scale, ratings),
    );
    let header_line = table.header.as_ref().map_or(1, |header| header.line);
    let mut spellings = Vec::with_capacity(grid.columns.len());
    for (&column, option) in grid.columns.iter().zip(&grid.names) {
        if option.is_empty() {
            refuse!(at table.source.place(header_line); "{} has no name", table.label(column));
        } else if lists.ranked.find(option).is_some() {
            refuse!(
                at table.source.place(header_line);
                "two columns are headed {}", Quoted(option)
            );
        }
        spellings.push(lists.ranked.declare(option, header_line)?);
    }
    for row in &table.rows {
        let ranker = lists
            .rankers
            .declare(table.required_name(row, name)?, row.line)?;
        for (&column, &ranked) in grid.columns.iter().zip(&spellings) {
            let cell = table.cell(row, column);
            if !table.is_blank(cell)
                || (grid.scale == Scale::Words && ratings.place(cell).is_some() && !cell.is_empty())
            {
                let rank = ranks.read(cell, || table.place(row, column))?;
                if rank != 0.0 || grid.zero != Some(Zero::Unlisted) {
                    lists.push(Listing {
                        ranker,
                        ranked,
                        rank,
                        line: row.line,
                    })?;
                }
            }
        }
    }
    if grid.rankers == Axis::Columns {
        std::mem::swap(&mut lists.rankers, &mut lists.ranked);
        for listing in &mut lists.listings {
            std::mem::swap(&mut listing.ranker, &mut listing.ranked);
        }
    }
    ranks.finish().map(|()| lists)
}
