//! Running many jobs at once, and resuming them from a log.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use itertools::Itertools;

use super::job::{Ended, Job};
use super::{BatchError, BatchOptions, Tally};
use crate::Interrupt;
use crate::format::{check_writable, make_folder};
use crate::report::{Log, Plan, Row};

/// How far a batch has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Advance<'a> {
    /// The markets of this run.
    pub markets: usize,
    /// Those that have a row.
    pub done: usize,
    /// The row that has just been made. The first report has none.
    pub row: Option<&'a Row>,
}

/// Runs what the log lacks of `jobs`, and calls `report` on this thread at the start and after each
/// market.
///
/// A market that fails gets a row with its error. After an interrupt, those under way get none.
pub fn run(
    mut jobs: Vec<Job>,
    options: &BatchOptions,
    mut report: impl FnMut(Advance),
) -> Result<Tally, BatchError> {
    if let Some(name) = jobs.iter().map(Job::name).duplicates().next() {
        return Err(BatchError::input(format_args!(
            "two markets are called {name}; give each a name of its own"
        )));
    }
    let plan = Plan::new(
        jobs.iter().map(Job::lot).fold(0, u64::wrapping_add),
        jobs.len(),
    );
    jobs.retain(|job| options.shard.is_none_or(|shard| shard.holds(job.lot())));
    options
        .log
        .iter()
        .try_for_each(check_writable)
        .map_err(BatchError::input)?;
    options.save.as_deref().map(make_folder).transpose()?;
    let mut log = options.log.as_ref().map(Log::open).transpose()?;
    let (at_once, options) = share_cores(options, jobs.len());

    let (mut ends, mut pending) = (Vec::new(), Vec::new());
    for (index, job) in jobs.iter().enumerate() {
        let logged = log.as_ref().and_then(|log| log.row(&job.name)).cloned();
        let mut settled = logged
            .as_ref()
            .and_then(|row| job.settled_by(row, &options));
        match &mut settled {
            Some(ended) => record(ended, &plan, log.as_mut())?,
            None => pending.push(Pending { index, job, logged }),
        }
        ends.push(settled);
    }

    let (markets, resumed) = (jobs.len(), jobs.len() - pending.len());
    let mut done = resumed;
    report(Advance {
        markets,
        done,
        row: None,
    });
    run_each(&pending, at_once, options, |index, mut ended| {
        record(&mut ended, &plan, log.as_mut())?;
        done += 1;
        report(Advance {
            markets,
            done,
            row: Some(&ended.row),
        });
        ends[index] = Some(ended);
        Ok(())
    })?;
    log.map(|log| log.close(jobs.iter().map(Job::name)))
        .transpose()?;
    let rows = ends
        .into_iter()
        .flatten()
        .map(|ended| (ended.row, ended.ending));
    Ok(Tally::new(rows.collect(), resumed, markets - done))
}

/// How many markets run at once, and the options with the threads of each.
fn share_cores(options: &BatchOptions, markets: usize) -> (usize, BatchOptions) {
    let cores = thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let mut options = options.clone();
    let threads = &mut options.compare.search.threads;
    let filling = cores / threads.map_or(1, NonZeroUsize::get);
    let at_once = options
        .jobs
        .map_or(filling, NonZeroUsize::get)
        .min(markets)
        .max(1);
    threads.get_or_insert(NonZeroUsize::new(cores / at_once).unwrap_or(NonZeroUsize::MIN));
    (at_once, options)
}

/// A job that must run, with its place in the batch and the row that the log has for it.
struct Pending<'a> {
    index: usize,
    job: &'a Job,
    logged: Option<Row>,
}

/// Logs a row as part of `plan`, and of the plans that its market was in before.
fn record(ended: &mut Ended, plan: &Plan, log: Option<&mut Log>) -> Result<(), BatchError> {
    let logged = log.as_ref().and_then(|log| log.row(&ended.row.instance));
    ended.row.plans = logged
        .iter()
        .flat_map(|row| &row.plans)
        .chain([plan])
        .unique()
        .cloned()
        .collect();
    let is_news = ended.replaces_logged && logged != Some(&ended.row);
    Ok(log
        .filter(|_| is_news)
        .map_or(Ok(()), |log| log.append(ended.row.clone()))?)
}

/// Calls `finish` on this thread for each job that ends, until it fails or the run is interrupted.
fn run_each(
    pending: &[Pending],
    at_once: usize,
    mut options: BatchOptions,
    mut finish: impl FnMut(usize, Ended) -> Result<(), BatchError>,
) -> Result<(), BatchError> {
    options.compare.search.interrupt = Interrupt::following(&options.compare.search.interrupt);
    let (options, next) = (&options, &AtomicUsize::new(0));
    let interrupt = &options.compare.search.interrupt;
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for sender in vec![sender; at_once] {
            scope.spawn(move || {
                while let Some(Pending { index, job, logged }) =
                    pending.get(next.fetch_add(1, Ordering::Relaxed))
                {
                    let ended = job.run(logged.as_ref(), options);
                    // A row that was cut short must not pass for one that had its time.
                    if interrupt.is_triggered() || sender.send((*index, ended)).is_err() {
                        break;
                    }
                }
            });
        }
        receiver
            .iter()
            .try_for_each(|(index, ended)| finish(index, ended))
            .inspect_err(|_| interrupt.trigger())
    })
}
