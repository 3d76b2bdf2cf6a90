//! The optimum beside the polynomial methods and the actual outcome.
//!
//! Every row's k is verified, and is then held against the row's guarantee and the solver's lower
//! bound. So each comparison also tests the theorems and the solver.

mod comparison;
mod method;
mod rank;

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use thiserror::Error;

pub use comparison::{Absence, Comparison, ComparisonRow, Guarantee, Omission};
pub use method::Method;

use crate::classic;
use crate::fault::Fault;
use crate::market::{Assignment, Market, Matching, MatchingError};
use crate::proof::Claim;
use crate::rules::Rule;
use crate::solve::{
    Options, Progress, Solution, SolveError, Status, check_provable, solve_with_progress,
};
use crate::tradeoff::trace;
use crate::verify::certify;

/// A search that nobody has named gets so long, and this many times what the optimum took.
const AUDIT_TIME: Duration = Duration::from_secs(3);
const AUDIT_PER_OPTIMUM: u32 = 2;

/// Enough to show the shape of the curve of k against the number placed.
const AUDIT_POINTS: usize = 8;

/// What to compare, and for how long.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The methods to run. By default, those of [`Method::USUAL`] that apply. A given matching has
    /// its row either way.
    pub methods: Option<Vec<Method>>,
    /// The seed, which is also the lottery's, the threads, the gap, the interrupt, and a time limit
    /// for all methods together. `fix`, `no_worse_than`, `min_placed` and `max_rank` bind every
    /// method, and `proof` every search. The goal, the engine, `max_size` and `stable` are not
    /// used.
    pub search: Options,
    /// Unless methods are named, also seek the optima under a further rule, for a few seconds each.
    /// Off by default.
    pub audit: bool,
}

impl CompareOptions {
    pub(crate) fn asked(&self) -> &[Method] {
        self.methods.as_deref().unwrap_or(Method::USUAL)
    }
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
    /// A proof was asked of a search that cannot give one.
    #[error(transparent)]
    NoProof(SolveError),
    /// A rule cannot be asked of this market.
    #[error(transparent)]
    Rules(SolveError),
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
    if options.search.min_placed.is_some() && !market.model().is_one_sided() {
        return Err(SolveError::NoMinPlaced.into());
    }
    let searches = options.asked().iter().filter(|method| method.is_search());
    let mut applicable =
        searches.filter_map(|method| method.search_options(market, actual, &options.search).ok());
    applicable.try_for_each(|search| check_provable(market, &search))?;
    let (model, agents, problem) = (
        market.model(),
        market.agents(),
        classic::problem_name(market),
    );
    let (methods, omitted, unasked) = (Vec::new(), Vec::new(), Vec::new());
    let (format, seed) = (Solution::FORMAT, options.search.seed);
    let comparison = Comparison {
        format,
        model,
        agents,
        problem,
        seed,
        rules: Rule::of(&Claim {
            max_size: false,
            stable: false,
            ..options.search.claim()
        }),
        tradeoff: None,
        methods,
        omitted,
        solution: None,
        unasked,
    };
    let mut contest = Contest {
        market,
        actual,
        options,
        started: Instant::now(),
        comparison,
    };
    Method::ALL
        .iter()
        .try_for_each(|&method| contest.enter(method, &mut report))?;
    cross_check(&contest.comparison)?;
    contest.trace_tradeoff()?;
    Ok(contest.comparison)
}

struct Contest<'a> {
    market: &'a Market,
    actual: Option<&'a Matching>,
    options: &'a CompareOptions,
    started: Instant,
    comparison: Comparison,
}

impl Contest<'_> {
    fn is_asked(&self, method: Method) -> bool {
        self.options.asked().contains(&method)
    }

    fn time_left(&self) -> Option<Duration> {
        self.options
            .search
            .time_limit
            .map(|limit| limit.saturating_sub(self.started.elapsed()))
    }

    /// Adds the method's row or its omission, if it is to run at all.
    fn enter(
        &mut self,
        method: Method,
        report: &mut dyn FnMut(Progress),
    ) -> Result<(), CompareError> {
        let (
            market,
            CompareOptions {
                methods: named,
                search,
                audit,
            },
        ) = (self.market, self.options);
        let keep_going =
            || !search.interrupt.is_triggered() && self.time_left() != Some(Duration::ZERO);
        let (began, mut solution) = (Instant::now(), None);
        let found = match (method, self.actual) {
            (Method::Actual, Some(actual)) => Ok(market.resolve_whole(actual)?),
            _ if !(self.is_asked(method) || *audit && named.is_none()) => return Ok(()),
            _ if !method.is_search() => method.run(market, search, keep_going),
            _ => match method.search_options(market, self.actual, search) {
                Ok(options) => {
                    let proof = options.proof && self.is_asked(method);
                    let options = Options {
                        time_limit: self.time_for(method),
                        proof,
                        ..options
                    };
                    matching_of(
                        market,
                        solution.insert(solve_with_progress(market, &options, report)?),
                    )?
                }
                Err(reason) => Err(reason),
            },
        };
        if method == Method::MinK {
            self.comparison.solution.clone_from(&solution);
        } else if method != Method::Actual && !self.is_asked(method) {
            self.comparison.unasked.push(method);
        }
        match found {
            Ok(found) => self
                .comparison
                .methods
                .push(row(market, method, &found, solution, began)?),
            Err(Absence::NotApplicable) if named.is_none() => {}
            Err(reason) => self.comparison.omitted.push(Omission {
                method,
                reason,
                seconds: began.elapsed().as_secs_f64(),
            }),
        }
        Ok(())
    }

    /// For an audit in which the optimum places fewer than could be, a few points between the two.
    fn trace_tradeoff(&mut self) -> Result<(), SolveError> {
        let optimum = self
            .comparison
            .solution
            .as_ref()
            .filter(|it| it.placeable.is_some());
        let is_audit = self.options.audit && self.options.methods.is_none();
        if let Some(optimum) = optimum
            && is_audit
            && self.market.model().is_one_sided()
        {
            let glance = AUDIT_TIME + AUDIT_PER_OPTIMUM * optimum.effort().elapsed;
            let time_limit = Some(self.time_left().map_or(glance, |left| left.min(glance)));
            let options = Options {
                time_limit,
                max_size: false,
                stable: false,
                ..self.options.search.clone()
            };
            let curve = trace(
                self.market,
                &options,
                AUDIT_POINTS,
                Some(optimum.clone()),
                |_, _| {},
            )?;
            self.comparison.tradeoff = Some(curve);
        }
        Ok(())
    }

    /// A search shares what is left of the time limit with the searches of its kind that are still
    /// to come.
    fn time_for(&self, method: Method) -> Option<Duration> {
        let from_here = Method::ALL.iter().skip_while(|&&other| other != method);
        let rivals = from_here.filter(|&&other| self.is_asked(other) == self.is_asked(method));
        let to_run = rivals.filter(|other| {
            other
                .search_options(self.market, self.actual, &self.options.search)
                .is_ok()
        });
        let share = self
            .time_left()
            .map(|left| left / to_run.count().max(1) as u32);
        let optimum = Duration::from_secs_f64(
            self.comparison
                .row(Method::MinK)
                .map_or(0.0, |row| row.seconds),
        );
        let glance = (!self.is_asked(method)).then(|| AUDIT_TIME + AUDIT_PER_OPTIMUM * optimum);
        share.into_iter().chain(glance).min()
    }
}

fn matching_of(
    market: &Market,
    solution: &Solution,
) -> Result<Result<Assignment, Absence>, MatchingError> {
    let absence = if solution.status == Status::Infeasible {
        Absence::NoneExists
    } else {
        Absence::Stopped
    };
    Ok(solution
        .matching
        .as_ref()
        .map(|best| market.resolve(best))
        .transpose()?
        .ok_or(absence))
}

/// A search is asked only what its market can be asked, so only a rule's matching can be the
/// caller's error.
impl From<SolveError> for CompareError {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Fault(fault) => fault.into(),
            SolveError::Rule { error, .. } => error.into(),
            SolveError::NoProof(_) => Self::NoProof(error),
            SolveError::NoMinPlaced => Self::Rules(error),
            other => Fault::Solver(other.to_string()).into(),
        }
    }
}

fn row(
    market: &Market,
    method: Method,
    found: &Assignment,
    solution: Option<Solution>,
    began: Instant,
) -> Result<ComparisonRow, Fault> {
    let (matching, verification) = certify(market, found)?;
    Ok(ComparisonRow {
        method,
        k: verification.k,
        share_improving: (verification.k - 1) as f64 / market.agents().max(1) as f64,
        guarantee: method.guarantee(market),
        profile: market.profile_of(found),
        seconds: began.elapsed().as_secs_f64(),
        status: solution.as_ref().map(|solution| solution.status),
        k_lower_bound: solution
            .as_ref()
            .and_then(|solution| solution.k_lower_bound),
        gap_reached: solution
            .as_ref()
            .is_some_and(|solution| solution.gap_reached),
        witness: Some((matching, verification)),
        solution,
    })
}

fn cross_check(comparison: &Comparison) -> Result<(), Fault> {
    let bound = comparison
        .solution
        .as_ref()
        .and_then(|solution| solution.k_lower_bound)
        .unwrap_or(1);
    let has_promises = !comparison.rules.is_empty();
    for ComparisonRow {
        method,
        k,
        guarantee,
        ..
    } in &comparison.methods
    {
        // The actual outcome was made without the promises.
        let least = if *method == Method::Actual && has_promises {
            1
        } else {
            bound
        };
        let most = guarantee
            .as_ref()
            .map_or(comparison.agents + 1, |guarantee| guarantee.k);
        if !(least..=most).contains(k) {
            return Err(Fault::SelfCheck(format!(
                "{method} has k = {k}, outside its bounds of {least} and {most}"
            )));
        }
    }
    Ok(())
}
