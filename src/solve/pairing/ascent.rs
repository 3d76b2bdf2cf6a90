//! A lower bound for two-sided markets of any size, by dual ascent. See `models/ascent.md`.
//!
//! The split model is relaxed into one small problem for each agent and one for each pair, which
//! agree only through tolls. Each step moves a toll so that an agent and a pair agree better, on a
//! smoothed objective that cannot stall in a corner. The bound is then added up in integers, and
//! holds for any tolls at all.

use index_vec::IndexVec;

use crate::graph::odd_girths;
use crate::market::{Agent, Assignment, Edge, TwoSided};
use crate::model::labels::State;
use crate::solve::board::Board;

/// How an agent stands to one entry of its list.
const MATCHED: usize = 0;
const ENVIOUS: usize = 1;
const CONTENT: usize = 2;

/// A number for each stance and each of the first `S` states.
type Table<T, const S: usize> = [[T; S]; 3];

/// The integer bound counts in units of 1 / `SCALE`.
const SCALE: f64 = (1 << 20) as f64;

/// Half the disagreement would settle one toll. A longer stride settles all of them sooner.
const STRIDE: f64 = 0.75;

/// Masses stay above this, so that no toll becomes infinite.
const FLOOR: f64 = 1e-40;

struct Ascent<'a, const S: usize> {
    market: &'a TwoSided,
    price: IndexVec<Agent, [i64; S]>,
    /// What the edge's owner pays to the pair.
    toll: IndexVec<Edge, Table<f64, S>>,
    /// How much envy two states cover together.
    cover: [[usize; S]; S],
    masses: Vec<[f64; S]>,
    tails: Vec<[[f64; S]; 2]>,
}

/// Cools once, over so many `sweeps`, and hands in the bounds on the way.
pub(super) fn run(market: &TwoSided, sweeps: usize, board: &Board<Assignment>) {
    if market.is_bipartite() {
        Ascent::<3>::new(market).cool(sweeps, board)
    } else {
        Ascent::<6>::new(market).cool(sweeps, board)
    }
}

impl<'a, const S: usize> Ascent<'a, S> {
    fn new(market: &'a TwoSided) -> Self {
        let lists = &market.lists;
        let girths =
            if S > State::WITHOUT_SETS { odd_girths(&market.neighbours()) } else { vec![1; lists.agent_count()] };
        // A set of 2q + 1 costs q, and is no smaller than the shortest odd cycle through a member.
        let price = |girth: usize, state: State| {
            ((state.label * girth + state.depth * (girth / 2)) * SCALE as usize / girth) as i64
        };
        Self {
            market,
            price: girths
                .into_iter()
                .map(|girth| std::array::from_fn(|state| price(girth, State::ALL[state])))
                .collect(),
            toll: lists.per_edge([[0.0; S]; 3]),
            cover: std::array::from_fn(|a| std::array::from_fn(|b| State::ALL[a].covers_with(State::ALL[b]))),
            masses: Vec::new(),
            tails: Vec::new(),
        }
    }

    fn cool(mut self, sweeps: usize, board: &Board<Assignment>) {
        const HOTTEST: f64 = 0.04;
        const COLDEST: f64 = 0.005;
        for sweep in (1..=sweeps).take_while(|_| board.is_open()) {
            let temperature = HOTTEST * (COLDEST / HOTTEST).powf(sweep as f64 / sweeps as f64);
            self.market.lists.agents().for_each(|agent| self.visit(agent, temperature));
            if sweep % 8 == 0 || sweep == sweeps {
                board.prove((self.bound().max(0) as usize).div_ceil(SCALE as usize));
            }
        }
    }

    /// What `agent` pays in each state, for each entry of its list that it could hold and then for none.
    fn options<T>(&self, agent: Agent, price: [T; S], toll: impl Fn(Edge) -> Table<T, S>, options: &mut Vec<[T; S]>)
    where
        T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>,
    {
        let lists = &self.market.lists;
        let swap = |total: [T; S], toll: Table<T, S>, stance: usize| {
            std::array::from_fn(|state| total[state] + toll[stance][state] - toll[CONTENT][state])
        };
        let mut total = lists
            .of(agent)
            .map(&toll)
            .fold(price, |total, toll| std::array::from_fn(|state| total[state] + toll[CONTENT][state]));
        options.clear();
        for tier in lists.tiers_of(agent) {
            options.extend(tier.clone().map(|edge| swap(total, toll(edge), MATCHED)));
            total = tier.fold(total, |total, edge| swap(total, toll(edge), ENVIOUS));
        }
        options.push(total);
    }

    /// Whether a pair may have these stances and states.
    fn agree(&self, (stance, state): (usize, usize), (other_stance, other_state): (usize, usize)) -> bool {
        let envy = usize::from(stance == ENVIOUS) + usize::from(other_stance == ENVIOUS);
        (stance == MATCHED) == (other_stance == MATCHED) && self.cover[state][other_state] >= envy
    }

    fn bound(&self) -> i64 {
        let toll = |edge: Edge| self.toll[edge].map(|row| row.map(|toll| (toll.clamp(-1e3, 1e3) * SCALE) as i64));
        let classes = || (0..3).flat_map(|stance| (0..S).map(move |state| (stance, state)));
        let mut options = Vec::new();
        let mut total = 0;
        for agent in self.market.lists.agents() {
            self.options(agent, self.price[agent], toll, &mut options);
            total += options.iter().flatten().min().expect("staying single is an option");
        }
        for pair in self.market.pairs() {
            let (mine, theirs) = (toll(pair), toll(self.market.mirror[pair]));
            let allowed = classes().flat_map(|a| {
                classes().filter(move |&b| self.agree(a, b)).map(move |b| mine[a.0][a.1] + theirs[b.0][b.1])
            });
            total -= allowed.max().expect("being matched is allowed");
        }
        total
    }

    /// How likely the pair's own problem finds each stance and state of the owner of `edge`.
    fn pair_view(&self, edge: Edge, temperature: f64) -> Table<f64, S> {
        let theirs = self.toll[self.market.mirror[edge]].map(|row| row.map(|toll| toll / temperature));
        let [matched, envious, content] = theirs.map(|row| {
            let top = row.into_iter().fold(f64::MIN, f64::max);
            (top, row.map(|toll| exp(toll - top)))
        });
        let allowed = |(top, masses): (f64, [f64; S]), state: usize, envy: usize| {
            (top, (0..S).map(|other| if self.cover[state][other] >= envy { masses[other] } else { 0.0 }).sum::<f64>())
        };
        let mine = self.toll[edge].map(|row| row.map(|toll| toll / temperature));
        let terms: Table<[(f64, f64); 2], S> = [
            std::array::from_fn(|state| [allowed(matched, state, 0), (f64::MIN, 0.0)]),
            std::array::from_fn(|state| [allowed(content, state, 1), allowed(envious, state, 2)]),
            std::array::from_fn(|state| [allowed(content, state, 0), allowed(envious, state, 1)]),
        ];
        let logs: Table<f64, S> = std::array::from_fn(|stance| {
            std::array::from_fn(|state| {
                let [(a, x), (b, y)] = terms[stance][state];
                let top = a.max(b);
                mine[stance][state] + top + (x * exp(a - top) + y * exp(b - top) + 1e-300).ln()
            })
        });
        let top = logs.into_iter().flatten().fold(f64::MIN, f64::max);
        normalised(logs.map(|row| row.map(|log| exp(log - top)))).0
    }

    /// Moves each toll of `agent` toward where agent and pair agree, in one pass down its list.
    fn visit(&mut self, agent: Agent, temperature: f64) {
        let lists = &self.market.lists;
        let (mut masses, mut tails) = (std::mem::take(&mut self.masses), std::mem::take(&mut self.tails));
        self.options(agent, self.price[agent].map(|price| price as f64 / SCALE), |edge| self.toll[edge], &mut masses);
        let least = masses.iter().flatten().copied().fold(f64::MAX, f64::min);
        masses.iter_mut().flatten().for_each(|cost| *cost = exp((least - *cost) / temperature));

        // For each entry, the mass further on in its tier, and that of the later tiers.
        tails.clear();
        let mut unseen = masses.iter().rev();
        let mut later = *unseen.next().expect("staying single is an option");
        for tier in lists.tiers_of(agent).rev() {
            let mut tied = [0.0; S];
            for mass in unseen.by_ref().take(tier.len()) {
                tails.push([tied, later]);
                tied = zip(tied, *mass, |a, b| a + b);
            }
            later = zip(later, tied, |a, b| a + b);
        }

        // The tolls moved so far have scaled the masses of this tier and of the later ones.
        let (mut earlier, mut later_scale) = ([0.0; S], [1.0; S]);
        let mut entries = masses.iter().zip(tails.iter().rev());
        for tier in lists.tiers_of(agent) {
            let mut tier_scale = later_scale;
            for (edge, (&mass, &[tied, later])) in tier.zip(&mut entries) {
                let matched = zip(mass, tier_scale, |a, b| a * b);
                let content = zip(earlier, zip(tied, tier_scale, |a, b| a * b), |a, b| a + b);
                let (own, total) = normalised([matched, zip(later, later_scale, |a, b| a * b), content]);
                let pair = self.pair_view(edge, temperature);
                let logs: Table<f64, S> = std::array::from_fn(|stance| {
                    zip(pair[stance], own[stance], |pair, own| (STRIDE * (pair / own).ln()).clamp(-10.0, 10.0))
                });
                let factor = logs.map(|row| row.map(|log| log.exp() / total));
                self.toll[edge] = std::array::from_fn(|stance| {
                    zip(self.toll[edge][stance], logs[stance], |toll, log| toll - temperature * log)
                });
                earlier = zip(
                    zip(earlier, factor[CONTENT], |a, b| a * b),
                    zip(matched, factor[MATCHED], |a, b| a * b),
                    |a, b| a + b,
                );
                tier_scale = zip(tier_scale, factor[CONTENT], |a, b| (a * b).min(1e200));
                later_scale = zip(later_scale, factor[ENVIOUS], |a, b| (a * b).min(1e200));
            }
        }
        (self.masses, self.tails) = (masses, tails);
    }
}

/// Stays clear of subnormal numbers, which are slow.
fn exp(power: f64) -> f64 {
    if power < -680.0 { 0.0 } else { power.exp() }
}

fn zip<const S: usize>(a: [f64; S], b: [f64; S], combine: impl Fn(f64, f64) -> f64) -> [f64; S] {
    std::array::from_fn(|state| combine(a[state], b[state]))
}

/// The shares of the total, and the total.
fn normalised<const S: usize>(masses: Table<f64, S>) -> (Table<f64, S>, f64) {
    let total = masses.iter().flatten().sum::<f64>().max(FLOOR);
    (masses.map(|row| row.map(|mass| mass / total + FLOOR)), total)
}
