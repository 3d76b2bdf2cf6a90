//! The best deviation and its dual, by the linear program over the matching polytope.
//!
//! A bipartite market's basic dual solution is integer, and is the certificate as it stands. A
//! roommates market's need not be, so it is peeled: each step moves an integer piece of an optimal
//! dual from the weights to the certificate, and solves again. `models/verification.md` has the
//! proof.

use std::collections::BTreeSet;
use std::thread;

use super::{Dual, Evidence};
use crate::fault::Fault;
use crate::graph::{DisjointSets, Link, WeightedEdge, violated_odd_sets};
use crate::market::{Agent, Assignment, OneSided, Structure, TwoSided};
use crate::mip::{Linear, Optimum, Row};

const TOLERANCE: f64 = 1e-6;

/// HiGHS fixes a thread's scheduler at its first run there. A thread of its own keeps kopt's
/// settings apart from those of a caller who uses HiGHS too.
pub(super) fn prove_apart(
    structure: &Structure,
    assignment: &Assignment,
) -> Result<Evidence, Fault> {
    thread::scope(|scope| {
        let prover = thread::Builder::new().spawn_scoped(scope, || prove(structure, assignment));
        prover
            .map_err(Fault::no_thread)?
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn prove(structure: &Structure, assignment: &Assignment) -> Result<Evidence, Fault> {
    let (deviation, dual) = match structure {
        Structure::OneSided(market) => one_sided(market, assignment)?,
        Structure::TwoSided(market) => two_sided(market, assignment)?,
    };
    Ok(Evidence {
        improvers: assignment.improvers(structure.lists(), &deviation),
        deviation,
        dual,
    })
}

fn at_most(limit: f64, columns: impl IntoIterator<Item = usize>) -> Row {
    Row {
        lower: f64::NEG_INFINITY,
        upper: limit,
        terms: columns.into_iter().map(|column| (column, 1.0)).collect(),
    }
}

/// Maximises the weight of the columns, each of which counts against some of the `limits`.
fn packing(
    limits: &[f64],
    columns: impl Iterator<Item = (u32, impl IntoIterator<Item = usize>)>,
) -> Result<Linear, Fault> {
    let (mut costs, mut columns_at) = (Vec::new(), vec![Vec::new(); limits.len()]);
    for (column, (weight, rows)) in columns.enumerate() {
        costs.push((-f64::from(weight), 0.0, f64::INFINITY));
        for row in rows {
            columns_at[row].push(column);
        }
    }
    let mut program = Linear::new(costs)?;
    program.add_rows(
        limits
            .iter()
            .zip(columns_at)
            .map(|(&limit, columns)| at_most(limit, columns)),
    )?;
    Ok(program)
}

fn chosen<T: Copy>(items: &[T], values: &[f64]) -> impl Iterator<Item = T> {
    items
        .iter()
        .zip(values)
        .filter(|&(_, &value)| value > 0.5)
        .map(|(&item, _)| item)
}

fn one_sided(market: &OneSided, assignment: &Assignment) -> Result<(Assignment, Dual), Fault> {
    let agents = market.lists.agent_count();
    let envy: Vec<_> = assignment.envy(&market.lists).collect();
    let graph = market.graph(&envy);
    let rows = |link: &Link| {
        let rights = std::iter::once(link.right).chain(graph.rights[link.right].pool);
        std::iter::once(link.left).chain(rights.map(|right| agents + right))
    };
    let seats = graph.rights.iter().map(|right| right.capacity as f64);
    let limits: Vec<_> = std::iter::repeat_n(1.0, agents).chain(seats).collect();
    let optimum = packing(&limits, graph.links.iter().map(|link| (1, rows(link))))?.solve()?;
    let mut labels = optimum.duals.iter().map(|dual| (-dual).round() as u32);
    let dual = Dual {
        agent: labels.by_ref().take(agents).collect(),
        object: labels.by_ref().take(market.capacity.len()).collect(),
        group: labels.collect(),
        odd_sets: Vec::new(),
    };
    Ok((market.assignment(chosen(&envy, &optimum.values)), dual))
}

fn two_sided(market: &TwoSided, assignment: &Assignment) -> Result<(Assignment, Dual), Fault> {
    let agents = market.lists.agent_count();
    let (pairs, edges) = market.graph(|pair| market.envious_ends(assignment, pair));
    let program = packing(
        &vec![1.0; agents],
        edges.iter().map(|edge| (edge.weight, edge.ends)),
    )?;
    let mut polytope = Polytope {
        program,
        agents,
        edges,
        odd_sets: Vec::new(),
    };
    let mut optimum = polytope.maximise()?;
    let deviation = market.assignment(chosen(&pairs, &optimum.values));

    let mut dual = Dual {
        agent: market.lists.per_agent(0),
        ..Dual::default()
    };
    while polytope.edges.iter().any(|edge| edge.weight > 0) {
        polytope.peel(&optimum.duals, &mut dual)?;
        optimum = polytope.maximise()?;
    }
    Ok((deviation, dual))
}

/// The matching polytope, with the odd sets that have been needed so far.
struct Polytope {
    program: Linear,
    agents: usize,
    /// With the weight that the certificate does not cover yet.
    edges: Vec<WeightedEdge>,
    /// Their rows follow the agents'.
    odd_sets: Vec<Vec<usize>>,
}

impl Polytope {
    fn maximise(&mut self) -> Result<Optimum, Fault> {
        loop {
            let optimum = self.program.solve()?;
            let point: Vec<_> = self
                .edges
                .iter()
                .zip(&optimum.values)
                .map(|(edge, &value)| (edge.ends, value))
                .collect();
            let violated = violated_odd_sets(self.agents, &point);
            if violated.is_empty() {
                return Ok(optimum);
            }
            self.program.add_rows(violated.iter().map(|set| {
                let is_inside = |&column: &usize| {
                    self.edges[column]
                        .ends
                        .iter()
                        .all(|end| set.binary_search(end).is_ok())
                };
                at_most(
                    (set.len() / 2) as f64,
                    (0..self.edges.len()).filter(is_inside),
                )
            }))?;
            self.odd_sets.extend(violated);
        }
    }

    /// In each connected part of the uncovered edges, takes the first of these that exists: the
    /// whole parts of the labels, 1 for an agent whom every optimum matches, or the part as a set.
    fn peel(&mut self, duals: &[f64], dual: &mut Dual) -> Result<(), Fault> {
        let mut parts = DisjointSets::new(self.agents);
        for edge in self.edges.iter().filter(|edge| edge.weight > 0) {
            parts.join(edge.ends[0], edge.ends[1]);
        }
        let priced: Vec<_> = self
            .odd_sets
            .iter()
            .zip(&duals[self.agents..])
            .filter(|&(_, dual)| -dual > TOLERANCE)
            .map(|(set, _)| set)
            .collect();
        let mut taken = vec![0; self.agents];
        let mut is_in_set = vec![false; self.agents];
        for members in parts
            .groups()
            .into_iter()
            .filter(|members| members.len() > 1)
        {
            for &member in members.iter() {
                taken[member] = (TOLERANCE - duals[member]) as u32;
            }
            if members.iter().any(|&member| taken[member] > 0) {
                continue;
            }
            let labelled = members
                .iter()
                .copied()
                .find(|&member| -duals[member] > TOLERANCE);
            if let Some(member) = labelled.or_else(|| always_matched(&members, &priced)) {
                taken[member] = 1;
            } else {
                for &member in members.iter() {
                    is_in_set[member] = true;
                }
                dual.odd_sets
                    .push((members.into_iter().map(Agent::new).collect(), 1));
            }
        }
        for (label, taken) in dual.agent.iter_mut().zip(&taken) {
            *label += taken;
        }
        for (column, edge) in self
            .edges
            .iter_mut()
            .enumerate()
            .filter(|(_, edge)| edge.weight > 0)
        {
            let [a, b] = edge.ends;
            edge.weight = edge
                .weight
                .saturating_sub(taken[a] + taken[b] + u32::from(is_in_set[a] && is_in_set[b]));
            self.program.set_cost(column, -f64::from(edge.weight))?;
        }
        Ok(())
    }
}

/// Uncrosses the priced sets that cover `part`. Either they merge into the whole part, or an even
/// piece turns up, and every optimum matches the members of that.
fn always_matched(part: &[usize], priced: &[&Vec<usize>]) -> Option<usize> {
    let within = |set: &&Vec<usize>| {
        set.iter()
            .copied()
            .filter(|member| part.binary_search(member).is_ok())
            .collect()
    };
    let mut pending: Vec<BTreeSet<usize>> = priced.iter().map(within).collect();
    let mut union = BTreeSet::from([part[0]]);
    while let Some(position) = pending.iter().position(|set| !set.is_disjoint(&union)) {
        let set = pending.swap_remove(position);
        if let Some(even) = [&set, &(&set & &union)]
            .into_iter()
            .find(|piece| piece.len() % 2 == 0)
        {
            return even.first().copied();
        }
        union.extend(set);
    }
    None
}
