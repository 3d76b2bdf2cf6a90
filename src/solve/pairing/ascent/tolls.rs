//! The agents' and the pairs' own problems, and the exact bound that they add up to:
//!
//! ```text
//! min d ≥ Σ over agents of min (price + tolls paid) − Σ over pairs of max (tolls received).
//! ```

use std::array::from_fn;
use std::ops::{Add, Sub};

use index_vec::IndexVec;

use super::short::Shortened;
use crate::graph::OddGirths;
use crate::market::{Agent, Assignment, Edge, TwoSided};
use crate::model::labels::DualState;
use crate::solve::schedule::{Board, Step, Work};

/// An agent's *stance*: how it stands to one entry of its list.
pub(super) const MATCHED: usize = 0;
pub(super) const ENVIOUS: usize = 1;
pub(super) const CONTENT: usize = 2;
const STANCES: usize = 3;

/// A number for each stance and each of the first `S` states.
pub(super) type Table<T, const S: usize> = [[T; S]; STANCES];

/// The integer bound counts in units of 1 / `SCALE`.
pub(super) const SCALE: usize = 1 << 20;

/// Larger tolls are cut to this, which keeps the sums far from overflow.
const LARGEST_TOLL: f64 = 1e3;

const GIRTH: Work = Work::micros(5);
const BOUND_PER_ENTRY_AND_STATE: Work = Work::nanos(40);

pub(super) struct Tolls<'a, const S: usize> {
    pub market: &'a TwoSided,
    counts: &'a IndexVec<Edge, bool>,
    /// What each state costs an agent.
    pub price: IndexVec<Agent, [i64; S]>,
    /// What the edge's owner pays to the pair.
    pub toll: IndexVec<Edge, Table<f64, S>>,
}

impl<'a, const S: usize> Tolls<'a, S> {
    pub fn new(
        Shortened { market, counts }: &'a Shortened,
        board: &Board<Assignment>,
    ) -> Step<Self> {
        let neighbours = (S > DualState::WITHOUT_SETS).then(|| market.neighbours());
        let mut girths = neighbours.as_deref().map(OddGirths::new);
        let mut price = IndexVec::new();
        for agent in market.lists.agents() {
            let girth = girths.as_mut().map_or(1, |girths| girths.at(agent.index()));
            // A set of 2q + 1 costs q, and is no smaller than the shortest odd cycle through a
            // member.
            let share = (girth / 2) * SCALE / girth;
            price.push(from_fn(|state| {
                (DualState::ALL[state].label * SCALE + DualState::ALL[state].depth * share) as i64
            }));
            board.spend(if girths.is_some() { GIRTH } else { Work::ZERO })?;
        }
        Ok(Self {
            market,
            counts,
            price,
            toll: market.lists.per_edge([[0.0; S]; STANCES]),
        })
    }

    /// The envy that must be covered if the owner of `edge` has this stance toward it.
    pub fn envy(&self, edge: Edge, stance: usize) -> usize {
        usize::from(stance == ENVIOUS && self.counts[edge])
    }

    /// What `agent` pays in each state, for each entry of its list that it could hold and then for
    /// none.
    pub fn options<T>(
        &self,
        agent: Agent,
        price: [T; S],
        toll: impl Fn(Edge) -> Table<T, S>,
        options: &mut Vec<[T; S]>,
    ) where
        T: Copy + Add<Output = T> + Sub<Output = T>,
    {
        let lists = &self.market.lists;
        let from_content_to = |stance: usize, total: [T; S], toll: Table<T, S>| {
            from_fn(|state| total[state] + toll[stance][state] - toll[CONTENT][state])
        };
        // Content with everything at first, and then envious of one more tier at each step.
        let mut total = price;
        for toll in lists.of(agent).map(&toll) {
            total = from_fn(|state| total[state] + toll[CONTENT][state]);
        }
        options.clear();
        for tier in lists.tiers_of(agent) {
            options.extend(
                tier.clone()
                    .map(|edge| from_content_to(MATCHED, total, toll(edge))),
            );
            total = tier.fold(total, |total, edge| {
                from_content_to(ENVIOUS, total, toll(edge))
            });
        }
        options.push(total);
    }

    pub fn bound(&self, board: &Board<Assignment>) -> Step<usize> {
        let lists = &self.market.lists;
        let (mut options, mut total) = (Vec::new(), 0);
        for agent in lists.agents() {
            self.options(
                agent,
                self.price[agent],
                |edge| self.whole_toll(edge),
                &mut options,
            );
            total += options
                .iter()
                .flatten()
                .min()
                .expect("staying single is an option");
            let pairs = lists
                .of(agent)
                .filter(|&edge| edge < self.market.mirror[edge]);
            total -= pairs.map(|pair| self.most_received(pair)).sum::<i64>();
            board.spend(BOUND_PER_ENTRY_AND_STATE * S * lists.of(agent).len())?;
        }
        Ok((total.max(0) as usize).div_ceil(SCALE))
    }

    fn whole_toll(&self, edge: Edge) -> Table<i64, S> {
        self.toll[edge].map(|row| {
            row.map(|toll| (toll.clamp(-LARGEST_TOLL, LARGEST_TOLL) * SCALE as f64) as i64)
        })
    }

    /// In a pair, both or neither are matched, and the two states cover the envy.
    fn most_received(&self, pair: Edge) -> i64 {
        const STANCES_THAT_AGREE: [(usize, usize); 5] = [
            (MATCHED, MATCHED),
            (ENVIOUS, ENVIOUS),
            (ENVIOUS, CONTENT),
            (CONTENT, ENVIOUS),
            (CONTENT, CONTENT),
        ];
        let back = self.market.mirror[pair];
        let (mine, theirs) = (self.whole_toll(pair), self.whole_toll(back));
        let mut most = i64::MIN;
        for (stance, other_stance) in STANCES_THAT_AGREE {
            let envy = self.envy(pair, stance) + self.envy(back, other_stance);
            for (state, other) in itertools::iproduct!(0..S, 0..S) {
                if DualState::ALL[state].covers_with(DualState::ALL[other]) >= envy {
                    most = most.max(mine[stance][state] + theirs[other_stance][other]);
                }
            }
        }
        most
    }
}
