//! When the search and the polish must end.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use super::{Interrupt, Options};

pub(super) struct Clock {
    start: Instant,
    limit: Duration,
    /// The end of the limit, which the search leaves to the polish and the verification.
    reserve: Duration,
    interrupt: Interrupt,
    ran_out: OnceCell<Instant>,
}

impl Clock {
    pub fn start(options: &Options, edges: usize) -> Self {
        const RESERVE_PER_EDGE: Duration = Duration::from_micros(4);
        let limit = options.time_limit.unwrap_or(Duration::MAX);
        let reserve = (RESERVE_PER_EDGE * edges as u32).min(limit / 4);
        Self { start: Instant::now(), limit, reserve, interrupt: options.interrupt.clone(), ran_out: OnceCell::new() }
    }

    pub fn allows_search(&self) -> bool {
        !self.interrupt.is_triggered() && self.start.elapsed() < self.limit - self.reserve
    }

    /// The polish may overrun a little, so that small markets get it however they were stopped.
    pub fn allows_polish(&self) -> bool {
        const GRACE: Duration = Duration::from_millis(200);
        let in_time = !self.interrupt.is_triggered() && self.start.elapsed() < self.limit;
        in_time || (self.reserve < 5 * GRACE && self.ran_out.get_or_init(Instant::now).elapsed() < GRACE)
    }
}
