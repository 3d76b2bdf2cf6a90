//! One visit to a node: reduce, split, bound, round and branch.

use std::sync::Arc;

use super::ledger::{Page, Record};
use super::node::{Node, Subproblem};
use super::{Context, Find, Tree, branch};
use crate::model::{Covering, Switch};
use crate::solve::cover::cost::cost_until;
use crate::solve::cover::quorums::complete;
use crate::solve::cover::reduce::{Decision, Piece, Pieces, reduce};
use crate::solve::cover::relax::{Bound, Relaxation, Warm};
use crate::solve::cover::script::Script;
use crate::solve::schedule::{NO_SOLUTION, Work};

/// Splitting a reduced problem, for each entry.
const SPLITTING: Work = Work::nanos(30);

/// A relaxation that comes nearer to the cutoff than this is treated as if it were so far away.
const LEAST_SHORTFALL: f64 = 0.05;

/// All that a visit leaves. It depends only on the node and the context, whichever thread makes it.
pub(super) struct Visit {
    /// Together they hold every cover of the node that is below the cutoff. The likelier comes first.
    pub children: Vec<Node>,
    pub find: Option<Find>,
    pub work: Work,
    pub page: Page,
    pub record: Record,
}

/// A node once its decisions are applied: the piece of its parent that is still open, and the rest.
struct Narrowed {
    piece: Piece,
    rest: Find,
}

/// How the iterations in a node ended.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Pruned,
    /// More would gain less than a decision.
    Settled,
    /// They would gain more, but the visit is over.
    Unfinished,
}

impl Visit {
    pub fn of(node: &Node, context: Context) -> Self {
        let mut visit = Self {
            children: Vec::new(),
            find: None,
            work: Work::ZERO,
            page: node.page,
            record: Record::default(),
        };
        let mut script = Script::new(context.explains);
        let narrowed = visit.narrow(node, context, &mut script);
        if narrowed.is_some() {
            visit.record.narrowing = script;
        }
        match narrowed {
            Some(Narrowed { rest, .. }) if rest.cost >= context.cutoff => {}
            Some(Narrowed { piece, rest }) if piece.origin.is_empty() => visit.find = Some(rest),
            Some(narrowed) => visit.bound(node, narrowed, context),
            None => visit.children.push(node.clone()),
        }
        visit
    }

    /// Applies the node's decisions, and solves all that then falls off. Returns nothing if it was stopped.
    fn narrow(&mut self, node: &Node, context: Context, script: &mut Script) -> Option<Narrowed> {
        let (parent, tuning) = (&node.parent, context.tuning);
        let budget = context.cutoff.saturating_sub(parent.offset + 1);
        let decisions = node.decisions.iter().copied();
        let reduced = (!context.stop.is_due()).then(|| {
            reduce(
                &parent.piece.covering,
                decisions,
                budget,
                tuning.reduction_turns,
                script,
            )
        })?;
        self.work += SPLITTING * parent.piece.covering.size();
        let Some(reduced) = reduced else {
            return Some(Narrowed {
                piece: Piece::default(),
                rest: Find::NONE,
            });
        };
        let Pieces {
            decided,
            main,
            apart,
        } = reduced.split(tuning.most_apart, script);
        let costing = cost_until(&decided.covering, &decided.covering.cover([]), context.stop)?;
        self.work += reduced.work + costing.work;
        script.costing(&decided.covering, &costing);
        script.end();

        let (mut total, mut on) = (
            costing
                .cost
                .saturating_add(parent.offset + reduced.constant),
            reduced.on,
        );
        for piece in apart {
            tracing::trace!(path = "piece apart");
            let (best, work) = Tree::solve(&piece.covering, context, script)?;
            total = total.saturating_add(best.cost);
            on.extend(
                best.on
                    .into_iter()
                    .map(|switch| switch.renamed(&piece.origin)),
            );
            self.work += work;
        }
        let on = parent.on.iter().copied().chain(
            on.into_iter()
                .map(|switch| switch.renamed(&parent.piece.origin)),
        );
        Some(Narrowed {
            piece: main,
            rest: Find {
                cost: total,
                on: on.collect(),
            },
        })
    }

    fn bound(&mut self, node: &Node, Narrowed { piece, rest }: Narrowed, context: Context) {
        let (covering, offset) = (&piece.covering, rest.cost);
        let mut relaxation = node.parent.warm.resume(&node.parent.piece.covering, &piece);
        let (exact, verdict) = tighten(
            &mut relaxation,
            covering,
            node,
            Context {
                cutoff: context.cutoff - offset,
                ..context
            },
        );
        self.work += relaxation.work;
        self.record.weighing = context
            .explains
            .then(|| (offset + exact.value(), exact.step()));
        if verdict == Verdict::Pruned {
            return;
        }

        let (bound, estimate) = (
            node.bound.max(offset + exact.value()),
            offset as f64 + exact.estimate(),
        );
        let leans_on = |switch: Switch| relaxation.leaning(switch) > 0.5;
        let payments = covering.cover(
            covering
                .undecided()
                .map(Switch::Pay)
                .filter(|&switch| leans_on(switch)),
        );
        let pending: Vec<_> = covering.with_quorum().collect();
        let Some(rounded) = complete(
            covering,
            payments,
            &pending,
            |it| leans_on(Switch::Open(it)),
            context.stop,
        ) else {
            return self.children.push(Node {
                bound,
                ..node.clone()
            });
        };
        self.work += rounded.work;
        debug_assert!(
            exact.value() <= rounded.cost,
            "no cover costs less than the bound"
        );
        let cutoff = context.cutoff.min(offset.saturating_add(rounded.cost));
        let origin = piece
            .origin
            .iter()
            .map(|&object| node.parent.piece.origin[object])
            .collect();
        let piece = Piece {
            covering: piece.covering,
            origin,
            members: Vec::new(),
        };
        if cutoff < context.cutoff {
            let on = rest
                .on
                .iter()
                .copied()
                .chain(piece.lift(&rounded.cover))
                .collect();
            self.find = Some(Find { cost: cutoff, on });
        }
        if bound >= cutoff {
            return;
        }
        // Whether the rules can be met does not depend on the payments.
        if rounded.relaxed.cost == NO_SOLUTION {
            let mut step = Script::new(context.explains);
            step.costing(&piece.covering, &rounded.relaxed);
            return self.record.weighing = Some((NO_SOLUTION, step));
        }

        let forced: Vec<_> = exact.forced(cutoff - offset).collect();
        let choice = branch::choose(&piece.covering, &relaxation, &forced)
            .filter(|_| verdict == Verdict::Settled);
        tracing::trace!(
            path = if forced.is_empty() {
                "nothing forced"
            } else {
                "forced"
            }
        );
        let parent = Arc::new(Subproblem {
            piece,
            offset,
            on: rest.on,
            warm: Warm::of(&relaxation),
        });
        let child = |branch: Option<Decision>| Node {
            parent: parent.clone(),
            decisions: forced.iter().copied().chain(branch).collect(),
            is_root: node.is_root && branch.is_none(),
            iterations: if branch.is_some() {
                0
            } else {
                node.iterations + relaxation.iterations
            },
            bound,
            estimate,
            page: node.page,
        };
        self.children = match choice {
            Some(likelier) => {
                vec![
                    child(Some(likelier)),
                    child(Some(Decision {
                        is_on: !likelier.is_on,
                        ..likelier
                    })),
                ]
            }
            None => vec![child(None)],
        };
        (self.record.forced, self.record.branch) = (forced, choice);
    }
}

/// Iterates until the bound prunes, or until branching is the better way on. Returns the best bound.
fn tighten(
    relaxation: &mut Relaxation,
    covering: &Covering,
    node: &Node,
    context: Context,
) -> (Bound, Verdict) {
    let (tuning, is_root) = (context.tuning, node.is_root);
    let mut best: Option<Bound> = None;
    loop {
        relaxation.iterate(tuning.iterations_per_bound, context.stop);
        let latest = relaxation.bound(covering, context.explains);
        let bound = best
            .filter(|best| best.estimate() > latest.estimate())
            .unwrap_or(latest);
        let is_warm = relaxation.iterations >= tuning.least_iterations;
        let is_near_enough = || {
            let value = relaxation.value();
            // Costs are whole, so any bound above the cutoff less 1 prunes.
            let shortfall = (context.cutoff as f64 - 1.0 - value).max(LEAST_SHORTFALL);
            (value - bound.estimate()).abs()
                < shortfall
                    * if is_root {
                        tuning.root_haste
                    } else {
                        tuning.haste
                    }
        };
        if bound.value() >= context.cutoff {
            return (bound, Verdict::Pruned);
        } else if node.iterations + relaxation.iterations >= tuning.most_iterations
            || (is_warm && is_near_enough())
        {
            return (bound, Verdict::Settled);
        } else if context.stop.is_due()
            || (is_root && is_warm && relaxation.work > context.root_work)
        {
            return (bound, Verdict::Unfinished);
        }
        best = Some(bound);
    }
}
