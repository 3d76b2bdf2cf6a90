//! Exact for any two-sided market: ask a SAT solver for a matching that withstands every deviation
//! found so far, and add the deviation that beats it. See `models/sat.md`.

use rustsat::encodings::card::Totalizer;

use super::Problem;
use super::clauses::{Answer, Clauses};
use crate::market::{Assignment, TwoSided};
use crate::mip::Fault;
use crate::solve::board::Board;
use crate::verify::Proof;

pub(super) fn run(problem: &Problem, market: &TwoSided, board: &Board<Assignment>) -> Result<(), Fault> {
    let mut clauses = Clauses::new(market, problem.constraints, board)?;
    let mut cuts = 0;
    while board.is_open() {
        match clauses.solve(&[], None)? {
            Answer::Satisfiable => {}
            Answer::Core(_) => {
                tracing::info!(cuts);
                board.prove(board.cutoff());
                break;
            }
            Answer::Unknown => break,
        }
        cuts += 1;
        let candidate = clauses.assignment()?;
        let mut deviation = Proof::two_sided(market, &candidate).deviation;
        problem.offer(&candidate, board)?;
        for pair in market.pairs() {
            if deviation[market.lists.owner(pair)].is_none() && deviation[market.partner(pair)].is_none() {
                market.join(&mut deviation, pair);
            }
        }
        let Some(most) = board.cutoff().checked_sub(1) else { break };
        let mut improvers: Totalizer = deviation.edges().map(|edge| clauses.envies[edge]).collect();
        let limit = clauses.at_most(&mut improvers, most)?;
        limit.into_iter().try_for_each(|limit| clauses.add([limit]))?;
    }
    Ok(())
}
