//! Which odd sets a certificate could need, as far as the graph of acceptable pairs tells.
//!
//! The sets of a cheapest certificate can be taken to be factor-critical. Where those of a size are
//! few, they are listed, and a pair that is in none cannot lie inside a set of that size.

use index_vec::IndexVec;

use super::states::{CLASSES, States, size_of_class};
use crate::graph::factor_critical_sets;
use crate::market::{Agent, Edge, TwoSided};
use crate::solve::clock::Stop;
use crate::solve::tuning::LabelTuning;

pub struct SetClasses {
    /// How many classes are told apart. A bipartite market has none.
    pub count: usize,
    /// For the first few classes, all their sets.
    pub listed: Vec<Vec<Vec<Agent>>>,
    /// For each edge, the states of the sets that could hold its pair.
    pub inside: IndexVec<Edge, States>,
    /// No set around the agent has fewer members.
    pub smallest: IndexVec<Agent, usize>,
}

impl SetClasses {
    pub fn of(market: &TwoSided, tuning: &LabelTuning, stop: &Stop) -> Self {
        if market.is_bipartite() {
            return Self::new(market, 0, Vec::new());
        }
        let entries = market.lists.edge_count();
        let most = (tuning.listed_per_entry * entries).min(tuning.most_listed);
        let neighbours = market.neighbours();
        let mut listed = Vec::new();
        // The last class holds sets of any size, and cannot be listed.
        for size in (0..CLASSES - 1).map(size_of_class) {
            let Some(sets) = factor_critical_sets(&neighbours, size, most, || !stop.is_due())
            else {
                break;
            };
            let of_this_size = sets.into_iter().filter(|set| set.len() == size);
            listed.push(
                of_this_size
                    .map(|set| set.into_iter().map(Agent::new).collect())
                    .collect(),
            );
        }
        // Each class adds columns for every entry, and one that is not listed gains little.
        let count = if entries <= tuning.all_classes_entries {
            CLASSES
        } else {
            listed.len().max(1) + 1
        };
        Self::new(market, count, listed)
    }

    fn new(market: &TwoSided, count: usize, listed: Vec<Vec<Vec<Agent>>>) -> Self {
        let lists = &market.lists;
        let mut anywhere = States::NONE;
        for class in listed.len()..count {
            anywhere |= States::in_class(class);
        }
        let mut inside = lists.per_edge(anywhere);
        let mut smallest = lists.per_agent(size_of_class(listed.len()));
        for (class, sets) in listed.iter().enumerate() {
            for set in sets {
                for &member in set {
                    smallest[member] = smallest[member].min(set.len());
                    for edge in lists
                        .of(member)
                        .filter(|&it| set.contains(&market.partner(it)))
                    {
                        inside[edge] |= States::in_class(class);
                    }
                }
            }
        }
        Self {
            count,
            listed,
            inside,
            smallest,
        }
    }

    /// The states that an agent can have.
    pub fn states(&self) -> States {
        let mut states = States::WITHOUT_SETS;
        for class in 0..self.count {
            states |= States::in_class(class);
        }
        states
    }
}
