//! Which columns of a table with a row for each person hold the choices, or the options of a grid.
//!
//! Choices share one small vocabulary across the columns, or are declared names. Timestamps,
//! counters, addresses and free text are neither, in any language.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::flags::CHOICE_COLUMNS;
use crate::input::spelling::fold;
use crate::market::{Names, Quoted};
use crate::table::frame::columns::{prefer, share};
use crate::table::guess::Guesser;
use crate::table::profile::{CELLS_JUDGED, overlaps};
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::{Role, place_in, rank_in, worded_place};
use crate::table::vocabulary::kind::{is_email, is_moment};
use crate::table::vocabulary::number::is_number;
use crate::table::vocabulary::splitting::{
    SEPARATORS, are_shuffled, is_list_of, is_ranking, split,
};

/// From so many rows on, a column of choices cannot well share no name with the others.
const ROWS_FOR_OVERLAP: usize = 8;

/// The most columns whose headings differ only in a place, such as `Wunsch 1` or `Primera opción`,
/// in that order. Among several such sets, one that is `favoured` wins.
pub(crate) fn longest_series<'a>(
    headings: impl Iterator<Item = (Column, &'a str)>,
    favoured: impl Fn(Column) -> bool,
) -> Vec<Column> {
    let placed = headings
        .filter_map(|(column, text)| place_in(text).map(|(place, words)| (words, (place, column))));
    let all = placed
        .into_group_map()
        .into_values()
        .filter(|series| series.len() > 1 && series.iter().map(|it| it.0).all_unique());
    match &all.max_set_by_key(|series| (favoured(series[0].1), series.len()))[..] {
        [longest] => longest.iter().sorted().map(|&(_, column)| column).collect(),
        _ => Vec::new(),
    }
}

impl Guesser<'_> {
    pub(crate) fn candidates(&self, name: Column) -> Result<Vec<Column>, ReadError> {
        let table = self.table;
        let wants_grid = self.context.asks_for_grid() || self.has_ratings();
        let choices =
            self.free_where(|column| matches!(table.heading(column).role, Role::Choice(_)));
        if !choices.is_empty() && !wants_grid {
            self.explain(
                &choices,
                "the lists",
                "each heading names a place in a list",
            );
            return Ok(choices);
        }
        let lone_list = if wants_grid { None } else { self.lone_list() };
        if let Some(columns) = self
            .question(lone_list.is_some())?
            .or(lone_list.map(|column| vec![column]))
        {
            let rule = if lone_list == Some(columns[0]) {
                "it alone holds lists"
            } else {
                "they are the options of one question"
            };
            self.explain(&columns, "the lists", rule);
            return Ok(columns);
        }
        let others = self.free_where(|column| {
            let heading = table.heading(column);
            let may_choose = matches!(
                heading.role,
                Role::Preference | Role::Choice(_) | Role::Place
            ) || (heading.role == Role::Rank
                && !table.profile(column).holds_numbers
                && self.context.read.list_separator.is_some());
            match heading.text.as_str() {
                "" => {
                    table.header.is_none()
                        && (table.profile(column).is_filled
                            || (wants_grid && (column > name || name.index() >= table.cells.width)))
                }
                text => !heading.is_plain || may_choose || self.knows(text),
            }
        });
        match self.narrow(others, name, wants_grid) {
            none if none.is_empty() => {
                refuse!(
                    "no column holds choices; name them with {}",
                    self.context.flag(CHOICE_COLUMNS)
                )
            }
            columns => {
                self.explain(
                    &columns,
                    "the lists",
                    "neither their headings nor their cells make them something else",
                );
                Ok(columns)
            }
        }
    }

    pub(crate) fn knows(&self, name: &str) -> bool {
        [&self.context.rankers, &self.context.ranked]
            .into_iter()
            .flatten()
            .any(|known| known.knows(name))
    }

    /// Whether a cell is a name of those who are ranked, or a list of them.
    pub(crate) fn is_ranked(&self, cell: &str) -> bool {
        let mut separators = self
            .context
            .read
            .list_separator
            .into_iter()
            .chain(SEPARATORS);
        self.context.ranked.as_ref().is_some_and(|known| {
            known.knows(cell) || separators.any(|it| is_list_of(cell, it, known))
        })
    }

    pub(crate) fn holds_ranked(&self, column: Column) -> bool {
        share(self.table.sample(column).take(CELLS_JUDGED), |cell| {
            self.is_ranked(cell)
        }) > 0.5
    }

    pub(crate) fn holds_lists(&self, column: Column) -> bool {
        let given = self.context.read.list_separator;
        let may_be_list = |cell: &&str| !is_moment(cell) && (given.is_some() || !is_number(cell));
        let cells = self
            .table
            .sample(column)
            .take(CELLS_JUDGED)
            .filter(may_be_list)
            .collect_vec();
        let is_list_by = |separator: char| match self.context.declared() {
            Some(known) if cells.iter().all(|cell| known.knows(cell)) => false,
            Some(known) if share(&cells, |cell| is_list_of(cell, separator, known)) >= 0.5 => true,
            _ => are_shuffled(&cells, separator),
        };
        share(&cells, |cell| is_ranking(cell)) > 0.5
            || given.map_or_else(|| SEPARATORS.into_iter().any(is_list_by), is_list_by)
    }

    /// The one column of lists, if no other holds their names.
    fn lone_list(&self) -> Option<Column> {
        let table = self.table;
        let mut lists = self.free_where(|column| self.holds_lists(column));
        prefer(&mut lists, |column| self.holds_ranked(column));
        let &[list] = &lists[..] else { return None };
        let separators = self
            .context
            .read
            .list_separator
            .into_iter()
            .chain(SEPARATORS)
            .collect_vec();
        let cells = table
            .sample(list)
            .take(CELLS_JUDGED)
            .cartesian_product(separators);
        let names: HashSet<_> = cells
            .flat_map(|(cell, separator)| split(cell, separator, None))
            .collect();
        let is_rival = |column| {
            let holds_those = share(table.sample(column), |cell| {
                names.contains(cell) && !is_number(cell)
            }) > 0.5;
            column != list && !table.has_role(column, Role::Outcome) && holds_those
        };
        let is_foreign = self.context.is_declared
            && !self.holds_ranked(list)
            && self.free.iter().any(|&it| self.holds_ranked(it));
        let is_beside_series = !self.context.is_declared
            && !self
                .series(&self.free)
                .iter()
                .all(|&it| table.profile(it).holds_numbers);
        (self.free_where(is_rival).is_empty() && !is_foreign && !is_beside_series).then_some(list)
    }

    /// The columns of the form's one question with options that is about those who are ranked.
    fn question(&self, has_list: bool) -> Result<Option<Vec<Column>>, ReadError> {
        let table = self.table;
        let options = self.free_where(|column| table.has_role(column, Role::Option));
        let question_of = |&column: &Column| table.heading(column).question().map(fold);
        let mut questions = options
            .into_iter()
            .into_group_map_by(question_of)
            .into_values()
            .sorted()
            .collect_vec();
        let is_about_ranked = |column: Column| {
            self.knows(table.heading(column).option())
                || (self.holds_ranked(column) && !table.profile(column).holds_numbers)
        };
        if has_list || self.free.iter().any(|&column| is_about_ranked(column)) {
            questions.retain(|columns| columns.iter().any(|&column| is_about_ranked(column)));
        }
        if questions.len() > 1 {
            let advice = |columns: &Vec<Column>| {
                self.choosing(
                    format_args!(
                        "it is {}",
                        Quoted(table.heading(columns[0]).question().unwrap_or_default())
                    ),
                    columns,
                )
            };
            refuse!(
                advising questions.iter().map(advice);
                "the form has several questions with options"
            );
        }
        Ok(questions.pop())
    }

    pub(crate) fn series(&self, columns: &[Column]) -> Vec<Column> {
        let table = self.table;
        let headings = columns
            .iter()
            .map(|&column| (column, table.heading(column).option()));
        longest_series(headings, |column| {
            table.has_role(column, Role::Preference) || self.holds_ranked(column)
        })
    }

    /// Leaves out the columns whose cells show that they are something else.
    fn narrow(&self, columns: Vec<Column>, name: Column, wants_grid: bool) -> Vec<Column> {
        let (table, series) = (self.table, self.series(&columns));
        let overlap: HashMap<_, _> = columns
            .iter()
            .copied()
            .zip(overlaps(self.table, &[&columns[..], &[name]].concat()))
            .collect();
        let is_vouched_for = |column: Column| {
            let is_headed_so = series.contains(&column)
                || table.has_role(column, Role::Preference)
                || self.knows(table.heading(column).option());
            is_headed_so
                || self.is_rated(column)
                || table.holds_mostly(column, |cell| worded_place(cell).is_some())
        };
        let is_free_text =
            |column| table.profile(column).holds_addresses || table.profile(column).holds_prose;
        let has_plain_names = columns.iter().any(|&column| {
            table.profile(column).is_filled
                && !is_free_text(column)
                && !table.profile(column).holds_moments
        });
        let label = self
            .label_beside(name, &columns)
            .filter(|label| overlap[label] == 0.0);
        let is_aside = |&column: &Column| {
            let is_unshared = overlap[&column] == 0.0
                && has_plain_names
                && is_free_text(column)
                && !self.holds_lists(column);
            let is_other_kind =
                table.profile(column).holds_moments || is_unshared || label == Some(column);
            let counts_rows = column < name
                && name.index() < table.cells.width
                && table.profile(column).is_counter;
            !is_vouched_for(column)
                && (counts_rows || (is_other_kind && !self.holds_ranked(column)))
        };
        let mut kept = columns
            .iter()
            .copied()
            .filter(|column| !is_aside(column))
            .collect_vec();
        if kept.is_empty() || table.header.is_none() {
            return if kept.is_empty() { columns } else { kept };
        }
        let is_option = |&column: &Column| self.knows(table.heading(column).option());
        let holds_names =
            |&column: &Column| self.holds_ranked(column) && !table.profile(column).holds_numbers;
        if self.context.is_declared && kept.iter().any(is_option) && !kept.iter().any(holds_names) {
            kept.retain(|&column| {
                is_vouched_for(column)
                    || overlap[&column] > 0.0
                    || table.profile(column).holds_numbers
            });
        } else if self.context.is_declared && kept.iter().any(holds_names) {
            kept.retain(|&column| is_vouched_for(column) || self.may_hold_ranked(column));
        } else if !wants_grid
            && (self.context.options.layout.is_none() || table.rows.len() >= ROWS_FOR_OVERLAP)
        {
            let shared = kept
                .iter()
                .copied()
                .filter(|column| overlap[column] >= 0.5 && !table.profile(*column).holds_numbers);
            let Some((first, last)) = shared.minmax().into_option() else {
                return kept;
            };
            let has_own_vocabulary = |column: Column| {
                let is_outside =
                    !(first..=last).contains(&column) && !self.are_headed_alike(&[column, first]);
                let are_values =
                    |column| table.holds_mostly(column, |cell| rank_in(cell).is_some());
                is_outside
                    && table.profile(column).is_filled
                    && overlap[&column] == 0.0
                    && !(are_values(column) && are_values(first))
            };
            kept.retain(|&column| is_vouched_for(column) || !has_own_vocabulary(column));
        }
        kept
    }

    /// After the number of an answer comes the name of who gave it, unless the choices do.
    fn label_beside(&self, name: Column, columns: &[Column]) -> Option<Column> {
        let table = self.table;
        let is_word = |&column: &Column| {
            column > name
                && !table.holds_mostly(column, |it| is_number(it) || is_moment(it) || is_email(it))
        };
        let (label, next) = columns.iter().copied().filter(is_word).next_tuple()?;
        let is_form = table.own_columns().any(|column| {
            table.profile(column).holds_moments
                || (column != name && table.profile(column).holds_addresses)
        });
        let mostly_differ = 2 * table.sample(label).unique().count() > table.sample_rows().count();
        (is_form
            && table.profile(name).is_counter
            && mostly_differ
            && !self.holds_lists(label)
            && !self.are_headed_alike(&[label, next]))
        .then_some(label)
    }

    /// Whether the headings have a beginning or an end in common.
    pub(crate) fn are_headed_alike(&self, columns: &[Column]) -> bool {
        const LEAST_SHARED_BYTES: usize = 4;
        let texts = || {
            columns
                .iter()
                .map(|&column| self.table.heading(column).text.as_bytes())
        };
        let agree = |end: fn(&[u8]) -> Option<&[u8; LEAST_SHARED_BYTES]>| {
            texts()
                .map(end)
                .all_equal_value()
                .is_ok_and(|it| it.is_some())
        };
        agree(<[u8]>::first_chunk) || agree(<[u8]>::last_chunk)
    }

    /// A misspelled choice must be an error, and must not make its column pass for something else.
    fn may_hold_ranked(&self, column: Column) -> bool {
        const CELLS_TRIED: usize = 5;
        let is_near = |cell| {
            self.context
                .ranked
                .as_ref()
                .is_some_and(|it| Names::nearest(cell, it.names().iter()).is_some())
        };
        let cells = self.table.sample(column).take(CELLS_JUDGED);
        cells.clone().any(|cell| self.is_ranked(cell))
            || share(cells.take(CELLS_TRIED), |cell| {
                cell.len() > 3 && is_near(cell)
            }) == 1.0
    }
}
