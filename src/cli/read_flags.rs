//! The flags for reading a market. The library knows what each does, and this file how `--help`
//! shows it.

use crate::Model;
use crate::format::{Axis, Flags, InputFormat, Layout, ReadOptions, Repeated, Unlisted, Zero};
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

/// A flag's name, what its value is called if it has one, and its help.
type Help = (&'static str, &'static str, &'static str);

const MARKET: &[Help] = &[
    (
        "model",
        "MODEL",
        "The kind of market, where the file does not settle it",
    ),
    (
        "capacities",
        "FILE",
        "A table or a map of names and capacities, or only a list of the names",
    ),
    ("capacity", "N", "One capacity for all"),
    (
        "capacities-from-outcome",
        "",
        "Give each object as many seats as the actual outcome fills",
    ),
    (
        "priorities",
        "FILE",
        "The lists of the colleges, or of a marriage market's right side",
    ),
    ("outcome", "FILE", "The allocation that was really made"),
    (
        "unlisted",
        "MEANING",
        "What it means that a list leaves someone out [default: unacceptable]",
    ),
    (
        "strict",
        "",
        "Refuse a market that would be repaired with a warning",
    ),
    (
        "input-format",
        "KIND",
        "The kind of file, where neither its name nor its contents tell",
    ),
    (
        "encoding",
        "NAME",
        "The encoding of text that is not Unicode, such as windows-1250",
    ),
    (
        "acceptable",
        "LIST",
        "The categories of a PrefLib cat file that can be matched, by name or number",
    ),
    (
        "exact-names",
        "",
        "Keep names apart that differ only in case, spacing or Unicode form",
    ),
    (
        "nouns",
        "PERSON,PLACE",
        "What to call those who choose and what they get, such as student,project",
    ),
];

const RULES: &[Help] = &[
    (
        "fix",
        "FILE",
        "The matching must hold the pairs in this file",
    ),
    (
        "no-worse-than",
        "FILE",
        "Nobody may be worse off than in the matching in this file",
    ),
    (
        "min-placed",
        "N",
        "The matching must place at least N people; in house allocation and college admission",
    ),
    (
        "max-rank",
        "R",
        "The matching must place nobody below their R-th choice",
    ),
    (
        "skip-absent",
        "",
        "In the file of a matching, pass over people who are not in the market",
    ),
    ("minimum", "N", "One minimum for all objects"),
    (
        "minimum-column",
        "COLUMN",
        "The column of minimums, beside the capacities",
    ),
    (
        "optional",
        "",
        "An object may get nobody instead of its minimum",
    ),
    (
        "group-column",
        "COLUMN",
        "The column that names each object's group, such as its supervisor",
    ),
    (
        "group-capacity-column",
        "COLUMN",
        "The column that says how many a group takes in all",
    ),
    (
        "group-capacities",
        "FILE",
        "A table or a map of groups and how many each takes in all",
    ),
];

/// The table of priorities has these too, with `priorities-` before them.
const EACH_TABLE: &[Help] = &[
    (
        "layout",
        "LAYOUT",
        "What the table's rows and cells stand for",
    ),
    (
        "sheet",
        "SHEET",
        "The sheet of a workbook, by name or number",
    ),
    (
        "header-row",
        "N",
        "The row that holds the headings, or 0 if there is none",
    ),
    (
        "name-column",
        "COLUMNS",
        "The column that says whose row it is, several to be joined, or none to number the rows",
    ),
    (
        "choice-columns",
        "COLUMNS",
        "The columns of choices, of a grid, or of the partner in a pair, such as 2,4..9",
    ),
    (
        "rank-column",
        "COLUMNS",
        "The column of ranks, where low is good; a later one breaks its ties",
    ),
    (
        "score-column",
        "COLUMNS",
        "The column of scores, where high is good; a later one breaks its ties",
    ),
    (
        "rankers",
        "WHERE",
        "Where the table has those who do the ranking",
    ),
    ("zero", "MEANING", "What a 0 means"),
];

const TABLES: &[Help] = &[
    (
        "blank",
        "TEXT",
        "A cell that means no answer; repeat it for more",
    ),
    (
        "scale",
        "WORDS",
        "The words of a rating, best first, such as Yes,Maybe",
    ),
    (
        "list-separator",
        "CHARACTER",
        "What parts the names inside a cell: a character, space or newline",
    ),
    (
        "repeated",
        "ROW",
        "Which row counts if someone answered twice",
    ),
    (
        "outcome-column",
        "COLUMN",
        "The column of the actual outcome; beside pairs, also COLUMN=VALUE for those that hold",
    ),
    (
        "capacity-column",
        "COLUMN",
        "The column of capacities, in their own table or beside the lists",
    ),
    (
        "capacity-row",
        "NAME",
        "The row of a grid that holds the capacities",
    ),
    (
        "capacities-sheet",
        "SHEET",
        "The sheet of --capacities, by name or number",
    ),
    (
        "capacities-where",
        "COLUMN=VALUE",
        "Read only these rows of the capacities",
    ),
    (
        "where",
        "COLUMN=VALUE",
        "Read only the rows with this value, or with != the others; repeat it for more values",
    ),
    (
        "separator",
        "CHARACTER",
        "The character between cells, or tab",
    ),
];

/// A heading, what the names of its flags begin with, and the flags. A batch's fingerprints depend
/// on their order.
const SECTIONS: [(&str, &str, &[Help]); 5] = [
    ("Reading the market", "", MARKET),
    ("Rules", "", RULES),
    (TABLES_HEADING, "", EACH_TABLE),
    (TABLES_HEADING, "", TABLES),
    (
        "Reading priorities (from --priorities, or a column beside the lists)",
        "priorities-",
        EACH_TABLE,
    ),
];
const TABLES_HEADING: &str = "Reading tables (a COLUMN is a heading or a number)";

/// `-h` shows only these, and the rules.
const COMMON: &str = "model capacities capacity capacities-from-outcome priorities outcome unlisted strict layout repeated";

#[derive(Clone, Debug, Default)]
pub struct ReadFlags(pub Flags);

impl ReadFlags {
    pub fn options(&self) -> &ReadOptions {
        self.0.options()
    }
}

fn possible_values(flag: &str) -> Option<Vec<&'static str>> {
    Some(match flag {
        "model" => Model::ALL.iter().map(|it| it.name()).collect(),
        "unlisted" => Unlisted::ALL.iter().map(|it| it.name()).collect(),
        "input-format" => InputFormat::ALL.iter().map(|it| it.name()).collect(),
        "layout" => Layout::ALL.iter().map(|it| it.name()).collect(),
        "rankers" => Axis::ALL.iter().map(|it| it.name()).collect(),
        "zero" => Zero::ALL.iter().map(|it| it.name()).collect(),
        "repeated" => Repeated::ALL.iter().map(|it| it.name()).collect(),
        _ => return None,
    })
}

fn arguments() -> impl Iterator<Item = Arg> {
    let each = SECTIONS
        .into_iter()
        .flat_map(|(heading, prefix, flags)| flags.iter().map(move |flag| (heading, prefix, flag)));
    each.map(|(heading, prefix, &(flag, value_name, help))| {
        let name = format!("{prefix}{flag}");
        let is_common = heading == "Rules" || COMMON.split(' ').any(|common| common == name);
        let argument = Arg::new(name.clone())
            .long(name)
            .help(help)
            .help_heading(heading)
            .hide_short_help(!is_common);
        if value_name.is_empty() {
            return argument.action(ArgAction::SetTrue);
        }
        let argument = argument
            .value_name(value_name)
            .action(ArgAction::Append)
            .allow_hyphen_values(flag == "blank");
        match possible_values(flag) {
            Some(values) => argument.value_parser(PossibleValuesParser::new(values)),
            None if value_name == "FILE" => {
                argument.value_parser(value_parser!(std::path::PathBuf))
            }
            None => argument.value_delimiter((flag == "acceptable").then_some(',')),
        }
    })
}

impl Args for ReadFlags {
    fn augment_args(command: Command) -> Command {
        command.args(arguments())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for ReadFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self::default();
        for argument in arguments() {
            let name = argument.get_id().as_str();
            let added = if argument.get_action().takes_values() {
                matches
                    .get_raw(name)
                    .into_iter()
                    .flatten()
                    .try_for_each(|value| flags.0.add(name, Some(value)))
            } else if matches.get_flag(name) {
                flags.0.add(name, None)
            } else {
                continue;
            };
            added.map_err(|error| clap::Error::raw(ErrorKind::InvalidValue, error))?;
        }
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

#[cfg(test)]
mod tests {
    use crate::format::Takes;
    use itertools::Itertools;

    use super::*;

    #[test]
    fn the_command_has_just_the_flags_of_the_library() {
        let takes = |argument: &Arg| match argument.get_value_names() {
            None => Takes::Nothing,
            Some(names) if names == ["FILE"] => Takes::File,
            Some(_) => Takes::Text,
        };
        let own = arguments().map(|argument| (argument.get_id().to_string(), takes(&argument)));
        let sorted = |flags: Vec<(String, Takes)>| {
            flags
                .into_iter()
                .sorted_by(|a, b| a.0.cmp(&b.0))
                .collect_vec()
        };
        assert_eq!(
            sorted(own.collect()),
            sorted(ReadOptions::flags().collect())
        );
    }
}
