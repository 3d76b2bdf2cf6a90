//! The one interface between engines and the schedule: witnesses and bounds, in and out.

use std::cell::{Cell, RefCell};
use std::ops::{Add, AddAssign, Div, Mul};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::fault::Fault;
use crate::solve::clock::Stop;
use crate::solve::goal::NO_SOLUTION;

/// An estimate of running time that is counted and never measured, so that it is the same in every
/// run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::solve) struct Work(u64);

impl Work {
    pub const ZERO: Self = Self(0);
    pub const UNLIMITED: Self = Self(u64::MAX);

    pub const fn nanos(count: u64) -> Self {
        Self(count)
    }

    pub const fn micros(count: u64) -> Self {
        Self(1000 * count)
    }

    pub const fn millis(count: u64) -> Self {
        Self::micros(1000 * count)
    }

    /// How much more this is than `other`, if any.
    pub fn beyond(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul<usize> for Work {
    type Output = Self;

    fn mul(self, times: usize) -> Self {
        Self(self.0.saturating_mul(times as u64))
    }
}

impl Div<usize> for Work {
    type Output = Self;

    fn div(self, shares: usize) -> Self {
        Self(self.0 / shares as u64)
    }
}

/// Why an engine returns before its end.
#[derive(Debug)]
pub(in crate::solve) enum Halt {
    /// Nothing more is wanted of it.
    Closed,
    Fault(Fault),
}

pub(in crate::solve) type Step<T = ()> = Result<T, Halt>;

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Halt {
    /// Runs an engine, and keeps only what went wrong.
    pub fn catch(engine: impl FnOnce() -> Step) -> Result<(), Fault> {
        match catch_unwind(AssertUnwindSafe(engine)) {
            Ok(Ok(()) | Err(Self::Closed)) => Ok(()),
            Ok(Err(Self::Fault(fault))) => Err(fault),
            Err(_) => Err(Fault::Solver("an engine panicked".into())),
        }
    }
}

/// What is known of one search: nothing in it costs less than `lower`, and the witness at most
/// `cost`.
pub(in crate::solve) struct Standing<W> {
    pub lower: usize,
    pub cost: usize,
    pub witness: Option<Arc<W>>,
}

impl<W> Default for Standing<W> {
    fn default() -> Self {
        Self {
            lower: 0,
            cost: NO_SOLUTION,
            witness: None,
        }
    }
}

impl<W> Clone for Standing<W> {
    fn clone(&self) -> Self {
        Self {
            witness: self.witness.clone(),
            ..*self
        }
    }
}

impl<W> Standing<W> {
    pub fn is_closed(&self) -> bool {
        self.lower >= self.cost
    }
}

/// Called with each amount of work. It may hold the engine until a later round, and update its
/// board.
pub(super) type Pause<W> = Box<dyn Fn(&Board<W>, Work) -> Step>;

/// One engine's own copy of a component's standing.
pub(in crate::solve) struct Board<W> {
    standing: RefCell<Standing<W>>,
    /// This cost or more would miss the question's target, given the other components' bounds.
    pub(super) allowance: Cell<usize>,
    pub stop: Stop,
    pub(super) pause: Option<Pause<W>>,
}

impl<W> Board<W> {
    pub fn new(standing: Standing<W>, allowance: usize, stop: Stop) -> Self {
        Self {
            standing: RefCell::new(standing),
            allowance: Cell::new(allowance),
            stop,
            pause: None,
        }
    }

    pub fn standing(&self) -> Standing<W> {
        self.standing.borrow().clone()
    }

    /// Takes over what is better in `other`. Of two equal witnesses, the one already here stays.
    pub fn absorb(&self, other: Standing<W>) {
        let mut standing = self.standing.borrow_mut();
        standing.lower = standing.lower.max(other.lower);
        if other.cost < standing.cost {
            (standing.cost, standing.witness) = (other.cost, other.witness);
        }
    }

    /// Hands in a witness of at most `cost`. It is kept if it is the best so far.
    pub fn offer(&self, witness: &W, cost: usize)
    where
        W: Clone,
    {
        if cost < self.standing.borrow().cost {
            tracing::debug!(cost, "found");
            self.absorb(Standing {
                lower: 0,
                cost,
                witness: Some(Arc::new(witness.clone())),
            });
        }
    }

    /// Hands in a proof that nothing in this component costs less than `bound`.
    pub fn prove(&self, bound: usize) {
        if bound > self.standing.borrow().lower {
            tracing::debug!(bound, "proved");
            self.absorb(Standing {
                lower: bound,
                ..Standing::default()
            });
        }
    }

    pub fn incumbent(&self) -> Option<Arc<W>> {
        self.standing.borrow().witness.clone()
    }

    /// Only costs below this matter: the others are no better, or miss the target anyway. It never
    /// rises.
    pub fn cutoff(&self) -> usize {
        self.standing.borrow().cost.min(self.allowance.get())
    }

    /// Fails once there is nothing more to gain in this component, or no time.
    pub fn check(&self) -> Step {
        if self.standing.borrow().lower >= self.cutoff() || self.stop.is_due() {
            Err(Halt::Closed)
        } else {
            Ok(())
        }
    }

    /// Counts `work` as done, then checks. An engine calls this at least every few milliseconds.
    pub fn spend(&self, work: Work) -> Step {
        self.check()?;
        self.pause
            .as_ref()
            .map_or(Ok(()), |pause| pause(self, work))
    }
}
