//! Telling the headings of a table of preferences from its first row of data.

use itertools::Itertools;

use crate::input::Axis;
use crate::input::spelling::fold;
use crate::market::Names;
use crate::table::context::Context;
use crate::table::frame::columns::share;
use crate::table::frame::header::{Prospect, RowKind};
use crate::table::guess::candidates::longest_series;
use crate::table::sheet::Sheet;
use crate::table::vocabulary::heading::place_in;
use crate::table::vocabulary::splitting::{
    SEPARATORS, are_shuffled, is_list_of, is_ranking, split,
};

impl Context<'_> {
    pub fn judge_row(&self, sheet: &Sheet, position: usize) -> RowKind {
        let (row, options) = (Prospect { sheet, position }, self.options);
        let needs_header = self.asks_for_grid() || options.rankers == Some(Axis::Columns);
        let is_plainly_headed =
            row.unlike_columns() > 0 || row.has_empty_corner() || self.is_named_by_flags(&row);
        if needs_header || is_plainly_headed || self.heads_ratings(&row) {
            return RowKind::Headings;
        }
        let first = row.cells().next().map(|(column, _)| column);
        let listed = row
            .words()
            .filter(|&(column, _)| Some(column) > first)
            .map(|(_, word)| word)
            .collect_vec();
        let recurs = |word: &str| row.below().contains(&word);
        let is_known = |word: &str| {
            self.ranked.as_ref().is_some_and(|known| {
                known.knows(word) || SEPARATORS.iter().any(|&it| is_list_of(word, it, known))
            })
        };
        match &self.ranked {
            _ if listed.is_empty() => RowKind::Unsure,
            _ if listed.iter().any(|word| is_known(word)) => RowKind::Data,
            // A first choice that is merely misspelled must not make its row a header.
            Some(ranked)
                if listed
                    .iter()
                    .all(|word| Names::nearest(word, ranked.names().iter()).is_none()) =>
            {
                RowKind::Headings
            }
            _ if row.words().any(|(_, word)| recurs(word)) => RowKind::Data,
            _ => self.judge_by_shape(&row),
        }
    }

    fn is_named_by_flags(&self, row: &Prospect<'_>) -> bool {
        let named = self.named_headings();
        row.words().any(|(_, word)| named.contains(&fold(word)))
    }

    /// Whether it names options, and the cells below rate them.
    fn heads_ratings(&self, row: &Prospect<'_>) -> bool {
        let is_rating = |cell: &str| self.ratings.place(cell).is_some();
        let names_options = self.ranked.as_ref().is_some_and(|ranked| {
            let options = row
                .words()
                .skip(1)
                .filter(|(_, word)| ranked.knows(word))
                .collect_vec();
            let below = || options.iter().flat_map(|&(column, _)| row.under(column));
            let is_listed = |cell: &str| {
                ranked.knows(cell)
                    || Names::nearest(cell, ranked.names().iter().take(100)).is_some()
            };
            options.len() > 1 && !below().all_unique() && share(below(), is_listed) == 0.0
        });
        names_options
            || (row.below().any(is_rating) && !row.cells().any(|(_, cell)| is_rating(cell)))
    }

    /// Headings count their columns, and hold none of the names that the lists below them do.
    fn judge_by_shape(&self, row: &Prospect<'_>) -> RowKind {
        for (column, word) in row.words() {
            let cells = row.under(column).collect_vec();
            let is_given = |separator| {
                self.read.list_separator == Some(separator)
                    && cells.iter().any(|cell| cell.contains(separator))
            };
            let is_list = |&separator: &char| {
                are_shuffled(&cells, separator)
                    || (separator != ' ' && is_given(separator))
                    || (separator == ';' && cells.iter().any(|it| is_ranking(it)))
            };
            if let Some(separator) = self
                .read
                .list_separator
                .into_iter()
                .chain(SEPARATORS)
                .find(is_list)
            {
                let pieces = cells
                    .iter()
                    .flat_map(|cell| split(cell, separator, None))
                    .collect_vec();
                let shares_any = split(word, separator, None)
                    .iter()
                    .any(|piece| pieces.contains(piece));
                return if shares_any || is_ranking(word) {
                    RowKind::Data
                } else {
                    RowKind::Headings
                };
            }
        }
        let series = longest_series(row.words(), |_| false);
        // Rooms are numbered too, but then so are those below them.
        let words_of = |cell: &str| place_in(cell).map(|(_, words)| words);
        let own = row
            .words()
            .find(|(column, _)| series.contains(column))
            .and_then(|(_, word)| words_of(word));
        if own.is_some() && !row.below().any(|cell| words_of(cell) == own) {
            RowKind::Headings
        } else {
            RowKind::Unsure
        }
    }
}
