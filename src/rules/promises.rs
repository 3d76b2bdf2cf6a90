//! The rules that a request gives: fixed pairs, nobody worse off than before, and the two limits.

use super::Rules;
use crate::market::{Assignment, Edge, Market, MatchingError, Structure};
use crate::proof::Claim;

/// A rule's matching is not one of the market.
#[derive(Debug)]
pub(crate) struct PromiseError {
    /// The rule's name in options and results.
    pub rule: &'static str,
    pub error: MatchingError,
}

impl Rules {
    /// The market's own rules and those of a `claim`, but for the largest size and stability. No
    /// conclusion is drawn from them.
    pub fn given(market: &Market, claim: &Claim) -> Result<Self, PromiseError> {
        let (structure, lists) = (market.structure(), market.lists());
        let resolve = |rule, matching| {
            market
                .resolve(matching)
                .map_err(|error| PromiseError { rule, error })
        };
        let mut rules = Self {
            least_placed: claim.min_placed.unwrap_or(0),
            ..Self::of(structure)
        };
        if let Some(max_rank) = claim.max_rank {
            for edge in lists
                .edges()
                .filter(|&edge| lists.tier(edge).index() >= max_rank)
            {
                rules.bar(structure, edge);
            }
        }
        if let Some(fix) = &claim.fix {
            let fixed = resolve("fix", fix)?;
            rules.promise(structure, &fixed, |edge, held| edge == held);
        }
        if let Some(before) = &claim.no_worse_than {
            let before = resolve("no_worse_than", before)?;
            rules.promise(structure, &before, |edge, held| {
                lists.tier(edge) <= lists.tier(held)
            });
        }
        Ok(rules)
    }

    /// Each agent who holds an edge in `matching` must get one that `will_do` in its place.
    fn promise(
        &mut self,
        structure: &Structure,
        matching: &Assignment,
        will_do: impl Fn(Edge, Edge) -> bool,
    ) {
        let lists = structure.lists();
        for held in matching.edges() {
            let agent = lists.owner(held);
            self.must_place[agent] = true;
            for edge in lists.of(agent).filter(|&edge| !will_do(edge, held)) {
                self.bar(structure, edge);
            }
        }
    }

    fn bar(&mut self, structure: &Structure, edge: Edge) {
        self.allows[edge] = false;
        if let Structure::TwoSided(market) = structure {
            self.allows[market.mirror[edge]] = false;
        }
    }
}
