//! A market without its names: what algorithms work on.

use index_vec::{IndexVec, index_vec};
use itertools::Itertools;

use super::{Agent, Assignment, Edge, Group, Lists, Minimum, Object, Tier};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Structure {
    OneSided(OneSided),
    TwoSided(TwoSided),
}

/// House allocation or college admission.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct OneSided {
    pub lists: Lists,
    pub object: IndexVec<Edge, Object>,
    /// How the edge's object ranks the edge's owner. An object without priorities ties everyone.
    pub priority: IndexVec<Edge, Tier>,
    pub capacity: IndexVec<Object, u64>,
    pub minimum: IndexVec<Object, Minimum>,
    pub group: IndexVec<Object, Option<Group>>,
    /// The most that a group's members take together.
    pub group_capacity: IndexVec<Group, u64>,
}

/// Marriage or roommates. Every acceptable pair is two edges, one in each list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TwoSided {
    pub lists: Lists,
    /// The same pair in the partner's list.
    pub mirror: IndexVec<Edge, Edge>,
}

impl Structure {
    pub fn lists(&self) -> &Lists {
        match self {
            Self::OneSided(market) => &market.lists,
            Self::TwoSided(market) => &market.lists,
        }
    }

    /// Whether any list has a tie, a college's included.
    pub fn has_ties(&self) -> bool {
        let ties_applicants =
            |market: &OneSided| !market.object.iter().zip(&market.priority).all_unique();
        self.lists().has_ties() || matches!(self, Self::OneSided(market) if ties_applicants(market))
    }

    /// The edges that stand for an acceptable pair, one each.
    pub fn pairs(&self) -> impl Iterator<Item = Edge> {
        self.lists().edges().filter(move |&edge| match self {
            Self::OneSided(_) => true,
            Self::TwoSided(market) => edge < market.mirror[edge],
        })
    }

    /// The matching made of `pairs`, which must not share an agent.
    pub fn assignment(&self, pairs: impl IntoIterator<Item = Edge>) -> Assignment {
        match self {
            Self::OneSided(market) => market.assignment(pairs),
            Self::TwoSided(market) => market.assignment(pairs),
        }
    }

    /// Whether `assignment` is a matching of this market, or could be a deviation: minimums do not
    /// count.
    pub fn admits(&self, assignment: &Assignment) -> bool {
        let lists = self.lists();
        let own_edges = lists
            .agents()
            .all(|agent| assignment[agent].is_none_or(|edge| lists.owner(edge) == agent));
        own_edges
            && match self {
                Self::OneSided(market) => {
                    let load = market.load(assignment);
                    let group_load = market.by_group(&load);
                    market
                        .objects()
                        .all(|object| load[object] <= market.seats(object))
                        && market
                            .groups()
                            .all(|group| group_load[group] <= market.group_seats(group))
                }
                Self::TwoSided(market) => assignment
                    .edges()
                    .all(|edge| assignment[market.partner(edge)] == Some(market.mirror[edge])),
            }
    }

    /// The pairs who would both rather be together: those that weak stability forbids.
    pub fn blocking_pairs(&self, assignment: &Assignment) -> usize {
        let lists = self.lists();
        match self {
            Self::OneSided(market) => {
                let load = market.load(assignment);
                let mut worst = market.per_object(Tier::BEST);
                for edge in assignment.edges() {
                    let object = market.object[edge];
                    worst[object] = worst[object].max(market.priority[edge]);
                }
                let is_welcome = |&edge: &Edge| {
                    let object = market.object[edge];
                    load[object] < market.seats(object) || market.priority[edge] < worst[object]
                };
                assignment.envy(lists).filter(is_welcome).count()
            }
            Self::TwoSided(market) => market
                .pairs()
                .filter(|&pair| market.envious_ends(assignment, pair) == 2)
                .count(),
        }
    }
}

impl OneSided {
    pub fn objects(
        &self,
    ) -> impl DoubleEndedIterator<Item = Object> + ExactSizeIterator + Clone + use<> {
        (0..self.capacity.len()).map(Object::new)
    }

    pub fn per_object<T: Clone>(&self, value: T) -> IndexVec<Object, T> {
        index_vec![value; self.capacity.len()]
    }

    /// The capacity, capped where no matching could tell the difference.
    pub fn seats(&self, object: Object) -> usize {
        self.capacity[object].min(self.lists.agent_count() as u64) as usize
    }

    /// The edges into each object, in the agents' order.
    pub fn applicants(&self) -> IndexVec<Object, Vec<Edge>> {
        let mut applicants = self.per_object(Vec::new());
        for (edge, &object) in self.object.iter_enumerated() {
            applicants[object].push(edge);
        }
        applicants
    }

    pub fn load(&self, assignment: &Assignment) -> IndexVec<Object, usize> {
        let mut load = self.per_object(0);
        for edge in assignment.edges() {
            load[self.object[edge]] += 1;
        }
        load
    }

    pub fn assignment(&self, pairs: impl IntoIterator<Item = Edge>) -> Assignment {
        let mut assignment = Assignment::empty(&self.lists);
        for edge in pairs {
            assignment[self.lists.owner(edge)] = Some(edge);
        }
        assignment
    }
}

impl TwoSided {
    pub fn partner(&self, edge: Edge) -> Agent {
        self.lists.owner(self.mirror[edge])
    }

    /// Each acceptable pair once, as the edge of its earlier agent.
    pub fn pairs(&self) -> impl Iterator<Item = Edge> + Clone {
        self.lists.edges().filter(|&edge| edge < self.mirror[edge])
    }

    /// How many of the pair's two agents would rather be together.
    pub fn envious_ends(&self, assignment: &Assignment, pair: Edge) -> u32 {
        [pair, self.mirror[pair]]
            .into_iter()
            .map(|edge| u32::from(assignment.envies(&self.lists, edge)))
            .sum()
    }

    /// Matches the two agents of `pair`, and leaves their former partners single.
    pub fn join(&self, assignment: &mut Assignment, pair: Edge) {
        for edge in [pair, self.mirror[pair]] {
            if let Some(former) = assignment[self.lists.owner(edge)].replace(edge)
                && former != edge
            {
                assignment[self.partner(former)] = None;
            }
        }
    }

    pub fn assignment(&self, pairs: impl IntoIterator<Item = Edge>) -> Assignment {
        let mut assignment = Assignment::empty(&self.lists);
        for pair in pairs {
            self.join(&mut assignment, pair);
        }
        assignment
    }

    /// Matches singles who accept each other, in input order, until no two are left.
    pub fn pair_singles(&self, assignment: &mut Assignment) {
        for pair in self.pairs() {
            if assignment[self.lists.owner(pair)].is_none()
                && assignment[self.partner(pair)].is_none()
            {
                self.join(assignment, pair);
            }
        }
    }

    pub fn neighbours(&self) -> Vec<Vec<usize>> {
        self.lists
            .agents()
            .map(|agent| {
                self.lists
                    .of(agent)
                    .map(|edge| self.partner(edge).index())
                    .collect()
            })
            .collect()
    }

    /// Whether the agents split into two sides, whatever the model is called.
    pub fn is_bipartite(&self) -> bool {
        let mut colour = self.lists.per_agent(None);
        for root in self.lists.agents() {
            let mut pending = if colour[root].is_none() {
                vec![(root, true)]
            } else {
                continue;
            };
            while let Some((agent, wanted)) = pending.pop() {
                match colour[agent].replace(wanted) {
                    None => pending.extend(
                        self.lists
                            .of(agent)
                            .map(|edge| (self.partner(edge), !wanted)),
                    ),
                    Some(earlier) if earlier != wanted => return false,
                    Some(_) => {}
                }
            }
        }
        true
    }
}
