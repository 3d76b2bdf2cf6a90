//! An early bound for markets with long lists, whose relaxation would take minutes.
//!
//! Count only the envy for the first few entries of each list. No matching's d rises by that, so a
//! bound on what is left holds for the whole market. A pair that counts for neither of its agents
//! is no better than being single, and can go.
//!
//! What is left is written as an ordinary market. Each agent gets a *stand-in*, who lists only that
//! agent, and holding it means being single. It is tied in the last tier with the entries that do
//! not count. Everyone must hold something, so that tier is never envied. Each stand-in has the
//! label 1, which covers its own envy, and those labels are taken off the bound again.

use std::sync::Arc;

use index_vec::IndexVec;

use super::domains::partners;
use super::states::State;
use super::visit::OpenAgents;
use super::{Labelling, Numbering};
use crate::market::{Edge, Lists, Tier, TwoSided};
use crate::rules::Rules;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;
use crate::solve::tree::{Context, Tree};

/// A tie counts whole or not at all. It may stretch a list to so many times the length.
const TIE_STRETCH: usize = 2;

/// The root of the market in which about `length` entries of each list count.
pub struct ShortLists {
    pub length: usize,
    stand_ins: usize,
    tree: Tree<OpenAgents>,
    /// The least cost found here. It says nothing about the whole market.
    cutoff: usize,
}

impl ShortLists {
    pub fn new(whole: &TwoSided, length: usize, context: Context) -> Self {
        tracing::trace!(path = "short lists");
        let stand_ins = whole.lists.agent_count();
        let market = shortened(whole, length);
        let lists = &market.lists;
        let rules = Rules {
            must_place: lists.per_agent(true),
            ..Rules::for_lists(lists)
        };
        let (tuning, stop) = (&context.tuning.labels, context.stop);
        let mut problem = Labelling::new(&market, &rules, Numbering::default(), tuning, stop)
            .expect("only the search for a largest matching can be stopped");
        for stand_in in lists.agents().skip(stand_ins) {
            for held in partners(lists, stand_in) {
                *problem.domains.states_mut(stand_in, held) = State::plain(1).into();
            }
        }
        Self {
            length,
            stand_ins,
            tree: Tree::new(OpenAgents::all(&Arc::new(problem)), false),
            cutoff: NO_SOLUTION,
        }
    }

    /// Goes on for about so much `work`, and returns the work done.
    pub fn run(&mut self, work: Work, mut context: Context) -> Work {
        context.cutoff = self.cutoff;
        let (found, done) = self.tree.run(work, context);
        if let Some(found) = found {
            self.cutoff = found.cost;
        }
        done
    }

    /// No matching of the whole market has a smaller d, under any rules.
    pub fn bound(&self) -> usize {
        let bound = self.tree.bound(self.cutoff);
        assert!(bound != NO_SOLUTION, "everyone can hold a stand-in");
        bound.saturating_sub(self.stand_ins)
    }

    /// Once the root has branched, longer lists gain more than further visits.
    pub fn is_exhausted(&self) -> bool {
        self.tree.width() > 1 || self.tree.is_finished(self.cutoff)
    }
}

/// Whether its owner's envy for each edge counts.
fn counted_edges(lists: &Lists, length: usize) -> IndexVec<Edge, bool> {
    let mut counts = lists.per_edge(false);
    for agent in lists.agents() {
        let mut counted = 0;
        for tie in lists.tiers_of(agent) {
            if counted >= length || counted + tie.len() > TIE_STRETCH * length {
                break;
            }
            counted += tie.len();
            for edge in tie {
                counts[edge] = true;
            }
        }
    }
    counts
}

/// The agents keep their numbers, and their stand-ins follow in the same order.
fn shortened(whole: &TwoSided, length: usize) -> TwoSided {
    let counts = counted_edges(&whole.lists, length);
    let is_kept = |&edge: &Edge| counts[edge] || counts[whole.mirror[edge]];
    let last_tier = Tier::UNMATCHED;

    let mut lists = Lists::default();
    let mut renamed = whole.lists.per_edge(None);
    let mut to_stand_ins = Vec::new();
    for agent in whole.lists.agents() {
        let mut tiers = Vec::new();
        for edge in whole.lists.of(agent).filter(is_kept) {
            renamed[edge] = Some(Edge::new(lists.edge_count() + tiers.len()));
            tiers.push(if counts[edge] {
                whole.lists.tier(edge)
            } else {
                last_tier
            });
        }
        to_stand_ins.push(Edge::new(lists.edge_count() + tiers.len()));
        tiers.push(last_tier);
        lists.push(tiers);
    }

    let mut mirror = lists.per_edge(Edge::new(0));
    for edge in whole.lists.edges() {
        if let (Some(own), Some(back)) = (renamed[edge], renamed[whole.mirror[edge]]) {
            mirror[own] = back;
        }
    }
    for to_stand_in in to_stand_ins {
        lists.push([Tier::BEST]);
        let from_stand_in = mirror.push(to_stand_in);
        mirror[to_stand_in] = from_stand_in;
    }
    TwoSided { lists, mirror }
}
