//! A quick estimate from below of what a cover costs, kept up to date while objects are flipped.
//!
//! Any rents give one, as for a [cut](crate::solve::cover::relax::Cut): the prices, plus what each
//! agent pays for its cheapest way, less the refunds. The best rents give the cost itself, and steps
//! of 1 at single objects mostly restore them after a flip. That takes a look at a few objects'
//! applicants, where a flow takes the market. Without rules, the objects with rent 1 are a Hall set.

use std::sync::Arc;

use index_vec::{IndexVec, index_vec};

use crate::market::Object;
use crate::model::{Chain, Cover, Covering, Ending};

/// A problem, and who has to do with each object.
pub(in crate::solve::cover) struct Landscape {
    pub covering: Covering,
    pub applicants: IndexVec<Object, Vec<Applicant>>,
}

#[derive(Clone, Copy)]
pub(in crate::solve::cover) struct Applicant {
    pub group: u32,
    /// How many entries of its list come before the object. It is past the end if only the hub has it.
    pub position: u32,
    is_in_hub: bool,
}

impl Landscape {
    pub fn of(covering: Covering) -> Self {
        let mut applicants: IndexVec<Object, Vec<Applicant>> = index_vec![Vec::new(); covering.terms.len()];
        for (group, (_, chain)) in (0..).zip(covering.chains()) {
            for (position, entry) in (0..).zip(chain.list) {
                applicants[entry.object()].push(Applicant { group, position, is_in_hub: false });
            }
            for &object in chain.hub {
                match applicants[object].last_mut().filter(|last| last.group == group) {
                    Some(listed) => listed.is_in_hub = true,
                    None => applicants[object].push(Applicant { group, position: u32::MAX, is_in_hub: true }),
                }
            }
        }
        Self { covering, applicants }
    }
}

#[derive(Clone, Copy)]
enum Change {
    Payment(Object),
    Rent(Object, i32),
}

/// The agents who would follow a change of 1 in an object's rent.
#[derive(Clone, Copy, Default)]
struct Following {
    /// Those whose only cheapest way is there.
    up: i64,
    /// Those who have a cheapest way there.
    down: i64,
}

/// How far a group gets.
#[derive(Clone, Copy)]
struct Reach {
    entries: u32,
    is_served: bool,
}

#[derive(Clone)]
pub(in crate::solve::cover) struct Estimate {
    landscape: Arc<Landscape>,
    pub cover: Cover,
    reach: Vec<Reach>,
    rent: IndexVec<Object, i32>,
    following: IndexVec<Object, Following>,
    value: i64,
    journal: Vec<Change>,
    /// The objects whose rent may be worth changing.
    suspects: Vec<Object>,
    is_suspect: IndexVec<Object, bool>,
    /// The groups that were looked at so far.
    pub effort: usize,
}

impl Reach {
    fn of(chain: Chain, cover: &Cover) -> Self {
        let reached = chain.reach(|object| cover[object]);
        Self { entries: reached.unwrap_or(chain.list).len() as u32, is_served: reached.is_none() }
    }
}

impl Estimate {
    /// All rents are 0.
    pub fn new(landscape: Arc<Landscape>, cover: Cover) -> Self {
        let covering = &landscape.covering;
        let mut estimate = Self {
            reach: covering.chains().map(|(_, chain)| Reach::of(chain, &cover)).collect(),
            rent: index_vec![0; cover.len()],
            following: index_vec![Following::default(); cover.len()],
            is_suspect: index_vec![false; cover.len()],
            value: covering.price_of(&cover) as i64,
            cover,
            journal: Vec::new(),
            suspects: Vec::new(),
            effort: 0,
            landscape: landscape.clone(),
        };
        (0..covering.groups.len()).for_each(|group| estimate.count(covering, group, 1));
        estimate.clear_suspects();
        estimate
    }

    pub fn value(&self) -> i64 {
        self.value
    }

    /// Flips undecided objects. Stops improving the estimate once it is above `enough`.
    pub fn flip(&mut self, objects: &[Object], enough: i64) {
        objects.iter().for_each(|&object| self.record(Change::Payment(object)));
        while self.value <= enough {
            let best = self.suspects.iter().map(|&object| (self.best_step(object), object)).max();
            let Some(((1.., step), object)) = best else { break };
            self.record(Change::Rent(object, step));
        }
        self.clear_suspects();
    }

    fn clear_suspects(&mut self) {
        self.suspects.drain(..).for_each(|object| self.is_suspect[object] = false);
    }

    /// The gain of the better of raising and lowering the rent, and that step.
    fn best_step(&self, object: Object) -> (i64, i32) {
        let (rent, following) = (self.rent[object], self.following[object]);
        let refund_after = |step| self.refund(object, rent + step) - self.refund(object, rent);
        (following.up - refund_after(1), 1).max((-following.down - refund_after(-1), -1))
    }

    fn refund(&self, object: Object, rent: i32) -> i64 {
        let terms = self.landscape.covering.terms[object];
        i64::from(rent) * i64::from(if rent > 0 { terms.seats } else { terms.minimum })
    }

    pub fn adopt(&mut self, rents: &IndexVec<Object, i64>) {
        for (object, &rent) in rents.iter_enumerated() {
            let step = rent as i32 - self.rent[object];
            if step != 0 {
                self.apply(Change::Rent(object, step));
            }
        }
        self.clear_suspects();
    }

    /// Makes the present state the one that `undo` returns to.
    pub fn keep(&mut self) {
        self.journal.clear();
    }

    pub fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            self.apply(if let Change::Rent(object, step) = change { Change::Rent(object, -step) } else { change });
        }
        self.clear_suspects();
    }

    fn record(&mut self, change: Change) {
        self.apply(change);
        self.journal.push(change);
    }

    fn apply(&mut self, change: Change) {
        let landscape = self.landscape.clone();
        let (Change::Payment(object) | Change::Rent(object, _)) = change;
        let (covering, is_payment) = (&landscape.covering, matches!(change, Change::Payment(_)));
        let is_concerned = |applicant: &&Applicant| {
            applicant.position < self.reach[applicant.group as usize].entries || (applicant.is_in_hub && !is_payment)
        };
        let concerned: Vec<_> = landscape.applicants[object].iter().filter(is_concerned).map(|it| it.group as usize).collect();
        concerned.iter().for_each(|&group| self.count(covering, group, -1));
        match change {
            Change::Payment(_) => {
                self.cover[object] ^= true;
                let price = i64::from(covering.terms[object].price.unwrap_or(0));
                self.value += if self.cover[object] { price } else { -price };
            }
            Change::Rent(_, step) => {
                self.value -= self.refund(object, self.rent[object] + step) - self.refund(object, self.rent[object]);
                self.rent[object] += step;
            }
        }
        for &group in &concerned {
            if is_payment {
                self.reach[group] = Reach::of(covering.chain(&covering.groups[group]), &self.cover);
            }
            self.count(covering, group, 1);
        }
        self.effort += concerned.len() + 1;
    }

    /// Adds a group's share of the value and the followings, or takes it away.
    fn count(&mut self, covering: &Covering, group: usize, sign: i64) {
        let (reach, group) = (self.reach[group], &covering.groups[group]);
        let (chain, size, rent) = (covering.chain(group), sign * i64::from(group.size), &self.rent);
        let seats = chain.list[..reach.entries as usize].iter().filter(|entry| entry.is_seat());
        // A seat that is reached is cheaper than the same seat in the hub, so no object counts twice.
        let ways = seats.map(|entry| (entry.object(), rent[entry.object()]));
        let ways = ways.chain(chain.hub.iter().map(|&object| (object, rent[object] + 1)));
        let seatless = if chain.ending == Ending::Seated { i32::MAX } else { i32::from(!reach.is_served) };
        let (mut least, mut cheapest_ways) = (seatless, 1);
        ways.clone().for_each(|(_, cost)| {
            cheapest_ways = if cost < least { 1 } else { cheapest_ways + i32::from(cost == least) };
            least = least.min(cost);
        });
        self.value += size * i64::from(least);
        ways.filter(|&(_, cost)| cost == least).for_each(|(object, _)| {
            self.following[object].down += size;
            self.following[object].up += size * i64::from(cheapest_ways == 1);
            if !self.is_suspect[object] {
                self.is_suspect[object] = true;
                self.suspects.push(object);
            }
        });
    }
}
