//! The commands for studying many markets, and for presenting what was found.

mod batch;
mod report;
mod run;
mod sweep;
mod worker;

use crate::batch::{BatchError, Ending, Worker};
use crate::report::{LogError, PageError};
use clap::Subcommand;

use crate::cli::exit::{Exit, Failure};

#[derive(Subcommand)]
pub enum Study {
    Batch(Box<batch::Batch>),
    Sweep(Box<sweep::Sweep>),
    Report(Box<report::Report>),
    #[command(hide = true)]
    Worker(worker::Serve),
}

impl Study {
    pub fn run(self, worker: Worker) -> Result<Exit, Failure> {
        match self {
            Self::Batch(command) => command.run(worker),
            Self::Sweep(command) => command.run(worker),
            Self::Report(command) => command.run(),
            Self::Worker(command) => command.run(),
        }
    }
}

impl From<LogError> for Failure {
    fn from(error: LogError) -> Self {
        if matches!(error, LogError::Write(_)) {
            Self::fault(error)
        } else {
            Self::bad_input(error)
        }
    }
}

impl From<PageError> for Failure {
    fn from(error: PageError) -> Self {
        Self::bad_input(error)
    }
}

impl From<BatchError> for Failure {
    fn from(error: BatchError) -> Self {
        if matches!(error, BatchError::Fault(_)) {
            Self::fault(error)
        } else {
            Self::bad_input(error)
        }
    }
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Done => Self::Yes,
            Ending::Stopped => Self::Stopped,
            Ending::BadInput => Self::BadInput,
            Ending::Fault => Self::Fault,
        }
    }
}
