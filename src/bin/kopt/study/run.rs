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
use kopt::Method;
use kopt::report::{Log, Row};

use super::job::{Job, Settings};
use crate::choice::one_of;
use crate::exit::{Exit, Failure};
use crate::search::{self, SearchFlags};
use crate::terminal;

#[derive(Args)]
#[command(
    mut_arg("time_limit", |flag| flag.help("Stop each market after this long, with its best matching and bound")),
    mut_arg("threads", |flag| flag.help("Search each market with this many threads [default: its share of the cores]"))
)]
pub struct RunFlags {
    /// Keep a row for each market in this .jsonl or .csv log, and resume from it
    #[arg(short, long, value_name = "LOG")]
    pub output: Option<PathBuf>,
    /// Run only these, separated by commas [default: all that apply]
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
    pub exit: Exit,
}

impl RunFlags {
    pub fn run(&self, mut jobs: Vec<Job>) -> Result<Tally, Failure> {
        jobs.retain(|job| self.shard.is_none_or(|shard| shard.holds(job)));
        self.output.as_deref().map(terminal::check_destination).transpose()?;
        let mut log = self.output.as_ref().map(Log::open).transpose()?;
        let (at_once, settings) = self.share_cores(jobs.len());

        let logged = |job: &Job| log.as_ref()?.row(&job.name).filter(|row| job.is_settled_by(row, &settings)).cloned();
        let mut rows: Vec<_> = jobs.iter().map(logged).collect();
        let pending: Vec<_> = jobs.iter().enumerate().filter(|&(index, _)| rows[index].is_none()).collect();
        let (resumed, mut failures) = (jobs.len() - pending.len(), Vec::new());
        let bar = progress_bar(jobs.len(), resumed);
        run_each(&pending, at_once, &settings, |index, (row, exit)| {
            log.as_mut().map(|log| log.append(row.clone())).transpose()?;
            if let Some(notes) = &row.notes {
                bar.suspend(|| terminal::tell(notes));
            }
            bar.inc(1);
            failures.extend(row.error.is_some().then_some(exit));
            rows[index] = Some(row);
            Ok(())
        })?;
        log.map(|log| log.close(jobs.iter().map(|job| job.name.as_str()))).transpose()?;

        let rows: Vec<_> = rows.into_iter().flatten().collect();
        let left = jobs.len() - rows.len();
        let gravest = [Exit::Fault, Exit::BadInput].into_iter().find(|exit| failures.contains(exit));
        let is_complete = left == 0 && rows.iter().all(|row| row.complete);
        Ok(Tally { rows, resumed, left, exit: gravest.unwrap_or(if is_complete { Exit::Yes } else { Exit::Stopped }) })
    }

    /// How many markets run at once, and with what.
    fn share_cores(&self, markets: usize) -> (usize, Settings) {
        let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let threads = self.search.threads.map(NonZeroUsize::get);
        let at_once = self.jobs.map_or(cores / threads.unwrap_or(1), NonZeroUsize::get).min(markets).max(1);
        let settings = Settings {
            methods: self.methods.clone(),
            time_limit: self.search.time_limit,
            threads: threads.unwrap_or(cores / at_once).max(1),
            save: self.save.clone(),
        };
        (at_once, settings)
    }
}

/// Calls `finish` on this thread for each job that ends, until it fails or Ctrl-C is pressed.
fn run_each(
    pending: &[(usize, &Job)],
    at_once: usize,
    settings: &Settings,
    mut finish: impl FnMut(usize, (Row, Exit)) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let (interrupt, next) = (&search::interrupt(), &AtomicUsize::new(0));
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; at_once] {
            scope.spawn(move || {
                while let Some(&(index, job)) = pending.get(next.fetch_add(1, Ordering::Relaxed)) {
                    let ended = job.run(settings);
                    // A row that Ctrl-C cut short must not pass for one that had its time.
                    if interrupt.is_triggered() || sender.send((index, ended)).is_err() {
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
