//! Finds odd sets in which the relaxation matches more than a matching can.
//!
//! Three friends can each be matched by half with both others. Edmonds' row for the three forbids
//! that. Nearly all such sets are short cycles of fractional pairs, so a search for those will do.

use std::collections::BTreeSet;

use super::relaxation::Relaxation;
use crate::market::Agent;

/// A pair that is matched less than this is not followed. An agent then has at most ten.
const LEAST_SHARE: f32 = 0.1;

const LONGEST_CYCLE: usize = 9;

/// The iterations are rough, so a set must be overfilled by this much.
const LEAST_EXCESS: f32 = 0.03;

/// The search from one agent follows at most so many pairs.
const MOST_STEPS: usize = 300;

/// For each agent, at most the one new set that is overfilled most.
pub fn separate(relaxation: &Relaxation, known: &[Vec<Agent>]) -> Vec<Vec<Agent>> {
    let program = &relaxation.program;
    if program.problem.is_bipartite() {
        return Vec::new();
    }
    let market = &program.problem.market;
    let mut shares = market.lists.per_agent(Vec::new());
    for &agent in program.agents {
        for edge in market
            .lists
            .of(agent)
            .filter(|&it| program.has(market.partner(it)))
        {
            let share = relaxation.matched(edge);
            if (LEAST_SHARE..1.0 - LEAST_SHARE / 2.0).contains(&share) {
                shares[agent].push((market.partner(edge), share));
            }
        }
    }
    let excess = |members: &[Agent]| {
        let ends = members.iter().flat_map(|&member| &shares[member]);
        let inside: f32 = ends
            .filter(|(other, _)| members.contains(other))
            .map(|it| it.1)
            .sum();
        inside / 2.0 - (members.len() / 2) as f32
    };

    let mut seen: BTreeSet<Vec<Agent>> = known.iter().cloned().collect();
    let mut cuts = Vec::new();
    for &start in program.agents {
        let mut best = (LEAST_EXCESS, None);
        // Breadth first, over the paths on which `start` is the earliest agent.
        let mut paths = std::collections::VecDeque::from([vec![start]]);
        for _ in 0..MOST_STEPS {
            let Some(path) = paths.pop_front() else { break };
            for &(next, _) in &shares[path[path.len() - 1]] {
                if next == start && path.len() % 2 == 1 && excess(&path) > best.0 {
                    let mut members = path.clone();
                    members.sort_unstable();
                    if !seen.contains(&members) {
                        best = (excess(&path), Some(members));
                    }
                } else if next > start && path.len() < LONGEST_CYCLE && !path.contains(&next) {
                    paths.push_back([&path[..], &[next]].concat());
                }
            }
        }
        if let Some(members) = best.1 {
            seen.insert(members.clone());
            cuts.push(members);
        }
    }
    cuts
}
