//! A reading of a table: which columns play which part. It is plain data, and says nothing that the
//! flags could not say.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::{Axis, ReadError, TableOptions, Zero};
use crate::table::frame::Table;
use crate::table::sheet::Column;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    /// The column that heads each row.
    pub name: Column,
    pub shape: Shape,
    /// The columns of what people do not accept.
    pub avoided: Vec<Column>,
    /// The other side's order of those who rank.
    pub priorities: Option<Order>,
    /// The column of capacities beside the lists.
    pub capacities: Option<Column>,
    /// The record of the row of capacities in a grid.
    pub capacity_row: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Shape {
    /// With the rankers in the rows, the columns are best first.
    Choices {
        columns: Vec<Column>,
        rankers: Axis,
        /// What separates the names inside a cell.
        separator: Option<char>,
    },
    /// Without an order, that of the rows is the order of preference.
    Pairs {
        /// The partner's name is joined from these.
        partner: Vec<Column>,
        order: Option<Order>,
    },
    Grid(Grid),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    pub columns: Vec<Column>,
    /// What each of them stands for.
    pub names: Vec<String>,
    pub scale: Scale,
    pub rankers: Axis,
    /// What a 0 means, if there is any.
    pub zero: Option<Zero>,
}

/// Which way a table's values run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Rank,
    Score,
    /// As the user's [`Ratings`] do.
    Words,
}

impl Scale {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Rank => "low is good",
            Self::Score => "high is good",
            Self::Words => "on the scale that was given",
        }
    }
}

/// Columns of values, of which a later one breaks the ties of those before it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Order(pub Vec<(Column, Scale)>);

impl Order {
    pub fn by(column: Column, scale: Scale) -> Self {
        Self(vec![(column, scale)])
    }

    /// The columns that the user has named: the ranks, and then the scores.
    pub fn given(table: &Table, options: &TableOptions) -> Result<Option<Self>, ReadError> {
        let mut keys = Vec::new();
        for (list, scale) in [
            (&options.rank_column, Scale::Rank),
            (&options.score_column, Scale::Score),
        ] {
            if let Some(list) = list {
                keys.extend(table.column_list(list)?.into_iter().map(|it| (it, scale)));
            }
        }
        if let Some(twice) = keys.iter().map(|it| it.0).duplicates().next() {
            refuse!("{} cannot hold both ranks and scores", table.label(twice));
        }
        Ok((!keys.is_empty()).then_some(Self(keys)))
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.0.iter().map(|&(column, _)| column)
    }

    pub fn first(&self) -> Column {
        self.0[0].0
    }

    pub fn scale(&self) -> Scale {
        self.0[0].1
    }

    pub fn describe(&self, table: &Table) -> String {
        let runs = self.0.chunk_by(|one, next| one.1 == next.1).map(|run| {
            let labels = run
                .iter()
                .map(|&(column, _)| table.label(column))
                .join(", then ");
            format!("{labels} ({})", run[0].1.describe())
        });
        format!("by {}", runs.format(", then "))
    }
}

impl Shape {
    pub fn choices(columns: Vec<Column>, rankers: Axis) -> Self {
        Self::Choices {
            columns,
            rankers,
            separator: None,
        }
    }

    /// The columns that the lists come from.
    pub fn columns(&self) -> Vec<Column> {
        match self {
            Self::Choices { columns, .. } | Self::Grid(Grid { columns, .. }) => columns.clone(),
            Self::Pairs { partner, order } => order
                .iter()
                .flat_map(Order::columns)
                .chain(partner.iter().copied())
                .collect(),
        }
    }

    pub fn scale(&self) -> Option<Scale> {
        match self {
            Self::Choices { .. } => None,
            Self::Pairs { order, .. } => order.as_ref().map(Order::scale),
            Self::Grid(grid) => Some(grid.scale),
        }
    }

    pub fn is_pairs(&self) -> bool {
        matches!(self, Self::Pairs { .. })
    }

    pub fn has_row_for_each(&self) -> bool {
        matches!(
            self,
            Self::Choices {
                rankers: Axis::Rows,
                ..
            } | Self::Grid(Grid {
                rankers: Axis::Rows,
                ..
            })
        )
    }

    /// Whether each person has only one cell of choices. It then holds a whole list, and otherwise
    /// a tie.
    pub fn has_lone_cells(&self, table: &Table) -> bool {
        match self {
            Self::Choices {
                columns,
                rankers: Axis::Rows,
                ..
            } => columns.len() == 1,
            Self::Choices { .. } => table.rows.len() == 1,
            _ => false,
        }
    }
}

impl Reading {
    /// The columns that name the objects, if each row is about one.
    pub fn objects(&self, are_priorities: bool) -> Option<&[Column]> {
        let name = std::slice::from_ref(&self.name);
        match &self.shape {
            shape if are_priorities => {
                (shape.is_pairs() || shape.has_row_for_each()).then_some(name)
            }
            Shape::Pairs { partner, .. } => Some(partner),
            Shape::Grid(Grid {
                rankers: Axis::Columns,
                ..
            }) => Some(name),
            _ => None,
        }
    }
}
