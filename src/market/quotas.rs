//! The limits of a one-sided market beyond each object's capacity: minimums and groups.

use index_vec::{IndexVec, index_vec};

use super::{Assignment, Edge, Group, Object, OneSided, Structure};

/// The fewest agents that an object may get. It binds the matching, and never the deviations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Minimum {
    pub agents: u64,
    /// The object may also get nobody.
    pub is_optional: bool,
}

impl Minimum {
    pub fn allows(self, load: usize) -> bool {
        load as u64 >= self.agents || (self.is_optional && load == 0)
    }

    /// Whether it rules out any load.
    pub fn binds(self) -> bool {
        self.agents > u64::from(self.is_optional)
    }
}

impl OneSided {
    pub fn groups(&self) -> impl ExactSizeIterator<Item = Group> + Clone + use<> {
        (0..self.group_capacity.len()).map(Group::new)
    }

    pub fn per_group<T: Clone>(&self, value: T) -> IndexVec<Group, T> {
        index_vec![value; self.group_capacity.len()]
    }

    /// The group's capacity, capped where no matching could tell the difference.
    pub fn group_seats(&self, group: Group) -> usize {
        self.group_capacity[group].min(self.lists.agent_count() as u64) as usize
    }

    pub fn members(&self) -> IndexVec<Group, Vec<Object>> {
        let mut members = self.per_group(Vec::new());
        for object in self.objects() {
            if let Some(it) = self.group[object] {
                members[it].push(object);
            }
        }
        members
    }

    /// For each group, the sum of its members' `figures`.
    pub fn by_group(&self, figures: &IndexVec<Object, usize>) -> IndexVec<Group, usize> {
        let mut sums = self.per_group(0);
        for (group, figure) in self.group.iter().zip(figures) {
            for &group in group.iter() {
                sums[group] += figure;
            }
        }
        sums
    }

    /// The first object whose minimum `assignment` misses, and its load.
    pub fn underfilled(&self, assignment: &Assignment) -> Option<(Object, usize)> {
        self.load(assignment)
            .into_iter_enumerated()
            .find(|&(object, load)| !self.minimum[object].allows(load))
    }
}

impl Structure {
    pub fn has_groups(&self) -> bool {
        matches!(self, Self::OneSided(market) if market.groups().len() > 0)
    }

    pub fn has_minimums(&self) -> bool {
        matches!(self, Self::OneSided(market) if market.minimum.iter().any(|it| it.binds()))
    }

    pub fn has_optional_minimums(&self) -> bool {
        let is_quorum = |it: &Minimum| it.binds() && it.is_optional;
        matches!(self, Self::OneSided(market) if market.minimum.iter().any(is_quorum))
    }

    /// The rule of the market beside which a blocking pair has no accepted meaning.
    pub fn rule_without_stability(&self) -> Option<&'static str> {
        let optional = || self.has_optional_minimums().then_some("optional minimums");
        self.has_groups().then_some("groups").or_else(optional)
    }
}

/// The seats that are left while a mechanism fills them.
pub(crate) struct Vacancies<'a> {
    market: &'a OneSided,
    at_object: IndexVec<Object, u64>,
    in_group: IndexVec<Group, u64>,
}

impl<'a> Vacancies<'a> {
    pub fn after(market: &'a OneSided, assignment: &Assignment) -> Self {
        let mut left = Self {
            market,
            at_object: market.capacity.clone(),
            in_group: market.group_capacity.clone(),
        };
        for edge in assignment.edges() {
            left.take(edge);
        }
        left
    }

    /// How many more the object could take, if no other member of its group takes any.
    pub fn at(&self, object: Object) -> u64 {
        self.at_object[object]
            .min(self.market.group[object].map_or(u64::MAX, |group| self.in_group[group]))
    }

    pub fn has_room_for(&self, edge: Edge) -> bool {
        self.at(self.market.object[edge]) > 0
    }

    pub fn take(&mut self, edge: Edge) {
        let object = self.market.object[edge];
        self.at_object[object] -= 1;
        if let Some(group) = self.market.group[object] {
            self.in_group[group] -= 1;
        }
    }

    pub fn give_back(&mut self, edge: Edge) {
        let object = self.market.object[edge];
        self.at_object[object] += 1;
        if let Some(group) = self.market.group[object] {
            self.in_group[group] += 1;
        }
    }
}
