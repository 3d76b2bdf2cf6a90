//! A copy of a market in the order of a lottery.
//!
//! Flows and searches favour whoever comes first. Run on this copy, they give equal chances to
//! people whom the market treats alike, however the input was ordered.

use index_vec::{Idx, IndexVec};

use super::{
    Agent, Assignment, Edge, Group, Lists, Market, Names, Object, OneSided, Presentation, Side,
    Structure, TwoSided,
};
use crate::random::Random;

pub(crate) struct Shuffled {
    pub structure: Structure,
    /// For each index of the copy, that of the original.
    pub agent: IndexVec<Agent, Agent>,
    pub edge: IndexVec<Edge, Edge>,
    pub object: IndexVec<Object, Object>,
    pub group: IndexVec<Group, Group>,
}

impl Shuffled {
    pub fn new(market: &Market, seed: u64) -> Self {
        let mut random = Random::for_shuffling(seed);
        let mut agent: IndexVec<Agent, Agent> = market.lists().agents().collect();
        // The right side of a marriage must stay behind the left.
        let (first, second) = agent.raw.split_at_mut(market.names(Side::First).len());
        random.shuffle(first);
        random.shuffle(second);
        match market.structure() {
            Structure::OneSided(market) => Self::one_sided(market, agent, &mut random),
            Structure::TwoSided(market) => Self::two_sided(market, agent),
        }
    }

    fn one_sided(market: &OneSided, agent: IndexVec<Agent, Agent>, random: &mut Random) -> Self {
        let mut object: IndexVec<Object, Object> = market.objects().collect();
        let mut group: IndexVec<Group, Group> = market.groups().collect();
        random.shuffle(&mut object.raw);
        random.shuffle(&mut group.raw);
        let (new_object, new_group) = (inverse(&object), inverse(&group));
        let listed = |edge: Edge| new_object[market.object[edge]];
        let (lists, edge) = reorder(&market.lists, &agent, listed);
        let group_of = |&old: &Object| market.group[old].map(|it| new_group[it]);
        let structure = Structure::OneSided(OneSided {
            lists,
            object: edge.iter().copied().map(listed).collect(),
            priority: gather(&market.priority, &edge),
            capacity: gather(&market.capacity, &object),
            minimum: gather(&market.minimum, &object),
            group: object.iter().map(group_of).collect(),
            group_capacity: gather(&market.group_capacity, &group),
        });
        Self {
            structure,
            agent,
            edge,
            object,
            group,
        }
    }

    fn two_sided(market: &TwoSided, agent: IndexVec<Agent, Agent>) -> Self {
        let new_agent = inverse(&agent);
        let (lists, edge) = reorder(&market.lists, &agent, |edge| {
            new_agent[market.partner(edge)]
        });
        let new_edge = inverse(&edge);
        let mirror = edge
            .iter()
            .map(|&old| new_edge[market.mirror[old]])
            .collect();
        Self {
            structure: Structure::TwoSided(TwoSided { lists, mirror }),
            agent,
            edge,
            object: IndexVec::new(),
            group: IndexVec::new(),
        }
    }

    /// The copy with the names of the `original`.
    pub fn named(&self, original: &Market) -> Market {
        let name = |&agent: &Agent| original.agent_name(agent);
        let (first, second) = self.agent.raw.split_at(original.names(Side::First).len());
        let objects = self.object.iter().map(|&it| original.object_name(it));
        let second: Names = second.iter().map(name).chain(objects).collect();
        let group_name = |group: &Group| original.group_names.get(group.index());
        Market {
            model: original.model,
            names: [first.iter().map(name).collect(), second],
            group_names: self.group.iter().map(group_name).collect(),
            structure: self.structure.clone(),
            warnings: Vec::new(),
            presentation: Presentation {
                details: Vec::new(),
                ..original.presentation.clone()
            },
        }
    }

    /// A matching of the `original`, as one of the copy.
    pub fn carry_over(&self, original: &Lists, assignment: &Assignment) -> Assignment {
        let is_held = |&edge: &Edge| assignment.holds(original, self.edge[edge]);
        self.structure
            .assignment(self.edge.indices().filter(is_held))
    }

    /// A matching of the copy, as one of the `original`.
    pub fn carry_back(&self, original: &Structure, assignment: &Assignment) -> Assignment {
        original.assignment(assignment.edges().map(|edge| self.edge[edge]))
    }
}

/// The `values` at the positions in `origin`.
pub(crate) fn gather<I: Idx, T: Copy>(
    values: &IndexVec<I, T>,
    origin: &IndexVec<I, I>,
) -> IndexVec<I, T> {
    origin.iter().map(|&old| values[old]).collect()
}

fn inverse<I: Idx>(permutation: &IndexVec<I, I>) -> IndexVec<I, I> {
    let mut inverse = permutation.clone();
    for (new, &old) in permutation.iter_enumerated() {
        inverse[old] = new;
    }
    inverse
}

/// The lists of the agents in `order`, and each edge's origin. A tie is sorted by what is `listed`,
/// so that the order in which it was typed does not tell two agents apart.
fn reorder<T: Ord>(
    lists: &Lists,
    order: &IndexVec<Agent, Agent>,
    listed: impl Fn(Edge) -> T,
) -> (Lists, IndexVec<Edge, Edge>) {
    let mut reordered = Lists::default();
    let mut origin = Vec::with_capacity(lists.edge_count());
    for &agent in order {
        let start = origin.len();
        origin.extend(lists.of(agent));
        origin[start..].sort_unstable_by_key(|&edge| (lists.tier(edge), listed(edge)));
        reordered.push(lists.tiers(agent));
    }
    (reordered, origin.into())
}
