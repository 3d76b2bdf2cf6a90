//! Splits a market into its connected components. d adds up over them, and so do both side constraints.

use index_vec::IndexVec;

use crate::graph::Components;
use crate::market::{Agent, Edge, Lists, Object, OneSided, Structure, TwoSided};

/// A market of its own, and for each of its edges, that of the whole.
pub(super) type Component = (Structure, IndexVec<Edge, Edge>);

pub(super) fn split(structure: &Structure) -> Vec<Component> {
    let lists = structure.lists();
    let mut parts = Components::new(lists.agent_count());
    match structure {
        Structure::OneSided(market) => {
            for applicants in market.applicants() {
                applicants
                    .iter()
                    .for_each(|&edge| parts.join(lists.owner(applicants[0]).index(), lists.owner(edge).index()));
            }
        }
        Structure::TwoSided(market) => {
            market.pairs().for_each(|pair| parts.join(lists.owner(pair).index(), market.partner(pair).index()))
        }
    }
    let mut renamed = lists.per_edge(Edge::new(0));
    let mut component = |members: Vec<usize>| {
        let (mut own_lists, mut origin) = (Lists::default(), IndexVec::new());
        for agent in members.into_iter().map(Agent::new) {
            own_lists.push(lists.of(agent).map(|edge| lists.tier(edge)));
            lists.of(agent).for_each(|edge| renamed[edge] = origin.push(edge));
        }
        let own = match structure {
            Structure::OneSided(market) => Structure::OneSided(restrict(market, own_lists, &origin)),
            Structure::TwoSided(market) => Structure::TwoSided(TwoSided {
                lists: own_lists,
                mirror: origin.iter().map(|&edge| renamed[market.mirror[edge]]).collect(),
            }),
        };
        (own, origin)
    };
    parts
        .groups()
        .into_iter()
        .filter(|members| lists.of(Agent::new(members[0])).len() > 0)
        .map(&mut component)
        .collect()
}

fn restrict(market: &OneSided, lists: Lists, origin: &IndexVec<Edge, Edge>) -> OneSided {
    let mut objects = indexmap::IndexSet::new();
    OneSided {
        lists,
        object: origin.iter().map(|&edge| Object::new(objects.insert_full(market.object[edge]).0)).collect(),
        priority: origin.iter().map(|&edge| market.priority[edge]).collect(),
        capacity: objects.iter().map(|&object| market.capacity[object]).collect(),
    }
}
