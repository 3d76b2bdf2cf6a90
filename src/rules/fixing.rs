//! Narrowing the rules by rents that prove the narrowing right. See `models/rules.md`.

use index_vec::IndexVec;

use super::{Load, Rules};
use crate::market::{Edge, Group, Object, OneSided};

/// Rents at which every matching that is wanted has each agent on one of its cheapest ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fixing {
    /// What staying unplaced costs. If it is positive, only the largest matchings are wanted.
    pub weight: i64,
    /// A seat costs the rent of its object and of its group.
    pub rents: IndexVec<Object, i64>,
    pub group_rents: IndexVec<Group, i64>,
}

impl Fixing {
    /// From what a seat at each object costs in all.
    pub(super) fn new(
        market: &OneSided,
        weight: i64,
        of_seat: impl Fn(Object) -> i64,
        of_group: impl Fn(Group) -> i64,
    ) -> Self {
        let rents = market
            .objects()
            .map(|object| of_seat(object) - market.group[object].map_or(0, &of_group))
            .collect();
        Self {
            weight,
            rents,
            group_rents: market.groups().map(of_group).collect(),
        }
    }
}

impl Rules {
    /// Bars every way but the cheapest. For the largest matchings, it also pins each load that has
    /// a rent.
    pub(super) fn fixed_by(mut self, market: &OneSided, fixing: Fixing) -> Self {
        let (
            lists,
            Fixing {
                weight,
                rents,
                group_rents,
            },
        ) = (&market.lists, &fixing);
        let cost = |edge: Edge| {
            let object = market.object[edge];
            rents[object] + market.group[object].map_or(0, |group| group_rents[group])
        };
        for agent in lists.agents() {
            let unplaced = (!self.must_place[agent]).then_some(*weight);
            let cheapest = lists
                .of(agent)
                .filter(|&edge| self.allows[edge])
                .map(cost)
                .chain(unplaced)
                .min();
            for edge in lists.of(agent) {
                self.allows[edge] &= Some(cost(edge)) == cheapest;
            }
            self.must_place[agent] |= unplaced != cheapest;
        }
        if *weight > 0 {
            for (is_full, &rent) in self.is_full.iter_mut().zip(group_rents) {
                *is_full |= rent > 0;
            }
            for (load, &rent) in self
                .loads
                .iter_mut()
                .zip(rents)
                .filter(|&(_, &rent)| rent != 0)
            {
                let pinned = if rent > 0 { load.seats } else { load.minimum };
                *load = Load {
                    minimum: pinned,
                    seats: pinned,
                    quorum: 0,
                };
            }
        }
        self.fixings.push(fixing);
        self
    }
}
