//! `kopt sweep`.

use std::collections::BTreeMap;

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use itertools::Itertools;
use kopt::report::summarise;
use serde_json::json;

use super::arguments::{self, Flag, command_of};
use super::job::{Job, Source};
use super::run::RunFlags;
use super::views;
use crate::exit::{Exit, Failure};
use crate::generate::Recipe;
use crate::terminal;

const MOST_MARKETS: usize = 1_000_000;

/// Run a batch over a generator's parameters and seeds, and average over the seeds
#[derive(Args)]
#[command(
    mut_args(|flag| flag.global(true)),
    mut_arg("seed", |flag| flag.help("The first seed")),
    subcommand_value_name = "FAMILY",
    subcommand_help_heading = "Families",
    after_help = "\
The families and their flags are those of kopt generate. Each flag takes a list of values, and every
combination is run.

Examples:
  kopt sweep mallows --agents 20 --correlation 0,0.25,0.5,0.75 --seeds 100 -o sweep.jsonl
  kopt sweep impartial --model marriage,roommates --agents 8,12,16 --shard 1/4 -o part-1.csv"
)]
pub struct Sweep {
    /// The number of markets for each combination
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u32).range(1..))]
    seeds: u32,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    grid: Grid,
}

/// A family of `kopt generate`, with a list of values for each flag.
struct Grid {
    family: String,
    flags: Vec<Flag>,
}

impl Sweep {
    pub fn run(self) -> Result<Exit, Failure> {
        let tally = self.run.run(self.jobs()?)?;
        let points = summarise(&tally.rows);
        if self.run.json {
            terminal::print_json(&json!({"format": 1, "points": points}))?;
        } else {
            terminal::print(views::of_sweep(&tally, &points))?;
        }
        Ok(tally.exit)
    }

    fn jobs(&self) -> Result<Vec<Job>, Failure> {
        let Grid { family, flags } = &self.grid;
        let sizes = flags.iter().map(|flag| flag.values.len().max(1));
        if sizes.fold(self.seeds as usize, usize::saturating_mul) > MOST_MARKETS {
            return Err(Failure::bad_input(format_args!("a sweep has at most {MOST_MARKETS} markets")));
        }
        let first = self.run.search.seed;
        let last = first.checked_add(u64::from(self.seeds) - 1).ok_or(Failure::bad_input("--seed is too large"))?;
        let mut jobs = Vec::new();
        for point in flags.iter().map(settings).multi_cartesian_product() {
            let words = point.iter().map(|(name, value)| match value {
                Some(value) => format!("--{name}={value}"),
                None => format!("--{name}"),
            });
            let recipe = [family.clone()].into_iter().chain(words).collect_vec();
            arguments::parse::<Recipe>(&recipe).map_err(Failure::bad_input)?;
            let given = point.into_iter().map(|(name, value)| (name.to_owned(), value.unwrap_or("true".into())));
            let parameters: BTreeMap<_, _> = given.chain([("family".into(), family.clone())]).collect();
            jobs.extend((first..=last).map(|seed| Job {
                name: format!("{} --seed={seed}", recipe.join(" ")),
                source: Source::Generated { parameters: parameters.clone() },
                seed,
                gap: None,
            }));
        }
        Ok(jobs)
    }
}

/// The flag with each of its distinct values. A switch is set once, without one.
fn settings(flag: &Flag) -> Vec<(&str, Option<String>)> {
    let values = flag.values.iter().map(|value| Some(value.to_string_lossy().trim().to_owned())).unique();
    values.pad_using(1, |_| None).map(|value| (flag.name.as_str(), value)).collect()
}

impl Args for Grid {
    fn augment_args(command: Command) -> Command {
        let as_list = |flag: Arg| match flag.get_action().takes_values() {
            true => flag.value_parser(value_parser!(String)).value_delimiter(',').action(ArgAction::Append),
            false => flag,
        };
        let generator = command_of::<Recipe>();
        let families = generator.get_subcommands().map(|family| family.clone().mut_args(as_list));
        command.subcommands(families).subcommand_required(true).arg_required_else_help(true)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Grid {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let grid = matches.subcommand().and_then(|(family, matches)| {
            let flags = Flag::given(command_of::<Recipe>().find_subcommand(family)?, matches);
            Some(Self { family: family.to_owned(), flags })
        });
        grid.ok_or_else(|| clap::Error::new(clap::error::ErrorKind::MissingSubcommand))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parsed| *self = parsed)
    }
}
