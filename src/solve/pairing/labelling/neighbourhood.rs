//! Which agents a neighbourhood leaves open: a cluster around one of them, with their partners.

use std::collections::VecDeque;

use index_vec::IndexVec;

use super::Labelling;
use super::domains::{Branch, Fact};
use crate::market::{Agent, Assignment, TwoSided};
use crate::random::Random;
use crate::verify::Dual;

/// The decisions that keep the incumbent and its `certificate` outside about `size` agents.
pub fn kept(
    problem: &Labelling,
    best: &Assignment,
    certificate: &Dual,
    size: usize,
    random: &mut Random,
) -> Vec<Branch> {
    let (market, lists) = (&problem.market, &problem.market.lists);
    let is_open = cluster(market, best, size, random);
    let mut is_in_set = lists.per_agent(false);
    for &member in certificate.odd_sets.iter().flat_map(|(members, _)| members) {
        is_in_set[member] = true;
    }
    let mut kept = Vec::new();
    let mut keep = |fact, is_true| kept.push(problem.branch(fact, is_true));
    for agent in lists.agents() {
        // New sets are rarely of use, and would make the relaxation several times as large.
        if !is_in_set[agent] {
            keep(Fact::InSet(agent), false);
        }
        if is_open[agent] {
            continue;
        }
        match (best[agent], lists.of(agent).next_back()) {
            (Some(held), _) => keep(Fact::Holds(held), true),
            (None, Some(last)) => keep(Fact::Envies(last), true),
            (None, None) => {}
        }
        if !is_in_set[agent] {
            for label in [1, 2] {
                keep(Fact::Label(agent, label), certificate.agent[agent] >= label);
            }
        }
    }
    kept
}

/// Grows breadth first. Most matches are near the top of a list, so it follows those entries most.
fn cluster(
    market: &TwoSided,
    best: &Assignment,
    size: usize,
    random: &mut Random,
) -> IndexVec<Agent, bool> {
    /// The entry at the position p is followed with the chance `REACH` / (p + `REACH`).
    const REACH: f64 = 2.0;
    let lists = &market.lists;
    let mut is_open = lists.per_agent(false);
    let mut pending = VecDeque::new();
    let mut count = 0;
    while count < size.min(lists.agent_count()) {
        let agent = pending
            .pop_front()
            .unwrap_or_else(|| Agent::new(random.below(lists.agent_count())));
        if is_open[agent] {
            continue;
        }
        is_open[agent] = true;
        count += 1;
        if let Some(held) = best[agent] {
            pending.push_front(market.partner(held));
        }
        for (position, edge) in lists.of(agent).enumerate() {
            if random.chance(REACH / (position as f64 + REACH)) {
                pending.push_back(market.partner(edge));
            }
        }
    }
    is_open
}
