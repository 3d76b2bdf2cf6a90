//! A linear function of the payments that is nowhere above the cost of a cover.
//!
//! Charge each seat its rent, and refund the rent of all seats, or of the minimum where it is
//! negative. That never raises the cost, and leaves every agent to find its cheapest way alone.
//! An agent can always be given up, at a cost of H. So it pays at least
//!
//! ```text
//! H − Σ over the levels λ < H of [it reaches a way out that costs at most λ],
//! ```
//!
//! and any cut of its chain, with those ways out as sinks, bounds such a term by a linear function.
//! All this holds for any rents, so nothing here rests on the flow being right.

use index_vec::IndexVec;

use super::{Choice, PAID, Point, Rents, Shares, UNPAID};
use crate::market::Object;
use crate::model::{Chain, Covering, Ending};

/// Cuts of a chain are compared at payments that are moved toward ½ by one part in so many.
/// Of two that tie at the point itself, that prefers the one that is stronger elsewhere.
const NUDGE: i64 = 1 << 12;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::solve::cover) struct Cut {
    pub constant: i64,
    pub slope: IndexVec<Choice, i64>,
}

impl Cut {
    pub fn at(&self, point: &Point) -> f64 {
        self.constant as f64 + self.slope.iter().zip(point).map(|(&slope, paid)| slope as f64 * paid).sum::<f64>()
    }

    pub(super) fn read(covering: &Covering, shares: &Shares, rents: &Rents) -> Self {
        let mut reader = Reader::new(covering, shares, rents);
        covering.chains().for_each(|(size, chain)| reader.add_chain(size.into(), chain));
        let free = covering.terms.indices().filter(|&object| covering.terms[object].is_free());
        Self {
            constant: reader.constant + free.map(|object| reader.slope[object]).sum::<i64>(),
            slope: covering.undecided().map(|object| reader.slope[object]).collect(),
        }
    }
}

/// One object as the chains see it.
#[derive(Clone, Copy)]
struct View {
    rents: [i64; 2],
    /// The lower rent of the sides that the object can have.
    least_rent: i64,
    /// The nudged payment, out of [`Reader::whole`].
    paid: i64,
}

/// A cut of one chain: so many tiers lie on the source's side.
struct ChainCut {
    depth: usize,
    /// The object whose payment caps the way past the last of them, if there is such a way.
    barrier: Option<Object>,
}

struct Reader {
    views: IndexVec<Object, View>,
    whole: i64,
    has_hubs: bool,
    constant: i64,
    slope: IndexVec<Object, i64>,
}

impl Reader {
    /// Starts from the objects' prices, less the refunds.
    fn new(covering: &Covering, shares: &Shares, rents: &Rents) -> Self {
        let whole = NUDGE * shares.grid;
        let (mut views, mut constant, mut slope) = (IndexVec::new(), 0, IndexVec::new());
        for ((terms, &rents), &share) in covering.terms.iter().zip(rents).zip(&shares.paid) {
            let (least_rent, paid) = match terms.price {
                None => (rents[UNPAID], 0),
                Some(0) => (rents[PAID], whole),
                Some(_) => (rents[UNPAID].min(rents[PAID]), (NUDGE - 1) * share + shares.grid / 2),
            };
            views.push(View { rents, least_rent, paid });
            let refunds = rents.map(|rent| rent * i64::from(if rent > 0 { terms.seats } else { terms.minimum }));
            constant -= refunds[UNPAID];
            slope.push(i64::from(terms.price.unwrap_or(0)) + refunds[UNPAID] - refunds[PAID]);
        }
        Self { views, whole, has_hubs: covering.has_hubs(), constant, slope }
    }

    fn add_chain(&mut self, size: i64, chain: Chain) {
        let (mut level, given_up) = if self.has_hubs { self.levels(chain) } else { (0, 1) };
        // Each level at which the agents may fail to get out adds 1, less the capacity of a cut.
        while level < given_up
            && let Some(cut) = self.least_cut(chain, level)
        {
            self.subtract_capacity(size, chain, level, cut);
            level += 1;
        }
        self.constant += size * level;
    }

    /// The cost of the cheapest way out, and of being given up.
    fn levels(&self, chain: Chain) -> (i64, i64) {
        let rent = |object: Object| self.views[object].least_rent;
        let nowhere = (chain.ending != Ending::Seated).then_some(0);
        let in_hub = chain.hub.iter().copied().map(rent).chain(nowhere).min().expect("the rules can be met");
        let seats = chain.list.iter().filter(|entry| entry.is_seat()).map(|entry| rent(entry.object()));
        (seats.fold(in_hub, i64::min), in_hub + 1)
    }

    /// Nothing, if it is cheapest to cut the chain off at the source.
    fn least_cut(&self, chain: Chain, level: i64) -> Option<ChainCut> {
        let is_end_open = chain.ending == Ending::Served && level >= 0;
        let (mut least, mut best, mut exits) = (self.whole, None, 0);
        for (rank, (tier, leads_on)) in chain.tiers().enumerate() {
            let shares_arc = leads_on && tier.len() == 1;
            let mut is_unbounded_beyond = false;
            for entry in tier.iter().filter(|entry| entry.is_seat()) {
                let View { rents, paid, .. } = self.views[entry.object()];
                exits += i64::from(rents[UNPAID] <= level) * (self.whole - paid);
                exits += i64::from(rents[PAID] <= level && !shares_arc) * paid;
                is_unbounded_beyond = shares_arc && rents[PAID] <= level;
            }
            let objects = tier.iter().map(|entry| entry.object());
            let barrier = objects.min_by_key(|&object| self.views[object].paid).filter(|_| leads_on);
            let capacity = exits + barrier.map_or(0, |barrier| self.views[barrier].paid);
            if capacity < least {
                (least, best) = (capacity, Some(ChainCut { depth: rank + 1, barrier }));
            }
            if exits >= least || is_unbounded_beyond {
                return best;
            }
        }
        // If passing the whole list is no way out, the whole chain can lie on the source's side.
        if !is_end_open && exits < least { Some(ChainCut { depth: usize::MAX, barrier: None }) } else { best }
    }

    fn subtract_capacity(&mut self, size: i64, chain: Chain, level: i64, cut: ChainCut) {
        for (tier, leads_on) in chain.tiers().take(cut.depth) {
            let shares_arc = leads_on && tier.len() == 1;
            for object in tier.iter().filter(|entry| entry.is_seat()).map(|entry| entry.object()) {
                let [unpaid, paid] = self.views[object].rents.map(|rent| i64::from(rent <= level));
                self.constant -= size * unpaid;
                self.slope[object] += size * (unpaid - if shares_arc { 0 } else { paid });
            }
        }
        if let Some(barrier) = cut.barrier {
            self.slope[barrier] -= size;
        }
    }
}
