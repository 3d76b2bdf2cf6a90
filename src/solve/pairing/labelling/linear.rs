//! A sparse linear program: minimise cᵀx over 0 ≤ x ≤ 1, with Ax ≤ b or Ax = b in each row.
//!
//! All its numbers are whole. Rows and columns have *keys*, by which a child's program finds the
//! values that its parent's had reached.

use index_vec::{IndexVec, define_index_type};

define_index_type! {
    pub struct Column = u32;
}

pub type Key = u64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sense {
    AtMost,
    Equal,
}

#[derive(Clone, Copy)]
pub struct Row {
    pub key: Key,
    pub sense: Sense,
    pub limit: i32,
    end: u32,
}

#[derive(Default)]
pub struct LinearProgram {
    pub costs: IndexVec<Column, i64>,
    pub column_keys: IndexVec<Column, Key>,
    pub rows: Vec<Row>,
    terms: Vec<(Column, i32)>,
    /// Where each column last stood among the terms.
    latest: IndexVec<Column, u32>,
}

impl LinearProgram {
    pub fn column(&mut self, key: Key, cost: i64) -> Column {
        self.column_keys.push(key);
        self.latest.push(u32::MAX);
        self.costs.push(cost)
    }

    /// Adds a term to the row that is being written. A missing column is 0.
    pub fn add(&mut self, coefficient: i32, column: Option<Column>) {
        let Some(column) = column else { return };
        let latest = self.latest[column] as usize;
        if latest >= self.start_of(self.rows.len())
            && self.terms.get(latest).is_some_and(|term| term.0 == column)
        {
            self.terms[latest].1 += coefficient;
        } else {
            self.latest[column] = self.terms.len() as u32;
            self.terms.push((column, coefficient));
        }
    }

    /// Ends the row that is being written. It is left out if the bounds on x imply it.
    /// Returns whether it was kept.
    pub fn require(&mut self, key: Key, sense: Sense, limit: i32) -> bool {
        let start = self.start_of(self.rows.len());
        let (mut end, mut most) = (start, 0);
        for position in start..self.terms.len() {
            let (column, coefficient) = self.terms[position];
            if coefficient != 0 {
                self.terms[end] = (column, coefficient);
                end += 1;
                most += coefficient.max(0);
            }
        }
        let is_implied = match sense {
            Sense::AtMost => most <= limit,
            Sense::Equal => end == start && limit == 0,
        };
        if is_implied {
            self.terms.truncate(start);
            return false;
        }
        self.terms.truncate(end);
        self.rows.push(Row {
            key,
            sense,
            limit,
            end: end as u32,
        });
        true
    }

    fn start_of(&self, row: usize) -> usize {
        row.checked_sub(1)
            .map_or(0, |before| self.rows[before].end as usize)
    }

    pub fn terms_of(&self, row: usize) -> &[(Column, i32)] {
        &self.terms[self.start_of(row)..self.rows[row].end as usize]
    }

    pub fn nonzeros(&self) -> usize {
        self.terms.len()
    }
}
