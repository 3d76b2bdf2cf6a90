//! Fixed pairs, and nobody being worse off than before. They apply to every kind of market.

use index_vec::IndexVec;

use crate::market::{
    Agent, Assignment, Edge, Market, Matching, MatchingError, Structure, TwoSided,
};

/// What is left open to each agent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Promises {
    /// Whether the pair may be in the matching. In a two-sided market, both its edges say the same.
    pub allows: IndexVec<Edge, bool>,
    pub must_place: IndexVec<Agent, bool>,
}

/// A rule's matching is not one of the market.
#[derive(Debug)]
pub(crate) struct PromiseError {
    /// The rule's name in options and results.
    pub rule: &'static str,
    pub error: MatchingError,
}

impl Promises {
    /// Gives nothing if neither rule is given.
    pub fn of(
        market: &Market,
        fix: Option<&Matching>,
        no_worse_than: Option<&Matching>,
    ) -> Result<Option<Self>, PromiseError> {
        let resolve = |rule, matching: Option<&Matching>| {
            matching
                .map(|matching| market.resolve(matching))
                .transpose()
                .map_err(|error| PromiseError { rule, error })
        };
        let (fixed, before) = (
            resolve("fix", fix)?,
            resolve("no_worse_than", no_worse_than)?,
        );
        Ok((fixed.is_some() || before.is_some())
            .then(|| Self::new(market.structure(), fixed.as_ref(), before.as_ref())))
    }

    pub fn new(
        structure: &Structure,
        fixed: Option<&Assignment>,
        before: Option<&Assignment>,
    ) -> Self {
        let lists = structure.lists();
        let suits_owner = |edge: Edge| {
            let agent = lists.owner(edge);
            fixed
                .and_then(|fixed| fixed[agent])
                .is_none_or(|held| held == edge)
                && before.is_none_or(|before| lists.tier(edge) <= before.tier(lists, agent))
        };
        let suits_both = |edge: Edge| match structure {
            Structure::OneSided(_) => suits_owner(edge),
            Structure::TwoSided(market) => suits_owner(edge) && suits_owner(market.mirror[edge]),
        };
        let is_promised = |agent: Agent| {
            fixed
                .into_iter()
                .chain(before)
                .any(|matching| matching[agent].is_some())
        };
        Self {
            allows: lists.edges().map(suits_both).collect(),
            must_place: lists.agents().map(is_promised).collect(),
        }
    }

    /// Whether `agent` may hold this edge of its list, or nothing.
    pub fn accepts(&self, agent: Agent, held: Option<Edge>) -> bool {
        held.map_or(!self.must_place[agent], |edge| self.allows[edge])
    }

    /// The first agent who does not get what it was promised.
    pub fn first_wronged(&self, assignment: &Assignment) -> Option<Agent> {
        self.must_place
            .indices()
            .find(|&agent| !self.accepts(agent, assignment[agent]))
    }

    /// A largest matching of allowed pairs. It keeps the promises if any matching does, because the agents
    /// of any matching are all in some largest one. Returns nothing if `keep_going` called it off.
    pub fn largest(
        promises: Option<&Self>,
        market: &TwoSided,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        let weight = |pair: Edge| {
            let Some(Self { allows, must_place }) = promises else {
                return 1;
            };
            let promised = [market.lists.owner(pair), market.partner(pair)]
                .map(|end| u32::from(must_place[end]));
            u32::from(allows[pair]) * (1 + promised[0] + promised[1])
        };
        market.heaviest_matching_while(weight, keep_going)
    }
}
