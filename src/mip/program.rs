//! A minimisation problem as it is written in good_lp.

use std::collections::HashMap;
use std::fmt::Arguments;

use good_lp::{
    Constraint, Expression, IntoAffineExpression, ProblemVariables, SolverModel, Variable,
    VariableDefinition, variable,
};

use super::handle::{Handle, check};
use crate::fault::Fault;

/// Its objective must be a count, or a lower bound on one, because bounds on it are rounded up.
#[derive(Default)]
pub(crate) struct Program {
    pub(super) variables: ProblemVariables,
    constraints: Vec<Constraint>,
    pub objective: Expression,
}

impl Program {
    /// Names go into exported files, so they are made of indices and never of users' text.
    fn add(&mut self, definition: VariableDefinition, name: Arguments) -> Variable {
        self.variables.add(definition.name(name.to_string()))
    }

    pub fn binary(&mut self, name: Arguments) -> Variable {
        self.add(variable().binary(), name)
    }

    pub fn integer(&mut self, most: f64, name: Arguments) -> Variable {
        self.add(variable().integer().clamp(0, most), name)
    }

    pub fn continuous(&mut self, most: f64, name: Arguments) -> Variable {
        self.add(variable().clamp(0, most), name)
    }

    pub fn require(&mut self, constraint: Constraint) {
        self.constraints.push(constraint);
    }

    /// Some solvers refuse a row without a variable, so an empty `sum` gets one that is 0.
    pub fn require_at_least(&mut self, mut sum: Expression, least: f64) {
        if (&sum).linear_coefficients().next().is_none() {
            let row = self.constraints.len();
            sum += self.continuous(0.0, format_args!("zero_{row}"));
        }
        self.require(sum.geq(least));
    }

    pub(super) fn columns(&self) -> HashMap<Variable, usize> {
        self.variables
            .iter_variables_with_def()
            .map(|(variable, _)| variable)
            .zip(0..)
            .collect()
    }

    pub(super) fn load(mut self) -> Result<Handle, Fault> {
        if self.variables.is_empty() {
            // HiGHS treats a model without columns as an error.
            self.continuous(0.0, format_args!("nothing"));
        }
        // good_lp drops the objective's constant.
        let offset = self.objective.constant();
        let problem = self
            .variables
            .minimise(self.objective)
            .using(good_lp::highs)
            .with_all(self.constraints);
        let mut handle = Handle::new(
            problem
                .try_into_inner()
                .map_err(|error| Fault::Solver(error.to_string()))?,
        )?;
        // SAFETY: the instance is alive.
        let status = unsafe { highs_sys::Highs_changeObjectiveOffset(handle.pointer(), offset) };
        check(status, "set the objective's constant")?;
        Ok(handle)
    }
}

#[cfg(test)]
impl Program {
    /// The optimum when integrality is ignored.
    pub fn relaxed_optimum(self) -> f64 {
        let mut handle = self.load().unwrap();
        handle.set("solve_relaxation", true).unwrap();
        assert_eq!(handle.run(), highs_sys::MODEL_STATUS_OPTIMAL);
        // SAFETY: the instance is alive.
        unsafe { highs_sys::Highs_getObjectiveValue(handle.pointer()) }
    }
}

/// A solution of a [`Program`].
pub(crate) struct Values<'a> {
    pub(super) column_of: &'a HashMap<Variable, usize>,
    pub(super) columns: &'a [f64],
}

impl Values<'_> {
    pub fn of(&self, variable: Variable) -> f64 {
        self.columns[self.column_of[&variable]]
    }

    pub fn is_set(&self, binary: Variable) -> bool {
        self.of(binary) > 0.5
    }
}
