//! What is known of a table of preferences from outside it: from flags, and from other files.

use std::fmt::Display;

use crate::input::spelling::{Directory, fold};
use crate::input::{Advice, Layout, ReadOptions, TableOptions, Zero};
use crate::table::build::order::Ratings;
use crate::table::build::seats::QuotaColumns;
use crate::table::frame::Table;
use crate::table::reading::Order;
use crate::table::sheet::Column;
use crate::table::vocabulary::number::is_placeholder;
use crate::words::Flag;

pub(crate) struct Context<'a> {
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
    /// What a 0 means in a grid of scores, unless the user says.
    pub zero_score: Zero,
    /// Whether a column beside the lists is the place to look for capacities.
    pub seeks_capacities: bool,
}

impl<'a> Context<'a> {
    pub fn new(read: &'a ReadOptions, options: &'a TableOptions, prefix: &'static str) -> Self {
        Self {
            read,
            options,
            prefix,
            likely_layout: None,
            rankers: None,
            ranked: None,
            is_declared: false,
            ratings: read.scale.as_deref().map(Ratings::new).unwrap_or_default(),
            zero_score: Zero::Unlisted,
            seeks_capacities: false,
        }
    }

    pub fn is_of_priorities(&self) -> bool {
        self.rankers.is_some()
    }

    /// The flag of that name for this table.
    pub fn flag(&self, flag: Flag) -> Flag {
        flag.after(self.prefix)
    }

    /// Advice to give one of this table's flags.
    pub fn when(&self, condition: impl Display, flag: Flag, value: impl Display) -> Advice {
        Advice::when(condition).flag(self.flag(flag), value)
    }

    pub fn declared(&self) -> Option<&Directory<'_>> {
        self.ranked.as_ref().filter(|_| self.is_declared)
    }

    pub fn asks_for_grid(&self) -> bool {
        matches!(
            self.options.layout,
            Some(Layout::RankGrid | Layout::ScoreGrid)
        )
    }

    /// Whether the user has said which columns to read. What stands in the others stops nothing.
    pub fn names_columns(&self) -> bool {
        self.options.choice_columns.is_some()
    }

    /// The headings that the flags name, folded.
    pub fn named_headings(&self) -> Vec<String> {
        let (own, beside) = (self.options, &self.read.priorities_table);
        let lists = [
            &own.name_column,
            &own.choice_columns,
            &own.rank_column,
            &own.score_column,
            &beside.rank_column,
            &beside.score_column,
        ];
        let items = lists
            .into_iter()
            .flatten()
            .flat_map(|list| list.split(','))
            .flat_map(|item| item.split(".."));
        items
            .map(fold)
            .filter(|item| item.starts_with(char::is_alphabetic) && item != "none")
            .collect()
    }

    /// Whether a cell that could hold a choice is empty, or says `N/A` where nobody is called so.
    pub fn names_nobody(&self, table: &Table, cell: &str) -> bool {
        let is_declared = || {
            self.ranked
                .as_ref()
                .is_some_and(|it| it.names().position(cell).is_some())
        };
        table.is_given_blank(cell) || (is_placeholder(cell) && !is_declared())
    }
}

/// The columns that flags have given another part than that of the lists.
#[derive(Default)]
pub(crate) struct Given {
    pub avoided: Vec<Column>,
    pub priorities: Option<Order>,
    pub capacities: Option<Column>,
    pub quotas: QuotaColumns,
    /// Those that select the rows, and the outcome.
    pub others: Vec<Column>,
}

impl Given {
    pub fn columns(&self) -> impl Iterator<Item = Column> {
        let listed = self
            .avoided
            .iter()
            .chain(&self.others)
            .chain(&self.capacities)
            .copied();
        listed
            .chain(self.priorities.iter().flat_map(Order::columns))
            .chain(self.quotas.all())
    }
}
