//! The arguments that name a market, shared by every command that reads one.

use std::path::{Path, PathBuf};

use clap::Args;
use kopt::format::{Loaded, ReadOptions, read_market};

use crate::exit::Failure;
use crate::terminal;

#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The market; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ReadFlags,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Reading the market")]
pub struct ReadFlags {
    /// Refuse a market that would be repaired with a warning
    #[arg(long)]
    strict: bool,
}

impl Input {
    pub fn load(&self) -> Result<Loaded, Failure> {
        self.flags.load(&self.file)
    }
}

impl ReadFlags {
    /// Reads the market, and tells the user what had to be repaired.
    pub fn load(&self, file: &Path) -> Result<Loaded, Failure> {
        let mut options = ReadOptions::default();
        options.strict = self.strict;
        let loaded = read_market(file, &options)?;
        for warning in loaded.market.warnings() {
            terminal::tell(format_args!("warning: {}: {warning}: {}", file.display(), warning.repair()));
        }
        Ok(loaded)
    }
}
