//! Simulated annealing on a matching and its labels together.
//!
//! Computing d for every move would be far too slow. Instead the state holds labels too, and its
//! energy is their sum plus what each pair's envy is short of cover: a bound on d that a move
//! changes only locally. Labels count in halves, which stand in for the odd sets of roommates.

use index_vec::IndexVec;

use super::Problem;
use crate::market::{Agent, Assignment, Edge, Tier, TwoSided};
use crate::mip::Fault;
use crate::random::Random;
use crate::solve::board::Board;
use crate::solve::tune;

pub(super) struct Annealing<'a> {
    market: &'a TwoSided,
    /// For each edge: the partner, and the tier of the owner in the partner's list.
    across: IndexVec<Edge, (Agent, Tier)>,
    assignment: Assignment,
    standing: IndexVec<Agent, Standing>,
    random: Random,
}

#[derive(Clone, Copy)]
struct Standing {
    tier: Tier,
    halves: i32,
}

/// A move: what some agents would hold instead.
type Rematching = Vec<(Agent, Option<Edge>)>;

impl<'a> Annealing<'a> {
    pub fn new(market: &'a TwoSided, assignment: Assignment, seed: u64) -> Self {
        let lists = &market.lists;
        Self {
            market,
            across: lists.edges().map(|edge| (market.partner(edge), lists.tier(market.mirror[edge]))).collect(),
            standing: lists.agents().map(|agent| Standing { tier: assignment.tier(lists, agent), halves: 1 }).collect(),
            assignment,
            random: Random::new(seed),
        }
    }

    /// One cooling, with `sweeps` moves for each agent. The cold end is costed exactly, now and then.
    pub fn cool(&mut self, sweeps: usize, problem: &Problem, board: &Board<Assignment>) -> Result<(), Fault> {
        let (hottest, coldest) = (tune("T0", 0.4), tune("T1", 0.12));
        let mut rematching = Rematching::new();
        for sweep in 1..=sweeps {
            let temperature = hottest + (coldest - hottest) * sweep as f64 / sweeps as f64;
            let odds: [f64; 12] = std::array::from_fn(|loss| libm::exp(-(loss as f64) / temperature));
            for agent in self.market.lists.agents() {
                self.relabel(agent, &odds);
                self.propose(agent, &mut rematching);
                self.try_rematching(&rematching, &odds);
            }
            if sweep % 32 == 0 && 2 * sweep > sweeps || sweep == sweeps {
                problem.offer(&self.assignment, board)?;
            }
            if !board.is_open() {
                break;
            }
        }
        Ok(())
    }

    /// The energy of one agent and its pairs for each label, if it held `tier`.
    fn energies(&self, agent: Agent, tier: Tier) -> [i32; 5] {
        let mut pairs_needing = [0; 9];
        for edge in self.market.lists.of(agent) {
            let (partner, rank_there) = self.across[edge];
            let other = self.standing[partner];
            let envy = i32::from(self.market.lists.tier(edge) < tier) + i32::from(rank_there < other.tier);
            pairs_needing[(4 + 2 * envy - other.halves) as usize] += 1;
        }
        let (mut energies, mut short_pairs, mut shortfall) = ([4; 5], 0, 0);
        for halves in (0..4).rev() {
            short_pairs += pairs_needing[5 + halves];
            shortfall += short_pairs;
            energies[halves] = halves as i32 + shortfall;
        }
        energies
    }

    /// Draws the agent's label from its Boltzmann distribution.
    fn relabel(&mut self, agent: Agent, odds: &[f64]) {
        let energies = self.energies(agent, self.standing[agent].tier);
        let least = energies.into_iter().fold(i32::MAX, i32::min);
        let weights = energies.map(|energy| odds.get((energy - least) as usize).copied().unwrap_or(0.0));
        let mut left = self.random.unit() * weights.iter().sum::<f64>();
        let drawn = weights.iter().position(|weight| {
            left -= weight;
            left < 0.0
        });
        self.standing[agent].halves = drawn.unwrap_or(4) as i32;
    }

    /// Joins `agent` to someone, more likely high on its list, and their partners to each other if they can be.
    fn propose(&mut self, agent: Agent, rematching: &mut Rematching) {
        let TwoSided { lists, mirror } = self.market;
        rematching.clear();
        let position = self.random.unit().powi(2) * lists.of(agent).len() as f64;
        let Some(edge) = lists.of(agent).nth(position as usize).filter(|&edge| self.assignment[agent] != Some(edge))
        else {
            return;
        };
        let partner = self.across[edge].0;
        rematching.extend([(agent, Some(edge)), (partner, Some(mirror[edge]))]);
        let [first, second] = [agent, partner].map(|end| self.assignment[end].map(|held| self.across[held].0));
        let between = first.and_then(|first| lists.of(first).find(|&edge| Some(self.across[edge].0) == second));
        rematching.extend(first.map(|first| (first, between)));
        rematching.extend(second.map(|second| (second, between.map(|edge| mirror[edge]))));
    }

    /// Each moved agent takes its best label at once, or hardly any move would be accepted.
    fn try_rematching(&mut self, rematching: &Rematching, odds: &[f64]) {
        let mut before = [None; 4];
        let mut loss = 0;
        for (&(agent, edge), before) in rematching.iter().zip(&mut before) {
            let old = self.standing[agent];
            let tier = edge.map_or(Tier::UNMATCHED, |edge| self.market.lists.tier(edge));
            let (energy, halves) = self
                .energies(agent, tier)
                .into_iter()
                .zip(0..)
                .min_by_key(|&(energy, halves)| (energy, old.halves.abs_diff(halves)))
                .expect("there are labels");
            loss += energy - self.energies(agent, old.tier)[old.halves as usize];
            self.standing[agent] = Standing { tier, halves };
            *before = Some((agent, old));
        }
        if loss <= 0 || odds.get(loss as usize).is_some_and(|&odds| self.random.chance(odds)) {
            rematching.iter().for_each(|&(agent, edge)| self.assignment[agent] = edge);
        } else {
            before.into_iter().flatten().for_each(|(agent, old)| self.standing[agent] = old);
        }
    }
}
