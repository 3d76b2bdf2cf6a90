//! One visit to a node: reduce, split, bound, round, fix and branch.
//!
//! After each decision the problem is reduced and split again, so nodes shrink fast. Floating point
//! only steers the search: every bound that prunes or fixes is added up in integers.

use std::sync::Arc;

use super::apart::{self, Split};
use super::cost::cost_until;
use super::quorums::{Completed, complete};
use super::reduce::{Component, reduce};
use super::relax::{DualBound, Relaxation, Warm};
use super::subproblem::Remainder;
use super::{branch, justify};
use crate::model::{Binary, Covering, Decision};
use crate::solve::goal::NO_SOLUTION;
use crate::solve::proof_log::{Event, ProofLog};
use crate::solve::schedule::Work;
use crate::solve::tree::{Branching, Context, Incumbent, Node, Pseudocosts, Subproblem, Visit};

/// Splitting a reduced problem, for each entry.
const SPLITTING: Work = Work::nanos(30);

/// A relaxation that comes nearer to the cutoff than this is treated as if it were so far away.
const LEAST_SHORTFALL: f64 = 0.05;

/// To the pseudocosts, a relaxation that lies further above the cutoff is no better.
const USEFUL_EXCESS: f64 = 2.0;

impl Subproblem for Remainder {
    type Decision = Decision;
    /// The binaries that a cover turns on.
    type Solution = Vec<Binary>;

    fn visit(node: &Node<Self>, pseudocosts: &Pseudocosts, context: Context) -> Visit<Self> {
        let mut visit = Visit::new();
        let mut log = ProofLog::new(context.wants_proof);
        let Some(narrowed) = narrow(node, context, &mut visit.work, &mut log) else {
            // It was stopped, so the node stays open.
            visit.children.push(node.clone());
            return visit;
        };
        visit.record.reductions = log;
        if narrowed.offset >= context.cutoff {
            return visit;
        }
        if narrowed.open.origin.is_empty() {
            visit.incumbent = Some(Incumbent {
                cost: narrowed.offset,
                solution: narrowed.on,
            });
        } else {
            bound_and_branch(node, narrowed, pseudocosts, context, &mut visit);
        }
        visit
    }

    fn bytes(&self) -> usize {
        self.held_bytes()
    }

    fn decisions_down_to(&self, node: &Node<Self>) -> Vec<Decision> {
        self.decisions_until(&node.parent, &node.decisions)
    }
}

/// A node once its decisions are applied.
struct Narrowed {
    /// Its origin is in the node's parent.
    open: Component,
    /// What the rest costs, and the binaries of the tree's problem that it turns on.
    offset: usize,
    on: Vec<Binary>,
    most_apart: usize,
}

/// Applies the node's decisions, and solves all that falls off. Returns nothing if it was stopped.
fn narrow(
    node: &Node<Remainder>,
    context: Context,
    work: &mut Work,
    log: &mut ProofLog,
) -> Option<Narrowed> {
    if context.stop.is_due() {
        return None;
    }
    let (parent, tuning) = (&node.parent, &context.tuning.covers);
    let covering = &parent.component.covering;
    let budget = context.cutoff.saturating_sub(parent.offset + 1);
    let decisions = node.decisions.iter().copied();
    *work += SPLITTING * covering.size();
    let Some(reduced) = reduce(covering, decisions, budget, tuning.reduction_turns, log) else {
        return Some(Narrowed {
            open: Component::default(),
            offset: NO_SOLUTION,
            on: Vec::new(),
            most_apart: 0,
        });
    };
    reduced.log_waived_groups(log);
    let Split {
        decomposition,
        solutions,
        most_apart,
    } = apart::split(&reduced, parent, context, work)?;

    // Where nothing is left to decide, one flow gives the cost.
    let decided = &decomposition.decided.covering;
    let costing = cost_until(decided, &decided.cover([]), context.stop)?;
    *work += reduced.work + costing.work;
    let mut proofs = vec![justify::flow(decided, &costing, context.wants_proof)];
    let mut offset = costing
        .cost
        .saturating_add(parent.offset + reduced.constant);
    let mut on = reduced.on;

    for (component, solved) in decomposition.apart.iter().zip(solutions) {
        proofs.push(solved.proof.clone());
        match &solved.best {
            Some(best) => {
                offset = offset.saturating_add(best.cost);
                on.extend(best.solution.iter().map(|it| it.renamed(&component.origin)));
            }
            None => offset = NO_SOLUTION,
        }
    }
    justify::split(&decomposition, &proofs, log);

    let mut all_on = parent.on.clone();
    all_on.extend(on.iter().map(|it| it.renamed(&parent.component.origin)));
    Some(Narrowed {
        open: decomposition.main,
        offset,
        on: all_on,
        most_apart,
    })
}

fn bound_and_branch(
    node: &Node<Remainder>,
    narrowed: Narrowed,
    pseudocosts: &Pseudocosts,
    context: Context,
    visit: &mut Visit<Remainder>,
) {
    let Narrowed {
        mut open,
        offset,
        on,
        most_apart,
    } = narrowed;
    let parent = &node.parent;

    let mut relaxation = parent.warm.resume(&open);
    let own_context = Context {
        cutoff: context.cutoff - offset,
        ..context
    };
    let (dual_bound, verdict) = tighten(&mut relaxation, &open.covering, node, own_context);
    visit.work += relaxation.work;
    let value = offset as f64 + relaxation.value();
    visit.value = Some(value.min(context.cutoff as f64 + USEFUL_EXCESS));
    if context.wants_proof {
        visit.record.dual_bound = Some((offset + dual_bound.value(), dual_bound.step()));
    }
    if verdict == Verdict::Pruned {
        return;
    }
    let bound = node.bound.max(offset + dual_bound.value());

    // From here on, the component is named as in the tree's problem.
    for object in &mut open.origin {
        *object = parent.component.origin[*object];
    }
    open.members = Vec::new();

    let Some(rounded) = round(&open.covering, &relaxation, context) else {
        return visit.children.push(Node {
            bound,
            ..node.clone()
        });
    };
    visit.work += rounded.work;
    assert!(
        dual_bound.value() <= rounded.cost,
        "no cover costs less than the bound"
    );
    let cutoff = context.cutoff.min(offset.saturating_add(rounded.cost));
    if cutoff < context.cutoff {
        let solution = on
            .iter()
            .copied()
            .chain(open.lift(&rounded.cover))
            .collect();
        visit.incumbent = Some(Incumbent {
            cost: cutoff,
            solution,
        });
    }
    if bound >= cutoff {
        return;
    }
    // Whether the rules can be met does not depend on the payments.
    if rounded.relaxed.cost == NO_SOLUTION {
        let step = justify::flow(&open.covering, &rounded.relaxed, context.wants_proof);
        visit.record.dual_bound = Some((NO_SOLUTION, step));
        return;
    }

    let forced: Vec<_> = dual_bound.forced(cutoff - offset).collect();
    tracing::trace!(
        path = if forced.is_empty() {
            "nothing forced"
        } else {
            "forced"
        }
    );
    let variable = |binary: Binary| open.origin[binary.object()].index();
    let factor = |binary| pseudocosts.factor(variable(binary));
    let choice = match verdict {
        Verdict::Settled => branch::choose(&open.covering, &relaxation, &forced, factor),
        _ => None,
    };
    let branching = choice.map(|choice| Branching {
        variable: variable(choice.likelier.binary),
        value,
        expected_gain: choice.expected_gain,
    });
    let mut fixing = ProofLog::new(context.wants_proof);
    fixing.record(Event::Forced(&forced));
    let rest = Node {
        parent: Arc::new(Remainder {
            component: open,
            offset,
            on,
            warm: Warm::of(&relaxation),
            most_apart,
            cache: parent.cache.clone(),
        }),
        decisions: forced,
        bound,
        estimate: offset as f64 + dual_bound.estimate(),
        iterations: node.iterations + relaxation.iterations,
        branching,
        ..*node
    };
    visit.go_on(rest, fixing, choice.map(|choice| choice.likelier));
}

/// The cover nearest to the relaxation, with its cost. Returns nothing if it was stopped.
fn round(covering: &Covering, relaxation: &Relaxation, context: Context) -> Option<Completed> {
    let rounds_up = |binary: Binary| relaxation.lp_value(binary) > 0.5;
    let paid = covering
        .undecided()
        .map(Binary::Pay)
        .filter(|&it| rounds_up(it));
    let pending: Vec<_> = covering.with_quorum().collect();
    let leans_open = |object| rounds_up(Binary::Open(object));
    complete(
        covering,
        covering.cover(paid),
        &pending,
        leans_open,
        context.stop,
    )
}

/// How the iterations in a node ended.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Pruned,
    /// More would gain less than branching.
    Settled,
    /// They would gain more, but the visit is over.
    Unfinished,
}

/// Iterates until the bound prunes, or until branching is the better way on. Returns the best
/// bound.
fn tighten(
    relaxation: &mut Relaxation,
    covering: &Covering,
    node: &Node<Remainder>,
    context: Context,
) -> (DualBound, Verdict) {
    let tuning = &context.tuning.covers;
    let tolerance = if node.is_root {
        tuning.root_tolerance
    } else {
        tuning.tolerance
    };
    let mut earlier: Option<DualBound> = None;
    loop {
        relaxation.iterate(tuning.iterations_per_bound, context.stop);
        let latest = relaxation.bound(covering, context.wants_proof);
        let best = match earlier {
            Some(earlier) if earlier.estimate() > latest.estimate() => earlier,
            _ => latest,
        };
        if best.value() >= context.cutoff {
            return (best, Verdict::Pruned);
        }
        if node.iterations + relaxation.iterations >= tuning.most_iterations {
            return (best, Verdict::Settled);
        }
        let is_warm = relaxation.iterations >= tuning.least_iterations;
        if is_warm {
            let value = relaxation.value();
            // Costs are whole, so any bound above the cutoff less 1 prunes.
            let shortfall = (context.cutoff as f64 - 1.0 - value).max(LEAST_SHORTFALL);
            if (value - best.estimate()).abs() < shortfall * tolerance {
                return (best, Verdict::Settled);
            }
        }
        let is_round_over = node.is_root && is_warm && relaxation.work > context.root_work;
        if is_round_over || context.stop.is_due() {
            return (best, Verdict::Unfinished);
        }
        earlier = Some(best);
    }
}
