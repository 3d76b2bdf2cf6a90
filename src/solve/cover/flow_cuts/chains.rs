//! The split model at fractional payments, as a flow network.

use index_vec::IndexVec;

use crate::graph::{NetworkBuilder, Node};
use crate::market::{Agent, Object};
use crate::model::{Cover, Covering};

/// The flow network at one point. Each group is a chain with a node before each tier that it
/// reaches, and each object is an unpaid and a paid node.
///
/// It is built anew for every point: most chains then end after a tier or two, and merge with their
/// neighbours.
pub(super) struct Chains<'a> {
    covering: &'a Covering,
    grid: i64,
    paid: &'a IndexVec<Object, i64>,
    builder: NetworkBuilder,
    nodes: IndexVec<Object, [Node; 2]>,
    served: Node,
}

impl<'a> Chains<'a> {
    pub fn new(covering: &'a Covering, grid: i64, paid: &'a IndexVec<Object, i64>) -> Self {
        let mut builder = NetworkBuilder::default();
        let served = builder.node(i64::MIN / 2);
        let nodes = covering
            .seats
            .iter()
            .zip(paid)
            .map(|(&seats, &paid)| [grid - paid, paid].map(|share| builder.node(-share * seats as i64)))
            .collect();
        let mut chains = Self { covering, grid, paid, builder, nodes, served };
        let support: Cover = paid.iter().map(|&paid| paid > 0).collect();
        covering.for_each_alike(&support, |agent, size| chains.add(agent, size as i64));
        chains
    }

    fn add(&mut self, agent: Agent, size: i64) {
        let Self { covering, grid, paid, ref mut builder, ref nodes, served } = *self;
        let mut before = None;
        for tier in covering.lists.tiers_of(agent) {
            let objects = tier.clone().map(|edge| covering.object[edge]);
            let passing = objects
                .clone()
                .map(|object| paid[object])
                .min()
                .filter(|_| tier.clone().take(1).all(|edge| covering.leads_on(edge)))
                .unwrap_or(0);
            let is_last = tier.clone().next_back() == covering.lists.of(agent).next_back();
            let after = (passing > 0).then(|| if is_last { served } else { builder.node(0) });
            // A first tier of one object splits the whole supply, so it needs no node.
            let source = before.or_else(|| (tier.len() > 1).then(|| builder.node(size * grid)));
            let connect = |builder: &mut NetworkBuilder, head: Node, share: i64| match source {
                _ if share == 0 => {}
                Some(source) => _ = builder.arc(source, head, (size * share) as i32),
                None => builder.add_supply(head, size * share),
            };
            after.into_iter().for_each(|after| connect(builder, after, passing));
            for object in objects {
                let [unpaid_node, paid_node] = nodes[object];
                connect(builder, unpaid_node, grid - paid[object]);
                match after.filter(|_| tier.len() == 1) {
                    Some(after) if after == served => {}
                    // Those who pass and those who take a paid seat share one limit.
                    Some(after) => _ = builder.arc(after, paid_node, i32::MAX),
                    None => connect(builder, paid_node, paid[object]),
                }
            }
            if after.is_none() {
                return;
            }
            before = after;
        }
    }

    /// For each object, whether its unpaid and its paid node are on the sink's side of a minimum cut.
    pub fn sides(self) -> IndexVec<Object, [bool; 2]> {
        let mut network = self.builder.build();
        network.route();
        self.nodes.iter().map(|nodes| nodes.map(|node| network.reaches_deficit(node))).collect()
    }
}
