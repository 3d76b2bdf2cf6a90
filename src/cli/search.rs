//! The limits of a search, and live bounds.

use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use crate::{Options, Progress, Solution};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::{signals, terminal};

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub struct SearchFlags {
    /// Stop after this long, with the best matching and bound so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Stop once the lower bound is within so many per cent of k
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    pub gap: Option<f64>,
    /// Search with at most this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The lottery among equals; a run that finishes gives the same matching for the same seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    percent
        .filter(|percent| (0.0..=100.0).contains(percent))
        .ok_or("expected a percentage from 0 to 100, such as 2 or 0.5")
}

impl SearchFlags {
    /// The time limit counts from `started`, so that reading the market is part of it.
    pub fn options(&self, started: Instant) -> Options {
        let time_limit = self
            .time_limit
            .map(|limit| limit.saturating_sub(started.elapsed()));
        let Self {
            gap, threads, seed, ..
        } = *self;
        Options {
            time_limit,
            gap,
            threads,
            seed,
            interrupt: signals::interrupt(),
            ..Options::default()
        }
    }
}

/// Shows the bounds on a terminal once a search has lasted a moment, and clears them when dropped.
pub fn live_bounds() -> impl FnMut(Progress) {
    let mut show = live_line();
    move |progress| show(progress_line(progress))
}

/// The same for each point of a curve, with the number that must be placed.
pub fn live_points() -> impl FnMut(usize, Progress) {
    let mut show = live_line();
    move |placed, progress| {
        show(format!(
            "at least {placed} placed: {}",
            progress_line(progress)
        ))
    }
}

fn live_line() -> impl FnMut(String) {
    const QUIET: Duration = Duration::from_millis(500);
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {wide_msg}")
        .expect("the template is valid");
    let line = ProgressBar::new_spinner().with_style(style);
    move |message| {
        if line.elapsed() > QUIET {
            line.set_message(message);
        }
    }
}

fn progress_line(progress: Progress) -> String {
    let lower = progress.k_lower_bound;
    match progress.k.zip(progress.gap()) {
        Some((k, gap)) => {
            format!("{lower} ≤ k ≤ {k}, gap {gap:.1}%  (Ctrl-C or --gap keeps the best so far)")
        }
        None => format!("{lower} ≤ k  (Ctrl-C keeps the best so far)"),
    }
}

/// Tells why a solver gave up, if one did.
pub fn warn(solution: &Solution) {
    if let Some(warning) = &solution.warning {
        terminal::tell(format_args!("warning: the search ended early: {warning}"));
    }
}
