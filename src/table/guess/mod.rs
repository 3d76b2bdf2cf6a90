//! The one place where kopt guesses: from a table's profiles to its likeliest [`Reading`].
//!
//! The rules here only look. What a flag says is never guessed, a guess that the cells contradict
//! ends in a question, and one on weak evidence leaves a doubt. Each choice notes its reason.

pub(crate) mod beside;
mod candidates;
mod cells;
mod choices;
mod direction;
mod grid;
mod judge;
mod names;
mod pairs;
mod propose;
mod rows;

use std::fmt::Display;

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{CHOICE_COLUMNS, NAME_COLUMN};
use crate::input::{Advice, Layout, ReadError};
use crate::market::Names;
use crate::table::context::{Context, Given};
use crate::table::frame::Table;
use crate::table::frame::columns::prefer;
use crate::table::reading::{Order, Reading, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::number::is_number;

pub(crate) const BY_FLAG: &str = "a flag says so";

pub(crate) struct Guess {
    pub reading: Reading,
    /// The filled columns that have no part in it.
    pub unused: Vec<Column>,
    pub doubts: Vec<String>,
}

pub(crate) struct Guesser<'a> {
    context: &'a Context<'a>,
    table: &'a Table,
    given: &'a Given,
    /// The columns that have no part yet.
    free: Vec<Column>,
    /// The user's choice columns.
    chosen: Option<Vec<Column>>,
    /// The user's rank or score columns.
    order: Option<Order>,
    doubts: Vec<String>,
    /// Whether `-v` is to show the reasons. Readings that are merely tried have none.
    explains: bool,
}

impl<'a> Guesser<'a> {
    pub fn new(
        table: &'a Table,
        context: &'a Context<'a>,
        given: &'a Given,
    ) -> Result<Self, ReadError> {
        let named = context.options.choice_columns.as_ref();
        let mut chosen = named.map(|list| table.column_list(list)).transpose()?;
        if let (Some(chosen), Some(_)) = (&mut chosen, &context.read.side_column) {
            // Each side may have its own questions.
            prefer(chosen, |column| table.profile(column).is_filled);
        }
        let order = Order::given(table, context.options)?;
        let mut is_free = vec![true; table.headings.len()];
        let of_lists = chosen
            .iter()
            .flatten()
            .copied()
            .chain(order.iter().flat_map(Order::columns));
        for column in given.columns().chain(of_lists) {
            is_free[column.index()] = false;
        }
        let free = table
            .columns()
            .filter(|column| is_free[column.index()])
            .collect();
        Ok(Self {
            context,
            table,
            given,
            free,
            chosen,
            order,
            doubts: Vec::new(),
            explains: false,
        })
    }

    pub fn guess(mut self, explains: bool) -> Result<Guess, ReadError> {
        self.explains = explains;
        let (name, mut shape) = self.layout()?;
        let table = self.table;
        let used = shape.columns().into_iter().chain([name]);
        let named = used.clone().chain(self.given.avoided.iter().copied());
        if let Some(column) = named.duplicates().next() {
            refuse!("{} cannot serve two purposes", table.label(column));
        }
        let mut unused = table.unused(used.chain(self.given.columns()));
        let capacity_row = self.capacity_row(name, &shape)?;
        self.settle_cells(&mut shape, capacity_row)?;
        let priorities = self.priorities(&shape, &unused)?;
        let avoided = self.given.avoided.clone();
        let mut reading = Reading {
            name,
            shape,
            avoided,
            priorities,
            capacities: None,
            capacity_row,
        };
        reading.capacities = self.capacities(&reading, &unused)?;
        let beside = reading
            .priorities
            .iter()
            .flat_map(Order::columns)
            .chain(reading.capacities)
            .collect_vec();
        unused.retain(|column| !beside.contains(column));
        Ok(Guess {
            reading,
            unused,
            doubts: self.doubts,
        })
    }

    /// Notes that `columns` were taken as `part`, and by which rule.
    fn explain(&self, columns: &[Column], part: &str, rule: &str) {
        if self.explains {
            tracing::info!("{} as {part}: {rule}", self.table.labels(columns));
        }
    }
}

impl Guesser<'_> {
    fn free_where(&self, test: impl Fn(Column) -> bool) -> Vec<Column> {
        self.free
            .iter()
            .copied()
            .filter(|&column| test(column))
            .collect()
    }

    fn take_name(&mut self, column: Column) -> Column {
        let heading = self.table.heading(column);
        let rule = if self.table.given_name.is_some() {
            BY_FLAG
        } else if heading.is_plain {
            "the heading says so"
        } else {
            "it is the first column that can hold names"
        };
        self.explain(&[column], "the names", rule);
        self.free.retain(|&other| other != column);
        column
    }

    /// Whether a column holds words of the user's scale. Colleges' numbers are not on it by chance.
    fn is_rated(&self, column: Column) -> bool {
        let may_be_word = |cell: &&str| self.context.rankers.is_none() || !is_number(cell);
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
            .when(condition, CHOICE_COLUMNS, self.table.reference(columns))
    }

    fn layout(&mut self) -> Result<(Column, Shape), ReadError> {
        if let Some(turned) = self.turned_choices() {
            return Ok(turned);
        }
        let (names, table) = (self.name_candidates()?, self.table);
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
            let name = self.take_name(distinct.unwrap_or(names[0]));
            return Ok((name, self.row_each(name)?));
        }
        let distinct_names = |&column: &Column| Names::from_iter(table.values(column)).len();
        if names.len() > 1 && !names.iter().map(distinct_names).all_equal() {
            let naming = |columns: &[Column]| {
                self.context.when(
                    format_args!("it is {}", table.labels(columns)),
                    NAME_COLUMN,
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
        Ok((self.take_name(names[0]), self.pairs(names[0])?))
    }
}
