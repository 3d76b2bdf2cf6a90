//! `kopt report`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use kopt::format::ReadOptions;
use kopt::report::{self, Page, PageOptions};
use kopt::{CompareOptions, Method};

use crate::choice::one_of;
use crate::exit::{Exit, Failure};
use crate::input::Input;
use crate::search::{self, SearchFlags};
use crate::terminal;

/// Write one HTML page about a market, or about the log of a batch or a sweep
#[derive(Args)]
#[command(
    mut_arg("file", |file| file.help("A market in any form that kopt reads, or a log")),
    after_help = "\
Examples:
  kopt report choices.csv --capacities seats.csv --matching outcome.csv -o report.html
  kopt report results.jsonl -o results.html"
)]
pub struct Report {
    /// Write the page to this .html file instead of to standard output
    #[arg(short, long, value_name = "FILE", value_parser = html_file)]
    output: Option<PathBuf>,
    /// What the page is about [default: the file's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// The allocation that was really made [default: the one in the input, if any]
    #[arg(long, value_name = "ACTUAL")]
    matching: Option<PathBuf>,
    /// Show only these, separated by commas [default: all that apply]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of(Method::ALL, Method::name))]
    methods: Option<Vec<Method>>,
    /// Name no agent or student on the page
    #[arg(long)]
    anonymous: bool,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    input: Input,
}

impl Report {
    pub fn run(self) -> Result<Exit, Failure> {
        self.output.as_deref().map(terminal::check_destination).transpose()?;
        let file = &self.input.file;
        let name = file.file_stem().filter(|&stem| stem != "-").map(|stem| stem.to_string_lossy().into_owned());
        let mut options = PageOptions::default();
        options.title = self.title.clone().or(name);
        options.anonymous = self.anonymous;
        let (page, exit) = if report::is_log(file) { self.of_log(&options) } else { self.of_market(&options) }?;
        terminal::emit(self.output.as_deref(), page.html.as_bytes())?;
        if self.output.is_some() {
            terminal::print(page.finding)?;
        }
        Ok(exit)
    }

    fn of_market(&self, page: &PageOptions) -> Result<(Page, Exit), Failure> {
        let started = Instant::now();
        let loaded = self.input.load()?;
        let given = self.matching.as_ref().map(|path| self.input.flags.load_matching(path, &loaded.market));
        let actual = given.transpose()?.map(|given| given.matching).or(loaded.outcome);
        let mut options = CompareOptions::default();
        options.methods.clone_from(&self.methods);
        options.search = self.search.options(started);
        let comparison = kopt::compare_with_progress(&loaded.market, actual.as_ref(), &options, search::live_bounds())?;
        let exit = if comparison.is_complete() { Exit::Yes } else { Exit::Stopped };
        Ok((report::market_page(&loaded.market, &comparison, page)?, exit))
    }

    fn of_log(&self, page: &PageOptions) -> Result<(Page, Exit), Failure> {
        let log = &self.input.file;
        let refuse = |cause: &dyn std::fmt::Display| Failure::bad_input(format_args!("{}: {cause}", log.display()));
        let describes_market = self.matching.is_some() || self.input.flags.options() != ReadOptions::default();
        if describes_market || self.methods.is_some() || self.anonymous {
            return Err(refuse(&"this is a batch log, so flags for a market do not apply"));
        }
        Ok((report::batch_page(&report::read_log(log)?, page).map_err(|error| refuse(&error))?, Exit::Yes))
    }
}

/// Any other name is more likely a slip that would overwrite data.
fn html_file(text: &str) -> Result<PathBuf, &'static str> {
    let extension = Path::new(text).extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "html" || extension == "htm" { Ok(text.into()) } else { Err("the name must end in .html") }
}
