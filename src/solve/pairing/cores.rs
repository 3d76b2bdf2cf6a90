//! Core-guided MaxSAT (OLL) for bipartite markets. See `models/sat.md`.
//!
//! Assume that every label is 0. Each set of assumptions that cannot all hold raises the bound by
//! 1, and is replaced by the assumption that at most one of them fails. Dense markets have small
//! cores. The method is that of Morgado, Dodaro and Marques-Silva, *Core-guided MaxSAT with soft
//! cardinality rules* (CP 2014).

use indexmap::IndexMap;
use rustsat::encodings::card::Totalizer;
use rustsat::types::Lit;

use super::Problem;
use super::clauses::{Answer, Clauses};
use crate::market::{Assignment, TwoSided};
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::{Board, Step};

/// An assumption that at most `most` inputs of a counter hold.
#[derive(Clone, Copy)]
struct Limit {
    counter: usize,
    most: usize,
}

struct Search<'a> {
    clauses: Clauses<'a>,
    assumptions: IndexMap<Lit, Option<Limit>>,
    counters: Vec<Totalizer>,
    /// Limits that are not assumed yet. Holding them back first yields more cores that are
    /// disjoint.
    deferred: Vec<Limit>,
    bound: usize,
}

pub(super) fn run(problem: &Problem, market: &TwoSided, board: &Board<Assignment>) -> Step {
    assert!(
        market.is_bipartite(),
        "without odd sets, labels would overstate d"
    );
    let mut clauses = Clauses::new(market, &problem.rules, board)?;
    let assumptions = add_labels(&mut clauses, market)?
        .into_iter()
        .map(|step| (!step, None))
        .collect();
    let mut search = Search {
        clauses,
        assumptions,
        counters: Vec::new(),
        deferred: Vec::new(),
        bound: 0,
    };
    loop {
        board.check()?;
        let assumed: Vec<_> = search.assumptions.keys().copied().collect();
        match search.clauses.solve(&assumed, None)? {
            Answer::Satisfiable => {
                problem.offer(&search.clauses.assignment()?, board)?;
                if search.deferred.is_empty() {
                    return Ok(());
                }
                std::mem::take(&mut search.deferred)
                    .into_iter()
                    .try_for_each(|limit| search.assume(limit))?;
            }
            Answer::Core(core) => search.relax(core)?,
            Answer::Unknown => unreachable!("the search has no limit"),
        }
        board.prove(search.bound);
    }
}

/// Returns two literals for each agent, which add up to its label.
fn add_labels(clauses: &mut Clauses, market: &TwoSided) -> Step<Vec<Lit>> {
    let steps: Vec<_> = market
        .lists
        .agents()
        .map(|_| [clauses.literal(), clauses.literal()])
        .collect();
    steps
        .iter()
        .try_for_each(|&[one, two]| clauses.add([one, !two]))?;
    for edge in market.lists.edges() {
        let ([one, _], [other_one, other_two]) = (
            steps[market.lists.owner(edge).index()],
            steps[market.partner(edge).index()],
        );
        clauses.add([!clauses.envies[edge], one, other_one])?;
        clauses.add([
            !clauses.envies[edge],
            !clauses.envies[market.mirror[edge]],
            one,
            other_two,
        ])?;
    }
    Ok(steps.concat())
}

impl Search<'_> {
    fn relax(&mut self, core: Vec<Lit>) -> Step {
        let core = self.shrink(core)?;
        if core.is_empty() {
            self.bound = NO_SOLUTION;
            return Ok(());
        }
        self.bound += 1;
        for literal in &core {
            let limit = self.assumptions.shift_remove(literal).flatten();
            self.deferred.extend(limit.map(|limit| Limit {
                most: limit.most + 1,
                ..limit
            }));
        }
        self.clauses.add(core.iter().map(|&literal| !literal))?;
        self.counters
            .push(core.into_iter().map(|literal| !literal).collect());
        self.deferred.push(Limit {
            counter: self.counters.len() - 1,
            most: 1,
        });
        Ok(())
    }

    /// Drops each assumption that a short search shows the core can do without.
    fn shrink(&mut self, mut untried: Vec<Lit>) -> Step<Vec<Lit>> {
        const SHORT_SEARCH: u32 = 30;
        let mut needed = Vec::new();
        while let Some(candidate) = untried.pop() {
            match self
                .clauses
                .solve(&[&needed[..], &untried].concat(), Some(SHORT_SEARCH))?
            {
                Answer::Core(core) => untried.retain(|literal| core.contains(literal)),
                _ => needed.push(candidate),
            }
        }
        Ok(needed)
    }

    fn assume(&mut self, limit: Limit) -> Step {
        let literal = self
            .clauses
            .at_most(&mut self.counters[limit.counter], limit.most)?;
        self.assumptions
            .extend(literal.map(|literal| (literal, Some(limit))));
        Ok(())
    }
}
