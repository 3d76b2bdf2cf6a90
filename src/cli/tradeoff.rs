//! `kopt tradeoff`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;

use crate::cli::exit::{Exit, Failure};
use crate::cli::goal::SideConstraints;
use crate::cli::input::Input;
use crate::cli::search::{self, SearchFlags};
use crate::cli::{output, terminal};
use crate::report;

/// Show how the smallest k rises as more people must be placed
#[derive(Args)]
#[command(after_help = "\
Examples:
  kopt tradeoff market.json
  kopt tradeoff market.json --points 10 --gap 0.2 --time-limit 60 -o curve.svg")]
pub struct Tradeoff {
    /// Give at most so many points, evenly spaced
    #[arg(long, value_name = "N", default_value = "20")]
    points: NonZeroUsize,
    #[command(flatten)]
    constraints: SideConstraints,
    /// Write the curve here, as .json, .csv or .svg
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print the curve as JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    input: Input,
}

enum Kind {
    Json,
    Csv,
    Svg,
}

impl Tradeoff {
    pub fn run(self) -> Result<Exit, Failure> {
        let started = Instant::now();
        let kind = self
            .output
            .as_deref()
            .map(|path| self.kind_of(path))
            .transpose()?;
        self.input.listen_while_reading(None);
        let loaded = self.input.load()?;
        let market = &loaded.market;
        let mut options = self.search.options(started);
        loaded.set_rules(&mut options);
        options.max_size = self.constraints.max_size;
        options.stable = self.constraints.stable;
        let curve = crate::tradeoff_with_progress(
            market,
            &options,
            self.points.get(),
            search::live_points(),
        )?;

        let mut written = Ok(());
        if let Some((path, kind)) = self.output.zip(kind) {
            let contents = match kind {
                Kind::Json => terminal::json_line(&curve)?,
                Kind::Csv => curve.to_csv().into_bytes(),
                Kind::Svg => report::tradeoff_svg(market, &curve).into_bytes(),
            };
            written = output::deliver_bytes(&path, &contents);
        }
        if self.json {
            terminal::print_json(&curve)?;
        } else {
            terminal::print(report::tradeoff_summary(market, &curve))?;
        }
        written?;
        Ok(match (curve.complete, curve.points.is_empty()) {
            (false, _) => Exit::Stopped,
            (true, true) => Exit::No,
            (true, false) => Exit::Yes,
        })
    }

    /// Also refuses a file that cannot be written.
    fn kind_of(&self, path: &Path) -> Result<Kind, Failure> {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let kind = match extension.to_lowercase().as_str() {
            "json" => Kind::Json,
            "csv" => Kind::Csv,
            "svg" => Kind::Svg,
            _ => {
                return Err(Failure::bad_input(format_args!(
                    "{}: the output must end in .json, .csv or .svg",
                    path.display()
                )));
            }
        };
        self.input.check_destination(path).map(|()| kind)
    }
}
