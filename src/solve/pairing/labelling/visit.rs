//! One visit to a node: propagate, split, bound, cut, round, fix and branch.

use std::sync::Arc;

use super::bound::{BOUND_PER_NONZERO, ScanBound};
use super::domains::{Branch, Domains, Ends, partners};
use super::matchings::{Holdings, MATCHING_PER_ENTRY};
use super::pdhg::WarmStart;
use super::program::Program;
use super::relaxation::Relaxation;
use super::{Labelling, branch, cuts, justify};
use crate::market::{Agent, Edge};
use crate::solve::goal::NO_SOLUTION;
use crate::solve::proof_log::{Event, ProofLog};
use crate::solve::schedule::Work;
use crate::solve::tree::{Context, Incumbent, Node, Pseudocosts, Subproblem, Tree, Visit};

const PROPAGATION_PER_ENTRY: Work = Work::nanos(150);

/// A root is solved again while it gets one new cut for so many that it has.
const KNOWN_PER_NEW_CUT: usize = 10;

/// A relaxation that comes nearer to the cutoff than this is treated as if it were so far away.
const LEAST_SHORTFALL: f64 = 0.05;

/// The agents that are still open at a node, and what they may do.
pub struct OpenAgents {
    problem: Arc<Labelling>,
    /// In rising order.
    agents: Vec<Agent>,
    domains: Domains,
    /// What the other agents cost, and the pairs that they hold.
    offset: usize,
    pairs: Vec<Edge>,
    cuts: Arc<Vec<Vec<Agent>>>,
    warm: Arc<WarmStart>,
    /// The branches from the root to here.
    path: Vec<Branch>,
}

impl OpenAgents {
    pub fn all(problem: &Arc<Labelling>) -> Self {
        Self {
            problem: problem.clone(),
            agents: problem.market.lists.agents().collect(),
            domains: problem.domains.clone(),
            offset: 0,
            pairs: Vec::new(),
            cuts: Arc::default(),
            warm: Arc::default(),
            path: Vec::new(),
        }
    }

    /// The same, with the cuts of `other` and the values that its relaxation has reached.
    pub fn warmed_by(self, other: &Self) -> Self {
        Self {
            cuts: other.cuts.clone(),
            warm: other.warm.clone(),
            ..self
        }
    }

    /// A problem of its own for some of its `agents`.
    fn component(&self, agents: Vec<Agent>) -> Self {
        Self {
            problem: self.problem.clone(),
            agents,
            domains: self.domains.clone(),
            offset: 0,
            pairs: Vec::new(),
            cuts: self.cuts.clone(),
            warm: self.warm.clone(),
            path: Vec::new(),
        }
    }

    fn entries(&self) -> usize {
        self.agents
            .iter()
            .map(|&agent| self.problem.market.lists.of(agent).len())
            .sum()
    }

    fn incumbent(&self, cost: usize, holdings: Holdings) -> Incumbent<Vec<Edge>> {
        let pairs = self
            .pairs
            .iter()
            .copied()
            .chain(holdings.into_iter().flatten());
        Incumbent {
            cost,
            solution: pairs.collect(),
        }
    }
}

impl Subproblem for OpenAgents {
    type Decision = Branch;
    /// The edges that a matching holds.
    type Solution = Vec<Edge>;

    fn visit(node: &Node<Self>, _: &Pseudocosts, context: Context) -> Visit<Self> {
        let mut visit = Visit::new();
        let mut rest = node.parent.component(node.parent.agents.clone());
        rest.offset = node.parent.offset;
        rest.pairs = node.parent.pairs.clone();
        rest.path = [&node.parent.path[..], &node.decisions].concat();
        for &branch in &node.decisions {
            rest.domains.decide(&rest.problem.market.lists, branch);
        }
        visit.work += PROPAGATION_PER_ENTRY * rest.entries();
        let mut log = ProofLog::new(context.wants_proof);
        log.record(Event::Propagated);
        let Some(ends) = rest.domains.propagate(&rest.problem, &rest.agents) else {
            visit.record.reductions = log;
            return visit;
        };
        if solve_what_falls_off(&mut rest, &ends, context, &mut visit.work, &mut log).is_none() {
            // It was stopped, so the node stays open.
            visit.children.push(node.clone());
            return visit;
        }
        visit.record.reductions = log;
        if rest.offset >= context.cutoff {
            return visit;
        }
        if rest.agents.is_empty() {
            visit.incumbent = Some(rest.incumbent(rest.offset, Vec::new()));
        } else {
            bound_and_branch(node, rest, &ends, context, &mut visit);
        }
        visit
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.agents[..])
            + size_of_val(&self.pairs[..])
            + self.domains.bytes()
            + self.warm.bytes()
    }

    fn decisions_down_to(&self, node: &Node<Self>) -> Vec<Branch> {
        [&node.parent.path[self.path.len()..], &node.decisions].concat()
    }
}

/// Leaves in `rest` the largest component, and any others that are too large to solve on the spot.
/// Returns nothing if it was stopped.
fn solve_what_falls_off(
    rest: &mut OpenAgents,
    ends: &Ends,
    context: Context,
    work: &mut Work,
    log: &mut ProofLog,
) -> Option<()> {
    let problem = rest.problem.clone();
    let lists = &problem.market.lists;
    let is_decided = |agents: &Vec<Agent>| {
        agents
            .iter()
            .all(|&it| rest.domains.has_one_partner(lists, it))
    };
    let (decided, mut open): (Vec<_>, Vec<_>) = problem
        .components(ends, &rest.agents)
        .into_iter()
        .partition(is_decided);

    // Where every partner is known, one weighted matching gives the cost.
    let mut decided = decided.concat();
    decided.sort_unstable();
    let only_partner = |&agent: &Agent| {
        partners(lists, agent)
            .find(|&it| !rest.domains.states(agent, it).is_empty())
            .flatten()
    };
    let holdings: Holdings = decided.iter().map(only_partner).collect();
    let costed = problem.cost(&decided, &holdings, &rest.domains, ends, context.stop)?;
    rest.offset = rest.offset.saturating_add(costed.cost);
    rest.pairs.extend(holdings.into_iter().flatten());

    let (mut groups, mut proofs) = (Vec::new(), Vec::new());
    if !decided.is_empty() {
        groups.push(problem.numbering.group(&decided));
        proofs.push(problem.deviation_proof(&costed.deviation, context.wants_proof));
    }

    open.sort_by_key(Vec::len);
    let mut kept = open.pop().unwrap_or_default();
    for agents in open {
        if agents.len() > context.tuning.labels.most_apart || rest.offset >= context.cutoff {
            kept.extend(agents);
            continue;
        }
        tracing::trace!(path = "agents apart");
        groups.push(problem.numbering.group(&agents));
        let solved = Tree::solve(rest.component(agents), Work::UNLIMITED, context)?;
        assert!(solved.is_finished);
        *work += solved.work;
        proofs.push(solved.proof);
        match solved.best {
            Some(best) => {
                rest.offset = rest.offset.saturating_add(best.cost);
                rest.pairs.extend(best.solution);
            }
            None => rest.offset = NO_SOLUTION,
        }
    }
    log.record(Event::FellOff {
        groups: &groups,
        proofs: &proofs,
    });
    kept.sort_unstable();
    rest.agents = kept;
    Some(())
}

fn bound_and_branch(
    node: &Node<OpenAgents>,
    mut rest: OpenAgents,
    ends: &Ends,
    context: Context,
    visit: &mut Visit<OpenAgents>,
) {
    let (problem, offset) = (rest.problem.clone(), rest.offset);
    let mut cutoff = context.cutoff;
    let program = Program::new(&problem, &rest.agents, &rest.domains, ends, &rest.cuts);
    let mut relaxation = Relaxation::new(program, &rest.warm);
    let (dual_bound, mut is_settled) = tighten(
        &mut relaxation,
        &rest.domains,
        node,
        Context {
            cutoff: cutoff - offset,
            ..context
        },
    );
    visit.work += relaxation.pdhg.work;
    let own_bound = offset.saturating_add(dual_bound.value());
    if context.wants_proof {
        let step = justify::dual_bound(&relaxation.program, &dual_bound.multipliers, &rest.cuts);
        visit.record.dual_bound = Some((own_bound, step));
    }
    let bound = node.bound.max(own_bound);
    if bound >= cutoff {
        return;
    }

    visit.work += MATCHING_PER_ENTRY * rest.entries();
    if let Some(holdings) = problem.round(&relaxation, &rest.domains, context.stop)
        && let Some(costed) =
            problem.cost(&rest.agents, &holdings, &rest.domains, ends, context.stop)
        && offset.saturating_add(costed.cost) < cutoff
    {
        cutoff = offset + costed.cost;
        visit.incumbent = Some(rest.incumbent(cutoff, holdings));
    }
    if bound >= cutoff {
        return;
    }

    let new_cuts = cuts::separate(&relaxation, &rest.cuts);
    let iterations = node.iterations + relaxation.pdhg.iterations;
    let are_many = new_cuts.len() * KNOWN_PER_NEW_CUT > rest.cuts.len();
    if node.is_root && are_many && iterations < context.tuning.labels.most_root_iterations {
        tracing::trace!(path = "cuts");
        is_settled = false;
    }
    let limit = if cutoff == NO_SOLUTION {
        NO_SOLUTION
    } else {
        cutoff - offset
    };
    let fixed = dual_bound.fixed(&relaxation.program, &rest.domains, limit);
    let mut fixing = ProofLog::new(context.wants_proof);
    fixing.record(Event::Pruned(limit));
    let branch = if is_settled {
        branch::choose(&relaxation, &fixed, ends)
    } else {
        None
    };

    rest.warm = Arc::new(relaxation.warm_start());
    rest.domains = fixed;

    if !new_cuts.is_empty() {
        Arc::make_mut(&mut rest.cuts).extend(new_cuts);
    }
    let estimate = node.estimate.max(offset as f64 + dual_bound.estimate());
    let next = Node {
        parent: Arc::new(rest),
        decisions: Vec::new(),
        bound,
        estimate,
        iterations,
        ..*node
    };
    visit.go_on(next, fixing, branch);
}

/// Iterates until the bound prunes, or the visit is over. Returns the best bound, and whether more
/// iterations would gain less than branching.
fn tighten(
    relaxation: &mut Relaxation,
    domains: &Domains,
    node: &Node<OpenAgents>,
    context: Context,
) -> (ScanBound, bool) {
    let tuning = &context.tuning.labels;
    let Relaxation { program, pdhg } = relaxation;
    let (tolerance, most_iterations) = if node.is_root {
        (tuning.root_tolerance, tuning.most_root_iterations)
    } else {
        (tuning.tolerance, tuning.most_iterations)
    };
    let mut earlier: Option<ScanBound> = None;
    loop {
        let so_far = node.iterations + pdhg.iterations;
        pdhg.run_period(
            (so_far / 2).clamp(tuning.shortest_period, tuning.longest_period),
            context.stop,
        );
        pdhg.work += BOUND_PER_NONZERO * program.linear.nonzeros();
        let latest = ScanBound::new(program, domains, pdhg);
        let best = match earlier {
            Some(earlier) if earlier.estimate() > latest.estimate() => earlier,
            _ => latest,
        };
        let value = pdhg.value(&program.linear);
        // Costs are whole, so any bound above the cutoff less 1 prunes.
        let shortfall =
            (context.cutoff as f64 - 1.0 - value).clamp(LEAST_SHORTFALL, tuning.most_shortfall);
        let is_settled = (value - best.estimate()).abs() < shortfall * tolerance
            || node.iterations + pdhg.iterations >= most_iterations;
        // A root pauses for new cuts and a new cutoff.
        let is_pause_due = node.is_root
            && pdhg.iterations >= tuning.iterations_per_root_visit.min(node.iterations);
        if best.value() >= context.cutoff || is_settled || is_pause_due || context.stop.is_due() {
            return (best, is_settled);
        }
        earlier = Some(best);
    }
}
