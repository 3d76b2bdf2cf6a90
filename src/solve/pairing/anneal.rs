//! Simulated annealing on a matching and its labels together.
//!
//! Computing d for every move would be far too slow. Instead the state holds labels too, and
//!
//! ```text
//! energy = Σ label(v) over the agents + Σ max(0, envy(u, v) − label(u) − label(v)) over the pairs,
//! ```
//!
//! where envy counts the pair's agents who would rather be together. With whole labels this is at
//! least d, and a move changes it only locally. Labels and energies count in halves.
//! Annealing is due to Kirkpatrick, Gelatt and Vecchi, *Optimization by simulated annealing*
//! (1983).

use index_vec::IndexVec;

use super::Problem;
use crate::market::{Agent, Assignment, Edge, Tier, TwoSided};
use crate::random::Random;
use crate::solve::schedule::{Board, Step, Work};

/// No pair has more envy than 2, so no label needs more halves than this.
const MOST_HALVES: usize = 4;

/// The first and last temperature, in halves. Above them the state is random, and below them
/// frozen.
const COOLING_HALVES: (f64, f64) = (0.28, 0.12);
const COOLING_WHOLE: (f64, f64) = (0.5, 0.25);

/// A move that loses this many halves is all but impossible at those temperatures, and is never
/// made.
const HOPELESS_LOSS: usize = 8;

/// The energy of a label that may not be used: above all others, and far from overflow.
const BARRED: i32 = i32::MAX / 8;

/// In the colder half, the matching is costed exactly after so many sweeps.
const SWEEPS_PER_COSTING: usize = 32;

/// One agent's move: a fixed part, and one for each entry of its list.
const MOVE: Work = Work::nanos(260);
const MOVE_PER_ENTRY: Work = Work::nanos(24);

/// The work is counted after so many moves.
const MOVES_AT_ONCE: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    /// Halves stand in for the odd sets of roommates, and smooth the way between whole labels.
    Halves,
    /// In a dense market, a half for everyone covers nearly any matching, and the search would stay
    /// there.
    Whole,
}

/// One cooling, with `sweeps` moves for each agent. The cold end is costed exactly, now and then.
pub(super) fn anneal(
    problem: &Problem,
    market: &TwoSided,
    start: Assignment,
    labels: Labels,
    sweeps: usize,
    seed: u64,
    board: &Board<Assignment>,
) -> Step {
    let (hottest, coldest) = match labels {
        Labels::Halves => COOLING_HALVES,
        Labels::Whole => COOLING_WHOLE,
    };
    let lists = &market.lists;
    let move_work = MOVE + MOVE_PER_ENTRY * lists.edge_count() / lists.agent_count().max(1);
    let mut annealing = Annealing::new(market, start, labels, seed);
    let mut rematching = Rematching::new();
    let agents: Vec<_> = lists.agents().collect();
    for sweep in 1..=sweeps {
        let temperature = hottest + (coldest - hottest) * sweep as f64 / sweeps as f64;
        let odds: [f64; HOPELESS_LOSS] =
            std::array::from_fn(|loss| libm::exp(-(loss as f64) / temperature));
        for some in agents.chunks(MOVES_AT_ONCE) {
            for &agent in some {
                annealing.relabel(agent, &odds);
                annealing.propose(agent, &mut rematching);
                if rematching
                    .iter()
                    .all(|&(agent, held)| problem.rules.accepts(agent, held))
                {
                    annealing.try_rematching(&rematching, &odds);
                }
            }
            board.spend(move_work * some.len())?;
        }
        if (sweeps - sweep).is_multiple_of(SWEEPS_PER_COSTING) && sweep > sweeps / 2 {
            problem.offer(&annealing.assignment, board)?;
        }
    }
    Ok(())
}

struct Annealing<'a> {
    market: &'a TwoSided,
    /// For each edge: the partner, and the tier of the owner in the partner's list.
    across: IndexVec<Edge, (Agent, Tier)>,
    assignment: Assignment,
    position_of: IndexVec<Agent, Position>,
    random: Random,
    labels: Labels,
}

#[derive(Clone, Copy)]
struct Position {
    tier: Tier,
    halves: i32,
}

/// A move: what some agents would hold instead.
type Rematching = Vec<(Agent, Option<Edge>)>;

impl<'a> Annealing<'a> {
    fn new(market: &'a TwoSided, assignment: Assignment, labels: Labels, seed: u64) -> Self {
        let lists = &market.lists;
        Self {
            market,
            across: lists
                .edges()
                .map(|edge| (market.partner(edge), lists.tier(market.mirror[edge])))
                .collect(),
            position_of: lists
                .agents()
                .map(|agent| Position {
                    tier: assignment.tier(lists, agent),
                    halves: if labels == Labels::Whole { 2 } else { 1 },
                })
                .collect(),
            assignment,
            random: Random::new(seed),
            labels,
        }
    }

    /// The energy of one agent and its pairs for each label h, if it held `tier`:
    /// h + Σ max(0, need − h), where a pair's *need* is the envy that the partner's label leaves
    /// uncovered.
    fn energies(&self, agent: Agent, tier: Tier) -> [i32; MOST_HALVES + 1] {
        let mut pairs_with_need = [0; MOST_HALVES + 1];
        for edge in self.market.lists.of(agent) {
            let (partner, rank_there) = self.across[edge];
            let other = self.position_of[partner];
            let envy =
                i32::from(self.market.lists.tier(edge) < tier) + i32::from(rank_there < other.tier);
            let need = (2 * envy - other.halves).max(0);
            pairs_with_need[need as usize] += 1;
        }
        // With each half less, every pair that needs more is short of one more.
        let mut energies = [MOST_HALVES as i32; MOST_HALVES + 1];
        let (mut short_pairs, mut shortfall) = (0, 0);
        for halves in (0..MOST_HALVES).rev() {
            short_pairs += pairs_with_need[halves + 1];
            shortfall += short_pairs;
            let is_barred = self.labels == Labels::Whole && halves % 2 == 1;
            energies[halves] = if is_barred {
                BARRED
            } else {
                halves as i32 + shortfall
            };
        }
        energies
    }

    /// Draws the agent's label from its Boltzmann distribution.
    fn relabel(&mut self, agent: Agent, odds: &[f64]) {
        let energies = self.energies(agent, self.position_of[agent].tier);
        let least = energies.into_iter().fold(i32::MAX, i32::min);
        let weights =
            energies.map(|energy| odds.get((energy - least) as usize).copied().unwrap_or(0.0));
        let mut left = self.random.unit() * weights.iter().sum::<f64>();
        let drawn = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        self.position_of[agent].halves = drawn.unwrap_or(MOST_HALVES) as i32;
    }

    /// Joins `agent` to someone, more likely high on its list, and their partners to each other if
    /// they can be.
    fn propose(&mut self, agent: Agent, rematching: &mut Rematching) {
        let TwoSided { lists, mirror } = self.market;
        rematching.clear();
        let position = self.random.unit() * self.random.unit() * lists.of(agent).len() as f64;
        let Some(edge) = lists
            .of(agent)
            .nth(position as usize)
            .filter(|&edge| self.assignment[agent] != Some(edge))
        else {
            return;
        };
        let partner = self.across[edge].0;
        rematching.extend([(agent, Some(edge)), (partner, Some(mirror[edge]))]);
        let [first, second] =
            [agent, partner].map(|end| self.assignment[end].map(|held| self.across[held].0));
        let between = first.and_then(|first| {
            lists
                .of(first)
                .find(|&edge| Some(self.across[edge].0) == second)
        });
        rematching.extend(first.map(|first| (first, between)));
        rematching.extend(second.map(|second| (second, between.map(|edge| mirror[edge]))));
    }

    /// Each moved agent takes its best label at once, or hardly any move would be accepted.
    fn try_rematching(&mut self, rematching: &Rematching, odds: &[f64]) {
        let mut before = [None; 4];
        let mut loss = 0;
        for (&(agent, edge), before) in rematching.iter().zip(&mut before) {
            let old = self.position_of[agent];
            let tier = edge.map_or(Tier::UNMATCHED, |edge| self.market.lists.tier(edge));
            let choices = self.energies(agent, tier).into_iter().zip(0..);
            let nearest_best =
                choices.min_by_key(|&(energy, halves)| (energy, old.halves.abs_diff(halves)));
            let (energy, halves) = nearest_best.expect("there are labels");
            loss += energy - self.energies(agent, old.tier)[old.halves as usize];
            self.position_of[agent] = Position { tier, halves };
            *before = Some((agent, old));
        }
        if loss <= 0
            || odds
                .get(loss as usize)
                .is_some_and(|&odds| self.random.chance(odds))
        {
            for &(agent, edge) in rematching.iter() {
                self.assignment[agent] = edge;
            }
        } else {
            for (agent, old) in before.into_iter().flatten() {
                self.position_of[agent] = old;
            }
        }
    }
}
