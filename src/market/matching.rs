//! A matching by name, and its translation to and from numbers.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Agent, Assignment, Market, MatchingError, Names, OneSided, Side, Structure};

/// Pairs of names: agent and object, student and college, left and right, or two roommates.
///
/// It is checked against a market wherever the two meet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Matching(Vec<(String, String)>);

impl Matching {
    /// The pairs, in order.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(first, second)| (first.as_str(), second.as_str()))
    }

    /// What an agent, a student or a member of the left side gets. Like the next two, it looks
    /// through all pairs.
    pub fn partner(&self, name: &str) -> Option<&str> {
        self.pairs()
            .find(|&(first, _)| first == name)
            .map(|(_, second)| second)
    }

    /// Who gets an object, a college or a member of the right side.
    pub fn holders(&self, name: &str) -> impl Iterator<Item = &str> {
        self.pairs()
            .filter(move |&(_, second)| second == name)
            .map(|(first, _)| first)
    }

    /// The partner of a roommate, who may stand on either side of its pair.
    pub fn roommate(&self, name: &str) -> Option<&str> {
        self.partner(name).or_else(|| self.holders(name).next())
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether nobody is matched.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<A: Into<String>, B: Into<String>> FromIterator<(A, B)> for Matching {
    fn from_iter<I: IntoIterator<Item = (A, B)>>(pairs: I) -> Self {
        Self(
            pairs
                .into_iter()
                .map(|(first, second)| (first.into(), second.into()))
                .collect(),
        )
    }
}

impl Market {
    /// Names each pair of `assignment` once, in input order.
    pub(crate) fn name_pairs(&self, assignment: &Assignment) -> Matching {
        let lists = self.lists();
        let held = self
            .structure
            .pairs()
            .filter(|&pair| assignment.holds(lists, pair));
        held.map(|pair| (self.agent_name(lists.owner(pair)), self.partner_name(pair)))
            .collect()
    }

    /// The position of `name` on `side`.
    pub(crate) fn look_up(&self, side: Side, name: &str) -> Result<usize, MatchingError> {
        self.names(side)
            .position(name)
            .ok_or_else(|| MatchingError::Unknown {
                noun: self.model.noun(side),
                name: name.to_owned(),
                nearest: Names::nearest(name, self.names(side).iter()),
            })
    }

    /// Checks that `matching` is a matching of this market that meets its minimums.
    pub(crate) fn resolve_whole(&self, matching: &Matching) -> Result<Assignment, MatchingError> {
        let assignment = self.resolve(matching)?;
        let Structure::OneSided(market) = &self.structure else {
            return Ok(assignment);
        };
        market
            .underfilled(&assignment)
            .map_or(Ok(assignment), |(object, load)| {
                let (name, minimum) = (
                    self.object_name(object).to_owned(),
                    market.minimum[object].agents,
                );
                Err(MatchingError::BelowMinimum {
                    name,
                    load,
                    minimum,
                })
            })
    }

    /// Checks that `matching` fits into this market, as a deviation or a part of a matching must.
    pub(crate) fn resolve(&self, matching: &Matching) -> Result<Assignment, MatchingError> {
        let lists = self.lists();
        let partner_side = self.model.listed_by(Side::First);
        let mut assignment = Assignment::empty(lists);
        for (first, second) in matching.pairs() {
            let agent = Agent::new(self.look_up(Side::First, first)?);
            let partner = (partner_side, self.look_up(partner_side, second)?);
            if assignment[agent].is_some() {
                return Err(MatchingError::MatchedTwice(first.to_owned()));
            }
            let edge = lists
                .of(agent)
                .find(|&edge| self.locate_partner(edge) == partner);
            let edge = edge
                .ok_or_else(|| MatchingError::Unacceptable(first.to_owned(), second.to_owned()))?;
            assignment[agent] = Some(edge);
            if let Structure::TwoSided(market) = &self.structure
                && assignment[market.partner(edge)]
                    .replace(market.mirror[edge])
                    .is_some()
            {
                return Err(MatchingError::MatchedTwice(second.to_owned()));
            }
        }
        if let Structure::OneSided(market) = &self.structure {
            self.check_capacities(market, &assignment)?;
        }
        Ok(assignment)
    }

    fn check_capacities(
        &self,
        market: &OneSided,
        assignment: &Assignment,
    ) -> Result<(), MatchingError> {
        let load = market.load(assignment);
        if let Some(object) = market
            .objects()
            .find(|&object| load[object] > market.seats(object))
        {
            let name = self.object_name(object).to_owned();
            return Err(MatchingError::OverCapacity {
                name,
                load: load[object],
                capacity: market.capacity[object],
            });
        }
        let load = market.by_group(&load);
        market
            .groups()
            .find(|&group| load[group] > market.group_seats(group))
            .map_or(Ok(()), |group| {
                let (name, capacity) = (
                    self.group_names.get(group.index()).to_owned(),
                    market.group_capacity[group],
                );
                Err(MatchingError::GroupOverCapacity {
                    name,
                    load: load[group],
                    capacity,
                })
            })
    }
}
