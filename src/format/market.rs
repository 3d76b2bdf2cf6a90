//! Reading a market: its own file, the files beside it, and the outcome.

use std::path::{Path, PathBuf};

use super::assemble::assemble;
use super::document::{self, Outline};
use super::forbid::{forbid_file, forbid_vetoes};
use super::interpretation::sample;
use super::readings::advise;
use super::unused_flags::{check_flags_apply, check_flags_were_used, check_instance_is_whole};
use super::{matching, tools};
use crate::input::error::refuse;
use crate::input::file::File;
use crate::input::flags::{CAPACITIES_FROM_OUTCOME, OUTCOME, OUTCOME_COLUMN, PRIORITIES};
use crate::input::listings::Spelling;
use crate::input::loader::{Loader, Store, code_page_of};
use crate::input::parts::Parts;
use crate::input::seats::Seats;
use crate::input::spelling::Directory;
use crate::input::{Capacities, InputFormat, Inputs, Outcome, ReadError, ReadOptions};
use crate::market::{Detail, Market, Matching, Model, Names, Nouns, Quoted, Side, Warning};
use crate::table::capacities::{CapacityTable, Subject};
use crate::table::market::{read_main, read_priorities};
use crate::table::matching::OutcomeColumns;
use crate::table::sheet::workbook::choice::with_own_sheets;
use crate::words::FLAG;

/// A market, and what came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The market.
    pub market: Market,
    /// The allocation that was really made, if the options say where it is.
    pub outcome: Option<Matching>,
    /// A few lines on how the input was understood, which end with a sample. An instance seldom
    /// needs any.
    pub interpretation: Option<String>,
    /// The pairs of [`ReadOptions::fix`], for [`Options::fix`](crate::Options::fix).
    pub fix: Option<Matching>,
    /// The matching of [`ReadOptions::no_worse_than`], for the option of that name.
    pub no_worse_than: Option<Matching>,
    /// [`ReadOptions::min_placed`], for the option of that name.
    pub min_placed: Option<usize>,
    /// [`ReadOptions::max_rank`], for the option of that name.
    pub max_rank: Option<usize>,
}

impl From<Market> for Loaded {
    fn from(market: Market) -> Self {
        Self {
            market,
            outcome: None,
            interpretation: None,
            fix: None,
            no_worse_than: None,
            min_placed: None,
            max_rank: None,
        }
    }
}

impl Loaded {
    /// Gives `options` the rules that came with the market.
    pub fn set_rules(&self, options: &mut crate::Options) {
        options.fix.clone_from(&self.fix);
        options.no_worse_than.clone_from(&self.no_worse_than);
        options.min_placed = self.min_placed;
        options.max_rank = self.max_rank;
    }

    /// Accepts only a `matching` that meets those rules.
    pub fn check_rules(&self, matching: &Matching) -> Result<(), crate::Refusal> {
        let (fix, no_worse_than) = (self.fix.as_ref(), self.no_worse_than.as_ref());
        crate::check_promises(&self.market, matching, fix, no_worse_than)?;
        crate::check_limits(&self.market, matching, self.min_placed, self.max_rank)
    }

    /// What a user is told after reading `file`: how it was understood, and what had to be
    /// repaired.
    pub(crate) fn notes(&self, file: &Path) -> impl Iterator<Item = String> {
        let read = self
            .interpretation
            .as_ref()
            .map(|lines| format!("read {}", lines.replace('\n', "\n     ")));
        read.into_iter().chain(
            self.market
                .warnings()
                .iter()
                .map(|warning| warning.line(file)),
        )
    }
}

/// Reads a market from a file of any [`InputFormat`], or from standard input if `path` is `-`.
///
/// ```
/// use kopt::format::{Capacities, ReadOptions, read_market};
///
/// let mut options = ReadOptions::default();
/// options.capacities = Some(Capacities::File("instances/seats.csv".into()));
/// assert_eq!(read_market("instances/choices.csv", &options)?.market.agents(), 8);
/// # Ok::<(), kopt::format::ReadError>(())
/// ```
pub fn read_market(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded, ReadError> {
    Inputs::default().read_market(path, options)
}

impl Inputs {
    /// Like [`read_market`], with these files before those on the disk.
    pub fn read_market(
        &self,
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Loaded, ReadError> {
        let (path, mut store) = (path.as_ref(), Store::new(self));
        load(&mut store, path, options)
            .map_err(|error| advise(error, &mut store, path, options).in_file(path))
    }
}

pub(super) fn load(
    store: &mut Store,
    path: &Path,
    options: &ReadOptions,
) -> Result<Loaded, ReadError> {
    let file = store.open(path, options.input_format, code_page_of(options)?)?;
    let options = &with_own_sheets(options, &file)?;
    check_flags_apply(options, file.format)?;
    let loaded = Loader::new(options, store, Some(&file))?.load(file)?;
    options.allow(loaded.market.warnings()).map(|()| loaded)
}

impl Loader<'_> {
    fn load(mut self, file: File<'_>) -> Result<Loaded, ReadError> {
        let (options, path) = (self.options, file.path);
        let outline = file.document().map(Outline::of).transpose()?;
        if let Some(outline) = &outline
            && outline.is_instance()?
        {
            check_instance_is_whole(options)?;
            let market = document::read_instance(outline, options)?;
            let mut loaded = self.add_matchings(market, None)?;
            check_flags_were_used(&mut self, path)?;
            loaded
                .market
                .add_warnings(std::mem::take(&mut self.warnings));
            let interpretation = self
                .guessed_encoding()
                .map(|guess| format!("{} as an instance\n{guess}", path.display()));
            return Ok(Loaded {
                interpretation,
                ..loaded
            });
        }

        let seat_file = match &options.capacities {
            Some(Capacities::File(path)) => Some(self.side_file(path, |loader, file| {
                SeatFile::open(loader, file, Subject::Objects)
            })?),
            _ => None,
        };
        let (mut parts, outcome_columns) = match (&outline, file.format) {
            (Some(outline), _) => (document::read_maps(&mut self, outline, path)?, None),
            (None, InputFormat::Table) => {
                read_main(&mut self, &file, seat_file.as_ref().map(SeatFile::names))?
            }
            (None, _) => (tools::read(&mut self, &file)?, None),
        };
        drop(file);
        self.add_capacities(&mut parts, seat_file)?;
        self.add_priorities(&mut parts)?;
        self.add_group_capacities(&mut parts)?;
        let mut market = assemble(&parts, &self.left_out, options)?;
        present(&mut market, &parts);
        for (side, vetoes) in [Side::First, Side::Second].into_iter().zip(&parts.vetoes) {
            if let Some(vetoes) = vetoes {
                forbid_vetoes(&mut self, &mut market, side, vetoes)?;
            }
        }

        let mut loaded = self.add_matchings(market, outcome_columns)?;
        check_flags_were_used(&mut self, path)?;
        self.note_unused_sheets(parts.seats.is_some() || options.capacities.is_some());
        self.notes.extend(self.guessed_encoding());
        self.note_market(&loaded.market, parts.seats.is_some());
        self.notes.push(sample(&loaded.market));
        Warning::attribute(&mut self.warnings, path);
        loaded.market.add_warnings(self.warnings);
        Ok(Loaded {
            interpretation: Some(self.notes.join("\n")),
            ..loaded
        })
    }

    fn add_group_capacities(&mut self, parts: &mut Parts) -> Result<(), ReadError> {
        let options = self.options;
        let Some((path, seats)) = options.group_capacities.as_ref().zip(parts.seats.as_mut())
        else {
            return Ok(());
        };
        let loads = self.side_file(path, |loader, file| {
            SeatFile::open(loader, file, Subject::Groups)?.read(
                loader,
                &seats.groups.names,
                usize::MAX,
            )
        })?;
        let known = Directory::new(&loads.objects.names, options.exact_names);
        for (group, name) in seats.groups.names.iter().enumerate() {
            let Some(position) = known.join(name, &mut self.warnings) else {
                let (file, hint) = (
                    loads.objects.source.name(),
                    loads.objects.names.suggestion(name),
                );
                return Err(seats.groups.error(
                    group,
                    format_args!("{file} declares no group {}{hint}", Quoted(name)),
                ));
            };
            seats.group_capacities[group] = Some(loads.terms[position].capacity);
        }
        Warning::attribute(&mut self.warnings, &seats.groups.source.file);
        Ok(())
    }

    fn add_capacities(
        &mut self,
        parts: &mut Parts,
        seat_file: Option<SeatFile>,
    ) -> Result<(), ReadError> {
        if parts.seats.is_some() && self.options.capacities.is_some() {
            refuse!("the file has capacities of its own, so no {FLAG} may give others");
        }
        if let Some(file) = seat_file {
            parts.nouns[1] = parts.nouns[1].or(file.noun());
            parts.seats = Some(file.read(
                self,
                &parts.preferences.ranked.names,
                parts.preferences.rankers.names.len(),
            )?);
        }
        Ok(())
    }

    fn add_priorities(&mut self, parts: &mut Parts) -> Result<(), ReadError> {
        let Some(path) = &self.options.priorities else {
            return parts.spread_marks(self.options.unlisted);
        };
        if parts.priorities.is_some() {
            refuse!("the file has both sides' lists, so {PRIORITIES} does not apply");
        }
        self.side_file(path, |loader, file| {
            let Some(document) = file.document() else {
                return read_priorities(loader, file, parts);
            };
            if loader.options.priorities_table != Default::default() {
                refuse!("a {FLAG} describes the table of priorities, but this is a map");
            }
            loader
                .notes
                .push(format!("{} as a map of priorities", file.path.display()));
            parts.priorities = Some(document::read_lists(document, file.path)?);
            Ok(())
        })
    }

    /// Reads the outcome, and the matchings of the rules.
    fn add_matchings(
        &mut self,
        mut market: Market,
        columns: Option<OutcomeColumns>,
    ) -> Result<Loaded, ReadError> {
        if let Some(path) = &self.options.forbid {
            forbid_file(self, &mut market, path)?;
        }
        let outcome = match (&self.options.outcome, columns) {
            (Some(Outcome::File(path)), _) => Some(matching::read(self, path, &market)?.0),
            (_, Some(columns)) => Some(columns.read(self, &market)?),
            (_, None) => None,
        };
        if self.options.capacities == Some(Capacities::FromOutcome) {
            let Some(outcome) = &outcome else {
                refuse!("{CAPACITIES_FROM_OUTCOME} needs {OUTCOME:#} or {OUTCOME_COLUMN:#}")
            };
            market.fit_capacities_to(outcome)?;
        }
        let options = self.options;
        let mut read = |path: &Option<PathBuf>| {
            path.as_ref()
                .map(|path| Ok::<_, ReadError>(matching::read(self, path, &market)?.0))
                .transpose()
        };
        let (fix, no_worse_than) = (read(&options.fix)?, read(&options.no_worse_than)?);
        market.presentation.given_nouns.clone_from(&options.nouns);
        Ok(Loaded {
            market,
            outcome,
            interpretation: None,
            fix,
            no_worse_than,
            min_placed: options.min_placed,
            max_rank: options.max_rank,
        })
    }
}

/// Gives the market the words and the further columns that a table has for its members.
fn present(market: &mut Market, parts: &Parts) {
    let spellings: Vec<_> = market
        .names(Side::First)
        .iter()
        .map(|name| parts.preferences.rankers.find(name))
        .collect();
    let in_order = |Detail { heading, cells }: &Detail| {
        let cell = |spelling: &Option<Spelling>| {
            spelling.map_or_else(String::new, |it| cells[it.index()].clone())
        };
        Detail {
            heading: heading.clone(),
            cells: spellings.iter().map(cell).collect(),
        }
    };
    market.presentation.details = parts.details.iter().map(in_order).collect();
    if let [Some(person), place] = parts.nouns {
        let usual = Nouns::of(market.model()).place.one;
        let usual = if market.model() == Model::HouseAllocation {
            "place"
        } else {
            &usual
        };
        let place = place
            .filter(|_| market.model().is_one_sided())
            .unwrap_or(usual);
        market.presentation.found_nouns = Some(Nouns::new(person, place));
    }
}

/// The file of capacities. It is opened first, because its names help to make sense of the lists,
/// and read last, because the lists show which of its columns holds the names.
enum SeatFile {
    Map(Seats),
    Table(CapacityTable),
}

impl SeatFile {
    fn open(loader: &mut Loader<'_>, file: &File<'_>, subject: Subject) -> Result<Self, ReadError> {
        match file.document() {
            Some(_) if subject == Subject::Objects && loader.options.describes_capacity_table() => {
                refuse!("a {FLAG} describes the table of capacities, but this is a map")
            }
            Some(document) => document::read_capacities(document, file.path).map(Self::Map),
            None => CapacityTable::open(loader, file, subject).map(Self::Table),
        }
    }

    fn read(
        self,
        loader: &mut Loader<'_>,
        listed: &Names,
        people: usize,
    ) -> Result<Seats, ReadError> {
        match self {
            Self::Map(seats) => Ok(seats),
            Self::Table(table) => table.read(loader, listed, people),
        }
    }

    fn noun(&self) -> Option<&'static str> {
        if let Self::Table(table) = self {
            table.noun()
        } else {
            None
        }
    }

    fn names(&self) -> &Names {
        match self {
            Self::Map(seats) => &seats.objects.names,
            Self::Table(table) => &table.names,
        }
    }
}
