//! How well a matching serves the agents, apart from k.

use serde::{Deserialize, Serialize};

use super::{Assignment, Market, Matching, MatchingError, Model};

/// Who is placed, and how high on their lists.
///
/// A rank counts ties, from 1, in the list of mutually acceptable partners.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Profile {
    /// The voters who have a partner.
    pub placed: usize,
    /// How many have their first choice, their second, and so on.
    pub ranks: Vec<usize>,
    /// The mean rank of those who are placed, if anyone is.
    pub mean_rank: Option<f64>,
    /// How many have their first choice.
    pub first_choices: usize,
    /// The pairs who would both rather be together. There is no such notion in house allocation,
    /// or beside groups or optional minimums.
    pub blocking_pairs: Option<usize>,
}

impl Market {
    /// Describes `matching`, if it is a matching of this market.
    pub fn profile(&self, matching: &Matching) -> Result<Profile, MatchingError> {
        Ok(self.profile_of(&self.resolve(matching)?))
    }

    pub(crate) fn profile_of(&self, assignment: &Assignment) -> Profile {
        let mut ranks = Vec::new();
        for edge in assignment.edges() {
            let tier = self.lists().tier(edge).index();
            ranks.resize(ranks.len().max(tier + 1), 0);
            ranks[tier] += 1;
        }
        let placed = assignment.placed();
        let total_rank: usize = ranks
            .iter()
            .zip(1..)
            .map(|(count, rank)| count * rank)
            .sum();
        Profile {
            placed,
            mean_rank: (placed > 0).then(|| total_rank as f64 / placed as f64),
            first_choices: ranks.first().copied().unwrap_or(0),
            ranks,
            blocking_pairs: self.blocking_pairs(assignment),
        }
    }

    pub(crate) fn has_stability(&self) -> bool {
        self.model != Model::HouseAllocation && self.structure.rule_without_stability().is_none()
    }

    pub(crate) fn blocking_pairs(&self, assignment: &Assignment) -> Option<usize> {
        self.has_stability()
            .then(|| self.structure.blocking_pairs(assignment))
    }
}
