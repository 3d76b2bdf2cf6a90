//! Reading a market: its own file, the files beside it, and the outcome.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::assemble::assemble;
use super::document::{self, Outline};
use super::error::refuse;
use super::file::File;
use super::flags::{check_flags_apply, check_instance_is_whole};
use super::parts::{Parts, Spelling};
use super::seats::Seats;
use super::spelling::Directory;
use super::table::{self, CapacityTable, OutcomeColumns, Subject};
use super::{Capacities, InputFormat, Outcome, ReadError, ReadOptions, Unlisted, matching, tools};
use crate::market::{Detail, Market, Matching, Model, Names, Nouns, Quoted, Side, Warning};
use crate::words::counted;

/// A market, and what came with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The market.
    pub market: Market,
    /// The allocation that was really made, if the options say where it is.
    pub outcome: Option<Matching>,
    /// One line on how the input was understood. An instance seldom needs one.
    pub interpretation: Option<String>,
    /// The pairs of [`ReadOptions::fix`], for [`Options::fix`](crate::Options::fix).
    pub fix: Option<Matching>,
    /// The matching of [`ReadOptions::no_worse_than`], for the option of that name.
    pub no_worse_than: Option<Matching>,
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
    let path = path.as_ref();
    let loaded = Reading::new(options).and_then(|reading| reading.load(path));
    let allowed = loaded.and_then(|loaded| options.allow(loaded.market.warnings()).map(|()| loaded));
    allowed.map_err(|error| error.in_file(path))
}

/// What the readers of one market's files share.
pub(super) struct Reading<'a> {
    pub options: &'a ReadOptions,
    /// The user's code page, or else the first guess: files that belong together were saved alike.
    code_page: Option<&'static Encoding>,
    /// The clauses of [`Loaded::interpretation`].
    pub notes: Vec<String>,
    /// The agents whom a filter removed.
    pub left_out: Names,
    pub warnings: Vec<Warning>,
    /// Whether some table has had a use for the flags that name columns of minimums and groups.
    pub has_read_quotas: bool,
}

impl<'a> Reading<'a> {
    pub fn new(options: &'a ReadOptions) -> Result<Self, ReadError> {
        let code_page = match &options.encoding {
            Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                None => refuse!("--encoding {} is not known; try windows-1252 or shift_jis", Quoted(label)),
                known => known,
            },
            None => None,
        };
        Ok(Self {
            options,
            code_page,
            notes: Vec::new(),
            left_out: Names::default(),
            warnings: Vec::new(),
            has_read_quotas: false,
        })
    }

    fn open<'p>(&mut self, path: &'p Path, format: Option<InputFormat>) -> Result<File<'p>, ReadError> {
        let file = File::open(path, format, self.code_page)?;
        self.code_page = self.code_page.or(file.code_page());
        Ok(file)
    }

    /// Reads a file other than the market's own, which its errors then name.
    pub fn side_file<T>(
        &mut self,
        path: &Path,
        read: impl FnOnce(&mut Self, &File<'_>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        self.open(path, None).and_then(|file| read(self, &file)).map_err(|error| error.in_file(path))
    }

    fn load(mut self, path: &Path) -> Result<Loaded, ReadError> {
        let options = self.options;
        let file = self.open(path, options.input_format)?;
        check_flags_apply(options, file.format)?;
        let outline = file.document().map(Outline::of).transpose()?;
        if let Some(outline) = &outline
            && outline.is_instance()?
        {
            check_instance_is_whole(options)?;
            let market = document::read_instance(outline, options)?;
            let loaded = self.add_matchings(market, None)?;
            let interpretation = self.guess().map(|guess| format!("{} as an instance; {guess}", path.display()));
            return Ok(Loaded { interpretation, ..loaded });
        }

        let seat_file = match &options.capacities {
            Some(Capacities::File(path)) => {
                Some(self.side_file(path, |reading, file| SeatFile::open(reading, file, Subject::Objects))?)
            }
            _ => None,
        };
        let (mut parts, outcome_columns) = match (&outline, file.format) {
            (Some(outline), _) => (document::read_maps(&mut self, outline, path)?, None),
            (None, InputFormat::Table) => table::read_main(&mut self, &file, seat_file.as_ref().map(SeatFile::names))?,
            (None, _) => (tools::read(&mut self, &file)?, None),
        };
        drop(file);
        self.add_capacities(&mut parts, seat_file)?;
        self.add_priorities(&mut parts)?;
        self.add_group_capacities(&mut parts)?;
        let mut market = assemble(&parts, &self.left_out, options)?;
        present(&mut market, &parts);
        let loaded = self.add_matchings(market, outcome_columns)?;
        self.note_market(&loaded.market, parts.seats.is_some());
        self.notes.extend(self.guess());
        Ok(Loaded { interpretation: Some(self.notes.join("; ")), ..loaded })
    }

    fn add_group_capacities(&mut self, parts: &mut Parts) -> Result<(), ReadError> {
        let options = self.options;
        if (options.minimum_column.is_some() || options.group_column.is_some()) && !self.has_read_quotas {
            refuse!(
                "columns of minimums and groups stand in the table of capacities, and there is none; give --capacities"
            );
        }
        let Some((path, seats)) = options.group_capacities.as_ref().zip(parts.seats.as_mut()) else { return Ok(()) };
        let loads = self.side_file(path, |reading, file| {
            SeatFile::open(reading, file, Subject::Groups)?.read(reading, &seats.groups.names)
        })?;
        let known = Directory::new(&loads.objects.names, options.exact_names);
        for (group, name) in seats.groups.names.iter().enumerate() {
            let Some(position) = known.join(name, &mut self.warnings) else {
                let (file, hint) = (loads.objects.source.name(), loads.objects.names.suggestion(name));
                return Err(seats.groups.error(group, format_args!("{file} declares no group {}{hint}", Quoted(name))));
            };
            seats.group_capacities[group] = Some(loads.terms[position].capacity);
        }
        Ok(())
    }

    fn add_capacities(&mut self, parts: &mut Parts, seat_file: Option<SeatFile>) -> Result<(), ReadError> {
        if parts.seats.is_some() && self.options.capacities.is_some() {
            refuse!("the file has capacities of its own, so no flag may give others");
        }
        if let Some(file) = seat_file {
            parts.nouns[1] = parts.nouns[1].or(file.noun());
            parts.seats = Some(file.read(self, &parts.preferences.ranked.names)?);
        }
        Ok(())
    }

    fn add_priorities(&mut self, parts: &mut Parts) -> Result<(), ReadError> {
        let Some(path) = &self.options.priorities else { return Ok(()) };
        if parts.priorities.is_some() {
            refuse!("the file has both sides' lists, so --priorities does not apply");
        }
        self.side_file(path, |reading, file| {
            let Some(document) = file.document() else { return table::read_priorities(reading, file, parts) };
            reading.notes.push(format!("{} as a map of priorities", file.path.display()));
            parts.priorities = Some(document::read_lists(document, file.path)?);
            Ok(())
        })
    }

    /// Reads the outcome, and the matchings of the rules.
    fn add_matchings(&mut self, mut market: Market, columns: Option<OutcomeColumns>) -> Result<Loaded, ReadError> {
        let outcome = match (&self.options.outcome, columns) {
            (Some(Outcome::File(path)), _) => Some(matching::read(self, path, &market)?.0),
            (_, Some(columns)) => Some(columns.read(self, &market)?),
            (_, None) => None,
        };
        if self.options.capacities == Some(Capacities::FromOutcome) {
            let Some(outcome) = &outcome else {
                refuse!("--capacities-from-outcome needs --outcome FILE or --outcome-column COLUMN")
            };
            market.fit_capacities_to(outcome)?;
        }
        let options = self.options;
        let mut read = |path: &Option<PathBuf>| {
            path.as_ref().map(|path| Ok::<_, ReadError>(matching::read(self, path, &market)?.0)).transpose()
        };
        let (fix, no_worse_than) = (read(&options.fix)?, read(&options.no_worse_than)?);
        market.add_warnings(std::mem::take(&mut self.warnings));
        market.presentation.given_nouns.clone_from(&options.nouns);
        Ok(Loaded { market, outcome, interpretation: None, fix, no_worse_than })
    }

    fn guess(&self) -> Option<String> {
        let guessed = self.code_page.filter(|_| self.options.encoding.is_none())?;
        Some(format!("the encoding is guessed to be {} (if names look wrong, give --encoding)", guessed.name()))
    }

    fn note_market(&mut self, market: &Market, has_own_seats: bool) {
        let model = market.model();
        let count = |side| counted(market.names(side).len(), model.noun(side));
        let mut note = format!("{model} with {}", count(Side::First));
        if model != Model::Roommates {
            note += &format!(" and {}", count(Side::Second));
        }
        match self.options.capacities {
            Some(Capacities::Each(seats)) => note += &format!(" of {} each", counted(seats as usize, "seat")),
            Some(Capacities::FromOutcome) => note += " with the seats that the outcome fills",
            None if model.is_one_sided() && !has_own_seats => note += " of 1 seat each",
            _ => {}
        }
        if let groups @ 1.. = market.group_names().len() {
            note += &format!(" in {}", counted(groups, "group"));
        }
        if market.structure().has_minimums() {
            note += if self.options.optional { ", with optional minimums" } else { ", with minimums" };
        }
        if self.options.unlisted == Unlisted::Last {
            note += ", the unlisted tied last";
        }
        self.notes.push(note);
    }
}

/// Gives the market the words and the further columns that a table has for its members.
fn present(market: &mut Market, parts: &Parts) {
    let spellings: Vec<_> = market.names(Side::First).iter().map(|name| parts.preferences.rankers.find(name)).collect();
    let in_order = |Detail { heading, cells }: &Detail| {
        let cell = |spelling: &Option<Spelling>| spelling.map_or_else(String::new, |it| cells[it.index()].clone());
        Detail { heading: heading.clone(), cells: spellings.iter().map(cell).collect() }
    };
    market.presentation.details = parts.details.iter().map(in_order).collect();
    if let [Some(person), place] = parts.nouns {
        let usual = Nouns::of(market.model()).place.one;
        let usual = if market.model() == Model::HouseAllocation { "place" } else { &usual };
        let place = place.filter(|_| market.model().is_one_sided()).unwrap_or(usual);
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
    fn open(reading: &mut Reading<'_>, file: &File<'_>, subject: Subject) -> Result<Self, ReadError> {
        match file.document() {
            Some(document) => document::read_capacities(document, file.path).map(Self::Map),
            None => CapacityTable::open(reading, file, subject).map(Self::Table),
        }
    }

    fn read(self, reading: &mut Reading<'_>, listed: &Names) -> Result<Seats, ReadError> {
        match self {
            Self::Map(seats) => Ok(seats),
            Self::Table(table) => table.read(reading, listed),
        }
    }

    fn noun(&self) -> Option<&'static str> {
        if let Self::Table(table) = self { table.noun() } else { None }
    }

    fn names(&self) -> &Names {
        match self {
            Self::Map(seats) => &seats.objects.names,
            Self::Table(table) => &table.names,
        }
    }
}
