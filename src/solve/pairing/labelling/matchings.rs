//! From a relaxation to a matching of a component, and from that to its exact cost.

use super::Labelling;
use super::domains::{Domains, Ends};
use super::relaxation::Relaxation;
use crate::graph::{WeightedEdge, heaviest_matching_while};
use crate::market::{Agent, Edge, Tier};
use crate::solve::clock::Stop;
use crate::solve::goal::NO_SOLUTION;
use crate::solve::schedule::Work;

/// A pair's share in the relaxation is rounded to so many steps. The blossom method needs a round
/// for each.
const WEIGHT_STEPS: u32 = 16;

/// Rounding and costing, for each entry.
pub const MATCHING_PER_ENTRY: Work = Work::nanos(200);

/// What each of a component's agents holds, in their order.
pub type Holdings = Vec<Option<Edge>>;

/// A matching's cost in its component.
pub struct Costed {
    pub cost: usize,
    /// A deviation that shows what the least labels leave uncovered.
    pub deviation: Vec<Edge>,
}

impl Labelling {
    /// The heaviest matching among `agents`, with `weight` for each pair that `may_take`.
    fn heaviest(
        &self,
        agents: &[Agent],
        weight: impl Fn(Edge, [usize; 2]) -> u32,
        stop: &Stop,
    ) -> Option<Vec<(Edge, WeightedEdge)>> {
        let (mut pairs, mut edges) = (Vec::new(), Vec::new());
        for (own, &agent) in agents.iter().enumerate() {
            for edge in self.market.lists.of(agent) {
                let Ok(other) = agents[..own].binary_search(&self.market.partner(edge)) else {
                    continue;
                };
                let weight = weight(edge, [own, other]);
                if weight > 0 {
                    pairs.push(edge);
                    edges.push(WeightedEdge {
                        ends: [own, other],
                        weight,
                    });
                }
            }
        }
        let chosen = heaviest_matching_while(agents.len(), &edges, || !stop.is_due())?.chosen;
        Some(
            chosen
                .into_iter()
                .map(|it| (pairs[it], edges[it]))
                .collect(),
        )
    }

    pub(super) fn is_in_full_set(&self, edge: Edge) -> bool {
        let set = self.full_set_of[self.market.lists.owner(edge)];
        set.is_some() && set == self.full_set_of[self.market.partner(edge)]
    }

    /// The matching of allowed pairs that agrees most with the relaxation. It places those first
    /// who must be placed. Returns nothing if it was stopped.
    pub fn round(
        &self,
        relaxation: &Relaxation,
        domains: &Domains,
        stop: &Stop,
    ) -> Option<Holdings> {
        let agents = relaxation.program.agents;
        let weight = |edge: Edge, ends: [usize; 2]| {
            if domains.holding[edge].is_empty() {
                return 0;
            }
            let must_place = ends
                .iter()
                .filter(|&&end| domains.single[agents[end]].is_empty());
            let duties = must_place.count() as u32 + 2 * u32::from(self.is_in_full_set(edge));
            let share = (relaxation.matched(edge) * WEIGHT_STEPS as f32).round() as u32;
            1 + share + 2 * WEIGHT_STEPS * duties
        };
        let mut holdings = vec![None; agents.len()];
        for (edge, WeightedEdge { ends, .. }) in self.heaviest(agents, weight, stop)? {
            holdings[ends[0]] = Some(edge);
            holdings[ends[1]] = Some(self.market.mirror[edge]);
        }
        Some(holdings)
    }

    /// The least price of a certificate in which each agent has at least the label that its domain
    /// asks for. Those labels keep every settled pair covered. Returns nothing if it was stopped.
    pub fn cost(
        &self,
        agents: &[Agent],
        holdings: &Holdings,
        domains: &Domains,
        ends: &Ends,
        stop: &Stop,
    ) -> Option<Costed> {
        let lists = &self.market.lists;
        let impossible = Some(Costed {
            cost: NO_SOLUTION,
            deviation: Vec::new(),
        });
        let labels = agents
            .iter()
            .zip(holdings)
            .map(|(&it, &held)| domains.states(it, held).least_label());
        let Some(labels) = labels.collect::<Option<Vec<_>>>() else {
            return impossible;
        };
        let envies = |edge: Edge, end: usize| {
            lists.tier(edge) < holdings[end].map_or(Tier::UNMATCHED, |held| lists.tier(held))
        };
        let envy = |edge: Edge, [own, other]: [usize; 2]| {
            u32::from(envies(edge, own)) + u32::from(envies(self.market.mirror[edge], other))
        };

        let mut outsiders = vec![0; self.full_sets.len()];
        for (own, &agent) in agents.iter().enumerate() {
            if let Some(set) = self.full_set_of[agent] {
                outsiders[set] +=
                    usize::from(!holdings[own].is_some_and(|it| self.is_in_full_set(it)));
            }
            let blocks = |edge: Edge| {
                let other = agents.binary_search(&self.market.partner(edge));
                other.is_ok_and(|other| envy(edge, [own, other]) == 2)
            };
            if self.is_stable && lists.of(agent).any(blocks) {
                return impossible;
            }
        }
        if outsiders.iter().any(|&count| count > 1) {
            return impossible;
        }

        let uncovered = |edge: Edge, pair: [usize; 2]| {
            let left = envy(edge, pair).saturating_sub(labels[pair[0]] + labels[pair[1]]);
            assert!(
                left == 0 || self.is_open(ends, edge),
                "labels cover a settled pair"
            );
            left
        };
        let deviation = self.heaviest(agents, uncovered, stop)?;
        let cost = labels.iter().sum::<u32>() + deviation.iter().map(|it| it.1.weight).sum::<u32>();
        Some(Costed {
            cost: cost as usize,
            deviation: deviation.into_iter().map(|it| it.0).collect(),
        })
    }
}
