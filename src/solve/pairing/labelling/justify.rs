//! The steps of a proof, in the numbers of the market as it was given.
//!
//! The search works on one component of a shuffled copy, so it numbers agents and edges otherwise.

use index_vec::IndexVec;

use super::Labelling;
use super::domains::{Branch, Fact};
use super::program::{Meaning, Program};
use super::states::SCALE;
use crate::market::{Agent, Edge};
use crate::solve::proof_log::{Event, Multipliers, ProofLog, Statement};

/// The given market's number of each agent and each edge. It is empty unless a proof is wanted.
#[derive(Clone, Default)]
pub struct Numbering {
    pub agents: IndexVec<Agent, usize>,
    pub edges: IndexVec<Edge, usize>,
}

impl Numbering {
    pub(super) fn agent(&self, agent: Agent) -> usize {
        self.agents.get(agent).copied().unwrap_or_default()
    }

    pub(super) fn edge(&self, edge: Edge) -> usize {
        self.edges.get(edge).copied().unwrap_or_default()
    }

    pub(super) fn group(&self, agents: &[Agent]) -> Vec<usize> {
        agents.iter().map(|&agent| self.agent(agent)).collect()
    }
}

impl Labelling {
    pub(super) fn branch(&self, fact: Fact, is_true: bool) -> Branch {
        let statement = match fact {
            Fact::Label(agent, label) => {
                Statement::LabelAtLeast(self.numbering.agent(agent), label)
            }
            Fact::InSet(agent) => Statement::InSet(self.numbering.agent(agent)),
            Fact::Envies(edge) => Statement::Envies(self.numbering.edge(edge)),
            Fact::Holds(edge) => Statement::Holds(self.numbering.edge(edge)),
        };
        Branch {
            fact,
            is_true,
            statement,
        }
    }

    /// The whole proof of this component, whose tree `prove` writes.
    pub fn component_proof(&self, prove: impl FnOnce(&mut ProofLog)) -> ProofLog {
        let mut proof = ProofLog::new(true);
        if !self.largest.is_empty() {
            let groups: Vec<_> = self
                .largest
                .iter()
                .map(|it| self.numbering.group(it))
                .collect();
            proof.record(Event::Largest(&groups));
        }
        prove(&mut proof);
        let mut log = ProofLog::new(true);
        log.record(Event::Component {
            classes: self.sets.count,
            listed: self.sets.listed.len(),
            agents: &self.numbering.agents.raw,
            proof: &proof,
        });
        log
    }

    pub(super) fn deviation_proof(&self, deviation: &[Edge], wants_proof: bool) -> ProofLog {
        let mut log = ProofLog::new(wants_proof);
        let entries: Vec<_> = deviation
            .iter()
            .map(|&edge| self.numbering.edge(edge))
            .collect();
        log.record(Event::Deviation(&entries));
        log
    }
}

/// The step that gives the bound of these `multipliers`, one for each row of the program.
pub fn dual_bound(program: &Program, multipliers: &[i64], cuts: &[Vec<Agent>]) -> ProofLog {
    let names = &program.problem.numbering;
    let mut words = Multipliers::new(SCALE);
    for (&meaning, &multiplier) in program.meanings.iter().zip(multipliers) {
        if multiplier == 0 {
            continue;
        }
        // The rows are numbered as in `models/two-sided-proofs.md`.
        let (row, about) = match meaning {
            Meaning::Agreement(edge) => (1, vec![names.edge(edge)]),
            Meaning::Covering(edge) => (2, vec![names.edge(edge)]),
            Meaning::Stability(edge) => (3, vec![names.edge(edge)]),
            Meaning::EnviousInside(edge, class) => (4, vec![names.edge(edge), class]),
            Meaning::ContentInside(edge, class) => (5, vec![names.edge(edge), class]),
            Meaning::LiftedInside(edge, class) => (6, vec![names.edge(edge), class]),
            Meaning::NestedInside(edge, class) => (7, vec![names.edge(edge), class]),
            Meaning::TwoPairs(agent, state) => (8, vec![names.agent(agent), state.index()]),
            Meaning::FewPairs(agent, state) => (9, vec![names.agent(agent), state.index()]),
            Meaning::ListedPair(edge, class) => (10, vec![names.edge(edge), class]),
            Meaning::ListedMember(agent, class) => (11, vec![names.agent(agent), class]),
            Meaning::Cut(cut) => (12, names.group(&cuts[cut])),
            Meaning::FullSet(set) => (13, names.group(&program.problem.full_sets[set][..1])),
            _ => unreachable!("only the rows between agents have multipliers"),
        };
        words.push(
            [row, multiplier]
                .into_iter()
                .chain(about.into_iter().map(|it| it as i64)),
        );
    }
    let mut log = ProofLog::new(true);
    log.record(Event::DualBound(&words));
    log
}
