//! The one interface between engines and the driver: incumbents and bounds, in and out.
//!
//! Results must not depend on timing. So each part has one *lead*, which never sees what anyone
//! else has found, and whose first optimal witness is the answer. An *aide* may run beside it: its
//! bounds can end the search early, but its witnesses count only if the search is cut short.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::mip::Fault;

/// The cost of having no witness, and the bound that proves there is none.
pub(super) const NO_SOLUTION: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Lead,
    Aide,
}

#[derive(Clone)]
struct Incumbent<W> {
    witness: Option<W>,
    cost: usize,
}

struct Entry<W> {
    by_role: [Incumbent<W>; 2],
    lower: usize,
}

impl<W> Entry<W> {
    fn lead(&self) -> &Incumbent<W> {
        &self.by_role[Role::Lead as usize]
    }

    fn best(&self) -> &Incumbent<W> {
        self.by_role.iter().min_by_key(|incumbent| incumbent.cost).expect("there are two roles")
    }
}

struct State<W> {
    entries: Vec<Entry<W>>,
    /// The parts' bounds and the leads' costs, added up without saturating.
    lower: u128,
    upper: u128,
    /// The total cost that the question is about, if it is not the least.
    target: Option<usize>,
    fault: Option<Fault>,
}

/// The bounds and witnesses of all parts of a market.
pub(super) struct Ledger<W> {
    state: Mutex<State<W>>,
    is_over: AtomicBool,
    ended: Condvar,
}

/// What a search has reached, over all parts.
pub(super) struct Tally<W> {
    pub lower: usize,
    pub upper: usize,
    pub witnesses: Vec<Option<W>>,
}

fn saturate(total: u128) -> usize {
    total.try_into().unwrap_or(NO_SOLUTION)
}

impl<W: Clone> Ledger<W> {
    /// Every solution costs `constant` on top of its parts.
    pub fn new(parts: usize, constant: usize) -> Arc<Self> {
        let nothing = Incumbent { witness: None, cost: NO_SOLUTION };
        let state = State {
            entries: (0..parts).map(|_| Entry { by_role: [nothing.clone(), nothing.clone()], lower: 0 }).collect(),
            lower: constant as u128,
            upper: constant as u128 + parts as u128 * NO_SOLUTION as u128,
            target: None,
            fault: None,
        };
        Arc::new(Self { state: Mutex::new(state), is_over: AtomicBool::new(parts == 0), ended: Condvar::new() })
    }

    fn lock(&self) -> MutexGuard<'_, State<W>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Changes the state unless the search is over, and ends it if that settles the question.
    fn update(&self, change: impl FnOnce(&mut State<W>)) {
        let mut state = self.lock();
        if self.is_over() {
            return;
        }
        change(&mut state);
        let (lower, upper) = (saturate(state.lower), saturate(state.upper));
        if state.fault.is_some()
            || lower >= upper
            || state.target.is_some_and(|target| upper <= target || lower > target)
        {
            self.is_over.store(true, Ordering::Relaxed);
            self.ended.notify_all();
        }
    }

    /// From now on, the search ends as soon as it is known whether `target` can be reached.
    pub fn aim_at(&self, target: usize) {
        self.update(|state| state.target = Some(target));
    }

    pub fn fail(&self, fault: Fault) {
        self.update(|state| state.fault = Some(fault));
    }

    pub fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    /// Returns early if the search ends.
    pub fn wait(&self, longest: Duration) {
        drop(self.ended.wait_timeout_while(self.lock(), longest, |_| !self.is_over()));
    }

    /// The bounds so far, counting what aides have found.
    pub fn bounds(&self) -> (usize, usize) {
        let state = self.lock();
        let gain: u128 = state.entries.iter().map(|entry| (entry.lead().cost - entry.best().cost) as u128).sum();
        (saturate(state.lower), saturate(state.upper - gain))
    }

    /// Ends the search, if it has not ended by itself.
    pub fn close(&self) -> Result<Tally<W>, Fault> {
        let was_cut_short = {
            let _state = self.lock();
            !self.is_over.swap(true, Ordering::Relaxed)
        };
        let (lower, best_upper) = self.bounds();
        let state = self.lock();
        if let Some(fault) = &state.fault {
            return Err(fault.clone());
        }
        if state.entries.iter().any(|entry| entry.lower > entry.best().cost) {
            return Err(Fault::SelfCheck("an engine's bound is above a known solution".into()));
        }
        let upper = if was_cut_short { best_upper } else { saturate(state.upper) };
        let chosen = |entry: &Entry<W>| if was_cut_short { entry.best() } else { entry.lead() }.witness.clone();
        Ok(Tally { lower, upper, witnesses: state.entries.iter().map(chosen).collect() })
    }
}

/// One engine's view of one part.
#[derive(Clone)]
pub(super) struct Board<W> {
    ledger: Arc<Ledger<W>>,
    part: usize,
    role: Role,
}

impl<W: Clone> Board<W> {
    pub fn new(ledger: &Arc<Ledger<W>>, part: usize, role: Role) -> Self {
        Self { ledger: ledger.clone(), part, role }
    }

    fn visible<'a>(&self, state: &'a State<W>) -> &'a Incumbent<W> {
        match self.role {
            Role::Lead => state.entries[self.part].lead(),
            Role::Aide => state.entries[self.part].best(),
        }
    }

    /// Hands in a witness of at most `cost`. It is kept if it is the best so far.
    pub fn offer(&self, witness: &W, cost: usize) {
        self.ledger.update(|state| {
            if cost < self.visible(state).cost {
                let held = &mut state.entries[self.part].by_role[self.role as usize];
                if self.role == Role::Lead {
                    state.upper -= (held.cost - cost) as u128;
                }
                *held = Incumbent { witness: Some(witness.clone()), cost };
                tracing::debug!(part = self.part, role = ?self.role, cost, "found");
            }
        });
    }

    /// Hands in a proof that nothing in this part costs less than `bound`.
    pub fn prove(&self, bound: usize) {
        self.ledger.update(|state| {
            let lower = &mut state.entries[self.part].lower;
            if bound > *lower {
                state.lower += (bound - std::mem::replace(lower, bound)) as u128;
                tracing::debug!(part = self.part, role = ?self.role, bound, "proved");
            }
        });
    }

    pub fn incumbent(&self) -> Option<W> {
        self.visible(&self.ledger.lock()).witness.clone()
    }

    /// Only costs below this matter: the others are no better, or miss the target anyway.
    pub fn cutoff(&self) -> usize {
        let state = self.ledger.lock();
        let others = saturate(state.lower - state.entries[self.part].lower as u128);
        let allowance = state.target.map_or(NO_SOLUTION, |target| target.saturating_add(1).saturating_sub(others));
        self.visible(&state).cost.min(allowance)
    }

    /// Whether there is still anything to gain in this part.
    pub fn is_open(&self) -> bool {
        let state = self.ledger.lock();
        !self.ledger.is_over() && state.entries[self.part].lower < self.visible(&state).cost
    }
}
