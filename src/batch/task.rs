//! The work on one market, in a form that can be sent to another process.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::BatchError;
use crate::format::{self, Flags, Loaded, witness_files, write_atomically};
use crate::generate::{Family, Recipe};
use crate::{CompareOptions, Comparison, compare};

/// Paths are held as `OsString`, which serde keeps even if it is not Unicode.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Source {
    File {
        path: OsString,
        flags: Box<Flags>,
    },
    Generated {
        family: Family,
        flags: BTreeMap<String, String>,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct Task {
    pub source: Source,
    pub options: CompareOptions,
    /// Where the matchings go. A generated market goes to the folder above.
    pub save: Option<OsString>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Done {
    pub comparison: Comparison,
    pub notes: Vec<String>,
    /// Whether something other than the time limit ended a search without a proof.
    pub has_ended_early: bool,
}

impl Task {
    pub fn perform(mut self) -> Result<Done, BatchError> {
        let started = Instant::now();
        let (loaded, mut notes) = self.load()?;
        let search = &mut self.options.search;
        loaded.set_rules(search);
        let Loaded {
            market, outcome, ..
        } = loaded;
        search.time_limit = search
            .time_limit
            .map(|limit| limit.saturating_sub(started.elapsed()));
        let comparison = compare(&market, outcome.as_ref(), &self.options)?;
        if let Some(folder) = &self.save {
            witness_files(folder.as_ref(), &comparison)
                .into_iter()
                .try_for_each(|(file, contents)| write_atomically(file, contents.as_bytes()))?;
        }
        let got_signal = self.options.search.interrupt.is_triggered() && !comparison.is_complete();
        let setbacks = comparison
            .methods
            .iter()
            .filter_map(|row| row.solution()?.warning.as_deref());
        let causes: Vec<_> = setbacks
            .chain(got_signal.then_some("its process got a signal"))
            .collect();
        notes.extend(
            causes
                .iter()
                .map(|cause| format!("warning: the search ended early: {cause}")),
        );
        let has_ended_early =
            !causes.is_empty() || comparison.methods.iter().any(|row| row.gap_reached);
        Ok(Done {
            comparison,
            notes,
            has_ended_early,
        })
    }

    fn load(&self) -> Result<(Loaded, Vec<String>), BatchError> {
        match &self.source {
            Source::File { path, flags } => {
                let loaded = format::read_market(path, flags.options())?;
                let notes = loaded.notes(path.as_ref()).collect();
                Ok((loaded, notes))
            }
            Source::Generated { family, flags } => {
                let recipe = Recipe::new(
                    *family,
                    flags.iter().map(|(flag, value)| (&**flag, &**value)),
                )?;
                let market = recipe.market(self.options.search.seed)?;
                if let Some(folder) = self.save.as_ref().and_then(|save| Path::new(save).parent()) {
                    write_atomically(
                        folder.join("market.json"),
                        format::instance_json(&market).as_bytes(),
                    )?;
                }
                Ok((market.into(), Vec::new()))
            }
        }
    }
}
