//! Capacities: a table of their own, or a column beside the lists.

use itertools::Itertools;

use super::cells::{Column, Row, Sheet};
use super::columns::prefer;
use super::header::RowKind;
use super::heading::Role;
use super::number::{count, decimal, is_placeholder};
use super::workbook::SheetChoice;
use super::{Request, Table};
use crate::format::error::{Feature, refuse};
use crate::format::file::File;
use crate::format::market::Reading;
use crate::format::parts::Spelling;
use crate::format::seats::{SeatTerms, Seats};
use crate::format::spelling::{Directory, trim};
use crate::format::{ReadError, ReadOptions};
use crate::market::{Names, Quoted};

const ADMISSIONS_ADVICE: &str = "if this is a list of admissions, give it as --outcome with --capacities-from-outcome";

/// Whose capacities a table holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::format) enum Subject {
    Objects,
    Groups,
}

/// The columns of minimums and groups, which stand beside those of capacities.
#[derive(Clone, Copy, Default)]
pub(super) struct QuotaColumns {
    minimum: Option<Column>,
    group: Option<Column>,
    group_capacity: Option<Column>,
}

impl QuotaColumns {
    pub fn of(table: &Table, options: &ReadOptions) -> Result<Self, ReadError> {
        let group_capacity = options.group_capacity_column.as_ref().filter(|_| options.group_capacities.is_none());
        Ok(Self {
            minimum: table.optional_column(options.minimum_column.as_ref())?,
            group: table.optional_column(options.group_column.as_ref())?,
            group_capacity: table.optional_column(group_capacity)?,
        })
    }

    pub fn all(self) -> impl Iterator<Item = Column> {
        [self.minimum, self.group, self.group_capacity].into_iter().flatten()
    }
}

pub(in crate::format) struct CapacityTable {
    table: Table,
    capacity: Column,
    quotas: QuotaColumns,
    /// The columns that may hold the names.
    others: Vec<Column>,
    /// All that they hold.
    pub names: Names,
}

impl CapacityTable {
    pub fn open(reading: &mut Reading<'_>, file: &File<'_>, subject: Subject) -> Result<Self, ReadError> {
        let options = reading.options;
        let (sheet, named) = match subject {
            Subject::Objects => {
                let (asked, advice) = (options.capacities_sheet.as_deref(), "name one with --capacities-sheet");
                (SheetChoice { asked, usual: "Capacities", advice }, &options.capacity_column)
            }
            Subject::Groups => {
                let advice = "call the one with the groups \"Groups\"";
                (SheetChoice { asked: None, usual: "Groups", advice }, &options.group_capacity_column)
            }
        };
        let header_advice = "put a row such as \"Name,Capacity\" above the data";
        let request = Request { separator: options.separator, sheet, header_row: None, header_advice };
        let mut table = Table::open(file, &request, judge_row)?;
        table.drop_trimmings()?;
        let quotas =
            if subject == Subject::Objects { QuotaColumns::of(&table, options)? } else { QuotaColumns::default() };
        let mut others =
            table.columns().filter(|&column| table.is_filled(column) && !quotas.all().contains(&column)).collect_vec();
        let capacity = match table.optional_column(named.as_ref())? {
            Some(column) => column,
            None => find_capacities(&table, others.clone(), subject)?,
        };
        others.retain(|&column| column != capacity);
        table.check_supported(&others)?;
        let names = others.iter().flat_map(|&column| table.values(column)).collect();
        Ok(Self { table, capacity, quotas, others, names })
    }

    pub fn noun(&self) -> Option<&'static str> {
        self.table.place_noun(self.others.iter().copied())
    }

    /// Takes the names from the column that has the most of those `listed`.
    pub fn read(self, reading: &mut Reading<'_>, listed: &Names) -> Result<Seats, ReadError> {
        let Self { table, capacity, quotas, mut others, .. } = self;
        let listed = Directory::new(listed, reading.options.exact_names);
        let matches = |column| table.values(column).unique().filter(|name| listed.knows(name)).count();
        others = others.into_iter().max_set_by_key(|&column| matches(column));
        prefer(&mut others, |column| matches!(table.heading(column).role, Role::Place | Role::Label));
        let Some(&name) = others.first() else {
            return Err(ReadError::new("the capacities have no names beside them").in_file(&table.source.file));
        };
        // Counts coincide with serial numbers, but they do not repeat the listed names better than the names do.
        if !table.has_role(capacity, Role::Capacity) && matches(capacity) > matches(name) {
            let cause = format!("{} holds names, not capacities; {ADMISSIONS_ADVICE}", table.label(capacity));
            return Err(ReadError::new(cause).in_file(&table.source.file));
        }
        reading.notes.push(format!("capacities from {}, {}", table.title(), table.label(capacity)));
        table.seats(reading, name, (capacity, quotas), false).map_err(|error| error.in_file(&table.source.file))
    }
}

/// Data has a number, and headings have none.
fn judge_row(sheet: &Sheet, position: usize) -> RowKind {
    let row = &sheet.rows[position];
    match sheet.cells.of(row).any(|(_, cell)| decimal(trim(cell)).is_some()) {
        true if row.filled() > 1 && !sheet.rows.iter().take(5).skip(1).any(|row| row.follows_blank) => RowKind::Data,
        true => RowKind::Unsure,
        false => RowKind::Headings,
    }
}

fn find_capacities(table: &Table, mut candidates: Vec<Column>, subject: Subject) -> Result<Column, ReadError> {
    let is_pair = candidates.len() == 2;
    candidates.retain(|&column| subject == Subject::Groups || Feature::named_by(&table.heading(column).text).is_none());
    prefer(&mut candidates, |column| table.has_role(column, Role::Capacity));
    prefer(&mut candidates, |column| table.holds_numbers(column));
    prefer(&mut candidates, |column| !matches!(table.heading(column).role, Role::Place | Role::Label | Role::Person));
    match candidates[..] {
        [column] => Ok(column),
        [_, second] if is_pair => Ok(second),
        _ => refuse!("any of {} may hold the capacities; name one with --capacity-column", table.labels(&candidates)),
    }
}

impl Table {
    /// Where `may_repeat`, as beside applications, a name's rows must agree.
    pub(super) fn seats(
        &self,
        reading: &mut Reading<'_>,
        names: Column,
        (capacities, quotas): (Column, QuotaColumns),
        may_repeat: bool,
    ) -> Result<Seats, ReadError> {
        reading.has_read_quotas |= quotas.all().next().is_some();
        if let Some(column) = quotas.all().chain([names, capacities]).duplicates().next() {
            refuse!("{} cannot serve two purposes", self.label(column));
        }
        let mut seats = Seats::new(&self.source);
        for row in &self.rows {
            if self.name(row, names).is_empty() && self.cell(row, capacities).is_empty() {
                continue;
            }
            let name = self.required_name(row, names)?;
            let terms = SeatTerms {
                capacity: self.count("capacity", name, row, capacities)?,
                minimum: self.filled(row, quotas.minimum).map_or(Ok(0), |it| self.count("minimum", name, row, it))?,
                group: self.group(row, quotas, &mut seats)?,
            };
            match seats.objects.find(name).map(|earlier| seats.terms[earlier.index()]) {
                Some(earlier) if may_repeat && earlier.capacity != terms.capacity => {
                    let (name, both) = (Quoted(name), format!("{} and {}", earlier.capacity, terms.capacity));
                    refuse!(at self.place(row, capacities); "{name} has two capacities, {both}")
                }
                Some(earlier) if may_repeat && earlier != terms => {
                    refuse!(at self.source.place(row.line); "{} has another minimum or group further up", Quoted(name))
                }
                Some(_) if may_repeat => {}
                Some(_) => {
                    refuse!(at self.source.place(row.line); "{} is defined twice; {ADMISSIONS_ADVICE}", Quoted(name))
                }
                None => seats.declare(name, terms, row.line)?,
            }
        }
        seats.objects.is_declared = !may_repeat;
        Ok(seats)
    }

    fn filled(&self, row: &Row, column: Option<Column>) -> Option<Column> {
        column.filter(|&column| !is_placeholder(self.cell(row, column)))
    }

    fn count(&self, what: &'static str, name: &str, row: &Row, column: Column) -> Result<u64, ReadError> {
        count(what, name, self.cell(row, column)).map_err(|error| error.at(self.place(row, column)))
    }

    /// The row's group. Its capacity need stand beside only one of its members.
    fn group(&self, row: &Row, quotas: QuotaColumns, seats: &mut Seats) -> Result<Option<Spelling>, ReadError> {
        let name = self.filled(row, quotas.group).map(|column| self.required_name(row, column)).transpose()?;
        match (name, self.filled(row, quotas.group_capacity)) {
            (Some(name), Some(column)) => {
                seats.limit_group(name, self.count("capacity", name, row, column)?, row.line)?
            }
            (None, Some(column)) => {
                refuse!(at self.place(row, column); "this is a group's capacity, but the row names no group")
            }
            (_, None) => {}
        }
        name.map(|name| seats.mention_group(name, row.line)).transpose()
    }
}
