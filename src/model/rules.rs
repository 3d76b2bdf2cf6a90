//! What a one-sided matching must meet, in the terms that a flow can express. See `models/rules.md`.

use index_vec::IndexVec;

use crate::market::{Agent, Edge, Object, OneSided};

/// These bind the matching, and never the deviations. Some matching must meet them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Whether the pair may be in the matching.
    pub allows: IndexVec<Edge, bool>,
    pub must_place: IndexVec<Agent, bool>,
    /// The fewest agents that an object may get.
    pub minimum: IndexVec<Object, usize>,
}

impl Rules {
    pub fn none(market: &OneSided) -> Self {
        let lists = &market.lists;
        Self { allows: lists.per_edge(true), must_place: lists.per_agent(false), minimum: market.per_object(0) }
    }

    /// The rules that exactly the largest matchings meet.
    ///
    /// By Kőnig's theorem, those are the matchings that place every agent of a least vertex cover,
    /// fill every object of it, and use no pair that it covers twice.
    pub fn of_max_size(market: &OneSided) -> Self {
        let lists = &market.lists;
        let largest = market.graph(&lists.edges().collect::<Vec<_>>()).largest_matching();
        let (must_place, is_full): (IndexVec<Agent, _>, IndexVec<Object, _>) =
            (largest.covers_left.into(), largest.covers_right.into());
        Self {
            allows: lists.edges().map(|edge| !(must_place[lists.owner(edge)] && is_full[market.object[edge]])).collect(),
            minimum: market.objects().map(|object| if is_full[object] { market.seats(object) } else { 0 }).collect(),
            must_place,
        }
    }
}
