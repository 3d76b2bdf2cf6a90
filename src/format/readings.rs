//! The plausible readings of a file, best first. They are also the advice of an error.
//!
//! A reader that cannot go on asks a question, whose answers are flags. Each answer is tried, and
//! may lead to the next question. The readers also propose flags without being stuck. Only what
//! ends in a plausible market is kept.

use std::hash::BuildHasher;
use std::path::Path;

use itertools::Itertools;

use super::instance_json;
use super::interpretation::sample;
use super::market::load;

use crate::input::loader::{Store, Trial};
use crate::input::{Advice, Inputs, ReadError, ReadOptions};

/// More would be harder to choose from than the manual.
const MOST_SHOWN: usize = 4;
/// So many answers to one question are tried.
const MOST_ANSWERS: usize = 6;
/// No file takes more rounds of questions than this.
const MOST_ROUNDS: usize = 5;
/// Readings are tried at most so often, and on at most so many bytes in all: a second or two.
const MOST_TRIALS: usize = 150;
const MOST_TRIED_BYTES: usize = 32 << 20;
/// Whoever asks for the readings of a large file waits for so many.
const LEAST_TRIALS_IF_ASKED: usize = 12;

/// The plausible ways to read the market at `path`, best first, each as the flags to add to
/// `options`.
///
/// If the file can be read as it stands, the first has no flags.
///
/// ```
/// let found = kopt::format::readings("instances/choices.csv", &Default::default())?;
/// assert!(found[0].flags.is_empty());
/// # Ok::<(), kopt::format::ReadError>(())
/// ```
pub fn readings(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Vec<Advice>, ReadError> {
    Inputs::default().readings(path, options)
}

impl Inputs {
    /// Like [`readings`], with these files before those on the disk.
    pub fn readings(
        &self,
        path: impl AsRef<Path>,
        options: &ReadOptions,
    ) -> Result<Vec<Advice>, ReadError> {
        let (path, mut inputs, mut bytes) = (path.as_ref(), self.clone(), 0);
        for file in options.side_files().chain([path]).unique() {
            let input = self.fetch(file).map_err(|error| error.in_file(file))?;
            bytes += input.bytes.len();
            inputs.add(file.to_owned(), input);
        }
        let left = trials_for(bytes).max(LEAST_TRIALS_IF_ASKED);
        Ok(Search::new(&mut Store::new(&inputs), path, left).run(options))
    }
}

fn trials_for(bytes: usize) -> usize {
    MOST_TRIALS.min(MOST_TRIED_BYTES / bytes.max(1))
}

/// Gives `error` the readings as its advice. If there are none, the files have another fault as
/// well, and the first answers are as far as advice goes.
pub(super) fn advise(
    mut error: ReadError,
    store: &mut Store,
    path: &Path,
    options: &ReadOptions,
) -> ReadError {
    let left = store.kept_bytes.map_or(0, trials_for);
    let mut search = Search::new(store, path, left);
    let readings = search.run(options);
    if readings.is_empty() {
        error
            .advice
            .retain(|it| it.added_to(options).is_some() && !search.dead_ends.contains(it));
    } else {
        error.advice = readings;
    }
    error.advice.truncate(MOST_SHOWN);
    error
}

/// Flags that lead to a market, and a hash of that market.
type Way = (Advice, u64);

struct Search<'a> {
    store: &'a mut Store,
    path: &'a Path,
    /// How many more trials there is time for.
    left: usize,
    /// The answers that lead only to implausible markets, or to their own question again.
    dead_ends: Vec<Advice>,
}

impl<'a> Search<'a> {
    fn new(store: &'a mut Store, path: &'a Path, left: usize) -> Self {
        Self {
            store,
            path,
            left,
            dead_ends: Vec::new(),
        }
    }

    fn run(&mut self, options: &ReadOptions) -> Vec<Advice> {
        let ways = self.explore(&Advice::when(""), options, 0).into_iter();
        ways.unique_by(|&(_, market)| market)
            .map(|(advice, _)| advice)
            .collect()
    }

    /// The ways that start with `step`.
    fn explore(&mut self, step: &Advice, options: &ReadOptions, round: usize) -> Vec<Way> {
        let options = step
            .added_to(options)
            .filter(|_| self.left > 0 && round <= MOST_ROUNDS);
        let Some(options) = options else {
            return Vec::new();
        };
        self.left -= 1;
        self.store.trial = Some(Trial::default());
        let loaded = load(self.store, self.path, &options);
        let trial = self.store.trial.take().unwrap_or_default();
        let mut ways = match loaded {
            Ok(_) if trial.is_implausible => {
                self.dead_ends.push(step.clone());
                Vec::new()
            }
            Ok(loaded) => {
                let advice = Advice {
                    sample: Some(sample(&loaded.market)),
                    ..Advice::when("")
                };
                let hash =
                    foldhash::fast::FixedState::default().hash_one(instance_json(&loaded.market));
                vec![(advice, hash)]
            }
            Err(error) => {
                let flag = |advice: &Advice| advice.flags.first().map(|(name, _)| name.clone());
                if error.advice.iter().any(|next| flag(next) == flag(step)) {
                    self.dead_ends.push(step.clone());
                }
                self.answer(&error.advice, &options, round)
            }
        };
        if round == 0 || (ways.is_empty() && !step.is_blank()) {
            for proposal in trial.proposals.iter().take(MOST_ANSWERS) {
                ways.extend(self.explore(proposal, &options, round + 1));
            }
        }
        ways.into_iter()
            .map(|(later, market)| (step.followed_by(later), market))
            .collect()
    }

    /// Each answer has its likeliest way before any has a second.
    fn answer(&mut self, answers: &[Advice], options: &ReadOptions, round: usize) -> Vec<Way> {
        let mut numbered = Vec::new();
        for answer in answers.iter().take(MOST_ANSWERS) {
            numbered.extend(
                self.explore(answer, options, round + 1)
                    .into_iter()
                    .enumerate(),
            );
        }
        numbered.sort_by_key(|&(likelihood, _)| likelihood);
        numbered.into_iter().map(|(_, way)| way).collect()
    }
}
