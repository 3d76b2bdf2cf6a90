//! Working out which layout a table of preferences has, and which columns play which part.

mod names;
mod pairs;
mod rows;

use itertools::Itertools;

use super::Table;
use super::cells::{Column, Sheet};
use super::columns::share;
use super::header::RowKind;
use super::number::{Scale, is_number, is_placeholder};
use crate::format::error::refuse;
use crate::format::spelling::{Directory, tidy};
use crate::format::{Axis, Layout, ReadError, TableOptions};
use crate::market::Names;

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
        let below = || sheet.rows[position + 1..].iter().take(200);
        let cells_of = |row| sheet.cells.of(row).take(100).map(|(column, cell)| (column, tidy(cell)));
        let cells = cells_of(&sheet.rows[position]);
        let words = cells.clone().filter(|&(_, cell)| !is_number(cell) && !is_placeholder(cell));
        let heads_numbers = words.clone().any(|(column, _)| {
            let column = below().map(|row| tidy(sheet.cells.raw(row, column))).filter(|cell| !cell.is_empty());
            share(column, is_number) == 1.0
        });
        let is_grid = matches!(self.options.layout, Some(Layout::RankGrid | Layout::ScoreGrid));
        let start = |row| cells_of(row).next().map(|(column, _)| column);
        let has_empty_corner = below().any(|row| start(row) < start(&sheet.rows[position]));
        if heads_numbers || is_grid || has_empty_corner {
            return RowKind::Headings;
        }
        let mut listed = words.clone().filter(|&(column, _)| Some(column) > start(&sheet.rows[position]));
        let recurs = |(_, word)| below().flat_map(cells_of).any(|(_, cell)| cell == word);
        match &self.ranked {
            _ if listed.clone().next().is_none() => RowKind::Unsure,
            Some(ranked) if listed.clone().any(|(_, word)| ranked.knows(word)) => RowKind::Data,
            // A first choice that is merely misspelled must not make its row a header.
            Some(ranked) if listed.all(|(_, word)| Names::nearest(word, ranked.names().iter()).is_none()) => {
                RowKind::Headings
            }
            _ if words.clone().any(recurs) => RowKind::Data,
            _ => RowKind::Unsure,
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
            let distinct_names = |&column: &Column| Names::from_iter(table.values(column)).len();
            if names.len() > 1 && !names.iter().map(distinct_names).all_equal() {
                refuse!("any of {} may say who ranks; name one with {prefix}name-column", table.labels(names));
            }
            self.free.retain(|column| !names.contains(column));
            return Ok(Plan { name: names[0], shape: self.pairs(names[0])? });
        }
        let name = self.take(distinct.unwrap_or(names[0]));
        Ok(Plan { name, shape: self.row_each(name)? })
    }
}
