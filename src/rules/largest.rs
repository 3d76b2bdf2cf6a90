//! The matchings that place as many as the other rules allow. See `models/rules.md`.

use index_vec::IndexVec;

use super::Rules;
use crate::market::{Agent, Assignment, Group, Object, OneSided};

/// Who could hand one more agent on to an empty seat, by moving others.
struct Slack {
    agent: IndexVec<Agent, bool>,
    object: IndexVec<Object, bool>,
    group: IndexVec<Group, bool>,
}

impl Rules {
    /// A largest matching that meets the rules apart from quorums, if there is any.
    pub fn largest(&self, market: &OneSided) -> Option<Assignment> {
        if self.has_demands() {
            return self.cheapest(market, |_| 0, |_| 1, || true);
        }
        let edges = self.allowed_edges();
        Some(
            market.assignment(self.graph(market, &edges).largest_matching().chosen.into_iter().map(|link| edges[link])),
        )
    }

    /// Adds rules that allow only the matchings as large as `largest`, which came from [`Self::largest`].
    ///
    /// The slack is one side of a minimum cut, and a flow is greatest exactly if it fills the cut's arcs
    /// and sends as little as it may against them. Without other rules, that is Kőnig's theorem.
    pub fn and_largest(mut self, market: &OneSided, largest: &Assignment) -> Self {
        let slack = self.slack(market, largest);
        for (edge, &object) in market.object.iter_enumerated() {
            self.allows[edge] &= slack.object[object] || !slack.agent[market.lists.owner(edge)];
        }
        self.must_place.iter_mut().zip(&slack.agent).for_each(|(must_place, has_slack)| *must_place |= has_slack);
        self.is_full.iter_mut().zip(&slack.group).for_each(|(is_full, has_slack)| *is_full |= !has_slack);
        for (object, load) in self.loads.iter_mut_enumerated() {
            match (slack.object[object], market.group[object].is_none_or(|group| slack.group[group])) {
                (false, true) => *load = super::Load { least: load.most, quorum: 0, ..*load },
                (true, false) => *load = super::Load { most: load.least, quorum: 0, ..*load },
                _ => {}
            }
        }
        self
    }

    fn slack(&self, market: &OneSided, largest: &Assignment) -> Slack {
        let (lists, load) = (&market.lists, market.load(largest));
        let (applicants, members, group_load) = (market.applicants(), market.members(), market.by_group(&load));
        let has_room = |object: &Object| load[*object] < self.loads[*object].most;
        let mut slack = Slack {
            agent: lists.per_agent(false),
            object: market.per_object(false),
            group: market.groups().map(|group| group_load[group] < market.group_seats(group)).collect(),
        };
        let is_unhindered = |&object: &Object| market.group[object].is_none_or(|group| slack.group[group]);
        let mut pending: Vec<_> = market.objects().filter(has_room).filter(is_unhindered).collect();
        while let Some(object) = pending.pop() {
            if std::mem::replace(&mut slack.object[object], true) {
                continue;
            }
            for &edge in applicants[object].iter().filter(|&&edge| self.allows[edge]) {
                slack.agent[lists.owner(edge)] = true;
                pending.extend(largest[lists.owner(edge)].map(|held| market.object[held]));
            }
            // An agent who leaves it makes room in its group.
            if let Some(group) = market.group[object].filter(|_| load[object] > self.loads[object].least)
                && !std::mem::replace(&mut slack.group[group], true)
            {
                pending.extend(members[group].iter().copied().filter(has_room));
            }
        }
        slack
    }
}
