//! The arguments that name a market, shared by every command that reads one.

use std::path::{Path, PathBuf};

use clap::Args;
use kopt::format::{self, Loaded, LoadedMatching};
use kopt::{Market, Warning};

use crate::exit::Failure;
use crate::output::{self, refuse_overwriting};
use crate::read_flags::ReadFlags;
use crate::terminal;

#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The market: an instance, a table (CSV or a workbook) or another tool's file; - is standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ReadFlags,
}

impl Input {
    /// Reads the market, and tells the user how it was understood and what had to be repaired.
    pub fn load(&self) -> Result<Loaded, Failure> {
        let loaded = format::read_market(&self.file, &self.flags.options)?;
        if let Some(interpretation) = &loaded.interpretation {
            terminal::tell(format_args!("read {}", interpretation.replace('\n', "\n     ")));
        }
        warn(&self.file, loaded.market.warnings());
        Ok(loaded)
    }

    /// The same for a matching of the market.
    pub fn load_matching(&self, file: &Path, market: &Market) -> Result<LoadedMatching, Failure> {
        let loaded = format::read_matching(file, market, &self.flags.options)?;
        warn(file, &loaded.warnings);
        Ok(loaded)
    }

    /// Refuses an output that cannot be written, or that would replace what is being read.
    pub fn check_destination(&self, output: &Path) -> Result<(), Failure> {
        let mut inputs = self.flags.options.side_files().chain([self.file.as_path()]);
        inputs.try_for_each(|input| refuse_overwriting(input, output))?;
        output::check(output)
    }
}

fn warn(file: &Path, warnings: &[Warning]) {
    for warning in warnings {
        let file = warning.file.as_deref().unwrap_or(file).display();
        terminal::tell(format_args!("warning: {file}: {}", warning.sentence()));
    }
}
