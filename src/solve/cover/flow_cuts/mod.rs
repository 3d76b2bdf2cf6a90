//! Branch and cut over the payments alone (Benders decomposition). See `models/flow-cuts.md`.
//!
//! The split model's relaxation is a convex function of the payments, and each minimum cut is a
//! linear minorant of it. Floating point only steers the search: every bound that prunes or fixes
//! is a sum of integer cuts, added up in integers.

mod master;
mod oracle;

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use master::{Decisions, Master};
use oracle::{Oracle, Point};

use super::seating::Seating;
use crate::market::Object;
use crate::mip::Fault;
use crate::model::{Cover, Covering};
use crate::solve::board::Board;
use crate::solve::tune;

struct Node {
    decisions: Decisions,
    bound: usize,
    /// The relaxation's value, as far as it is known.
    estimate: f64,
    /// The best fractional point so far, which steadies the queries.
    centre: Point,
}

struct Search<'a> {
    covering: &'a Covering,
    board: &'a Board<Cover>,
    oracle: Oracle<'a>,
    master: Master,
    seating: Seating<'a>,
    open: BinaryHeap<Node>,
    nodes: usize,
    flows: usize,
    solves: usize,
}

pub(super) fn run(covering: &Covering, start: &Cover, board: &Board<Cover>) -> Result<(), Fault> {
    let root = Node {
        // What has no price is never paid for, and what is free always is.
        decisions: covering
            .price
            .iter()
            .map(|price| price.map_or(Some(false), |price| (price == 0).then_some(true)))
            .collect(),
        bound: 0,
        estimate: 0.0,
        centre: start.iter().map(|&is_paid| if is_paid { 0.75 } else { 0.25 }).collect(),
    };
    let mut search = Search {
        covering,
        board,
        oracle: Oracle::new(covering),
        master: Master::new(start.len())?,
        seating: Seating::new(covering, start),
        open: BinaryHeap::from([root]),
        nodes: 0,
        flows: 0,
        solves: 0,
    };
    let began = std::time::Instant::now();
    while board.is_open() {
        let Some(mut node) = search.open.pop() else {
            board.prove(board.cutoff());
            break;
        };
        search.nodes += 1;
        if search.tighten(&mut node)? {
            if search.nodes == 1 {
                tracing::debug!(
                    estimate = node.estimate,
                    cutoff = board.cutoff(),
                    flows = search.flows,
                    undecided = node.decisions.iter().filter(|d| d.is_none()).count(),
                    "root"
                );
            }
            search.round(&node);
            search.branch(node);
        }
    }
    if began.elapsed().as_millis() > 20 {
        tracing::info!(
            ms = began.elapsed().as_millis(),
            objects = start.len(),
            payable = covering.payable().count(),
            edges = covering.object.len(),
            search.nodes,
            search.flows,
            search.solves,
            "flow cuts"
        );
    }
    Ok(())
}

impl Search<'_> {
    /// Adds cuts until the node is pruned, or branching is the better way on. Returns whether it lives.
    fn tighten(&mut self, node: &mut Node) -> Result<bool, Fault> {
        let mut centre_value = None;
        while node.bound < self.board.cutoff() && self.board.is_open() {
            self.master.follow(&node.decisions)?;
            let relaxed = self.master.solve()?;
            self.solves += 1;
            let cutoff = self.board.cutoff();
            node.estimate = relaxed.value;
            node.bound = node.bound.max(relaxed.bound.within(&node.decisions));
            self.board.prove(self.open.peek().map_or(cutoff, |next| next.bound).min(node.bound).min(cutoff));
            if node.bound >= cutoff {
                break;
            }
            for (object, is_paid) in relaxed.bound.forced(&node.decisions, cutoff) {
                node.decisions[object] = Some(is_paid);
            }
            let progress =
                1e-3 + centre_value.map_or(0.0, |value: f64| tune("RECGAP", 0.1) * (value - relaxed.value).max(0.0));
            if self.master.recall(&relaxed.point, relaxed.value + progress)? {
                continue;
            }
            // The relaxation is at most the centre's value, so no cut will prune this node.
            let shortfall = |value: f64| cutoff as f64 - 1.0 - value;
            let patience = if self.nodes == 1 { tune("ROOTGAP", 0.05) } else { tune("GAP", 0.5) };
            if centre_value.is_some_and(|value| value - relaxed.value < patience * shortfall(value)) {
                return Ok(true);
            }
            let mut is_separated = false;
            for pull in [tune("PULL", 0.25), 0.5, 1.0] {
                let pull = if centre_value.is_none() { 0.0 } else { pull };
                let blend = |object: Object| {
                    node.decisions[object]
                        .map_or(node.centre[object] + pull * (relaxed.point[object] - node.centre[object]), f64::from)
                };
                let mut query: Point = self.covering.objects().map(blend).collect();
                let cut = self.oracle.cut_at(&mut query);
                self.flows += 1;
                let value = cut.at(&query);
                if centre_value.is_none_or(|centre| value < centre) {
                    (node.centre, centre_value) = (query, Some(value));
                }
                if cut.at(&relaxed.point) > relaxed.value + 1e-3 {
                    self.master.add(cut)?;
                    is_separated = true;
                    break;
                }
            }
            if !is_separated {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn cost_of(&mut self, cover: &Cover) -> usize {
        let flips: Vec<_> =
            self.covering.payable().filter(|&object| cover[object] != self.seating.cover()[object]).collect();
        self.seating.flip(&flips);
        self.seating.keep();
        self.board.offer(cover, self.seating.cost());
        self.seating.cost()
    }

    fn round(&mut self, node: &Node) {
        let cover =
            node.decisions.iter().zip(&node.centre).map(|(decision, &paid)| decision.unwrap_or(paid > 0.5)).collect();
        self.cost_of(&cover);
    }

    /// A node without an undecided object is a single cover, which `round` has costed.
    fn branch(&mut self, node: Node) {
        let score = |object: Object| {
            let paid = node.centre[object];
            self.covering.price[object].unwrap_or(0) as f64 * (paid.min(1.0 - paid) + 1e-6)
        };
        let undecided = self.covering.objects().filter(|&object| node.decisions[object].is_none());
        let Some(object) = undecided.max_by(|&a, &b| score(a).total_cmp(&score(b))) else { return };
        for is_paid in [false, true] {
            let mut decisions = node.decisions.clone();
            decisions[object] = Some(is_paid);
            self.open.push(Node { decisions, centre: node.centre.clone(), ..node });
        }
    }
}

/// The heap's greatest node is the one with the least bound.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
