//! Taking preference lists out of a table whose layout is settled.

use super::Table;
use super::cells::{Column, Row};
use super::layout::{Context, Plan, Shape};
use super::number::{Ranks, Scale, decimal, is_formula_error, is_placeholder};
use crate::format::error::refuse;
use crate::format::parts::{Listing, Preferences};
use crate::format::spelling::tidy;
use crate::format::{Axis, ReadError, Zero};
use crate::market::Quoted;

impl Table {
    /// The lists, and the words that say how they were read. `grid_zero` is what a grid's score of 0
    /// means unless the user says.
    pub(super) fn lists(
        &self,
        plan: &Plan,
        context: &Context<'_>,
        grid_zero: Zero,
    ) -> Result<(Preferences, String), ReadError> {
        let name = self.label(plan.name);
        match &plan.shape {
            Shape::Choices(columns) => {
                let words = format!("choices: {name} lists {}", self.labels(columns));
                Ok((self.choices(plan.name, columns, context)?, words))
            }
            &Shape::Pairs { partner, value } => {
                let order = value.map_or("in the order of the rows".to_owned(), |value| self.describe_order(value));
                let words = format!("pairs: {name} lists {} {order}", self.label(partner));
                Ok((self.pairs(plan.name, partner, value, context)?, words))
            }
            &Shape::Grid { ref options, scale, rankers } => {
                let zero = self.meaning_of_zero(options, scale, context, grid_zero)?;
                let (kind, good) = if scale == Scale::Rank { ("rank", "low") } else { ("score", "high") };
                let (rows, columns) = (format!("the rows of {name}"), self.labels(options));
                let (first, second) = if rankers == Axis::Rows { (rows, columns) } else { (columns, rows) };
                let note = zero.map_or("", |zero| if zero == Zero::Number { ", 0 counts" } else { ", 0 is unlisted" });
                let words = format!("a {kind} grid: {first} {kind} {second} ({good} is good{note})");
                Ok((self.grid(plan.name, options, scale, rankers, zero)?, words))
            }
        }
    }

    pub(super) fn describe_order(&self, (column, scale): (Column, Scale)) -> String {
        format!("by {} ({} is good)", self.label(column), if scale == Scale::Rank { "low" } else { "high" })
    }

    pub(super) fn required_name(&self, row: &Row, column: Column) -> Result<&str, ReadError> {
        match self.name(row, column) {
            "" => refuse!(at self.place(row, column); "the name is missing"),
            name if is_formula_error(name) => {
                refuse!(at self.place(row, column); "{name} is not a name; mend the formula, and save the sheet in a spreadsheet")
            }
            name => Ok(name),
        }
    }

    /// The name in a cell that may be empty, or say `N/A` where nobody is called so.
    fn listed_name(&self, row: &Row, column: Column, context: &Context<'_>) -> Result<Option<&str>, ReadError> {
        let name = self.name(row, column);
        let is_declared = || context.ranked.as_ref().is_some_and(|ranked| ranked.names().position(name).is_some());
        if is_placeholder(name) && !is_declared() { Ok(None) } else { self.required_name(row, column).map(Some) }
    }

    fn choices(&self, name: Column, columns: &[Column], context: &Context<'_>) -> Result<Preferences, ReadError> {
        let mut lists = Preferences::new(&self.source);
        for row in &self.rows {
            let ranker = lists.rankers.declare(self.required_name(row, name)?, row.line)?;
            for (place, &column) in columns.iter().enumerate() {
                let Some(cell) = self.listed_name(row, column, context)? else { continue };
                // Microsoft Forms exports a ranking as one cell, with a semicolon after each name.
                match cell.strip_suffix(';').filter(|_| columns.len() == 1) {
                    Some(ranking) => ranking
                        .split(';')
                        .zip(0..)
                        .try_for_each(|(listed, place)| lists.list(ranker, tidy(listed), f64::from(place), row.line))?,
                    None => lists.list(ranker, cell, place as f64, row.line)?,
                }
            }
        }
        Ok(lists)
    }

    fn pairs(
        &self,
        name: Column,
        partner: Column,
        value: Option<(Column, Scale)>,
        context: &Context<'_>,
    ) -> Result<Preferences, ReadError> {
        let mut lists = Preferences::new(&self.source);
        let mut value = value.map(|(column, scale)| (column, Ranks::new(scale)));
        for row in &self.rows {
            let ranker = lists.rankers.mention(self.required_name(row, name)?, row.line)?;
            // A row without a partner stands for someone whose list is empty.
            let Some(listed) = self.listed_name(row, partner, context)? else { continue };
            let rank = match &mut value {
                Some((column, ranks)) => ranks.read(self.cell(row, *column), || self.place(row, *column))?,
                None => row.line as f64,
            };
            if rank == 0.0 && context.options.zero == Some(Zero::Unlisted) {
                lists.ranked.mention(listed, row.line)?;
            } else {
                lists.list(ranker, listed, rank, row.line)?;
            }
        }
        value.map_or(Ok(()), |(_, ranks)| ranks.finish())?;
        Ok(lists)
    }

    /// The partners' own order of their applicants, from a column beside their applications.
    /// An empty cell is an applicant whom the partner does not accept.
    pub(super) fn priorities_beside(
        &self,
        lists: &Preferences,
        (column, scale): (Column, Scale),
    ) -> Result<Preferences, ReadError> {
        let mut priorities =
            Preferences { rankers: lists.ranked.clone(), ranked: lists.rankers.clone(), listings: Vec::new() };
        let mut ranks = Ranks::new(scale);
        let mut rows = self.rows.iter();
        for listing in &lists.listings {
            let row = rows.find(|row| row.line == listing.line).expect("each pair comes from a later row");
            let cell = self.cell(row, column);
            if !is_placeholder(cell) {
                let rank = ranks.read(cell, || self.place(row, column))?;
                priorities.push(Listing { ranker: listing.ranked, ranked: listing.ranker, rank, ..*listing })?;
            }
        }
        ranks.finish().map(|()| priorities)
    }

    /// What 0 means in a grid, if the grid has any.
    fn meaning_of_zero(
        &self,
        options: &[Column],
        scale: Scale,
        context: &Context<'_>,
        grid_zero: Zero,
    ) -> Result<Option<Zero>, ReadError> {
        let numbers =
            || self.rows.iter().flat_map(|row| options.iter().filter_map(|&column| decimal(self.cell(row, column))));
        match context.options.zero {
            _ if !numbers().any(|number| number == 0.0) => Ok(None),
            None if scale == Scale::Score && !numbers().any(|number| number < 0.0) => Ok(Some(grid_zero)),
            None => refuse!(
                "a 0 in this grid may be a number like the others or mean no answer; \
                 give {0}zero number or {0}zero unlisted",
                context.prefix
            ),
            given => Ok(given),
        }
    }

    fn grid(
        &self,
        name: Column,
        options: &[Column],
        scale: Scale,
        rankers: Axis,
        zero: Option<Zero>,
    ) -> Result<Preferences, ReadError> {
        let mut lists = Preferences::new(&self.source);
        let mut ranks = Ranks::new(scale);
        let header_line = self.header.as_ref().map_or(0, |header| header.line);
        let mut spellings = Vec::with_capacity(options.len());
        for &column in options {
            match self.heading(column).option() {
                "" => refuse!(at self.source.place(header_line); "{} has no name", self.label(column)),
                option if lists.ranked.find(option).is_some() => {
                    refuse!(at self.source.place(header_line); "two columns are headed {}", Quoted(option))
                }
                option => spellings.push(lists.ranked.declare(option, header_line)?),
            }
        }
        for row in &self.rows {
            let ranker = lists.rankers.declare(self.required_name(row, name)?, row.line)?;
            for (&column, &ranked) in options.iter().zip(&spellings) {
                let cell = self.cell(row, column);
                if !is_placeholder(cell) {
                    let rank = ranks.read(cell, || self.place(row, column))?;
                    if rank != 0.0 || zero != Some(Zero::Unlisted) {
                        lists.push(Listing { ranker, ranked, rank, line: row.line })?;
                    }
                }
            }
        }
        if rankers == Axis::Columns {
            std::mem::swap(&mut lists.rankers, &mut lists.ranked);
            lists.listings.iter_mut().for_each(|listing| std::mem::swap(&mut listing.ranker, &mut listing.ranked));
        }
        ranks.finish().map(|()| lists)
    }
}
