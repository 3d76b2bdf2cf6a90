//! People who answered twice, and people who only share a name.

use foldhash::HashMap;
use itertools::Itertools;

use super::Table;
use super::cells::{Column, Row};
use super::columns::share;
use super::heading::Role;
use super::kind::{is_email, is_moment, is_prose};
use super::layout::Context;
use super::number::is_number;
use crate::format::spelling::fold;
use crate::format::{Advice, ReadError, Repeated};
use crate::market::Quoted;
use crate::words::counted;

/// So many doubtful pairs of rows are told one by one.
const MOST_TOLD: usize = 5;

/// The columns that tell whether two rows are one person's.
struct Identity {
    name: Column,
    /// The name is only the number or the time of an answer.
    is_serial: bool,
    /// What people call themselves: the name, or else another column, and a surname beside it.
    labels: Vec<Column>,
    address: Option<Column>,
}

/// A row that seems to be the same person's as an earlier one.
struct Twin {
    row: usize,
    earlier: usize,
    /// The column in which they agree.
    column: Column,
    /// Siblings share an address, and strangers a name.
    is_sure: bool,
}

impl Table {
    /// Leaves one row for each person, as `--repeated` says.
    pub(super) fn settle_repeats(
        &mut self,
        name: Column,
        unused: &[Column],
        context: &Context<'_>,
    ) -> Result<(), ReadError> {
        let (identity, keep) = (self.identity(name, unused), context.read.repeated);
        let is_form = self
            .own_columns()
            .any(|column| self.holds_mostly(column, is_moment));
        let may_hide_twins =
            keep.is_some() || identity.address.is_some() || (identity.is_serial && is_form);
        if !may_hide_twins && self.values(name).all_unique() {
            return Ok(());
        }
        let twins = self.twins(&identity);
        if let Some(twin) = twins.iter().find(|twin| twin.is_sure && keep.is_none()) {
            return Err(self
                .defined_twice(twin)
                .advising(self.ways_to_tell_apart(&identity, unused, true, context)));
        }
        for twin in twins.iter().filter(|twin| !twin.is_sure).take(MOST_TOLD) {
            let [one, other] =
                [twin.earlier, twin.row].map(|row| self.source.place(self.rows[row].line));
            let reading = if keep.is_some() {
                "one person"
            } else {
                "two people; give --repeated if they are one"
            };
            let shared = Quoted(self.name(&self.rows[twin.row], twin.column));
            self.doubts.push(format!(
                "{one} and {other} both have {shared}, and are read as {reading}"
            ));
        }
        if let Some(keep) = keep.filter(|_| !twins.is_empty()) {
            self.keep_one_each(&twins, keep);
        }
        let mut first_rows = HashMap::default();
        let twin = |(row, cells): (usize, &Row)| {
            let earlier = first_rows.insert(
                Some(self.name(cells, name)).filter(|name| !name.is_empty())?,
                row,
            )?;
            Some(Twin {
                row,
                earlier,
                column: name,
                is_sure: false,
            })
        };
        let Some(namesake) = self.rows.iter().enumerate().find_map(twin) else {
            return Ok(());
        };
        Err(self
            .defined_twice(&namesake)
            .advising(self.ways_to_tell_apart(&identity, unused, false, context)))
    }

    fn identity(&self, name: Column, unused: &[Column]) -> Identity {
        let is_own_address = |&column: &Column| {
            self.holds_mostly(column, is_email)
                && 2 * self.sample(column).unique().count() >= self.sample(column).count()
        };
        let is_label = |&column: &Column| {
            let is_other = |cell: &str| {
                cell.is_empty()
                    || is_number(cell)
                    || is_email(cell)
                    || is_moment(cell)
                    || is_prose(cell)
            };
            matches!(
                self.heading(column).role,
                Role::Label | Role::Person | Role::Unknown
            ) && share(self.sample_rows(), |row| is_other(self.name(row, column))) < 0.5
        };
        let is_serial = self.given_name.is_none()
            && (self.is_counter(name) || self.holds_mostly(name, is_moment));
        let first = if is_serial {
            unused.iter().copied().find(is_label)
        } else {
            Some(name)
        };
        let beside = first
            .map(|first| Column(first.0 + 1))
            .filter(|it| self.given_name.is_none() && unused.contains(it) && is_label(it));
        let address = [name]
            .into_iter()
            .chain(unused.iter().copied())
            .find(is_own_address);
        Identity {
            name,
            is_serial,
            labels: first.into_iter().chain(beside).collect(),
            address,
        }
    }

    fn twins(
        &self,
        Identity {
            name,
            is_serial,
            labels,
            address,
        }: &Identity,
    ) -> Vec<Twin> {
        let label_of = |row: usize| {
            labels
                .iter()
                .map(|&column| fold(self.name(&self.rows[row], column)))
                .collect_vec()
        };
        let address_of = |row: usize| {
            address
                .map(|column| self.name(&self.rows[row], column))
                .filter(|it| is_email(it))
                .map(fold)
        };
        let (mut by_address, mut by_label, mut twins) =
            (HashMap::default(), HashMap::default(), Vec::new());
        for row in 0..self.rows.len() {
            let (label, own_address) = (label_of(row), address_of(row));
            let same_address = own_address
                .clone()
                .and_then(|own| by_address.insert(own, row))
                .zip(*address);
            let same_label = label
                .first()
                .filter(|first| !first.is_empty())
                .and_then(|_| by_label.insert(label.clone(), row));
            twins.extend(match (same_address, same_label) {
                (Some((earlier, column)), _) => Some(Twin {
                    row,
                    earlier,
                    column,
                    is_sure: column == *name || label_of(earlier) == label,
                }),
                (_, Some(earlier)) if own_address.is_none() || address_of(earlier).is_none() => {
                    Some(Twin {
                        row,
                        earlier,
                        column: labels[0],
                        is_sure: !is_serial,
                    })
                }
                _ => None,
            });
        }
        twins
    }

    fn keep_one_each(&mut self, twins: &[Twin], keep: Repeated) {
        let mut is_dropped = vec![false; self.rows.len()];
        for twin in twins.iter() {
            is_dropped[if keep == Repeated::First {
                twin.row
            } else {
                twin.earlier
            }] = true;
        }
        let (before, mut is_dropped) = (self.rows.len(), is_dropped.into_iter());
        self.rows.retain(|_| is_dropped.next() == Some(false));
        self.remarks.push(format!(
            "without {}",
            counted(before - self.rows.len(), "repeated answer")
        ));
    }

    fn defined_twice(
        &self,
        &Twin {
            row,
            earlier,
            column,
            ..
        }: &Twin,
    ) -> ReadError {
        let (name, first) = (
            Quoted(self.name(&self.rows[row], column)),
            self.source.place(self.rows[earlier].line),
        );
        self.source.error(
            self.rows[row].line,
            format_args!("{name} is defined twice, first at {first}"),
        )
    }

    fn ways_to_tell_apart(
        &self,
        identity: &Identity,
        unused: &[Column],
        may_be_one: bool,
        context: &Context<'_>,
    ) -> Vec<Advice> {
        let name = identity.name;
        let mostly_differ = 2 * self.values(name).unique().count() >= self.rows.len();
        let keeping = [Repeated::Last, Repeated::First]
            .into_iter()
            .filter(|_| may_be_one && mostly_differ);
        let keeping = keeping.map(|keep| {
            Advice::when(format_args!("a person's {keep} row counts")).flag("repeated", keep)
        });
        let could_name = |&&column: &&Column| {
            !self.holds_mostly(column, is_moment)
                && !self.holds_mostly(column, is_prose)
                && self.values(column).count() == self.rows.len()
        };
        let others = unused
            .iter()
            .filter(could_name)
            .filter(|&&column| self.values(column).all_unique())
            .map(|&column| vec![column]);
        let joined = Some(identity.labels.clone()).filter(|labels| labels.len() > 1 && !may_be_one);
        let naming = joined.into_iter().chain(others).take(2).map(|columns| {
            context.when(
                format_args!(
                    "{} says who it is",
                    self.labels(&columns).replace(", ", " with ")
                ),
                "name-column",
                self.reference(&columns),
            )
        });
        let numbering = context.when("every row is another person", "name-column", "none");
        keeping.chain(naming).chain([numbering]).collect()
    }
}
