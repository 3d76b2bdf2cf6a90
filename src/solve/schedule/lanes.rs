//! Lets engines that are written as one long call take part in rounds.
//!
//! HiGHS cannot return and be resumed. So such an engine gets a *lane*: a thread of its own, on
//! which it sleeps inside [`Board::spend`] from the end of its work in one round to the next round.
//! A thread of the pool waits for as long as a lane runs, so lanes never add to the cores in use.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

use rayon::prelude::*;

use super::{Board, Halt, Standing, Step, Work};
use crate::fault::Fault;
use crate::solve::clock::Stop;

/// What a lane is told when a round begins.
struct Turn<W> {
    standing: Standing<W>,
    allowance: usize,
    work: Work,
}

/// What it answers.
struct Report<W> {
    standing: Standing<W>,
    state: LaneState,
}

enum LaneState {
    /// It has done its work, and this was the longest stretch in which it could not pause.
    Paused(Work),
    Ended(Result<(), Fault>),
}

/// Engines that search one component side by side, and share their findings between rounds.
pub(in crate::solve) struct Lanes<W> {
    lanes: Vec<Lane<W>>,
    has_begun: bool,
    longest_stretch: Work,
}

impl<W> Default for Lanes<W> {
    fn default() -> Self {
        Self {
            lanes: Vec::new(),
            has_begun: false,
            longest_stretch: Work::ZERO,
        }
    }
}

impl<W: Send + Sync + 'static> Lanes<W> {
    /// Where two lanes find equally good witnesses in one round, that of the earlier lane is kept.
    pub fn add(
        &mut self,
        stop: &Stop,
        engine: impl FnOnce(&Board<W>) -> Step + Send + 'static,
    ) -> Result<(), Fault> {
        Lane::start(stop.clone(), engine).map(|lane| self.lanes.push(lane))
    }

    /// Lanes are added just before the first round that their component takes part in.
    pub fn has_begun(&self) -> bool {
        self.has_begun
    }

    /// Stops the engines, and joins their threads.
    pub fn end(&mut self) {
        if self.has_begun {
            tracing::trace!(path = "rested");
            *self = Self::default();
        }
    }

    pub fn play(&mut self, board: &Board<W>, work: Work) -> Step {
        self.has_begun = true;
        if self.lanes.is_empty() {
            return Err(Fault::SelfCheck("the engines ended without a proof".into()).into());
        }
        // A lane that cannot pause for long would otherwise leave the others idle.
        let work = work.max(std::mem::take(&mut self.longest_stretch));
        let (standing, allowance) = (board.standing(), board.allowance.get());
        let moot: Vec<_> = self.lanes.iter().map(|lane| lane.is_moot.clone()).collect();
        let reports = self
            .lanes
            .par_iter_mut()
            .enumerate()
            .map(|(position, lane)| {
                let report = lane.take_turn(Turn {
                    standing: standing.clone(),
                    allowance,
                    work,
                });
                if report.standing.is_closed() {
                    // Only a new witness can still be displaced, and only by an earlier lane's.
                    let first = if report.standing.cost < standing.cost {
                        position
                    } else {
                        0
                    };
                    for is_moot in moot[first..].iter() {
                        is_moot.store(true, Ordering::Relaxed);
                    }
                }
                report
            });
        let reports: Vec<_> = reports.collect();

        let mut faults = Vec::new();
        for (lane, report) in std::mem::take(&mut self.lanes).into_iter().zip(reports) {
            board.absorb(report.standing);
            match report.state {
                LaneState::Paused(stretch) => {
                    self.longest_stretch = self.longest_stretch.max(stretch);
                    self.lanes.push(lane);
                }
                LaneState::Ended(result) => faults.extend(result.err()),
            }
        }
        // Whether a moot lane still runs into a setback is a matter of timing, and it changes no
        // result.
        let is_closed = board.standing().is_closed();
        let fault = faults
            .into_iter()
            .find(|fault| !is_closed || matches!(fault, Fault::SelfCheck(_)));
        fault.map_or(Ok(()), |fault| Err(fault.into()))
    }
}

struct Lane<W> {
    /// Dropping this wakes the engine with [`Halt::Closed`].
    turns: Option<Sender<Turn<W>>>,
    reports: Receiver<Report<W>>,
    /// Set once the component is closed, and nothing that the lane could still find would be kept.
    is_moot: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl<W: Send + Sync + 'static> Lane<W> {
    fn start(
        stop: Stop,
        engine: impl FnOnce(&Board<W>) -> Step + Send + 'static,
    ) -> Result<Self, Fault> {
        let (turns, next_turn) = mpsc::channel::<Turn<W>>();
        let (report, reports) = mpsc::channel();
        let is_moot = Arc::new(AtomicBool::new(false));
        let own_is_moot = is_moot.clone();
        let run = move || {
            let Ok(first) = next_turn.recv() else { return };
            let mut board = Board::new(first.standing, first.allowance, stop);
            let meter = Meter::new(first.work, own_is_moot, next_turn, report.clone());
            board.pause = Some(Box::new(move |board, work| meter.spend(board, work)));
            let state = LaneState::Ended(Halt::catch(|| engine(&board)));
            _ = report.send(Report {
                standing: board.standing(),
                state,
            });
        };
        let thread = super::crew::spawn(run);
        let thread = thread.map_err(Fault::no_thread)?;
        Ok(Self {
            turns: Some(turns),
            reports,
            is_moot,
            thread: Some(thread),
        })
    }

    fn take_turn(&mut self, turn: Turn<W>) -> Report<W> {
        let report = self
            .turns
            .as_ref()
            .and_then(|turns| turns.send(turn).ok())
            .and_then(|()| self.reports.recv().ok());
        report.expect("a lane answers every turn until it has reported its end")
    }
}

impl<W> Drop for Lane<W> {
    fn drop(&mut self) {
        self.turns = None;
        _ = self.thread.take().map(JoinHandle::join);
    }
}

/// The engine's end of a lane.
struct Meter<W> {
    due: Cell<Work>,
    is_moot: Arc<AtomicBool>,
    done: Cell<Work>,
    longest_stretch: Cell<Work>,
    next_turn: Receiver<Turn<W>>,
    report: Sender<Report<W>>,
}

impl<W> Meter<W> {
    fn new(
        due: Work,
        is_moot: Arc<AtomicBool>,
        next_turn: Receiver<Turn<W>>,
        report: Sender<Report<W>>,
    ) -> Self {
        Self {
            due: Cell::new(due),
            is_moot,
            done: Cell::default(),
            longest_stretch: Cell::default(),
            next_turn,
            report,
        }
    }

    fn spend(&self, board: &Board<W>, work: Work) -> Step {
        self.done.update(|done| done + work);
        self.longest_stretch.update(|longest| longest.max(work));
        if self.done.get() < self.due.get() && !self.is_moot.load(Ordering::Relaxed) {
            return Ok(());
        }
        _ = self.report.send(Report {
            standing: board.standing(),
            state: LaneState::Paused(self.longest_stretch.take()),
        });
        let Ok(turn) = self.next_turn.recv() else {
            // No cost is below 0, so every later check fails too.
            board.allowance.set(0);
            return Err(Halt::Closed);
        };
        board.absorb(turn.standing);
        board.allowance.set(turn.allowance);
        self.due.set(turn.work);
        self.done.take();
        board.check()
    }
}
