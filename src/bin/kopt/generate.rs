//! `kopt generate`.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::{Args, Subcommand};
use kopt::generate::{Construction, Cover, CoverMarket, Culture, GenerateError, RandomMarket, Ties, same_list};
use kopt::{Market, Model};

use crate::choice::one_of;
use crate::exit::{Exit, Failure};
use crate::terminal;

/// Make a random market, or one of the paper's constructions
#[derive(Args)]
#[command(after_help = EXAMPLES, subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
pub struct Generate {
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    #[command(flatten)]
    recipe: Recipe,
}

const EXAMPLES: &str = "\
Examples:
  kopt generate impartial --model roommates --agents 12
  kopt generate quality --model college-admission --agents 500 --capacity 10-40 --length 5
  kopt generate theorem-4.4 --size 4 --planted --seed 7 -o cover.json";

impl Generate {
    pub fn run(self) -> Result<Exit, Failure> {
        let market = self.recipe.market()?;
        terminal::emit(self.output.as_deref(), kopt::format::instance_json(&market).as_bytes())?;
        Ok(Exit::Yes)
    }
}

/// The arguments that settle a generated market.
#[derive(Args, Clone, Debug)]
pub struct Recipe {
    #[command(subcommand)]
    family: Family,
    /// The same seed gives the same market on every platform
    #[arg(long, value_name = "N", default_value_t = 0, global = true)]
    pub seed: u64,
}

#[derive(Subcommand, Clone, Debug)]
enum Family {
    /// Every order is equally likely
    Impartial(RandomFlags),
    /// Lists scatter around one common order
    Mallows {
        /// The expected Kendall correlation with the common order, from 0 to 1
        #[arg(long, value_name = "R", default_value_t = 0.5)]
        correlation: f64,
        #[command(flatten)]
        flags: RandomFlags,
    },
    /// Utility is a common quality plus a private taste
    Quality {
        /// The weight of the common quality, from 0 to 1
        #[arg(long, value_name = "R", default_value_t = 0.5)]
        correlation: f64,
        #[command(flatten)]
        flags: RandomFlags,
    },
    /// Everyone lives in a square, and nearer is better
    Spatial {
        /// Where distances are measured from: 0 is one's home, and 1 the centre
        #[arg(long, value_name = "R", default_value_t = 0.0)]
        correlation: f64,
        #[command(flatten)]
        flags: RandomFlags,
    },
    /// n agents with one list over n objects: k = n
    #[command(name = "example-1")]
    SameList {
        /// The number of agents
        #[arg(short = 'n', long, value_name = "N")]
        agents: usize,
    },
    /// House allocation from exact cover: k = 5N + 1 if there is a cover
    #[command(name = "theorem-4.4")]
    Houses(CoverFlags),
    /// The same, padded so that a majority stable matching exists if there is a cover
    #[command(name = "theorem-4.5")]
    MajorityHouses(CoverFlags),
    /// Theorem 4.4's market with each list one tie: k = 5N + 1 if there is a cover
    #[command(name = "theorem-4.8")]
    TiedHouses(CoverFlags),
    /// Marriage from exact cover: k = 16N + 1 if there is a cover
    #[command(name = "theorem-5.4")]
    Marriage(CoverFlags),
}

#[derive(Args, Clone, Debug)]
struct RandomFlags {
    /// The kind of market
    #[arg(long, default_value_t = Model::HouseAllocation, value_parser = one_of(Model::ALL, Model::name))]
    model: Model,
    /// The number of voters: both sides together, in marriage
    #[arg(short = 'n', long, value_name = "N")]
    agents: usize,
    /// The number of objects or colleges [default: about a seat for each agent]
    #[arg(long, visible_alias = "colleges", value_name = "N")]
    objects: Option<usize>,
    /// How many of a marriage market's agents are on the right [default: half]
    #[arg(long, value_name = "N")]
    right: Option<usize>,
    /// The seats of each object or college, or a range such as 10-40 to draw from [default: 1]
    #[arg(long, value_name = "SEATS", value_parser = parse_capacity)]
    capacity: Option<RangeInclusive<u32>>,
    /// The length of a list; in marriage and roommates, the mean [default: complete lists]
    #[arg(long, value_name = "N")]
    length: Option<usize>,
    /// The probability that an entry is tied with the one before it
    #[arg(long, value_name = "P", group = "tie-rule")]
    ties: Option<f64>,
    /// Make each list one tie
    #[arg(long, group = "tie-rule")]
    single_tie: bool,
    /// Make each list two ties, with TOP entries in the first
    #[arg(long, value_name = "TOP", group = "tie-rule")]
    two_tier: Option<usize>,
}

#[derive(Args, Clone, Debug)]
struct CoverFlags {
    /// A cover takes N of the 3N sets
    #[arg(long, value_name = "N")]
    size: usize,
    /// Plant a cover [default: leave it to chance]
    #[arg(long)]
    planted: bool,
    /// Make sure that there is no cover; for sizes up to 40
    #[arg(long, conflicts_with = "planted")]
    no_cover: bool,
}

impl Recipe {
    pub fn market(&self) -> Result<Market, GenerateError> {
        let seed = self.seed;
        match &self.family {
            Family::Impartial(flags) => flags.market(Culture::Impartial, seed),
            Family::Mallows { correlation, flags } => flags.market(Culture::Mallows(*correlation), seed),
            Family::Quality { correlation, flags } => flags.market(Culture::Quality(*correlation), seed),
            Family::Spatial { correlation, flags } => flags.market(Culture::Spatial(*correlation), seed),
            Family::SameList { agents } => same_list(*agents),
            Family::Houses(flags) => flags.market(Construction::Houses, seed),
            Family::MajorityHouses(flags) => flags.market(Construction::MajorityHouses, seed),
            Family::TiedHouses(flags) => flags.market(Construction::TiedHouses, seed),
            Family::Marriage(flags) => flags.market(Construction::Marriage, seed),
        }
    }
}

impl RandomFlags {
    fn market(&self, culture: Culture, seed: u64) -> Result<Market, GenerateError> {
        let mut recipe = RandomMarket::new(self.model, self.agents);
        recipe.objects = self.objects;
        recipe.right = self.right;
        recipe.capacity = self.capacity.clone();
        recipe.length = self.length;
        recipe.culture = culture;
        recipe.ties = match (self.ties, self.two_tier) {
            (Some(chance), _) => Ties::Chance(chance),
            (_, Some(top)) => Ties::TwoTiers(top),
            _ if self.single_tie => Ties::Single,
            _ => Ties::Strict,
        };
        recipe.seed = seed;
        recipe.market()
    }
}

impl CoverFlags {
    fn market(&self, construction: Construction, seed: u64) -> Result<Market, GenerateError> {
        let mut recipe = CoverMarket::new(construction, self.size);
        recipe.cover = match (self.planted, self.no_cover) {
            (true, _) => Cover::Planted,
            (_, true) => Cover::Absent,
            _ => Cover::ByChance,
        };
        recipe.seed = seed;
        recipe.market()
    }
}

fn parse_capacity(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (least, most) = text.split_once('-').unwrap_or((text, text));
    match (least.parse(), most.parse()) {
        (Ok(least), Ok(most)) => Ok(least..=most),
        _ => Err(format!("expected a whole number up to {}, or a range such as 10-40", u32::MAX)),
    }
}
