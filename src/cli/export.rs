//! `kopt export`.

use std::path::PathBuf;

use crate::{ExportFormat, ExportOptions, Formulation};
use clap::Args;

use crate::cli::choice::one_of;
use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::SideConstraints;
use crate::cli::input::Input;
use crate::cli::terminal;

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
    #[arg(long, value_parser = one_of(ExportFormat::ALL, ExportFormat::name))]
    format: Option<ExportFormat>,
    /// The program; a roommates market with an odd cycle has only one
    #[arg(
        long,
        default_value_t = Formulation::Split,
        value_parser = one_of(Formulation::ALL, Formulation::name)
    )]
    formulation: Formulation,
    #[command(flatten)]
    constraints: SideConstraints,
    #[command(flatten)]
    input: Input,
}

impl Export {
    pub fn run(self) -> Result<Exit, Failure> {
        let format =
            match (
                self.format,
                self.output.as_deref().and_then(|path| path.extension()),
            ) {
                (Some(format), _) => format,
                (None, None) => ExportFormat::Lp,
                (None, Some(extension)) => extension
                    .to_string_lossy()
                    .to_lowercase()
                    .parse()
                    .map_err(|_| {
                        Failure::bad_input(
                            "the output must end in .lp or .mps, or --format must say which",
                        )
                    })?,
            };
        let mut options = ExportOptions {
            formulation: self.formulation,
            ..ExportOptions::default()
        };
        options.max_size = self.constraints.max_size;
        options.stable = self.constraints.stable;
        self.output
            .iter()
            .try_for_each(|path| self.input.check_destination(path))?;
        let loaded = self.input.load()?;
        (options.fix, options.no_worse_than) = (loaded.fix, loaded.no_worse_than);
        (options.min_placed, options.max_rank) = (loaded.min_placed, loaded.max_rank);
        let text = crate::export(&loaded.market, format, &options)?;
        terminal::emit(self.output.as_deref(), text.as_bytes())?;
        Ok(Exit::Yes)
    }
}
