//! The cost of a cover, kept up to date while objects are flipped.
//!
//! The seating is a maximum flow. A flip takes out the groups whose reach it changes, refills the
//! seats they leave, and puts them back. Each step needs augmenting paths only from what it
//! touched, so its cost is that of the neighbourhood rather than of the market.

use index_vec::{IndexVec, index_vec};

use crate::market::{Agent, Edge, Object};
use crate::model::{Cover, Covering};

/// A step of an alternating path: someone gives up one edge of a list for another.
#[derive(Clone, Copy)]
struct Move {
    from: Option<Edge>,
    to: Edge,
}

/// Paths are sought from unseated agents to empty seats, or the other way.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
}

#[derive(Clone, Copy)]
enum Change {
    Flipped(Object),
    Reach(Agent, Option<usize>),
    Seated(Edge, isize),
}

pub(super) struct Seating<'a> {
    covering: &'a Covering,
    applicants: IndexVec<Object, Vec<Edge>>,
    cover: Cover,
    reach: IndexVec<Agent, Option<usize>>,
    is_reached: IndexVec<Edge, bool>,
    seated: IndexVec<Edge, usize>,
    unseated: IndexVec<Agent, usize>,
    empty: IndexVec<Object, usize>,
    cost: usize,
    /// What has changed since the last `keep`.
    journal: Vec<Change>,
    /// For each object: the last sweep that entered it, how far that got, and whether it is on the path.
    scan: IndexVec<Object, Scan>,
    sweep: u64,
    pub work: u64,
}

#[derive(Clone, Copy, Default)]
struct Scan {
    sweep: u64,
    next: usize,
    is_on_path: bool,
}

impl<'a> Seating<'a> {
    pub fn new(covering: &'a Covering, cover: &Cover) -> Self {
        let lists = &covering.lists;
        let mut applicants = index_vec![Vec::new(); cover.len()];
        covering.object.iter_enumerated().for_each(|(edge, &object)| applicants[object].push(edge));
        let mut seating = Self {
            covering,
            applicants,
            cover: cover.clone(),
            reach: lists.per_agent(None),
            is_reached: lists.per_edge(false),
            seated: lists.per_edge(0),
            unseated: lists.per_agent(0),
            empty: covering.seats.clone(),
            cost: covering.payable().filter(|&object| cover[object]).filter_map(|object| covering.price[object]).sum(),
            journal: Vec::new(),
            scan: index_vec![Scan::default(); cover.len()],
            sweep: 0,
            work: 0,
        };
        seating.admit(&lists.agents().collect::<Vec<_>>());
        seating.keep();
        seating
    }

    pub fn cover(&self) -> &Cover {
        &self.cover
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    pub fn applicants(&self, object: Object) -> &[Edge] {
        &self.applicants[object]
    }

    /// Flips objects that have a price.
    pub fn flip(&mut self, objects: &[Object]) {
        let lists = &self.covering.lists;
        objects.iter().for_each(|&object| self.record(Change::Flipped(object)));
        let (mut moved, mut vacated) = (Vec::new(), Vec::new());
        for &object in objects {
            self.work += self.applicants[object].len() as u64;
            for position in 0..self.applicants[object].len() {
                let edge = self.applicants[object][position];
                let agent = lists.owner(edge);
                if (self.is_reached[edge] || self.reach[agent].is_none())
                    && self.covering.reach(agent, &self.cover) != self.reach[agent]
                {
                    for edge in lists.of(agent) {
                        if self.seated[edge] > 0 {
                            self.record(Change::Seated(edge, -(self.seated[edge] as isize)));
                            vacated.push(self.covering.object[edge]);
                        }
                    }
                    self.record(Change::Reach(agent, None));
                    moved.push(agent);
                }
            }
        }
        vacated.sort_unstable();
        vacated.dedup();
        self.sweep_until_stuck(|seating| vacated.iter().for_each(|&object| seating.fill(object)));
        self.admit(&moved);
    }

    /// Makes the present state the one that `undo` returns to.
    pub fn keep(&mut self) {
        self.journal.clear();
    }

    pub fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            self.apply(change);
        }
    }

    fn record(&mut self, change: Change) {
        let inverse = self.apply(change);
        self.journal.push(inverse);
    }

    /// Returns the change that takes it back.
    fn apply(&mut self, change: Change) -> Change {
        let lists = &self.covering.lists;
        match change {
            Change::Flipped(object) => {
                let price = self.covering.price[object].expect("only objects with a price are flipped");
                self.cover[object] ^= true;
                self.cost = if self.cover[object] { self.cost + price } else { self.cost - price };
                change
            }
            // The group holds no seat while its reach changes.
            Change::Reach(agent, reach) => {
                let unseated = reach.map_or(0, |_| self.covering.group[agent].size);
                self.cost = self.cost + unseated - std::mem::replace(&mut self.unseated[agent], unseated);
                lists.of(agent).enumerate().for_each(|(position, edge)| self.is_reached[edge] = Some(position) < reach);
                Change::Reach(agent, std::mem::replace(&mut self.reach[agent], reach))
            }
            Change::Seated(edge, count) => {
                self.seated[edge] = self.seated[edge].wrapping_add_signed(count);
                for total in
                    [&mut self.unseated[lists.owner(edge)], &mut self.empty[self.covering.object[edge]], &mut self.cost]
                {
                    *total = total.wrapping_add_signed(-count);
                }
                Change::Seated(edge, -count)
            }
        }
    }

    fn admit(&mut self, agents: &[Agent]) {
        for &agent in agents {
            self.record(Change::Reach(agent, self.covering.reach(agent, &self.cover)));
        }
        self.sweep_until_stuck(|seating| agents.iter().for_each(|&agent| seating.place(agent)));
    }

    /// A sweep scans each edge about once, and may miss paths. One that finds none has missed none.
    fn sweep_until_stuck(&mut self, sweep: impl Fn(&mut Self)) {
        loop {
            let before = self.cost;
            self.sweep += 1;
            sweep(self);
            if self.cost == before {
                return;
            }
        }
    }

    fn reached(&self, agent: Agent) -> impl DoubleEndedIterator<Item = Edge> + use<> {
        self.covering.lists.of(agent).take(self.reach[agent].unwrap_or(0))
    }

    fn place(&mut self, agent: Agent) {
        for to in self.reached(agent).rev() {
            while self.unseated[agent] > 0
                && self.augment(self.covering.object[to], Some(Move { from: None, to }), Direction::Forward)
            {
            }
        }
    }

    fn fill(&mut self, object: Object) {
        while self.empty[object] > 0 && self.augment(object, None, Direction::Backward) {}
    }

    /// Searches depth first from `start`, and moves as many agents as it can along the path it finds.
    fn augment(&mut self, start: Object, first: Option<Move>, direction: Direction) -> bool {
        if self.scan[start].sweep == self.sweep
            && self.scan[start].next == self.applicants[start].len()
            && direction == Direction::Forward
        {
            return false;
        }
        let mut path = vec![(start, first)];
        let mut last = None;
        while let Some(&(object, _)) = path.last() {
            if direction == Direction::Forward && self.empty[object] > 0 {
                break;
            }
            self.scan[object].is_on_path = true;
            match self.next_move(object, direction) {
                Some(step @ Move { from: None, .. }) => {
                    last = Some(step);
                    break;
                }
                Some(step @ Move { from: Some(from), to }) => path
                    .push((self.covering.object[if direction == Direction::Forward { to } else { from }], Some(step))),
                None => {
                    self.scan[object].is_on_path = false;
                    path.pop();
                }
            }
        }
        let Some(&(end, _)) = path.last() else { return false };
        let moves = path.iter().filter_map(|&(_, step)| step).chain(last);
        let available =
            |step: Move| step.from.map_or(self.unseated[self.covering.lists.owner(step.to)], |from| self.seated[from]);
        let room = self.empty[if direction == Direction::Forward { end } else { start }];
        let count = moves.clone().map(available).fold(room, usize::min) as isize;
        for step in moves {
            step.from.into_iter().for_each(|from| self.record(Change::Seated(from, -count)));
            self.record(Change::Seated(step.to, count));
        }
        path.iter().for_each(|&(object, _)| self.scan[object].is_on_path = false);
        true
    }

    /// The next move out of `object`, or into it, that leads somewhere not yet exhausted.
    fn next_move(&mut self, object: Object, direction: Direction) -> Option<Move> {
        if self.scan[object].sweep != self.sweep {
            (self.scan[object].sweep, self.scan[object].next) = (self.sweep, 0);
        }
        let is_promising = |edge: Edge| {
            let other = self.covering.object[edge];
            let scan = self.scan[other];
            !scan.is_on_path && (scan.sweep != self.sweep || scan.next < self.applicants[other].len())
        };
        let first = self.scan[object].next;
        let found = self.applicants[object][first..].iter().enumerate().find_map(|(offset, &edge)| {
            let agent = || self.covering.lists.owner(edge);
            let step = match direction {
                Direction::Forward if self.seated[edge] > 0 => {
                    self.reached(agent()).rfind(|&to| is_promising(to)).map(|to| Move { from: Some(edge), to })
                }
                Direction::Backward if self.is_reached[edge] && self.unseated[agent()] > 0 => {
                    Some(Move { from: None, to: edge })
                }
                Direction::Backward if self.is_reached[edge] => self
                    .reached(agent())
                    .find(|&from| self.seated[from] > 0 && is_promising(from))
                    .map(|from| Move { from: Some(from), to: edge }),
                _ => None,
            };
            Some((first + offset, step?))
        });
        self.scan[object].next = found.map_or(self.applicants[object].len(), |(position, _)| position);
        self.work += (self.scan[object].next - first + 1) as u64;
        found.map(|(_, step)| step)
    }
}
