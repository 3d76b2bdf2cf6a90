//! The parameters of a random market, and their validation.

use std::ops::RangeInclusive;

use super::sample::{Shape, sample};
use super::{GenerateError, require, require_room};
use crate::market::limits::MAX_NAMES;
use crate::market::{Market, MarketError, Model};

/// How preferences are drawn. The number is a correlation from 0 to 1; at 1 all rank alike.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Culture {
    /// Every order is equally likely.
    #[default]
    Impartial,
    /// Mallows' model, with this expected Kendall correlation between a list and the common order.
    Mallows(f64),
    /// Utility is a common quality, with this weight, plus a private taste.
    Quality(f64),
    /// Everyone lives in a square, and ranks by distance from a point this far from home to the
    /// centre.
    Spatial(f64),
}

/// Where a list has ties.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Ties {
    /// Nowhere.
    #[default]
    Strict,
    /// Each entry is tied with the one before it with this probability.
    Chance(f64),
    /// The whole list is one tie.
    Single,
    /// So many entries are tied first, and all others second.
    TwoTiers(usize),
}

/// A recipe for a random market.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RandomMarket {
    /// The kind of market.
    pub model: Model,
    /// The number of voters: both sides together, in marriage.
    pub agents: usize,
    /// The number of objects or colleges. By default there are about as many seats as agents.
    pub objects: Option<usize>,
    /// How many of a marriage market's agents are on the right. By default half, rounded down.
    pub right: Option<usize>,
    /// The range that each capacity is drawn from, uniformly. By default 1.
    pub capacity: Option<RangeInclusive<u32>>,
    /// The length of a list: exact in a one-sided market, and the mean for roommates and for a
    /// marriage's left side. By default lists are complete.
    pub length: Option<usize>,
    /// How preferences and priorities are drawn. By default impartially.
    pub culture: Culture,
    /// The ties in preferences and priorities. By default none.
    pub ties: Ties,
    /// The seed. By default 0.
    pub seed: u64,
}

impl RandomMarket {
    /// Complete, strict and impartial lists.
    pub fn new(model: Model, agents: usize) -> Self {
        let (culture, ties) = Default::default();
        Self {
            model,
            agents,
            objects: None,
            right: None,
            capacity: None,
            length: None,
            culture,
            ties,
            seed: 0,
        }
    }

    /// Draws the market.
    pub fn market(&self) -> Result<Market, GenerateError> {
        if let Culture::Mallows(correlation)
        | Culture::Quality(correlation)
        | Culture::Spatial(correlation) = self.culture
        {
            require("correlation", correlation, 0.0..=1.0)?;
        }
        let shape = self.shape()?;
        match self.ties {
            Ties::Chance(chance) => _ = require("ties", chance, 0.0..=1.0)?,
            Ties::TwoTiers(top) => _ = require("the first of two tiers", top, 1..=shape.length)?,
            Ties::Strict | Ties::Single => {}
        }
        Ok(sample(self, &shape)?)
    }

    fn shape(&self) -> Result<Shape, GenerateError> {
        let model = self.model;
        let has_objects = model.is_one_sided();
        for (is_misplaced, what) in [
            (self.objects.is_some() && !has_objects, "objects"),
            (self.capacity.is_some() && !has_objects, "capacities"),
            (
                self.right.is_some() && model != Model::Marriage,
                "right side",
            ),
        ] {
            if is_misplaced {
                return Err(MarketError::NotInModel { model, what }.into());
            }
        }
        let agents = require(
            "agents",
            self.agents,
            if has_objects { 1 } else { 2 }..=MAX_NAMES,
        )?;
        let (least, most) = self
            .capacity
            .clone()
            .map_or((1, 1), RangeInclusive::into_inner);
        require("the least capacity", least, 0..=most)?;
        let (first, second) = match model {
            Model::HouseAllocation | Model::CollegeAdmission => {
                let enough =
                    (2 * agents as u64).div_ceil((u64::from(least) + u64::from(most)).max(1));
                (
                    agents,
                    require(
                        "objects",
                        self.objects.unwrap_or(enough as usize),
                        1..=MAX_NAMES,
                    )?,
                )
            }
            Model::Marriage => {
                let right = require("right", self.right.unwrap_or(agents / 2), 1..=agents - 1)?;
                (agents - right, right)
            }
            Model::Roommates => (agents, 0),
        };
        let partners = if model == Model::Roommates {
            agents - 1
        } else {
            second
        };
        let length = require("length", self.length.unwrap_or(partners), 1..=partners)?;
        let sides_listing = if matches!(model, Model::CollegeAdmission | Model::Marriage) {
            2
        } else {
            1
        };
        require_room(sides_listing * first, length)?;
        Ok(Shape {
            first,
            second,
            length,
            capacity: least..=most,
        })
    }
}
