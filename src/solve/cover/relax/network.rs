//! The split model at fractional payments, as a flow network.
//!
//! Each group is a chain with a node before each tier that it reaches, and each object is an unpaid
//! and a paid node. Without hubs, a maximum flow serves as many as it can. With them, everyone is
//! routed at the least cost, and giving an agent up costs 1.
//!
//! The network is built anew for every point: most chains then end after a tier or two, and merge.

use index_vec::IndexVec;

use super::{PAID, Rents, Shares, UNPAID};
use crate::graph::{Arc, NetworkBuilder, Node};
use crate::market::Object;
use crate::model::{Chain, Covering, Ending, Entry};
use crate::solve::schedule::Work;

const UNLIMITED: i32 = i32::MAX;

/// Building a network, for each entry, and one search over it with its pushes, for each arc.
const BUILDING: Work = Work::nanos(20);
const SEARCHING: Work = Work::nanos(10);
const SETTING_OUT: Work = Work::micros(2);

pub(super) struct Routed {
    /// The agents who are not served, times the grid.
    pub given_up: i64,
    pub rents: Rents,
    pub work: Work,
}

pub(super) struct Network<'a> {
    covering: &'a Covering,
    shares: &'a Shares,
    builder: NetworkBuilder,
    /// It takes whoever needs no seat, and with hubs also those who sit beyond a minimum.
    sink: Node,
    sides: IndexVec<Object, [Node; 2]>,
    hubs: Option<Hubs>,
}

/// What only a network with hubs has.
struct Hubs {
    /// For each object, a node that leads to both its sides.
    doors: IndexVec<Object, Node>,
    /// The arcs that give an agent up.
    costly: Vec<Arc>,
    /// The agents who start at an object's side, and may be given up from there.
    starters: IndexVec<Object, [i64; 2]>,
}

impl<'a> Network<'a> {
    pub fn new(covering: &'a Covering, shares: &'a Shares) -> Self {
        let mut builder = NetworkBuilder::with_room(covering.size());
        let sink = builder.node(0);
        let sides = covering.terms.iter().map(|_| [builder.node(0), builder.node(0)]).collect();
        let mut network = Self { covering, shares, builder, sink, sides, hubs: None };
        if covering.has_hubs() {
            network.add_objects_with_minimums();
        } else {
            network.add_objects();
        }
        network.add_chains();
        network
    }

    fn add_objects(&mut self) {
        self.builder.add_supply(self.sink, i64::MIN / 2);
        for (object, terms) in self.covering.terms.iter_enumerated() {
            for (side, share) in self.sides[object].into_iter().zip(self.shares.of(object)) {
                self.builder.add_supply(side, -share * i64::from(terms.seats));
            }
        }
    }

    /// A side asks for its share of the minimum, and the sink for everyone else.
    fn add_objects_with_minimums(&mut self) {
        let agents: i64 = self.covering.groups.iter().map(|group| i64::from(group.size)).sum();
        let minimums: i64 = self.covering.terms.iter().map(|terms| i64::from(terms.minimum)).sum();
        self.builder.add_supply(self.sink, (minimums - agents) * self.shares.grid);
        let mut doors = IndexVec::new();
        for (object, terms) in self.covering.terms.iter_enumerated() {
            let sides = self.sides[object];
            let door = match self.shares.of(object) {
                [_, 0] => sides[UNPAID],
                [0, _] => sides[PAID],
                _ => self.builder.node(0),
            };
            doors.push(door);
            for (side, share) in sides.into_iter().zip(self.shares.of(object)).filter(|&(_, share)| share > 0) {
                self.builder.add_supply(side, -share * i64::from(terms.minimum));
                let spare = i64::from(terms.seats - terms.minimum) * share;
                if spare > 0 {
                    self.builder.arc(side, self.sink, spare.min(UNLIMITED.into()) as i32);
                }
                if door != side {
                    self.builder.arc(door, side, UNLIMITED);
                }
            }
        }
        self.hubs = Some(Hubs { starters: doors.iter().map(|_| [0; 2]).collect(), doors, costly: Vec::new() });
    }

    /// Neighbours are merged if they differ only behind an object that nobody passes.
    fn add_chains(&mut self) {
        let shares = self.shares;
        let mut chains = self.covering.chains().peekable();
        while let Some((mut size, chain)) = chains.next() {
            let reached = chain.reach(|object| shares.paid[object] > 0);
            let shown = reached.filter(|reached| reached.iter().any(|entry| shares.paid[entry.object()] == 0));
            let is_alike = |(_, next): &(u32, Chain)| {
                chain.hub.is_empty() && next.hub.is_empty() && shown.is_some_and(|shown| next.list.starts_with(shown))
            };
            while let Some((more, _)) = chains.next_if(is_alike) {
                size += more;
            }
            self.add_chain(size.into(), chain);
        }
        if let Some(hubs) = &mut self.hubs {
            let starters = self.sides.iter().flatten().zip(hubs.starters.iter().flatten());
            for (&side, &count) in starters.filter(|&(_, &count)| count > 0) {
                hubs.costly.push(self.builder.arc(side, self.sink, count as i32));
            }
        }
    }

    fn add_chain(&mut self, size: i64, chain: Chain) {
        // A first tier of one object splits the whole supply, so it needs no node of its own.
        let splits_at_once = chain.hub.is_empty() && chain.list.first().is_some_and(|first| first.ends_tier());
        let mut before = (!splits_at_once).then(|| self.add_head(size, chain));
        for (tier, leads_on) in chain.tiers() {
            let least_paid = tier.iter().map(|entry| self.shares.paid[entry.object()]).min();
            let passing = least_paid.filter(|_| leads_on).unwrap_or(0);
            let is_last = std::ptr::eq(tier.as_ptr_range().end, chain.list.as_ptr_range().end);
            let is_wanted = |entry: &Entry| entry.is_seat() && self.covering.terms[entry.object()].minimum > 0;
            let after = match passing {
                0 => None,
                _ if is_last && !tier.iter().any(is_wanted) => Some(self.sink),
                _ => Some(self.builder.node(0)),
            };
            if let Some(after) = after {
                self.lead_on(before, after, size * passing);
                if is_last && after != self.sink {
                    self.builder.arc(after, self.sink, UNLIMITED);
                }
            }
            self.add_seats(size, tier, before, after);
            if after.is_none() {
                return;
            }
            before = after;
        }
    }

    fn add_head(&mut self, size: i64, chain: Chain) -> Node {
        let head = self.builder.node(size * self.shares.grid);
        if chain.list.is_empty() && chain.ending == Ending::Served {
            self.builder.arc(head, self.sink, UNLIMITED);
        }
        if let Some(hubs) = &mut self.hubs {
            let nowhere = (chain.ending != Ending::Seated).then_some(self.sink);
            let places = chain.hub.iter().map(|&object| hubs.doors[object]).chain(nowhere);
            hubs.costly.extend(places.map(|place| self.builder.arc(head, place, UNLIMITED)));
        }
        head
    }

    fn add_seats(&mut self, size: i64, tier: &[Entry], before: Option<Node>, after: Option<Node>) {
        for entry in tier {
            let object = entry.object();
            let [unpaid, paid] = self.shares.of(object).map(|share| size * share);
            if !entry.is_seat() {
                let passing = if after.is_some() { paid } else { 0 };
                self.strand(before, unpaid + paid - passing);
                continue;
            }
            self.offer_seat(before, object, UNPAID, unpaid);
            match after.filter(|_| tier.len() == 1) {
                Some(after) if after == self.sink => {}
                // Those who pass and those who take a paid seat share one limit.
                Some(after) => _ = self.builder.arc(after, self.sides[object][PAID], UNLIMITED),
                None => self.offer_seat(before, object, PAID, paid),
            }
        }
    }

    fn lead_on(&mut self, before: Option<Node>, after: Node, amount: i64) {
        if let Some(before) = before {
            self.builder.arc(before, after, amount as i32);
            return;
        }
        self.builder.add_supply(after, amount);
        if let Some(hubs) = self.hubs.as_mut().filter(|_| after != self.sink) {
            hubs.costly.push(self.builder.arc(after, self.sink, amount as i32));
        }
    }

    fn offer_seat(&mut self, before: Option<Node>, object: Object, side: usize, amount: i64) {
        let node = self.sides[object][side];
        match before {
            _ if amount == 0 => {}
            Some(before) => _ = self.builder.arc(before, node, amount as i32),
            None => {
                self.builder.add_supply(node, amount);
                self.hubs.iter_mut().for_each(|hubs| hubs.starters[object][side] += amount);
            }
        }
    }

    /// Without a head, those who stop at an obstacle need a node at which to be given up.
    fn strand(&mut self, before: Option<Node>, amount: i64) {
        if before.is_none() && amount > 0 {
            let nowhere = self.builder.node(0);
            self.lead_on(None, nowhere, amount);
        }
    }

    pub fn route(self) -> Routed {
        let mut network = self.builder.build();
        let (given_up, mut rents): (_, Rents) = match &self.hubs {
            None => {
                network.route();
                let rent = |side| i64::from(!network.reaches_deficit(side));
                (network.surplus(), self.sides.iter().map(|sides| sides.map(rent)).collect())
            }
            Some(hubs) => {
                let costs = hubs.costly.iter().map(|&arc| (arc, 1));
                let potential = network.route_cheapest(costs, || true).expect("the rules can be met");
                let rent = |side: Node| potential[side] - potential[self.sink];
                let given_up = hubs.costly.iter().map(|&arc| i64::from(network.flow(arc))).sum();
                (given_up, self.sides.iter().map(|sides| sides.map(rent)).collect())
            }
        };
        for (object, rents) in rents.iter_mut_enumerated() {
            settle_free_rents(rents, self.shares.of(object), self.covering.terms[object].minimum);
        }
        let work = SETTING_OUT + BUILDING * self.covering.size() + SEARCHING * network.effort();
        Routed { given_up, rents, work }
    }
}

/// Chooses the rents that the flow leaves open, so that the cut still touches the relaxation.
fn settle_free_rents(rents: &mut [i64; 2], shares: [i64; 2], minimum: u32) {
    if minimum == 0 {
        *rents = rents.map(|rent| rent.max(0));
    }
    // A side without a share takes no flow, but must not look cheaper to a hub.
    for (side, other) in [(UNPAID, PAID), (PAID, UNPAID)] {
        if shares[side] == 0 {
            rents[side] = if crate::solve::tuning::knob("SAME", 0.0) > 0.0 { rents[other] } else { rents[other].max(1) };
        }
    }
}
