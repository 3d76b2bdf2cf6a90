//! Why no matching meets the rules, in the user's own names.
//!
//! Quorums aside, the rules can be met unless a sum or one of two flows shows otherwise: the
//! minimums and the promises can be met together if each can alone (Mendelsohn and Dulmage, 1958).

use itertools::Itertools;

use super::Rules;
use crate::graph::{Bipartite, DisjointSets, Link, Right};
use crate::market::{Agent, Edge, Market, Object, OneSided, Quoted};
use crate::words::{counted, listed};

struct Inquiry<'a> {
    names: &'a Market,
    market: &'a OneSided,
    rules: &'a Rules,
}

impl Rules {
    /// `market` is the structure of `names`.
    pub fn obstacle(&self, names: &Market, market: &OneSided) -> Option<String> {
        let inquiry = Inquiry {
            names,
            market,
            rules: self,
        };
        let steps = [
            Inquiry::too_few_seats,
            Inquiry::too_small_group,
            Inquiry::too_few_agents,
            Inquiry::too_many_promises,
        ];
        steps.iter().find_map(|step| step(&inquiry))
    }

    /// An agent who must be placed by one rule, and has nothing left by another.
    pub fn clash(&self, market: &Market) -> Option<String> {
        let lists = market.lists();
        let is_stuck = |&agent: &Agent| {
            self.must_place[agent] && !lists.of(agent).any(|edge| self.allows[edge])
        };
        let name = Quoted(market.agent_name(lists.agents().find(is_stuck)?));
        Some(format!(
            "the rules place {name}, but bar all that {name} may get"
        ))
    }
}

impl Inquiry<'_> {
    fn objects(&self, objects: &[Object]) -> String {
        listed(
            objects
                .iter()
                .map(|&object| Quoted(self.names.object_name(object))),
        )
    }

    fn minimum(&self, object: Object) -> u64 {
        if self.rules.loads[object].minimum > 0 {
            self.market.minimum[object].agents
        } else {
            0
        }
    }

    fn sum_of_minimums(&self, objects: &[Object]) -> u64 {
        objects
            .iter()
            .map(|&object| self.minimum(object))
            .fold(0, u64::saturating_add)
    }

    fn too_few_seats(&self) -> Option<String> {
        let object = self
            .market
            .objects()
            .find(|&object| self.minimum(object) > self.market.capacity[object])?;
        let seats = counted(self.market.capacity[object] as usize, "seat");
        Some(format!(
            "{} needs {}, and has only {seats}",
            self.objects(&[object]),
            self.minimum(object)
        ))
    }

    fn too_small_group(&self) -> Option<String> {
        self.market
            .members()
            .into_iter_enumerated()
            .find_map(|(group, mut members)| {
                members.retain(|&member| self.minimum(member) > 0);
                let (needed, capacity) = (
                    self.sum_of_minimums(&members),
                    self.market.group_capacity[group],
                );
                let name = Quoted(self.names.group_names().get(group.index()));
                (needed > capacity).then(|| {
                    format!(
                        "{}, and the group {name} takes only {capacity}",
                        self.need(&members)
                    )
                })
            })
    }

    fn need(&self, objects: &[Object]) -> String {
        let (names, needed) = (self.objects(objects), self.sum_of_minimums(objects));
        if objects.len() == 1 {
            format!("{names} needs {needed}")
        } else {
            format!("{names} need {needed} together")
        }
    }

    /// Objects that too few agents may sit at: one by itself if there is such a one, or else Hall's
    /// set.
    fn too_few_agents(&self) -> Option<String> {
        let Self { market, rules, .. } = self;
        let (lists, applicants) = (&market.lists, market.applicants());
        let allowed = |object: Object| {
            applicants[object]
                .iter()
                .copied()
                .filter(|&edge| rules.allows[edge])
        };
        let lonely = market
            .objects()
            .find(|&object| (allowed(object).count() as u64) < self.minimum(object));
        let objects = lonely
            .map(|object| vec![object])
            .or_else(|| self.hall_set())?;

        let count = |edges: Vec<Edge>| {
            edges
                .into_iter()
                .map(|edge| lists.owner(edge))
                .unique()
                .count()
        };
        let listing = count(
            objects
                .iter()
                .flat_map(|&object| applicants[object].clone())
                .collect(),
        );
        let able = count(objects.iter().flat_map(|&object| allowed(object)).collect());
        let (person, it) = (
            self.names.nouns().person,
            if objects.len() == 1 {
                "it"
            } else {
                "any of them"
            },
        );
        let supply = match able {
            _ if able < listing => format!(
                "the other rules let only {} take {it}",
                person.counted(able)
            ),
            0 => format!("no {} lists {it}", person.one),
            1 => format!("only 1 {} lists {it}", person.one),
            _ => format!("only {able} {} list {it}", person.many),
        };
        Some(format!("{}, and {supply}", self.need(&objects)))
    }

    /// An object that a largest filling of the minimums leaves short, and all that it could draw
    /// agents from.
    fn hall_set(&self) -> Option<Vec<Object>> {
        let Self { market, rules, .. } = self;
        let edges = rules.allowed_edges();
        let rights = rules
            .loads
            .iter()
            .map(|load| Right::with_capacity(load.minimum))
            .collect();
        let chosen = Bipartite {
            rights,
            ..market.graph(&edges)
        }
        .largest_matching()
        .chosen;
        let filling = market.assignment(chosen.into_iter().map(|link| edges[link]));
        let (load, applicants) = (market.load(&filling), market.applicants());
        let short = market
            .objects()
            .find(|&object| load[object] < rules.loads[object].minimum)?;
        let (mut is_drawn_on, mut pending) = (market.per_object(false), vec![short]);
        while let Some(object) = pending.pop() {
            if !std::mem::replace(&mut is_drawn_on[object], true) {
                let allowed = applicants[object]
                    .iter()
                    .filter(|&&edge| rules.allows[edge]);
                pending.extend(
                    allowed
                        .filter_map(|&edge| filling[market.lists.owner(edge)])
                        .map(|it| market.object[it]),
                );
            }
        }
        Some(
            market
                .objects()
                .filter(|&object| is_drawn_on[object])
                .collect(),
        )
    }

    /// Agents who must be placed, and whose objects have too little room for them.
    fn too_many_promises(&self) -> Option<String> {
        let Self { market, rules, .. } = self;
        let lists = &market.lists;
        let mut edges = rules.allowed_edges();
        edges.retain(|&edge| rules.must_place[lists.owner(edge)]);
        let graph = self.graph_with_reserved_seats(&edges);
        let largest = graph.largest_matching();
        let mut is_placed = lists.per_agent(false);
        for &link in &largest.chosen {
            is_placed.raw[graph.links[link].left] = true;
        }
        let unplaced = lists
            .agents()
            .find(|&agent| rules.must_place[agent] && !is_placed[agent])?;

        // The rivals are on its side of the minimum cut, and linked to it there.
        let mut components = DisjointSets::new(graph.left_count + graph.rights.len());
        for link in graph
            .links
            .iter()
            .filter(|link| !largest.covers_left[link.left])
        {
            let full_pool = graph.rights[link.right]
                .pool
                .filter(|&pool| largest.covers_right[pool]);
            components.join(
                link.left,
                graph.left_count + full_pool.unwrap_or(link.right),
            );
        }
        let is_rival =
            |agent: &Agent| components.root(agent.index()) == components.root(unplaced.index());
        let rivals = lists.agents().filter(is_rival).collect_vec();
        let wanted = edges
            .iter()
            .filter(|&&edge| is_rival(&lists.owner(edge)))
            .map(|&edge| market.object[edge]);
        let who = listed(
            rivals
                .iter()
                .map(|&agent| Quoted(self.names.agent_name(agent))),
        );
        let room = rivals.iter().filter(|&&agent| is_placed[agent]).count();
        let places = self.objects(&wanted.sorted().dedup().collect_vec());
        Some(format!(
            "{who} must be placed at {places}, where the rules leave room for {room} of them"
        ))
    }

    /// Each object's minimum is a vertex of its own, whose seats its group holds back from the
    /// other members.
    fn graph_with_reserved_seats(&self, edges: &[Edge]) -> Bipartite {
        let mut graph = self.rules.graph(self.market, edges);
        let first_reserved = graph.rights.len();
        for object in 0..self.market.capacity.len() {
            let Right { minimum, pool, .. } = graph.rights[object];
            for right in std::iter::once(object).chain(pool) {
                graph.rights[right].capacity = graph.rights[right].capacity.saturating_sub(minimum);
            }
            graph.rights.push(Right::with_capacity(minimum));
        }
        let to_reserved = graph
            .links
            .iter()
            .map(|link| Link {
                right: first_reserved + link.right,
                ..*link
            })
            .collect_vec();
        graph.links.extend(to_reserved);
        graph
    }
}
