//! What a table says of people besides their lists: what it calls them, and what else tells them
//! apart.

use itertools::Itertools;

use super::Table;
use super::cells::Column;
use super::heading::Role;
use super::kind::{is_email, is_moment, is_prose};
use super::number::is_number;
use crate::format::listings::Roll;
use crate::market::Detail;

const PEOPLE: &[&str] = &[
    "student",
    "pupil",
    "applicant",
    "candidate",
    "participant",
    "resident",
    "doctor",
    "employee",
    "volunteer",
    "teacher",
    "trainee",
    "intern",
    "child",
    "guest",
    "member",
    "player",
    "voter",
    "agent",
];

const PLACES: &[&str] = &[
    "project",
    "school",
    "college",
    "university",
    "programme",
    "program",
    "course",
    "club",
    "room",
    "house",
    "hospital",
    "topic",
    "elective",
    "module",
    "seminar",
    "workshop",
    "activity",
    "team",
    "lab",
    "shift",
    "slot",
    "placement",
    "object",
    "option",
];

/// Namesakes and blanks aside, a column that tells people apart has a value of its own for each.
const LEAST_DISTINCT: f64 = 0.9;

impl Table {
    /// The word for those whose rows these are. The column of their `names` has the first say.
    pub(super) fn person_noun(&self, names: Column) -> &'static str {
        self.noun(PEOPLE, [names].into_iter().chain(self.own_columns()))
            .unwrap_or("person")
    }

    pub(super) fn place_noun(&self, columns: impl Iterator<Item = Column>) -> Option<&'static str> {
        self.noun(PLACES, columns)
    }

    fn noun(
        &self,
        known: &[&'static str],
        mut columns: impl Iterator<Item = Column>,
    ) -> Option<&'static str> {
        columns.find_map(|column| {
            known
                .iter()
                .copied()
                .find(|noun| self.heading(column).has_noun(noun))
        })
    }

    /// Those of the `unused` columns that identify the people of the column of `names`.
    pub(super) fn details(&self, names: Column, people: &Roll, unused: &[Column]) -> Vec<Detail> {
        let candidates = unused
            .iter()
            .copied()
            .filter(|&column| self.may_identify(column));
        let detail = |column: Column| {
            let cells = self.cell_of_each(names, people, column)?;
            let is_distinct =
                cells.iter().unique().count() as f64 >= LEAST_DISTINCT * cells.len() as f64;
            let is_sure = self.heading(column).is_plain || self.sample(column).any(is_email);
            (is_distinct || is_sure).then(|| Detail {
                heading: self.heading(column).text.clone(),
                cells,
            })
        };
        candidates.filter_map(detail).collect()
    }

    fn may_identify(&self, column: Column) -> bool {
        let (heading, most) = (self.heading(column), |test| self.holds_mostly(column, test));
        let says_so = matches!(heading.role, Role::Person | Role::Label) || heading.is_contact();
        let looks_so = heading.role == Role::Unknown && !most(is_number) && !most(is_prose);
        !heading.text.is_empty() && !most(is_moment) && (most(is_email) || says_so || looks_so)
    }

    /// Gives nothing if somebody's rows disagree.
    fn cell_of_each(&self, names: Column, people: &Roll, column: Column) -> Option<Vec<String>> {
        let mut cells = vec![String::new(); people.names.len()];
        for row in &self.rows {
            let (known, cell) = (
                &mut cells[people.find(self.name(row, names))?.index()],
                self.name(row, column),
            );
            if known.is_empty() {
                cell.clone_into(known);
            } else if !cell.is_empty() && known != cell {
                return None;
            }
        }
        Some(cells)
    }
}
