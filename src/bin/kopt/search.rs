//! The limits of a search, Ctrl-C, and live bounds.

use std::num::NonZeroUsize;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use kopt::{Interrupt, Options, Progress};

use crate::exit::Exit;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Stop after this long, with the best matching and bound so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Search with at most this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// A run that finishes gives the same matching for the same input and seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}

/// The first Ctrl-C or termination signal asks for the best result; the second ends the process.
pub fn interrupt() -> Interrupt {
    static INTERRUPT: LazyLock<Interrupt> = LazyLock::new(|| {
        let interrupt = Interrupt::default();
        let handle = interrupt.clone();
        // Without a handler, Ctrl-C still ends the process; only the result is lost.
        let _ = ctrlc::set_handler(move || {
            if handle.is_triggered() { std::process::exit(Exit::Stopped as i32) } else { handle.trigger() }
        });
        interrupt
    });
    INTERRUPT.clone()
}

impl SearchFlags {
    /// The time limit counts from `started`, so that reading the market is part of it.
    pub fn options(&self, started: Instant) -> Options {
        let mut options = Options::default();
        options.time_limit = self.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        options.threads = self.threads;
        options.seed = self.seed;
        options.interrupt = interrupt();
        options
    }
}

/// Shows the bounds on a terminal once a search has lasted a moment, and clears them when dropped.
pub fn live_bounds() -> impl FnMut(Progress) {
    const QUIET: Duration = Duration::from_millis(500);
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {wide_msg}").expect("the template is valid");
    let line = ProgressBar::new_spinner().with_style(style);
    move |progress| {
        if line.elapsed() > QUIET {
            let upper = progress.k.map_or_else(String::new, |k| format!(" ≤ {k}"));
            line.set_message(format!("{} ≤ smallest k{upper}  (Ctrl-C keeps the best so far)", progress.k_lower_bound));
        }
    }
}
