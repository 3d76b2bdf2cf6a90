//! The method `min-total-rank` under every rule.
//!
//! A flow or a weighted matching meets all rules but optional minimums. With those the problem is
//! NP-hard, and goes to HiGHS unless the flow happens to meet them.

use std::time::Duration;

use crate::classic;
use crate::fault::Fault;
use crate::market::{Assignment, Market};
use crate::mip::{Guidance, Outcome, SolverCounts, Values, Watcher};
use crate::model::{self, MatchingProgram, Seats};
use crate::rules::Rules;
use crate::solve::Options;

/// Returns nothing if no matching meets the rules, or if `keep_going` called it off.
pub(super) fn least_total_rank(
    market: &Market,
    options: &Options,
    keep_going: &dyn Fn() -> bool,
) -> Option<Assignment> {
    let structure = market.structure();
    let rules = Rules::given(market, &options.claim()).ok()?;
    let relaxed = classic::least_total_rank(market, &rules, keep_going)?;
    if rules.allow(structure, &relaxed) {
        return Some(relaxed);
    }
    if !rules.has_quorums() {
        return None;
    }
    let MatchingProgram { program, seats } = model::least_rank(structure, &rules);
    let mut latest = Latest {
        market,
        seats,
        keep_going,
        time_limit: options.time_limit,
        found: None,
    };
    let outcome = program
        .solve(Guidance::None, options.seed, &mut latest)
        .ok()?;
    let found = latest.found.filter(|_| outcome == Outcome::Finished)?;
    assert!(
        rules.allow(structure, &found),
        "the program states every rule"
    );
    Some(found)
}

/// Keeps the last solution that HiGHS reports.
struct Latest<'a> {
    market: &'a Market,
    seats: Seats,
    keep_going: &'a dyn Fn() -> bool,
    time_limit: Option<Duration>,
    found: Option<Assignment>,
}

impl Watcher for Latest<'_> {
    fn found(&mut self, values: &Values) -> Result<(), Fault> {
        self.found = Some(self.seats.decode(self.market.structure(), values));
        Ok(())
    }

    fn bounded(&mut self, _: usize) {}

    fn wants_more(&mut self, _: SolverCounts) -> bool {
        (self.keep_going)()
    }

    fn time_left(&self) -> Option<Duration> {
        self.time_limit
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use super::*;
    use crate::market::Model;
    use crate::testing::{allowed_matchings, random_requests};

    #[test]
    fn no_allowed_matching_places_more_or_as_many_at_a_lower_total_rank() {
        for (label, market, options) in random_requests(Model::ALL, 6, 0..400) {
            let options = Options {
                max_size: false,
                stable: false,
                ..options
            };
            let score = |matching: &Assignment| {
                let tiers = matching
                    .edges()
                    .map(|edge| market.lists().tier(edge).index());
                (Reverse(matching.placed()), tiers.sum::<usize>())
            };
            let allowed = allowed_matchings(&market, &options);
            let found = least_total_rank(&market, &options, &|| true);
            assert!(found.iter().all(|it| allowed.contains(it)), "{label}");
            assert_eq!(
                found.as_ref().map(score),
                allowed.iter().map(score).min(),
                "{label}"
            );
        }
    }
}
