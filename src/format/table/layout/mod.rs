//! Working out which layout a table of preferences has, and which columns play which part.

mod candidates;
mod choices;
mod direction;
mod grid;
mod judge;
mod names;
mod pairs;
mod rows;

use std::fmt::Display;

use itertools::Itertools;

use super::Table;
use super::cells::Column;
use super::order::{Order, Ratings, Scale};
use crate::format::error::refuse;
use crate::format::spelling::Directory;
use crate::format::{Advice, Axis, Layout, ReadError, ReadOptions, TableOptions};
use crate::market::Names;

/// What is known of a table of preferences from outside it.
pub(super) struct Context<'a> {
    pub read: &'a ReadOptions,
    pub options: &'a TableOptions,
    /// How the flags of this table begin.
    pub prefix: &'static str,
    /// The layout to assume where the table itself leaves it open.
    pub likely_layout: Option<Layout>,
    /// The names of those who rank.
    pub rankers: Option<Directory<'a>>,
    /// The names of those who are ranked.
    pub ranked: Option<Directory<'a>>,
    /// Whether those are all of them.
    pub is_declared: bool,
    pub ratings: Ratings,
}

/// How to take the lists out of a table.
pub(super) struct Plan {
    /// The column that heads each row.
    pub name: Column,
    pub shape: Shape,
}

pub(super) enum Shape {
    /// With the rankers in the rows, the columns are best first.
    Choices {
        columns: Vec<Column>,
        rankers: Axis,
    },
    /// Without an order, that of the rows is the order of preference.
    Pairs {
        partner: Column,
        order: Option<Order>,
    },
    Grid(Grid),
}

pub(super) struct Grid {
    pub columns: Vec<Column>,
    /// What each of them stands for.
    pub names: Vec<String>,
    pub scale: Scale,
    pub rankers: Axis,
}

impl Plan {
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = match &self.shape {
            Shape::Choices { columns, .. } | Shape::Grid(Grid { columns, .. }) => columns.clone(),
            Shape::Pairs { partner, order } => order
                .iter()
                .flat_map(|order| &order.columns)
                .chain([partner])
                .copied()
                .collect(),
        };
        columns.push(self.name);
        columns
    }

    pub fn has_row_for_each(&self) -> bool {
        matches!(
            self.shape,
            Shape::Choices {
                rankers: Axis::Rows,
                ..
            } | Shape::Grid(Grid {
                rankers: Axis::Rows,
                ..
            })
        )
    }
}

impl Table {
    /// The rank or score columns that the user named.
    pub(super) fn given_order(
        &self,
        options: &TableOptions,
        prefix: &str,
    ) -> Result<Option<Order>, ReadError> {
        let (columns, scale) = match (&options.rank_column, &options.score_column) {
            (None, None) => return Ok(None),
            (Some(ranks), None) => (ranks, Scale::Rank),
            (None, Some(scores)) => (scores, Scale::Score),
            (Some(_), Some(_)) => {
                refuse!("give only one of {prefix}rank-column and {prefix}score-column")
            }
        };
        Ok(Some(Order {
            columns: self.column_list(columns)?,
            scale,
        }))
    }
}

impl Context<'_> {
    /// Advice to give one of this table's flags.
    pub fn when(&self, condition: impl Display, flag: &str, value: impl Display) -> Advice {
        Advice::when(condition).flag(format_args!("{}{flag}", self.prefix), value)
    }

    pub fn declared(&self) -> Option<&Directory<'_>> {
        self.ranked.as_ref().filter(|_| self.is_declared)
    }

    /// `reserved` columns have another use.
    pub fn plan(&self, table: &mut Table, reserved: &[Column]) -> Result<Plan, ReadError> {
        table.split_questions(self);
        let chosen = self
            .options
            .choice_columns
            .as_ref()
            .map(|list| table.column_list(list))
            .transpose()?;
        let order = table.given_order(self.options, self.prefix)?;
        let mut is_free = vec![true; table.headings.len()];
        for column in reserved
            .iter()
            .chain(chosen.iter().flatten())
            .chain(order.iter().flat_map(|it| &it.columns))
        {
            is_free[column.index()] = false;
        }
        let free = table
            .columns()
            .filter(|column| is_free[column.index()])
            .collect();
        let plan = Planner {
            context: self,
            table,
            free,
            chosen,
            order,
        }
        .plan()?;
        match plan.columns().into_iter().duplicates().next() {
            Some(column) => refuse!("{} cannot serve two purposes", table.label(column)),
            None => Ok(plan),
        }
    }
}

struct Planner<'a> {
    context: &'a Context<'a>,
    table: &'a mut Table,
    /// The columns that have no part yet.
    free: Vec<Column>,
    /// The user's choice columns.
    chosen: Option<Vec<Column>>,
    /// The user's rank or score columns.
    order: Option<Order>,
}

impl Planner<'_> {
    fn free_where(&self, test: impl Fn(Column) -> bool) -> Vec<Column> {
        self.free
            .iter()
            .copied()
            .filter(|&column| test(column))
            .collect()
    }

    fn take(&mut self, column: Column) -> Column {
        self.free.retain(|&other| other != column);
        column
    }

    /// Whether a column holds words of the user's scale. Colleges' numbers are not on it by chance.
    fn is_rated(&self, column: Column) -> bool {
        let may_be_word =
            |cell: &&str| self.context.rankers.is_none() || !super::number::is_number(cell);
        self.context.read.scale.is_some()
            && self
                .table
                .values(column)
                .filter(may_be_word)
                .any(|cell| self.context.ratings.place(cell).is_some())
    }

    fn has_ratings(&self) -> bool {
        self.free
            .iter()
            .chain(self.chosen.iter().flatten())
            .any(|&column| self.is_rated(column))
    }

    /// Advice to take these columns, and no others.
    fn choosing(&self, condition: impl Display, columns: &[Column]) -> Advice {
        self.context
            .when(condition, "choice-columns", self.table.reference(columns))
    }

    fn plan(mut self) -> Result<Plan, ReadError> {
        if let Some(plan) = self.turned_choices()? {
            return Ok(plan);
        }
        let (names, table) = (self.name_candidates()?, &*self.table);
        let is_unique = |&column: &Column| table.values(column).all_unique();
        let distinct = names.iter().copied().find(is_unique);
        let is_pairs = match self.context.options.layout {
            Some(Layout::Pairs) => true,
            Some(layout) if self.order.is_some() => {
                refuse!("a rank or score column is for pairs, not for {layout}")
            }
            Some(_) => false,
            None => {
                self.order.is_some() || self.looks_like_pairs(&names, !names.iter().all(is_unique))
            }
        };
        if !is_pairs {
            let name = self.take(distinct.unwrap_or(names[0]));
            return Ok(Plan {
                name,
                shape: self.row_each(name)?,
            });
        }
        let distinct_names = |&column: &Column| Names::from_iter(table.values(column)).len();
        if names.len() > 1 && !names.iter().map(distinct_names).all_equal() {
            let naming = |columns: &[Column]| {
                self.context.when(
                    format_args!("it is {}", table.labels(columns)),
                    "name-column",
                    table.reference(columns),
                )
            };
            let advice = names
                .chunks(1)
                .chain([&names[..]])
                .map(naming)
                .collect_vec();
            refuse!(advising advice; "any of {} may say who ranks", table.labels(&names));
        }
        self.free.retain(|column| !names.contains(column));
        Ok(Plan {
            name: names[0],
            shape: self.pairs(names[0])?,
        })
    }
}
