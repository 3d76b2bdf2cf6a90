//! The cut that a maximum flow gives at fractional payments.

use index_vec::IndexVec;

use super::chains::Chains;
use crate::market::{Agent, Object};
use crate::model::Covering;

const FINEST_GRID: i64 = 1024;

/// The payments, each between 0 and 1.
pub(crate) type Point = IndexVec<Object, f64>;

/// A linear function of the payments that is nowhere above the cost of a cover.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Cut {
    pub constant: i64,
    pub slope: IndexVec<Object, i64>,
}

impl Cut {
    pub fn at(&self, point: &Point) -> f64 {
        self.constant as f64 + self.slope.iter().zip(point).map(|(&slope, paid)| slope as f64 * paid).sum::<f64>()
    }
}

/// Payments are multiples of 1 / `grid`, so that flows are integers.
pub(crate) struct Oracle<'a> {
    covering: &'a Covering,
    grid: i64,
}

impl<'a> Oracle<'a> {
    pub fn new(covering: &'a Covering) -> Self {
        let agents: usize = covering.group.iter().map(|group| group.size).sum();
        Self { covering, grid: (i64::from(i32::MAX) / agents.max(1) as i64).min(FINEST_GRID) }
    }

    /// Rounds `point` to the grid, and returns a cut that touches the relaxation there.
    pub fn cut_at(&self, point: &mut Point) -> Cut {
        let paid: IndexVec<Object, i64> = point.iter().map(|paid| (paid * self.grid as f64).round() as i64).collect();
        *point = paid.iter().map(|&paid| paid as f64 / self.grid as f64).collect();
        self.read_cut(&paid, &Chains::new(self.covering, self.grid, &paid).sides())
    }

    /// Takes the objects' sides from the minimum cut, and lets each chain take its cheapest cut.
    /// Any sides would give a valid cut, so nothing here rests on the flow being right.
    fn read_cut(&self, paid: &IndexVec<Object, i64>, has_room: &IndexVec<Object, [bool; 2]>) -> Cut {
        let Covering { lists, group, object, seats, price } = self.covering;
        let mut cut = Cut { constant: 0, slope: price.iter().map(|price| price.unwrap_or(0) as i64).collect() };
        // Payments nudged toward ½ break ties in favour of cuts that are strong away from the point.
        let fine = 1 << 12;
        let whole = fine * self.grid;
        let view = |object: Object| View {
            has_room: has_room[object],
            paid: if price[object].is_some() { (fine - 1) * paid[object] + self.grid / 2 } else { 0 },
        };
        let views: IndexVec<Object, View> = self.covering.objects().map(view).collect();
        for (object, view) in views.iter_enumerated() {
            let [unpaid, paid] = view.has_room.map(|has_room| if has_room { 0 } else { seats[object] as i64 });
            cut.constant -= unpaid;
            cut.slope[object] += unpaid - paid;
        }
        for agent in lists.agents() {
            let size = group[agent].size as i64;
            let Some((depth, barrier)) = self.cheapest_chain_cut(agent, &views, whole) else { continue };
            cut.constant += size;
            for tier in lists.tiers_of(agent).take(depth) {
                let is_alone = tier.len() == 1;
                for edge in tier {
                    let [unpaid, paid] = views[object[edge]].has_room;
                    let paid = paid && !(is_alone && self.covering.leads_on(edge));
                    cut.constant -= size * i64::from(unpaid);
                    cut.slope[object[edge]] += size * (i64::from(unpaid) - i64::from(paid));
                }
            }
            barrier.into_iter().for_each(|barrier| cut.slope[barrier] -= size);
        }
        cut
    }

    /// How many tiers lie on the source's side, and the object whose payment caps the way past the
    /// last of them. Nothing, if it is cheapest to cut the group off at the source.
    fn cheapest_chain_cut(
        &self,
        agent: Agent,
        views: &IndexVec<Object, View>,
        whole: i64,
    ) -> Option<(usize, Option<Object>)> {
        let covering = self.covering;
        let (mut least, mut best, mut exits) = (whole, None, 0);
        for (rank, tier) in covering.lists.tiers_of(agent).enumerate() {
            let objects = tier.clone().map(|edge| covering.object[edge]);
            let leads_on = tier.clone().take(1).all(|edge| covering.leads_on(edge));
            let shares_arc = leads_on && tier.len() == 1;
            for View { has_room: [unpaid, paid], paid: share } in objects.clone().map(|object| views[object]) {
                exits += i64::from(unpaid) * (whole - share) + i64::from(paid && !shares_arc) * share;
            }
            let barrier = objects.clone().min_by_key(|&object| views[object].paid).filter(|_| leads_on);
            let cost = exits + barrier.map_or(0, |barrier| views[barrier].paid);
            if cost < least {
                (least, best) = (cost, Some((rank + 1, barrier)));
            }
            // The arc to a paid node with room has no limit, so no cut lies beyond it.
            if exits >= least || (shares_arc && barrier.is_some_and(|object| views[object].has_room[1])) {
                break;
            }
        }
        best
    }
}

/// One object as the chains see it.
#[derive(Clone, Copy)]
struct View {
    /// Whether its unpaid and its paid node are on the sink's side of the cut.
    has_room: [bool; 2],
    paid: i64,
}
