//! What each agent may still do, and the propagation that follows a decision.
//!
//! An agent's *choice* is a partner or none, together with a state. Propagation removes each choice
//! for which some neighbour has no choice to go with. That is arc consistency, so the result does
//! not depend on the order of the work.

use std::ops::Not;

use index_vec::IndexVec;

use super::Labelling;
use super::states::{CLASSES, End, States};
use crate::graph::DisjointSets;
use crate::market::{Agent, Edge, Lists, Tier};
use crate::solve::proof_log::{Literal, Statement};

/// Something about one agent that a branch makes true or false.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    /// Its label is at least this.
    Label(Agent, u32),
    InSet(Agent),
    /// The edge's owner envies it.
    Envies(Edge),
    Holds(Edge),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub fact: Fact,
    pub is_true: bool,
    /// The fact as a proof names it.
    pub statement: Statement,
}

impl Literal for Branch {
    fn word(self) -> impl std::fmt::Display {
        (self.statement, self.is_true).word()
    }
}

impl Not for Branch {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            is_true: !self.is_true,
            ..self
        }
    }
}

impl Fact {
    pub fn agent(self, lists: &Lists) -> Agent {
        match self {
            Self::Label(agent, _) | Self::InSet(agent) => agent,
            Self::Envies(edge) | Self::Holds(edge) => lists.owner(edge),
        }
    }

    /// The states in which it is true while its agent has `held`.
    fn states(self, lists: &Lists, held: Option<Edge>) -> States {
        let tier = held.map_or(Tier::UNMATCHED, |held| lists.tier(held));
        match self {
            Self::Label(_, label) => States::with_label_at_least(label),
            Self::InSet(_) => !States::WITHOUT_SETS,
            Self::Envies(edge) => States::ALL.only_if(lists.tier(edge) < tier),
            Self::Holds(edge) => States::ALL.only_if(held == Some(edge)),
        }
    }
}

#[derive(Clone)]
pub struct Domains {
    /// The states in which the edge's owner may hold it.
    pub holding: IndexVec<Edge, States>,
    pub single: IndexVec<Agent, States>,
}

/// The two ends of every pair, for domains that have been propagated.
pub type Ends = IndexVec<Edge, End>;

/// Each edge of the agent's list, and then nothing.
pub fn partners(lists: &Lists, agent: Agent) -> impl Iterator<Item = Option<Edge>> + use<> {
    lists.of(agent).map(Some).chain([None])
}

impl Domains {
    pub fn states(&self, agent: Agent, held: Option<Edge>) -> States {
        held.map_or(self.single[agent], |edge| self.holding[edge])
    }

    pub fn states_mut(&mut self, agent: Agent, held: Option<Edge>) -> &mut States {
        match held {
            Some(edge) => &mut self.holding[edge],
            None => &mut self.single[agent],
        }
    }

    pub fn all_states(&self, lists: &Lists, agent: Agent) -> States {
        let mut all = self.single[agent];
        for edge in lists.of(agent) {
            all |= self.holding[edge];
        }
        all
    }

    pub fn has_one_partner(&self, lists: &Lists, agent: Agent) -> bool {
        partners(lists, agent)
            .filter(|&held| !self.states(agent, held).is_empty())
            .count()
            == 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.holding.raw[..]) + size_of_val(&self.single.raw[..])
    }

    pub fn decide(&mut self, lists: &Lists, Branch { fact, is_true, .. }: Branch) {
        let agent = fact.agent(lists);
        for held in partners(lists, agent) {
            let states = fact.states(lists, held);
            *self.states_mut(agent, held) &= if is_true { states } else { !states };
        }
    }

    /// Whether the fact may still be true, and may still be false.
    pub fn is_open(&self, lists: &Lists, fact: Fact) -> bool {
        let agent = fact.agent(lists);
        let (mut can_be_true, mut can_be_false) = (false, false);
        for held in partners(lists, agent) {
            can_be_true |= self.states(agent, held).meets(fact.states(lists, held));
            can_be_false |= self.states(agent, held).meets(!fact.states(lists, held));
        }
        can_be_true && can_be_false
    }

    /// Propagates among the `agents`, whose pairs with all others are settled. Returns nothing if
    /// somebody is left without a choice.
    pub fn propagate(&mut self, problem: &Labelling, agents: &[Agent]) -> Option<Ends> {
        let lists = &problem.market.lists;
        let mut ends = lists.per_edge(End::default());
        let mut is_open = lists.per_agent(false);
        for &agent in agents {
            is_open[agent] = true;
        }
        for &agent in agents {
            self.look_along(lists, agent, &mut ends);
            for edge in lists
                .of(agent)
                .filter(|&edge| !is_open[problem.market.partner(edge)])
            {
                // The other end of a settled pair allows everything but a match.
                ends[problem.market.mirror[edge]].content = States::LABEL_2;
            }
        }

        let mut pending = std::collections::VecDeque::from(agents.to_vec());
        let mut is_pending = is_open.clone();
        let mut allowed = Vec::new();
        while let Some(agent) = pending.pop_front() {
            is_pending[agent] = false;
            let has_changed = self.revise(problem, agent, &ends, &mut allowed);
            if self.all_states(lists, agent).is_empty() {
                return None;
            }
            if !has_changed {
                continue;
            }
            self.look_along(lists, agent, &mut ends);
            for neighbour in lists.of(agent).map(|edge| problem.market.partner(edge)) {
                if is_open[neighbour] && !is_pending[neighbour] {
                    is_pending[neighbour] = true;
                    pending.push_back(neighbour);
                }
            }
        }
        Some(ends)
    }

    /// Writes the agent's end of each of its pairs.
    fn look_along(&self, lists: &Lists, agent: Agent, ends: &mut Ends) {
        let mut earlier = States::NONE;
        for edge in lists.of(agent) {
            ends[edge] = End {
                holding: self.holding[edge],
                envious: States::NONE,
                content: earlier,
            };
            earlier |= self.holding[edge];
        }
        let mut worse = self.single[agent];
        for tier in lists.tiers_of(agent).rev() {
            let mut later_in_tier = States::NONE;
            for edge in tier.rev() {
                ends[edge].envious = worse;
                ends[edge].content |= later_in_tier;
                later_in_tier |= self.holding[edge];
            }
            worse |= later_in_tier;
        }
    }

    /// Removes the agent's choices that some neighbour rules out. Returns whether there were any.
    fn revise(
        &mut self,
        problem: &Labelling,
        agent: Agent,
        ends: &Ends,
        allowed: &mut Vec<End>,
    ) -> bool {
        let (lists, mirror) = (&problem.market.lists, &problem.market.mirror);
        allowed.clear();
        // A member of an odd set lies on a cycle inside it, so it needs two pairs there.
        let (mut once, mut twice) = (States::NONE, States::NONE);
        for edge in lists.of(agent) {
            let (other, inside) = (ends[mirror[edge]], problem.sets.inside[edge]);
            allowed.push(other.allows(inside, problem.is_stable));
            let mut joins = States::NONE;
            for class in (0..CLASSES).map(States::in_class) {
                joins |= class.only_if((other.apart() & inside).meets(class));
            }
            twice |= once & joins;
            once |= joins;
        }
        let first = lists.span(agent).start;
        let allowed_at = |edge: Edge| allowed[edge.index() - first];

        // Whoever holds an edge envies the tiers before it, and is content with all other edges.
        let before = self.count(lists, agent);
        let mut by_envy = States::WITHOUT_SETS | twice;
        for tier in lists.tiers_of(agent) {
            let mut by_earlier_in_tier = States::ALL;
            for edge in tier.clone() {
                self.holding[edge] &= by_envy & by_earlier_in_tier & allowed_at(edge).holding;
                by_earlier_in_tier &= allowed_at(edge).content;
            }
            for edge in tier {
                by_envy &= allowed_at(edge).envious;
            }
        }
        self.single[agent] &= by_envy;
        let mut by_later = States::ALL;
        for edge in lists.of(agent).rev() {
            self.holding[edge] &= by_later;
            by_later &= allowed_at(edge).content;
        }
        self.count(lists, agent) < before
    }

    /// How many choices the agent has.
    pub fn count(&self, lists: &Lists, agent: Agent) -> usize {
        partners(lists, agent)
            .map(|held| self.states(agent, held).iter().count())
            .sum()
    }
}

impl Labelling {
    /// Whether the pair still ties its two agents together.
    pub fn is_open(&self, ends: &Ends, edge: Edge) -> bool {
        !ends[edge].is_settled_with(ends[self.market.mirror[edge]], self.is_stable)
    }

    /// The groups of `agents` that no open pair and no full set connects. Each is in rising order.
    pub fn components(&self, ends: &Ends, agents: &[Agent]) -> Vec<Vec<Agent>> {
        let position = |agent: Agent| agents.binary_search(&agent).expect("it is still open");
        let mut sets = DisjointSets::new(agents.len());
        for (own, &agent) in agents.iter().enumerate() {
            for edge in self.market.lists.of(agent) {
                let partner = self.market.partner(edge);
                if partner < agent && self.is_open(ends, edge) {
                    sets.join(position(partner), own);
                }
            }
            if let Some(set) = self.full_set_of[agent] {
                sets.join(position(self.full_sets[set][0]), own);
            }
        }
        let named = |group: Vec<usize>| group.into_iter().map(|it| agents[it]).collect();
        sets.groups().into_iter().map(named).collect()
    }
}
