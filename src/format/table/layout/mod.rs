//! Working out which layout a table of preferences has, and which columns play which part.

mod pairs;
mod rows;

use itertools::Itertools;

use super::Table;
use super::cells::{Column, Sheet};
use super::columns::{prefer, share};
use super::header::RowKind;
use super::heading::Role;
use super::number::{Scale, decimal, ordinal};
use crate::format::error::refuse;
use crate::format::spelling::{Directory, tidy};
use crate::format::{Axis, Layout, ReadError, TableOptions};

/// What is known of a table of preferences from outside it.
pub(super) struct Context<'a> {
    pub options: &'a TableOptions,
    /// How the flags of this table begin.
    pub prefix: &'static str,
    /// The layout to assume where the table itself leaves it open.
    pub likely_layout: Option<Layout>,
    /// The names of those who rank.
    pub rankers: Option<Directory<'a>>,
    /// The names of those who are ranked.
    pub ranked: Option<Directory<'a>>,
}

/// How to take the lists out of a table.
pub(super) struct Plan {
    /// The column that heads each row.
    pub name: Column,
    pub shape: Shape,
}

pub(super) enum Shape {
    /// The columns, best first.
    Choices(Vec<Column>),
    /// Without a value, the order of the rows is the order of preference.
    Pairs {
        partner: Column,
        value: Option<(Column, Scale)>,
    },
    Grid {
        options: Vec<Column>,
        scale: Scale,
        rankers: Axis,
    },
}

impl Plan {
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = match &self.shape {
            Shape::Choices(columns) | Shape::Grid { options: columns, .. } => columns.clone(),
            Shape::Pairs { partner, value } => value.iter().map(|value| value.0).chain([*partner]).collect(),
        };
        columns.push(self.name);
        columns
    }
}

impl Table {
    /// The rank or score column that the user named.
    pub(super) fn value_column(
        &self,
        options: &TableOptions,
        prefix: &str,
    ) -> Result<Option<(Column, Scale)>, ReadError> {
        match (&options.rank_column, &options.score_column) {
            (None, None) => Ok(None),
            (Some(rank), None) => Ok(Some((self.column(rank)?, Scale::Rank))),
            (None, Some(score)) => Ok(Some((self.column(score)?, Scale::Score))),
            (Some(_), Some(_)) => refuse!("give only one of {prefix}rank-column and {prefix}score-column"),
        }
    }
}

impl Context<'_> {
    /// Tells headings from data by comparing a row with those below it.
    pub fn judge_row(&self, sheet: &Sheet, position: usize) -> RowKind {
        let is_number = |cell: &str| decimal(cell).is_some() || ordinal(cell).is_some();
        let below = || sheet.rows[position + 1..].iter().take(200);
        let cells = sheet.cells.of(&sheet.rows[position]).take(100).map(|(column, cell)| (column, tidy(cell)));
        let heads_numbers = cells.clone().any(|(column, cell)| {
            let column = below().map(|row| tidy(sheet.cells.raw(row, column))).filter(|cell| !cell.is_empty());
            !is_number(cell) && share(column, is_number) == 1.0
        });
        let is_grid = matches!(self.options.layout, Some(Layout::RankGrid | Layout::ScoreGrid));
        let has_empty_corner = cells.clone().next().is_some_and(|(column, _)| column > Column(0));
        if heads_numbers || is_grid || has_empty_corner {
            return RowKind::Headings;
        }
        let mut names = cells.skip(1).map(|(_, cell)| cell).filter(|cell| !is_number(cell)).peekable();
        let recurs = |name| below().any(|row| sheet.cells.of(row).take(100).any(|(_, cell)| tidy(cell) == name));
        match (names.peek().is_some(), &self.ranked) {
            (false, _) => RowKind::Unsure,
            (true, Some(ranked)) if !names.clone().any(|name| ranked.knows(name)) => RowKind::Headings,
            (true, known) if known.is_some() || names.any(recurs) => RowKind::Data,
            (true, _) => RowKind::Unsure,
        }
    }

    /// `reserved` columns have another use.
    pub fn plan(&self, table: &Table, reserved: &[Column]) -> Result<Plan, ReadError> {
        let (options, prefix) = (self.options, self.prefix);
        let chosen = options.choice_columns.as_ref().map(|list| table.column_list(list)).transpose()?;
        let value = table.value_column(options, prefix)?;
        let mut is_free = vec![true; table.headings.len()];
        for column in reserved.iter().chain(chosen.iter().flatten()).chain(value.iter().map(|value| &value.0)) {
            is_free[column.index()] = false;
        }
        let free = table.columns().filter(|column| is_free[column.index()]).collect();
        let mut planner = Planner { context: self, table, free, chosen, value };
        let names = planner.name_candidates()?;
        let plan = planner.plan(&names)?;
        match plan.columns().into_iter().duplicates().next() {
            Some(column) => refuse!("{} cannot serve two purposes", table.label(column)),
            None => Ok(plan),
        }
    }
}

struct Planner<'a> {
    context: &'a Context<'a>,
    table: &'a Table,
    /// The columns that have no part yet.
    free: Vec<Column>,
    /// The user's choice columns.
    chosen: Option<Vec<Column>>,
    /// The user's rank or score column.
    value: Option<(Column, Scale)>,
}

impl Planner<'_> {
    fn free_where(&self, test: impl Fn(Column) -> bool) -> Vec<Column> {
        self.free.iter().copied().filter(|&column| test(column)).collect()
    }

    fn take(&mut self, column: Column) -> Column {
        self.free.retain(|&other| other != column);
        column
    }

    /// Whether the heading leaves room for the column to hold names.
    fn may_hold_names(&self, column: Column) -> bool {
        let heading = self.table.heading(column);
        let is_name = matches!(heading.role, Role::Person | Role::Place | Role::Label | Role::Unknown);
        (is_name || !heading.is_plain && heading.role != Role::Rank) && self.table.is_filled(column)
    }

    /// The columns that head the rows equally well. There is at least one.
    fn name_candidates(&self) -> Result<Vec<Column>, ReadError> {
        let (table, context) = (self.table, self.context);
        if let Some(column) = table.optional_column(context.options.name_column.as_ref())? {
            return Ok(vec![column]);
        }
        let is_plainly = |column, role| table.has_role(column, role) && table.heading(column).is_plain;
        let mut candidates = self.free_where(|column| self.may_hold_names(column));
        if let Some(rankers) = &context.rankers {
            prefer(&mut candidates, |column| table.heading(column).serial().is_none() || column == Column(0));
            prefer(&mut candidates, |column| table.holds(column, rankers));
            prefer(&mut candidates, |column| is_plainly(column, Role::Place));
        }
        prefer(&mut candidates, |column| is_plainly(column, Role::Person));
        prefer(&mut candidates, |column| is_plainly(column, Role::Label));
        if !candidates.iter().any(|&column| is_plainly(column, Role::Person) || is_plainly(column, Role::Label)) {
            if let Some(ranked) =
                context.ranked.as_ref().filter(|_| context.rankers.is_none() && table.header.is_some())
            {
                // Only of words: serial numbers coincide with anything.
                let is_word = |column| table.sample(column).any(|cell| decimal(cell).is_none());
                prefer(&mut candidates, |column| {
                    column == Column(0) && !is_word(column) || !table.holds(column, ranked)
                });
            }
            candidates.truncate(1);
        }
        if candidates.is_empty() {
            refuse!("no column says whose row it is; name one with {}name-column", context.prefix);
        }
        Ok(candidates)
    }

    fn plan(&mut self, names: &[Column]) -> Result<Plan, ReadError> {
        let (table, options, prefix) = (self.table, self.context.options, self.context.prefix);
        let is_unique = |&column: &Column| table.values(column).all_unique();
        let distinct = names.iter().copied().find(is_unique);
        let is_pairs = match options.layout {
            Some(Layout::Pairs) => true,
            Some(layout) if self.value.is_some() => refuse!("a rank or score column is for pairs, not for {layout}"),
            Some(_) => false,
            None => self.value.is_some() || self.looks_like_pairs(names, !names.iter().all(is_unique)),
        };
        if is_pairs {
            if !names.iter().map(|&column| table.values(column).unique().count()).all_equal() {
                refuse!("any of {} may say who ranks; name one with {prefix}name-column", table.labels(names));
            }
            self.free.retain(|column| !names.contains(column));
            return Ok(Plan { name: names[0], shape: self.pairs(names[0])? });
        }
        let name = self.take(distinct.unwrap_or(names[0]));
        Ok(Plan { name, shape: self.row_each(name)? })
    }
}
