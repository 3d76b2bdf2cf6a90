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
use super::resume::{Earlier, Inputs};
use super::{child, scan};
use crate::compare::witness_file;
use crate::exit::{Exit, Failure};
use crate::output::make_folder;

pub struct Job {
    /// Its row's `instance`.
    pub name: String,
    pub source: Source,
    pub seed: u64,
    /// A manifest's own, in place of the run's.
    pub gap: Option<f64>,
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
#[derive(Clone)]
pub struct Settings {
    pub methods: Option<Vec<Method>>,
    pub time_limit: Option<Duration>,
    pub gap: Option<f64>,
    pub threads: usize,
    pub save: Option<PathBuf>,
}

impl Settings {
    pub fn methods(&self) -> &[Method] {
        self.methods.as_deref().unwrap_or(Method::USUAL)
    }
}

/// What has become of a job.
pub struct Ended {
    pub row: Row,
    pub exit: Exit,
    /// A failure does not take the place of figures that may still be true.
    pub replaces_logged: bool,
}

impl Job {
    pub fn of_file(name: &str, path: PathBuf, reading: Reading, seed: u64) -> Self {
        // A row is one line, in CSV too.
        let visible = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.to_string() };
        Self {
            name: name.chars().map(visible).collect(),
            source: Source::File { path, reading: reading.into() },
            seed,
            gap: None,
        }
    }

    /// A number that depends on the name alone, and is spread evenly.
    pub fn lot(&self) -> u64 {
        leading_bits(Sha256::new_with_prefix(&self.name))
    }

    fn own(&self, settings: &Settings) -> Settings {
        Settings { gap: self.gap.or(settings.gap), ..settings.clone() }
    }

    /// It fails if an input cannot be read.
    fn inputs(&self) -> Result<Inputs, Failure> {
        let mut contents = Vec::new();
        if let Source::File { path, reading } = &self.source {
            for argument in &reading.arguments {
                contents.extend([argument.as_encoded_bytes(), b"\0"].concat());
            }
            let outcome = outcome_beside(path, reading)?;
            for file in [path.as_path()].into_iter().chain(reading.options.side_files()).chain(outcome.as_deref()) {
                let unreadable = |error| Failure::bad_input(format_args!("{}: {error}", file.display()));
                contents.extend(digest_of(file).map_err(unreadable)?.finalize());
            }
        }
        Ok(Inputs { name: self.name.clone(), seed: self.seed, contents })
    }

    /// The `logged` row, if running the job would add nothing to it.
    pub fn settled_by(&self, logged: &Row, settings: &Settings) -> Option<Ended> {
        let (inputs, settings) = (self.inputs().ok()?, &self.own(settings));
        let earlier = inputs.recognise(logged)?;
        let folder = self.witness_folder(settings, &inputs, Some(&earlier));
        earlier.wanting(settings, folder.as_deref()).is_empty().then(|| Ended::with(earlier, settings))
    }

    /// Runs the methods that the `logged` row lacks, and adds their figures to it.
    pub fn run(&self, logged: Option<&Row>, settings: &Settings) -> Ended {
        let (started, settings) = (Instant::now(), &self.own(settings));
        let failed = |failure: Failure, replaces_logged| {
            let row = self.labelled(Row::failed(&self.name, &failure.message), settings.time_limit, started);
            Ended { row, exit: failure.exit, replaces_logged }
        };
        let inputs = match self.inputs() {
            Ok(inputs) => inputs,
            Err(failure) => return failed(failure, logged.is_none_or(|row| row.error.is_some())),
        };
        let earlier = logged.and_then(|row| inputs.recognise(row));
        let is_first = earlier.is_none();
        match self.add_to(earlier, &inputs, settings, started) {
            Ok(merged) => Ended::with(merged, settings),
            Err(failure) => failed(failure, is_first),
        }
    }

    fn add_to(
        &self,
        earlier: Option<Earlier>,
        inputs: &Inputs,
        settings: &Settings,
        started: Instant,
    ) -> Result<Earlier, Failure> {
        let folder = self.witness_folder(settings, inputs, earlier.as_ref());
        let wanting = earlier.as_ref().map(|earlier| earlier.wanting(settings, folder.as_deref()));
        let methods = wanting.or_else(|| settings.methods.clone());
        // New witnesses wait here until it is known that they are no worse than the old.
        folder.as_deref().map(make_folder).transpose()?;
        let scratch = folder.as_ref().map(|folder| folder.join(".new"));
        let mut row = self.compare(methods.as_deref(), scratch.as_deref(), settings, started)?;
        if let Some((folder, scratch)) = folder.zip(scratch) {
            let is_kept = |&method: &Method| earlier.as_ref().is_none_or(|earlier| earlier.yields_to(&row, method));
            keep_witnesses(&scratch, &folder, row.methods.iter().map(|figures| figures.method).filter(is_kept))?;
            row.witnesses = Some(folder.to_string_lossy().into_owned());
        }
        let Some(mut earlier) = earlier else { return Ok(Earlier::first(row, settings, inputs)) };
        earlier.add(row, &methods.unwrap_or_default(), settings, inputs);
        Ok(earlier)
    }

    fn compare(
        &self,
        methods: Option<&[Method]>,
        save: Option<&Path>,
        settings: &Settings,
        started: Instant,
    ) -> Result<Row, Failure> {
        let mut arguments = vec!["compare".into(), "--json".into(), argument("seed", self.seed.to_string())];
        arguments.push(argument("threads", settings.threads.to_string()));
        arguments.extend(methods.into_iter().flatten().map(|method| argument("methods", method.name())));
        arguments.extend(settings.time_limit.map(|limit| argument("time-limit", limit.as_secs_f64().to_string())));
        arguments.extend(settings.gap.map(|gap| argument("gap", gap.to_string())));
        arguments.extend(save.map(|folder| argument("save", folder)));
        let temporary;
        let market = match (&self.source, save.and_then(Path::parent)) {
            (Source::File { path, reading }, _) => {
                arguments.extend_from_slice(&reading.arguments);
                arguments.extend(outcome_beside(path, reading)?.map(|outcome| argument("outcome", outcome)));
                path.clone()
            }
            (Source::Generated { .. }, Some(witnesses)) => self.generate(witnesses, settings)?,
            (Source::Generated { .. }, None) => {
                temporary = tempfile::tempdir().map_err(Failure::fault)?;
                self.generate(temporary.path(), settings)?
            }
        };
        let printed = child::run(arguments.into_iter().chain(["--".into(), market.into()]), settings.time_limit)?;
        let comparison: Comparison = serde_json::from_slice(&printed.output).map_err(Failure::fault)?;
        // Only a search that used up its limit has had its time.
        let has_ended_early = printed.was_cut_short() || comparison.methods.iter().any(|row| row.gap_reached);
        let mut row = Row::new(&self.name, &comparison);
        row.notes = Some(printed.notes).filter(|notes| !notes.is_empty());
        Ok(self.labelled(row, settings.time_limit.filter(|_| !has_ended_early), started))
    }

    fn labelled(&self, mut row: Row, time_limit: Option<Duration>, started: Instant) -> Row {
        if let Source::Generated { parameters } = &self.source {
            row.parameters.clone_from(parameters);
        }
        row.seed = self.seed;
        row.time_limit = time_limit.map(|limit| limit.as_secs_f64());
        row.seconds = started.elapsed().as_millis() as f64 / 1000.0;
        row
    }

    fn generate(&self, folder: &Path, settings: &Settings) -> Result<PathBuf, Failure> {
        let market = folder.join("market.json");
        let recipe = ["generate"].into_iter().chain(self.name.split(' ')).map(OsString::from);
        child::run(recipe.chain([argument("output", &market)]), settings.time_limit)?;
        Ok(market)
    }

    /// A row keeps the folder that it has. The fingerprint in a new one's name keeps markets with like
    /// names apart, and old witnesses from new ones.
    fn witness_folder(&self, settings: &Settings, inputs: &Inputs, earlier: Option<&Earlier>) -> Option<PathBuf> {
        const LONGEST: usize = 50;
        let save = settings.save.as_deref()?;
        let known = earlier.and_then(|earlier| earlier.row.witnesses.as_deref()).map(Path::new);
        if let Some(known) = known.filter(|known| known.parent() == Some(save)) {
            return Some(known.to_owned());
        }
        let last_part = self.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let words = last_part.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()).join("-");
        let stem: String = words.chars().take(LONGEST).collect();
        Some(save.join(format!("{stem}-{}", inputs.fingerprint(&[]))))
    }
}

impl Ended {
    fn with(merged: Earlier, settings: &Settings) -> Self {
        let is_done = settings.methods().iter().all(|&method| merged.is_done(method, settings));
        Self { row: merged.row, exit: if is_done { Exit::Yes } else { Exit::Stopped }, replaces_logged: true }
    }
}

fn keep_witnesses(scratch: &Path, folder: &Path, mut methods: impl Iterator<Item = Method>) -> Result<(), Failure> {
    let moved =
        methods.try_for_each(|method| std::fs::rename(witness_file(scratch, method), witness_file(folder, method)));
    let tidied = moved.and_then(|()| std::fs::remove_dir_all(scratch));
    tidied.map_err(|error| Failure::fault(format_args!("cannot keep the witnesses in {}: {error}", folder.display())))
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

pub fn leading_bits(digest: Sha256) -> u64 {
    digest.finalize().iter().take(8).fold(0, |bits, &byte| bits << 8 | u64::from(byte))
}
