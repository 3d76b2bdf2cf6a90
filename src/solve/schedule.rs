//! Searches the parts of a market on all cores, and keeps the deadline.
//!
//! HiGHS cannot always be stopped in time, so the engines run on threads that nobody waits for.
//! The caller's thread only watches the clock, and then takes what the ledger holds.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::board::{Board, Ledger, NO_SOLUTION, Role, Tally};
use super::{Progress, Run};
use crate::mip::Fault;

/// A piece of a market whose cost adds up with the others'.
pub(super) trait Part: Send + Sync + 'static {
    type Witness: Clone + Send + 'static;

    /// A rough measure of the work ahead.
    fn size(&self) -> usize;

    /// Hands in what can be had for an effort in proportion to the size.
    fn survey(&self, board: &Board<Self::Witness>) -> Result<(), Fault>;

    /// Searches until the board is closed.
    fn lead(&self, board: &Board<Self::Witness>) -> Result<(), Fault>;

    /// Uses a core that would be idle, to end the search sooner or to leave a better result.
    fn aid(&self, board: &Board<Self::Witness>) -> Result<(), Fault>;
}

type Step<P> = fn(&P, &Board<<P as Part>::Witness>) -> Result<(), Fault>;

/// A step for one part, and the role to take it in.
type Task<P> = (usize, Step<P>, Role);

pub(super) fn search<P: Part>(
    parts: Arc<[P]>,
    constant: usize,
    &Run { options, target, ref clock, .. }: &Run,
    report: &mut dyn FnMut(Progress),
) -> Result<Tally<P::Witness>, Fault> {
    const TICK: Duration = Duration::from_millis(20);
    let ledger = Ledger::new(parts.len(), constant);
    let threads = options.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let shared = ledger.clone();
    let foreman = move || {
        if catch_unwind(AssertUnwindSafe(|| work_through(&parts, &shared, target, threads))).is_err() {
            shared.fail(Fault::Solver("a search thread could not be started".into()));
        }
        shared.fail(Fault::SelfCheck("the engines ended without a proof".into()));
    };
    std::thread::Builder::new()
        .spawn(foreman)
        .map_err(|error| Fault::Solver(format!("no thread to search on: {error}")))?;
    loop {
        ledger.wait(TICK);
        if ledger.is_over() || !clock.allows_search() {
            return ledger.close();
        }
        let (lower, upper) = ledger.bounds();
        report(Progress { k: (upper != NO_SOLUTION).then(|| upper + 1), k_lower_bound: lower.saturating_add(1) });
    }
}

fn work_through<P: Part>(parts: &[P], ledger: &Arc<Ledger<P::Witness>>, target: Option<usize>, threads: usize) {
    let mut order: Vec<_> = (0..parts.len()).collect();
    order.sort_by_key(|&part| parts[part].size());
    let tasks = |step: Step<P>, role| order.iter().map(|&part| (part, step, role)).collect::<VecDeque<_>>();
    let Some(target) = target else {
        run(parts, ledger, threads, [tasks(P::survey, Role::Lead), VecDeque::new()]);
        return run(parts, ledger, threads, [tasks(P::lead, Role::Lead), tasks(P::aid, Role::Aide)]);
    };
    // Whatever settles the target first is the answer, so the order of events must be fixed.
    ledger.aim_at(target);
    run(parts, ledger, 1, [tasks(P::survey, Role::Lead), VecDeque::new()]);
    run(parts, ledger, 1, [tasks(P::lead, Role::Lead), VecDeque::new()]);
}

/// Takes the second queue only when the first is empty. One worker starts with the largest part,
/// which shortens the whole; the others with the smallest, so that a hard part starves none.
fn run<P: Part>(parts: &[P], ledger: &Arc<Ledger<P::Witness>>, threads: usize, queues: [VecDeque<Task<P>>; 2]) {
    let workers = threads.min(queues[0].len() + queues[1].len());
    let queues = Mutex::new(queues);
    let next = |worker: usize| {
        let [first, second] = &mut *queues.lock().ok()?;
        if worker == 1 { first.pop_back() } else { first.pop_front() }.or_else(|| second.pop_back())
    };
    let work = |worker: usize| {
        while let Some((part, step, role)) = next(worker) {
            let board = Board::new(ledger, part, role);
            let panicked = |_| Err(Fault::Solver("an engine panicked".into()));
            if board.is_open()
                && let Err(fault) =
                    catch_unwind(AssertUnwindSafe(|| step(&parts[part], &board))).unwrap_or_else(panicked)
            {
                ledger.fail(fault);
            }
        }
    };
    std::thread::scope(|scope| {
        for worker in 1..workers {
            scope.spawn(move || work(worker));
        }
        work(0);
    });
}
