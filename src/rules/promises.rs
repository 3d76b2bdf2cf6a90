//! Fixed pairs, and nobody being worse off than before. They apply to every kind of market.

use super::Rules;
use crate::market::{Assignment, Edge, Market, Matching, MatchingError, Structure};

/// A rule's matching is not one of the market.
#[derive(Debug)]
pub(crate) struct PromiseError {
    /// The rule's name in options and results.
    pub rule: &'static str,
    pub error: MatchingError,
}

impl Rules {
    /// The market's own rules, and these two promises. No conclusion is drawn from them.
    pub fn given(
        market: &Market,
        fix: Option<&Matching>,
        no_worse_than: Option<&Matching>,
    ) -> Result<Self, PromiseError> {
        let (structure, lists) = (market.structure(), market.lists());
        let resolve = |rule, matching| {
            market
                .resolve(matching)
                .map_err(|error| PromiseError { rule, error })
        };
        let mut rules = Self::of(structure);
        if let Some(fix) = fix {
            let fixed = resolve("fix", fix)?;
            rules.promise(structure, &fixed, |edge, held| edge == held);
        }
        if let Some(before) = no_worse_than {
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
                self.allows[edge] = false;
                if let Structure::TwoSided(market) = structure {
                    self.allows[market.mirror[edge]] = false;
                }
            }
        }
    }
}
