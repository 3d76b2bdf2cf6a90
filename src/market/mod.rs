//! Validated markets and matchings.
//!
//! A [`Market`] keeps names apart from numbers: algorithms see only its [`Structure`], and
//! names come back when a [`Matching`] leaves the library.

mod assignment;
mod builder;
mod draft;
mod error;
mod graphs;
pub(crate) mod limits;
mod lists;
mod matching;
mod members;
mod names;
mod presentation;
mod profile;
mod quotas;
mod removal;
mod roster;
mod shuffled;
mod structure;
mod warning;

use crate::named::named;
use schemars::JsonSchema;

pub(crate) use assignment::Assignment;
pub use builder::MarketBuilder;
pub(crate) use draft::{Draft, Located, Mention, Origin};
pub use error::{MarketError, MatchingError};
pub(crate) use lists::{Agent, Edge, Group, Lists, Object, Tier};
pub use matching::Matching;
pub(crate) use names::{Names, Quoted};
pub(crate) use presentation::{Detail, Noun, Presentation};
pub use presentation::{Nouns, NounsError};
pub use profile::Profile;
pub(crate) use quotas::{Minimum, Vacancies};
pub(crate) use roster::{Place, Roster};
pub(crate) use shuffled::{Shuffled, gather};
pub(crate) use structure::{OneSided, Structure, TwoSided};
pub use warning::{Warning, WarningKind};

named! {
    /// The kind of market, which says who votes.
    #[derive(Hash, JsonSchema)]
    Model {
        /// Agents rank objects with capacities. The agents vote.
        HouseAllocation = "house-allocation",
        /// Students rank colleges, which may rank them back. Only the students vote.
        CollegeAdmission = "college-admission",
        /// Two sides rank each other. Both vote.
        Marriage = "marriage",
        /// Everyone may rank everyone else. All vote.
        Roommates = "roommates",
    }
}

impl Model {
    /// Whether the second side is made of places with capacities, which do not vote.
    pub(crate) fn is_one_sided(self) -> bool {
        matches!(self, Self::HouseAllocation | Self::CollegeAdmission)
    }

    /// The side whose names appear in the lists of `side`.
    pub(crate) fn listed_by(self, side: Side) -> Side {
        match (self, side) {
            (Self::Roommates, _) | (_, Side::Second) => Side::First,
            (_, Side::First) => Side::Second,
        }
    }

    /// What one member of `side` is called in messages.
    pub(crate) fn noun(self, side: Side) -> &'static str {
        match (self, side) {
            (Self::HouseAllocation, Side::First) | (Self::Roommates, _) => "agent",
            (Self::HouseAllocation, Side::Second) => "object",
            (Self::CollegeAdmission, Side::First) => "student",
            (Self::CollegeAdmission, Side::Second) => "college",
            (Self::Marriage, Side::First) => "left agent",
            (Self::Marriage, Side::Second) => "right agent",
        }
    }
}

/// One of a market's two name spaces. Roommates have only the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// Agents, students, the left side, or roommates.
    First,
    /// Objects, colleges, or the right side.
    Second,
}

/// A matching market in which every listed pair is mutually acceptable.
///
/// Make one with [`MarketBuilder`], or read one with [`crate::format`]. It is serialised as an
/// instance, which does not keep its warnings.
#[derive(Clone, Debug, Eq)]
pub struct Market {
    model: Model,
    names: [Names; 2],
    group_names: Names,
    structure: Structure,
    warnings: Vec<Warning>,
    pub(crate) presentation: Presentation,
}

/// The words that a market is shown in are no part of it.
impl PartialEq for Market {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            model,
            names,
            group_names,
            structure,
            warnings,
            presentation: _,
        } = self;
        (model, names, group_names) == (&other.model, &other.names, &other.group_names)
            && (structure, warnings) == (&other.structure, &other.warnings)
    }
}

impl Market {
    /// The kind of market.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The number of agents who vote, those with empty lists included.
    pub fn agents(&self) -> usize {
        self.lists().agent_count()
    }

    /// What was dropped from the input to make this market, and what is doubted in it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn structure(&self) -> &Structure {
        &self.structure
    }

    pub(crate) fn lists(&self) -> &Lists {
        self.structure.lists()
    }

    pub(crate) fn names(&self, side: Side) -> &Names {
        &self.names[side as usize]
    }

    pub(crate) fn group_names(&self) -> &Names {
        &self.group_names
    }

    pub(crate) fn object_name(&self, object: Object) -> &str {
        self.names(Side::Second).get(object.index())
    }

    /// Where a voter stands among the names. The right side of a marriage follows the left.
    pub(crate) fn locate(&self, agent: Agent) -> (Side, usize) {
        match agent.index().checked_sub(self.names(Side::First).len()) {
            None => (Side::First, agent.index()),
            Some(position) => (Side::Second, position),
        }
    }

    /// Where the partner that `edge` leads to stands among the names.
    pub(crate) fn locate_partner(&self, edge: Edge) -> (Side, usize) {
        match &self.structure {
            Structure::OneSided(market) => (Side::Second, market.object[edge].index()),
            Structure::TwoSided(market) => self.locate(market.partner(edge)),
        }
    }

    pub(crate) fn agent_name(&self, agent: Agent) -> &str {
        let (side, position) = self.locate(agent);
        self.names(side).get(position)
    }

    pub(crate) fn partner_name(&self, edge: Edge) -> &str {
        let (side, position) = self.locate_partner(edge);
        self.names(side).get(position)
    }
}
