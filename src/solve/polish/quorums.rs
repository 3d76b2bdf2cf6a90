//! Opens the closed objects that enough agents would rather have, in one pass and without a flow.

use crate::market::{Assignment, OneSided, Vacancies};
use crate::rules::Rules;

/// Nobody is worse off afterwards. An agent moves only if it is not needed where it is.
pub(in crate::solve) fn open_wanted_objects(
    market: &OneSided,
    rules: &Rules,
    mut assignment: Assignment,
) -> Assignment {
    let lists = &market.lists;
    let mut load = market.load(&assignment);
    let mut room = Vacancies::after(market, &assignment);
    for (object, applicants) in market.applicants().into_iter_enumerated() {
        let allowed = rules.loads[object];
        let seats = allowed.seats.min(room.at(object) as usize);
        if load[object] > 0 || !(1..=seats).contains(&allowed.quorum) {
            continue;
        }
        let mut movers = Vec::new();
        for edge in applicants {
            if movers.len() == seats || !rules.allows[edge] || !assignment.envies(lists, edge) {
                continue;
            }
            let held = assignment[lists.owner(edge)];
            if let Some(former) = held.map(|held| market.object[held]) {
                let needs = rules.loads[former].minimum.max(rules.loads[former].quorum);
                if load[former] <= needs || market.group[former].is_some_and(|it| rules.is_full[it])
                {
                    continue;
                }
                load[former] -= 1;
            }
            movers.push((edge, held));
        }
        let opens = movers.len() >= allowed.quorum;
        for (edge, held) in movers {
            if opens {
                assignment[lists.owner(edge)] = Some(edge);
                load[object] += 1;
                room.take(edge);
            }
            match held {
                Some(held) if opens => room.give_back(held),
                Some(held) => load[market.object[held]] += 1,
                None => {}
            }
        }
    }
    assignment
}
