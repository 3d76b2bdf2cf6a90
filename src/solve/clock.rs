//! When the search and the polish must end.

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use super::{Interrupt, Options};

pub(super) struct Clock {
    start: Instant,
    limit: Duration,
    /// The end of the limit, which the search leaves to the polish.
    reserve: Duration,
    /// About how long the last steps take, which cannot be skipped: seating, verifying and naming.
    finish: Duration,
    interrupt: Interrupt,
    /// When the polish first saw the interrupt.
    interrupted_at: OnceCell<Duration>,
}

impl Clock {
    pub fn start(options: &Options, edges: usize) -> Self {
        let limit = options.time_limit.unwrap_or(Duration::MAX);
        let finish = Duration::from_micros(edges as u64);
        let reserve = (16 * finish).min(limit / 4);
        Self {
            start: Instant::now(),
            limit,
            reserve,
            finish,
            interrupt: options.interrupt.clone(),
            interrupted_at: OnceCell::new(),
        }
    }

    pub fn allows_search(&self) -> bool {
        !self.interrupt.is_triggered() && self.start.elapsed() < self.limit - self.reserve
    }

    /// The polish may overrun a little, so that all but huge markets get it however they were stopped.
    pub fn allows_polish(&self) -> bool {
        const GRACE: Duration = Duration::from_millis(400);
        let now = self.start.elapsed();
        let end = if self.interrupt.is_triggered() {
            self.limit.min(*self.interrupted_at.get_or_init(|| now))
        } else {
            self.limit
        };
        now + self.finish < end.saturating_add(GRACE)
    }
}
