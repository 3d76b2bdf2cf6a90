//! The columns of a table with a row for each application.

use itertools::Itertools;

use super::{Planner, Shape};
use crate::format::ReadError;
use crate::format::error::refuse;
use crate::format::table::cells::Column;
use crate::format::table::columns::prefer;
use crate::format::table::heading::Role;
use crate::format::table::number::{Scale, ordinal};

impl Planner<'_> {
    pub(super) fn looks_like_pairs(&self, names: &[Column], names_repeat: bool) -> bool {
        let table = self.table;
        let is_value = |column| matches!(table.heading(column).role, Role::Rank | Role::Score | Role::Preference);
        let values = self.free_where(|column| is_value(column) && table.holds_numbers(column));
        let mut others = self.chosen.clone().unwrap_or_else(|| {
            self.free_where(|column| {
                !names.contains(&column) && !values.contains(&column) && self.may_be_partner(column)
            })
        });
        let has_choices =
            self.free.iter().any(|&column| matches!(table.heading(column).role, Role::Choice(_) | Role::Option));
        let has_series = others.iter().filter(|&&column| table.heading(column).serial().is_some()).count() > 1;
        prefer(&mut others, |column| table.has_role(column, Role::Place) && table.heading(column).is_plain);
        !has_choices && !has_series && !values.is_empty() && (names_repeat || others.len() == 1)
    }

    pub(super) fn pairs(&mut self, name: Column) -> Result<Shape, ReadError> {
        let (table, prefix) = (self.table, self.context.prefix);
        let value = match self.value {
            None => self.value_column()?,
            given => given,
        };
        self.free.retain(|&column| value.is_none_or(|value| value.0 != column));
        let partner = match self.chosen.as_deref() {
            Some(&[partner]) => partner,
            Some(_) => refuse!("a row of pairs has one partner, so {prefix}choice-columns must name one column"),
            None => self.partner_column(name)?,
        };
        self.take(partner);
        let numbers = self.free_where(|column| table.holds_numbers(column) && !table.has_role(column, Role::Capacity));
        if value.is_none() && !numbers.is_empty() {
            refuse!(
                "{} may hold ranks or scores; say which with {prefix}rank-column (low is good) \
                 or {prefix}score-column (high is good)",
                table.labels(&numbers)
            );
        }
        Ok(Shape::Pairs { partner, value })
    }

    fn may_be_partner(&self, column: Column) -> bool {
        self.may_hold_names(column) || self.table.has_role(column, Role::Preference) && self.table.is_filled(column)
    }

    /// The one column whose heading makes it a rank or, failing that, a score.
    fn value_column(&self) -> Result<Option<(Column, Scale)>, ReadError> {
        let (table, prefix) = (self.table, self.context.prefix);
        let with_role = |role| self.free_where(|column| table.has_role(column, role) && table.holds_numbers(column));
        let (mut ranks, scores) = (with_role(Role::Rank), with_role(Role::Score));
        ranks.extend(with_role(Role::Preference).into_iter().filter(|&column| self.counts_from_one(column)));
        // In `student score, college rank` the rank is not the ranker's.
        let is_crossed =
            |rank, score| table.heading(rank).mentions(Role::Place) || table.heading(score).mentions(Role::Person);
        match (&ranks[..], &scores[..]) {
            ([], []) => Ok(None),
            ([], &[score]) if with_role(Role::Preference).is_empty() => Ok(Some((score, Scale::Score))),
            (&[rank], _) if !scores.iter().any(|&score| is_crossed(rank, score)) => Ok(Some((rank, Scale::Rank))),
            _ => refuse!(
                "any of {} may give the order; name one with {prefix}rank-column or {prefix}score-column",
                table.labels(&[ranks, scores, with_role(Role::Preference)].concat().into_iter().unique().collect_vec())
            ),
        }
    }

    /// Whether a column holds whole numbers from 1, each no more common than 1, as ranks do.
    fn counts_from_one(&self, column: Column) -> bool {
        let counts = self.table.values(column).map(|cell| cell.parse::<u32>().ok().or_else(|| ordinal(cell))).counts();
        let firsts = counts.get(&Some(1)).copied().unwrap_or(0);
        counts.iter().all(|(rank, &count)| rank.is_some_and(|rank| rank > 0) && count <= firsts)
    }

    fn partner_column(&self, name: Column) -> Result<Column, ReadError> {
        let (table, context) = (self.table, self.context);
        let mut candidates = self.free_where(|column| self.may_be_partner(column));
        if let Some(ranked) = &context.ranked {
            prefer(&mut candidates, |column| table.holds(column, ranked));
        }
        let usual = if context.rankers.is_some() { Role::Person } else { Role::Place };
        prefer(&mut candidates, |column| table.has_role(column, usual));
        prefer(&mut candidates, |column| table.has_role(column, Role::Preference) && !table.holds_numbers(column));
        if table.header.is_none() {
            candidates.truncate(1);
        }
        prefer(&mut candidates, |column| !table.holds_numbers(column));
        let [partner] = candidates[..] else {
            refuse!("it is not clear which column holds the partner; name it with {}choice-columns", context.prefix)
        };
        if let (Some(rankers), Some(ranked)) = (&context.rankers, &context.ranked)
            && context.options.name_column.is_none()
            && !table.has_role(name, Role::Place)
            && table.values(partner).all(|cell| rankers.knows(cell))
            && table.values(name).all(|cell| ranked.knows(cell))
        {
            let (both, prefix) = (table.labels(&[name, partner]), context.prefix);
            refuse!("{both} both fit both sides; say which of them ranks the other with {prefix}name-column");
        }
        Ok(partner)
    }
}
