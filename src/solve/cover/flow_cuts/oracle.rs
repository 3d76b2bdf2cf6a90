//! The split model at fractional payments, as a maximum flow, and the cut that it gives.

use index_vec::{IndexVec, index_vec};

use crate::graph::{Arc, Network, NetworkBuilder, Node};
use crate::market::{Agent, Edge, Object};
use crate::model::{Covering, Ending};

/// The payments, each between 0 and 1.
pub(super) type Point = IndexVec<Object, f64>;

/// A linear function of the payments that is nowhere above the cost of a cover.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cut {
    pub constant: i64,
    pub slope: IndexVec<Object, i64>,
}

impl Cut {
    pub fn at(&self, point: &Point) -> f64 {
        self.constant as f64 + self.slope.iter().zip(point).map(|(&slope, paid)| slope as f64 * paid).sum::<f64>()
    }
}

/// The arcs of one list entry whose capacities follow the payments.
#[derive(Clone, Copy)]
struct Exits {
    unpaid: Arc,
    /// In a tier of one that leads on, this is also the way past it.
    paid: Option<Arc>,
}

/// Each group is a chain with a node before each tier. Each object is a paid and an unpaid node.
pub(super) struct Oracle<'a> {
    covering: &'a Covering,
    network: Network,
    /// Payments are multiples of 1 / `grid`, so that flows are integers.
    grid: i64,
    paid: IndexVec<Object, i64>,
    /// The unpaid node, then the paid one.
    nodes: IndexVec<Object, [Node; 2]>,
    exits: IndexVec<Edge, Exits>,
    /// The arcs past tiers of several objects, each with the tier's first edge.
    past_ties: Vec<(Edge, Arc)>,
}

impl<'a> Oracle<'a> {
    pub fn new(covering: &'a Covering) -> Self {
        let lists = &covering.lists;
        let largest = covering.group.iter().map(|group| group.size).max().unwrap_or(1);
        let grid = (i64::from(i32::MAX) / largest as i64).min(crate::solve::tune("GRID", 1024.0) as i64);
        let mut builder = NetworkBuilder::default();
        let served = builder.node(i64::MIN / 2);
        let nodes: IndexVec<Object, _> =
            covering.seats.iter().map(|&seats| [builder.node(-grid * seats as i64), builder.node(0)]).collect();
        let (mut exits, mut past_ties) = (IndexVec::new(), Vec::new());
        for agent in lists.agents() {
            let supply = grid * covering.group[agent].size as i64;
            let mut before = builder.node(supply);
            for (rank, tier) in lists.tiers_of(agent).enumerate() {
                let after = match covering.group[agent].ending {
                    _ if rank + 1 < lists.tier_count(agent) => Some(builder.node(0)),
                    Ending::Served => Some(served),
                    Ending::GivenUp => None,
                };
                for edge in tier.clone() {
                    let [unpaid, paid] = nodes[covering.object[edge]];
                    let way_on = after.filter(|_| tier.len() == 1);
                    let has_price = covering.price[covering.object[edge]].is_some();
                    exits.push(Exits {
                        unpaid: builder.arc(before, unpaid, supply as i32),
                        paid: has_price.then(|| builder.arc(before, way_on.unwrap_or(paid), 0)),
                    });
                    if let Some(after) = way_on.filter(|&after| after != served) {
                        builder.arc(after, paid, i32::MAX);
                    }
                }
                if let Some(after) = after {
                    past_ties.extend(
                        tier.clone()
                            .next()
                            .filter(|_| tier.len() > 1)
                            .map(|first| (first, builder.arc(before, after, 0))),
                    );
                    before = after;
                }
            }
        }
        Self { covering, network: builder.build(), grid, paid: index_vec![0; nodes.len()], nodes, exits, past_ties }
    }

    /// Rounds `point` to the grid, and returns a cut that touches the relaxation there.
    pub fn cut_at(&mut self, point: &mut Point) -> Cut {
        let paid: IndexVec<Object, i64> = point.iter().map(|paid| (paid * self.grid as f64).round() as i64).collect();
        *point = paid.iter().map(|&paid| paid as f64 / self.grid as f64).collect();
        self.set_payments(paid);
        self.network.route();
        self.read_cut()
    }

    fn set_payments(&mut self, paid: IndexVec<Object, i64>) {
        let Covering { lists, group, object, seats, .. } = self.covering;
        for (object, &[unpaid_node, paid_node]) in self.nodes.iter_enumerated() {
            let shift = seats[object] as i64 * (paid[object] - self.paid[object]);
            self.network.add_supply(unpaid_node, shift);
            self.network.add_supply(paid_node, -shift);
        }
        for (edge, exits) in
            self.exits.iter_enumerated().filter(|&(edge, _)| paid[object[edge]] != self.paid[object[edge]])
        {
            let size = group[lists.owner(edge)].size as i64;
            self.network.set_capacity(exits.unpaid, (size * (self.grid - paid[object[edge]])) as i32);
            exits.paid.into_iter().for_each(|arc| self.network.set_capacity(arc, (size * paid[object[edge]]) as i32));
        }
        for &(first, arc) in &self.past_ties {
            let least =
                lists.down_to(first).filter(|&edge| edge >= first).map(|edge| paid[object[edge]]).min().unwrap_or(0);
            self.network.set_capacity(arc, (group[lists.owner(first)].size as i64 * least) as i32);
        }
        self.paid = paid;
    }

    /// Takes the objects' sides from the minimum cut, and lets each chain take its cheapest cut.
    /// Any sides would give a valid cut, so nothing here rests on the flow being right.
    fn read_cut(&self) -> Cut {
        let Covering { lists, group, object, seats, price } = self.covering;
        let mut cut = Cut { constant: 0, slope: price.iter().map(|price| price.unwrap_or(0) as i64).collect() };
        // Payments nudged toward ½ break ties in favour of cuts that are strong away from the point.
        let fine = 1 << 12;
        let whole = fine * self.grid;
        let view = |object: Object| View {
            has_room: self.nodes[object].map(|node| self.network.reaches_deficit(node)),
            paid: if price[object].is_some() { (fine - 1) * self.paid[object] + self.grid / 2 } else { 0 },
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
