//! Local search over the stable matchings of a college admission market with ties.
//! See `models/rules.md`.
//!
//! A college's *cutoff* is the best priority among the students who envy it. A matching is
//! *envy-free* if nobody sits below a cutoff. Improving students within the cutoffs keeps it so,
//! and ends at a stable matching: these are the stable improvement cycles of Erdil and Ergin
//! (*What's the matter with tie-breaking?*, 2008), many at once. To leave such an end, a few
//! students step back.

use index_vec::IndexVec;

use super::Problem;
use crate::market::{Agent, Assignment, Edge, Object, OneSided};
use crate::random::Random;
use crate::solve::polish::cutoffs;
use crate::solve::schedule::{Board, Halt, Step, Work};
use crate::verify::Evidence;

/// A tier is worth between 1 and 2 times this to a student, drawn anew for each round.
const TIER_WORTH: usize = 2;

/// A step back starts at up to so many colleges.
const MOST_COLLEGES: usize = 2;

/// A matching that is worse by x is moved to with probability exp(−x / this).
const TEMPERATURE: f64 = 0.5;

/// One round of improvements, for each list entry.
const ROUND: Work = Work::nanos(150);

/// Takes `moves` steps back and forward again from the best matching so far.
pub(super) fn search(
    problem: &Problem,
    market: &OneSided,
    seed: u64,
    moves: usize,
    board: &Board<Assignment>,
) -> Step {
    let mut search = Search {
        market,
        applicants: market.applicants(),
        random: Random::new(seed),
        board,
    };
    let start = board.incumbent().map_or_else(
        || Assignment::empty(&market.lists),
        |best| Assignment::clone(&best),
    );
    let (mut current, mut cost) = (start, usize::MAX);
    for step in 0..moves {
        let mut candidate = current.clone();
        if step > 0 {
            search.step_back(&mut candidate);
        }
        let candidate = search.improve(candidate)?;
        let improvers = Evidence::one_sided(market, &candidate).improvers;
        if improvers < board.cutoff() && problem.rules.allow(&problem.structure, &candidate) {
            problem.offer(&candidate, board)?;
        }
        if improvers as f64 <= cost as f64 + TEMPERATURE * search.random.exponential() {
            (current, cost) = (candidate, improvers);
        }
    }
    Ok(())
}

struct Search<'a> {
    market: &'a OneSided,
    applicants: IndexVec<Object, Vec<Edge>>,
    random: Random,
    board: &'a Board<Assignment>,
}

impl Search<'_> {
    /// From an envy-free matching to a stable one in which nobody is worse off.
    fn improve(&mut self, mut assignment: Assignment) -> Step<Assignment> {
        let (market, lists) = (self.market, &self.market.lists);
        loop {
            let cutoffs = cutoffs(market, &assignment);
            let is_open = |&edge: &Edge| {
                lists.tier(edge) <= assignment.tier(lists, lists.owner(edge))
                    && market.priority[edge] <= cutoffs[market.object[edge]]
            };
            let open: Vec<_> = lists.edges().filter(is_open).collect();
            let worth: IndexVec<Agent, i64> = lists
                .agents()
                .map(|_| (TIER_WORTH + self.random.below(TIER_WORTH + 1)) as i64)
                .collect();
            let of_pair = |link: usize| {
                worth[lists.owner(open[link])] * lists.tier(open[link]).index() as i64
            };
            // Whoever has a seat keeps one, whatever the others could gain.
            let prohibitive = (2 * TIER_WORTH * (lists.edge_count() + 1)) as i64;
            let of_nobody = |agent| {
                let agent = Agent::new(agent);
                assignment[agent].map_or(worth[agent] * lists.tier_count(agent) as i64, |_| {
                    prohibitive
                })
            };
            let chosen = market
                .graph(&open)
                .cheapest_matching(of_pair, of_nobody, || !self.board.stop.is_due());
            let better = market.assignment(
                chosen
                    .ok_or(Halt::Closed)?
                    .into_iter()
                    .map(|link| open[link]),
            );
            self.board.spend(ROUND * lists.edge_count())?;
            if assignment.improvers(lists, &better) == 0 {
                return Ok(assignment);
            }
            assignment = better;
        }
    }

    /// Unseats the lowest student of a few colleges, and then everyone who is below a cutoff.
    fn step_back(&mut self, assignment: &mut Assignment) {
        let (market, lists) = (self.market, &self.market.lists);
        let mut unseated = Vec::new();
        for _ in 0..=self.random.below(MOST_COLLEGES) {
            let college = Object::new(self.random.below(market.capacity.len()));
            let holders = self.applicants[college]
                .iter()
                .filter(|&&edge| assignment.holds(lists, edge));
            unseated.extend(holders.max_by_key(|&&edge| market.priority[edge]).copied());
        }
        let mut cutoffs = cutoffs(market, assignment);
        while let Some(held) = unseated.pop() {
            let student = lists.owner(held);
            if assignment[student].take().is_none() {
                continue;
            }
            for edge in lists.of(student) {
                let (college, priority) = (market.object[edge], market.priority[edge]);
                if priority < cutoffs[college] {
                    cutoffs[college] = priority;
                    let is_below = |&&other: &&Edge| {
                        market.priority[other] > priority && assignment.holds(lists, other)
                    };
                    unseated.extend(self.applicants[college].iter().filter(is_below));
                }
            }
        }
    }
}
