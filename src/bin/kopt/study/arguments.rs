//! Flags that are kept as they were typed, to be handed on to a child process.

use std::ffi::{OsStr, OsString};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use kopt::format::ReadOptions;

use crate::read_flags::ReadFlags;

/// A long flag with its values. A switch has none.
#[derive(Clone, Debug)]
pub struct Flag {
    pub name: String,
    pub values: Vec<OsString>,
}

impl Flag {
    /// The flags of `command` that the user gave.
    pub fn given(command: &Command, matches: &ArgMatches) -> Vec<Self> {
        let flags = command.get_arguments().filter_map(|flag| {
            let id = flag.get_id().as_str();
            let values = matches.get_raw(id).filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))?;
            let values = values.filter(|_| flag.get_action().takes_values()).map(OsStr::to_owned).collect();
            Some(Self { name: flag.get_long()?.to_owned(), values })
        });
        flags.collect()
    }

    fn arguments(&self) -> Vec<OsString> {
        if self.values.is_empty() {
            return vec![format!("--{}", self.name).into()];
        }
        self.values.iter().map(|value| argument(&self.name, value)).collect()
    }
}

/// `--name=value`, which stays one argument even if the value begins with a dash.
pub fn argument(name: &str, value: impl AsRef<OsStr>) -> OsString {
    let mut argument = OsString::from(format!("--{name}="));
    argument.push(value);
    argument
}

/// The flags of `T`, apart from any command.
pub fn command_of<T: Args>() -> Command {
    T::augment_args(Command::new("kopt").no_binary_name(true).disable_help_flag(true))
}

/// Parses `arguments` as the child will, so that a mistake is found before any work is done.
pub fn parse<T: Args>(arguments: impl IntoIterator<Item: Into<OsString> + Clone>) -> Result<T, String> {
    let matches = command_of::<T>().try_get_matches_from(arguments);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let message = error.to_string();
        let cause = message.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        cause.split_whitespace().collect::<Vec<_>>().join(" ")
    })
}

/// [`ReadFlags`], both as arguments and as what they mean.
#[derive(Clone, Debug)]
pub struct Reading {
    pub arguments: Vec<OsString>,
    pub options: ReadOptions,
}

impl Reading {
    pub fn of(flags: &[Flag]) -> Result<Self, String> {
        let arguments: Vec<_> = flags.iter().flat_map(Flag::arguments).collect();
        Ok(Self { options: parse::<ReadFlags>(&arguments)?.options, arguments })
    }
}

impl FromArgMatches for Reading {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let ReadFlags { options, given } = ReadFlags::from_arg_matches(matches)?;
        let flags = given.into_iter().map(|(name, value)| Flag { name, values: value.into_iter().collect() });
        Ok(Self { arguments: flags.flat_map(|flag| flag.arguments()).collect(), options })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}

impl Args for Reading {
    fn augment_args(command: Command) -> Command {
        ReadFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        ReadFlags::augment_args_for_update(command)
    }
}
