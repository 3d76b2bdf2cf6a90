//! A one-sided matching as it is handed out: who is at each object, and who is left.

use index_vec::IndexVec;

use super::{Agent, Assignment, Market, Minimum, Object, OneSided, Structure, Vacancies};

pub(crate) struct Roster<'a> {
    pub places: Vec<Place<'a>>,
    pub unplaced: Vec<Agent>,
}

pub(crate) struct Place<'a> {
    pub name: &'a str,
    pub capacity: u64,
    pub minimum: Minimum,
    pub group: Option<&'a str>,
    /// Each agent with its rank for the object, from 1.
    pub holders: Vec<(Agent, usize)>,
    /// Whether its group has no room for its empty seats.
    pub is_group_full: bool,
}

impl Place<'_> {
    pub fn empty_seats(&self) -> u64 {
        self.capacity - self.holders.len() as u64
    }

    /// Why its empty seats cannot simply be given away.
    pub fn remark(&self) -> Option<String> {
        if self.minimum.binds() && self.holders.is_empty() {
            Some(format!("closed: it needs {}", self.minimum.agents))
        } else {
            self.group
                .filter(|_| self.is_group_full)
                .map(|group| format!("the group {group} is full"))
        }
    }
}

impl Market {
    /// Two-sided markets have none.
    pub(crate) fn roster(&self, assignment: &Assignment) -> Option<Roster<'_>> {
        let Structure::OneSided(market) = self.structure() else {
            return None;
        };
        let room = Vacancies::after(market, assignment);
        let place = |(object, holders): (Object, Vec<_>)| Place {
            name: self.object_name(object),
            capacity: market.capacity[object],
            minimum: market.minimum[object],
            group: market.group[object].map(|group| self.group_names().get(group.index())),
            is_group_full: room.at(object) == 0 && (holders.len() as u64) < market.capacity[object],
            holders,
        };
        Some(Roster {
            places: holders(market, assignment)
                .into_iter_enumerated()
                .map(place)
                .collect(),
            unplaced: market
                .lists
                .agents()
                .filter(|&agent| assignment[agent].is_none())
                .collect(),
        })
    }

    /// The cells of the columns that tell `agent` apart besides its name.
    pub(crate) fn details(&self, agent: Agent) -> impl Iterator<Item = &str> {
        self.presentation
            .details
            .iter()
            .map(move |detail| detail.cells.get(agent.index()).map_or("", String::as_str))
    }
}

fn holders(market: &OneSided, assignment: &Assignment) -> IndexVec<Object, Vec<(Agent, usize)>> {
    let mut holders = market.per_object(Vec::new());
    for edge in assignment.edges() {
        holders[market.object[edge]].push((
            market.lists.owner(edge),
            market.lists.tier(edge).index() + 1,
        ));
    }
    holders
}
