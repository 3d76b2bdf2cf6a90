//! The price of k-stability: the smallest k for each number of people who must be placed.
//!
//! Each point is one search under [`Options::min_placed`]. The smallest k never falls as that
//! number rises. So a bound also holds for all larger numbers, and a matching serves all smaller
//! ones.

use std::time::{Duration, Instant};

use itertools::Itertools;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::market::Market;
use crate::rules::Rule;
use crate::solve::{Goal, Options, Progress, Solution, SolveError, Status, solve_with_progress};

/// Under a time limit, each search for an end of the curve gets the time that is left over this.
const SHARES_FOR_AN_END: u32 = 8;
/// The same for trying to place more at the same k. A yes comes quickly, and a no may take long.
const SHARES_FOR_A_PROBE: u32 = 40;
/// Under a time limit, all points are first brought within so many per cent, which no plot shows.
/// Some take far longer for that than others, so each may have a large share.
const FIRST_GAP: f64 = 0.2;
const SHARES_FOR_FIRST_GAP: u32 = 2;

/// The curve of k against the number placed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Tradeoff {
    /// The number of voters.
    pub agents: usize,
    /// The rules that all points hold under, besides the market's groups and minimums.
    pub rules: Vec<Rule>,
    /// From the most that the smallest k places, to the most that can be placed. There are none if
    /// no matching was found that meets the rules.
    pub points: Vec<TradeoffPoint>,
    /// Whether every search ended by itself. If not, the ends of the curve may be off too.
    pub complete: bool,
}

/// The smallest k among the matchings that place at least so many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TradeoffPoint {
    /// How many must be placed.
    pub placed: usize,
    /// The k of the best such matching that was found.
    pub k: usize,
    /// None of them has a smaller k.
    pub k_lower_bound: usize,
    /// `optimal` if the two are equal, and otherwise `feasible`.
    pub status: Status,
}

/// At most so many `points` of the curve, evenly spaced, for house allocation or college admission.
///
/// It takes the rules, the gap and the threads of `options`. Their time limit is for all points
/// together.
///
/// ```
/// let market = kopt::generate::same_list(3)?;
/// let curve = kopt::tradeoff(&market, &kopt::Options::default(), 20)?;
/// assert_eq!((curve.points[0].placed, curve.points[0].k), (3, 3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn tradeoff(market: &Market, options: &Options, points: usize) -> Result<Tradeoff, SolveError> {
    tradeoff_with_progress(market, options, points, |_, _| {})
}

/// Like [`tradeoff`], and calls `report` with the number that must be placed and the bounds for it.
pub fn tradeoff_with_progress(
    market: &Market,
    options: &Options,
    points: usize,
    report: impl FnMut(usize, Progress),
) -> Result<Tradeoff, SolveError> {
    trace(market, options, points, None, report)
}

/// The `optimum` under the rules alone need not be sought again if it is known.
pub(crate) fn trace(
    market: &Market,
    options: &Options,
    points: usize,
    optimum: Option<Solution>,
    report: impl FnMut(usize, Progress),
) -> Result<Tradeoff, SolveError> {
    if !market.model().is_one_sided() {
        return Err(SolveError::NoMinPlaced);
    }
    let mut tracer = Tracer {
        market,
        options,
        report,
        started: Instant::now(),
        searches: Vec::new(),
        is_complete: true,
        gap: options.gap,
    };
    let least = options.min_placed.unwrap_or(0);
    match optimum {
        Some(optimum) => tracer.note(least, &optimum),
        None => tracer.search(least, false, SHARES_FOR_AN_END)?,
    }
    let mut wanted = Vec::new();
    if let Some((k, _)) = tracer.searches[0].found {
        let last = tracer.most_placed()?;
        let first = tracer.most_placed_at(k, last)?;
        let count = points.min(last - first + 1);
        wanted.extend((0..count).map(|it| first + it * (last - first) / (count - 1).max(1)));
    }
    let are_ends_known = tracer.is_complete;
    let gap = options.gap.unwrap_or(0.0);
    if options.time_limit.is_some() && gap < FIRST_GAP {
        tracer.refine(&wanted, FIRST_GAP, SHARES_FOR_FIRST_GAP)?;
    }
    tracer.refine(
        &wanted,
        gap,
        if gap < FIRST_GAP {
            u32::MAX
        } else {
            SHARES_FOR_FIRST_GAP
        },
    )?;
    let are_close = wanted.iter().all(|&placed| tracer.is_within(placed, gap));
    Ok(Tradeoff {
        agents: market.agents(),
        rules: Rule::of(&options.claim()),
        points: wanted
            .into_iter()
            .map(|placed| tracer.point(placed))
            .collect(),
        complete: are_ends_known && are_close,
    })
}

/// What one search has shown about the matchings that place at least `least`.
struct Searched {
    least: usize,
    bound: Option<usize>,
    /// The k of its matching, and how many that places.
    found: Option<(usize, usize)>,
}

struct Tracer<'a, F> {
    market: &'a Market,
    options: &'a Options,
    report: F,
    started: Instant,
    searches: Vec<Searched>,
    is_complete: bool,
    /// That of the next search.
    gap: Option<f64>,
}

impl<F: FnMut(usize, Progress)> Tracer<'_, F> {
    /// Searches among the matchings that place at least `least`, or the most if `is_largest`. It
    /// takes one of so many `shares` of the time that is left.
    fn search(&mut self, least: usize, is_largest: bool, shares: u32) -> Result<(), SolveError> {
        let left = self
            .options
            .time_limit
            .map(|it| it.saturating_sub(self.started.elapsed()));
        let is_over = left == Some(Duration::ZERO) || self.options.interrupt.is_triggered();
        // Even a search without any time takes a few flows. The two ends are worth that.
        if is_over && !is_largest && !self.searches.is_empty() {
            self.is_complete = false;
            return Ok(());
        }
        let options = Options {
            goal: Goal::MinK,
            min_placed: (least > 0).then_some(least),
            max_size: self.options.max_size || is_largest,
            time_limit: left.map(|left| left / shares),
            proof: false,
            gap: self.gap,
            ..self.options.clone()
        };
        let solution = solve_with_progress(self.market, &options, |it| (self.report)(least, it))?;
        self.note(least, &solution);
        Ok(())
    }

    /// Searches each of the `wanted` points that is not within `gap`. The time that is left is
    /// shared among those, in at most `most_shares`.
    fn refine(&mut self, wanted: &[usize], gap: f64, most_shares: u32) -> Result<(), SolveError> {
        self.gap = (gap > 0.0).then_some(gap);
        for (position, &placed) in wanted.iter().enumerate() {
            if !self.is_within(placed, gap) {
                let open = wanted[position..]
                    .iter()
                    .filter(|&&it| !self.is_within(it, gap));
                self.search(placed, false, most_shares.min(open.count() as u32))?;
            }
        }
        Ok(())
    }

    fn is_within(&self, placed: usize, gap: f64) -> bool {
        let TradeoffPoint {
            k, k_lower_bound, ..
        } = self.point(placed);
        Progress {
            k: Some(k),
            k_lower_bound,
        }
        .is_within(gap)
    }

    fn note(&mut self, least: usize, solution: &Solution) {
        self.is_complete &= solution.is_answered();
        let found = solution
            .k
            .zip(solution.matching.as_ref().map(|it| it.len()));
        let least = match found {
            Some((_, placed)) if solution.max_size && !self.options.max_size => placed,
            // Without a matching, it is not known how many the largest place.
            None if solution.max_size && !self.options.max_size => usize::MAX,
            _ => least,
        };
        self.searches.push(Searched {
            least,
            bound: solution.k_lower_bound,
            found,
        });
    }

    /// The most that any matching found so far places, with a k of at most `k`.
    fn placed_so_far(&self, k: usize) -> usize {
        let found = self.searches.iter().filter_map(|it| it.found);
        found
            .filter(|it| it.0 <= k)
            .map(|it| it.1)
            .max()
            .unwrap_or(0)
    }

    fn most_placed(&mut self) -> Result<usize, SolveError> {
        if self.options.stable {
            // The largest stable matching is seldom the largest of all.
            return self.most_placed_at(usize::MAX, self.market.agents());
        }
        self.search(
            self.options.min_placed.unwrap_or(0),
            true,
            SHARES_FOR_AN_END,
        )?;
        Ok(self.placed_so_far(usize::MAX))
    }

    /// The most, up to `most`, that a matching with at most this `k` places. The answer is mostly
    /// near what is known, so the steps start small and double until one is too far.
    fn most_placed_at(&mut self, k: usize, mut most: usize) -> Result<usize, SolveError> {
        let mut step = 1;
        loop {
            let known = self.placed_so_far(k);
            if known >= most {
                return Ok(known);
            }
            let least = known + step.min((most - known).div_ceil(2));
            self.search(least, false, SHARES_FOR_A_PROBE)?;
            if self.placed_so_far(k) < least {
                most = least - 1;
            }
            step *= 2;
        }
    }

    fn point(&self, placed: usize) -> TradeoffPoint {
        let found = self.searches.iter().filter_map(|it| it.found);
        let k = found.filter(|it| it.1 >= placed).map(|it| it.0).min();
        let k = k.expect("a matching places as many as the last point");
        let bounds = self.searches.iter().filter(|it| it.least <= placed);
        let k_lower_bound = bounds.filter_map(|it| it.bound).max().unwrap_or(1);
        assert!(k_lower_bound <= k, "k never falls as more must be placed");
        let status = if k == k_lower_bound {
            Status::Optimal
        } else {
            Status::Feasible
        };
        TradeoffPoint {
            placed,
            k,
            k_lower_bound,
            status,
        }
    }
}

impl Tradeoff {
    /// A row for each point, with the headings `placed,k,k_lower_bound,status`.
    pub fn to_csv(&self) -> String {
        let row = |it: &TradeoffPoint| {
            format!(
                "{},{},{},{}\n",
                it.placed, it.k, it.k_lower_bound, it.status
            )
        };
        format!(
            "placed,k,k_lower_bound,status\n{}",
            self.points.iter().map(row).join("")
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generate::RandomMarket;
    use crate::market::Model;
    use crate::testing::{ONE_SIDED, least_k, random_requests};

    #[test]
    fn the_curve_and_both_its_ends_are_those_of_enumeration() {
        let crowded = (0..150).map(|seed| {
            let mut recipe = RandomMarket::new(Model::HouseAllocation, 7);
            (recipe.length, recipe.seed) = (Some(2), seed);
            (
                format!("crowded, seed {seed}"),
                recipe.market().unwrap(),
                Options::default(),
            )
        });
        let mut rising = 0;
        for (label, market, options) in random_requests(ONE_SIDED, 6, 0..150).chain(crowded) {
            let least = options.min_placed.unwrap_or(0);
            let k_for = |placed| {
                least_k(
                    &market,
                    &Options {
                        min_placed: Some(placed),
                        ..options.clone()
                    },
                )
            };
            let all = (least..=market.agents())
                .map_while(|it| Some((it, k_for(it)?)))
                .collect_vec();
            let first = all.iter().rposition(|it| it.1 == all[0].1).unwrap_or(0);
            let curve = tradeoff(&market, &options, 20).unwrap();
            assert!(curve.complete && curve.points.iter().all(|it| it.status == Status::Optimal));
            let found = curve
                .points
                .iter()
                .map(|it| (it.placed, it.k))
                .collect_vec();
            assert_eq!(found, all[first..], "{label}");
            rising += usize::from(found.len() > 1);
        }
        assert!(rising > 2, "{rising}");
    }
}
