//! What a user may say about a file that does not speak for itself.
//!
//! Each field is the command's flag of the same name, and messages call it by that flag.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::input::ReadError;
use crate::input::flags::STRICT;
use crate::market::{Model, Nouns, Warning, WarningKind};
use crate::named::named;

/// How to read a market, where the file does not settle it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The kind of file.
    pub input_format: Option<InputFormat>,
    /// The kind of market.
    pub model: Option<Model>,
    /// The encoding of text that is not Unicode, such as `windows-1250`.
    pub encoding: Option<String>,
    /// What separates the cells in every table of text.
    pub separator: Option<char>,
    /// The table of preferences.
    pub table: TableOptions,
    /// Which of its rows to read. Filters on one column are alternatives; all columns must agree.
    pub filters: Vec<Filter>,
    /// A file with the lists of the colleges, or of a marriage market's right side.
    pub priorities: Option<PathBuf>,
    /// The table in that file. Without one, its rank or score column is one of the main table.
    pub priorities_table: TableOptions,
    /// Where capacities come from. Without any, each object has one seat.
    pub capacities: Option<Capacities>,
    /// The sheet that holds the capacities.
    pub capacities_sheet: Option<String>,
    /// The column of capacities, in their own table or else beside the lists.
    pub capacity_column: Option<String>,
    /// Where the allocation that was really made comes from.
    pub outcome: Option<Outcome>,
    /// What it means that a list leaves someone out.
    pub unlisted: Unlisted,
    /// The acceptable categories of a PrefLib `cat` file, by name or number.
    pub acceptable: Vec<String>,
    /// Keep names apart that differ only in case, spacing or Unicode form.
    pub exact_names: bool,
    /// Refuse a market that would be repaired with a warning.
    pub strict: bool,
    /// The column of minimums, in the table that has the capacities.
    pub minimum_column: Option<String>,
    /// One minimum for all.
    pub minimum: Option<u64>,
    /// An object may get nobody instead of its minimum.
    pub optional: bool,
    /// The column that names each object's group, in the table that has the capacities.
    pub group_column: Option<String>,
    /// The column of the groups' capacities, in that table or in `group_capacities`.
    pub group_capacity_column: Option<String>,
    /// A table, or a JSON or YAML map, of groups and their capacities.
    pub group_capacities: Option<PathBuf>,
    /// A matching file with the pairs that are fixed.
    pub fix: Option<PathBuf>,
    /// A matching file that nobody may be worse off than in.
    pub no_worse_than: Option<PathBuf>,
    /// The fewest that the matching must place.
    pub min_placed: Option<usize>,
    /// The lowest rank at which it may place anyone.
    pub max_rank: Option<usize>,
    /// In a matching file, pass over the people who are not in the market, with a warning.
    pub skip_absent: bool,
    /// The words for those who choose and for what they get. By default they come from the
    /// headings.
    pub nouns: Option<Nouns>,
    /// Cells that mean no answer.
    pub blanks: Vec<String>,
    /// The words of a rating, best first and separated by commas.
    pub scale: Option<String>,
    /// What separates the names inside a cell: those of a whole list in a lone column, and of a tie
    /// in one of several.
    pub list_separator: Option<char>,
    /// Which row counts if someone answered twice.
    pub repeated: Option<Repeated>,
    /// Which rows of the capacities to read.
    pub capacities_filters: Vec<Filter>,
    /// The name of the row of a grid that holds the capacities.
    pub capacity_row: Option<String>,
    /// The seats of each object, where the file of capacities is only a list of names.
    pub listed_capacity: Option<u64>,
    /// Each person's choices are one tie.
    pub unordered: bool,
    /// The columns that name what a person does not accept.
    pub avoid_columns: Option<String>,
    /// A table of pairs that are not acceptable.
    pub forbid: Option<PathBuf>,
    /// The rows of the left side, in a table that holds both sides of a marriage market.
    pub side_column: Option<Filter>,
}

impl ReadOptions {
    /// The files that are read beside the market's own.
    pub fn side_files(&self) -> impl Iterator<Item = &Path> {
        let capacities = if let Some(Capacities::File(path)) = &self.capacities {
            Some(path)
        } else {
            None
        };
        let outcome = if let Some(Outcome::File(path)) = &self.outcome {
            Some(path)
        } else {
            None
        };
        let for_rules = [
            &self.group_capacities,
            &self.fix,
            &self.no_worse_than,
            &self.forbid,
        ]
        .map(Option::as_ref);
        [self.priorities.as_ref(), capacities, outcome]
            .into_iter()
            .chain(for_rules)
            .flatten()
            .map(PathBuf::as_path)
    }

    pub(crate) fn allow(&self, warnings: &[Warning]) -> Result<(), ReadError> {
        match warnings
            .iter()
            .find(|warning| warning.kind != WarningKind::Doubt)
        {
            Some(warning) if self.strict => {
                let error = ReadError::new(format_args!("{warning}, which {STRICT} forbids"));
                Err(warning
                    .file
                    .iter()
                    .fold(error, |error, file| error.in_file(file)))
            }
            _ => Ok(()),
        }
    }
}

/// How to read one table of preferences.
///
/// A column is given by its heading or its number, from 1. Where a number is also a heading,
/// `@2` is the second column and `heading:2` the one headed 2.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TableOptions {
    /// What the rows and cells stand for.
    pub layout: Option<Layout>,
    /// The sheet of a workbook, by name or number.
    pub sheet: Option<String>,
    /// The row that holds the headings, from 1, or 0 if there is none.
    pub header_row: Option<usize>,
    /// The column that says whose row it is, several to be joined, or `none` to number the rows.
    pub name_column: Option<String>,
    /// The columns of choices, of a grid, or of the partner in a pair: a list such as `2,4..9`.
    pub choice_columns: Option<String>,
    /// The column of a pair's rank, where low is good. Of several, a later one breaks the earlier
    /// one's ties.
    pub rank_column: Option<String>,
    /// The column of a pair's score, where high is good.
    pub score_column: Option<String>,
    /// Where a table has those who do the ranking.
    pub rankers: Option<Axis>,
    /// What a rank or score of 0 means.
    pub zero: Option<Zero>,
}

impl TableOptions {
    pub(crate) fn numbers_rows(&self) -> bool {
        self.name_column
            .as_ref()
            .is_some_and(|column| column.eq_ignore_ascii_case("none"))
    }
}

impl ReadOptions {
    pub(crate) fn numbers_rows(&self) -> bool {
        self.table.numbers_rows() || self.priorities_table.numbers_rows()
    }

    pub(crate) fn describes_capacity_table(&self) -> bool {
        self.capacities_sheet.is_some()
            || !self.capacities_filters.is_empty()
            || self.listed_capacity.is_some()
    }
}

/// Where capacities come from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Capacities {
    /// A table, or a JSON or YAML map, of names and numbers.
    File(PathBuf),
    /// One number for all.
    Each(u64),
    /// As many seats as the actual outcome fills.
    FromOutcome,
}

/// Where the allocation that was really made comes from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// A matching file.
    File(PathBuf),
    /// A column of the table of preferences.
    Column(String),
}

/// A condition on a row, parsed from `COLUMN=VALUE` or `COLUMN!=VALUE`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub struct Filter {
    pub(crate) column: String,
    pub(crate) value: String,
    pub(crate) keeps_equal: bool,
}

impl FromStr for Filter {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let (column, value) = text
            .split_once('=')
            .ok_or("expected COLUMN=VALUE or COLUMN!=VALUE")?;
        let (column, keeps_equal) = column
            .strip_suffix('!')
            .map_or((column, true), |column| (column, false));
        Ok(Self {
            column: column.to_owned(),
            value: value.to_owned(),
            keeps_equal,
        })
    }
}

named! {
    /// A kind of file that holds a market.
    InputFormat {
        /// An instance, or the maps of the Python `matching` package.
        Json = "json",
        /// The same in YAML.
        Yaml = "yaml",
        /// CSV, TSV or a workbook.
        Table = "table",
        /// PrefLib's `soc`, `soi`, `toc`, `toi` or `cat`.
        Preflib = "preflib",
        /// The numbered lines of `algmatch`.
        Algmatch = "algmatch",
        /// The numbered lines of `matchingproblems`.
        Matchingproblems = "matchingproblems",
        /// The sections of GraphMatching.
        Graphmatching = "graphmatching",
    }
}

named! {
    /// What a table's rows and cells stand for.
    Layout {
        /// A row for each person, with the names of their choices in order.
        Choices = "choices",
        /// A row for each application, with its rank or score.
        Pairs = "pairs",
        /// A row for each person and a column for each option. Low is good.
        RankGrid = "rank-grid",
        /// A row for each person and a column for each option. High is good.
        ScoreGrid = "score-grid",
    }
}

named! {
    /// A direction in a table.
    Axis {
        /// Each row is one list.
        Rows = "rows",
        /// Each column is one list.
        Columns = "columns",
    }
}

named! {
    /// What a rank or score of 0 means.
    Zero {
        /// The same as an empty cell.
        Unlisted = "unlisted",
        /// A rank or score like any other.
        Number = "number",
    }
}

named! {
    /// What it means that a list leaves someone out.
    #[derive(Default)]
    Unlisted {
        /// The two cannot be matched.
        #[default]
        Unacceptable = "unacceptable",
        /// All who are left out are tied below the rest.
        Last = "last",
    }
}

named! {
    /// Which of one person's rows counts.
    Repeated {
        /// The one that stands highest in the table.
        First = "first",
        /// The one that stands lowest.
        Last = "last",
    }
}
