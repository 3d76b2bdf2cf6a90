//! When the search and the polish must end.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::{Interrupt, Options};
use crate::market::Structure;

/// What the last steps take for each list entry: seating, verifying and naming. They cannot be
/// skipped.
const FINISH_PER_ENTRY: Duration = Duration::from_nanos(1000);

/// The polish takes up to this many times as long as those steps.
const POLISH_FACTOR: u32 = 16;

/// The polish gets at most this share of a time limit.
const POLISH_SHARE: f64 = 0.25;

/// The polish may overrun by this much, so that all but huge markets get it however they were
/// stopped.
const GRACE: Duration = Duration::from_millis(400);

/// Tells any thread whether the search must end now.
#[derive(Clone, Default)]
pub(super) struct Stop {
    deadline: Option<Instant>,
    /// So much before the deadline is needed for a step that has turned out to be slow.
    aside: Arc<OnceLock<Duration>>,
    interrupt: Interrupt,
    /// kopt's own switch. The user's may be shared with other searches, so kopt never triggers it.
    cancel: Interrupt,
}

impl Stop {
    pub fn is_due(&self) -> bool {
        self.interrupt.is_triggered()
            || self.cancel.is_triggered()
            || self.time_left() == Some(Duration::ZERO)
    }

    pub fn time_left(&self) -> Option<Duration> {
        let aside = self.aside.get().copied().unwrap_or_default();
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now() + aside))
    }

    /// Ends the search earlier by `time`. Only the first call counts.
    pub fn set_aside(&self, time: Duration) {
        _ = self.aside.set(time);
    }

    pub fn cancel(&self) {
        self.cancel.trigger();
    }
}

pub(super) struct Clock {
    pub search: Stop,
    start: Instant,
    limit: Duration,
    finish: Duration,
    /// When the polish first saw the interrupt.
    interrupted_at: OnceLock<Duration>,
}

impl Clock {
    pub fn start(options: &Options, structure: &Structure) -> Self {
        let start = Instant::now();
        let finish = FINISH_PER_ENTRY * structure.lists().edge_count() as u32;
        let deadline = options.time_limit.and_then(|limit| {
            let reserve = (POLISH_FACTOR * finish).min(limit.mul_f64(POLISH_SHARE));
            start.checked_add(limit.saturating_sub(reserve.max(finish.saturating_sub(GRACE))))
        });
        Self {
            search: Stop {
                deadline,
                interrupt: options.interrupt.clone(),
                ..Stop::default()
            },
            start,
            limit: options.time_limit.unwrap_or(Duration::MAX),
            finish,
            interrupted_at: OnceLock::new(),
        }
    }

    /// A clock whose search has at least [`GRACE`] from now, however this one's has ended.
    pub fn with_grace(&self) -> Self {
        let mut search = Stop::default();
        if self.search.is_due() {
            search.deadline = Some(Instant::now() + GRACE);
        } else {
            search.interrupt = self.search.interrupt.clone();
            search.deadline = self
                .search
                .deadline
                .map(|it| it.max(Instant::now() + GRACE));
        }
        Self {
            search,
            interrupted_at: self.interrupted_at.clone(),
            ..*self
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.start.elapsed()
    }

    pub fn allows_polish(&self) -> bool {
        self.has_room_for(self.finish)
    }

    /// Without a first matching there is no result at all, so it may use the time of the last steps
    /// too.
    pub fn allows_first_matching(&self) -> bool {
        self.has_room_for(Duration::ZERO)
    }

    fn has_room_for(&self, afterwards: Duration) -> bool {
        let now = self.start.elapsed();
        let end = if self.search.interrupt.is_triggered() {
            self.limit.min(*self.interrupted_at.get_or_init(|| now))
        } else {
            self.limit
        };
        now + afterwards < end.saturating_add(GRACE)
    }
}
