//! `kopt import`.

use std::path::PathBuf;

use clap::Args;

use crate::exit::{Exit, Failure};
use crate::input::Input;
use crate::terminal;

/// Write a market as a kopt instance
#[derive(Args)]
pub struct Import {
    /// Write the instance here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Import {
    pub fn run(self) -> Result<Exit, Failure> {
        let market = self.input.load()?.market;
        terminal::emit(self.output.as_deref(), kopt::format::instance_json(&market).as_bytes())?;
        Ok(Exit::Yes)
    }
}
