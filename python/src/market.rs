//! A market, and all that can be done with one.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use kopt::format::{self, Loaded, ReadOptions};
use kopt::generate::Recipe;
use kopt::report::{self, PageOptions};
use kopt::{
    Claim, CompareOptions, Comparison, ComparisonRow, Goal, Matching, Options, Rule, Solution,
    Warning,
};
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::json;

use crate::error::Result;
use crate::inputs::{Files, inputs};
use crate::patience::{Ended, wait_for, wait_or_leave};

type Pairs = Vec<(String, String)>;
/// A result's rules, those that are unchecked, and the lines of a summary about them.
type Stated = (Vec<&'static str>, Vec<&'static str>, Vec<String>);
/// Each warning's file, and its sentence.
type Warnings = Vec<(Option<OsString>, String)>;

#[pyclass(frozen, module = "kopt._native")]
pub struct Market(Arc<Loaded>);

#[pymethods]
impl Market {
    /// From the text of [`Self::stored`].
    #[new]
    fn new(py: Python<'_>, stored: &str) -> Result<Self> {
        py.detach(|| Ok(Self(Arc::new(serde_json::from_str(stored)?))))
    }

    #[staticmethod]
    fn read(
        py: Python<'_>,
        name: PathBuf,
        flags: Vec<(String, OsString)>,
        files: Files,
    ) -> Result<(Self, Warnings)> {
        py.detach(|| {
            let loaded = inputs(&files).read_market(name, &read_options(&flags)?)?;
            let warnings = sentences(loaded.market.warnings());
            Ok((Self(Arc::new(loaded)), warnings))
        })
    }

    #[staticmethod]
    fn readings(
        py: Python<'_>,
        name: PathBuf,
        flags: Vec<(String, OsString)>,
        files: Files,
    ) -> Result<Vec<Reading>> {
        py.detach(|| {
            let found = inputs(&files).readings(name, &read_options(&flags)?)?;
            Ok(found.into_iter().map(|it| (it.flags, it.sample)).collect())
        })
    }

    #[staticmethod]
    fn generate(py: Python<'_>, family: &str, flags: Pairs, seed: u64) -> Result<Self> {
        let recipe = Recipe::new(
            family.parse()?,
            flags.iter().map(|(flag, value)| (&**flag, &**value)),
        )?;
        py.detach(|| Ok(Self(Arc::new(recipe.market(seed)?.into()))))
    }

    fn stored(&self, py: Python<'_>) -> String {
        py.detach(|| text(&*self.0))
    }

    fn instance(&self, py: Python<'_>) -> String {
        py.detach(|| format::instance_json(&self.0.market))
    }

    fn model(&self) -> &str {
        self.0.market.model().name()
    }

    fn agents(&self) -> Vec<&str> {
        self.0.market.agent_names().collect()
    }

    fn objects(&self) -> Vec<(&str, Option<u64>)> {
        self.0
            .market
            .object_names()
            .map(|name| (name, self.0.market.capacity(name)))
            .collect()
    }

    fn interpretation(&self) -> Option<&str> {
        self.0.interpretation.as_deref()
    }

    /// The outcome, the fixed pairs, and the matching that nobody may be worse off than in.
    fn matchings(&self) -> [Option<Vec<(&str, &str)>>; 3] {
        [&self.0.outcome, &self.0.fix, &self.0.no_worse_than]
            .map(|it| it.as_ref().map(|it| it.pairs().collect()))
    }

    fn read_matching(
        &self,
        py: Python<'_>,
        name: PathBuf,
        files: Files,
    ) -> PyResult<(Pairs, Stated, Warnings)> {
        let (loaded, inputs) = (self.0.clone(), inputs(&files));
        wait_or_leave(py, move || {
            let read = inputs.read_matching(name, &loaded.market, &ReadOptions::default())?;
            Ok((
                pairs_of(&read.matching),
                stated(None, &read.rules, &read.unchecked),
                sentences(&read.warnings),
            ))
        })
    }

    /// The result's matching if it has one, and what the proof has shown.
    fn read_proven(
        &self,
        py: Python<'_>,
        result: PathBuf,
        proof: PathBuf,
        files: Files,
    ) -> PyResult<(Option<Pairs>, Stated, Warnings)> {
        let (loaded, inputs) = (self.0.clone(), inputs(&files));
        wait_or_leave(py, move || {
            let proven =
                inputs.read_proven(result, proof, &loaded.market, &ReadOptions::default())?;
            Ok((
                proven.claim.matching.as_ref().map(pairs_of),
                stated(Some(&proven.claim), &proven.rules, &proven.unchecked),
                sentences(&proven.warnings),
            ))
        })
    }

    /// The result, what it took, and its proof.
    fn solve(
        &self,
        py: Python<'_>,
        options: &str,
        watcher: Option<Py<PyAny>>,
    ) -> Result<Ended<(String, String, Option<String>)>> {
        let options: Options = serde_json::from_str(options)?;
        wait_for(py, &options.interrupt, watcher, |report| {
            let solution = kopt::solve_with_progress(&self.0.market, &options, report)?;
            let kopt::Effort {
                elapsed,
                parts,
                rounds,
                nodes,
                ..
            } = solution.effort();
            let effort = json!({
                "seconds": elapsed.as_secs_f64(),
                "parts": parts,
                "rounds": rounds,
                "nodes": nodes,
            });
            Ok((
                text(&solution),
                text(&effort),
                solution.proof().map(str::to_owned),
            ))
        })
    }

    fn summary(&self, py: Python<'_>, result: &str) -> Result<String> {
        py.detach(|| {
            Ok(report::solution_summary(
                &self.0.market,
                &serde_json::from_str(result)?,
            )?)
        })
    }

    fn write_result(&self, py: Python<'_>, path: PathBuf, result: &str) -> Result<()> {
        if !format::can_write_solution(&path) {
            let cause = format!(
                "{}: the name must end in .json, .csv or .xlsx",
                path.display()
            );
            return Err(crate::error::Error::input(cause));
        }
        py.detach(|| {
            Ok(format::write_solution(
                path,
                &self.0.market,
                &serde_json::from_str::<Solution>(result)?,
            )?)
        })
    }

    #[staticmethod]
    fn write_text(py: Python<'_>, path: PathBuf, text: &str) -> Result<()> {
        py.detach(|| Ok(format::write_atomically(path, text.as_bytes())?))
    }

    #[staticmethod]
    fn check_writable(path: PathBuf) -> Result<()> {
        Ok(format::check_writable(path)?)
    }

    fn rows(&self, py: Python<'_>, pairs: Option<Pairs>) -> Result<String> {
        py.detach(|| {
            Ok(text(&format::matching_rows(
                &self.0.market,
                pairs.map(Matching::from_iter).as_ref(),
            )?))
        })
    }

    /// The verification, and its summary.
    fn verify(&self, py: Python<'_>, pairs: Pairs, method: String) -> PyResult<(String, String)> {
        let (loaded, matching) = (self.0.clone(), Matching::from_iter(pairs));
        wait_or_leave(py, move || {
            let market = &loaded.market;
            loaded.check_rules(&matching)?;
            let verification = kopt::verify_by(market, &matching, method.parse()?)?;
            Ok((
                text(&verification),
                report::matching_summary(market, &matching, verification.k)?,
            ))
        })
    }

    /// The least number placed and the lowest rank that the market was read with.
    fn limits(&self) -> (Option<usize>, Option<usize>) {
        (self.0.min_placed, self.0.max_rank)
    }

    /// For each agent, whether it gains in every largest deviation, in some, or in none.
    fn gains(&self, py: Python<'_>, pairs: Pairs) -> Result<Option<Vec<&'static str>>> {
        py.detach(|| {
            let gains = kopt::gains(&self.0.market, &Matching::from_iter(pairs))?;
            Ok(gains.map(|all| all.into_iter().map(kopt::Gains::name).collect()))
        })
    }

    /// The curve, its table, and its picture.
    fn tradeoff(
        &self,
        py: Python<'_>,
        options: &str,
        points: usize,
    ) -> Result<Ended<(String, String, String)>> {
        let (market, options): (_, Options) = (&self.0.market, serde_json::from_str(options)?);
        wait_for(py, &options.interrupt, None, |_| {
            let curve = kopt::tradeoff(market, &options, points)?;
            Ok((
                text(&curve),
                report::tradeoff_summary(market, &curve),
                report::tradeoff_svg(market, &curve),
            ))
        })
    }

    /// The k that a goal asks about in this market.
    fn requested_k(&self, goal: &str) -> Result<Option<usize>> {
        Ok(serde_json::from_str::<Goal>(goal)?.requested_k(self.0.market.agents()))
    }

    /// The comparison, each row's matching, and the table.
    fn compare(
        &self,
        py: Python<'_>,
        actual: Option<Pairs>,
        options: &str,
    ) -> Result<Ended<(String, String, String)>> {
        self.with_comparison(py, actual, options, |comparison| {
            let matchings: Vec<_> = comparison
                .methods
                .iter()
                .filter_map(ComparisonRow::witness)
                .map(|it| it.0)
                .collect();
            Ok((
                text(comparison),
                text(&matchings),
                report::comparison_table(&self.0.market, comparison),
            ))
        })
    }

    /// The finding, and the page.
    fn report(
        &self,
        py: Python<'_>,
        actual: Option<Pairs>,
        options: &str,
        page: &str,
    ) -> Result<Ended<(String, String)>> {
        let page: PageOptions = serde_json::from_str(page)?;
        self.with_comparison(py, actual, options, |comparison| {
            let page = report::market_page(&self.0.market, comparison, &page)?;
            Ok((page.finding, page.html))
        })
    }
}

impl Market {
    fn with_comparison<T: Send>(
        &self,
        py: Python<'_>,
        actual: Option<Pairs>,
        options: &str,
        show: impl FnOnce(&Comparison) -> Result<T> + Send,
    ) -> Result<Ended<T>> {
        let (options, actual): (CompareOptions, _) = (
            serde_json::from_str(options)?,
            actual.map(Matching::from_iter),
        );
        wait_for(py, &options.search.interrupt, None, |_| {
            show(&kopt::compare(&self.0.market, actual.as_ref(), &options)?)
        })
    }
}

fn stated(proven: Option<&Claim>, rules: &[Rule], unchecked: &[Rule]) -> Stated {
    let names = |rules: &[Rule]| rules.iter().map(|rule| rule.name()).collect();
    (
        names(rules),
        names(unchecked),
        report::claims_summary(proven, rules, unchecked),
    )
}

fn pairs_of(matching: &Matching) -> Pairs {
    matching
        .pairs()
        .map(|(first, second)| (first.into(), second.into()))
        .collect()
}

fn text(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are text")
}

fn sentences(warnings: &[Warning]) -> Warnings {
    warnings
        .iter()
        .map(|warning| (warning.file.clone().map(Into::into), warning.sentence()))
        .collect()
}

/// The flags to add, and a sample.
type Reading = (Vec<(String, Option<String>)>, Option<String>);

fn read_options(flags: &[(String, OsString)]) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    for (flag, value) in flags {
        options.set(flag, value)?;
    }
    Ok(options)
}
