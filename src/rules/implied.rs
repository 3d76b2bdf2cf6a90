//! The rules that the others imply. See `models/rules.md`.
//!
//! Any two matchings that meet the rules differ by cycles in the residual network of either. So an
//! arc between two of its strongly connected components carries the same flow in all (Dulmage and
//! Mendelsohn, 1958).

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::{Fixing, Rules};
use crate::market::{Agent, Assignment, Group, Object, OneSided};

/// Numbers the nodes of the network: first the *rest*, where everyone ends with a seat or without.
struct Nodes {
    first_object: u32,
    first_group: u32,
}

impl Nodes {
    const REST: u32 = 0;

    fn agent(&self, agent: Agent) -> u32 {
        1 + agent.raw()
    }

    fn object(&self, object: Object) -> u32 {
        self.first_object + object.raw()
    }

    fn group(&self, group: Group) -> u32 {
        self.first_group + group.raw()
    }
}

impl Rules {
    /// Bars the pairs that no matching can hold, and seats the agents whom all must place.
    /// `known` meets the rules apart from quorums.
    pub fn and_implied(self, market: &OneSided, known: &Assignment) -> Self {
        let first_object = 1 + market.lists.agent_count() as u32;
        let nodes = Nodes {
            first_object,
            first_group: first_object + market.capacity.len() as u32,
        };
        let mut component = vec![0; nodes.first_group as usize + market.groups().len()];
        let residual = DiGraph::<(), ()>::from_edges(self.residual_arcs(market, known, &nodes));
        for (members, number) in kosaraju_scc(&residual).into_iter().zip(1..) {
            for node in members {
                component[node.index()] = number;
            }
        }
        // Every arc leads to a component with the same or a lower number, and so to a rent that is
        // no lower.
        let rent = |node: u32| component[Nodes::REST as usize] - component[node as usize];
        self.fixed_by(
            market,
            Fixing::new(
                market,
                0,
                |it| rent(nodes.object(it)),
                |it| rent(nodes.group(it)),
            ),
        )
    }

    fn residual_arcs(
        &self,
        market: &OneSided,
        known: &Assignment,
        nodes: &Nodes,
    ) -> Vec<(u32, u32)> {
        let (lists, load, mut arcs) = (&market.lists, market.load(known), Vec::new());
        let mut add = |from, to, may_rise: bool, may_fall: bool| {
            arcs.extend(
                may_rise
                    .then_some((from, to))
                    .into_iter()
                    .chain(may_fall.then_some((to, from))),
            );
        };
        for edge in self.allowed_edges() {
            let is_held = known.holds(lists, edge);
            add(
                nodes.agent(lists.owner(edge)),
                nodes.object(market.object[edge]),
                !is_held,
                is_held,
            );
        }
        for agent in lists.agents().filter(|&agent| !self.must_place[agent]) {
            add(
                nodes.agent(agent),
                Nodes::REST,
                known[agent].is_some(),
                known[agent].is_none(),
            );
        }
        for (object, allowed) in self.loads.iter_enumerated() {
            let onward = market.group[object].map_or(Nodes::REST, |group| nodes.group(group));
            add(
                nodes.object(object),
                onward,
                load[object] < allowed.seats,
                load[object] > allowed.minimum,
            );
        }
        for (group, load) in market.by_group(&load).into_iter_enumerated() {
            add(
                nodes.group(group),
                Nodes::REST,
                load < market.group_seats(group),
                load > 0 && !self.is_full[group],
            );
        }
        arcs
    }
}
