//! Marriage and roommates, by branch and cut over a matching and its certificate together.
//!
//! A certificate gives each agent a label, and may put it into odd sets. That is the agent's
//! [state](states). Each agent chooses a partner and a state, all envy must be covered, and the
//! cheapest such choice costs the least d.
//!
//! A [`visit`] to a node propagates the decisions through the [`domains`], and splits off what no
//! longer interacts. It writes the linear relaxation of the rest as a [`program`], solves that
//! roughly by [`pdhg`], and takes a Lagrangian [`bound`] in integers. Then it adds [`cuts`], rounds
//! to a [matching](matchings), fixes by reduced costs and [branches](branch). A [`dive`] finds good
//! matchings beside the tree. Where lists are long, [`short_lists`] give a bound first. See
//! `models/branch-and-cut.md`.

mod bound;
mod branch;
mod cuts;
mod dive;
mod domains;
mod justify;
mod linear;
mod matchings;
mod neighbourhood;
mod odd_sets;
mod pdhg;
mod program;
mod relaxation;
mod search;
mod short_lists;
mod states;
#[cfg(test)]
mod tests;
mod visit;

use index_vec::IndexVec;

pub use dive::Diver;
use domains::Domains;
pub use justify::Numbering;
use odd_sets::SetClasses;
pub use search::LabelSearch;
pub use short_lists::ShortLists;
use states::States;

use crate::graph::heaviest_matching_while;
use crate::market::{Agent, TwoSided};
use crate::rules::Rules;
use crate::solve::clock::Stop;
use crate::solve::tuning::LabelTuning;

/// What holds at every node.
pub struct Labelling {
    market: TwoSided,
    sets: SetClasses,
    /// The choices that the rules leave.
    domains: Domains,
    is_stable: bool,
    /// Odd sets in which a largest matching pairs all members but one. Each is in rising order.
    full_sets: Vec<Vec<Agent>>,
    full_set_of: IndexVec<Agent, Option<usize>>,
    /// For a proof: the pairs of a largest matching, and its dual's labelled agents and odd sets.
    largest: Vec<Vec<Agent>>,
    numbering: Numbering,
}

impl Labelling {
    /// Returns nothing if it was stopped.
    pub fn new(
        market: &TwoSided,
        rules: &Rules,
        numbering: Numbering,
        tuning: &LabelTuning,
        stop: &Stop,
    ) -> Option<Self> {
        let sets = SetClasses::of(market, tuning, stop);
        let mut states = sets.states();
        if rules.stable {
            // No pair then has more envy than 1.
            states &= !(States::LABEL_2 | States::LIFTED | States::NESTED);
        }
        let mut problem = Self {
            market: market.clone(),
            sets,
            domains: Domains {
                holding: rules.allows.iter().map(|&it| states.only_if(it)).collect(),
                single: rules
                    .must_place
                    .iter()
                    .map(|&it| states.only_if(!it))
                    .collect(),
            },
            is_stable: rules.stable,
            full_sets: Vec::new(),
            largest: Vec::new(),
            numbering,
            full_set_of: market.lists.per_agent(None),
        };
        if rules.least_placed > 0 {
            problem.require_largest(rules, stop)?;
        }
        Some(problem)
    }

    /// Roughly what the programs of a round hold.
    pub fn program_bytes(&self) -> usize {
        const PER_ENTRY: usize = 1500;
        const PER_ENTRY_AND_CLASS: usize = 2500;
        self.market.lists.edge_count() * (PER_ENTRY + PER_ENTRY_AND_CLASS * self.sets.count)
    }

    fn is_bipartite(&self) -> bool {
        self.sets.count == 0
    }

    /// A matching is largest exactly when it is complementary to the dual of a largest one.
    fn require_largest(&mut self, rules: &Rules, stop: &Stop) -> Option<()> {
        let lists = &self.market.lists;
        let (_, allowed) = self.market.graph(|pair| rules.allows[pair].into());
        let dual = heaviest_matching_while(lists.agent_count(), &allowed, || !stop.is_due())?;
        assert_eq!(
            2 * dual.chosen.len(),
            rules.least_placed,
            "no other size can be asked for"
        );
        for (members, _) in dual.odd_sets {
            let mut members: Vec<_> = members.into_iter().map(Agent::new).collect();
            members.sort_unstable();
            for &member in &members {
                self.full_set_of[member] = Some(self.full_sets.len());
            }
            self.full_sets.push(members);
        }
        let label = |agent: Agent| dual.label[agent.index()];
        for edge in lists.edges() {
            let labels = label(lists.owner(edge)) + label(self.market.partner(edge));
            if labels + u32::from(self.is_in_full_set(edge)) > 1 {
                self.domains.holding[edge] = States::NONE;
            }
        }
        for agent in lists.agents().filter(|&agent| label(agent) > 0) {
            self.domains.single[agent] = States::NONE;
            self.largest.push(vec![agent]);
        }
        self.largest.extend(
            dual.chosen
                .iter()
                .map(|&it| allowed[it].ends.map(Agent::new).to_vec()),
        );
        self.largest.extend(self.full_sets.iter().cloned());
        Some(())
    }
}
