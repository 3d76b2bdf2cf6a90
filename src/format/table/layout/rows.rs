//! The columns of a table with a row for each person: choices in order, or a grid.

use itertools::Itertools;

use super::{Planner, Shape};
use crate::format::error::refuse;
use crate::format::spelling::{Directory, fold};
use crate::format::table::cells::Column;
use crate::format::table::columns::share;
use crate::format::table::heading::Role;
use crate::format::table::number::{Scale, decimal, is_number, ordinal};
use crate::format::{Axis, Layout, ReadError};
use crate::market::Names;

impl Planner<'_> {
    pub(super) fn row_each(&mut self, name: Column) -> Result<Shape, ReadError> {
        let columns = match self.chosen.clone() {
            Some(chosen) => chosen,
            None => self.candidates()?,
        };
        let layout = match self.context.options.layout {
            Some(layout) => layout,
            None => self.layout_of(name, &columns)?,
        };
        match layout {
            Layout::RankGrid => self.grid(name, columns, Scale::Rank),
            Layout::ScoreGrid => self.grid(name, columns, Scale::Score),
            _ if self.chosen.is_some() => Ok(Shape::Choices(columns)),
            _ => self.choices(columns),
        }
    }

    /// The columns that may be choices or options.
    fn candidates(&self) -> Result<Vec<Column>, ReadError> {
        let (table, prefix) = (self.table, self.context.prefix);
        let wants_grid = matches!(self.context.options.layout, Some(Layout::RankGrid | Layout::ScoreGrid));
        let choices = self.free_where(|column| matches!(table.heading(column).role, Role::Choice(_)));
        let options = self.free_where(|column| table.has_role(column, Role::Option));
        if !choices.is_empty() && !wants_grid {
            return Ok(choices);
        }
        if !options.iter().map(|&column| table.heading(column).question().map(fold)).all_equal() {
            refuse!("the form has several questions with options; name one's columns with {prefix}choice-columns");
        }
        if !options.is_empty() {
            return Ok(options);
        }
        let others = self.free_where(|column| {
            let heading = table.heading(column);
            let has_other_use =
                heading.is_plain && !matches!(heading.role, Role::Preference | Role::Choice(_) | Role::Place);
            match heading.text.as_str() {
                "" => table.header.is_none() && table.is_filled(column),
                text => !has_other_use || self.knows(text),
            }
        });
        if others.is_empty() {
            refuse!("no column holds choices; name them with {prefix}choice-columns");
        }
        Ok(others)
    }

    fn knows(&self, name: &str) -> bool {
        [&self.context.rankers, &self.context.ranked].into_iter().flatten().any(|known| known.knows(name))
    }

    /// Those of `columns` whose headings are numbered alike, in the order of their numbers.
    fn series(&self, columns: &[Column]) -> Vec<Column> {
        let serial =
            |&column: &Column| self.table.heading(column).serial().map(|(stem, number)| (stem, (number, column)));
        let mut series = columns.iter().filter_map(serial).into_group_map().into_values().max_set_by_key(Vec::len);
        match series.pop() {
            Some(longest) if longest.len() > 1 && series.is_empty() => {
                longest.into_iter().sorted().map(|(_, column)| column).collect()
            }
            _ => Vec::new(),
        }
    }

    fn layout_of(&self, name: Column, columns: &[Column]) -> Result<Layout, ReadError> {
        let (table, prefix) = (self.table, self.context.prefix);
        let headings = || columns.iter().map(|&column| table.heading(column));
        let cells = || columns.iter().flat_map(|&column| table.sample(column));
        if headings().all(|heading| matches!(heading.role, Role::Choice(_))) {
            let could_be_rank = |cell| decimal(cell).is_some_and(|number| number <= columns.len() as f64);
            if headings().all(|heading| heading.mentions(Role::Rank)) && cells().all(could_be_rank) {
                refuse!(
                    "{} may hold the option with that rank, or the rank of that option; \
                     give {prefix}layout choices or {prefix}layout rank-grid",
                    table.label(columns[0])
                );
            }
            return Ok(Layout::Choices);
        }
        if columns.len() <= 2 && table.values(name).duplicates().next().is_some() {
            refuse!(
                "names repeat in {}; if each row is one application, give {prefix}layout pairs \
                 with {prefix}rank-column or {prefix}score-column",
                table.label(name)
            );
        }
        let is_form = headings().all(|heading| heading.role == Role::Option);
        let headings_are_known = share(headings(), |heading| self.knows(heading.option())) > 0.5;
        let cells_are_known =
            self.context.ranked.as_ref().is_some_and(|ranked| share(cells(), |cell| ranked.knows(cell)) > 0.5);
        let are_words = share(cells(), |cell| !is_number(cell)) > 0.5;
        let are_numbered =
            !self.series(columns).is_empty() || headings().all(|heading| heading.role == Role::Preference);
        if !is_form
            && !headings_are_known
            && (cells_are_known || are_words && (are_numbered || self.chosen.is_some() || table.header.is_none()))
        {
            return Ok(Layout::Choices);
        }
        if are_words {
            refuse!(
                "the cells of {} are neither ranks nor scores; if they are choices in order, give {prefix}layout choices",
                table.labels(columns)
            );
        }
        let asks_for = |role| is_form && headings().all(|heading| heading.mentions(role));
        let has_fractions = cells().filter_map(decimal).any(|number| 0.0 < number && number < 1.0);
        let has_ordinals = cells().any(|cell| decimal(cell).is_none() && ordinal(cell).is_some());
        match (has_ordinals || asks_for(Role::Rank), has_fractions || asks_for(Role::Score), self.context.likely_layout)
        {
            (true, false, _) => Ok(Layout::RankGrid),
            (false, true, _) => Ok(Layout::ScoreGrid),
            (_, _, Some(layout)) if layout != Layout::Pairs => Ok(layout),
            _ => refuse!(
                "the numbers in {} may be ranks, scores or names; give {prefix}layout rank-grid (low is good), \
                 score-grid (high is good), choices (names in order) or pairs",
                table.labels(columns)
            ),
        }
    }

    /// Puts the columns in order, and makes sure that no choice is left outside them.
    fn choices(&self, mut columns: Vec<Column>) -> Result<Shape, ReadError> {
        let (table, prefix) = (self.table, self.context.prefix);
        let place =
            |&column: &Column| if let Role::Choice(place) = table.heading(column).role { Some(place) } else { None };
        columns.sort_by_key(place);
        if let Some(pair) =
            columns.windows(2).find(|pair| place(&pair[0]).is_some() && place(&pair[0]) == place(&pair[1]))
        {
            refuse!(
                "{} claim the same place; list the choices in order with {prefix}choice-columns",
                table.labels(pair)
            );
        }
        let series = self.series(&columns);
        if place(&columns[0]).is_none() && !series.is_empty() {
            columns = series;
        }

        let chosen: Names =
            columns.iter().flat_map(|&column| table.sample(column)).filter(|cell| decimal(cell).is_none()).collect();
        let chosen = Directory::new(&chosen, true);
        let is_stray = |column| match table.heading(column).role {
            Role::Preference => true,
            Role::Outcome => false,
            _ => table.holds(column, &chosen),
        };
        let used = columns.iter().copied().sorted().collect_vec();
        match self
            .free_where(|column| used.binary_search(&column).is_err() && table.is_filled(column) && is_stray(column))[..]
        {
            [] => Ok(Shape::Choices(columns)),
            ref strays => refuse!(
                "{} may hold choices too; list the choices in order with {prefix}choice-columns",
                table.labels(strays)
            ),
        }
    }

    fn grid(&self, name: Column, mut options: Vec<Column>, scale: Scale) -> Result<Shape, ReadError> {
        let table = self.table;
        if table.header.is_none() {
            refuse!("a grid needs a header that names its columns");
        }
        if self.chosen.is_none() {
            let is_text = |column| table.is_filled(column) && !table.values(column).any(is_number);
            options.retain(|&column| {
                table.has_role(column, Role::Option) || self.knows(table.heading(column).option()) || !is_text(column)
            });
        }
        if options.is_empty() {
            refuse!("no column holds numbers, so this is no grid");
        }
        let rankers = match self.context.options.rankers {
            Some(axis) => axis,
            None => self.axis(name, &options)?,
        };
        Ok(Shape::Grid { options, scale, rankers })
    }

    /// Where the rankers stand: as names from other files show, or else in the rows if nothing speaks against it.
    fn axis(&self, name: Column, options: &[Column]) -> Result<Axis, ReadError> {
        let (table, context) = (self.table, self.context);
        let rows = table.sample(name).collect_vec();
        let columns = options.iter().map(|&column| table.heading(column).option()).collect_vec();
        let fit = |names: &[&str], known: &Option<Directory<'_>>| {
            known.as_ref().map_or(0.0, |known| share(names, |name| known.knows(name)))
        };
        let upright = fit(&rows, &context.rankers) + fit(&columns, &context.ranked);
        let turned = fit(&columns, &context.rankers) + fit(&rows, &context.ranked);
        let is_open = match table.heading(name).role {
            _ if context.rankers.is_some() => true,
            Role::Person => false,
            Role::Place => table.heading(name).is_plain,
            _ => upright > 0.0,
        };
        if turned > upright {
            Ok(Axis::Columns)
        } else if turned == upright && is_open {
            refuse!("it is not clear who ranks whom; give {0}rankers rows or {0}rankers columns", context.prefix)
        } else {
            Ok(Axis::Rows)
        }
    }
}
