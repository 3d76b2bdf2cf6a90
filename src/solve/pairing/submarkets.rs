//! Splits a market into its connected components. d adds up over them, and so do all rules.

use index_vec::IndexVec;
use indexmap::IndexSet;

use crate::graph::DisjointSets;
use crate::market::{Agent, Assignment, Edge, Group, Lists, Object, OneSided, Structure, TwoSided};
use crate::rules::Rules;

/// A market of its own.
pub(super) struct Submarket {
    pub structure: Structure,
    /// For each of its edges, that of the whole.
    pub origin: IndexVec<Edge, Edge>,
}

impl Submarket {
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

    /// Its share of the given `rules`. If they ask for the largest size, `allowed` has it.
    pub fn rules(&self, whole: &Structure, rules: &Rules, allowed: Option<&Assignment>) -> Rules {
        let mut own = Rules {
            stable: rules.stable,
            ..Rules::of(&self.structure)
        };
        for (edge, &origin) in self.origin.iter_enumerated() {
            own.allows[edge] = rules.allows[origin];
            let owner = self.structure.lists().owner(edge);
            own.must_place[owner] = rules.must_place[whole.lists().owner(origin)];
        }
        if rules.least_placed > 0 {
            let largest = allowed.expect("a largest matching has given the size");
            own.least_placed = self.restrict(whole, largest).placed();
        }
        own
    }
}

pub(super) fn split(structure: &Structure) -> Vec<Submarket> {
    let lists = structure.lists();
    let mut parts = DisjointSets::new(lists.agent_count());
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
        Structure::TwoSided(market) => {
            for pair in market.pairs() {
                parts.join(lists.owner(pair).index(), market.partner(pair).index());
            }
        }
    }
    let mut renamed = lists.per_edge(Edge::new(0));
    let mut component = |members: Vec<usize>| {
        let (mut own_lists, mut origin) = (Lists::default(), IndexVec::new());
        for agent in members.into_iter().map(Agent::new) {
            own_lists.push(lists.of(agent).map(|edge| lists.tier(edge)));
            for edge in lists.of(agent) {
                renamed[edge] = origin.push(edge);
            }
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
        Submarket {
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
