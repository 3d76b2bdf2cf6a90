//! One visit to a node: reduce, split, bound, round and branch.

use std::sync::Arc;

use super::node::{Node, Subproblem};
use super::{Context, Find, Tree, branch};
use crate::market::Object;
use crate::model::Covering;
use crate::solve::cover::cost::cost;
use crate::solve::cover::reduce::{Decision, Piece, Pieces, reduce};
use crate::solve::cover::relax::{Bound, Relaxation, Warm};
use crate::solve::schedule::Work;
use crate::solve::tuning::knob;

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

/// A node once its decisions are applied: the `piece` of its parent that is still open, and the rest.
struct Narrowed {
    piece: Piece,
    rest: Find,
}

impl Visit {
    pub fn of(node: &Node, context: Context) -> Self {
        let mut visit = Self::default();
        match visit.narrow(node, context) {
            Some(Narrowed { rest, .. }) if rest.cost >= context.cutoff => {}
            Some(Narrowed { piece, rest }) if piece.origin.is_empty() => visit.find = Some(rest),
            Some(narrowed) => visit.bound(node, narrowed, context),
            None => visit.children.push(node.clone()),
        }
        visit
    }

    /// Applies the node's decisions, and solves all that then falls off. Returns nothing if it was stopped.
    fn narrow(&mut self, node: &Node, context: Context) -> Option<Narrowed> {
        let (parent, tuning) = (&node.parent, context.tuning);
        let budget = context.cutoff.saturating_sub(parent.offset + 1);
        let decisions = parent.forced.iter().copied().chain(node.decision);
        let reduced = reduce(&parent.piece.covering, decisions, budget, tuning.reduction_turns);
        let Pieces { decided, main, apart } = reduced.split(tuning.most_apart);
        let costing = cost(&decided.covering, &decided.covering.cover([]));
        self.work += reduced.work + SPLITTING * parent.piece.covering.size() + costing.work;

        let (mut total, mut paid) = (parent.offset + reduced.constant + costing.cost, reduced.paid);
        for piece in apart {
            tracing::trace!(path = "piece apart");
            let (best, work) = Tree::solve(&piece.covering, context)?;
            total += best.cost;
            paid.extend(best.paid.into_iter().map(|object| piece.origin[object]));
            self.work += work;
        }
        let paid = parent.paid.iter().copied().chain(paid.into_iter().map(|object| parent.piece.origin[object]));
        Some(Narrowed { piece: main, rest: Find { cost: total, paid: paid.collect() } })
    }

    fn bound(&mut self, node: &Node, Narrowed { piece, rest }: Narrowed, context: Context) {
        let (parent, covering, offset) = (&node.parent, &piece.covering, rest.cost);
        let mut relaxation = parent.warm.resume(&parent.piece.covering, &piece);
        let (exact, is_settled, iterations) = tighten(&mut relaxation, covering, context.cutoff - offset, node, offset, context);
        self.work += relaxation.work;
        if knob("TRACE", 0.0) > 0.0 { eprintln!("  node n {} size {} its {iterations} from {:.2} to {:.2} cutoff {}", covering.undecided().count(), covering.size(), node.estimate, offset as f64 + exact.estimate(), context.cutoff); }
        let (bound, estimate) = (node.bound.max(offset + exact.value()), offset as f64 + exact.estimate());
        if bound >= context.cutoff {
            return;
        }

        let rounded = covering.cover(covering.undecided().filter(|&object| relaxation.payment(object) > 0.5));
        let costing = cost(covering, &rounded);
        self.work += costing.work;
        let cutoff = context.cutoff.min(offset + costing.cost);
        let forced: Vec<_> = exact.forced(cutoff - offset).collect();
        let decisions = match branch::choose(covering, &relaxation, &exact, &forced).filter(|_| is_settled) {
            _ if bound >= cutoff => vec![],
            Some(likelier) => vec![Some(likelier), Some(Decision { is_paid: !likelier.is_paid, ..likelier })],
            None => vec![None],
        };

        let origin = piece.origin.iter().map(|&object: &Object| parent.piece.origin[object]).collect();
        let piece = Piece { covering: piece.covering, origin, members: Vec::new() };
        let parent = Arc::new(Subproblem { piece, offset, paid: rest.paid, warm: Warm::of(&relaxation), rounded, forced });
        self.find = (cutoff < context.cutoff).then(|| Find { cost: cutoff, paid: parent.suggestion() });
        let child = |decision: Option<Decision>| Node { parent: parent.clone(), decision, bound, estimate, iterations: if decision.is_some() { 0 } else { node.iterations + iterations } };
        self.children.extend(decisions.into_iter().map(child));
    }
}

/// Iterates while the bound gains enough of what it lacks to `cutoff`.
/// Returns the best bound, and whether more iterations are of no use.
fn tighten(relaxation: &mut Relaxation, covering: &Covering, cutoff: usize, node: &Node, offset: usize, context: Context) -> (Bound, bool, usize) {
    let step = knob("STEP", 32.0) as usize;
    let (least, most) = (knob("MINIT", 64.0) as usize, knob("MAXIT", 2000.0) as usize);
    let patience = if node.decision.is_none() { knob("RPATIENCE", 8.0) } else { knob("PATIENCE", 2.0) };
    let mut best: Option<Bound> = None;
    let mut history: Vec<f64> = Vec::new();
    let _ = offset;
    loop {
        relaxation.iterate(step);
        let bound = relaxation.bound(covering);
        let bound = best.take().filter(|best| best.estimate() > bound.estimate()).unwrap_or(bound);
        history.push(bound.estimate());
        let iterations = history.len() * step;
        // The gain of the second half of the iterations so far.
        let gain = bound.estimate() - history[(history.len() - 1) / 2];
        let lacking = cutoff as f64 - 1.0 - bound.estimate();
        let mut is_settled = node.iterations + iterations >= most || (iterations >= least && patience * gain < lacking);
        let haste = if node.decision.is_none() { knob("RHASTE", 0.1) } else { knob("HASTE", 1.0) };
        if knob("RULE", 1.0) > 0.0 {
            let value = relaxation.value();
            let missing = (value - bound.estimate()).abs();
            if knob("TRACE", 0.0) > 1.0 { eprintln!("    it {iterations} bound {:.2} value {value:.2}", bound.estimate()); }
            is_settled = node.iterations + iterations >= most || (iterations >= least && missing < haste * (cutoff as f64 - 1.0 - value).max(knob("TINY", 0.05)));
        }
        if bound.value() >= cutoff || is_settled || context.stop.is_due() || (node.decision.is_none() && iterations >= least && relaxation.work > context.root_work) {
            return (bound, is_settled, iterations);
        }
        best = Some(bound);
    }
}
