//! The best deviation and its dual, by a flow or a weighted matching over the envied pairs.

use index_vec::IndexVec;

use crate::graph::heaviest_matching_while;
use crate::market::{Agent, Assignment, Object, OneSided, Structure, TwoSided};

/// A [`super::Certificate`] without names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dual {
    pub agent: IndexVec<Agent, u32>,
    pub object: IndexVec<Object, u32>,
    pub odd_sets: Vec<(Vec<Agent>, u32)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Proof {
    /// d(M): the most agents who can be strictly better off at once.
    pub improvers: usize,
    pub deviation: Assignment,
    pub dual: Dual,
}

impl Proof {
    pub fn find(structure: &Structure, assignment: &Assignment) -> Self {
        Self::find_while(structure, assignment, || true).expect("nothing calls it off")
    }

    /// Returns nothing if `keep_going` called it off. A one-sided market's flow is too quick for that.
    pub fn find_while(structure: &Structure, assignment: &Assignment, keep_going: impl Fn() -> bool) -> Option<Self> {
        match structure {
            Structure::OneSided(market) => Some(Self::one_sided(market, assignment)),
            Structure::TwoSided(market) => Self::two_sided_while(market, assignment, keep_going),
        }
    }

    pub fn one_sided(market: &OneSided, assignment: &Assignment) -> Self {
        let envy: Vec<_> = assignment.envy(&market.lists).collect();
        let mut graph = market.graph(&envy);
        // A seat that can never be filled keeps an object with more seats than agents out of the cover.
        graph.capacity =
            market.capacity.iter().map(|&seats| seats.min(market.lists.agent_count() as u64 + 1) as usize).collect();
        let largest = graph.largest_matching();
        let mut object = market.per_object(0);
        for &edge in &envy {
            object[market.object[edge]] = largest.covers_right[market.object[edge].index()].into();
        }
        Self {
            improvers: largest.chosen.len(),
            deviation: market.assignment(largest.chosen.iter().map(|&link| envy[link])),
            dual: Dual {
                agent: largest.covers_left.into_iter().map(u32::from).collect(),
                object,
                odd_sets: Vec::new(),
            },
        }
    }

    pub fn two_sided(market: &TwoSided, assignment: &Assignment) -> Self {
        Self::two_sided_while(market, assignment, || true).expect("nothing calls it off")
    }

    pub fn two_sided_while(market: &TwoSided, assignment: &Assignment, keep_going: impl Fn() -> bool) -> Option<Self> {
        let (pairs, edges) = market.graph(|pair| market.envious_ends(assignment, pair));
        let heaviest = heaviest_matching_while(market.lists.agent_count(), &edges, keep_going)?;
        let odd_sets = heaviest.odd_sets.into_iter().map(|(mut members, label)| {
            members.sort_unstable();
            (members.into_iter().map(Agent::new).collect(), label)
        });
        Some(Self {
            improvers: heaviest.chosen.iter().map(|&edge| edges[edge].weight as usize).sum(),
            deviation: market.assignment(heaviest.chosen.iter().map(|&edge| pairs[edge])),
            dual: Dual { agent: heaviest.label.into(), object: IndexVec::new(), odd_sets: odd_sets.collect() },
        })
    }
}
