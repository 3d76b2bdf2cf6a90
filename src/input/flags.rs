//! The flags for reading a market. Each is defined here and nowhere else: its name, its help and
//! its effect. The command, manifests and Python all go by these tables, and messages use the
//! constants.

use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;

use crate::input::{Capacities, Outcome, ReadOptions, TableOptions};
use crate::words::Flag;

/// A flag that sets a field of `T`.
pub(crate) struct Definition<T> {
    pub flag: Flag,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub help: &'static str,
    pub set: fn(&mut T, &OsStr) -> Result<(), String>,
}

/// Makes a table of definitions, and a constant for each flag. A switch has no name for its value.
macro_rules! flags {
    ($table:ident: $options:ty; $(#[doc = $help:literal] $constant:ident = $name:literal $value:literal, $set:expr;)+) => {
        $(
            #[doc = $help]
            pub(crate) const $constant: Flag = Flag::taking($name, $value);
        )+
        pub(crate) const $table: &[Definition<$options>] =
            &[$(Definition { flag: $constant, help: $help, set: $set }),+];
    };
}

flags! {
    MARKET_FLAGS: ReadOptions;
    /// The kind of market, where the file does not settle it
    MODEL = "model" "MODEL", |it, value| parse_once(&mut it.model, value);
    /// A table or a map of names and capacities, or only a list of the names
    CAPACITIES = "capacities" "FILE",
        |it, value| add_capacities(it, Capacities::File(value.into()));
    /// One capacity for all
    CAPACITY = "capacity" "N", |it, value| add_capacities(it, Capacities::Each(parsed(value)?));
    /// Give each object as many seats as the actual outcome fills
    CAPACITIES_FROM_OUTCOME = "capacities-from-outcome" "",
        |it, value| {
        if parsed(value)? {
            add_capacities(it, Capacities::FromOutcome)
        } else {
            Ok(())
        }
    };
    /// The lists of the colleges, or of a marriage market's right side
    PRIORITIES = "priorities" "FILE", |it, value| once(&mut it.priorities, value.into());
    /// The allocation that was really made
    OUTCOME = "outcome" "FILE", |it, value| once(&mut it.outcome, Outcome::File(value.into()));
    /// What it means that a list leaves someone out [default: unacceptable]
    UNLISTED = "unlisted" "MEANING", |it, value| assign(&mut it.unlisted, value);
    /// Refuse a market that would be repaired with a warning
    STRICT = "strict" "", |it, value| assign(&mut it.strict, value);
    /// The kind of file, where neither its name nor its contents tell
    INPUT_FORMAT = "input-format" "KIND", |it, value| parse_once(&mut it.input_format, value);
    /// The encoding of text that is not Unicode, such as windows-1250
    ENCODING = "encoding" "NAME", |it, value| parse_once(&mut it.encoding, value);
    /// The categories of a PrefLib cat file that can be matched, by name or number
    ACCEPTABLE = "acceptable" "LIST",
        |it, value| parsed(value).map(|list: String| it.acceptable.extend(list.split(',').map(String::from)));
    /// Keep names apart that differ only in case, spacing or Unicode form
    EXACT_NAMES = "exact-names" "", |it, value| assign(&mut it.exact_names, value);
    /// What to call those who choose and what they get, such as student,project
    NOUNS = "nouns" "PERSON,PLACE", |it, value| parse_once(&mut it.nouns, value);
    /// The pairs in this table are not acceptable
    FORBID = "forbid" "FILE", |it, value| once(&mut it.forbid, value.into());
}

flags! {
    RULE_FLAGS: ReadOptions;
    /// The matching must hold the pairs in this file
    FIX = "fix" "FILE", |it, value| once(&mut it.fix, value.into());
    /// Nobody may be worse off than in the matching in this file
    NO_WORSE_THAN = "no-worse-than" "FILE", |it, value| once(&mut it.no_worse_than, value.into());
    /// The matching must place at least N people; in house allocation and college admission
    MIN_PLACED = "min-placed" "N", |it, value| parse_once(&mut it.min_placed, value);
    /// The matching must place nobody below their R-th choice
    MAX_RANK = "max-rank" "R",
        |it, value| {
        let rank: std::num::NonZeroUsize = parsed(value)?;
        once(&mut it.max_rank, rank.get())
    };
    /// In the file of a matching, pass over people who are not in the market
    SKIP_ABSENT = "skip-absent" "", |it, value| assign(&mut it.skip_absent, value);
    /// One minimum for all objects
    MINIMUM = "minimum" "N", |it, value| parse_once(&mut it.minimum, value);
    /// The column of minimums, beside the capacities
    MINIMUM_COLUMN = "minimum-column" "COLUMN",
        |it, value| parse_once(&mut it.minimum_column, value);
    /// An object may get nobody instead of its minimum
    OPTIONAL = "optional" "", |it, value| assign(&mut it.optional, value);
    /// The column that names each object's group, such as its supervisor
    GROUP_COLUMN = "group-column" "COLUMN", |it, value| parse_once(&mut it.group_column, value);
    /// The column that says how many a group takes in all
    GROUP_CAPACITY_COLUMN = "group-capacity-column" "COLUMN",
        |it, value| parse_once(&mut it.group_capacity_column, value);
    /// A table or a map of groups and how many each takes in all
    GROUP_CAPACITIES = "group-capacities" "FILE",
        |it, value| once(&mut it.group_capacities, value.into());
}

// The table of priorities has these too, with `PRIORITIES_PREFIX` before them.
flags! {
    LAYOUT_FLAGS: TableOptions;
    /// What the table's rows and cells stand for
    LAYOUT = "layout" "LAYOUT", |it, value| parse_once(&mut it.layout, value);
    /// The sheet of a workbook, by name or number
    SHEET = "sheet" "SHEET", |it, value| parse_once(&mut it.sheet, value);
    /// The row that holds the headings, or 0 if there is none
    HEADER_ROW = "header-row" "N", |it, value| parse_once(&mut it.header_row, value);
    /// The column that says whose row it is, several to be joined, or none to number the rows
    NAME_COLUMN = "name-column" "COLUMNS", |it, value| parse_once(&mut it.name_column, value);
    /// The columns of choices, of a grid, or of the partner in a pair, such as 2,4..9
    CHOICE_COLUMNS = "choice-columns" "COLUMNS",
        |it, value| parse_once(&mut it.choice_columns, value);
    /// The column of ranks, where low is good; a later one breaks its ties
    RANK_COLUMN = "rank-column" "COLUMNS", |it, value| parse_once(&mut it.rank_column, value);
    /// The column of scores, where high is good; a later one breaks its ties
    SCORE_COLUMN = "score-column" "COLUMNS", |it, value| parse_once(&mut it.score_column, value);
    /// Where the table has those who do the ranking
    RANKERS = "rankers" "WHERE", |it, value| parse_once(&mut it.rankers, value);
    /// What a 0 means
    ZERO = "zero" "MEANING", |it, value| parse_once(&mut it.zero, value);
}

flags! {
    TABLE_FLAGS: ReadOptions;
    /// A cell that means no answer; repeat it for more
    BLANK = "blank" "TEXT", |it, value| append(&mut it.blanks, value);
    /// The words of a rating, best first, such as Yes,Maybe
    SCALE = "scale" "WORDS", |it, value| parse_once(&mut it.scale, value);
    /// What separates the names inside a cell: a character, space or newline
    LIST_SEPARATOR = "list-separator" "CHARACTER",
        |it, value| once(&mut it.list_separator, character(value)?);
    /// Which row counts if someone answered twice
    REPEATED = "repeated" "ROW", |it, value| parse_once(&mut it.repeated, value);
    /// The column of the actual outcome; beside pairs, also COLUMN=VALUE for those that hold
    OUTCOME_COLUMN = "outcome-column" "COLUMN",
        |it, value| once(&mut it.outcome, Outcome::Column(parsed(value)?));
    /// The column of capacities, in their own table or beside the lists
    CAPACITY_COLUMN = "capacity-column" "COLUMN",
        |it, value| parse_once(&mut it.capacity_column, value);
    /// The row of a grid that holds the capacities
    CAPACITY_ROW = "capacity-row" "NAME", |it, value| parse_once(&mut it.capacity_row, value);
    /// The sheet of --capacities, by name or number
    CAPACITIES_SHEET = "capacities-sheet" "SHEET",
        |it, value| parse_once(&mut it.capacities_sheet, value);
    /// Read only these rows of the capacities
    CAPACITIES_WHERE = "capacities-where" "COLUMN=VALUE",
        |it, value| append(&mut it.capacities_filters, value);
    /// Read only the rows with this value, or with != the others; repeat it for more values
    WHERE = "where" "COLUMN=VALUE", |it, value| append(&mut it.filters, value);
    /// The character between cells, or tab
    SEPARATOR = "separator" "CHARACTER",
        |it, value| {
        match character(value)? {
            '"' | '\n' | '\r' => Err("quotes and line ends cannot separate cells".into()),
            separator => once(&mut it.separator, separator),
        }
    };
    /// Each person's choices are one tie, as with tick boxes
    UNORDERED = "unordered" "", |it, value| assign(&mut it.unordered, value);
    /// The columns that name what a person does not accept
    AVOID_COLUMNS = "avoid-columns" "COLUMNS", |it, value| parse_once(&mut it.avoid_columns, value);
    /// The table holds both sides of a marriage market, and these rows are the left
    SIDE_COLUMN = "side-column" "COLUMN=VALUE", |it, value| parse_once(&mut it.side_column, value);
}

pub(crate) const PRIORITIES_PREFIX: &str = "priorities-";
const TWICE: &str = "it is given twice, or together with a flag that says otherwise";

/// The characters that are hard to type, by their names.
pub(crate) const CHARACTERS: [(&str, char); 4] = [
    ("tab", '\t'),
    ("\\t", '\t'),
    ("space", ' '),
    ("newline", '\n'),
];

fn parse_once<T: FromStr<Err: Display>>(slot: &mut Option<T>, value: &OsStr) -> Result<(), String> {
    once(slot, parsed(value)?)
}

fn assign<T: FromStr<Err: Display>>(slot: &mut T, value: &OsStr) -> Result<(), String> {
    *slot = parsed(value)?;
    Ok(())
}

fn append<T: FromStr<Err: Display>>(list: &mut Vec<T>, value: &OsStr) -> Result<(), String> {
    list.push(parsed(value)?);
    Ok(())
}

fn parsed<T: FromStr<Err: Display>>(value: &OsStr) -> Result<T, String> {
    value
        .to_str()
        .ok_or("it is not Unicode")?
        .parse()
        .map_err(|error: T::Err| error.to_string())
}

fn character(value: &OsStr) -> Result<char, String> {
    let named = CHARACTERS
        .iter()
        .find(|&&(name, _)| value == name)
        .map(|&(_, character)| character);
    named
        .or(parsed(value).ok())
        .ok_or_else(|| "expected one character, or tab, space or newline".into())
}

fn once<T>(slot: &mut Option<T>, value: T) -> Result<(), String> {
    slot.replace(value).map_or(Ok(()), |_| Err(TWICE.into()))
}

fn add_capacities(options: &mut ReadOptions, more: Capacities) -> Result<(), String> {
    match (options.capacities.take(), more) {
        (None, only) => once(&mut options.capacities, only),
        (Some(Capacities::Each(seats)), list @ Capacities::File(_))
        | (Some(list @ Capacities::File(_)), Capacities::Each(seats)) => {
            options.capacities = Some(list);
            once(&mut options.listed_capacity, seats)
        }
        _ => Err(TWICE.into()),
    }
}
