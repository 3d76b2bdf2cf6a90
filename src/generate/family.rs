//! Markets by the names of their family and its flags, for whoever has those as text: a command
//! line or a binding.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use indexmap::IndexMap;

use super::{
    Construction, Cover, CoverMarket, Culture, GenerateError, RandomMarket, Ties, cycles, same_list,
};
use crate::market::{Market, Model};
use crate::named::named;
use crate::words::Flag;

named! {
    /// A family of `kopt generate`.
    Family {
        /// See [`Culture::Impartial`].
        Impartial = "impartial",
        /// See [`Culture::Mallows`].
        Mallows = "mallows",
        /// See [`Culture::Quality`].
        Quality = "quality",
        /// See [`Culture::Spatial`].
        Spatial = "spatial",
        /// See [`same_list`].
        SameList = "example-1",
        /// See [`Construction::Houses`].
        Houses = "theorem-4.4",
        /// See [`Construction::MajorityHouses`].
        MajorityHouses = "theorem-4.5",
        /// See [`Construction::TiedHouses`].
        TiedHouses = "theorem-4.8",
        /// See [`Construction::Marriage`].
        Marriage = "theorem-5.4",
        /// See [`cycles`].
        Cycles = "cycles",
    }
}

/// All that settles a generated market, apart from the seed.
#[derive(Clone, Debug)]
pub struct Recipe(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Random(RandomMarket),
    SameList(usize),
    Cycles(usize),
    Cover(CoverMarket),
}

impl Recipe {
    /// Takes the flags of `kopt generate` without their dashes. The value of a switch is `true` or
    /// `false`.
    ///
    /// ```
    /// use kopt::generate::{Family, Recipe};
    ///
    /// let recipe = Recipe::new(Family::Quality, [("agents", "50"), ("capacity", "2-4")])?;
    /// assert_eq!(recipe.market(7)?.agents(), 50);
    /// # Ok::<(), kopt::generate::GenerateError>(())
    /// ```
    pub fn new<'a>(
        family: Family,
        flags: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, GenerateError> {
        let mut flags = Unused(flags.into_iter().collect());
        let kind = match family {
            Family::Impartial => flags.random(Culture::Impartial)?,
            Family::Mallows => flags.correlated(Culture::Mallows, 0.5)?,
            Family::Quality => flags.correlated(Culture::Quality, 0.5)?,
            Family::Spatial => flags.correlated(Culture::Spatial, 0.0)?,
            Family::SameList => Kind::SameList(flags.require("agents")?),
            Family::Cycles => Kind::Cycles(flags.require("agents")?),
            Family::Houses => flags.cover(Construction::Houses)?,
            Family::MajorityHouses => flags.cover(Construction::MajorityHouses)?,
            Family::TiedHouses => flags.cover(Construction::TiedHouses)?,
            Family::Marriage => flags.cover(Construction::Marriage)?,
        };
        match flags.0.first() {
            Some((flag, _)) => Err(GenerateError::Flag(format!(
                "{family} takes no {}",
                Flag::named(flag)
            ))),
            None => Ok(Self(kind)),
        }
    }

    /// Draws the market of this `seed`.
    pub fn market(&self, seed: u64) -> Result<Market, GenerateError> {
        match &self.0 {
            Kind::Random(recipe) => RandomMarket {
                seed,
                ..recipe.clone()
            }
            .market(),
            Kind::SameList(agents) => same_list(*agents),
            Kind::Cycles(agents) => cycles(*agents),
            Kind::Cover(recipe) => CoverMarket {
                seed,
                ..recipe.clone()
            }
            .market(),
        }
    }
}

/// The flags that no family has taken yet.
struct Unused<'a>(IndexMap<&'a str, &'a str>);

impl Unused<'_> {
    fn take<T: FromStr<Err: Display>>(&mut self, flag: &str) -> Result<Option<T>, GenerateError> {
        let Some(value) = self.0.shift_remove(flag) else {
            return Ok(None);
        };
        let invalid = |cause| {
            GenerateError::Flag(format!(
                "invalid value '{value}' for {}: {cause}",
                Flag::named(flag)
            ))
        };
        value.parse().map(Some).map_err(invalid)
    }

    fn require(&mut self, flag: &str) -> Result<usize, GenerateError> {
        self.take(flag)?
            .ok_or_else(|| GenerateError::Flag(format!("{} is missing", Flag::named(flag))))
    }

    fn is_on(&mut self, switch: &str) -> Result<bool, GenerateError> {
        Ok(self.take(switch)? == Some(true))
    }

    fn correlated(
        &mut self,
        culture: fn(f64) -> Culture,
        usual: f64,
    ) -> Result<Kind, GenerateError> {
        let correlation = self.take("correlation")?.unwrap_or(usual);
        self.random(culture(correlation))
    }

    fn random(&mut self, culture: Culture) -> Result<Kind, GenerateError> {
        let ties = match (
            self.take("ties")?,
            self.is_on("single-tie")?,
            self.take("two-tier")?,
        ) {
            (None, false, None) => Ties::Strict,
            (Some(chance), false, None) => Ties::Chance(chance),
            (None, true, None) => Ties::Single,
            (None, false, Some(top)) => Ties::TwoTiers(top),
            _ => {
                return Err(GenerateError::Flag(format!(
                    "give only one of {}, {} and {}",
                    Flag::named("ties"),
                    Flag::named("single-tie"),
                    Flag::named("two-tier")
                )));
            }
        };
        Ok(Kind::Random(RandomMarket {
            model: self.take("model")?.unwrap_or(Model::HouseAllocation),
            agents: self.require("agents")?,
            objects: self
                .take("objects")?
                .map_or_else(|| self.take("colleges"), |objects| Ok(Some(objects)))?,
            right: self.take("right")?,
            capacity: self.take("capacity")?.map(|Seats(range)| range),
            length: self.take("length")?,
            culture,
            ties,
            seed: 0,
        }))
    }

    fn cover(&mut self, construction: Construction) -> Result<Kind, GenerateError> {
        let cover = match (self.is_on("planted")?, self.is_on("no-cover")?) {
            (false, false) => Cover::ByChance,
            (true, false) => Cover::Planted,
            (false, true) => Cover::Absent,
            (true, true) => {
                return Err(GenerateError::Flag(format!(
                    "give only one of {} and {}",
                    Flag::named("planted"),
                    Flag::named("no-cover")
                )));
            }
        };
        Ok(Kind::Cover(CoverMarket {
            cover,
            ..CoverMarket::new(construction, self.require("size")?)
        }))
    }
}

struct Seats(RangeInclusive<u32>);

impl FromStr for Seats {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (least, most) = text.split_once('-').unwrap_or((text, text));
        match (least.parse(), most.parse()) {
            (Ok(least), Ok(most)) => Ok(Self(least..=most)),
            _ => Err(format!(
                "expected a whole number up to {}, or a range such as 10-40",
                u32::MAX
            )),
        }
    }
}
