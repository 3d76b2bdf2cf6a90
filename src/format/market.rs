//! Reading a market: its own file, the files beside it, and the outcome.

use std::path::Path;

use encoding_rs::Encoding;

use super::assemble::assemble;
use super::document::{self, Outline};
use super::error::refuse;
use super::file::File;
use super::flags::{check_flags_apply, check_instance_is_whole};
use super::parts::{Parts, Seats};
use super::table::{self, CapacityTable, OutcomeColumns};
use super::{Capacities, InputFormat, Outcome, ReadError, ReadOptions, Unlisted, matching, tools};
use crate::market::{Market, Matching, Model, Names, Quoted, Side, Warning};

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
        Ok(Self { options, code_page, notes: Vec::new(), left_out: Names::default(), warnings: Vec::new() })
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
            let (market, outcome) = self.add_outcome(market, None)?;
            let interpretation = self.guess().map(|guess| format!("{} as an instance; {guess}", path.display()));
            return Ok(Loaded { market, outcome, interpretation });
        }

        let seat_file = match &options.capacities {
            Some(Capacities::File(path)) => Some(self.side_file(path, SeatFile::open)?),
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
        let market = assemble(&parts, &self.left_out, options)?;
        let (market, outcome) = self.add_outcome(market, outcome_columns)?;
        self.note_market(&market, parts.seats.is_some());
        self.notes.extend(self.guess());
        Ok(Loaded { market, outcome, interpretation: Some(self.notes.join("; ")) })
    }

    fn add_capacities(&mut self, parts: &mut Parts, seat_file: Option<SeatFile>) -> Result<(), ReadError> {
        if parts.seats.is_some() && self.options.capacities.is_some() {
            refuse!("the file has capacities of its own, so no flag may give others");
        }
        match seat_file {
            Some(SeatFile::Map(seats)) => parts.seats = Some(seats),
            Some(SeatFile::Table(table)) => parts.seats = Some(table.read(self, &parts.preferences.ranked.names)?),
            None => {}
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

    fn add_outcome(
        &mut self,
        mut market: Market,
        columns: Option<OutcomeColumns>,
    ) -> Result<(Market, Option<Matching>), ReadError> {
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
        market.add_warnings(std::mem::take(&mut self.warnings));
        Ok((market, outcome))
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
        if self.options.unlisted == Unlisted::Last {
            note += ", the unlisted tied last";
        }
        self.notes.push(note);
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The file of capacities. It is opened first, because its names help to make sense of the lists,
/// and read last, because the lists show which of its columns holds the names.
enum SeatFile {
    Map(Seats),
    Table(CapacityTable),
}

impl SeatFile {
    fn open(reading: &mut Reading<'_>, file: &File<'_>) -> Result<Self, ReadError> {
        match file.document() {
            Some(document) => document::read_capacities(document, file.path).map(Self::Map),
            None => CapacityTable::open(reading, file).map(Self::Table),
        }
    }

    fn names(&self) -> &Names {
        match self {
            Self::Map(seats) => &seats.objects.names,
            Self::Table(table) => &table.names,
        }
    }
}
