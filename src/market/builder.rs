//! Making a market in code.

use super::{Draft, Market, MarketError, Minimum, Model, Origin, Side, Tier};

/// Collects a market's members, in any order.
///
/// A preference list is a sequence of ties, best first; a strict list has one name in each.
///
/// ```
/// use kopt::{MarketBuilder, Model};
///
/// let mut builder = MarketBuilder::new(Model::HouseAllocation);
/// builder.agent("ann", [vec!["attic"], vec!["barn", "cellar"]])?.agent("bob", [["attic"]])?;
/// builder.object("attic", 1)?.object("barn", 2)?.object("cellar", 1)?;
/// assert_eq!(builder.build()?.agents(), 2);
/// # Ok::<(), kopt::MarketError>(())
/// ```
pub struct MarketBuilder {
    draft: Draft,
    has_objects: bool,
}

impl MarketBuilder {
    /// Starts an empty market.
    pub fn new(model: Model) -> Self {
        Self {
            draft: Draft::new(model),
            has_objects: false,
        }
    }

    /// Adds an agent, a student, a roommate, or a member of a marriage market's left side.
    pub fn agent(
        &mut self,
        name: &str,
        preferences: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Result<&mut Self, MarketError> {
        self.add(Side::First, name, 1, preferences)
    }

    /// Adds a member of a marriage market's right side.
    pub fn right_agent(
        &mut self,
        name: &str,
        preferences: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Result<&mut Self, MarketError> {
        self.require(self.draft.model() == Model::Marriage, "right side")?;
        self.add(Side::Second, name, 1, preferences)
    }

    /// Adds an object, or a college that accepts everyone alike.
    /// If no object or college is added at all, every listed one has one seat.
    pub fn object(&mut self, name: &str, capacity: u64) -> Result<&mut Self, MarketError> {
        self.require(self.draft.model().is_one_sided(), "objects")?;
        let name = self.draft.mention(Side::Second, name)?;
        self.draft
            .define(Side::Second, name, Origin::default(), capacity, None)?;
        self.has_objects = true;
        Ok(self)
    }

    /// Adds a college that accepts only the students in `priorities`.
    pub fn college(
        &mut self,
        name: &str,
        capacity: u64,
        priorities: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Result<&mut Self, MarketError> {
        self.require(self.draft.model() == Model::CollegeAdmission, "colleges")?;
        self.has_objects = true;
        self.add(Side::Second, name, capacity, priorities)
    }

    /// Lets an object or college get no fewer than so many agents. Deviations need not heed it.
    pub fn minimum(&mut self, name: &str, agents: u64) -> Result<&mut Self, MarketError> {
        self.set_minimum(
            name,
            Minimum {
                agents,
                is_optional: false,
            },
        )
    }

    /// Like [`Self::minimum`], but it may also get nobody.
    pub fn optional_minimum(&mut self, name: &str, agents: u64) -> Result<&mut Self, MarketError> {
        self.set_minimum(
            name,
            Minimum {
                agents,
                is_optional: true,
            },
        )
    }

    /// Lets some objects or colleges take at most `capacity` agents together. None may be in two
    /// groups.
    pub fn group(
        &mut self,
        name: &str,
        capacity: u64,
        members: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<&mut Self, MarketError> {
        self.require(self.draft.model().is_one_sided(), "groups")?;
        let members = members
            .into_iter()
            .map(|member| member.as_ref().to_owned())
            .collect();
        self.draft
            .quotas
            .add_group(name, capacity, members, Origin::default())?;
        Ok(self)
    }

    /// Validates the market. What had to be dropped is in [`Market::warnings`].
    pub fn build(mut self) -> Result<Market, MarketError> {
        if self.draft.model().is_one_sided() && !self.has_objects {
            self.draft.define_listed_objects(1);
        }
        self.draft.finish().map_err(|located| located.error)
    }

    fn set_minimum(&mut self, name: &str, minimum: Minimum) -> Result<&mut Self, MarketError> {
        self.require(self.draft.model().is_one_sided(), "minimums")?;
        self.draft.quotas.set_minimum(name, minimum);
        Ok(self)
    }

    fn require(&self, is_in_model: bool, what: &'static str) -> Result<(), MarketError> {
        if is_in_model {
            Ok(())
        } else {
            Err(MarketError::NotInModel {
                model: self.draft.model(),
                what,
            })
        }
    }

    fn add(
        &mut self,
        side: Side,
        name: &str,
        capacity: u64,
        preferences: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
    ) -> Result<&mut Self, MarketError> {
        let name = self.draft.mention(side, name)?;
        let listed_side = self.draft.model().listed_by(side);
        let mut list = Vec::new();
        for (tier, tie) in preferences.into_iter().enumerate() {
            for listed in tie {
                list.push((
                    self.draft.mention(listed_side, listed.as_ref())?,
                    Tier::new(tier),
                ));
            }
        }
        self.draft
            .define(side, name, Origin::default(), capacity, Some(&list))?;
        Ok(self)
    }
}
