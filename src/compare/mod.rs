//! The optimum beside the polynomial methods and the actual outcome.
//!
//! Every row's k is verified, and is then held against the row's guarantee and the solver's lower
//! bound. So each comparison also tests the theorems and the solver.

mod comparison;
mod method;

use std::time::{Duration, Instant};

use thiserror::Error;

pub use comparison::{Absence, Comparison, ComparisonRow, Guarantee, Omission};
pub use method::Method;

use crate::classic;
use crate::market::{Assignment, Market, Matching, MatchingError};
use crate::mip::Fault;
use crate::solve::{Options, Progress, Solution, SolveError, solve_with_progress};
use crate::verify::certify;

/// What to compare, and for how long.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The methods to run. By default, all that apply. A given matching has its row either way.
    pub methods: Option<Vec<Method>>,
    /// The seed, which is also the lottery's, the threads, the gap, the interrupt, and a time limit for all
    /// methods together. The goal, the engine and the side constraints are not used.
    pub search: Options,
}

/// Why there is no comparison.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum CompareError {
    /// The actual matching is not a matching of the market.
    #[error(transparent)]
    Matching(#[from] MatchingError),
    /// kopt failed.
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// Runs each method on `market`, and verifies its matching and the `actual` one.
///
/// ```
/// use kopt::{CompareOptions, Method};
///
/// let market = kopt::generate::same_list(3)?;
/// let comparison = kopt::compare(&market, None, &CompareOptions::default())?;
/// assert_eq!(comparison.row(Method::MinK).map(|row| row.k), Some(3));
/// assert!(comparison.row(Method::Popular).is_none());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(
    market: &Market,
    actual: Option<&Matching>,
    options: &CompareOptions,
) -> Result<Comparison, CompareError> {
    compare_with_progress(market, actual, options, |_| {})
}

/// Like [`compare`], and calls `report` as [`solve_with_progress`] does while it seeks the optimum.
pub fn compare_with_progress(
    market: &Market,
    actual: Option<&Matching>,
    options: &CompareOptions,
    mut report: impl FnMut(Progress),
) -> Result<Comparison, CompareError> {
    let (started, search) = (Instant::now(), &options.search);
    let time_left = || search.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    let keep_going = || !search.interrupt.is_triggered() && time_left() != Some(Duration::ZERO);
    let (mut methods, mut omitted, mut solution) = (Vec::new(), Vec::new(), None);
    for &method in Method::ALL {
        let is_named = options.methods.as_ref().map(|named| named.contains(&method));
        let began = Instant::now();
        let found = match (method, actual) {
            (Method::Actual, Some(actual)) => Ok(market.resolve(actual)?),
            _ if is_named == Some(false) => continue,
            (Method::MinK, _) => {
                let Options { interrupt, threads, seed, gap, .. } = search.clone();
                let plain = Options { time_limit: time_left(), interrupt, threads, seed, gap, ..Options::default() };
                let best =
                    &solution.insert(solve_with_progress(market, &plain, &mut report).map_err(as_fault)?).matching;
                best.as_ref().map(|best| market.resolve(best)).transpose()?.ok_or(Absence::Stopped)
            }
            _ => method.run(market, search.seed, keep_going),
        };
        match found {
            Ok(found) => methods.push(row(market, method, &found, solution.as_ref(), began)?),
            Err(Absence::NotApplicable) if is_named.is_none() => {}
            Err(reason) => omitted.push(Omission { method, reason, seconds: began.elapsed().as_secs_f64() }),
        }
    }
    let (model, agents, problem) = (market.model(), market.agents(), classic::problem_name(market));
    let comparison =
        Comparison { format: Solution::FORMAT, model, agents, problem, seed: search.seed, methods, omitted, solution };
    cross_check(&comparison)?;
    Ok(comparison)
}

/// Every market can be asked for its smallest k, so no error is the caller's.
fn as_fault(error: SolveError) -> Fault {
    if let SolveError::Fault(fault) = error { fault } else { Fault::Solver(error.to_string()) }
}

fn row(
    market: &Market,
    method: Method,
    found: &Assignment,
    solution: Option<&Solution>,
    began: Instant,
) -> Result<ComparisonRow, Fault> {
    let (matching, verification) = certify(market, found)?;
    let solution = solution.filter(|_| method == Method::MinK);
    Ok(ComparisonRow {
        method,
        k: verification.k,
        share_improving: (verification.k - 1) as f64 / market.agents().max(1) as f64,
        guarantee: method.guarantee(market),
        profile: market.profile_of(found),
        seconds: began.elapsed().as_secs_f64(),
        status: solution.map(|solution| solution.status),
        k_lower_bound: solution.and_then(|solution| solution.k_lower_bound),
        gap_reached: solution.is_some_and(|solution| solution.gap_reached),
        witness: Some((matching, verification)),
    })
}

fn cross_check(comparison: &Comparison) -> Result<(), Fault> {
    let least = comparison.solution.as_ref().and_then(|solution| solution.k_lower_bound).unwrap_or(1);
    for ComparisonRow { method, k, guarantee, .. } in &comparison.methods {
        let most = guarantee.as_ref().map_or(comparison.agents + 1, |guarantee| guarantee.k);
        if !(least..=most).contains(k) {
            return Err(Fault::SelfCheck(format!("{method} has k = {k}, outside its bounds of {least} and {most}")));
        }
    }
    Ok(())
}
