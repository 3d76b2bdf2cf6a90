//! One market of a batch: where it comes from, and how its row is made.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use itertools::Itertools;
use kopt::report::Row;
use kopt::{Comparison, Method};
use sha2::{Digest, Sha256};

use super::arguments::{Reading, argument};
use super::{child, scan};
use crate::exit::{Exit, Failure};

pub struct Job {
    /// Its row's `instance`.
    pub name: String,
    pub source: Source,
    pub seed: u64,
}

pub enum Source {
    File {
        path: PathBuf,
        reading: Box<Reading>,
    },
    /// The job's name is the arguments of `kopt generate`.
    Generated {
        parameters: BTreeMap<String, String>,
    },
}

/// What all jobs of a run share.
pub struct Settings {
    pub methods: Option<Vec<Method>>,
    pub time_limit: Option<Duration>,
    pub threads: usize,
    pub save: Option<PathBuf>,
}

impl Job {
    pub fn of_file(name: &str, path: PathBuf, reading: Reading, seed: u64) -> Self {
        // A row is one line, in CSV too.
        let visible = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.to_string() };
        Self { name: name.chars().map(visible).collect(), source: Source::File { path, reading: reading.into() }, seed }
    }

    /// A number that depends on the name alone, and is spread evenly.
    pub fn lot(&self) -> u64 {
        leading_bits(Sha256::new_with_prefix(&self.name))
    }

    /// A digest of all that a finished row depends on. It fails if an input cannot be read.
    fn fingerprint(&self, settings: &Settings) -> Result<String, Failure> {
        let methods = settings.methods.iter().flatten().map(|method| method.name()).sorted().dedup().join(",");
        let mut digest = Sha256::new_with_prefix(format!("{}\0{}\0{methods}\0", self.name, self.seed));
        if let Source::File { path, reading } = &self.source {
            for argument in &reading.arguments {
                digest.update([argument.as_encoded_bytes(), b"\0"].concat());
            }
            let outcome = outcome_beside(path, reading)?;
            for file in [path.as_path()].into_iter().chain(reading.options.side_files()).chain(outcome.as_deref()) {
                let unreadable = |error| Failure::bad_input(format_args!("{}: {error}", file.display()));
                digest.update(digest_of(file).map_err(unreadable)?.finalize());
            }
        }
        Ok(format!("{:016x}", leading_bits(digest)))
    }

    /// Whether running the job would only repeat `row`. No time limit changes a row that is complete.
    pub fn is_settled_by(&self, row: &Row, settings: &Settings) -> bool {
        let time_limit = settings.time_limit.map(|limit| limit.as_secs_f64());
        let has_had_its_time = row.complete || time_limit.is_some() && row.time_limit == time_limit;
        let is_saved = |folder: PathBuf| folder.is_dir() && row.witnesses.as_deref() == Some(&folder.to_string_lossy());
        row.error.is_none()
            && has_had_its_time
            && self.fingerprint(settings).is_ok_and(|fingerprint| fingerprint == row.fingerprint)
            && self.witness_folder(settings, &row.fingerprint).is_none_or(is_saved)
    }

    /// The row, and the exit code that it calls for.
    pub fn run(&self, settings: &Settings) -> (Row, Exit) {
        let started = Instant::now();
        let (mut row, exit) = match self.compare(settings) {
            Ok(row) => (row, Exit::Yes),
            Err(failure) => (Row::failed(&self.name, &failure.message), failure.exit),
        };
        if let Source::Generated { parameters } = &self.source {
            row.parameters.clone_from(parameters);
        }
        row.seed = self.seed;
        row.time_limit = settings.time_limit.map(|limit| limit.as_secs_f64());
        row.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        (row, exit)
    }

    fn compare(&self, settings: &Settings) -> Result<Row, Failure> {
        let fingerprint = self.fingerprint(settings)?;
        let witnesses = self.witness_folder(settings, &fingerprint);
        let mut arguments = vec!["compare".into(), "--json".into(), argument("seed", self.seed.to_string())];
        arguments.push(argument("threads", settings.threads.to_string()));
        arguments.extend(settings.methods.iter().flatten().map(|method| argument("methods", method.name())));
        arguments.extend(settings.time_limit.map(|limit| argument("time-limit", limit.as_secs_f64().to_string())));
        arguments.extend(witnesses.iter().map(|folder| argument("save", folder)));
        let scratch;
        let market = match &self.source {
            Source::File { path, reading } => {
                arguments.extend_from_slice(&reading.arguments);
                arguments.extend(outcome_beside(path, reading)?.map(|outcome| argument("outcome", outcome)));
                path.clone()
            }
            Source::Generated { .. } => match &witnesses {
                Some(folder) => self.generate(folder, settings)?,
                None => {
                    scratch = tempfile::tempdir().map_err(Failure::fault)?;
                    self.generate(scratch.path(), settings)?
                }
            },
        };
        let printed = child::run(arguments.into_iter().chain(["--".into(), market.into()]), settings.time_limit)?;
        let comparison: Comparison = serde_json::from_slice(&printed.output).map_err(Failure::fault)?;
        let mut row = Row::new(&self.name, &comparison);
        row.notes = Some(printed.notes).filter(|notes| !notes.is_empty());
        row.witnesses = witnesses.map(|folder| folder.to_string_lossy().into_owned());
        row.fingerprint = fingerprint;
        Ok(row)
    }

    fn generate(&self, folder: &Path, settings: &Settings) -> Result<PathBuf, Failure> {
        let market = folder.join("market.json");
        std::fs::create_dir_all(folder)
            .map_err(|error| Failure::fault(format_args!("cannot make the folder {}: {error}", folder.display())))?;
        let recipe = ["generate"].into_iter().chain(self.name.split(' ')).map(OsString::from);
        child::run(recipe.chain([argument("output", &market)]), settings.time_limit)?;
        Ok(market)
    }

    /// The fingerprint keeps markets with like names apart, and old witnesses from new ones.
    fn witness_folder(&self, settings: &Settings, fingerprint: &str) -> Option<PathBuf> {
        const LONGEST: usize = 50;
        let last_part = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let words = last_part.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).join("-");
        let stem: String = words.chars().take(LONGEST).collect();
        Some(settings.save.as_ref()?.join(format!("{stem}-{fingerprint}")))
    }
}

/// The flags' own outcome goes before one that lies beside the market.
fn outcome_beside(market: &Path, reading: &Reading) -> Result<Option<PathBuf>, Failure> {
    if reading.options.outcome.is_some() { Ok(None) } else { scan::outcome_of(market) }
}

fn digest_of(path: &Path) -> io::Result<Sha256> {
    // A pipe could be read only once.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("a batch reads only ordinary files"));
    }
    let (mut file, mut digest) = (BufReader::new(File::open(path)?), Sha256::new());
    while let length @ 1.. = file.fill_buf()?.len() {
        digest.update(file.buffer());
        file.consume(length);
    }
    Ok(digest)
}

fn leading_bits(digest: Sha256) -> u64 {
    digest.finalize().iter().take(8).fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
