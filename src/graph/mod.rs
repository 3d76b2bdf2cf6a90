//! Flows and matchings with their duals. Nothing here knows of preferences.

mod bipartite;
mod blossom;
mod cheapest;
mod disjoint_sets;
mod flow;
mod network;
mod odd_cut;
mod odd_cycles;
mod pseudoflow;
mod transport;

pub(crate) use bipartite::{Bipartite, Link, Right};
#[cfg(test)]
use blossom::heaviest_matching;
pub(crate) use blossom::{WeightedEdge, heaviest_matching_while};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use network::{Arc, NetworkBuilder, Node};
pub(crate) use odd_cut::violated_odd_sets;
pub(crate) use odd_cycles::factor_critical_sets;
