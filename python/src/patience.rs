//! Waiting for a search without the GIL, while Python still gets its signals.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use kopt::{Interrupt, Progress};
use pyo3::prelude::*;

use crate::error::{Error, Result};

/// The time between two looks at Python's signals.
const TICK: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// What a search has returned, and the exception that cut it short, if one did.
pub type Ended<T> = (T, Option<PyErr>);

/// Runs `search` on a thread that is joined before this returns. Only the calling thread may handle
/// signals, and some steps of a search report no progress. `watcher` gets the bounds whenever they
/// change.
pub fn wait_for<T: Send>(
    py: Python<'_>,
    interrupt: &Interrupt,
    watcher: Option<Py<PyAny>>,
    search: impl FnOnce(&mut dyn FnMut(Progress)) -> Result<T> + Send,
) -> Result<Ended<T>> {
    let latest = Mutex::new(None);
    let lock = || latest.lock().unwrap_or_else(PoisonError::into_inner);
    let mut shown = None;
    let mut look = |py: Python<'_>| {
        let bounds: Option<Progress> = *lock();
        let news = bounds.filter(|_| std::mem::replace(&mut shown, bounds) != bounds);
        py.check_signals()?;
        news.zip(watcher.as_ref()).map_or(Ok(()), |(it, watcher)| {
            watcher.call1(py, (it.k_lower_bound, it.k)).map(drop)
        })
    };
    py.detach(|| {
        thread::scope(|scope| {
            let (alive, ending) = mpsc::channel::<()>();
            let work = || {
                let _alive = alive;
                search(&mut |progress| *lock() = Some(progress))
            };
            let worker = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, work)
                .map_err(Error::fault)?;
            let mut raised = None;
            while ending.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                match Python::try_attach(&mut look) {
                    Some(Ok(())) => continue,
                    Some(Err(error)) => raised = Some(error),
                    // The interpreter is shutting down.
                    None => {}
                }
                interrupt.trigger();
                break;
            }
            let found = worker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            Ok((found, raised))
        })
    })
}

/// Runs `work` that cannot be interrupted, and stops waiting for it once a signal raises an
/// exception. Its thread then ends by itself, so `work` must take polynomial time.
pub fn wait_or_leave<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    py.detach(|| {
        let (alive, ending) = mpsc::channel::<()>();
        let worker = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                let _alive = alive;
                work()
            })
            .map_err(Error::fault)?;
        while ending.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            Python::try_attach(|py| py.check_signals()).transpose()?;
        }
        Ok(worker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?)
    })
}
