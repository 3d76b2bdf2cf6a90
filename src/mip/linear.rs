//! A linear program that is changed and solved again from its last basis.

use highs_sys::{HighsInt, MODEL_STATUS_OPTIMAL};

use super::handle::{Handle, check};
use crate::fault::Fault;

/// A constraint: `lower` ≤ Σ coefficient · column ≤ `upper`.
pub(crate) struct Row {
    pub lower: f64,
    pub upper: f64,
    pub terms: Vec<(usize, f64)>,
}

pub(crate) struct Optimum {
    pub values: Vec<f64>,
    /// How fast the objective rises with each row's binding side.
    pub duals: Vec<f64>,
}

/// Always a minimisation. Columns and rows are numbered in the order of adding.
pub(crate) struct Linear(Handle);

impl Linear {
    /// Each column is its cost, lower bound and upper bound.
    pub fn new(columns: impl IntoIterator<Item = (f64, f64, f64)>) -> Result<Self, Fault> {
        let mut problem = highs::RowProblem::default();
        for (cost, lower, upper) in columns {
            problem.add_column(cost, lower..=upper);
        }
        let model = problem.try_optimise(highs::Sense::Minimise);
        let mut handle = Handle::new(
            model.map_err(|_| Fault::Solver("HiGHS refused a linear program".into()))?,
        )?;
        // Callers rely on basic solutions.
        handle.set("solver", "simplex")?;
        Ok(Self(handle))
    }

    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> Result<(), Fault> {
        let (mut lower, mut upper, mut starts, mut columns, mut coefficients) =
            (vec![], vec![], vec![], vec![], vec![]);
        for row in rows {
            lower.push(row.lower);
            upper.push(row.upper);
            starts.push(columns.len() as HighsInt);
            columns.extend(row.terms.iter().map(|&(column, _)| column as HighsInt));
            coefficients.extend(row.terms.iter().map(|&(_, coefficient)| coefficient));
        }
        // SAFETY: the arrays have the lengths that are passed with them, and HiGHS copies them.
        let status = unsafe {
            highs_sys::Highs_addRows(
                self.0.pointer(),
                starts.len() as HighsInt,
                lower.as_ptr(),
                upper.as_ptr(),
                columns.len() as HighsInt,
                starts.as_ptr(),
                columns.as_ptr(),
                coefficients.as_ptr(),
            )
        };
        check(status, "add rows")
    }

    pub fn set_cost(&mut self, column: usize, cost: f64) -> Result<(), Fault> {
        // SAFETY: the instance is alive, and HiGHS checks the column.
        check(
            unsafe { highs_sys::Highs_changeColCost(self.0.pointer(), column as HighsInt, cost) },
            "change a cost",
        )
    }

    /// Solves a program that is known to have an optimum.
    pub fn solve(&mut self) -> Result<Optimum, Fault> {
        if self.0.column_count() == 0 {
            // HiGHS treats a model without columns as an error.
            return Ok(Optimum {
                values: Vec::new(),
                duals: vec![0.0; self.0.row_count()],
            });
        }
        let mut status = self.0.run();
        if status != MODEL_STATUS_OPTIMAL {
            // A basis that many changes have worn down can stall the simplex method.
            self.0.forget()?;
            status = self.0.run();
        }
        if status != MODEL_STATUS_OPTIMAL {
            return Err(Fault::Solver(format!(
                "HiGHS ended a linear program with status {status}"
            )));
        }
        self.0
            .solution()
            .map(|(values, duals)| Optimum { values, duals })
    }
}
