//! Capacities: a table of their own, or a column beside the lists.

use itertools::Itertools;

use crate::input::error::{Feature, refuse};
use crate::input::file::File;
use crate::input::flags::{
    CAPACITIES_WHERE, CAPACITY, CAPACITY_COLUMN, GROUP_CAPACITY_COLUMN, MINIMUM_COLUMN,
};
use crate::input::loader::Loader;
use crate::input::seats::Seats;
use crate::input::spelling::{Directory, trim};
use crate::input::{Advice, ReadError};
use crate::market::{Names, Quoted};
use crate::table::build::people::{is_noun_for_places, place_noun};
use crate::table::build::seats::{Counts, QuotaColumns, build_seats, remedy_for_admissions};
use crate::table::check::limits::check_for_limits;
use crate::table::frame::Table;
use crate::table::frame::columns::prefer;
use crate::table::frame::header::RowKind;
use crate::table::frame::open::Request;
use crate::table::guess::BY_FLAG;
use crate::table::sheet::workbook::choice::{SheetChoice, SheetRole};
use crate::table::sheet::{Column, Sheet};
use crate::table::vocabulary::heading::{Heading, Role};
use crate::table::vocabulary::lexicon::{speaks_of_lower_limit, speaks_of_upper_limit};
use crate::table::vocabulary::number::decimal;

/// Whose capacities a table holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Objects,
    Groups,
}

pub(crate) struct CapacityTable {
    table: Table,
    subject: Subject,
    /// A mere list of names has none.
    capacity: Option<Column>,
    quotas: QuotaColumns,
    /// The columns that cannot hold the names.
    reserved: Vec<Column>,
    /// Whether a flag says where the capacities are.
    is_named: bool,
    /// All that the others hold.
    pub names: Names,
}

impl CapacityTable {
    pub fn open(
        loader: &mut Loader<'_>,
        file: &File<'_>,
        subject: Subject,
    ) -> Result<Self, ReadError> {
        let options = loader.options;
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
            named: Vec::new(),
            header_remedy: Err("Name,Capacity"),
        };
        let mut table = Table::open(loader, file, &request, judge_row)?;
        table.drop_trimmings()?;
        let (_, mut reserved) = table.filter(filters, CAPACITIES_WHERE)?;
        let quotas = if subject == Subject::Objects {
            QuotaColumns::of(&table, options)?
        } else {
            QuotaColumns::default()
        };
        reserved.extend(quotas.all());
        let is_list = table.header.is_none() && table.unused([]).len() == 1;
        let has_one_for_all = subject == Subject::Objects && options.listed_capacity.is_some();
        let capacity = match table.optional_column(named.as_ref())? {
            Some(_) if has_one_for_all => {
                refuse!("give only one of {CAPACITY} and {CAPACITY_COLUMN}")
            }
            None if is_list || has_one_for_all => None,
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
            is_named: named.is_some() || has_one_for_all,
        })
    }

    pub fn noun(&self) -> Option<&'static str> {
        place_noun(
            &self.table,
            self.table.unused(self.reserved.clone()).into_iter(),
        )
    }

    pub fn read(
        self,
        loader: &mut Loader<'_>,
        listed: &Names,
        people: usize,
    ) -> Result<Seats, ReadError> {
        let file = self.table.source.file.clone();
        self.seats(
            loader,
            &Directory::new(listed, loader.options.exact_names),
            people,
        )
        .map_err(|error| error.in_file(&file))
    }

    fn seats(
        mut self,
        loader: &mut Loader<'_>,
        listed: &Directory<'_>,
        people: usize,
    ) -> Result<Seats, ReadError> {
        let name = self.name_column(loader, listed)?;
        let table = &self.table;
        let unused = table.unused(self.reserved.iter().copied().chain([name]));
        let mut doubts = check_for_limits(table, &unused, Some(name), self.is_named)?;
        let Some(capacity) = self.capacity else {
            return self.seats_of_list(loader, name, listed, doubts);
        };
        // Counts coincide with serial numbers, but they do not repeat the listed names better than
        // the names do.
        if !self.is_named
            && !table.has_role(capacity, Role::Capacity)
            && table.count_listed(capacity, listed) > table.count_listed(name, listed)
        {
            refuse!(
                advising [as_list()];
                "{} holds names, not capacities; {}", table.label(capacity), remedy_for_admissions()
            );
        }
        let is_guessed = !self.is_named && !says_capacity(table, capacity);
        if is_guessed && self.subject == Subject::Objects {
            doubts.extend(weigh_guess(table, capacity, &unused, people)?);
        }
        if loader.explains() {
            let rule = match (self.is_named, is_guessed) {
                (true, _) => BY_FLAG,
                (_, false) => "the heading says so",
                (_, true) => "no other column fits as well",
            };
            tracing::info!("{} as the capacities: {rule}", table.label(capacity));
        }
        let seats = build_seats(
            table,
            loader,
            name,
            (Counts::In(capacity), self.quotas),
            false,
        );
        let advice = || {
            table
                .ways_to_select(name, &unused)
                .into_iter()
                .chain((is_guessed && !table.profile(capacity).holds_numbers).then(as_list))
        };
        let seats = seats.map_err(|error| error.advising(advice()))?;
        let whose = if self.subject == Subject::Groups {
            "the groups' "
        } else {
            ""
        };
        table.account(
            loader,
            &format!("{whose}capacities in {}", table.label(capacity)),
            &unused,
            doubts,
        );
        Ok(seats)
    }

    /// In a list of names, a first cell that nobody lists is the heading.
    fn seats_of_list(
        mut self,
        loader: &mut Loader<'_>,
        names: Column,
        listed: &Directory<'_>,
        mut doubts: Vec<String>,
    ) -> Result<Seats, ReadError> {
        let table = &mut self.table;
        let first = table.name(&table.rows[0], names).to_owned();
        if table.header.is_none() && table.rows.len() > 1 && !listed.knows(&first) {
            table.rows.remove(0);
            table.remarks.push(format!("headed {}", Quoted(&first)));
            if !Heading::new(&first).is_plain && !is_noun_for_places(&first) {
                doubts.push(format!(
                    "{} is read as the heading, because nobody lists it; \
                     if it is a name, put a heading above it",
                    Quoted(&first)
                ));
            }
        }
        let each = loader.options.listed_capacity.unwrap_or(1);
        let seats = build_seats(
            table,
            loader,
            names,
            (Counts::Each(each), self.quotas),
            false,
        )?;
        let words = format!(
            "a list of names, with {} each",
            crate::words::counted(each as usize, "seat")
        );
        table.account(
            loader,
            &words,
            &table.unused(self.reserved.into_iter().chain([names])),
            doubts,
        );
        Ok(seats)
    }

    /// The column that has the most of the names that are `listed`, which may be joined from
    /// several.
    fn name_column(
        &mut self,
        loader: &Loader<'_>,
        listed: &Directory<'_>,
    ) -> Result<Column, ReadError> {
        let table = &mut self.table;
        table.join_alike(&loader.joins);
        let others = table.unused(self.reserved.clone());
        if others
            .iter()
            .all(|&column| table.count_listed(column, listed) == 0)
            && let Some(parts) = loader
                .joins
                .last()
                .and_then(|headings| others.get(..headings.len()))
        {
            return Ok(table.join(parts));
        }
        let mut best = others
            .into_iter()
            .max_set_by_key(|&column| table.count_listed(column, listed));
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

fn as_list() -> Advice {
    Advice::when("the table only lists the names, and each has one seat").flag(CAPACITY, 1)
}

fn says_capacity(table: &Table, column: Column) -> bool {
    table.has_role(column, Role::Capacity) || speaks_of_upper_limit(&table.heading(column).text)
}

/// Holding numbers is no evidence that `taken` holds the capacities. This stops if a rival has
/// some, and otherwise gives the doubt that remains.
fn weigh_guess(
    table: &Table,
    taken: Column,
    unused: &[Column],
    people: usize,
) -> Result<Option<String>, ReadError> {
    let rivals = unused
        .iter()
        .copied()
        .filter(|&it| table.profile(it).holds_numbers)
        .collect_vec();
    let label = table.label(taken);
    if let Some(&rival) = rivals.iter().find(|&&it| says_capacity(table, it)) {
        refuse!(
            advising table.ways_to_count(&[rival, taken]);
            "{} or {label} may hold the capacities; name one with {CAPACITY_COLUMN}",
            table.label(rival)
        );
    }
    let never_fill_up = table
        .profile(taken)
        .range
        .is_some_and(|(least, _)| least > people as f64);
    let is_evident =
        unused.is_empty() && !never_fill_up && !table.heading(taken).mentions(Role::Label);
    let others = if rivals.is_empty() {
        String::new()
    } else {
        format!(
            ", and not {}",
            rivals.iter().map(|&it| table.label(it)).join(" or ")
        )
    };
    let doubt = format!(
        "{label} is read as the capacities{others}; \
         if that is wrong, give {CAPACITY_COLUMN} or {CAPACITY}"
    );
    Ok(
        (!is_evident && table.header.is_some() && table.profile(taken).holds_numbers)
            .then_some(doubt),
    )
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
    prefer(&mut candidates, |column| {
        table.profile(column).holds_numbers
    });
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
            "any of {} may hold the capacities; name one with {GROUP_CAPACITY_COLUMN}",
            table.labels(&candidates)
        ),
        _ => refuse!(
            advising table.ways_to_count(&candidates);
            "any of {} may hold the capacities; name one with {CAPACITY_COLUMN}",
            table.labels(&candidates)
        ),
    }
}

impl Table {
    fn count_listed(&self, column: Column, listed: &Directory<'_>) -> usize {
        self.values(column)
            .unique()
            .filter(|name| listed.knows(name))
            .count()
    }

    /// Of two columns of which one is never greater, that one may well hold minimums.
    fn ways_to_count(&self, columns: &[Column]) -> Vec<Advice> {
        let alone = |&column: &Column| {
            Advice::when(format_args!("{} holds them", self.label(column)))
                .flag(CAPACITY_COLUMN, self.reference(&[column]))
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
            let advice = alone(pair[1]).flag(MINIMUM_COLUMN, self.reference(&[*pair[0]]));
            Advice {
                condition: format!(
                    "{} and {} the minimums",
                    advice.condition,
                    self.label(*pair[0])
                ),
                ..advice
            }
        });
        // A room's number or a rent is above the seats too, so minimums need a heading that says
        // so.
        let has_minimums = columns
            .iter()
            .any(|&it| speaks_of_lower_limit(&self.heading(it).text));
        let numbers = columns.iter().filter(|&&it| {
            self.profile(it).holds_numbers && !speaks_of_lower_limit(&self.heading(it).text)
        });
        let greatest = |column| {
            self.profile(column)
                .range
                .map_or(0, |(_, greatest)| greatest as u64)
        };
        let likeliest = numbers.sorted_by_key(|&&it| (!says_capacity(self, it), greatest(it)));
        let mut ways = likeliest.map(alone).collect_vec();
        if let Some(both) = with_minimums {
            ways.insert(if has_minimums { 0 } else { ways.len() }, both);
        }
        ways.extend((!columns.iter().any(|&it| says_capacity(self, it))).then(as_list));
        ways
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
                CAPACITIES_WHERE,
                format!("{}={value}", self.reference(&[column])),
            )
        };
        self.values(column).unique().take(10).map(advice).collect()
    }
}
