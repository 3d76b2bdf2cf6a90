//! What can be wrong with a market or a matching, in the user's own names.

use thiserror::Error;

use super::limits::{BYTES_PER_LISTING, MAX_LISTINGS, MAX_NAMES, has_memory_for};
use super::{Model, Quoted};

/// Why a description is not a market.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum MarketError {
    /// A list holds a name that is defined nowhere.
    #[error(
        "{owner} lists {}, which is not a declared {noun}{}",
        Quoted(name),
        suggest(nearest)
    )]
    #[non_exhaustive]
    Undeclared {
        /// Whose list it is, such as `student "ann"`.
        owner: String,
        /// What the name should have been.
        noun: &'static str,
        /// The unknown name.
        name: String,
        /// A declared name that is close to it.
        nearest: Option<String>,
    },
    /// One side defines a name twice.
    #[error("{noun} {} is defined twice", Quoted(name))]
    #[non_exhaustive]
    DefinedTwice {
        /// What the name stands for.
        noun: &'static str,
        /// The repeated name.
        name: String,
    },
    /// A capacity or a minimum is negative or not whole.
    #[error("the {what} of {} is {value}, which is {flaw}", Quoted(name))]
    #[non_exhaustive]
    Capacity {
        /// Which of the two it is.
        what: &'static str,
        /// The object or college.
        name: String,
        /// What was given.
        value: String,
        /// What is wrong with it.
        flaw: &'static str,
    },
    /// The model has no use for something that was given.
    #[error("a {model} market has no {what}")]
    #[non_exhaustive]
    NotInModel {
        /// The market's model.
        model: Model,
        /// What was given.
        what: &'static str,
    },
    /// The market is past one of the stated limits.
    #[error("the market has more than {limit} {what}, which is kopt's limit")]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is accepted.
        limit: usize,
    },
    /// The market is inside the limits, but the process cannot get the memory for it.
    #[error(
        "the market has {listings} entries in its lists, and there is not the {} MB of memory \
         that they need",
        (listings * BYTES_PER_LISTING) >> 20
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// The entries in all lists together.
        listings: usize,
    },
    /// An object is a member of two groups.
    #[error(
        "{} is in the groups {} and {}, but may be in only one",
        Quoted(name),
        Quoted(first),
        Quoted(second)
    )]
    #[non_exhaustive]
    TwoGroups {
        /// The object or college.
        name: String,
        /// One of its groups.
        first: String,
        /// The other.
        second: String,
    },
}

impl MarketError {
    pub(crate) const TOO_MANY_NAMES: Self = Self::TooLarge {
        what: "names on one side",
        limit: MAX_NAMES,
    };
    pub(crate) const TOO_MANY_LISTINGS: Self = Self::TooLarge {
        what: "entries in its lists",
        limit: MAX_LISTINGS,
    };

    /// Refuses so many entries before they are made.
    pub(crate) fn check_listings(listings: usize) -> Result<(), Self> {
        if listings > MAX_LISTINGS {
            Err(Self::TOO_MANY_LISTINGS)
        } else if has_memory_for(listings.saturating_mul(BYTES_PER_LISTING)) {
            Ok(())
        } else {
            Err(Self::OutOfMemory { listings })
        }
    }

    /// Call this when a store grows from `before` to `after` entries. It asks for memory only now
    /// and then.
    pub(crate) fn check_growth(before: usize, after: usize) -> Result<(), Self> {
        const ASK_EVERY: usize = 1 << 20;
        if after > MAX_LISTINGS || before / ASK_EVERY != after / ASK_EVERY {
            Self::check_listings(after)
        } else {
            Ok(())
        }
    }

    /// `seats` as the capacity or the minimum of `name`. Past 2⁶⁴ it is capped, which no matching
    /// can tell.
    pub(crate) fn check_count(what: &'static str, name: &str, seats: f64) -> Result<u64, Self> {
        let flaw = match seats {
            ..0.0 => "negative",
            _ if seats.fract() != 0.0 => "not a whole number",
            _ => return Ok(seats as u64),
        };
        Err(Self::Capacity {
            what,
            name: name.to_owned(),
            value: seats.to_string(),
            flaw,
        })
    }
}

/// Why a list of pairs is not a matching of a market.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchingError {
    /// A name is not in the market.
    #[error("the market has no {noun} {}{}", Quoted(name), suggest(nearest))]
    #[non_exhaustive]
    Unknown {
        /// What the name should have been.
        noun: &'static str,
        /// The unknown name.
        name: String,
        /// A name of the market that is close to it.
        nearest: Option<String>,
    },
    /// The two do not both accept each other.
    #[error("{} and {} are not an acceptable pair", Quoted(.0), Quoted(.1))]
    Unacceptable(String, String),
    /// Someone is in two pairs.
    #[error("{} is matched twice", Quoted(.0))]
    MatchedTwice(String),
    /// An object or college holds more agents than it has seats.
    #[error(
        "{} is over capacity: it is given {load}, and has room for {capacity}",
        Quoted(name)
    )]
    #[non_exhaustive]
    OverCapacity {
        /// The object or college.
        name: String,
        /// How many it is given.
        load: usize,
        /// How many it can take.
        capacity: u64,
    },
    /// The members of a group hold more agents than it has seats.
    #[error(
        "the group {} is over capacity: it is given {load}, and has room for {capacity}",
        Quoted(name)
    )]
    #[non_exhaustive]
    GroupOverCapacity {
        /// The group.
        name: String,
        /// How many its members are given together.
        load: usize,
        /// How many it can take.
        capacity: u64,
    },
    /// An object or college holds fewer agents than its minimum.
    #[error(
        "{} is below its minimum: it is given {load}, and needs {minimum}",
        Quoted(name)
    )]
    #[non_exhaustive]
    BelowMinimum {
        /// The object or college.
        name: String,
        /// How many it is given.
        load: usize,
        /// How many it needs.
        minimum: u64,
    },
}

/// The end of a message about an unknown name.
pub(super) fn suggest(nearest: &Option<String>) -> String {
    nearest.as_ref().map_or_else(String::new, |name| {
        format!("; did you mean {}?", Quoted(name))
    })
}
