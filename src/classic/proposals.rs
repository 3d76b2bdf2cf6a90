//! Irving's preference table: strict lists that shrink as proposals are held.
//!
//! An agent who holds a proposal strikes out everyone worse, and so is struck from their lists.
//! Nothing is really removed: cursors skip what is struck and never move back, so all work on one
//! table takes O(m). Inside the table an [`Edge`] is a place in a tie-broken list.

use index_vec::IndexVec;

use super::lottery::Lottery;
use crate::market::{Agent, Edge, Lists, TwoSided};

pub(super) struct Table<'a> {
    lists: &'a Lists,
    /// The market's own edge at each place.
    edge_at: IndexVec<Edge, Edge>,
    mirror: IndexVec<Edge, Edge>,
    rows: IndexVec<Agent, Row>,
}

#[derive(Clone, Copy)]
struct Row {
    /// Everything before this place is struck out.
    first: Edge,
    /// Everything between `first` and this place is struck out.
    second: Edge,
    /// Everything from this place on is struck out.
    end: Edge,
    /// Whether the agent holds a proposal, which is then from the place before `end`.
    holds: bool,
}

impl<'a> Table<'a> {
    pub fn new(market: &'a TwoSided, seed: u64) -> Self {
        let lists = &market.lists;
        let lottery = Lottery::draw(lists, seed);
        let place_of = lottery.places();
        let mirror = lottery
            .edge_at
            .iter()
            .map(|&edge| place_of[market.mirror[edge]])
            .collect();
        let mut end = Edge::new(0);
        let rows = lists.agents().map(|agent| {
            let first = end;
            end += lists.of(agent).len();
            Row {
                first,
                second: first,
                end,
                holds: false,
            }
        });
        Self {
            lists,
            rows: rows.collect(),
            edge_at: lottery.edge_at,
            mirror,
        }
    }

    /// Lets `agent` propose, and in turn whoever is let go, until all are held or out of choices.
    pub fn propose(&mut self, mut agent: Agent) {
        while let Some(place) = self.first(agent) {
            let rival = self.suitor(self.partner(place));
            self.hold(place);
            let Some(rival) = rival else { return };
            agent = rival;
        }
    }

    /// Makes the partner at `place` hold the proposal of its owner.
    pub fn hold(&mut self, place: Edge) {
        let back = self.mirror[place];
        let row = &mut self.rows[self.lists.owner(back)];
        (row.end, row.holds) = (back + 1, true);
    }

    /// The best place left in the list of `agent`.
    fn first(&mut self, agent: Agent) -> Option<Edge> {
        let Row { first, end, .. } = self.rows[agent];
        let first = self.skip_struck(first, end);
        self.rows[agent].first = first;
        (first < end).then_some(first)
    }

    /// The second best place left in the list of `agent`.
    pub fn second(&mut self, agent: Agent) -> Option<Edge> {
        let first = self.first(agent)?;
        let Row { second, end, .. } = self.rows[agent];
        let second = self.skip_struck(second.max(first + 1), end);
        self.rows[agent].second = second;
        (second < end).then_some(second)
    }

    fn skip_struck(&self, mut place: Edge, end: Edge) -> Edge {
        while place < end && self.mirror[place] >= self.rows[self.partner(place)].end {
            place += 1;
        }
        place
    }

    /// The place of the proposal that `agent` holds: the last one left in its list.
    pub fn last(&self, agent: Agent) -> Option<Edge> {
        let row = self.rows[agent];
        row.holds.then(|| row.end - 1)
    }

    /// Whose proposal `agent` holds.
    pub fn suitor(&self, agent: Agent) -> Option<Agent> {
        self.last(agent).map(|place| self.partner(place))
    }

    /// The market's edge from `agent` to its suitor.
    pub fn held_pair(&self, agent: Agent) -> Option<Edge> {
        self.last(agent).map(|place| self.edge_at[place])
    }

    pub fn partner(&self, place: Edge) -> Agent {
        self.lists.owner(self.mirror[place])
    }
}
