//! `kopt export`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use kopt::{ExportFormat, ExportOptions, Formulation};

use crate::exit::{Exit, Failure};
use crate::goal::SideConstraints;
use crate::input::Input;
use crate::terminal;

/// Write the integer program for another solver; its optimum is the smallest k, minus 1
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt export market.json -o model.lp
  kopt export market.json --formulation textbook -o model.mps")]
pub struct Export {
    /// Write the program here (.lp or .mps) instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The file format [default: by the output's extension, or lp]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The program; a roommates market with an odd cycle has only one
    #[arg(long, value_enum, default_value_t = Program::Split)]
    formulation: Program,
    #[command(flatten)]
    constraints: SideConstraints,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Lp,
    Mps,
}

#[derive(Clone, Copy, ValueEnum)]
enum Program {
    Split,
    Textbook,
}

impl Export {
    pub fn run(self) -> Result<Exit, Failure> {
        let format = match (self.format, self.output.as_deref().and_then(|path| path.extension())) {
            (Some(format), _) => format,
            (None, None) => Format::Lp,
            (None, Some(extension)) => Format::from_str(&extension.to_string_lossy(), true)
                .map_err(|_| Failure::bad_input("the output must end in .lp or .mps, or --format must say which"))?,
        };
        let format = match format {
            Format::Lp => ExportFormat::Lp,
            Format::Mps => ExportFormat::Mps,
        };
        let mut options = ExportOptions::default();
        options.formulation = match self.formulation {
            Program::Split => Formulation::Split,
            Program::Textbook => Formulation::Textbook,
        };
        options.max_size = self.constraints.max_size;
        options.stable = self.constraints.stable;
        self.output.iter().try_for_each(|path| self.input.check_destination(path))?;
        let loaded = self.input.load()?;
        (options.fix, options.no_worse_than) = (loaded.fix, loaded.no_worse_than);
        let text = kopt::export(&loaded.market, format, &options)?;
        terminal::emit(self.output.as_deref(), text.as_bytes())?;
        Ok(Exit::Yes)
    }
}
