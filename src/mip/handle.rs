//! An owned HiGHS instance, and the calls that linear and integer programs share.

use std::ffi::c_void;

use highs::HighsOptionValue;
use highs_sys::{HighsInt, STATUS_ERROR};

use crate::fault::Fault;

/// Earlier versions can report false optima.
const LEAST_VERSION: (HighsInt, HighsInt) = (1, 16);

const fn is_recent(major: HighsInt, minor: HighsInt) -> bool {
    major > LEAST_VERSION.0 || (major == LEAST_VERSION.0 && minor >= LEAST_VERSION.1)
}

const _: () = assert!(
    is_recent(
        highs_sys::HIGHS_VERSION_MAJOR as HighsInt,
        highs_sys::HIGHS_VERSION_MINOR as HighsInt
    ),
    "kopt needs HiGHS 1.16 or later; install that, or leave out the feature system-highs"
);

pub(super) struct Handle(highs::Model);

pub(super) fn check(status: HighsInt, action: &str) -> Result<(), Fault> {
    if status == STATUS_ERROR {
        Err(Fault::Solver(format!("HiGHS could not {action}")))
    } else {
        Ok(())
    }
}

impl Handle {
    pub fn new(mut model: highs::Model) -> Result<Self, Fault> {
        // A shared library may be older than the headers that kopt was built with.
        // SAFETY: both calls only return a constant.
        let (major, minor) = unsafe {
            (
                highs_sys::Highs_versionMajor(),
                highs_sys::Highs_versionMinor(),
            )
        };
        if !is_recent(major, minor) {
            return Err(Fault::Solver(format!(
                "kopt needs HiGHS 1.16 or later, and has found {major}.{minor}"
            )));
        }
        model.make_quiet();
        let mut handle = Self(model);
        // kopt runs its own threads, and a parallel tree search would not be repeatable.
        handle.set("threads", 1)?;
        Ok(handle)
    }

    pub fn set(&mut self, option: &str, value: impl HighsOptionValue) -> Result<(), Fault> {
        self.0
            .try_set_option(option, value)
            .map_err(|_| Fault::Solver(format!("HiGHS refused the option {option}")))
    }

    pub fn pointer(&mut self) -> *mut c_void {
        self.0.as_mut_ptr()
    }

    pub fn column_count(&self) -> usize {
        self.0.num_cols()
    }

    pub fn row_count(&self) -> usize {
        self.0.num_rows()
    }

    /// Solves, and returns the model status.
    pub fn run(&mut self) -> HighsInt {
        // SAFETY: the instance is alive. A failed run shows in the model status.
        unsafe {
            highs_sys::Highs_run(self.pointer());
            highs_sys::Highs_getModelStatus(self.pointer())
        }
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) -> Result<(), Fault> {
        // SAFETY: the instance is alive, and HiGHS checks the column.
        let status = unsafe {
            highs_sys::Highs_changeColBounds(self.pointer(), column as HighsInt, lower, upper)
        };
        check(status, "change a bound")
    }

    /// Drops the basis and the solution of the last run.
    pub fn forget(&mut self) -> Result<(), Fault> {
        // SAFETY: the instance is alive.
        check(
            unsafe { highs_sys::Highs_clearSolver(self.pointer()) },
            "forget its last run",
        )
    }

    /// Without one, [`Self::solution`] would give zeros.
    pub fn has_solution(&mut self) -> bool {
        let mut status = highs_sys::SOLUTION_STATUS_NONE;
        // SAFETY: the instance is alive. If the call fails, the status stays as it is.
        unsafe {
            highs_sys::Highs_getIntInfoValue(
                self.pointer(),
                c"primal_solution_status".as_ptr(),
                &mut status,
            )
        };
        status == highs_sys::SOLUTION_STATUS_FEASIBLE
    }

    /// The columns' values and the rows' duals after a run.
    pub fn solution(&mut self) -> Result<(Vec<f64>, Vec<f64>), Fault> {
        let mut values = vec![0.0; self.column_count()];
        let mut duals = vec![0.0; self.row_count()];
        let skip = std::ptr::null_mut();
        // SAFETY: each buffer has room for every column or row, and HiGHS skips null ones.
        let status = unsafe {
            highs_sys::Highs_getSolution(
                self.pointer(),
                values.as_mut_ptr(),
                skip,
                skip,
                duals.as_mut_ptr(),
            )
        };
        check(status, "give its solution").map(|()| (values, duals))
    }
}
