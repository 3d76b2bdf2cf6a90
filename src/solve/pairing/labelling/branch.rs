//! Which fact to decide next: the one that the relaxation is least sure of.
//!
//! Labels alone leave a problem like stability with some pairs exempt, so what an agent envies and
//! whom it holds are candidates too. Pseudocosts were measured, and did no better than these
//! weights.

use super::domains::{Branch, Domains, Ends, Fact};
use super::relaxation::Relaxation;

/// Even a fact without any doubt must be decided in the end.
const LEAST_DOUBT: f32 = 1e-3;

/// Odd sets are the loosest part of the relaxation, and ruling out one partner says little.
const IN_SET_WEIGHT: f32 = 2.0;
const HOLDING_WEIGHT: f32 = 0.5;

/// The side that the relaxation leans to, for the best fact that `domains` leave open.
pub fn choose(relaxation: &Relaxation, domains: &Domains, ends: &Ends) -> Option<Branch> {
    let problem = relaxation.program.problem;
    let lists = &problem.market.lists;
    let (mut best, mut best_score) = (None, 0.0);
    for &agent in relaxation.program.agents {
        // A decision spreads through the open pairs. The fourth root keeps hubs from winning
        // always.
        let open_pairs = lists
            .of(agent)
            .filter(|&edge| problem.is_open(ends, edge))
            .count();
        let reach = (open_pairs.max(1) as f32).sqrt().sqrt();
        let mut consider = |fact: Fact, weight: f32| {
            let value = relaxation.lp_value(fact);
            let score =
                (weight * reach).powi(2) * (value + LEAST_DOUBT) * (1.0 - value + LEAST_DOUBT);
            if score > best_score && domains.is_open(lists, fact) {
                best = Some(problem.branch(fact, value > 0.5));
                best_score = score;
            }
        };
        consider(Fact::Label(agent, 1), 1.0);
        consider(Fact::Label(agent, 2), 1.0);
        consider(Fact::InSet(agent), IN_SET_WEIGHT);
        for edge in lists.of(agent) {
            consider(Fact::Envies(edge), 1.0);
            consider(Fact::Holds(edge), HOLDING_WEIGHT);
        }
    }
    best
}
