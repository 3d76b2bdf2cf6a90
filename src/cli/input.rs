//! The arguments that name a market, shared by every command that reads one.

use std::path::{Path, PathBuf};

use crate::Market;
use crate::format::{self, Inputs, Loaded, LoadedMatching, Proven};
use clap::Args;

use crate::cli::exit::Failure;
use crate::cli::output::{self, refuse_overwriting};
use crate::cli::read_flags::ReadFlags;
use crate::cli::{signals, terminal};

#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The market: an instance, a table (CSV or a workbook) or another tool's file; - is standard
    /// input
    pub file: PathBuf,
    #[command(flatten)]
    pub flags: ReadFlags,
}

impl Input {
    /// Reads the market, and tells the user how it was understood and what had to be repaired.
    pub fn load(&self) -> Result<Loaded, Failure> {
        let loaded = format::read_market(&self.file, self.flags.options())?;
        loaded.notes(&self.file).for_each(terminal::tell);
        Ok(loaded)
    }

    /// The same for a matching of the market.
    pub fn load_matching(&self, file: &Path, market: &Market) -> Result<LoadedMatching, Failure> {
        let loaded = format::read_matching(file, market, self.flags.options())?;
        for warning in &loaded.warnings {
            terminal::tell(warning.line(file));
        }
        Ok(loaded)
    }

    /// The same for a result, which must be what `proof` shows.
    pub fn load_proven(
        &self,
        result: &Path,
        proof: &Path,
        market: &Market,
    ) -> Result<Proven, Failure> {
        let proven = Inputs::default().read_proven(result, proof, market, self.flags.options())?;
        for warning in &proven.warnings {
            terminal::tell(warning.line(result));
        }
        Ok(proven)
    }

    /// Starts to take signals as a wish for the best result so far, unless reading may wait for
    /// another process. A signal must end such a wait, and by default it does.
    pub fn listen_while_reading(&self, more: Option<&Path>) {
        let mut files = self
            .flags
            .options()
            .side_files()
            .chain([self.file.as_path()])
            .chain(more);
        if files.all(|file| file != Path::new("-") && file.is_file()) {
            signals::interrupt();
        }
    }

    /// Refuses an output that cannot be written, or that would replace what is being read.
    pub fn check_destination(&self, output: &Path) -> Result<(), Failure> {
        let mut inputs = self
            .flags
            .options()
            .side_files()
            .chain([self.file.as_path()]);
        inputs.try_for_each(|input| refuse_overwriting(input, output))?;
        output::check(output)
    }
}
