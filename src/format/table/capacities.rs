//! Capacities: a table of their own, or a column beside the lists.

use itertools::Itertools;

use super::cells::{Column, Sheet};
use super::columns::prefer;
use super::header::RowKind;
use super::heading::Role;
use super::number::{capacity, decimal};
use super::workbook::SheetChoice;
use super::{Request, Table};
use crate::format::ReadError;
use crate::format::error::{Unsupported, refuse};
use crate::format::file::File;
use crate::format::market::Reading;
use crate::format::parts::Seats;
use crate::format::spelling::{Directory, trim};
use crate::market::{Names, Quoted};

const ADMISSIONS_ADVICE: &str = "if this is a list of admissions, give it as --outcome with --capacities-from-outcome";

pub(in crate::format) struct CapacityTable {
    table: Table,
    capacity: Column,
    /// The columns that may hold the names.
    others: Vec<Column>,
    /// All that they hold.
    pub names: Names,
}

impl CapacityTable {
    pub fn open(reading: &mut Reading<'_>, file: &File<'_>) -> Result<Self, ReadError> {
        let options = reading.options;
        let asked = options.capacities_sheet.as_deref();
        let sheet = SheetChoice { asked, usual: "Capacities", advice: "name one with --capacities-sheet" };
        let header_advice = "put a row such as \"Name,Capacity\" above the data";
        let request = Request { separator: options.separator, sheet, header_row: None, header_advice };
        let mut table = Table::open(file, &request, judge_row)?;
        table.drop_trimmings()?;
        let capacity = match table.optional_column(options.capacity_column.as_ref())? {
            Some(column) => column,
            None => find_capacities(&table)?,
        };
        let others = table.columns().filter(|&column| column != capacity && table.is_filled(column)).collect_vec();
        table.check_supported(&others)?;
        let names = others.iter().flat_map(|&column| table.values(column)).collect();
        Ok(Self { table, capacity, others, names })
    }

    /// Takes the names from the column that has the most of those `listed`.
    pub fn read(self, reading: &mut Reading<'_>, listed: &Names) -> Result<Seats, ReadError> {
        let Self { table, capacity, mut others, .. } = self;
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
        table.seats(name, capacity, false).map_err(|error| error.in_file(&table.source.file))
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

fn find_capacities(table: &Table) -> Result<Column, ReadError> {
    let mut candidates = table.columns().filter(|&column| table.is_filled(column)).collect_vec();
    let is_pair = candidates.len() == 2;
    candidates.retain(|&column| Unsupported::named_by(&table.heading(column).text).is_none());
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
    pub(super) fn seats(&self, names: Column, capacities: Column, may_repeat: bool) -> Result<Seats, ReadError> {
        let mut seats = Seats::new(&self.source);
        for row in &self.rows {
            let (name, cell) = (self.name(row, names), self.cell(row, capacities));
            if name.is_empty() && cell.is_empty() {
                continue;
            }
            let name = self.required_name(row, names)?;
            let capacity = capacity(name, cell).map_err(|error| error.at(self.place(row, capacities)))?;
            match seats.objects.find(name).map(|earlier| seats.capacities[earlier.index()]) {
                Some(earlier) if may_repeat && earlier != capacity => {
                    refuse!(at self.place(row, capacities); "{} has two capacities, {earlier} and {capacity}", Quoted(name))
                }
                Some(_) if may_repeat => {}
                Some(_) => refuse!(
                    at self.source.place(row.line);
                    "{} is defined twice; {ADMISSIONS_ADVICE}", Quoted(name)
                ),
                None => seats.declare(name, capacity, row.line)?,
            }
        }
        seats.objects.is_declared = !may_repeat;
        Ok(seats)
    }
}
