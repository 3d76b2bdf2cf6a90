//! The arguments that set the optimum beside other methods, shared by `compare` and `report`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use crate::{CompareOptions, Comparison, Market, Method};
use clap::Args;

use crate::cli::choice::one_of;
use crate::cli::exit::{Exit, Failure};
use crate::cli::input::Input;
use crate::cli::output::refuse_overwriting;
use crate::cli::search::{self, SearchFlags};

#[derive(Args)]
pub struct Contest {
    /// The allocation that was really made [default: the one in the input, if any]
    #[arg(long, value_name = "ACTUAL")]
    pub matching: Option<PathBuf>,
    /// Run only these, separated by commas [default: all that apply, up to min-k]
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        value_parser = one_of(Method::ALL, Method::name)
    )]
    pub methods: Option<Vec<Method>>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    pub input: Input,
}

impl Contest {
    pub fn check_destination(&self, output: &Path) -> Result<(), Failure> {
        self.matching
            .iter()
            .try_for_each(|matching| refuse_overwriting(matching, output))?;
        self.input.check_destination(output)
    }

    /// `adjust` sets the options that only one of the commands has.
    pub fn run(
        &self,
        adjust: impl FnOnce(&mut CompareOptions),
    ) -> Result<(Market, Comparison, Exit), Failure> {
        let started = Instant::now();
        self.input.listen_while_reading(self.matching.as_deref());
        let loaded = self.input.load()?;
        let given = self
            .matching
            .as_ref()
            .map(|path| self.input.load_matching(path, &loaded.market));
        let actual = given
            .transpose()?
            .map(|given| given.matching)
            .or_else(|| loaded.outcome.clone());
        let mut options = CompareOptions::default();
        options.methods.clone_from(&self.methods);
        options.search = self.search.options(started);
        loaded.set_rules(&mut options.search);
        adjust(&mut options);
        let comparison = crate::compare_with_progress(
            &loaded.market,
            actual.as_ref(),
            &options,
            search::live_bounds(),
        )?;
        comparison
            .methods
            .iter()
            .filter_map(|row| row.solution())
            .for_each(search::warn);
        let exit = if comparison.is_complete() {
            Exit::Yes
        } else {
            Exit::Stopped
        };
        Ok((loaded.market, comparison, exit))
    }
}
