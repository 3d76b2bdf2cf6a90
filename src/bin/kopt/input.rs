//! The arguments that name a market, shared by every command that reads one.

use std::path::{Path, PathBuf};

use clap::Args;
use kopt::format::{
    self, Axis, Capacities, Filter, InputFormat, Layout, Loaded, LoadedMatching, Outcome, ReadOptions, TableOptions,
    Unlisted, Zero,
};
use kopt::{Market, Model, Nouns, Warning};

use crate::choice::one_of;
use crate::exit::Failure;
use crate::output::{self, refuse_overwriting};
use crate::terminal;

#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The market: an instance, a table (CSV, TSV, xlsx) or another tool's file; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ReadFlags,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading the market")]
pub struct ReadFlags {
    /// The kind of market, where the file does not settle it
    #[arg(long, value_parser = one_of(Model::ALL, Model::name))]
    model: Option<Model>,
    /// A table, or a JSON or YAML map, of names and capacities
    #[arg(long, value_name = "FILE", group = "seats")]
    capacities: Option<PathBuf>,
    /// One capacity for all
    #[arg(long, value_name = "N", group = "seats")]
    capacity: Option<u64>,
    /// Give each object as many seats as the actual outcome fills
    #[arg(long, group = "seats")]
    capacities_from_outcome: bool,
    /// The lists of the colleges, or of a marriage market's right side
    #[arg(long, value_name = "FILE")]
    priorities: Option<PathBuf>,
    /// The allocation that was really made
    #[arg(long, value_name = "FILE")]
    outcome: Option<PathBuf>,
    /// What it means that a list leaves someone out
    #[arg(long, value_name = "MEANING", default_value_t, value_parser = one_of(Unlisted::ALL, Unlisted::name))]
    unlisted: Unlisted,
    /// Refuse a market that would be repaired with a warning
    #[arg(long)]
    strict: bool,
    /// The kind of file, where neither its name nor its contents tell
    #[arg(long, value_name = "KIND", hide_short_help = true, value_parser = one_of(InputFormat::ALL, InputFormat::name))]
    input_format: Option<InputFormat>,
    /// The encoding of text that is not Unicode, such as windows-1250
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// The categories of a PrefLib cat file that can be matched, by name or number
    #[arg(long, value_name = "LIST", value_delimiter = ',', hide_short_help = true)]
    acceptable: Vec<String>,
    /// Keep names apart that differ only in case, spacing or Unicode form
    #[arg(long, hide_short_help = true)]
    exact_names: bool,

    /// What to call those who choose and what they get, such as student,project
    #[arg(long, value_name = "PERSON,PLACE")]
    nouns: Option<Nouns>,
    #[command(flatten, next_help_heading = "Rules")]
    rules: RuleFlags,
    #[command(flatten, next_help_heading = "Reading tables (a COLUMN is a heading or a number)")]
    table: TableFlags,
    /// The column that holds the actual outcome
    #[arg(long, value_name = "COLUMN", conflicts_with = "outcome", hide_short_help = true)]
    outcome_column: Option<String>,
    /// The column of capacities, in their own table or beside the lists
    #[arg(long, value_name = "COLUMN", conflicts_with_all = ["capacity", "capacities_from_outcome"], hide_short_help = true)]
    capacity_column: Option<String>,
    /// The sheet of --capacities, by name or number
    #[arg(long, value_name = "SHEET", hide_short_help = true)]
    capacities_sheet: Option<String>,
    /// Read only the rows with this value, or with != the others; repeat it for more values
    #[arg(long = "where", value_name = "COLUMN=VALUE", hide_short_help = true)]
    filters: Vec<Filter>,
    /// The character between cells, or "tab"
    #[arg(long, value_name = "CHARACTER", value_parser = separator, hide_short_help = true)]
    separator: Option<char>,

    #[command(flatten, next_help_heading = "Reading priorities (from --priorities, or a column beside the pairs)")]
    priorities_table: PriorityFlags,
}

#[derive(Args, Clone, Debug)]
struct RuleFlags {
    /// The matching must hold the pairs in this file
    #[arg(long, value_name = "FILE")]
    fix: Option<PathBuf>,
    /// Nobody may be worse off than in the matching in this file
    #[arg(long, value_name = "FILE")]
    no_worse_than: Option<PathBuf>,
    /// One minimum for all objects
    #[arg(long, value_name = "N", conflicts_with = "minimum_column")]
    minimum: Option<u64>,
    /// The column of minimums, beside the capacities
    #[arg(long, value_name = "COLUMN")]
    minimum_column: Option<String>,
    /// An object may get nobody instead of its minimum
    #[arg(long)]
    optional: bool,
    /// The column that names each object's group, such as its supervisor
    #[arg(long, value_name = "COLUMN")]
    group_column: Option<String>,
    /// The column that says how many a group takes in all
    #[arg(long, value_name = "COLUMN")]
    group_capacity_column: Option<String>,
    /// A table, or a JSON or YAML map, of groups and how many each takes in all
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    group_capacities: Option<PathBuf>,
}

/// Defines the flags of one table of preferences. Both tables have the same, under a prefix.
macro_rules! table_flags {
    ($type:ident, $prefix:literal) => {
        table_flags! { $type, $prefix;
            /// What the table's rows and cells stand for
            layout: Layout, "layout", "LAYOUT", value_parser = one_of(Layout::ALL, Layout::name), hide_short_help = !$prefix.is_empty();
            /// The sheet of a workbook, by name or number
            sheet: String, "sheet", "SHEET";
            /// The row that holds the headings, or 0 if there is none
            header_row: usize, "header-row", "N";
            /// The column that says whose row it is
            name_column: String, "name-column", "COLUMN";
            /// The columns of choices, of a grid, or of the partner in a pair, such as 2,4..9
            choice_columns: String, "choice-columns", "COLUMNS";
            /// The column of a pair's rank, where low is good
            rank_column: String, "rank-column", "COLUMN";
            /// The column of a pair's score, where high is good
            score_column: String, "score-column", "COLUMN";
            /// Where a grid has those who do the ranking
            rankers: Axis, "rankers", "WHERE", value_parser = one_of(Axis::ALL, Axis::name);
            /// What a rank or score of 0 means
            zero: Zero, "zero", "MEANING", value_parser = one_of(Zero::ALL, Zero::name);
        }
    };
    ($type:ident, $prefix:literal; $(
        $(#[$help:meta])* $field:ident: $value:ident, $flag:literal, $name:literal $(, $key:ident = $setting:expr)*;
    )+) => {
        #[derive(Args, Clone, Debug)]
        struct $type {$(
            $(#[$help])*
            #[arg(id = concat!($prefix, $flag), long = concat!($prefix, $flag), value_name = $name)]
            #[arg(hide_short_help = true $(, $key = $setting)*)]
            $field: Option<$value>,
        )+}

        impl $type {
            fn options(&self) -> TableOptions {
                let mut options = TableOptions::default();
                $(options.$field.clone_from(&self.$field);)+
                options
            }
        }
    };
}

table_flags!(TableFlags, "");
table_flags!(PriorityFlags, "priorities-");

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "\"" | "\n" | "\r" => Err("quotes and line ends cannot part cells"),
        _ => text.parse().map_err(|_| "expected one character, or \"tab\""),
    }
}

impl Input {
    pub fn load(&self) -> Result<Loaded, Failure> {
        self.flags.load(&self.file)
    }

    /// Refuses an output that cannot be written, or that would replace what is being read.
    pub fn check_destination(&self, output: &Path) -> Result<(), Failure> {
        let options = self.flags.options();
        options.side_files().chain([self.file.as_path()]).try_for_each(|input| refuse_overwriting(input, output))?;
        output::check(output)
    }
}

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        let flags = self.clone();
        let mut options = ReadOptions::default();
        options.input_format = flags.input_format;
        options.model = flags.model;
        options.encoding = flags.encoding;
        options.separator = flags.separator;
        options.table = flags.table.options();
        options.filters = flags.filters;
        options.priorities = flags.priorities;
        options.priorities_table = flags.priorities_table.options();
        options.capacities = (flags.capacities.map(Capacities::File))
            .or(flags.capacity.map(Capacities::Each))
            .or(flags.capacities_from_outcome.then_some(Capacities::FromOutcome));
        options.capacities_sheet = flags.capacities_sheet;
        options.capacity_column = flags.capacity_column;
        options.outcome = flags.outcome.map(Outcome::File).or(flags.outcome_column.map(Outcome::Column));
        options.unlisted = flags.unlisted;
        options.acceptable = flags.acceptable;
        options.exact_names = flags.exact_names;
        options.strict = flags.strict;
        options.nouns = flags.nouns;
        options.fix = flags.rules.fix;
        options.no_worse_than = flags.rules.no_worse_than;
        options.minimum = flags.rules.minimum;
        options.minimum_column = flags.rules.minimum_column;
        options.optional = flags.rules.optional;
        options.group_column = flags.rules.group_column;
        options.group_capacity_column = flags.rules.group_capacity_column;
        options.group_capacities = flags.rules.group_capacities;
        options
    }

    /// Reads the market, and tells the user how it was understood and what had to be repaired.
    pub fn load(&self, file: &Path) -> Result<Loaded, Failure> {
        let loaded = format::read_market(file, &self.options())?;
        if let Some(interpretation) = &loaded.interpretation {
            terminal::tell(format_args!("read {interpretation}"));
        }
        warn(file, loaded.market.warnings());
        Ok(loaded)
    }

    /// The same for a matching of the market.
    pub fn load_matching(&self, file: &Path, market: &Market) -> Result<LoadedMatching, Failure> {
        let loaded = format::read_matching(file, market, &self.options())?;
        warn(file, &loaded.warnings);
        Ok(loaded)
    }
}

fn warn(file: &Path, warnings: &[Warning]) {
    for warning in warnings {
        terminal::tell(format_args!("warning: {}: {warning}: {}", file.display(), warning.repair()));
    }
}
