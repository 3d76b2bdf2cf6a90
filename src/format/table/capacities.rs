//! Capacities: a table of their own, or a column beside the lists.

use itertools::Itertools;

use super::Table;
use super::cells::{Column, Row, Sheet};
use super::columns::prefer;
use super::header::RowKind;
use super::heading::Role;
use super::number::{count, decimal};
use super::open::Request;
use super::workbook::{SheetChoice, SheetRole};
use crate::format::error::{Feature, refuse};
use crate::format::file::File;
use crate::format::listings::Spelling;
use crate::format::reading::{Reading, Use};
use crate::format::seats::{SeatTerms, Seats};
use crate::format::spelling::{Directory, trim};
use crate::format::{Advice, ReadError, ReadOptions};
use crate::market::{Names, Quoted};

const ADMISSIONS_ADVICE: &str =
    "if this is a list of admissions, give it as --outcome with --capacities-from-outcome";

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
        let group_capacity = options
            .group_capacity_column
            .as_ref()
            .filter(|_| options.group_capacities.is_none());
        Ok(Self {
            minimum: table.optional_column(options.minimum_column.as_ref())?,
            group: table.optional_column(options.group_column.as_ref())?,
            group_capacity: table.optional_column(group_capacity)?,
        })
    }

    pub fn all(self) -> impl Iterator<Item = Column> {
        [self.minimum, self.group, self.group_capacity]
            .into_iter()
            .flatten()
    }
}

pub(in crate::format) struct CapacityTable {
    table: Table,
    subject: Subject,
    /// A mere list of names has none.
    capacity: Option<Column>,
    quotas: QuotaColumns,
    /// The columns that cannot hold the names.
    reserved: Vec<Column>,
    /// All that the others hold.
    pub names: Names,
}

impl CapacityTable {
    pub fn open(
        reading: &mut Reading<'_>,
        file: &File<'_>,
        subject: Subject,
    ) -> Result<Self, ReadError> {
        let options = reading.options;
        let (asked, role, named, filters) = match subject {
            Subject::Objects => (
                options.capacities_sheet.as_deref(),
                SheetRole::Capacities,
                &options.capacity_column,
                &options.capacities_filters[..],
            ),
            Subject::Groups => (
                None,
                SheetRole::Groups,
                &options.group_capacity_column,
                &[][..],
            ),
        };
        let request = Request {
            sheet: SheetChoice { asked, role },
            header_row: None,
            header_remedy: Err("Name,Capacity"),
        };
        let mut table = Table::open(reading, file, &request, judge_row)?;
        table.drop_trimmings()?;
        let (_, mut reserved) = table.filter(filters, "--capacities-where")?;
        let quotas = if subject == Subject::Objects {
            QuotaColumns::of(&table, options)?
        } else {
            QuotaColumns::default()
        };
        reserved.extend(quotas.all());
        let is_list = table.header.is_none() && table.unused([]).len() == 1;
        let capacity = match table.optional_column(named.as_ref())? {
            None if is_list => None,
            _ if subject == Subject::Objects && options.listed_capacity.is_some() => {
                refuse!("the table has capacities of its own, so --capacity does not apply")
            }
            None => Some(find_capacities(
                &table,
                table.unused(reserved.clone()),
                subject,
            )?),
            named => named,
        };
        if !is_list {
            table.check_for_notes()?;
        }
        reserved.extend(capacity);
        let names = table
            .unused(reserved.clone())
            .into_iter()
            .flat_map(|column| table.values(column))
            .collect();
        Ok(Self {
            table,
            subject,
            capacity,
            quotas,
            reserved,
            names,
        })
    }

    pub fn noun(&self) -> Option<&'static str> {
        self.table
            .place_noun(self.table.unused(self.reserved.clone()).into_iter())
    }

    pub fn read(self, reading: &mut Reading<'_>, listed: &Names) -> Result<Seats, ReadError> {
        let file = self.table.source.file.clone();
        self.seats(
            reading,
            &Directory::new(listed, reading.options.exact_names),
        )
        .map_err(|error| error.in_file(&file))
    }

    fn seats(
        mut self,
        reading: &mut Reading<'_>,
        listed: &Directory<'_>,
    ) -> Result<Seats, ReadError> {
        let name = self.name_column(reading, listed)?;
        let Self {
            mut table,
            subject,
            capacity,
            quotas,
            reserved,
            ..
        } = self;
        let Some(capacity) = capacity else {
            return table.seats_of_list(reading, name, listed);
        };
        // Counts coincide with serial numbers, but they do not repeat the listed names better than
        // the names do.
        if !table.has_role(capacity, Role::Capacity)
            && table.matches(capacity, listed) > table.matches(name, listed)
        {
            refuse!(
                "{} holds names, not capacities; {ADMISSIONS_ADVICE}",
                table.label(capacity)
            );
        }
        let unused = table.unused(reserved.into_iter().chain([name]));
        table.check_for_limits(&unused, Some(name))?;
        let seats = table.seats(reading, name, (capacity, quotas), false);
        let seats = seats.map_err(|error| error.advising(table.ways_to_select(name, &unused)))?;
        let whose = if subject == Subject::Groups {
            "the groups' "
        } else {
            ""
        };
        table.account(
            reading,
            &format!("{whose}capacities in {}", table.label(capacity)),
            &unused,
        );
        Ok(seats)
    }

    /// The column that has the most of the names that are `listed`, which may be joined from
    /// several.
    fn name_column(
        &mut self,
        reading: &Reading<'_>,
        listed: &Directory<'_>,
    ) -> Result<Column, ReadError> {
        let table = &mut self.table;
        table.join_alike(&reading.joins);
        let others = table.unused(self.reserved.clone());
        if others
            .iter()
            .all(|&column| table.matches(column, listed) == 0)
            && let Some(parts) = reading
                .joins
                .last()
                .and_then(|headings| others.get(..headings.len()))
        {
            return Ok(table.join(parts));
        }
        let mut best = others
            .into_iter()
            .max_set_by_key(|&column| table.matches(column, listed));
        prefer(&mut best, |column| {
            matches!(table.heading(column).role, Role::Place | Role::Label)
        });
        best.first()
            .copied()
            .ok_or_else(|| ReadError::new("the capacities have no names beside them"))
    }
}

/// Data has a number, and headings have none.
fn judge_row(sheet: &Sheet, position: usize) -> RowKind {
    let row = &sheet.rows[position];
    match sheet
        .cells
        .of(row)
        .any(|(_, cell)| decimal(trim(cell)).is_some())
    {
        true if row.filled() > 1
            && !sheet
                .rows
                .iter()
                .take(5)
                .skip(1)
                .any(|row| row.follows_blank) =>
        {
            RowKind::Data
        }
        true => RowKind::Unsure,
        false => RowKind::Headings,
    }
}

fn find_capacities(
    table: &Table,
    mut candidates: Vec<Column>,
    subject: Subject,
) -> Result<Column, ReadError> {
    let is_pair = candidates.len() == 2;
    candidates.retain(|&column| {
        subject == Subject::Groups || Feature::named_by(&table.heading(column).text).is_none()
    });
    prefer(&mut candidates, |column| {
        table.has_role(column, Role::Capacity)
    });
    prefer(&mut candidates, |column| table.holds_numbers(column));
    prefer(&mut candidates, |column| {
        !matches!(
            table.heading(column).role,
            Role::Place | Role::Label | Role::Person
        )
    });
    match candidates[..] {
        [column] => Ok(column),
        [_, second] if is_pair => Ok(second),
        _ if subject == Subject::Groups => refuse!(
            "any of {} may hold the capacities; name one with --group-capacity-column",
            table.labels(&candidates)
        ),
        _ => refuse!(
            advising table.ways_to_count(&candidates);
            "any of {} may hold the capacities; name one with --capacity-column", table.labels(&candidates)
        ),
    }
}

impl Table {
    fn matches(&self, column: Column, listed: &Directory<'_>) -> usize {
        self.values(column)
            .unique()
            .filter(|name| listed.knows(name))
            .count()
    }

    /// Of two columns of which one is never greater, that one may well hold minimums.
    fn ways_to_count(&self, columns: &[Column]) -> Vec<Advice> {
        let alone = |&column: &Column| {
            Advice::when(format_args!("{} holds them", self.label(column)))
                .flag("capacity-column", self.reference(&[column]))
        };
        let is_below = |low, high| {
            self.rows
                .iter()
                .all(|row| decimal(self.cell(row, low)) <= decimal(self.cell(row, high)))
        };
        let ordered = columns
            .iter()
            .take(3)
            .permutations(2)
            .find(|pair| is_below(*pair[0], *pair[1]));
        let with_minimums = ordered.map(|pair| {
            let advice = alone(pair[1]).flag("minimum-column", self.reference(&[*pair[0]]));
            Advice {
                condition: format!(
                    "{} and {} the minimums",
                    advice.condition,
                    self.label(*pair[0])
                ),
                ..advice
            }
        });
        with_minimums
            .into_iter()
            .chain(columns.iter().rev().map(alone))
            .collect()
    }

    /// The values of a column that tells the rows of one name apart, such as a year.
    fn ways_to_select(&self, names: Column, unused: &[Column]) -> Vec<Advice> {
        let tells_apart = |&&column: &&Column| {
            self.rows
                .iter()
                .map(|row| (self.name(row, names), self.name(row, column)))
                .all_unique()
        };
        let Some(&column) = unused
            .iter()
            .find(tells_apart)
            .filter(|_| !self.values(names).all_unique())
        else {
            return Vec::new();
        };
        let advice = |value| {
            let advice = Advice::when(format_args!("the rows with {} are meant", Quoted(value)));
            advice.flag(
                "capacities-where",
                format!("{}={value}", self.reference(&[column])),
            )
        };
        self.values(column).unique().take(10).map(advice).collect()
    }

    /// A first cell that nobody lists is the list's heading.
    fn seats_of_list(
        mut self,
        reading: &mut Reading<'_>,
        names: Column,
        listed: &Directory<'_>,
    ) -> Result<Seats, ReadError> {
        if self.rows.len() > 1 && !listed.knows(self.name(&self.rows[0], names)) {
            let heading = self.rows.remove(0);
            self.remarks
                .push(format!("headed {}", Quoted(self.name(&heading, names))));
        }
        let (mut seats, each) = (
            Seats::new(&self.source),
            reading.options.listed_capacity.unwrap_or(1),
        );
        self.rows
            .iter()
            .try_for_each(|row| seats.declare(self.required_name(row, names)?, each, row.line))?;
        self.account(
            reading,
            &format!(
                "a list of names, with {} each",
                crate::words::counted(each as usize, "seat")
            ),
            &[],
        );
        Ok(seats)
    }

    /// Where `may_repeat`, as beside applications, a name's rows must agree.
    pub(super) fn seats(
        &self,
        reading: &mut Reading<'_>,
        names: Column,
        (capacities, quotas): (Column, QuotaColumns),
        may_repeat: bool,
    ) -> Result<Seats, ReadError> {
        reading.used.extend(
            quotas
                .all()
                .next()
                .map(|_| Use::Quotas)
                .into_iter()
                .chain([Use::CapacityColumn]),
        );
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
                minimum: self
                    .filled(row, quotas.minimum)
                    .map_or(Ok(0), |it| self.count("minimum", name, row, it))?,
                group: self.group(row, quotas, &mut seats)?,
            };
            match seats
                .objects
                .find(name)
                .map(|earlier| seats.terms[earlier.index()])
            {
                Some(earlier) if may_repeat && earlier.capacity != terms.capacity => {
                    let (name, both) = (
                        Quoted(name),
                        format!("{} and {}", earlier.capacity, terms.capacity),
                    );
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
        column.filter(|&column| !self.is_blank(self.cell(row, column)))
    }

    pub(super) fn count(
        &self,
        what: &'static str,
        name: &str,
        row: &Row,
        column: Column,
    ) -> Result<u64, ReadError> {
        count(what, name, self.cell(row, column)).map_err(|error| error.at(self.place(row, column)))
    }

    /// The row's group. Its capacity need stand beside only one of its members.
    fn group(
        &self,
        row: &Row,
        quotas: QuotaColumns,
        seats: &mut Seats,
    ) -> Result<Option<Spelling>, ReadError> {
        let name = self
            .filled(row, quotas.group)
            .map(|column| self.required_name(row, column))
            .transpose()?;
        match (name, self.filled(row, quotas.group_capacity)) {
            (Some(name), Some(column)) => {
                seats.limit_group(name, self.count("capacity", name, row, column)?, row.line)?
            }
            (None, Some(column)) => {
                refuse!(at self.place(row, column); "this is a group's capacity, but the row names no group")
            }
            (_, None) => {}
        }
        name.map(|name| seats.mention_group(name, row.line))
            .transpose()
    }
}
