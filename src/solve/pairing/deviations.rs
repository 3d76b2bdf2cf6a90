//! Exact for any two-sided market: ask a SAT solver for a matching that withstands every deviation
//! found so far, and add a deviation that beats it. See `models/sat.md`.
//!
//! A cut on one deviation rules out little. So its pairs are grouped into small blocks, and the
//! cut counts the best rematching inside each block: that covers exponentially many deviations.

use std::collections::{BTreeMap, HashMap};

use index_vec::IndexVec;
use itertools::Itertools;
use rustsat::types::Lit;

use super::Problem;
use super::clauses::{Answer, Clauses};
use crate::market::{Agent, Assignment, Edge, TwoSided};
use crate::solve::schedule::{Board, Step, Work};
use crate::verify::Evidence;

/// Larger blocks make stronger cuts, and exponentially more clauses.
const BLOCK_SIZE: usize = 8;

/// The weight of the latest candidate in an edge's habit, which so remembers about twenty.
const RECENCY: f64 = 0.05;

/// What a pair weighs in a deviation if one of its agents has always envied it.
const HABIT_WEIGHT: f64 = 32.0;

/// What present envy weighs against that. The first that improves enough agents is used.
const URGENCIES: [u32; 7] = [4, 8, 16, 32, 64, 128, 256];

/// Choosing a deviation and its blocks, for each list entry.
const CHOOSING: Work = Work::nanos(500);

/// A number in unary: literal i is forced true if the number is above i.
type Count = Vec<Lit>;

struct Search<'a> {
    market: &'a TwoSided,
    clauses: Clauses<'a>,
    /// How often each edge was envied in recent candidates, from 0 to 1.
    habit: IndexVec<Edge, f64>,
    /// For sorted blocks of agents, the most of them who can improve among themselves.
    improvers: HashMap<Vec<Agent>, Count>,
}

pub(super) fn run(problem: &Problem, market: &TwoSided, board: &Board<Assignment>) -> Step {
    let clauses = Clauses::new(market, &problem.rules, board)?;
    let mut search = Search {
        market,
        clauses,
        habit: market.lists.per_edge(0.0),
        improvers: HashMap::new(),
    };
    loop {
        board.spend(CHOOSING * problem.entries())?;
        match search.clauses.solve(&[], None)? {
            Answer::Satisfiable => {
                let candidate = search.clauses.assignment()?;
                problem.offer(&candidate, board)?;
                search.rule_out(&candidate, board.cutoff())?;
            }
            Answer::Core(_) => {
                board.prove(board.cutoff());
                return Ok(());
            }
            Answer::Unknown => unreachable!("the search has no limit"),
        }
    }
}

impl Search<'_> {
    /// Adds a cut that `candidate` violates, and that every matching with d below `cutoff` meets.
    fn rule_out(&mut self, candidate: &Assignment, cutoff: usize) -> Step {
        for edge in self.market.lists.edges() {
            self.habit[edge] += RECENCY
                * (f64::from(candidate.envies(&self.market.lists, edge)) - self.habit[edge]);
        }
        let deviation = self.lasting_deviation(candidate, cutoff);
        let mut counts: Vec<Count> = self
            .blocks(&deviation)
            .into_iter()
            .map(|block| self.improvers(block))
            .try_collect()?;
        while counts.len() > 1 {
            counts = counts
                .chunks(2)
                .map(|two| {
                    self.most(
                        &[(two[0].clone(), two.get(1).cloned().unwrap_or_default())],
                        cutoff,
                    )
                })
                .try_collect()?;
        }
        let too_many = cutoff
            .checked_sub(1)
            .and_then(|most| counts.first()?.get(most).copied());
        self.clauses.add(too_many.map(|too_many| !too_many))
    }

    /// Among the deviations that improve `enough` agents, one that is likely to beat later
    /// candidates too.
    fn lasting_deviation(&self, candidate: &Assignment, enough: usize) -> Assignment {
        let Self { market, habit, .. } = self;
        let blend = |urgency: u32| {
            let usual =
                |pair: Edge| (HABIT_WEIGHT * (habit[pair] + habit[market.mirror[pair]])) as u32;
            market.heaviest_matching(|pair| {
                1 + usual(pair) + urgency * market.envious_ends(candidate, pair)
            })
        };
        let mut blends = URGENCIES.into_iter().map(blend);
        blends
            .find(|deviation| candidate.improvers(&market.lists, deviation) >= enough)
            .unwrap_or_else(|| Evidence::two_sided(market, candidate).deviation)
    }

    /// Groups the agents, keeping the pairs of `deviation` whole and habitual envy inside the
    /// groups.
    fn blocks(&self, deviation: &Assignment) -> Vec<Vec<Agent>> {
        let Self { market, habit, .. } = self;
        let couple = |agent: Agent| {
            std::iter::once(agent).chain(deviation[agent].map(|edge| market.partner(edge)))
        };
        let mut is_taken = market.lists.per_agent(false);
        let mut blocks = Vec::new();
        for first in market.lists.agents() {
            let mut block = Vec::new();
            let mut next = (!is_taken[first]).then_some(first);
            while let Some(agent) = next {
                block.extend(couple(agent).inspect(|&member| is_taken[member] = true));
                let mut pull = BTreeMap::new();
                for edge in block
                    .iter()
                    .flat_map(|&member| market.lists.of(member))
                    .filter(|&edge| !is_taken[market.partner(edge)])
                {
                    *pull
                        .entry(couple(market.partner(edge)).min())
                        .or_insert(0.0) += habit[edge] + habit[market.mirror[edge]];
                }
                next = pull
                    .into_iter()
                    .filter(|_| block.len() < BLOCK_SIZE)
                    .max_by(|a, b| a.1.total_cmp(&b.1))
                    .and_then(|(agent, _)| agent);
            }
            block.sort_unstable();
            blocks.extend((block.len() > 1).then_some(block));
        }
        blocks
    }

    /// The first agent pairs with one of the others, or with nobody. Blocks are small, so this
    /// recursion is shallow.
    fn improvers(&mut self, block: Vec<Agent>) -> Step<Count> {
        let [first, rest @ ..] = &block[..] else {
            return Ok(Count::new());
        };
        if let Some(known) = self.improvers.get(&block) {
            return Ok(known.clone());
        }
        let market = self.market;
        let edges = market
            .lists
            .of(*first)
            .filter(|&edge| rest.contains(&market.partner(edge)))
            .collect_vec();
        let mut cases = Vec::new();
        for &edge in &edges {
            cases.push(if rest.len() == 1 {
                (
                    vec![self.clauses.envies[edge]],
                    vec![self.clauses.envies[market.mirror[edge]]],
                )
            } else {
                let others = rest
                    .iter()
                    .copied()
                    .filter(|&agent| agent != market.partner(edge));
                (
                    self.improvers(vec![*first, market.partner(edge)])?,
                    self.improvers(others.collect())?,
                )
            });
        }
        if edges.len() < rest.len() || rest.len() % 2 == 0 {
            cases.push((self.improvers(rest.to_vec())?, Count::new()));
        }
        let count = self.most(&cases, block.len())?;
        self.improvers.insert(block, count.clone());
        Ok(count)
    }

    /// The largest of the sums, counted up to `cap`.
    fn most(&mut self, sums: &[(Count, Count)], cap: usize) -> Step<Count> {
        let length = sums
            .iter()
            .map(|(a, b)| a.len() + b.len())
            .max()
            .unwrap_or(0)
            .min(cap);
        let count: Count = (0..length).map(|_| self.clauses.literal()).collect();
        let at_least = |count: &Count| {
            std::iter::once(None)
                .chain(count.iter().map(|&literal| Some(!literal)))
                .enumerate()
                .collect_vec()
        };
        for (a, b) in sums {
            for ((i, from_a), (j, from_b)) in at_least(a).into_iter().cartesian_product(at_least(b))
            {
                if (1..=length).contains(&(i + j)) {
                    self.clauses
                        .add(from_a.into_iter().chain(from_b).chain([count[i + j - 1]]))?;
                }
            }
        }
        Ok(count)
    }
}
