//! What a claim says of the matchings that it is about.

use super::{Checked, Claim};
use crate::market::{Agent, Assignment, Edge, Lists, Market, Matching};

/// The rules of a claim. The checker reads them by itself, and not as the search does.
pub struct Promised<'a> {
    lists: &'a Lists,
    fixed: Assignment,
    before: Assignment,
    max_rank: usize,
    /// With the largest size, the result's own matching shows that so many can be placed.
    pub least_placed: usize,
    pub max_size: bool,
    pub stable: bool,
}

impl<'a> Promised<'a> {
    pub fn of(market: &'a Market, claim: &Claim) -> Checked<Self> {
        let resolve = |given: &Option<Matching>| {
            let matching = given.clone().unwrap_or_default();
            market.resolve(&matching).map_err(|it| it.to_string())
        };
        let mut promised = Self {
            lists: market.lists(),
            fixed: resolve(&claim.fix)?,
            before: resolve(&claim.no_worse_than)?,
            max_rank: claim.max_rank.unwrap_or(usize::MAX),
            least_placed: claim.min_placed.unwrap_or(0).min(market.agents()),
            max_size: claim.max_size,
            stable: claim.stable,
        };
        let Some(own) = &claim.matching else {
            return Ok(promised);
        };
        let own = market.resolve_whole(own).map_err(|it| it.to_string())?;
        for agent in market.lists().agents() {
            let is_kept = match own[agent] {
                Some(edge) => promised.may_hold(edge),
                None => !promised.must_place(agent),
            };
            if !is_kept {
                return Err("the result's own matching breaks its rules".into());
            }
        }
        if own.placed() < promised.least_placed {
            return Err("the result's own matching breaks its rules".into());
        }
        if claim.max_size {
            promised.least_placed = own.placed();
        }
        Ok(promised)
    }

    /// As far as the edge's owner is concerned.
    pub fn may_hold(&self, edge: Edge) -> bool {
        let agent = self.lists.owner(edge);
        let is_no_worse = self.lists.tier(edge) <= self.before.tier(self.lists, agent);
        let is_high_enough = self.lists.tier(edge).index() < self.max_rank;
        is_no_worse && is_high_enough && self.fixed[agent].is_none_or(|fixed| fixed == edge)
    }

    pub fn must_place(&self, agent: Agent) -> bool {
        self.fixed[agent].is_some() || self.before[agent].is_some()
    }
}
