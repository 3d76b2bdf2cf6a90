//! The polish of a marriage or roommates matching: place more, and then improve until nobody can.

use index_vec::IndexVec;

use crate::market::{Agent, Assignment, Edge, Structure, Tier, TwoSided};
use crate::rules::Rules;
use crate::solve::Clock;
use crate::verify::{Dual, Evidence};

pub(super) fn improve(
    structure: &Structure,
    market: &TwoSided,
    assignment: Assignment,
    rules: &Rules,
    clock: &Clock,
) -> Assignment {
    let fuller =
        place_more(market, &assignment, rules, clock).filter(|it| rules.allow(structure, it));
    let mut best = fuller.unwrap_or(assignment);
    while let Some(better) = rematch(market, &best, rules, clock) {
        best = better;
    }
    for pair in market.pairs().filter(|&pair| rules.allows[pair]) {
        if best[market.lists.owner(pair)].is_none() && best[market.partner(pair)].is_none() {
            market.join(&mut best, pair);
        }
    }
    best
}

/// A larger matching with no larger d, if one is found.
///
/// The first try keeps the certificate. Where a pair's labels cover the envy of only one of the
/// two, the one who is content now stays so.
fn place_more(
    market: &TwoSided,
    assignment: &Assignment,
    rules: &Rules,
    clock: &Clock,
) -> Option<Assignment> {
    let (lists, keep_going) = (&market.lists, || clock.allows_polish());
    if !keep_going() || assignment.placed() + 1 >= lists.agent_count() {
        return None;
    }
    let own = Evidence::two_sided_while(market, assignment, keep_going)?;
    let worst = worst_tiers(market, assignment, &own.dual);
    // Everyone with a limit is matched now. Keeping that outweighs the most pairs that a path can
    // add.
    const KEPT: u32 = 2;
    let worth = |edge: Edge| {
        let worst = worst[lists.owner(edge)];
        (lists.tier(edge) <= worst && rules.allows[edge])
            .then(|| KEPT * u32::from(worst != Tier::UNMATCHED) + 1)
    };
    let fuller = heaviest(market, worth, clock)?;
    let is_covered = lists
        .agents()
        .all(|agent| fuller.tier(lists, agent) <= worst[agent]);
    if is_covered && fuller.placed() > assignment.placed() {
        return Some(fuller);
    }

    // Another certificate may allow more. So try a largest matching that keeps the most pairs.
    let placing = lists.agent_count() as u32;
    let worth = |edge: Edge| {
        let is_kept = assignment.holds(lists, edge);
        rules.allows[edge].then_some(placing + u32::from(is_kept))
    };
    let largest = heaviest(market, worth, clock).filter(|it| it.placed() > assignment.placed())?;
    let improvers = Evidence::two_sided_while(market, &largest, keep_going)?.improvers;
    (improvers <= own.improvers).then_some(largest)
}

/// For each agent, the worst tier that it can hold without envy that `dual` leaves uncovered.
fn worst_tiers(market: &TwoSided, assignment: &Assignment, dual: &Dual) -> IndexVec<Agent, Tier> {
    let lists = &market.lists;
    let mut sets_of = lists.per_agent(Vec::new());
    for (set, (members, _)) in dual.odd_sets.iter().enumerate() {
        for &member in members.iter() {
            sets_of[member].push(set);
        }
    }
    let must_be_content = |&edge: &Edge| {
        let (owner, partner) = (lists.owner(edge), market.partner(edge));
        let shared = sets_of[owner]
            .iter()
            .filter(|set| sets_of[partner].contains(set));
        let covered = dual.agent[owner]
            + dual.agent[partner]
            + shared.map(|&set| dual.odd_sets[set].1).sum::<u32>();
        // Of two who are content, the earlier may come to envy.
        let back = market.mirror[edge];
        let is_spoken_for = assignment.envies(lists, back) || back < edge;
        !assignment.envies(lists, edge) && covered <= u32::from(is_spoken_for)
    };
    let worst = |agent| {
        lists
            .of(agent)
            .find(must_be_content)
            .map_or(Tier::UNMATCHED, |edge| lists.tier(edge))
    };
    lists.agents().map(worst).collect()
}

/// A matching in which nobody is worse off and someone is better off, if there is one.
/// Envy only shrinks, so a stable matching stays stable.
fn rematch(
    market: &TwoSided,
    assignment: &Assignment,
    rules: &Rules,
    clock: &Clock,
) -> Option<Assignment> {
    let lists = &market.lists;
    // Keeping one agent matched outweighs all improvements together.
    let kept = lists.agent_count() as u32 + 1;
    let worth = |edge: Edge| {
        let agent = lists.owner(edge);
        let is_no_worse = lists.tier(edge) <= assignment.tier(lists, agent) && rules.allows[edge];
        is_no_worse.then(|| {
            kept * u32::from(assignment[agent].is_some())
                + u32::from(assignment.envies(lists, edge))
        })
    };
    heaviest(market, worth, clock).filter(|better| assignment.improvers(lists, better) > 0)
}

/// The heaviest matching of the pairs that have a `worth` to both their agents.
fn heaviest(
    market: &TwoSided,
    worth: impl Fn(Edge) -> Option<u32>,
    clock: &Clock,
) -> Option<Assignment> {
    let weight = |pair| {
        worth(pair)
            .zip(worth(market.mirror[pair]))
            .map_or(0, |(mine, theirs)| mine + theirs)
    };
    market.heaviest_matching_while(weight, || clock.allows_polish())
}
