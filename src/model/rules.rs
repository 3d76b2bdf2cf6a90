//! What a one-sided matching must meet, in the terms that a flow can express. See `models/rules.md`.

use index_vec::IndexVec;

use crate::market::{Agent, Edge, Object, OneSided, Tier};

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
            allows: lists
                .edges()
                .map(|edge| !(must_place[lists.owner(edge)] && is_full[market.object[edge]]))
                .collect(),
            minimum: market.objects().map(|object| if is_full[object] { market.seats(object) } else { 0 }).collect(),
            must_place,
        }
    }

    #[cfg(test)]
    pub fn are_met_by(&self, market: &OneSided, assignment: &crate::market::Assignment) -> bool {
        assignment.edges().all(|edge| self.allows[edge])
            && market.lists.agents().all(|agent| assignment[agent].is_some() || !self.must_place[agent])
            && market.load(assignment).iter().zip(&self.minimum).all(|(load, minimum)| load >= minimum)
    }

    /// Rules that every weakly stable matching meets. Without ties, they come close to being stability.
    ///
    /// Two steps take turns, as in Irving and Manlove, *Finding large stable matchings* (2009).
    pub fn implied_by_stability(market: &OneSided, most_turns: usize) -> Self {
        let mut rules = Self::none(market);
        let mut applicants = market.applicants();
        applicants.iter_mut().for_each(|edges| edges.sort_by_key(|&edge| market.priority[edge]));
        for _ in 0..most_turns {
            let mut has_changed = false;
            for (college, applicants) in applicants.iter_mut_enumerated() {
                applicants.retain(|&edge| rules.allows[edge]);
                has_changed |= rules.make_offers(market, applicants, market.seats(college));
                has_changed |= rules.turn_away(market, applicants, market.seats(college));
            }
            if !has_changed {
                break;
            }
        }
        rules
    }

    /// A student whom the college cannot pass over gets it or something as good.
    fn make_offers(&mut self, market: &OneSided, applicants: &[Edge], seats: usize) -> bool {
        let lists = &market.lists;
        let first_without_seat = applicants.get(seats).map_or(Tier::UNMATCHED, |&edge| market.priority[edge]);
        let mut has_changed = false;
        for &edge in applicants.iter().take_while(|&&edge| market.priority[edge] < first_without_seat) {
            self.must_place[lists.owner(edge)] = true;
            for worse in lists.of(lists.owner(edge)).filter(|&other| lists.tier(other) > lists.tier(edge)) {
                has_changed |= std::mem::take(&mut self.allows[worse]);
            }
        }
        has_changed
    }

    /// If enough students want the college more than anything else that they can get, it takes nobody below them.
    fn turn_away(&mut self, market: &OneSided, applicants: &[Edge], seats: usize) -> bool {
        let is_sole_best =
            |&&edge: &&Edge| market.lists.down_to(edge).all(|other| other == edge || !self.allows[other]);
        let last_needed = seats.checked_sub(1).and_then(|last| applicants.iter().filter(is_sole_best).nth(last));
        let Some(cutoff) = last_needed.map(|&edge| market.priority[edge]) else { return false };
        let below = applicants.iter().filter(|&&edge| market.priority[edge] > cutoff);
        below.fold(false, |has_changed, &edge| std::mem::take(&mut self.allows[edge]) | has_changed)
    }
}
