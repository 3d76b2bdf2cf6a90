//! `kopt report`.

use std::path::{Path, PathBuf};

use crate::format::ReadOptions;
use crate::report::{self, Page, PageOptions};
use clap::Args;
use itertools::Itertools;

use crate::cli::contest::Contest;
use crate::cli::exit::{Exit, Failure};
use crate::cli::{output, terminal};

/// Write one HTML page about a market, or about the log of a batch or a sweep
#[derive(Args)]
#[command(
    mut_arg("file", |file| file.index(1).help("A market in any form that kopt reads, or a log")),
    after_help = "\
Examples:
  kopt report choices.csv --capacities seats.csv --matching outcome.csv -o report.html
  kopt report results.jsonl -o results.html
  kopt report part-1.csv part-2.csv -o sweep.html"
)]
pub struct Report {
    /// Write the page to this .html file instead of to standard output
    #[arg(short, long, value_name = "FILE", value_parser = html_file)]
    output: Option<PathBuf>,
    /// What the page is about [default: the file's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Name no agent or student on the page
    #[arg(long)]
    anonymous: bool,
    /// Show e-mail addresses beside the names in lists
    #[arg(long, conflicts_with = "anonymous")]
    emails: bool,
    #[command(flatten)]
    contest: Contest,
    /// More logs, such as those of the other shards
    #[arg(index = 2, value_name = "LOG", help_heading = None::<&str>)]
    more_logs: Vec<PathBuf>,
}

impl Report {
    pub fn run(self) -> Result<Exit, Failure> {
        self.output
            .as_deref()
            .map(|path| self.contest.check_destination(path))
            .transpose()?;
        for (log, output) in self.more_logs.iter().cartesian_product(&self.output) {
            output::refuse_overwriting(log, output)?;
        }
        let file = &self.contest.input.file;
        let name = file
            .file_stem()
            .filter(|&stem| stem != "-")
            .map(|stem| stem.to_string_lossy().into_owned());
        let options = PageOptions {
            title: self.title.clone().or(name),
            anonymous: self.anonymous,
            emails: self.emails,
        };
        let (page, exit) = if report::is_log(file) {
            self.of_log(&options)
        } else {
            self.of_market(&options)
        }?;
        match &self.output {
            Some(path) => output::deliver_bytes(path, page.html.as_bytes())
                .and_then(|()| terminal::print(page.finding))?,
            None => terminal::emit(None, page.html.as_bytes())?,
        }
        Ok(exit)
    }

    fn of_market(&self, page: &PageOptions) -> Result<(Page, Exit), Failure> {
        if let Some(second) = self.more_logs.first() {
            let cause = "only logs are reported together, and the first file is a market; \
                 give an outcome with --matching";
            return Err(Failure::bad_input(format_args!(
                "{}: {cause}",
                second.display()
            )));
        }
        let (market, comparison, exit) = self.contest.run(|options| options.audit = true)?;
        Ok((report::market_page(&market, &comparison, page)?, exit))
    }

    fn of_log(&self, page: &PageOptions) -> Result<(Page, Exit), Failure> {
        let log = &self.contest.input.file;
        let refuse = |cause: &dyn std::fmt::Display| {
            Failure::bad_input(format_args!("{}: {cause}", log.display()))
        };
        let describes_market = self.contest.matching.is_some()
            || *self.contest.input.flags.options() != ReadOptions::default();
        if describes_market || self.contest.methods.is_some() || self.anonymous {
            return Err(refuse(
                &"this is a batch log, so flags for a market do not apply",
            ));
        }
        let rows = report::read_logs([log].into_iter().chain(&self.more_logs))?;
        Ok((
            report::batch_page(&rows, page).map_err(|error| refuse(&error))?,
            Exit::Yes,
        ))
    }
}

/// Any other name is more likely a slip that would overwrite data.
fn html_file(text: &str) -> Result<PathBuf, &'static str> {
    let extension = Path::new(text)
        .extension()
        .unwrap_or_default()
        .to_ascii_lowercase();
    if extension == "html" || extension == "htm" {
        Ok(text.into())
    } else {
        Err("the name must end in .html")
    }
}
