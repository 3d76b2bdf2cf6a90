//! Moves the tolls so that agents and pairs agree better.
//!
//! At a temperature T, an agent gives each of its options the mass exp(−cost / T), and a pair gives
//! each of its own exp(received / T). Each then has a *view*: a distribution over the agent's
//! stance and state. The update is
//!
//! ```text
//! toll(stance, state) −= T · STRIDE · ln(pair's view / agent's view).
//! ```
//!
//! This is smoothed max-sum diffusion, as in Werner, *A linear programming approach to max-sum
//! problem: a review* (2007), with longer steps.

use std::array::from_fn;

use super::tolls::{CONTENT, ENVIOUS, MATCHED, SCALE, Table, Tolls};
use crate::market::{Agent, Edge};
use crate::model::labels::DualState;

/// Half the disagreement would settle one toll. A longer stride settles all of them sooner.
const STRIDE: f64 = 0.75;

/// No toll moves by more than so many temperatures at once.
const LONGEST_STEP: f64 = 10.0;

/// Shares stay above this, so that no toll becomes infinite.
const LEAST_SHARE: f64 = 1e-40;

/// Masses stay below this, clear of overflow.
const MOST_MASS: f64 = 1e200;

/// A mass for each state.
#[derive(Clone, Copy)]
struct Masses<const S: usize>([f64; S]);

impl<const S: usize> Masses<S> {
    fn plus(self, other: Self) -> Self {
        Self(from_fn(|state| self.0[state] + other.0[state]))
    }

    fn times(self, other: Self) -> Self {
        Self(from_fn(|state| {
            (self.0[state] * other.0[state]).min(MOST_MASS)
        }))
    }
}

/// The masses of the options that follow one entry of a list.
#[derive(Clone, Copy)]
struct Tail<const S: usize> {
    /// Further on in its tier: whoever holds one of these is content.
    tied: Masses<S>,
    /// In later tiers, and staying single: whoever holds one of these is envious.
    worse: Masses<S>,
}

/// Buffers for one agent's list.
#[derive(Default)]
pub(super) struct Smoother<const S: usize> {
    masses: Vec<[f64; S]>,
    tails: Vec<Tail<S>>,
}

impl<const S: usize> Smoother<S> {
    /// Updates all tolls of `agent` in one pass down its list.
    ///
    /// A moved toll scales the masses of all options. Running products keep track of that, where
    /// weighing the options again would take quadratic time.
    pub fn visit(&mut self, tolls: &mut Tolls<S>, agent: Agent, temperature: f64) {
        self.weigh_options(tolls, agent, temperature);
        let (mut earlier, mut worse_scale) = (Masses([0.0; S]), Masses([1.0; S]));
        let mut entries = self.masses.iter().zip(self.tails.iter().rev());
        for tier in tolls.market.lists.tiers_of(agent) {
            let mut tier_scale = worse_scale;
            for (edge, (&mass, tail)) in tier.zip(&mut entries) {
                let matched = Masses(mass).times(tier_scale);
                let envious = tail.worse.times(worse_scale);
                let content = earlier.plus(tail.tied.times(tier_scale));
                let factor =
                    update(tolls, edge, [matched.0, envious.0, content.0], temperature).map(Masses);
                earlier = earlier
                    .times(factor[CONTENT])
                    .plus(matched.times(factor[MATCHED]));
                tier_scale = tier_scale.times(factor[CONTENT]);
                worse_scale = worse_scale.times(factor[ENVIOUS]);
            }
        }
    }

    fn weigh_options(&mut self, tolls: &Tolls<S>, agent: Agent, temperature: f64) {
        let price = tolls.price[agent].map(|price| price as f64 / SCALE as f64);
        tolls.options(agent, price, |edge| tolls.toll[edge], &mut self.masses);
        let least = self
            .masses
            .iter()
            .flatten()
            .copied()
            .fold(f64::MAX, f64::min);
        for cost in self.masses.iter_mut().flatten() {
            *cost = exp((least - *cost) / temperature);
        }

        self.tails.clear();
        let mut from_last = self.masses.iter().rev().copied().map(Masses);
        let mut worse = from_last.next().expect("staying single is an option");
        for tier in tolls.market.lists.tiers_of(agent).rev() {
            let mut tied = Masses([0.0; S]);
            for mass in from_last.by_ref().take(tier.len()) {
                self.tails.push(Tail { tied, worse });
                tied = tied.plus(mass);
            }
            worse = worse.plus(tied);
        }
    }
}

/// Moves one toll. Returns what that multiplies the agent's `masses` by, scaled to keep their total
/// near 1.
fn update<const S: usize>(
    tolls: &mut Tolls<S>,
    edge: Edge,
    masses: Table<f64, S>,
    temperature: f64,
) -> Table<f64, S> {
    let (own, total) = shares(masses);
    let pair = pair_view(tolls, edge, temperature);
    from_fn(|stance| {
        from_fn(|state| {
            let step = (STRIDE * (pair[stance][state] / own[stance][state]).ln())
                .clamp(-LONGEST_STEP, LONGEST_STEP);
            tolls.toll[edge][stance][state] -= temperature * step;
            step.exp() / total
        })
    })
}

/// How likely the pair's own problem finds each stance and state of the owner of `edge`.
fn pair_view<const S: usize>(tolls: &Tolls<S>, edge: Edge, temperature: f64) -> Table<f64, S> {
    let back = tolls.market.mirror[edge];
    let theirs = tolls.toll[back].map(|row| Scaled::of(row.map(|toll| toll / temperature)));
    let logs: Table<f64, S> = from_fn(|stance| {
        let mass_with = |other_stance: usize, state: usize| {
            theirs[other_stance].covering(
                state,
                tolls.envy(edge, stance) + tolls.envy(back, other_stance),
            )
        };
        from_fn(|state| {
            let partner = match stance {
                MATCHED => log_of_sum([mass_with(MATCHED, state)]),
                _ => log_of_sum([mass_with(ENVIOUS, state), mass_with(CONTENT, state)]),
            };
            tolls.toll[edge][stance][state] / temperature + partner
        })
    });
    let top = logs.into_iter().flatten().fold(f64::MIN, f64::max);
    shares(logs.map(|row| row.map(|log| exp(log - top)))).0
}

/// The masses exp(`power`) · `rest`, which may be too large to multiply out.
struct Scaled<T> {
    power: f64,
    rest: T,
}

impl<const S: usize> Scaled<[f64; S]> {
    fn of(logs: [f64; S]) -> Self {
        let power = logs.into_iter().fold(f64::MIN, f64::max);
        Self {
            power,
            rest: logs.map(|log| exp(log - power)),
        }
    }

    /// The mass of the partner's states that cover `envy` together with `state`.
    fn covering(&self, state: usize, envy: usize) -> Scaled<f64> {
        let covers =
            |other: usize| DualState::ALL[state].covers_with(DualState::ALL[other]) >= envy;
        Scaled {
            power: self.power,
            rest: (0..S)
                .map(|other| if covers(other) { self.rest[other] } else { 0.0 })
                .sum(),
        }
    }
}

fn log_of_sum<const N: usize>(request: [Scaled<f64>; N]) -> f64 {
    let top = request
        .iter()
        .map(|term| term.power)
        .fold(f64::MIN, f64::max);
    let sum: f64 = request
        .iter()
        .map(|term| term.rest * exp(term.power - top))
        .sum();
    top + (sum + f64::MIN_POSITIVE).ln()
}

/// Stays clear of subnormal numbers, which are slow.
fn exp(power: f64) -> f64 {
    const LEAST_POWER: f64 = -680.0;
    if power < LEAST_POWER {
        0.0
    } else {
        power.exp()
    }
}

/// The shares of the total, and the total.
fn shares<const S: usize>(masses: Table<f64, S>) -> (Table<f64, S>, f64) {
    let total = masses.iter().flatten().sum::<f64>().max(LEAST_SHARE);
    (
        masses.map(|row| row.map(|mass| mass / total + LEAST_SHARE)),
        total,
    )
}
