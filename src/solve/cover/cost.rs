//! The exact cost of a cover, by one maximum flow.

use index_vec::IndexVec;

use crate::graph::{NetworkBuilder, Node};
use crate::market::Object;
use crate::model::{Cover, Covering};

pub(super) struct Costing {
    pub cost: usize,
    /// A Hall set: the agents who reach only these objects outnumber their seats by all who are unserved.
    pub is_short: IndexVec<Object, bool>,
}

pub(super) fn cost(covering: &Covering, cover: &Cover) -> Costing {
    let mut builder = NetworkBuilder::default();
    let objects: IndexVec<Object, Node> = covering.seats.iter().map(|&seats| builder.node(-(seats as i64))).collect();
    covering.for_each_alike(cover, |agent, size| match covering.reach(agent, cover) {
        None => {}
        Some(&[only]) => builder.add_supply(objects[only], size as i64),
        Some(reached) => {
            let group = builder.node(size as i64);
            for &object in reached {
                builder.arc(group, objects[object], i32::MAX);
            }
        }
    });
    let mut network = builder.build();
    network.route();
    Costing {
        cost: covering.price_of(cover) + network.surplus() as usize,
        is_short: objects.iter().map(|&node| !network.reaches_deficit(node)).collect(),
    }
}
