//! Whether a table with a row for each person holds choices in order, or is a grid.

use itertools::Itertools;

use crate::input::error::refuse;
use crate::input::flags::{BLANK, LAYOUT, SCALE};
use crate::input::{Advice, Layout, ReadError, Zero};
use crate::table::frame::columns::share;
use crate::table::guess::{BY_FLAG, Guesser};
use crate::table::profile::overlaps;
use crate::table::reading::{Scale, Shape};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, place_in, rank_in, worded_place};
use crate::table::vocabulary::lexicon::{Tone, tone};
use crate::table::vocabulary::number::{decimal, is_number};

/// A scale in words has at most so many.
const MOST_RATINGS: usize = 7;

impl Guesser<'_> {
    pub(crate) fn row_each(&mut self, name: Column) -> Result<Shape, ReadError> {
        let columns = self
            .chosen
            .clone()
            .map_or_else(|| self.candidates(name), Ok)?;
        let layout = self.context.options.layout;
        if self.chosen.is_some() {
            self.explain(&columns, "the lists", BY_FLAG);
        }
        if layout != Some(Layout::Choices) && columns.iter().any(|&column| self.is_rated(column)) {
            self.explain(&columns, "a grid", "they hold the words of the scale");
            return self.grid(name, columns, Scale::Words);
        }
        match layout.map_or_else(|| self.layout_of(name, &columns), Ok)? {
            Layout::RankGrid => self.grid(name, columns, Scale::Rank),
            Layout::ScoreGrid => self.grid(name, columns, Scale::Score),
            _ => self.choices(name, columns),
        }
    }

    fn layout_of(&self, name: Column, columns: &[Column]) -> Result<Layout, ReadError> {
        let (table, when) = (self.table, |condition, layout: Layout| {
            self.context.when(condition, LAYOUT, layout)
        });
        let headings = || columns.iter().map(|&column| table.heading(column));
        let as_choices = || when("they are names in order", Layout::Choices);
        if headings().all(|heading| matches!(heading.role, Role::Choice(_))) {
            let could_be_rank =
                |cell| decimal(cell).is_some_and(|number| number <= columns.len() as f64);
            if headings().all(|heading| heading.mentions(Role::Rank))
                && self.table.samples(columns).all(could_be_rank)
            {
                refuse!(
                    advising [as_choices(), when("they are ranks", Layout::RankGrid)];
                    "{} may hold the option with that rank, or the rank of that option",
                    table.label(columns[0])
                );
            }
            return Ok(Layout::Choices);
        }
        if self.may_be_pairs(name, columns) {
            let as_answers = when("someone answered twice", Layout::Choices);
            refuse!(
                advising [when("each row is one application", Layout::Pairs), as_answers];
                "names repeat in {}", table.label(name)
            );
        }
        if self.are_choices(columns) {
            self.explain(columns, "choices", "the cells are names");
            return Ok(Layout::Choices);
        }
        if share(self.table.samples(columns), |cell| rank_in(cell).is_none()) > 0.5 {
            let advice = self.as_ratings(columns).into_iter().chain(
                (!self.look_rated(columns))
                    .then(|| self.choosing("they are names in order", columns)),
            );
            refuse!(
                advising advice.collect_vec();
                "the cells of {} are neither ranks nor scores", table.labels(columns)
            );
        }
        let direction = self.direction(columns);
        if let Some((scale, rule)) = direction {
            self.explain(columns, &format!("a grid where {}", scale.describe()), rule);
        }
        match (
            direction.map(|(scale, _)| scale),
            self.context.likely_layout,
        ) {
            (Some(Scale::Rank), _) => Ok(Layout::RankGrid),
            (Some(_), _) => Ok(Layout::ScoreGrid),
            (None, Some(layout)) if layout != Layout::Pairs => Ok(layout),
            _ => {
                let grids = [
                    when("low is good", Layout::RankGrid),
                    when("high is good", Layout::ScoreGrid),
                ];
                let may_be_names = !self.is_form(columns) && !self.are_options(columns);
                refuse!(
                    advising grids.into_iter().chain(may_be_names.then(as_choices));
                    "the numbers in {} may be ranks{}",
                    table.labels(columns),
                    if may_be_names { ", scores or names" } else { " or scores" }
                )
            }
        }
    }

    pub(crate) fn is_form(&self, columns: &[Column]) -> bool {
        columns
            .iter()
            .all(|&column| self.table.has_role(column, Role::Option))
    }

    /// Whether the headings are known names.
    pub(crate) fn are_options(&self, columns: &[Column]) -> bool {
        share(columns, |&column| {
            self.knows(self.table.heading(column).option())
        }) > 0.5
    }

    fn may_be_pairs(&self, name: Column, columns: &[Column]) -> bool {
        let has_room = match *columns {
            [only] => !self.holds_lists(only),
            [one, other] => {
                self.table.profile(one).holds_numbers || self.table.profile(other).holds_numbers
            }
            _ => false,
        };
        let is_settled = self.context.read.repeated.is_some()
            || self.are_options(columns)
            || !self.series(columns).is_empty();
        has_room && !is_settled && !self.table.values(name).all_unique()
    }

    fn are_choices(&self, columns: &[Column]) -> bool {
        let (table, context, is_form) = (self.table, self.context, self.is_form(columns));
        let are_words = share(self.table.samples(columns), |cell| !is_number(cell)) > 0.5;
        let is_split = |separator| {
            context.rankers.is_none()
                && self
                    .table
                    .samples(columns)
                    .any(|cell| cell.contains(separator))
        };
        let are_known = share(self.table.samples(columns), |cell| self.is_ranked(cell)) > 0.5
            && (are_words || !is_form);
        let is_list = matches!(*columns, [only] if self.holds_lists(only))
            || context.read.list_separator.is_some_and(is_split);
        if self.are_options(columns) {
            return false;
        } else if are_known || is_list {
            return true;
        }
        let is_series = !self.series(columns).is_empty();
        if !are_words {
            return is_series && !is_form && self.are_padded(columns);
        }
        let are_wishes = columns
            .iter()
            .all(|&column| table.has_role(column, Role::Preference));
        let are_in_order = is_series
            || (!is_form
                && (are_wishes
                    || self.chosen.is_some()
                    || table.header.is_none()
                    || self.are_akin(columns)));
        let are_places = share(self.table.samples(columns), |cell| {
            worded_place(cell).is_some()
        }) > 0.5;
        are_in_order && !are_places && (are_wishes || !self.look_rated(columns))
    }

    /// Whether the headings are alike and the cells share a vocabulary, or a lone heading asks for
    /// a first choice.
    fn are_akin(&self, columns: &[Column]) -> bool {
        match *columns {
            [only] => place_in(&self.table.heading(only).text).is_some_and(|(place, _)| place == 1),
            _ => {
                self.are_headed_alike(columns)
                    && overlaps(self.table, columns)
                        .iter()
                        .any(|&overlap| overlap >= 0.5)
            }
        }
    }

    /// Whether the rows are filled from the left and several stop early, as lists do and ranks need
    /// not.
    fn are_padded(&self, columns: &[Column]) -> bool {
        let table = self.table;
        let is_empty = |cell: &str| {
            table.is_blank(cell)
                || (cell == "0" && self.context.options.zero == Some(Zero::Unlisted))
        };
        let lists = table
            .sample_rows()
            .map(|row| {
                columns
                    .iter()
                    .map(|&column| table.name(row, column))
                    .collect_vec()
            })
            .collect_vec();
        let length = |cells: &Vec<&str>| cells.iter().take_while(|cell| !is_empty(cell)).count();
        let is_list = |cells: &Vec<&str>| {
            let (listed, rest) = cells.split_at(length(cells));
            listed.iter().all_unique()
                && listed.iter().all(|cell| cell.parse::<u64>().is_ok())
                && rest.iter().all(|cell| is_empty(cell))
        };
        let skips_a_rank = |cells: &Vec<&str>| {
            cells[..length(cells)]
                .iter()
                .any(|cell| cell.parse().is_ok_and(|it: usize| it > length(cells)))
        };
        lists.iter().all(is_list)
            && lists
                .iter()
                .filter(|cells| length(cells) < columns.len() && skips_a_rank(cells))
                .count()
                > 1
    }

    /// Whether there are fewer different cells than some row has, which choices do not have.
    fn look_rated(&self, columns: &[Column]) -> bool {
        let fullest = self
            .table
            .sample_rows()
            .map(|row| self.table.across(row, columns).count())
            .max()
            .unwrap_or(0);
        self.table.samples(columns).unique().take(fullest).count() < fullest
    }

    /// The words as a scale, in the order of their tones as far as those are known.
    fn as_ratings(&self, columns: &[Column]) -> Option<Advice> {
        let overlaps = overlaps(self.table, columns);
        let rated = columns
            .iter()
            .zip(overlaps)
            .filter(|&(_, overlap)| overlap > 0.0)
            .map(|(&column, _)| column)
            .collect_vec();
        let words = self
            .table
            .samples(&rated)
            .unique()
            .take(MOST_RATINGS + 1)
            .collect_vec();
        let by_tone = words
            .iter()
            .copied()
            .sorted_by_key(|word| tone(word).unwrap_or(Tone::Middling));
        let (refusals, ratings): (Vec<_>, Vec<_>) =
            by_tone.partition(|word| tone(word) == Some(Tone::Bad));
        let advice = Advice::when("they are ratings, and this is their order from the best")
            .flag(SCALE, ratings.join(","));
        let is_scale = !ratings.is_empty() && words.len() <= MOST_RATINGS;
        is_scale.then(|| {
            refusals
                .into_iter()
                .fold(advice, |advice, refusal| advice.flag(BLANK, refusal))
        })
    }
}
