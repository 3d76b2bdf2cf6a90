//! The flags for reading a market, as clap takes and shows them.

use crate::Model;
use crate::format::{Axis, Flags, InputFormat, Layout, ReadOptions, Repeated, Unlisted, Zero};
use crate::input::flags::{
    Definition, LAYOUT_FLAGS, MARKET_FLAGS, PRIORITIES_PREFIX, RULE_FLAGS, TABLE_FLAGS,
};
use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

const TABLES_HEADING: &str = "Reading tables (a COLUMN is a heading or a number)";

/// `-h` shows only these, and the rules.
const COMMON: &str = "model capacities capacity capacities-from-outcome priorities outcome unlisted strict layout \
     repeated";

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

/// A batch's fingerprints depend on their order.
fn arguments() -> impl Iterator<Item = Arg> {
    let priorities = "Reading priorities (from --priorities, or a column beside the lists)";
    section("Reading the market", "", MARKET_FLAGS)
        .chain(section("Rules", "", RULE_FLAGS))
        .chain(section(TABLES_HEADING, "", LAYOUT_FLAGS))
        .chain(section(TABLES_HEADING, "", TABLE_FLAGS))
        .chain(section(priorities, PRIORITIES_PREFIX, LAYOUT_FLAGS))
}

fn section<T>(
    heading: &'static str,
    prefix: &'static str,
    flags: &'static [Definition<T>],
) -> impl Iterator<Item = Arg> {
    flags.iter().map(move |definition| {
        let (flag, value_name) = (&*definition.flag.name(), definition.flag.value);
        let name = definition.flag.after(prefix).name();
        let is_common = heading == "Rules" || COMMON.split(' ').any(|common| common == name);
        let argument = Arg::new(name.clone())
            .long(name)
            .help(definition.help.trim_start())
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
