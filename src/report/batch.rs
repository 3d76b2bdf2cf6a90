//! The page about a batch or a sweep.

use askama::Template;
use itertools::Itertools;

use super::curves::{self, Panel};
use super::{Estimate, Page, PageError, PageOptions, Point, Row, coverage, summarise, words};
use crate::compare::Method;
use crate::rules::Conditions;

/// So many markets are shown. The others are folded away, which keeps the page quick.
const ROWS_PER_FOLD: usize = 100;

#[derive(Template)]
#[template(path = "batch.html")]
struct BatchPage<'a> {
    title: &'a str,
    finding: &'a str,
    /// What the log lacks.
    gaps: Vec<String>,
    solved: Vec<&'a Row>,
    failed: Vec<&'a Row>,
    /// The solved markets that come from no sweep.
    files: Vec<&'a Row>,
    panels: Vec<Panel<'a>>,
}

/// One method, over the markets where it gave a matching and the optimum is proven.
struct Standing {
    method: Method,
    markets: usize,
    mean_share: f64,
    mean_share_at_optimum: f64,
    optimal: usize,
}

/// A page on the `rows` of a log, with curves for those that come from a sweep.
pub fn batch_page(rows: &[Row], options: &PageOptions) -> Result<Page, PageError> {
    if rows.is_empty() {
        return Err(PageError::Empty);
    }
    let (solved, failed): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.error.is_none());
    let files = solved
        .iter()
        .copied()
        .filter(|row| row.parameters.is_empty())
        .collect_vec();
    let points = summarise(rows);
    let finding = if files.is_empty() {
        sweep_finding(&points)
    } else {
        None
    };
    let finding = finding.unwrap_or_else(|| batch_finding(&solved));
    let finding = [finding]
        .into_iter()
        .chain(rules_in_force(&solved))
        .join(" ");
    let panels = curves::panels(&points);
    let page = BatchPage {
        title: options.title(),
        finding: &finding,
        gaps: coverage::gaps(rows, &points),
        solved,
        failed,
        files,
        panels,
    };
    Ok(Page {
        finding: [&finding].into_iter().chain(&page.gaps).join("\n"),
        html: page.to_string(),
    })
}

/// A sentence for each set of rules that some of the `rows` were solved under.
fn rules_in_force(rows: &[&Row]) -> Vec<String> {
    let listed = rows
        .iter()
        .filter_map(|row| Conditions::of(&row.rules).listed());
    let counts = listed.sorted().dedup_with_count();
    counts
        .map(|(markets, rules)| format!("Rules in {}: {rules}.", words::counted(markets, "market")))
        .collect()
}

/// The methods that a finding may be about, the optimum first.
fn by_interest() -> impl Iterator<Item = Method> {
    Method::USUAL
        .iter()
        .rev()
        .chain(&Method::ALL[Method::USUAL.len()..])
        .copied()
}

fn sweep_finding(points: &[Point]) -> Option<String> {
    let (method, span) = by_interest().find_map(|method| {
        let means = points
            .iter()
            .filter_map(|point| point.share_improving(method));
        Some((method, words::span(means.map(|mean| mean.value))?))
    })?;
    let markets = words::counted(
        points.iter().map(|point| point.markets).sum::<usize>(),
        "generated market",
    );
    let under = under(method, points.iter().all(|point| point.stopped == 0));
    let settings = if points.len() == 1 {
        ""
    } else {
        ", depending on the setting"
    };
    Some(format!(
        "In {markets}, on average {span} of the agents could all be better off at once \
         {under}{settings}."
    ))
}

fn batch_finding(solved: &[&Row]) -> String {
    let finding = by_interest().find_map(|method| {
        let shares = solved.iter().filter_map(|row| row.share_improving(method));
        let (markets, span) = (
            words::counted(shares.clone().count(), "market"),
            words::span(shares)?,
        );
        let under = under(method, solved.iter().all(|row| row.complete));
        Some(format!(
            "In {markets}, {span} of the agents could all be better off at once {under}."
        ))
    });
    finding.unwrap_or_else(|| "No market of this batch gave a matching.".into())
}

fn under(method: Method, is_proven: bool) -> String {
    match method {
        Method::MinK if is_proven => "even under the optimum".into(),
        Method::MinK => "even under the best allocation found".into(),
        _ => format!("under {}", words::phrase(method)),
    }
}

/// The allocation that a market's optimum is held against.
fn baseline(row: &Row) -> Option<(Method, f64)> {
    let share = |method| Some((method, row.share_improving(method)?));
    share(Method::Actual).or_else(|| share(Method::DeferredAcceptance))
}

impl BatchPage<'_> {
    fn stopped(&self) -> usize {
        self.solved.iter().filter(|row| !row.complete).count()
    }

    /// The start of every market's name, up to the end of a folder.
    fn shared_folder(&self) -> &str {
        let first = self.files.first().map_or("", |row| &row.instance);
        let mut folders = first
            .rmatch_indices(['/', '\\'])
            .map(|(end, _)| &first[..=end]);
        folders
            .find(|folder| {
                self.files
                    .iter()
                    .all(|row| row.instance.starts_with(folder))
            })
            .unwrap_or_default()
    }

    /// What the allocations in use add to the finding.
    fn verdict(&self) -> Option<String> {
        let shares = self
            .files
            .iter()
            .filter(|row| row.k.is_some())
            .filter_map(|row| Some(baseline(row)?.1));
        let (markets, span) = (
            words::counted(shares.clone().count(), "market"),
            words::span(shares)?,
        );
        Some(format!(
            "Under the actual outcome or deferred acceptance, known for {markets}, it is {span}."
        ))
    }

    fn standings(&self) -> Vec<Standing> {
        let standing = |&method: &Method| {
            let proven = self.solved.iter().filter(|row| row.k == row.k_lower_bound);
            let (own, best): (Vec<_>, Vec<_>) = proven
                .filter_map(|row| {
                    row.share_improving(method)
                        .zip(row.share_improving(Method::MinK))
                })
                .unzip();
            Some(Standing {
                method,
                markets: own.len(),
                mean_share: Estimate::of_mean(&own)?.value,
                mean_share_at_optimum: Estimate::of_mean(&best)?.value,
                optimal: own
                    .iter()
                    .zip(&best)
                    .filter(|(own, best)| own <= best)
                    .count(),
            })
        };
        Method::ALL
            .iter()
            .filter(|&&method| method != Method::MinK)
            .filter_map(standing)
            .collect()
    }

    fn methods(&self) -> impl Iterator<Item = Method> {
        Method::ALL
            .iter()
            .copied()
            .filter(|&method| self.solved.iter().any(|row| row.figures(method).is_some()))
    }
}
