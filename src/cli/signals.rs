//! Ctrl-C, termination and hang-ups: each asks for the best result so far.

#![allow(unsafe_code)]

use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use crate::Interrupt;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::low_level;

use crate::cli::exit::Exit;

const SIGNALS: [i32; 3] = [SIGINT, SIGTERM, SIGHUP];

/// `timeout` sends its signal twice. A Ctrl-C that follows another so closely is taken for such an
/// echo.
const ECHO_MILLIS: u64 = 200;

/// Starts to listen, if this is the first call. Only a second Ctrl-C ends the process without a
/// result.
pub fn interrupt() -> Interrupt {
    static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(|| {
        let (interrupt, started) = (Interrupt::default(), Instant::now());
        for signal in SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)) {
            let (interrupt, first_at) = (interrupt.clone(), AtomicU64::new(u64::MAX));
            let handle = move || {
                interrupt.trigger();
                let now = started.elapsed().as_millis() as u64;
                if signal == SIGINT
                    && now.saturating_sub(first_at.fetch_min(now, Ordering::Relaxed)) > ECHO_MILLIS
                {
                    quit();
                }
            };
            // SAFETY: the handler uses only atomics, the monotonic clock and `_exit`, which are
            // safe in a signal. If it cannot be set, the signal still ends the process.
            _ = unsafe { low_level::register(signal, handle) };
        }
        interrupt
    });
    INTERRUPT.clone()
}

/// Ends the process while a search may be running. `exit` would destroy HiGHS's statics under it.
pub fn quit() -> ! {
    low_level::exit(Exit::Stopped as i32)
}

/// Whoever started kopt may have had a signal ignored, as `nohup` and a script's `&` do.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it
    // in.
    let current = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current);
        current
    };
    current.sa_sigaction == libc::SIG_IGN
}
