//! Who gains in every largest deviation, in some, or in none.
//!
//! One largest deviation is only an example. The sets of agents who can gain together form a
//! matroid, so one search for alternating paths tells about all of them (Dulmage and Mendelsohn).

use super::Evidence;
use crate::market::{Market, Matching, MatchingError, Structure};
use crate::named::named;

named! {
    /// In how many of the largest deviations from a matching somebody is better off.
    Gains {
        /// In all of them.
        Always = "always",
        /// In some, and not in others.
        Sometimes = "sometimes",
        /// In none, and so in no deviation at all.
        Never = "never",
    }
}

/// For each agent in the market's order, whether it gains. Two-sided markets give nothing.
pub fn gains(market: &Market, matching: &Matching) -> Result<Option<Vec<Gains>>, MatchingError> {
    let held = market.resolve_whole(matching)?;
    let Structure::OneSided(market) = market.structure() else {
        return Ok(None);
    };
    let lists = &market.lists;
    let deviation = Evidence::one_sided(market, &held).deviation;
    let mut movers = market.per_object(Vec::new());
    for edge in deviation.edges() {
        movers[market.object[edge]].push(lists.owner(edge));
    }
    let members = market.members();
    let envied = |agent| {
        let objects = lists
            .above(agent, held.tier(lists, agent))
            .map(|edge| market.object[edge]);
        objects.filter(|&it| {
            market.seats(it) > 0
                && market.group[it].is_none_or(|group| market.group_seats(group) > 0)
        })
    };

    let mut gains = lists.per_agent(Gains::Never);
    let mut pending = Vec::new();
    for agent in lists.agents() {
        if deviation[agent].is_some() {
            gains[agent] = Gains::Always;
        } else if envied(agent).next().is_some() {
            gains[agent] = Gains::Sometimes;
            pending.push(agent);
        }
    }
    // An agent who is left out can take the place of a mover, who may then take another's.
    let mut is_reached = market.per_object(false);
    let mut is_group_reached = market.per_group(false);
    while let Some(agent) = pending.pop() {
        for object in envied(agent) {
            let mut rivals_at = vec![object];
            // With a free seat there, it is the group that is full.
            if let Some(group) = market.group[object]
                && movers[object].len() < market.seats(object)
                && !std::mem::replace(&mut is_group_reached[group], true)
            {
                rivals_at.extend(&members[group]);
            }
            for object in rivals_at {
                if !std::mem::replace(&mut is_reached[object], true) {
                    for &mover in &movers[object] {
                        gains[mover] = Gains::Sometimes;
                        pending.push(mover);
                    }
                }
            }
        }
    }
    Ok(Some(gains.raw))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{ONE_SIDED, all_matchings, random_assignment, random_market_with_quotas};

    #[test]
    fn gains_are_those_of_all_largest_deviations() {
        let mut seen = [0; 3];
        for seed in 0..1500 {
            let market = random_market_with_quotas(ONE_SIDED[seed as usize % 2], 6, seed);
            let (lists, held) = (market.lists(), random_assignment(market.structure(), seed));
            let Ok(found) = gains(&market, &market.name_pairs(&held)) else {
                continue;
            };
            let mut largest = all_matchings(market.structure());
            let most = largest.iter().map(|it| held.improvers(lists, it)).max();
            largest.retain(|it| Some(held.improvers(lists, it)) == most);
            for (agent, found) in lists.agents().zip(found.unwrap()) {
                let better = largest
                    .iter()
                    .filter(|it| it.tier(lists, agent) < held.tier(lists, agent));
                let expected = match better.count() {
                    0 => Gains::Never,
                    count if count == largest.len() => Gains::Always,
                    _ => Gains::Sometimes,
                };
                assert_eq!(found, expected, "seed {seed}");
                seen[found as usize] += 1;
            }
        }
        assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
    }
}
