//! Follows the steps of a proof from one problem to a bound on its cost.
//!
//! Each step *sets aside* some solutions with a bound of their own, or replaces the problem by one
//! that is no dearer. So at any time, every solution costs at least the smaller of two: the bound
//! of what was set aside, and the cost of the problem that is left.

use super::text::{Reader, Words};
use super::{Checked, INFINITE};

/// The most proofs that may stand inside each other. Each holds a copy of the problem.
const MOST_DEPTH: usize = 100;

/// A problem, with the decisions that have been made on the way to it.
pub trait Case: Sized {
    /// What a dual bound leaves for the step after it.
    type Bound;

    /// What every solution costs on top of what is still open. Infinite if there is no solution.
    fn spent(&mut self) -> &mut i64;

    fn is_evidently_impossible(&self) -> bool;

    /// Returns the solutions that follow the decision in `word`, and keeps the others.
    fn branch(&mut self, word: &str) -> Checked<Self>;

    /// Returns components that share nothing with each other, or with what is kept.
    fn split_off(&mut self, words: Words) -> Checked<Vec<Self>>;

    /// A bound on what is still open.
    fn bound(&self, words: Words) -> Checked<(i64, Self::Bound)>;

    /// Any other step. It gets the bound of the line just before, if that was one.
    fn step(&mut self, name: &str, words: Words, bound: Option<Self::Bound>) -> Checked<Effect>;
}

/// The numbers are on top of what was spent before the step.
pub enum Effect {
    /// The problem has become no dearer.
    Reduces,
    /// The same, but for some solutions that cost at least this.
    SetsAside(i64),
    /// Every solution that is left costs at least this.
    Proves(i64),
}

/// Reads down to the matching `end`, and returns a bound on the cost of `problem`.
pub fn least_cost<P: Case>(mut problem: P, reader: &mut Reader, depth: usize) -> Checked<i64> {
    if depth > MOST_DEPTH {
        return Err(format!(
            "proofs are nested more than {MOST_DEPTH} deep, which is kopt's limit"
        ));
    }
    // All solutions cost at least `proven`, and those that were set aside at least `aside`.
    let mut proven = 0;
    let mut aside = INFINITE;
    let mut latest_bound = None;
    loop {
        let mut words = reader.next_line()?;
        let spent = *problem.spent();
        // A dual bound is about the problem as it was, so only the very next step may use it.
        let bound_just_before = latest_bound.take();
        let effect = match words.word() {
            "end" if words.left() == 0 => {
                let of_the_rest = if problem.is_evidently_impossible() {
                    INFINITE
                } else {
                    spent
                };
                return Ok(proven.max(aside.min(of_the_rest)));
            }
            "case" if words.left() == 1 => {
                // Every solution follows the decision or its opposite.
                let case = problem.branch(words.word())?;
                aside = aside.min(least_cost(case, reader, depth + 1)?);
                Effect::Reduces
            }
            "split" => {
                // The components share nothing, so their costs add up.
                for component in problem.split_off(words)? {
                    let cost = least_cost(component, reader, depth + 1)?;
                    *problem.spent() = problem.spent().saturating_add(cost);
                }
                Effect::Reduces
            }
            "bound" => {
                let (value, bound) = problem.bound(words)?;
                latest_bound = Some(bound);
                Effect::Proves(value)
            }
            name => problem.step(name, words, bound_just_before)?,
        };
        match effect {
            Effect::Reduces => {}
            Effect::SetsAside(cost) => aside = aside.min(spent.saturating_add(cost)),
            Effect::Proves(cost) => proven = proven.max(aside.min(spent.saturating_add(cost))),
        }
    }
}
