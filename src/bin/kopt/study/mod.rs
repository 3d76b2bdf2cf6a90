//! The commands for studying many markets, and for presenting what was found.

mod arguments;
mod batch;
mod child;
mod job;
mod manifest;
mod report;
mod resume;
mod run;
mod scan;
mod sweep;
mod views;

use clap::Subcommand;
use kopt::report::{LogError, PageError};

use crate::exit::{Exit, Failure};

#[derive(Subcommand)]
pub enum Study {
    Batch(Box<batch::Batch>),
    Sweep(Box<sweep::Sweep>),
    Report(Box<report::Report>),
    #[command(hide = true)]
    Worker(Box<child::Worker>),
}

impl Study {
    pub fn run(self) -> Result<Exit, Failure> {
        match self {
            Self::Batch(command) => command.run(),
            Self::Sweep(command) => command.run(),
            Self::Report(command) => command.run(),
            Self::Worker(command) => command.run(),
        }
    }
}

impl From<LogError> for Failure {
    fn from(error: LogError) -> Self {
        if matches!(error, LogError::Write(_)) { Self::fault(error) } else { Self::bad_input(error) }
    }
}

impl From<PageError> for Failure {
    fn from(error: PageError) -> Self {
        Self::bad_input(error)
    }
}
