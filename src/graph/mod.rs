//! Flows and matchings with their duals. Nothing here knows of preferences.

mod bipartite;
mod blossom;
mod cheapest;
mod components;
mod flow;
mod odd_cut;

pub(crate) use bipartite::{Bipartite, Link};
pub(crate) use blossom::{WeightedEdge, heaviest_matching};
pub(crate) use components::Components;
pub(crate) use flow::{Arc, Network, NetworkBuilder, Node};
pub(crate) use odd_cut::violated_odd_sets;
