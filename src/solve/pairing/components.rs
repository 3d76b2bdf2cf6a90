//! Splits a market into its connected components. d adds up over them, and so do all side constraints.

use index_vec::IndexVec;
use indexmap::IndexSet;

use crate::graph::Components;
use crate::market::{Agent, Assignment, Edge, Group, Lists, Object, OneSided, Structure, TwoSided};
use crate::model::Constraints;
use crate::rules::Promises;

/// A market of its own.
pub(super) struct Component {
    pub structure: Structure,
    /// For each of its edges, that of the whole.
    pub origin: IndexVec<Edge, Edge>,
}

impl Component {
    pub fn whole(structure: &Structure) -> Self {
        Self {
            structure: structure.clone(),
            origin: structure.lists().edges().collect(),
        }
    }

    pub fn restrict(&self, whole: &Structure, assignment: &Assignment) -> Assignment {
        let held = self
            .origin
            .indices()
            .filter(|&edge| assignment.holds(whole.lists(), self.origin[edge]));
        self.structure.assignment(held)
    }

    /// Its share of the `constraints`. If they ask for a size, `allowed` has it.
    pub fn constraints(
        &self,
        whole: &Structure,
        constraints: &Constraints,
        allowed: Option<&Assignment>,
    ) -> Constraints {
        let lists = self.structure.lists();
        let promises = constraints
            .promises
            .as_ref()
            .map(|Promises { allows, must_place }| {
                let is_promised = |agent| {
                    lists
                        .of(agent)
                        .any(|edge| must_place[whole.lists().owner(self.origin[edge])])
                };
                let allows = self.origin.iter().map(|&edge| allows[edge]).collect();
                Promises {
                    allows,
                    must_place: lists.agents().map(is_promised).collect(),
                }
            });
        let placed = constraints
            .placed
            .and(allowed)
            .map(|largest| self.restrict(whole, largest).placed());
        Constraints {
            placed,
            stable: constraints.stable,
            promises,
        }
    }
}

pub(super) fn split(structure: &Structure) -> Vec<Component> {
    let lists = structure.lists();
    let mut parts = Components::new(lists.agent_count());
    match structure {
        Structure::OneSided(market) => {
            let (mut first_at_object, mut first_in_group) =
                (market.per_object(None), market.per_group(None));
            for (edge, &object) in market.object.iter_enumerated() {
                let first = market.group[object]
                    .map_or(&mut first_at_object[object], |it| &mut first_in_group[it]);
                parts.join(
                    first.get_or_insert(lists.owner(edge)).index(),
                    lists.owner(edge).index(),
                );
            }
        }
        Structure::TwoSided(market) => market
            .pairs()
            .for_each(|pair| parts.join(lists.owner(pair).index(), market.partner(pair).index())),
    }
    let mut renamed = lists.per_edge(Edge::new(0));
    let mut component = |members: Vec<usize>| {
        let (mut own_lists, mut origin) = (Lists::default(), IndexVec::new());
        for agent in members.into_iter().map(Agent::new) {
            own_lists.push(lists.of(agent).map(|edge| lists.tier(edge)));
            lists
                .of(agent)
                .for_each(|edge| renamed[edge] = origin.push(edge));
        }
        let own = match structure {
            Structure::OneSided(market) => {
                Structure::OneSided(restrict(market, own_lists, &origin))
            }
            Structure::TwoSided(market) => Structure::TwoSided(TwoSided {
                lists: own_lists,
                mirror: origin
                    .iter()
                    .map(|&edge| renamed[market.mirror[edge]])
                    .collect(),
            }),
        };
        Component {
            structure: own,
            origin,
        }
    };
    parts
        .groups()
        .into_iter()
        .filter(|members| lists.of(Agent::new(members[0])).len() > 0)
        .map(&mut component)
        .collect()
}

fn restrict(market: &OneSided, lists: Lists, origin: &IndexVec<Edge, Edge>) -> OneSided {
    let (mut objects, mut groups) = (IndexSet::new(), IndexSet::new());
    OneSided {
        lists,
        object: origin
            .iter()
            .map(|&edge| Object::new(objects.insert_full(market.object[edge]).0))
            .collect(),
        priority: origin.iter().map(|&edge| market.priority[edge]).collect(),
        capacity: objects
            .iter()
            .map(|&object| market.capacity[object])
            .collect(),
        minimum: objects
            .iter()
            .map(|&object| market.minimum[object])
            .collect(),
        group: objects
            .iter()
            .map(|&it| market.group[it].map(|group| Group::new(groups.insert_full(group).0)))
            .collect(),
        group_capacity: groups
            .iter()
            .map(|&group| market.group_capacity[group])
            .collect(),
    }
}
