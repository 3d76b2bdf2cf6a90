//! One visit to a node: reduce, split, bound, round and branch.

use std::sync::Arc;

use super::master::{Master, PROGRESS};
use super::node::{Node, Subproblem};
use super::{Context, Find, Tree, branch};
use crate::solve::cover::reduce::{Decision, Pieces, reduce};
use crate::solve::cover::relax::{Cut, Point, cost, cut_at};
use crate::solve::schedule::Work;

/// Splitting a reduced problem, for each entry.
const SPLITTING: Work = Work::nanos(20);

/// All that a visit leaves. It depends only on the node and the context, whichever thread makes it.
#[derive(Default)]
pub(super) struct Visit {
    /// Together they hold every cover of the node that is below the cutoff. The likelier comes first.
    pub children: Vec<Node>,
    pub find: Option<Find>,
    pub work: Work,
}

/// How the search for cuts in a node ended.
#[derive(PartialEq)]
enum Verdict {
    Pruned,
    /// More cuts are not worth their flows.
    Settled,
    /// They are, but the visit is over.
    Unfinished,
}

impl Visit {
    pub fn of(node: &Node, context: Context) -> Self {
        let mut visit = Self::default();
        match visit.narrow(node, context) {
            Some(subproblem) if subproblem.offset >= context.cutoff => {}
            Some(subproblem) if subproblem.centre.is_empty() => {
                visit.find = Some(Find { cost: subproblem.offset, paid: subproblem.paid });
            }
            Some(subproblem) => visit.bound(node, subproblem, context),
            None => visit.children.push(node.clone()),
        }
        visit
    }

    /// Applies the node's decisions, and solves all that then falls off. Returns nothing if it was stopped.
    fn narrow(&mut self, node: &Node, context: Context) -> Option<Subproblem> {
        let (parent, tuning) = (&node.parent, context.tuning);
        let budget = context.cutoff.saturating_sub(parent.offset + 1);
        let decisions = parent.forced.iter().copied().chain(node.decision);
        let reduced = reduce(&parent.piece.covering, decisions, budget, tuning.reduction_turns);
        let Pieces { decided, main, apart } = reduced.split(tuning.most_apart);
        let costing = cost(&decided.covering, &decided.covering.cover([]));
        self.work += reduced.work + SPLITTING * parent.piece.covering.size() + costing.work;

        let (mut total, mut paid) = (reduced.constant + costing.cost, reduced.paid);
        for piece in apart {
            tracing::trace!(path = "piece apart");
            let (best, work) = Tree::solve(&piece.covering, context)?;
            total += best.cost;
            paid.extend(best.paid.into_iter().map(|object| piece.origin[object]));
            self.work += work;
        }
        Some(parent.narrowed(main, total, &paid))
    }

    fn bound(&mut self, node: &Node, mut subproblem: Subproblem, context: Context) {
        let is_root = node.decision.is_none();
        let mut cutting = Cutting::new(&mut subproblem, context, is_root);
        let verdict = cutting.tighten();
        let Cutting { master, work, .. } = cutting;
        self.work += work + master.work();
        if verdict == Verdict::Pruned {
            return;
        }

        let (covering, offset) = (&subproblem.piece.covering, subproblem.offset);
        let rounded = subproblem.rounded();
        let costing = cost(covering, &rounded);
        self.work += costing.work;
        let cutoff = context.cutoff.min(offset + costing.cost);
        self.find = (cutoff < context.cutoff).then(|| Find { cost: cutoff, paid: subproblem.lift(&rounded) });

        let exact = master.bound();
        let (bound, estimate) = (node.bound.max(offset + exact.value()), offset as f64 + master.value());
        if bound >= cutoff {
            return;
        }
        let objects: Vec<_> = covering.undecided().collect();
        let forced = exact.forced(cutoff - offset).map(|(choice, is_paid)| Decision { object: objects[choice.index()], is_paid });
        subproblem.forced = forced.collect();
        let decisions = match branch::choose(&subproblem).filter(|_| verdict == Verdict::Settled) {
            Some(likelier) => vec![Some(likelier), Some(Decision { is_paid: !likelier.is_paid, ..likelier })],
            None => vec![None],
        };
        let spare = if is_root { context.tuning.spare_root_cuts } else { context.tuning.spare_cuts };
        subproblem.cuts = master.into_best_cuts(spare);
        let parent = Arc::new(subproblem);
        self.children.extend(decisions.into_iter().map(|decision| Node { parent: parent.clone(), decision, bound, estimate }));
    }
}

/// The search for cuts in one node, by the in-out method of Ben-Ameur and Neto, *Acceleration of
/// cutting-plane and column generation algorithms* (2007).
struct Cutting<'a> {
    subproblem: &'a mut Subproblem,
    context: Context<'a>,
    is_root: bool,
    master: Master,
    /// The relaxation's value at the centre, which its least value is not above.
    centre_value: f64,
    flows: usize,
    work: Work,
}

impl<'a> Cutting<'a> {
    fn new(subproblem: &'a mut Subproblem, context: Context<'a>, is_root: bool) -> Self {
        let (cut, work) = cut_at(&subproblem.piece.covering, &mut subproblem.centre, context.tuning.grid);
        let centre_value = cut.at(&subproblem.centre);
        let master = Master::new([cut].into_iter().chain(std::mem::take(&mut subproblem.cuts)).collect());
        Self { subproblem, context, is_root, master, centre_value, flows: 1, work }
    }

    fn tighten(&mut self) -> Verdict {
        let tuning = self.context.tuning;
        let cutoff = self.context.cutoff - self.subproblem.offset;
        // Costs are whole, so any bound above this prunes.
        let enough = cutoff as f64 - 1.0;
        loop {
            if self.master.value() > enough && self.master.bound().value() >= cutoff {
                return Verdict::Pruned;
            } else if self.is_settled(enough) || (!self.is_root && self.flows >= tuning.node_flows) {
                return Verdict::Settled;
            } else if self.context.stop.is_due() || (self.is_root && self.work + self.master.work() >= self.context.root_work) {
                return Verdict::Unfinished;
            }
            match self.separate() {
                Some(cut) => self.master.add(cut),
                None => return Verdict::Settled,
            }
        }
    }

    /// If the centre's value is too low to prune, more cuts only refine the bound. That is worth it
    /// while much of it is missing, and most at the root, whose cuts serve all nodes.
    fn is_settled(&self, enough: f64) -> bool {
        let tuning = self.context.tuning;
        let (missing, shortfall) = (self.centre_value - self.master.value(), enough - self.centre_value);
        let haste = if self.is_root { tuning.root_haste } else { tuning.haste };
        let total = self.centre_value + self.subproblem.offset as f64;
        missing <= f64::min(haste * shortfall, tuning.slack + tuning.relative_slack * total)
    }

    /// Looks for a cut that the master's optimum violates. That optimum jumps between far corners,
    /// so points near the centre are tried first: their cuts are much deeper.
    fn separate(&mut self) -> Option<Cut> {
        let tuning = self.context.tuning;
        for pull in [tuning.pull, tuning.pull.sqrt(), 1.0] {
            let ends = self.subproblem.centre.iter().zip(&self.master.point);
            let mut query: Point = ends.map(|(centre, far)| centre + pull * (far - centre)).collect();
            let (cut, work) = cut_at(&self.subproblem.piece.covering, &mut query, tuning.grid);
            self.flows += 1;
            self.work += work;
            let value = cut.at(&query);
            if value < self.centre_value {
                (self.subproblem.centre, self.centre_value) = (query, value);
            }
            if cut.at(&self.master.point) > self.master.value() + PROGRESS {
                return Some(cut);
            }
        }
        None
    }
}
