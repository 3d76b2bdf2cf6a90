//! Taking preference lists out of a table whose layout is settled.

use itertools::Itertools;

use super::cells::{Column, Row};
use super::heading::place_in;
use super::layout::{Context, Grid, Plan, Shape};
use super::number::{decimal, is_formula_error, is_placeholder};
use super::order::{MEND_FORMULA, Order, Ranks, Ratings, Scale};
use super::splitting::{SEPARATORS, are_shuffled, is_list_of, is_ranking, separator_name, split};
use super::{Table, briefly};
use crate::format::error::refuse;
use crate::format::listings::{Listing, Preferences, Spelling};
use crate::format::{Advice, Axis, ReadError, Zero};
use crate::market::Quoted;

/// A separator is looked for in so many different cells.
const CELLS_SEARCHED: usize = 1000;

/// How the cells of choices are read.
#[derive(Clone, Copy)]
struct Choosing<'a> {
    context: &'a Context<'a>,
    separator: Option<char>,
    /// A cell is then a whole list, and otherwise a tie.
    is_lone: bool,
}

impl Table {
    /// The lists, and the words that say how they were read. `grid_zero` is what a grid's score of
    /// 0 means unless the user says.
    pub(super) fn lists(
        &self,
        plan: &Plan,
        context: &Context<'_>,
        grid_zero: Zero,
    ) -> Result<(Preferences, String), ReadError> {
        let name = self.label(plan.name);
        match &plan.shape {
            Shape::Choices { columns, rankers } => {
                let is_lone = if *rankers == Axis::Rows {
                    columns.len()
                } else {
                    self.rows.len()
                } == 1;
                let mut choosing = Choosing {
                    context,
                    separator: context.read.list_separator,
                    is_lone,
                };
                let mut lists = self.choices(plan.name, columns, *rankers, choosing)?;
                if choosing.separator.is_none()
                    && let Some(separator) = choosing.find_separator(&lists)?
                {
                    choosing.separator = Some(separator);
                    lists = self.choices(plan.name, columns, *rankers, choosing)?;
                }
                let parted = choosing.separator.map(|it| {
                    format!(
                        ", {} parted by {it:?}",
                        if is_lone { "a list" } else { "ties" }
                    )
                });
                let who = if *rankers == Axis::Rows {
                    format!("{name} lists")
                } else {
                    "a list down each of".into()
                };
                Ok((
                    lists,
                    format!(
                        "choices: {who} {}{}",
                        self.labels(columns),
                        parted.unwrap_or_default()
                    ),
                ))
            }
            Shape::Pairs { partner, order } => {
                let by = order
                    .as_ref()
                    .map_or("in the order of the rows".to_owned(), |order| {
                        self.describe_order(order)
                    });
                Ok((
                    self.pairs(plan.name, *partner, order.as_ref(), context)?,
                    format!("pairs: {name} lists {} {by}", self.label(*partner)),
                ))
            }
            Shape::Grid(grid) => {
                let zero = self.meaning_of_zero(grid, context, grid_zero)?;
                let (rows, columns) = (
                    format!("the rows of {name}"),
                    briefly(
                        grid.names
                            .iter()
                            .map(|name| Quoted(name).to_string())
                            .collect(),
                    ),
                );
                let (first, second) = if grid.rankers == Axis::Rows {
                    (rows, columns)
                } else {
                    (columns, rows)
                };
                let note = zero.map_or("", |zero| {
                    if zero == Zero::Number {
                        ", 0 counts"
                    } else {
                        ", 0 is unlisted"
                    }
                });
                let words = format!(
                    "a grid: {first} rank {second} ({}{note})",
                    grid.scale.describe()
                );
                Ok((self.grid(plan.name, grid, zero, &context.ratings)?, words))
            }
        }
    }

    pub(super) fn required_name(&self, row: &Row, column: Column) -> Result<&str, ReadError> {
        match self.name(row, column) {
            "" => refuse!(at self.place(row, column); "the name is missing"),
            name if is_formula_error(name) => {
                refuse!(at self.place(row, column); "{name} is not a name; {MEND_FORMULA}")
            }
            name => Ok(name),
        }
    }

    /// Whether a cell that could hold a name is empty, or says `N/A` where nobody is called so.
    fn names_nobody(&self, name: &str, context: &Context<'_>) -> bool {
        let is_declared = || {
            context
                .ranked
                .as_ref()
                .is_some_and(|ranked| ranked.names().position(name).is_some())
        };
        self.is_given_blank(name) || (is_placeholder(name) && !is_declared())
    }

    fn choices(
        &self,
        name: Column,
        columns: &[Column],
        rankers: Axis,
        choosing: Choosing<'_>,
    ) -> Result<Preferences, ReadError> {
        let mut lists = Preferences::new(&self.source);
        if rankers == Axis::Rows {
            for row in &self.rows {
                let ranker = lists
                    .rankers
                    .declare(self.required_name(row, name)?, row.line)?;
                columns.iter().zip(0..).try_for_each(|(&column, place)| {
                    self.choose(&mut lists, ranker, (row, column), place, choosing)
                })?;
            }
            return Ok(lists);
        }
        let labelled: Option<Vec<_>> = self
            .rows
            .iter()
            .map(|row| Some(place_in(self.name(row, name))?.0))
            .collect();
        let places = labelled.unwrap_or_else(|| (0..self.rows.len() as u32).collect());
        for (&column, number) in columns.iter().zip(1usize..) {
            let ranker = match (&self.header, self.heading(column).option()) {
                (None, _) => lists.rankers.declare(&number.to_string(), 1)?,
                (Some(header), "") => {
                    refuse!(at self.source.place(header.line); "{} has no name", self.label(column))
                }
                (Some(header), person) => lists.rankers.declare(person, header.line)?,
            };
            self.rows
                .iter()
                .zip(&places)
                .try_for_each(|(row, &place)| {
                    self.choose(&mut lists, ranker, (row, column), place, choosing)
                })?;
        }
        Ok(lists)
    }

    /// Adds what one cell names to the list of `ranker`.
    fn choose(
        &self,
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
            !self.names_nobody(name, context)
                && (*name != "0" || context.options.zero != Some(Zero::Unlisted))
        };
        if !is_choice(&self.name(row, column)) {
            return Ok(());
        }
        let whole = self.required_name(row, column)?;
        let Some(separator) = separator else {
            return Ok(lists.list(ranker, whole, place.into(), row.line)?);
        };
        for (name, position) in split(self.cell(row, column), separator, context.ranked.as_ref())
            .into_iter()
            .filter(is_choice)
            .zip(0..)
        {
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
        &self,
        name: Column,
        partner: Column,
        order: Option<&Order>,
        context: &Context<'_>,
    ) -> Result<Preferences, ReadError> {
        // A row without a partner stands for someone whose list is empty.
        let is_application = |row: &&Row| {
            let is_declined =
                order.is_some_and(|order| self.is_given_blank(self.cell(row, order.columns[0])));
            !self.names_nobody(self.name(row, partner), context) && !is_declined
        };
        let applications = self.rows.iter().filter(is_application).collect_vec();
        let ranks = match order {
            Some(order) => self.ranks(&applications, order, &context.ratings)?,
            None => applications.iter().map(|row| row.line as f64).collect(),
        };
        let (mut lists, mut ranks) = (
            Preferences::new(&self.source),
            applications.into_iter().zip(ranks).peekable(),
        );
        for row in &self.rows {
            let ranker = lists
                .rankers
                .mention(self.required_name(row, name)?, row.line)?;
            match ranks.next_if(|(application, _)| application.record == row.record) {
                Some((_, 0.0)) if context.options.zero == Some(Zero::Unlisted) => {
                    _ = lists
                        .ranked
                        .mention(self.required_name(row, partner)?, row.line)?
                }
                Some((_, rank)) => {
                    lists.list(ranker, self.required_name(row, partner)?, rank, row.line)?
                }
                None => {}
            }
        }
        Ok(lists)
    }

    /// The partners' own order of their applicants, from columns beside their applications.
    /// An empty cell is an applicant whom the partner does not accept.
    pub(super) fn priorities_beside(
        &self,
        lists: &Preferences,
        order: &Order,
    ) -> Result<Preferences, ReadError> {
        let mut rows = self.rows.iter();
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
        let listings = self.ranked_by(returned, order)?;
        Ok(Preferences {
            rankers: lists.ranked.clone(),
            ranked: lists.rankers.clone(),
            listings,
        })
    }

    /// One order of all people, from columns beside their lists.
    pub(super) fn marks(
        &self,
        name: Column,
        lists: &Preferences,
        order: &Order,
    ) -> Result<Vec<Listing>, ReadError> {
        let mark = |row: &Row| {
            let person = lists.rankers.find(self.name(row, name))?;
            Some(Listing {
                ranker: person,
                ranked: person,
                rank: 0.0,
                line: row.line,
            })
        };
        self.ranked_by(
            self.rows.iter().filter_map(|row| Some((row, mark(row)?))),
            order,
        )
    }

    /// The listings whose rows have a value, each with that as its rank.
    fn ranked_by<'a>(
        &self,
        listings: impl Iterator<Item = (&'a Row, Listing)>,
        order: &Order,
    ) -> Result<Vec<Listing>, ReadError> {
        let (rows, listings): (Vec<_>, Vec<_>) = listings
            .filter(|(row, _)| !self.is_blank(self.cell(row, order.columns[0])))
            .unzip();
        let ranks = self.ranks(&rows, order, &Ratings::default())?;
        Ok(listings
            .into_iter()
            .zip(ranks)
            .map(|(listing, rank)| Listing { rank, ..listing })
            .collect())
    }

    /// What 0 means in a grid, if the grid has any.
    fn meaning_of_zero(
        &self,
        grid: &Grid,
        context: &Context<'_>,
        grid_zero: Zero,
    ) -> Result<Option<Zero>, ReadError> {
        let numbers = || {
            self.rows
                .iter()
                .flat_map(|row| self.across(row, &grid.columns))
                .filter_map(decimal)
        };
        match context.options.zero {
            Some(_) if grid.scale == Scale::Words => {
                refuse!("{}zero has no effect beside --scale", context.prefix)
            }
            _ if grid.scale == Scale::Words || !numbers().any(|number| number == 0.0) => Ok(None),
            None if grid.scale == Scale::Score && !numbers().any(|number| number < 0.0) => {
                Ok(Some(grid_zero))
            }
            None => refuse!(
                advising [context.when("0 means no answer", "zero", Zero::Unlisted), context.when("0 is a number", "zero", Zero::Number)];
                "a 0 in this grid may be a number like the others or mean no answer"
            ),
            given => Ok(given),
        }
    }

    fn grid(
        &self,
        name: Column,
        grid: &Grid,
        zero: Option<Zero>,
        ratings: &Ratings,
    ) -> Result<Preferences, ReadError> {
        let (mut lists, mut ranks) = (
            Preferences::new(&self.source),
            Ranks::new(grid.scale, ratings),
        );
        let header_line = self.header.as_ref().map_or(1, |header| header.line);
        let mut spellings = Vec::with_capacity(grid.columns.len());
        for (&column, option) in grid.columns.iter().zip(&grid.names) {
            if option.is_empty() {
                refuse!(at self.source.place(header_line); "{} has no name", self.label(column));
            } else if lists.ranked.find(option).is_some() {
                refuse!(at self.source.place(header_line); "two columns are headed {}", Quoted(option));
            }
            spellings.push(lists.ranked.declare(option, header_line)?);
        }
        for row in &self.rows {
            let ranker = lists
                .rankers
                .declare(self.required_name(row, name)?, row.line)?;
            for (&column, &ranked) in grid.columns.iter().zip(&spellings) {
                let cell = self.cell(row, column);
                if !self.is_blank(cell)
                    || (grid.scale == Scale::Words
                        && ratings.place(cell).is_some()
                        && !cell.is_empty())
                {
                    let rank = ranks.read(cell, || self.place(row, column))?;
                    if rank != 0.0 || zero != Some(Zero::Unlisted) {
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
}

impl Choosing<'_> {
    /// The separator that the cells, which `lists` has read whole, show for certain. One that they
    /// suggest is asked about.
    fn find_separator(&self, lists: &Preferences) -> Result<Option<char>, ReadError> {
        let declared = self.context.declared();
        let unknown = lists
            .ranked
            .names
            .iter()
            .filter(|cell| !declared.is_some_and(|known| known.knows(cell)));
        let cells = unknown.take(CELLS_SEARCHED).collect_vec();
        let mut separators = SEPARATORS
            .into_iter()
            .filter(|&separator| self.is_lone || separator != ' ');
        if self.is_lone && cells.iter().any(|cell| is_ranking(cell)) {
            return Ok(Some(';'));
        } else if let Some(known) = declared {
            return Ok(separators
                .find(|&separator| cells.iter().any(|cell| is_list_of(cell, separator, known))));
        }
        let words = cells
            .into_iter()
            .filter(|cell| decimal(cell).is_none())
            .collect_vec();
        if let Some(separator) =
            separators.find(|&separator| self.is_lone && are_shuffled(&words, separator))
        {
            let example = Quoted(
                words
                    .iter()
                    .find(|cell| cell.contains(separator))
                    .unwrap_or(&""),
            );
            let advice =
                Advice::when("it is a list").flag("list-separator", separator_name(separator));
            refuse!(advising [advice]; "{example} looks like several names; if it is one, declare the names with --capacities");
        }
        Ok(None)
    }
}
