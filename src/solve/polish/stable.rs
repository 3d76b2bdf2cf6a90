//! The polish of a stable college admission: students move up within the colleges' cutoffs.

use index_vec::IndexVec;

use crate::market::{Assignment, Edge, Object, OneSided, Tier};
use crate::rules::Rules;
use crate::solve::Clock;

/// For each college, the best priority among the students who envy it.
pub(in crate::solve) fn cutoffs(
    market: &OneSided,
    assignment: &Assignment,
) -> IndexVec<Object, Tier> {
    let mut cutoffs = market.per_object(Tier::UNMATCHED);
    for edge in assignment.envy(&market.lists) {
        let cutoff = &mut cutoffs[market.object[edge]];
        *cutoff = market.priority[edge].min(*cutoff);
    }
    cutoffs
}

/// A matching that `is_allowed`, as `stable` is, and in which nobody is worse off.
///
/// A step may empty a seat that only the next step fills, so not each step is stable.
pub(super) fn improve(
    market: &OneSided,
    rules: &Rules,
    stable: Assignment,
    clock: &Clock,
    is_allowed: impl Fn(&Assignment) -> bool,
) -> Assignment {
    let lists = &market.lists;
    let (mut best, mut current) = (stable.clone(), stable);
    loop {
        let cutoffs = cutoffs(market, &current);
        let mut open = rules.clone().and_no_worse_than(market, &current);
        for edge in lists.edges() {
            open.allows[edge] &= market.priority[edge] <= cutoffs[market.object[edge]];
        }
        let rank = |edge: Edge| lists.tier(edge).index() as i64;
        let below_all = |agent| lists.tier_count(agent) as i64;
        match open.cheapest(market, rank, below_all, || clock.allows_polish()) {
            Some(better) if current.improvers(lists, &better) > 0 => current = better,
            _ => return best,
        }
        if is_allowed(&current) {
            best.clone_from(&current);
        }
    }
}
