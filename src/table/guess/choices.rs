//! Putting columns of choices in order, and making sure that they are all of them and no more.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{CHOICE_COLUMNS, RANKERS, SEPARATOR};
use crate::input::spelling::{Directory, tidy};
use crate::input::{Advice, Axis, Layout, ReadError};
use crate::market::Names;
use crate::table::frame::columns::share;
use crate::table::guess::Guesser;
use crate::table::profile::{numbers_among_words, overlaps};
use crate::table::reading::Shape;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, rank_in, worded_place};
use crate::table::vocabulary::lexicon::asks_for_unwanted;
use crate::table::vocabulary::number::decimal;
use crate::table::vocabulary::splitting::is_ranking;

impl Guesser<'_> {
    pub(crate) fn choices(
        &mut self,
        name: Column,
        mut columns: Vec<Column>,
    ) -> Result<Shape, ReadError> {
        let table = self.table;
        if self.context.options.rankers == Some(Axis::Columns) {
            return Ok(Shape::choices(columns, Axis::Columns));
        } else if self.chosen.is_some() {
            return Ok(Shape::choices(columns, Axis::Rows));
        }
        let place = |&column: &Column| {
            if let Role::Choice(place) = table.heading(column).role {
                Some(place)
            } else {
                None
            }
        };
        columns.sort_by_key(place);
        if let Some(pair) = columns
            .windows(2)
            .find(|pair| place(&pair[0]).is_some() && place(&pair[0]) == place(&pair[1]))
        {
            let each = [
                columns.iter().copied().unique_by(place).collect_vec(),
                columns
                    .iter()
                    .rev()
                    .copied()
                    .unique_by(place)
                    .sorted_by_key(place)
                    .collect(),
            ];
            let advice = each.map(|columns| {
                self.choosing(
                    format_args!("{} are meant", table.labels(&columns)),
                    &columns,
                )
            });
            refuse!(advising advice; "{} claim the same place", table.labels(pair));
        }
        let series = self.series(&columns);
        let is_numbered = place(&columns[0]).is_some() || !series.is_empty();
        if place(&columns[0]).is_none() && is_numbered {
            columns = series;
        }
        self.check_for_strays(&columns)?;
        self.check_for_rankings(&columns)?;
        self.check_for_numbers(&columns)?;
        self.check_name_holds_no_choice(name, &columns)?;
        if is_numbered {
            self.explain(
                &columns,
                "the order of the choices",
                "the headings number them",
            );
        } else if table.header.is_some() && columns.len() > 1 {
            self.check_not_turned(name, &columns)?;
            self.check_for_unwanted(&columns)?;
        }
        if !is_numbered
            && table.header.is_some()
            && columns.len() > 1
            && !self.context.read.unordered
        {
            let all = columns
                .iter()
                .take(20)
                .map(|&column| table.label(column))
                .join(", ");
            let doubt = format!(
                "the headings show no order, so {all} are read as choices from the best down"
            );
            self.doubts.push(format!(
                "{doubt}; if that is right, {} says so",
                self.context.flag(CHOICE_COLUMNS)
            ));
        }
        Ok(Shape::choices(columns, Axis::Rows))
    }

    /// With `--rankers columns`, words below the headings are each column's choices. The first
    /// column may label the places.
    pub(crate) fn turned_choices(&self) -> Option<(Column, Shape)> {
        let (table, options) = (self.table, self.context.options);
        let filled = self.free_where(|column| {
            table.profile(column).is_filled || !table.heading(column).text.is_empty()
        });
        let are_words = || {
            share(
                self.table
                    .samples(self.chosen.as_deref().unwrap_or(&filled[1..])),
                |cell| rank_in(cell).is_none() || self.is_ranked(cell),
            ) > 0.5
        };
        let is_turned = options.rankers == Some(Axis::Columns)
            && !filled.is_empty()
            && self.order.is_none()
            && !self.has_ratings();
        let names_options = is_turned
            && self.holds_ranked(filled[0])
            && table
                .profile(*filled.last().unwrap_or(&filled[0]))
                .holds_numbers;
        if !is_turned
            || !options.layout.map_or_else(
                || are_words() && !names_options,
                |layout| layout == Layout::Choices,
            )
        {
            return None;
        }
        let has_labels = table.heading(filled[0]).text.is_empty()
            || table.profile(filled[0]).is_counter
            || overlaps(self.table, &filled)[0] == 0.0;
        let name = table
            .given_name
            .or(Some(filled[0]).filter(|_| has_labels))
            .or(table.row_numbers)?;
        let columns = self.chosen.clone().unwrap_or_else(|| {
            filled
                .into_iter()
                .filter(|&column| column != name)
                .collect()
        });
        Some((name, Shape::choices(columns, Axis::Columns)))
    }

    fn check_for_strays(&self, columns: &[Column]) -> Result<(), ReadError> {
        let table = self.table;
        let chosen: Names = self
            .table
            .samples(columns)
            .filter(|cell| decimal(cell).is_none())
            .collect();
        let chosen = Directory::new(&chosen, true);
        let is_stray = |column| match table.heading(column).role {
            Role::Preference => true,
            Role::Outcome => false,
            _ => table.holds(column, &chosen),
        };
        let used = columns.iter().copied().sorted().collect_vec();
        let strays = self.free_where(|column| {
            used.binary_search(&column).is_err()
                && table.profile(column).is_filled
                && is_stray(column)
        });
        if !strays.is_empty() {
            let all = used.iter().chain(&strays).copied().sorted().collect_vec();
            let advice = [
                self.choosing("they do not", columns),
                self.choosing("they do, from left to right", &all),
            ];
            refuse!(advising advice; "{} may hold choices too", table.labels(&strays));
        }
        Ok(())
    }

    /// A mark beside the choices would pass for the last of them.
    fn check_for_numbers(&self, columns: &[Column]) -> Result<(), ReadError> {
        let is_numbered = |column| {
            self.series(columns).contains(&column)
                || matches!(self.table.heading(column).role, Role::Choice(_))
        };
        match numbers_among_words(self.table, columns) {
            Some(column) if !self.context.is_declared && !is_numbered(column) => {
                refuse!(
                    "{} holds numbers where the other choices are words",
                    self.table.label(column)
                )
            }
            _ => Ok(()),
        }
    }

    /// In `Ada Lin: Kiln, Loom`, commas leave the first choice with the name.
    fn check_name_holds_no_choice(
        &self,
        name: Column,
        columns: &[Column],
    ) -> Result<(), ReadError> {
        let table = self.table;
        let chosen: Names = table.samples(columns).collect();
        let last_part = |cell| str::rsplit_once(cell, ':').map(|(_, last)| tidy(last));
        let is_choice = |cell| {
            last_part(cell).is_some_and(|it| chosen.position(it).is_some() || self.knows(it))
        };
        if table.given_name.is_none()
            && share(table.sample(name), |cell| last_part(cell).is_some()) > 0.5
            && table.sample(name).any(is_choice)
            && !table.profile(name).holds_moments
        {
            let advice = Advice::when("a colon follows each name").flag(SEPARATOR, ':');
            refuse!(advising [advice]; "the names in {} end in a choice", table.label(name));
        }
        Ok(())
    }

    /// Among several columns, a whole list would be taken for a tie.
    fn check_for_rankings(&self, columns: &[Column]) -> Result<(), ReadError> {
        let rankings = columns
            .iter()
            .filter(|&&column| self.table.holds_mostly(column, is_ranking))
            .collect_vec();
        if columns.len() > 1 && !rankings.is_empty() && self.context.read.list_separator.is_none() {
            let advice = |&&column: &&Column| {
                self.choosing(
                    format_args!("{} is the list", self.table.label(column)),
                    &[column],
                )
            };
            refuse!(
                advising rankings.iter().map(advice);
                "{} holds whole lists, beside other choices", self.table.label(*rankings[0])
            );
        }
        Ok(())
    }

    fn check_for_unwanted(&self, columns: &[Column]) -> Result<(), ReadError> {
        let (unwanted, wanted): (Vec<_>, Vec<_>) = columns
            .iter()
            .partition(|&&it| asks_for_unwanted(&self.table.heading(it).text));
        if !unwanted.is_empty() && !wanted.is_empty() {
            let advice = [
                self.avoiding(&wanted, &unwanted),
                self.choosing("it is to be ignored", &wanted),
            ];
            refuse!(
                advising advice;
                "{} seems to ask what is not wanted", self.table.label(unwanted[0])
            );
        }
        Ok(())
    }

    /// A list repeats no name, so names that repeat along the rows and never down a column are the
    /// columns' lists.
    fn check_not_turned(&self, name: Column, columns: &[Column]) -> Result<(), ReadError> {
        let table = self.table;
        let repeat_across = share(table.sample_rows(), |row| {
            !table.across(row, columns).all_unique()
        });
        let are_places = table.holds_mostly(name, |cell| worded_place(cell).is_some());
        let are_lists = table.rows.len() > 1
            && columns
                .iter()
                .all(|&column| table.values(column).all_unique());
        if self.context.options.rankers.is_none()
            && are_lists
            && (are_places || repeat_across >= 0.5)
        {
            let advice = ["columns", "rows"].map(|axis| {
                self.context
                    .when(format_args!("the {axis} are the lists"), RANKERS, axis)
            });
            refuse!(
                advising advice;
                "it is not clear whether each row or each column is one person's list"
            );
        }
        Ok(())
    }
}
