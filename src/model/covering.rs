//! A one-sided market as a choice of objects to pay for. See `models/split.md`.
//!
//! An agent may *pass* a tier whose objects are all paid for. It is *served* if it has a seat in
//! a tier that it reaches, or passes them all. A cover costs the prices of its objects plus the
//! agents that cannot be served, and the cheapest cover costs min d.

use index_vec::IndexVec;

use crate::market::{Agent, Edge, Lists, Object, OneSided};

/// For each object, whether it is paid for.
pub(crate) type Cover = IndexVec<Object, bool>;

/// What becomes of an agent who passes its whole list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ending {
    Served,
    /// Reductions have shown that nothing more can be had, so its last tier is its last chance.
    GivenUp,
}

/// The agents who share one list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub size: usize,
    pub ending: Ending,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Covering {
    pub lists: Lists,
    pub group: IndexVec<Agent, Group>,
    pub object: IndexVec<Edge, Object>,
    pub seats: IndexVec<Object, usize>,
    /// An object without a price is never paid for, and stands only where it cannot be passed.
    pub price: IndexVec<Object, Option<usize>>,
}

impl Covering {
    /// The market as it is, with the same indices.
    pub fn of(market: &OneSided) -> Self {
        Self {
            lists: market.lists.clone(),
            group: market.lists.per_agent(Group { size: 1, ending: Ending::Served }),
            object: market.object.clone(),
            seats: market.objects().map(|object| market.seats(object)).collect(),
            price: market.objects().map(|object| Some(market.seats(object))).collect(),
        }
    }

    pub fn objects(&self) -> impl Iterator<Item = Object> + Clone + use<> {
        (0..self.seats.len()).map(Object::new)
    }

    pub fn payable(&self) -> impl Iterator<Item = Object> + Clone {
        self.objects().filter(|&object| self.price[object].is_some())
    }

    /// What `cover` pays for its objects.
    pub fn price_of(&self, cover: &Cover) -> usize {
        self.objects().filter(|&object| cover[object]).filter_map(|object| self.price[object]).sum()
    }

    /// Whether passing the tier of `edge` can do its owner any good.
    pub fn leads_on(&self, edge: Edge) -> bool {
        let agent = self.lists.owner(edge);
        self.group[agent].ending == Ending::Served || self.lists.tier(edge).index() + 1 < self.lists.tier_count(agent)
    }

    pub fn list(&self, agent: Agent) -> &[Object] {
        &self.object.raw[self.lists.span(agent)]
    }

    /// Visits one of each run of groups that `cover` cannot tell apart, with the run's total size.
    /// Runs are longest where the lists are sorted.
    pub fn for_each_alike(&self, cover: &Cover, mut visit: impl FnMut(Agent, usize)) {
        let mut first = Agent::new(0);
        while first < self.group.next_idx() {
            // Only a list that is cut short by an unpaid object hides its end.
            let shown = self.reach(first, cover).filter(|reached| reached.iter().any(|&object| !cover[object]));
            let is_alike = |agent: Agent| shown.is_some_and(|shown| self.starts_alike(first, agent, shown.len()));
            let end = (first.index() + 1..self.group.len())
                .map(Agent::new)
                .find(|&agent| !is_alike(agent))
                .unwrap_or(self.group.next_idx());
            visit(first, self.group[first..end].iter().map(|group| group.size).sum());
            first = end;
        }
    }

    /// Whether the first `length` entries of both lists are the same whole tiers.
    fn starts_alike(&self, one: Agent, other: Agent, length: usize) -> bool {
        let (mine, theirs) = (self.lists.tiers(one), self.lists.tiers(other));
        self.list(other).starts_with(&self.list(one)[..length])
            && theirs.starts_with(&mine[..length])
            && theirs.get(length) != mine.get(length - 1)
    }

    /// The part of its list that `agent` reaches, or nothing if it is served without a seat.
    pub fn reach(&self, agent: Agent, cover: &Cover) -> Option<&[Object]> {
        let list = self.list(agent);
        let Some(stop) = list.iter().position(|&object| !cover[object]) else {
            return (self.group[agent].ending == Ending::GivenUp).then_some(list);
        };
        let tiers = self.lists.tiers(agent);
        Some(&list[..stop + tiers[stop..].iter().take_while(|&&tier| tier == tiers[stop]).count()])
    }
}
