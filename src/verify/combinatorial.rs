//! The best deviation and its dual, by a flow or a weighted matching over the envied pairs.

use index_vec::IndexVec;

use crate::graph::heaviest_matching_while;
use crate::market::{Agent, Assignment, Group, Object, OneSided, Structure, TwoSided};

/// A [`super::Certificate`] without names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dual {
    pub agent: IndexVec<Agent, u32>,
    pub object: IndexVec<Object, u32>,
    pub group: IndexVec<Group, u32>,
    pub odd_sets: Vec<(Vec<Agent>, u32)>,
}

impl Dual {
    /// The objects that have a label, or whose group has.
    pub fn covered_objects(&self, market: &OneSided) -> impl Iterator<Item = Object> {
        market.objects().filter(|&it| {
            self.object[it] > 0 || market.group[it].is_some_and(|group| self.group[group] > 0)
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    /// d(M): the most agents who can be strictly better off at once.
    pub improvers: usize,
    pub deviation: Assignment,
    pub dual: Dual,
}

impl Evidence {
    pub fn find(structure: &Structure, assignment: &Assignment) -> Self {
        Self::find_while(structure, assignment, || true).expect("nothing calls it off")
    }

    /// Returns nothing if `keep_going` called it off. A one-sided market's flow is too quick for
    /// that.
    pub fn find_while(
        structure: &Structure,
        assignment: &Assignment,
        keep_going: impl Fn() -> bool,
    ) -> Option<Self> {
        match structure {
            Structure::OneSided(market) => Some(Self::one_sided(market, assignment)),
            Structure::TwoSided(market) => Self::two_sided_while(market, assignment, keep_going),
        }
    }

    pub fn one_sided(market: &OneSided, assignment: &Assignment) -> Self {
        let envy: Vec<_> = assignment.envy(&market.lists).collect();
        let largest = market.graph(&envy).largest_matching();
        // Whatever has no seats is in the cover for free, even if nobody envies it.
        let (mut object, mut group) = (market.per_object(0), market.per_group(0));
        for envied in envy.iter().map(|&edge| market.object[edge]) {
            object[envied] = largest.covers_right[envied.index()].into();
            if let Some(it) = market.group[envied] {
                group[it] = largest.covers_right[market.right_of(it)].into();
            }
        }
        Self {
            improvers: largest.chosen.len(),
            deviation: market.assignment(largest.chosen.iter().map(|&link| envy[link])),
            dual: Dual {
                agent: largest.covers_left.into_iter().map(u32::from).collect(),
                object,
                group,
                odd_sets: Vec::new(),
            },
        }
    }

    pub fn two_sided(market: &TwoSided, assignment: &Assignment) -> Self {
        Self::two_sided_while(market, assignment, || true).expect("nothing calls it off")
    }

    pub fn two_sided_while(
        market: &TwoSided,
        assignment: &Assignment,
        keep_going: impl Fn() -> bool,
    ) -> Option<Self> {
        let (pairs, edges) = market.graph(|pair| market.envious_ends(assignment, pair));
        let heaviest = heaviest_matching_while(market.lists.agent_count(), &edges, keep_going)?;
        let odd_sets = heaviest.odd_sets.into_iter().map(|(mut members, label)| {
            members.sort_unstable();
            (members.into_iter().map(Agent::new).collect(), label)
        });
        Some(Self {
            improvers: heaviest
                .chosen
                .iter()
                .map(|&edge| edges[edge].weight as usize)
                .sum(),
            deviation: market.assignment(heaviest.chosen.iter().map(|&edge| pairs[edge])),
            dual: Dual {
                agent: heaviest.label.into(),
                odd_sets: odd_sets.collect(),
                ..Dual::default()
            },
        })
    }
}
