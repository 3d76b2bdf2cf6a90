//! The column that says whose row it is.

use crate::input::error::refuse;
use crate::input::flags::NAME_COLUMN;
use crate::input::{Advice, ReadError};
use crate::table::frame::columns::prefer;
use crate::table::guess::Guesser;
use crate::table::sheet::Column;
use crate::table::vocabulary::heading::Role;
use crate::table::vocabulary::number::decimal;

impl Guesser<'_> {
    /// Whether the heading leaves room for the column to hold names.
    pub(crate) fn may_hold_names(&self, column: Column) -> bool {
        let heading = self.table.heading(column);
        let is_name = matches!(
            heading.role,
            Role::Person | Role::Place | Role::Label | Role::Unknown
        );
        (is_name || !heading.is_plain && !matches!(heading.role, Role::Rank | Role::Aside))
            && self.table.profile(column).is_filled
    }

    /// The columns that head the rows equally well. There is at least one.
    pub(crate) fn name_candidates(&self) -> Result<Vec<Column>, ReadError> {
        let (table, context) = (self.table, self.context);
        if let Some(column) = table.given_name {
            return Ok(vec![column]);
        }
        let is_plainly =
            |column, role| table.has_role(column, role) && table.heading(column).is_plain;
        let heads_names =
            |column| is_plainly(column, Role::Person) || is_plainly(column, Role::Label);
        let mut candidates = self
            .free_where(|column| self.may_hold_names(column) || table.heading(column).is_email());
        let is_answer = |column| table.profile(column).holds_moments || self.holds_lists(column);
        if candidates
            .iter()
            .any(|&column| !is_answer(column) && !self.holds_ranked(column))
        {
            candidates.retain(|&column| heads_names(column) || !is_answer(column));
        }
        if !candidates.iter().any(|&column| heads_names(column))
            && let Some(&empty) = self.free.iter().find(|&&column| heads_names(column))
        {
            refuse!(advising self.ways_to_name(&candidates); "{} has no names", table.label(empty));
        }
        if let Some(rankers) = &context.rankers {
            prefer(&mut candidates, |column| {
                table.heading(column).serial().is_none() || column == Column(0)
            });
            prefer(&mut candidates, |column| table.holds(column, rankers));
            prefer(&mut candidates, |column| is_plainly(column, Role::Place));
        }
        prefer(&mut candidates, |column| is_plainly(column, Role::Person));
        prefer(&mut candidates, |column| is_plainly(column, Role::Label));
        if !candidates.iter().any(|&column| heads_names(column)) {
            let asks_for_name = |column| {
                table.has_role(column, Role::Label) && !table.heading(column).mentions(Role::Place)
            };
            prefer(&mut candidates, |column| {
                asks_for_name(column) && !table.profile(column).holds_numbers
            });
            // Of two columns of words, the one that is not ranked does the ranking. Numbers
            // coincide with anything.
            if let (Some(ranked), 2) = (&context.ranked, candidates.len())
                && !candidates
                    .iter()
                    .any(|&column| table.profile(column).holds_numbers)
            {
                prefer(&mut candidates, |column| !table.holds(column, ranked));
            }
            candidates.truncate(1);
            let is_fraction =
                |cell| decimal(cell).is_some_and(|number| 0.0 < number && number < 1.0);
            candidates.retain(|&column| !table.sample(column).any(is_fraction));
        }
        if candidates.is_empty() {
            refuse!(advising self.ways_to_name(&[]); "no column says whose row it is");
        }
        Ok(candidates)
    }

    fn ways_to_name(&self, columns: &[Column]) -> Vec<Advice> {
        let naming = |&column: &Column| {
            self.context.when(
                format_args!("{} has them", self.table.label(column)),
                NAME_COLUMN,
                self.table.reference(&[column]),
            )
        };
        let words = columns
            .iter()
            .filter(|&&column| !self.table.profile(column).holds_numbers)
            .take(2);
        words
            .map(naming)
            .chain([self
                .context
                .when("the rows are to be numbered", NAME_COLUMN, "none")])
            .collect()
    }
}
