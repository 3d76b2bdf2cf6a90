//! The commands for studying many markets, and for presenting what was found.

use clap::Subcommand;

use crate::exit::{Exit, Failure};

#[derive(Subcommand)]
pub enum Study {}

impl Study {
    pub fn run(self) -> Result<Exit, Failure> {
        match self {}
    }
}
