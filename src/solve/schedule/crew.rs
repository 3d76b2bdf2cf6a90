//! The threads of one search. The caller's own thread only reports progress.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::fault::Fault;
use crate::solve::Run;
use crate::solve::clock::Stop;
use crate::solve::goal::Bounds;

/// The time between two reports of progress.
const TICK: Duration = Duration::from_millis(20);

/// No round has work for more, and each takes address space.
const MOST_THREADS: usize = 64;

/// Runs `search` on a pool of its own, and passes the bounds that it publishes to `report`.
pub(super) fn oversee(
    run: &Run,
    report: &mut dyn FnMut(Bounds),
    search: impl FnOnce(&(dyn Fn(Bounds) + Sync)) -> Result<(), Fault> + Send,
) -> Result<(), Fault> {
    let threads = run
        .options
        .threads
        .or_else(|| thread::available_parallelism().ok())
        .map_or(1, usize::from);
    let crew = Crew::hire(threads.min(MOST_THREADS))?;
    let latest = Mutex::new(Bounds::UNKNOWN);
    let lock = || latest.lock().unwrap_or_else(PoisonError::into_inner);
    let (sender, ending) = mpsc::channel();
    crew.pool().in_place_scope(|scope| {
        scope.spawn(move |_| _ = sender.send(search(&|bounds| *lock() = bounds)));
        let _guard = CancelOnPanic(&run.clock.search);
        loop {
            match ending.recv_timeout(TICK) {
                Ok(ending) => return ending,
                Err(RecvTimeoutError::Timeout) => {
                    let bounds = *lock();
                    report(bounds);
                }
                // The search has panicked, which the scope passes on.
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    })
}

/// Starts a thread that logs to where this one does.
pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> std::io::Result<JoinHandle<()>> {
    let log = tracing::dispatcher::get_default(Clone::clone);
    thread::Builder::new().spawn(move || tracing::dispatcher::with_default(&log, work))
}

/// Runs `work` on a pool of one thread.
#[cfg(test)]
pub(in crate::solve) fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    Crew::hire(1).unwrap().pool().install(work)
}

/// Without this, a panic in the caller's `report` would wait for a search that may never end.
struct CancelOnPanic<'a>(&'a Stop);

impl Drop for CancelOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.cancel();
        }
    }
}

/// A pool whose threads are joined when it is dropped.
///
/// A scoped pool would not wait for thread-local destructors. HiGHS has some, and they corrupt the
/// heap if they run while the process exits.
#[derive(Default)]
struct Crew {
    pool: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
}

impl Crew {
    fn hire(threads: usize) -> Result<Self, Fault> {
        let mut crew = Self::default();
        let builder = ThreadPoolBuilder::new()
            .num_threads(threads)
            .spawn_handler(|worker| {
                crew.threads.push(spawn(|| worker.run())?);
                Ok(())
            });
        let pool = builder.build().map_err(Fault::no_thread)?;
        crew.pool = Some(pool);
        Ok(crew)
    }

    fn pool(&self) -> &ThreadPool {
        self.pool
            .as_ref()
            .expect("the pool lives as long as the crew")
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.pool = None;
        for thread in self.threads.drain(..) {
            _ = thread.join();
        }
    }
}
