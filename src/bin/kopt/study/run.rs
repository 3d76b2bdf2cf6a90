//! Running many jobs at once, and resuming them from a log.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;
use kopt::Method;
use kopt::report::{Log, Plan, Row};

use super::job::{Ended, Job, Settings};
use crate::choice::one_of;
use crate::exit::{Exit, Failure};
use crate::search::SearchFlags;
use crate::{output, signals, terminal};

#[derive(Args)]
#[command(
    mut_arg("time_limit", |flag| flag.help("Stop each market after this long, with its best matching and bound")),
    mut_arg("threads", |flag| flag.help("Search each market with this many threads [default: its share of the cores]"))
)]
pub struct RunFlags {
    /// Keep a row for each market in this .jsonl or .csv log, and resume from it
    #[arg(short, long, value_name = "LOG")]
    pub output: Option<PathBuf>,
    /// Run only these, separated by commas [default: all that apply, up to min-k]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of(Method::ALL, Method::name))]
    methods: Option<Vec<Method>>,
    /// Write each market's matchings, with the proofs of their k, to a folder of its own in FOLDER
    #[arg(long, value_name = "FOLDER")]
    pub save: Option<PathBuf>,
    /// Run this many markets at once [default: as many as the cores allow]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only the I-th of N parts of the markets, from 1/N to N/N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchFlags,
}

#[derive(Clone, Copy)]
struct Shard {
    number: u64,
    count: u64,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected I/N with I from 1 to N, such as 3/8"),
        }
    }
}

impl Shard {
    /// Markets are dealt by name, so that adding one moves no other to another shard's log.
    fn holds(self, job: &Job) -> bool {
        job.lot() % self.count == self.number - 1
    }
}

/// How a run ended.
pub struct Tally {
    /// The rows of its jobs, in their order.
    pub rows: Vec<Row>,
    /// How many of them the log had already.
    pub resumed: usize,
    /// The jobs that Ctrl-C left without a row.
    pub left: usize,
    /// The rows without a proof that needed none, under `--gap` or `--methods`.
    pub near_enough: usize,
    pub exit: Exit,
}

impl RunFlags {
    pub fn run(&self, mut jobs: Vec<Job>) -> Result<Tally, Failure> {
        let plan = Plan::new(jobs.iter().map(Job::lot).fold(0, u64::wrapping_add), jobs.len());
        jobs.retain(|job| self.shard.is_none_or(|shard| shard.holds(job)));
        self.output.as_deref().map(output::check).transpose()?;
        self.save.as_deref().map(output::make_folder).transpose()?;
        let mut log = self.output.as_ref().map(Log::open).transpose()?;
        let (at_once, settings) = self.share_cores(jobs.len());

        let (mut ends, mut pending) = (Vec::new(), Vec::new());
        for (index, job) in jobs.iter().enumerate() {
            let logged = log.as_ref().and_then(|log| log.row(&job.name)).cloned();
            let mut settled = logged.as_ref().and_then(|row| job.settled_by(row, &settings));
            match &mut settled {
                Some(ended) => record(ended, &plan, log.as_mut())?,
                None => pending.push(Pending { index, job, logged }),
            }
            ends.push(settled);
        }
        let resumed = jobs.len() - pending.len();
        let bar = progress_bar(jobs.len(), resumed);
        run_each(&pending, at_once, &settings, |index, mut ended| {
            record(&mut ended, &plan, log.as_mut())?;
            if let Some(notes) = &ended.row.notes {
                bar.suspend(|| terminal::tell(notes));
            }
            bar.inc(1);
            ends[index] = Some(ended);
            Ok(())
        })?;
        log.map(|log| log.close(jobs.iter().map(|job| job.name.as_str()))).transpose()?;

        let ends: Vec<_> = ends.into_iter().flatten().collect();
        let left = jobs.len() - ends.len();
        let is_called_for =
            |&exit: &Exit| ends.iter().any(|ended| ended.exit == exit) || exit == Exit::Stopped && left > 0;
        let exit = [Exit::Fault, Exit::BadInput, Exit::Stopped].into_iter().find(is_called_for).unwrap_or(Exit::Yes);
        let near_enough = ends.iter().filter(|ended| ended.exit == Exit::Yes && !ended.row.complete).count();
        Ok(Tally { rows: ends.into_iter().map(|ended| ended.row).collect(), resumed, left, near_enough, exit })
    }

    /// How many markets run at once, and with what.
    fn share_cores(&self, markets: usize) -> (usize, Settings) {
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = self.search.threads.map(NonZeroUsize::get);
        let at_once = self.jobs.map_or(cores / threads.unwrap_or(1), NonZeroUsize::get).min(markets).max(1);
        let settings = Settings {
            methods: self.methods.clone(),
            time_limit: self.search.time_limit,
            gap: self.search.gap,
            threads: threads.unwrap_or(cores / at_once).max(1),
            save: self.save.clone(),
        };
        (at_once, settings)
    }
}

/// A job that must run, with its place in the batch and the row that the log has for it.
struct Pending<'a> {
    index: usize,
    job: &'a Job,
    logged: Option<Row>,
}

/// Logs a row as part of `plan`, and of the plans that its market was in before.
fn record(ended: &mut Ended, plan: &Plan, log: Option<&mut Log>) -> Result<(), Failure> {
    let logged = log.as_ref().and_then(|log| log.row(&ended.row.instance));
    ended.row.plans = logged.iter().flat_map(|row| &row.plans).chain([plan]).unique().cloned().collect();
    let is_news = ended.replaces_logged && logged != Some(&ended.row);
    Ok(log.filter(|_| is_news).map_or(Ok(()), |log| log.append(ended.row.clone()))?)
}

/// Calls `finish` on this thread for each job that ends, until it fails or Ctrl-C is pressed.
fn run_each(
    pending: &[Pending],
    at_once: usize,
    settings: &Settings,
    mut finish: impl FnMut(usize, Ended) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (interrupt, next) = (&signals::interrupt(), &AtomicUsize::new(0));
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; at_once] {
            scope.spawn(move || {
                while let Some(Pending { index, job, logged }) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let ended = job.run(logged.as_ref(), settings);
                    // A row that Ctrl-C cut short must not pass for one that had its time.
                    if interrupt.is_triggered() || sender.send((*index, ended)).is_err() {
                        break;
                    }
                }
            });
        }
        receiver.iter().try_for_each(|(index, ended)| finish(index, ended)).inspect_err(|_| interrupt.trigger())
    })
}

fn progress_bar(markets: usize, resumed: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed}  {wide_bar}  {pos}/{len} markets  (Ctrl-C keeps them)");
    let bar = ProgressBar::new(markets as u64).with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(250));
    bar.with_position(resumed as u64).with_finish(ProgressFinish::AndClear)
}
