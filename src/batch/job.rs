//! One market of a batch: where it comes from, and how its row is made.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::fingerprint::{self, Inputs};
use super::resume::Earlier;
use super::task::{Done, Source, Task};
use super::{BatchError, BatchOptions, Ending, scan};
use crate::format::{Flags, proof_file, witness_file};
use crate::report::Row;
use crate::words::harmless;
use crate::{CompareOptions, Method};

/// A folder's name takes at most so many characters of its market's.
const LONGEST_STEM: usize = 50;

/// One market of a batch.
#[derive(Clone, Debug)]
pub struct Job {
    pub(super) name: String,
    pub(super) source: Source,
    /// Its own, in place of the run's.
    pub(super) seed: Option<u64>,
    pub(super) gap: Option<f64>,
}

/// What has become of a job.
pub(super) struct Ended {
    pub row: Row,
    pub ending: Ending,
    /// A failure does not take the place of figures that may still be true.
    pub replaces_logged: bool,
}

impl Job {
    /// The market in the file at `path`. Unless the flags name an outcome, `NAME.outcome.json` or
    /// `NAME.outcome.csv` beside it is one.
    pub fn of_file(name: &str, path: impl Into<PathBuf>, flags: Flags) -> Self {
        let source = Source::File {
            path: path.into().into(),
            flags: flags.into(),
        };
        // A row is one line, in CSV too.
        Self {
            name: harmless(name).replace('\n', "\\n"),
            source,
            seed: None,
            gap: None,
        }
    }

    /// The `instance` of its row.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The market's file, and those that its flags name.
    pub fn files(&self) -> Vec<&Path> {
        match &self.source {
            Source::File { path, flags } => [path.as_ref()]
                .into_iter()
                .chain(flags.options().side_files())
                .collect(),
            Source::Generated { .. } => Vec::new(),
        }
    }

    /// A number that depends on the name alone, and is spread evenly.
    pub(super) fn lot(&self) -> u64 {
        fingerprint::of_name(&self.name)
    }

    /// The `logged` row, if running the job would add nothing to it.
    pub(super) fn settled_by(&self, logged: &Row, options: &BatchOptions) -> Option<Ended> {
        let attempt = self.attempt(options);
        let inputs = attempt.inputs().ok()?;
        let earlier = Earlier::recognise(logged, &inputs)?;
        let folder = attempt.witness_folder(&inputs, Some(&earlier));
        earlier
            .wanting(&attempt.asked, folder.as_deref())
            .is_empty()
            .then(|| attempt.ended(earlier))
    }

    /// Runs the methods that the `logged` row lacks, and adds their figures to it.
    pub(super) fn run(&self, logged: Option<&Row>, options: &BatchOptions) -> Ended {
        let attempt = self.attempt(options);
        let inputs = match attempt.inputs() {
            Ok(inputs) => inputs,
            Err(error) => {
                return attempt.failed(&error, logged.is_none_or(|row| row.error.is_some()));
            }
        };
        let earlier = logged.and_then(|row| Earlier::recognise(row, &inputs));
        let is_first = earlier.is_none();
        match attempt.add_to(earlier, &inputs) {
            Ok(merged) => attempt.ended(merged),
            Err(error) => attempt.failed(&error, is_first),
        }
    }

    fn attempt<'a>(&'a self, options: &'a BatchOptions) -> Attempt<'a> {
        let mut asked = CompareOptions {
            audit: false,
            ..options.compare.clone()
        };
        asked.search.seed = self.seed.unwrap_or(asked.search.seed);
        asked.search.gap = self.gap.or(asked.search.gap);
        Attempt {
            job: self,
            options,
            asked,
            started: Instant::now(),
        }
    }
}

struct Attempt<'a> {
    job: &'a Job,
    options: &'a BatchOptions,
    /// The run's options, with the job's own in their place.
    asked: CompareOptions,
    started: Instant,
}

impl Attempt<'_> {
    fn inputs(&self) -> Result<Inputs, BatchError> {
        let (name, seed) = (&self.job.name, self.asked.search.seed);
        let Source::File { flags, .. } = &self.job.source else {
            return Inputs::new(name, seed, Vec::new(), []);
        };
        let outcome = self.outcome_beside()?;
        Inputs::new(
            name,
            seed,
            flags.bytes(),
            self.job.files().into_iter().chain(outcome.as_deref()),
        )
    }

    /// The flags' own outcome goes before one that lies beside the market.
    fn outcome_beside(&self) -> Result<Option<PathBuf>, BatchError> {
        match &self.job.source {
            Source::File { path, flags } if flags.options().outcome.is_none() => {
                scan::outcome_of(path.as_ref())
            }
            _ => Ok(None),
        }
    }

    fn add_to(&self, earlier: Option<Earlier>, inputs: &Inputs) -> Result<Earlier, BatchError> {
        let folder = self.witness_folder(inputs, earlier.as_ref());
        let wanting = earlier
            .as_ref()
            .map(|earlier| earlier.wanting(&self.asked, folder.as_deref()));
        let methods = wanting.or_else(|| self.asked.methods.clone());
        // New witnesses wait here until it is known that they are no worse than the old.
        let scratch = folder.as_ref().map(|folder| folder.join(".new"));
        scratch
            .as_deref()
            .map(crate::format::make_folder)
            .transpose()?;
        let mut row = self.compare(methods.clone(), scratch.clone())?;
        if let Some((folder, scratch)) = folder.zip(scratch) {
            let is_kept = |&method: &Method| {
                earlier
                    .as_ref()
                    .is_none_or(|earlier| earlier.yields_to(&row, method))
            };
            keep_witnesses(
                &scratch,
                &folder,
                row.methods
                    .iter()
                    .map(|figures| figures.method)
                    .filter(is_kept),
            )?;
            row.witnesses = Some(folder.to_string_lossy().into_owned());
        }
        let Some(mut earlier) = earlier else {
            return Ok(Earlier::first(row, &self.asked, inputs));
        };
        earlier.add(row, &methods.unwrap_or_default(), &self.asked, inputs);
        Ok(earlier)
    }

    fn compare(
        &self,
        methods: Option<Vec<Method>>,
        save: Option<PathBuf>,
    ) -> Result<Row, BatchError> {
        let mut source = self.job.source.clone();
        if let (Source::File { flags, .. }, Some(outcome)) = (&mut source, self.outcome_beside()?) {
            flags
                .add("outcome", Some(outcome.as_os_str()))
                .map_err(BatchError::input)?;
        }
        let task = Task {
            source,
            options: CompareOptions {
                methods,
                ..self.asked.clone()
            },
            save: save.map(Into::into),
        };
        let Done {
            comparison,
            notes,
            has_ended_early,
        } = match &self.options.worker {
            Some(worker) => worker.perform(&self.job.name, &task)?,
            None => task.perform()?,
        };
        let mut row = Row::new(&self.job.name, &comparison);
        row.notes = (!notes.is_empty()).then(|| harmless(notes.join("\n")));
        // Only a search that used up its limit has had its time.
        Ok(self.labelled(
            row,
            self.asked.search.time_limit.filter(|_| !has_ended_early),
        ))
    }

    fn labelled(&self, mut row: Row, time_limit: Option<Duration>) -> Row {
        if let Source::Generated { family, flags } = &self.job.source {
            row.parameters.clone_from(flags);
            row.parameters.insert("family".into(), family.to_string());
        }
        row.seed = self.asked.search.seed;
        row.time_limit = time_limit.map(|limit| limit.as_secs_f64());
        row.seconds = self.started.elapsed().as_millis() as f64 / 1000.0;
        row
    }

    /// A row keeps the folder that it has. The fingerprint in a new one's name keeps markets with
    /// like names apart, and old witnesses from new ones.
    fn witness_folder(&self, inputs: &Inputs, earlier: Option<&Earlier>) -> Option<PathBuf> {
        let save = self.options.save.as_deref()?;
        let known = earlier
            .and_then(|earlier| earlier.row.witnesses.as_deref())
            .map(Path::new);
        if let Some(known) = known.filter(|known| known.parent() == Some(save)) {
            return Some(known.to_owned());
        }
        let last_part = self.job.name.rsplit(['/', '\\']).next().unwrap_or_default();
        let words = last_part
            .split(|it: char| !it.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .join("-");
        let stem: String = words.chars().take(LONGEST_STEM).collect();
        Some(save.join(format!("{stem}-{}", inputs.fingerprint(&[]))))
    }

    fn ended(&self, merged: Earlier) -> Ended {
        let is_done = self
            .asked
            .asked()
            .iter()
            .all(|&method| merged.is_done(method, &self.asked));
        Ended {
            row: merged.row,
            ending: if is_done {
                Ending::Done
            } else {
                Ending::Stopped
            },
            replaces_logged: true,
        }
    }

    fn failed(&self, error: &BatchError, replaces_logged: bool) -> Ended {
        let row = self.labelled(
            Row::failed(&self.job.name, &harmless(error)),
            self.asked.search.time_limit,
        );
        let ending = if matches!(error, BatchError::Input(_)) {
            Ending::BadInput
        } else {
            Ending::Fault
        };
        Ended {
            row,
            ending,
            replaces_logged,
        }
    }
}

fn keep_witnesses(
    scratch: &Path,
    folder: &Path,
    mut methods: impl Iterator<Item = Method>,
) -> Result<(), BatchError> {
    let moved = methods.try_for_each(|method| {
        // An earlier proof may give less than the new result claims.
        let moved = match [scratch, folder].map(|it| proof_file(it, method)) {
            [new, old] if new.exists() => std::fs::rename(new, old),
            [_, old] if old.exists() => std::fs::remove_file(old),
            _ => Ok(()),
        };
        moved.and_then(|()| {
            std::fs::rename(witness_file(scratch, method), witness_file(folder, method))
        })
    });
    let tidied = moved.and_then(|()| std::fs::remove_dir_all(scratch));
    tidied.map_err(|error| {
        BatchError::fault(format_args!(
            "cannot keep the witnesses in {}: {error}",
            folder.display()
        ))
    })
}
