//! Branch and cut over the payments alone (Benders decomposition). See `models/flow-cuts.md`.
//!
//! The split model's relaxation is a convex function of the payments, and each minimum cut is a
//! linear minorant of it. Floating point only steers the search: every bound that prunes or fixes
//! is a sum of integer cuts, added up in integers.

mod chains;
mod master;
mod node;
pub(super) mod oracle;

use std::collections::BinaryHeap;

use master::{Master, Relaxed};
use node::Node;
use oracle::Oracle;

use super::anneal::anneal;
use crate::mip::Fault;
use crate::model::{Cover, Covering};
use crate::solve::board::Board;

/// A cut must lift the master's optimum by this much to be worth a row.
const PROGRESS: f64 = 1e-3;

struct Search<'a> {
    board: &'a Board<Cover>,
    oracle: Oracle<'a>,
    master: Master,
    open: BinaryHeap<Node>,
    visited: usize,
}

#[derive(PartialEq)]
enum Fate {
    Pruned,
    Branched,
}

pub(super) fn run(covering: &Covering, start: &Cover, seed: u64, board: &Board<Cover>) -> Result<(), Fault> {
    let open = BinaryHeap::from([Node::root(covering, start)]);
    let mut search =
        Search { board, oracle: Oracle::new(covering), master: Master::new(start.len())?, open, visited: 0 };
    while board.is_open() {
        let Some(mut node) = search.open.pop() else {
            board.prove(board.cutoff());
            break;
        };
        search.visited += 1;
        if search.tighten(&mut node)? == Fate::Branched {
            // Ever rarer and longer, so that local search keeps a fixed share of the time.
            let rounds = if search.visited.is_power_of_two() { search.visited } else { 0 };
            anneal(covering, node.rounded(), rounds, seed.wrapping_add(search.visited as u64), board);
            search.open.extend(node.children(covering));
        }
    }
    tracing::debug!(undecided = covering.payable().count(), nodes = search.visited, "flow cuts ended");
    Ok(())
}

impl Search<'_> {
    /// Adds cuts until the node is pruned, or branching is the better way on.
    fn tighten(&mut self, node: &mut Node) -> Result<Fate, Fault> {
        while node.bound < self.board.cutoff() && self.board.is_open() {
            let relaxed = self.master.solve(&node.decisions)?;
            let cutoff = self.board.cutoff();
            node.learn(&relaxed, cutoff);
            self.board.prove(self.open.peek().map_or(cutoff, |next| next.bound).min(node.bound).min(cutoff));
            if node.bound >= cutoff {
                break;
            }
            let gap = node.centre_value.map(|value| (value - relaxed.value).max(0.0));
            if self.master.recall(&relaxed.point, relaxed.value + PROGRESS + 0.1 * gap.unwrap_or(0.0))? {
                continue;
            }
            if self.is_settled(node, &relaxed, cutoff) || !self.separate(node, &relaxed)? {
                return Ok(Fate::Branched);
            }
        }
        Ok(Fate::Pruned)
    }

    /// The relaxation is at most the centre's value. If that is too low to prune, more cuts only
    /// refine the bound, which is worth it while much is missing. The root's cuts serve all nodes.
    fn is_settled(&self, node: &Node, relaxed: &Relaxed, cutoff: usize) -> bool {
        let haste = if self.visited == 1 { 0.5 } else { 4.0 };
        node.centre_value.is_some_and(|value| {
            let shortfall = cutoff as f64 - 1.0 - value;
            value - relaxed.value < f64::min(haste * shortfall, 2.0 + value / 2000.0)
        })
    }

    /// Looks for a cut that the master's optimum violates. That optimum jumps between far corners,
    /// so points near the centre are tried first: their cuts are much deeper.
    fn separate(&mut self, node: &mut Node, relaxed: &Relaxed) -> Result<bool, Fault> {
        let first_pull = if node.centre_value.is_some() { 0.15 } else { 0.0 };
        for pull in [first_pull, 0.5, 1.0] {
            let mut query = node.toward(&relaxed.point, pull);
            let cut = self.oracle.cut_at(&mut query);
            let value = cut.at(&query);
            if node.centre_value.is_none_or(|best| value < best) {
                (node.centre, node.centre_value) = (query, Some(value));
            }
            if cut.at(&relaxed.point) > relaxed.value + PROGRESS {
                return self.master.add(cut).map(|()| true);
            }
        }
        Ok(false)
    }
}
