//! The flags that `batch` and `sweep` share, and their progress bar.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::batch::{self, Advance, BatchOptions, Job, Shard, Tally, Worker};
use crate::cli::choice::one_of;
use crate::cli::exit::Failure;
use crate::cli::search::SearchFlags;
use crate::cli::terminal;
use crate::{CompareOptions, Method, Options};

#[derive(Args)]
#[command(
    mut_arg("time_limit", |flag| flag.help("Stop each market after this long, with its best matching and bound")),
    mut_arg("threads", |flag| flag.help("Search each market with this many threads [default: its share of the cores]"))
)]
pub struct RunFlags {
    /// Keep a row for each market in this .jsonl or .csv log, and resume from it
    #[arg(short, long, value_name = "LOG")]
    pub output: Option<PathBuf>,
    /// Run only these, separated by commas [default: all that apply, up to min-k]
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        value_parser = one_of(Method::ALL, Method::name)
    )]
    methods: Option<Vec<Method>>,
    /// Write each market's matchings, with the proofs of their k, to a folder of its own in FOLDER
    #[arg(long, value_name = "FOLDER")]
    pub save: Option<PathBuf>,
    /// Also write a proof of each search's lower bound, beside its matching
    #[arg(long, requires = "save")]
    proof: bool,
    /// Run this many markets at once [default: as many as the cores allow]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run only the I-th of N parts of the markets, from 1/N to N/N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Print one JSON object instead of the table
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub search: SearchFlags,
}

impl RunFlags {
    pub fn run(&self, jobs: Vec<Job>, worker: Worker) -> Result<Tally, Failure> {
        // Each market has the whole limit.
        let search = Options {
            time_limit: self.search.time_limit,
            proof: self.proof,
            ..self.search.options(Instant::now())
        };
        let options = BatchOptions {
            compare: CompareOptions {
                methods: self.methods.clone(),
                search,
                audit: false,
            },
            log: self.output.clone(),
            save: self.save.clone(),
            jobs: self.jobs,
            shard: self.shard,
            worker: Some(worker),
        };
        let mut bar = None;
        let show = |Advance { markets, done, row }: Advance| {
            let bar = bar.get_or_insert_with(|| progress_bar(markets));
            bar.set_position(done as u64);
            for notes in row.iter().flat_map(|row| &row.notes) {
                bar.suspend(|| terminal::tell(notes));
            }
        };
        Ok(batch::run(jobs, &options, show)?)
    }
}

fn progress_bar(markets: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{elapsed}  {wide_bar}  {pos}/{len} markets  (Ctrl-C keeps them)",
    );
    let bar = ProgressBar::new(markets as u64).with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(250));
    bar.with_finish(ProgressFinish::AndClear)
}
