//! Rules that every weakly stable matching meets. See `models/rules.md`.

use super::Rules;
use crate::market::{Edge, OneSided, Tier};

impl Rules {
    /// Adds what weak stability implies. Without ties, that comes close to being stability.
    ///
    /// Two steps take turns, as in Irving and Manlove, *Finding large stable matchings* (2009).
    pub fn and_stability(mut self, market: &OneSided, most_turns: usize) -> Self {
        let mut applicants = market.applicants();
        for edges in applicants.iter_mut() {
            edges.sort_by_key(|&edge| market.priority[edge]);
        }
        for _ in 0..most_turns {
            let mut has_changed = false;
            for (college, applicants) in applicants.iter_mut_enumerated() {
                applicants.retain(|&edge| self.allows[edge]);
                has_changed |= self.make_offers(market, applicants, market.seats(college));
                has_changed |= self.turn_away(market, applicants, market.seats(college));
            }
            if !has_changed {
                break;
            }
        }
        self
    }

    /// A student whom the college cannot pass over gets it or something as good.
    fn make_offers(&mut self, market: &OneSided, applicants: &[Edge], seats: usize) -> bool {
        let lists = &market.lists;
        let first_without_seat = applicants
            .get(seats)
            .map_or(Tier::UNMATCHED, |&edge| market.priority[edge]);
        let mut has_changed = false;
        for &edge in applicants
            .iter()
            .take_while(|&&edge| market.priority[edge] < first_without_seat)
        {
            self.must_place[lists.owner(edge)] = true;
            for worse in lists
                .of(lists.owner(edge))
                .filter(|&other| lists.tier(other) > lists.tier(edge))
            {
                has_changed |= std::mem::take(&mut self.allows[worse]);
            }
        }
        has_changed
    }

    /// If enough students want the college more than anything else that they can get, it takes
    /// nobody below them.
    fn turn_away(&mut self, market: &OneSided, applicants: &[Edge], seats: usize) -> bool {
        let is_sole_best = |&&edge: &&Edge| {
            market
                .lists
                .down_to(edge)
                .all(|other| other == edge || !self.allows[other])
        };
        let last_needed = seats
            .checked_sub(1)
            .and_then(|last| applicants.iter().filter(is_sole_best).nth(last));
        let Some(cutoff) = last_needed.map(|&edge| market.priority[edge]) else {
            return false;
        };
        let below = applicants
            .iter()
            .filter(|&&edge| market.priority[edge] > cutoff);
        below.fold(false, |has_changed, &edge| {
            std::mem::take(&mut self.allows[edge]) | has_changed
        })
    }
}
