//! Solving an integer program, with incumbents and bounds passed out as they come.

use std::collections::HashMap;
use std::ffi::{c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use good_lp::Variable;
use highs_sys::{HighsCallbackDataIn, HighsCallbackDataOut};

use super::handle::{Handle, check};
use super::{Program, Values};
use crate::fault::Fault;

/// Bounds are rounded up only after this is taken off, which is far above HiGHS's tolerances.
const MARGIN: f64 = 0.02;

const INTEGER_CALLBACKS: &[c_int] = &[
    highs_sys::kHighsCallbackMipImprovingSolution,
    highs_sys::kHighsCallbackMipInterrupt,
];

/// Hears from the solver while it runs.
pub(crate) trait Watcher {
    fn found(&mut self, values: &Values) -> Result<(), Fault>;
    /// No solution has an objective below `bound`.
    fn bounded(&mut self, bound: usize);
    /// Asked now and then, with the effort since the last time. HiGHS waits for the answer.
    fn wants_more(&mut self, effort: SolverCounts) -> bool;
    /// A time limit is the only thing that ends HiGHS's presolve or a linear program.
    fn time_left(&self) -> Option<Duration>;
}

/// So many simplex iterations, in a program with so many rows.
pub(crate) struct SolverCounts {
    pub iterations: usize,
    pub rows: usize,
    pub phase: Phase,
}

#[derive(Clone, Copy)]
pub(crate) enum Phase {
    Root,
    Tree,
}

/// What is known before the search.
pub(crate) enum Guidance {
    /// Nothing, and HiGHS keeps its default settings.
    None,
    /// The values of some binary variables in a good solution.
    Start(Vec<(Variable, f64)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The search ended, and the watcher has had its last bound.
    Finished,
    Infeasible,
    Interrupted,
}

struct Listener<'a> {
    watcher: &'a mut dyn Watcher,
    column_of: HashMap<Variable, usize>,
    column_count: usize,
    rows: usize,
    iterations: usize,
    fault: Option<Fault>,
}

impl Listener<'_> {
    fn found(&mut self, columns: &[f64]) {
        if let Err(fault) = self.watcher.found(&Values {
            column_of: &self.column_of,
            columns,
        }) {
            self.fault = Some(fault);
        }
    }

    fn wants_more(&mut self, all_iterations: usize, phase: Phase) -> bool {
        let iterations =
            all_iterations.saturating_sub(std::mem::replace(&mut self.iterations, all_iterations));
        self.fault.is_none()
            && self.watcher.wants_more(SolverCounts {
                iterations,
                phase,
                rows: self.rows,
            })
    }

    /// The bound is infinite before the root is solved.
    fn bounded(&mut self, bound: f64) {
        if bound.is_finite() {
            self.watcher.bounded((bound - MARGIN).ceil() as usize);
        }
    }
}

unsafe extern "C" fn listen(
    kind: c_int,
    _: *const c_char,
    out: *const HighsCallbackDataOut,
    reply: *mut HighsCallbackDataIn,
    listener: *mut c_void,
) {
    // SAFETY: HiGHS passes its own live buffers and the listener that `solve` registered, which
    // nothing else touches during the run.
    let (listener, out, reply) =
        unsafe { (&mut *listener.cast::<Listener>(), &*out, reply.as_mut()) };
    let hear = AssertUnwindSafe(|| {
        if kind == highs_sys::kHighsCallbackMipImprovingSolution {
            // SAFETY: this callback comes with a value for every column of the original model.
            listener.found(unsafe {
                std::slice::from_raw_parts(out.mip_solution, listener.column_count)
            });
        } else {
            listener.bounded(out.mip_dual_bound);
        }
        let phase = if out.mip_node_count == 0 {
            Phase::Root
        } else {
            Phase::Tree
        };
        listener.wants_more(out.mip_total_lp_iterations.max(0) as usize, phase)
    });
    // A panic must not unwind into C++.
    let goes_on = catch_unwind(hear).unwrap_or_else(|_| {
        listener.fault = Some(Fault::Solver("a callback panicked".into()));
        false
    });
    if let Some(reply) = reply.filter(|_| kind != highs_sys::kHighsCallbackMipImprovingSolution) {
        reply.user_interrupt = (!goes_on).into();
    }
}

impl Program {
    /// HiGHS does not ask the watcher during presolve or inside a linear program.
    pub fn solve(
        self,
        guidance: Guidance,
        seed: u64,
        watcher: &mut dyn Watcher,
    ) -> Result<Outcome, Fault> {
        let column_of = self.columns();
        let mut handle = self.load()?;
        configure(&mut handle, &guidance, seed)?;
        if let Guidance::Start(start) = guidance {
            limit_time(&mut handle, watcher)?;
            let columns = start
                .iter()
                .map(|(variable, value)| (column_of[variable], *value));
            start_from(&mut handle, columns)?;
        }
        limit_time(&mut handle, watcher)?;
        let (column_count, rows) = (handle.column_count(), handle.row_count());
        let mut listener = Listener {
            watcher,
            column_of,
            column_count,
            rows,
            iterations: 0,
            fault: None,
        };

        let mut bound = 0.0;
        // SAFETY: the instance is alive, and the listener outlives the run, which is the only time
        // that HiGHS calls back.
        let (status, objective) = unsafe {
            let highs = handle.pointer();
            check(
                highs_sys::Highs_setCallback(highs, Some(listen), (&raw mut listener).cast()),
                "take a callback",
            )?;
            for &kind in INTEGER_CALLBACKS {
                check(
                    highs_sys::Highs_startCallback(highs, kind),
                    "start a callback",
                )?;
            }
            let status = handle.run();
            // After a failed run there is no bound, and the status says why.
            highs_sys::Highs_getDoubleInfoValue(highs, c"mip_dual_bound".as_ptr(), &mut bound);
            (status, highs_sys::Highs_getObjectiveValue(highs))
        };
        // Presolve can finish without any callback.
        if handle.has_solution() {
            listener.found(&handle.solution()?.0);
        }
        if let Some(fault) = listener.fault.take() {
            return Err(fault);
        }
        // Presolve may not tell which of the two holds, but no objective here is below 0.
        let status = if status == highs_sys::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE {
            highs_sys::MODEL_STATUS_INFEASIBLE
        } else {
            status
        };
        match status {
            highs_sys::MODEL_STATUS_OPTIMAL => {
                listener.bounded(f64::max(bound, objective - 1.0 + 2.0 * MARGIN))
            }
            highs_sys::MODEL_STATUS_INFEASIBLE => return Ok(Outcome::Infeasible),
            highs_sys::MODEL_STATUS_REACHED_INTERRUPT
            | highs_sys::MODEL_STATUS_REACHED_TIME_LIMIT => {
                return Ok(Outcome::Interrupted);
            }
            highs_sys::MODEL_STATUS_REACHED_MEMORY_LIMIT => return Err(Fault::out_of_memory()),
            _ => {
                return Err(Fault::Solver(format!(
                    "HiGHS ended an integer program with status {status}"
                )));
            }
        }
        Ok(Outcome::Finished)
    }
}

/// HiGHS's limit falls just after the watcher's, which therefore knows why HiGHS gave up.
fn limit_time(handle: &mut Handle, watcher: &dyn Watcher) -> Result<(), Fault> {
    const SLACK: Duration = Duration::from_millis(20);
    watcher.time_left().map_or(Ok(()), |left| {
        handle.set("time_limit", left.saturating_add(SLACK).as_secs_f64())
    })
}

fn configure(handle: &mut Handle, guidance: &Guidance, seed: u64) -> Result<(), Fault> {
    // In HiGHS 1.16, this step of presolve can lose rows, and the search then ends at a false
    // optimum.
    const ENUMERATION: i32 = 1 << 16;
    if highs_sys::HIGHS_VERSION_MAJOR == 1 && highs_sys::HIGHS_VERSION_MINOR == 16 {
        handle.set("presolve_rule_off", ENUMERATION)?;
    } else {
        // The steps have no public names, and another version may number them otherwise.
        handle.set("presolve", "off")?;
    }
    handle.set("mip_rel_gap", 0.0)?;
    handle.set("mip_abs_gap", 1.0 - 2.0 * MARGIN)?;
    handle.set("random_seed", (seed % i32::MAX as u64) as i32)?;
    if matches!(guidance, Guidance::None) {
        return Ok(());
    }
    // kopt's local search is better than these, and strong branching costs more than it saves here.
    for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
        handle.set(&format!("mip_heuristic_run_{heuristic}"), false)?;
    }
    handle.set("mip_heuristic_effort", 0.0)?;
    handle.set("mip_pscost_minreliable", 0)
}

/// Completes the values of some binary columns to a solution, and makes that the first incumbent.
///
/// HiGHS could do this itself, but it would call back from that restricted search as from the real
/// one, with bounds that do not hold for the whole program.
fn start_from(
    handle: &mut Handle,
    start: impl Iterator<Item = (usize, f64)> + Clone,
) -> Result<(), Fault> {
    start
        .clone()
        .try_for_each(|(column, value)| handle.set_bounds(column, value, value))?;
    handle.run();
    let completed = handle
        .has_solution()
        .then(|| handle.solution())
        .transpose()?;
    start
        .into_iter()
        .try_for_each(|(column, _)| handle.set_bounds(column, 0.0, 1.0))?;
    handle.forget()?;
    let Some((values, _)) = completed else {
        return Ok(());
    };
    let skip = std::ptr::null();
    // SAFETY: there is a value for every column, and HiGHS skips null arrays.
    check(
        unsafe {
            highs_sys::Highs_setSolution(handle.pointer(), values.as_ptr(), skip, skip, skip)
        },
        "take a start",
    )
}
