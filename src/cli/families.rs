//! The families of `generate` and `sweep`. The library knows what each flag does, and this file how
//! `--help` shows it.

use clap::builder::PossibleValuesParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::Model;
use crate::generate::Family;

/// A flag's name, what its value is called if it has one, and its help. The names of a sweep's rows
/// depend on their order.
type Help = (&'static str, &'static str, &'static str);

const RANDOM: &[Help] = &[
    (
        "model",
        "MODEL",
        "The kind of market [default: house-allocation]",
    ),
    (
        "agents",
        "N",
        "The number of voters: both sides together, in marriage",
    ),
    (
        "objects",
        "N",
        "The number of objects or colleges [default: about a seat for each agent]",
    ),
    (
        "right",
        "N",
        "How many of a marriage market's agents are on the right [default: half]",
    ),
    (
        "capacity",
        "SEATS",
        "The seats of each object or college, or a range such as 10-40 to draw from [default: 1]",
    ),
    (
        "length",
        "N",
        "The length of a list; in marriage and roommates, the mean [default: complete lists]",
    ),
    (
        "ties",
        "P",
        "The probability that an entry is tied with the one before it",
    ),
    ("single-tie", "", "Make each list one tie"),
    (
        "two-tier",
        "TOP",
        "Make each list two ties, with TOP entries in the first",
    ),
];

const COVER: &[Help] = &[
    ("size", "N", "A cover takes N of the 3N sets"),
    ("planted", "", "Plant a cover [default: leave it to chance]"),
    (
        "no-cover",
        "",
        "Make sure that there is no cover; for sizes up to 40",
    ),
];

fn help(family: Family) -> (&'static str, Vec<Help>) {
    let correlated = |help| [&[("correlation", "R", help)], RANDOM].concat();
    match family {
        Family::Impartial => ("Every order is equally likely", RANDOM.into()),
        Family::Mallows => (
            "Lists scatter around one common order",
            correlated(
                "The expected Kendall correlation with the common order, from 0 to 1 [default: \
                 0.5]",
            ),
        ),
        Family::Quality => (
            "Utility is a common quality plus a private taste",
            correlated("The weight of the common quality, from 0 to 1 [default: 0.5]"),
        ),
        Family::Spatial => (
            "Everyone lives in a square, and nearer is better",
            correlated(
                "Where distances are measured from: 0 is one's home, and 1 the centre [default: 0]",
            ),
        ),
        Family::SameList => (
            "n agents with one list over n objects: k = n",
            vec![("agents", "N", "The number of agents")],
        ),
        Family::Cycles => (
            "The worst market of n roommates: k = 2n/3 + 1, rounded down",
            vec![("agents", "N", "The number of agents")],
        ),
        Family::Houses => (
            "House allocation from exact cover: k = 5N + 1 if there is a cover",
            COVER.into(),
        ),
        Family::MajorityHouses => (
            "The same, padded so that a majority stable matching exists if there is a cover",
            COVER.into(),
        ),
        Family::TiedHouses => (
            "Theorem 4.4's market with each list one tie: k = 5N + 1 if there is a cover",
            COVER.into(),
        ),
        Family::Marriage => (
            "Marriage from exact cover: k = 16N + 1 if there is a cover",
            COVER.into(),
        ),
    }
}

fn argument((flag, value_name, help): Help, takes_list: bool) -> Arg {
    let argument = Arg::new(flag).long(flag).help(help);
    let argument = match flag {
        "ties" | "single-tie" | "two-tier" => argument.group("tie-rule"),
        "planted" | "no-cover" => argument.group("cover"),
        "model" => argument.value_parser(PossibleValuesParser::new(
            Model::ALL.iter().map(|model| model.name()),
        )),
        "agents" => argument.short('n').required(true),
        "objects" => argument.visible_alias("colleges"),
        "size" => argument.required(true),
        _ => argument,
    };
    if value_name.is_empty() {
        return argument.action(ArgAction::SetTrue);
    }
    let action = if takes_list {
        ArgAction::Append
    } else {
        ArgAction::Set
    };
    argument
        .value_name(value_name)
        .action(action)
        .value_delimiter(takes_list.then_some(','))
}

/// A family and its flags, each of which takes a list if `TAKES_LISTS`.
pub struct Chosen<const TAKES_LISTS: bool> {
    pub family: Family,
    matches: ArgMatches,
}

impl<const TAKES_LISTS: bool> Chosen<TAKES_LISTS> {
    /// The flags that were given, with their values. A switch has none.
    pub fn flags(&self) -> Vec<(&str, Vec<&str>)> {
        let given = |(flag, value_name, _): Help| match value_name {
            "" => self.matches.get_flag(flag).then(|| (flag, Vec::new())),
            _ => Some((
                flag,
                self.matches
                    .get_many::<String>(flag)?
                    .map(String::as_str)
                    .collect(),
            )),
        };
        help(self.family).1.into_iter().filter_map(given).collect()
    }
}

impl<const TAKES_LISTS: bool> Args for Chosen<TAKES_LISTS> {
    fn augment_args(command: Command) -> Command {
        let subcommand = |&family: &Family| {
            let (about, flags) = help(family);
            Command::new(family.name())
                .about(about)
                .args(flags.into_iter().map(|flag| argument(flag, TAKES_LISTS)))
        };
        command
            .subcommands(Family::ALL.iter().map(subcommand))
            .subcommand_required(true)
            .arg_required_else_help(true)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const TAKES_LISTS: bool> FromArgMatches for Chosen<TAKES_LISTS> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let chosen = |(name, matches): (&str, &ArgMatches)| {
            Some(Self {
                family: name.parse().ok()?,
                matches: matches.clone(),
            })
        };
        matches
            .subcommand()
            .and_then(chosen)
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}
