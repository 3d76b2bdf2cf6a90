//! Headings that name options.

use foldhash::HashMap;

use itertools::Itertools;

use crate::input::spelling::{Directory, fold};
use crate::table::frame::Table;
use crate::table::frame::columns::share;
use crate::table::sheet::Row;
use crate::table::vocabulary::heading::Heading;

impl Table {
    /// Reads `Rank the clubs - Clay` as a question and an option, where an export or the declared
    /// names show that.
    pub(crate) fn split_questions(&mut self, ranked: Option<&Directory<'_>>) {
        let is_declared = |name: &str| ranked.is_some_and(|ranked| ranked.knows(name));
        for column in self.own_columns() {
            let text = self.heading(column).text.clone();
            let mut splits = [" - ", " – ", ": ", "->"]
                .into_iter()
                .flat_map(|mark| text.match_indices(mark).take(5));
            let parts = |(start, mark): (usize, &str)| {
                (
                    text[..start].trim_end(),
                    text[start + mark.len()..].trim_start(),
                )
            };
            let split = match splits
                .clone()
                .map(parts)
                .find(|&(_, option)| is_declared(option))
            {
                None if self.codes.is_some() => {
                    splits.find(|&(_, mark)| mark.starts_with(' ')).map(parts)
                }
                declared => declared,
            };
            if split.is_some() && self.heading(column).question().is_none() && !is_declared(&text) {
                self.headings[column.index()] = Heading::of(&text, split);
            }
        }
    }

    /// Among roommates, what stands where a row meets its own column says nothing.
    pub(crate) fn erase_diagonal(&mut self, is_grid: bool) {
        let headed: HashMap<_, _> = self
            .own_columns()
            .map(|it| (fold(self.heading(it).option()), it))
            .collect();
        let heads_a_column = |cell: &str| headed.contains_key(&fold(cell));
        let naming = self
            .columns()
            .filter(|&it| share(self.sample(it), heads_a_column) > 0.5)
            .collect_vec();
        // If several columns hold such names, they may be choices.
        let Some(&names) = naming.first().filter(|_| is_grid || naming.len() == 1) else {
            return;
        };
        let names = self.given_name.unwrap_or(names);
        let own_column = |row: &Row| {
            headed
                .get(&fold(self.name(row, names)))
                .filter(|&&it| it != names)
                .copied()
        };
        let diagonal = self
            .rows
            .iter()
            .filter_map(|row| Some((row.clone(), own_column(row)?)))
            .collect_vec();
        for (row, column) in diagonal {
            self.cells.erase(&row, column);
        }
        self.forget_profiles();
    }
}
