//! The page about one market.

mod contested;
mod moves;
mod ranks;

use askama::Template;

use super::{Page, PageError, PageOptions, words};
use crate::compare::{Comparison, ComparisonRow, Method};
use crate::market::Market;
use contested::Contested;
use moves::Moves;

/// So many rows of a long table are shown. The others are folded away, which keeps the page quick.
const SHOWN: usize = 12;
const ROWS_PER_FOLD: usize = 500;

#[derive(Template)]
#[template(path = "market.html")]
struct MarketPage<'a> {
    title: &'a str,
    finding: &'a str,
    comparison: &'a Comparison,
    /// The allocation that the page examines.
    subject: &'a ComparisonRow,
    voter: &'static str,
    prize: &'static str,
    is_one_sided: bool,
    is_anonymous: bool,
    contested: Contested<'a>,
    moves: Moves<'a>,
    warnings: Vec<String>,
}

/// A page on `comparison`, which [`compare`](crate::compare()) made for `market`.
///
/// It examines the actual outcome, or else deferred acceptance, or else the optimum.
pub fn market_page(market: &Market, comparison: &Comparison, options: &PageOptions) -> Result<Page, PageError> {
    let preferred = [Method::Actual, Method::DeferredAcceptance, Method::MinK];
    let subject = preferred.iter().chain(Method::ALL).find_map(|&method| comparison.row(method));
    let subject = subject.ok_or(PageError::Empty)?;
    let (matching, proof) = subject.witness().ok_or(PageError::Empty)?;
    let (held, deviation) = (market.resolve(matching)?, market.resolve(&proof.deviation)?);
    // A warning quotes names as examples.
    let warnings = market.warnings().iter().filter(|_| !options.anonymous);
    let finding = finding(comparison, subject);
    let page = MarketPage {
        title: options.title(),
        finding: &finding,
        comparison,
        subject,
        voter: words::voter(market.model()),
        prize: words::prize(market.model()),
        is_one_sided: market.model().is_one_sided(),
        is_anonymous: options.anonymous,
        contested: Contested::new(market, &held, &proof.certificate),
        moves: Moves::new(market, &held, &deviation),
        warnings: warnings.map(|warning| format!("{warning}: {}", warning.repair())).collect(),
    };
    Ok(Page { html: page.to_string(), finding })
}

fn is_proven(row: &ComparisonRow) -> bool {
    row.k_lower_bound == Some(row.k)
}

fn label(row: &ComparisonRow) -> &'static str {
    if row.method == Method::MinK && !is_proven(row) { "Best found" } else { words::label(row.method) }
}

fn phrase(row: &ComparisonRow) -> String {
    match row.method {
        Method::MinK if !is_proven(row) => "the best allocation found".into(),
        method => words::phrase(method),
    }
}

fn finding(comparison: &Comparison, subject: &ComparisonRow) -> String {
    let (under, prize) = (phrase(subject), words::prize(comparison.model));
    let voters = words::counted(comparison.agents, words::voter(comparison.model));
    let opening = if subject.method == Method::MinK && subject.k > 1 { "Even under" } else { "Under" };
    match subject.k - 1 {
        0 => format!("{opening} {under}, none of the {voters} could get a better {prize}."),
        1 => format!("{opening} {under}, only one of the {voters} at a time could get a better {prize}."),
        improvers => format!(
            "{opening} {under}, {} of the {voters} ({}) could all get a better {prize} at once.",
            words::number(improvers),
            words::percent(subject.share_improving)
        ),
    }
}

impl MarketPage<'_> {
    fn share(&self, count: usize) -> String {
        words::percent(count as f64 / self.comparison.agents.max(1) as f64)
    }

    /// How much of the finding is unavoidable.
    fn verdict(&self) -> Option<String> {
        let best = self.comparison.row(Method::MinK)?;
        let figure = |k: usize| format!("{} ({})", words::number(k - 1), self.share(k - 1));
        let floor = best.k_lower_bound.unwrap_or(1);
        Some(if floor == self.subject.k {
            "No allocation goes lower: this is proven.".into()
        } else if is_proven(best) {
            format!("The optimum brings that down to {}, and no allocation goes lower.", figure(best.k))
        } else {
            format!(
                "The search was stopped before its proof. The least that any allocation reaches is between {} and {}.",
                figure(floor),
                figure(best.k.min(self.subject.k))
            )
        })
    }

    /// How many fewer the optimum places than the allocation that is examined, if it does.
    fn places_lost(&self) -> Option<usize> {
        let placed = self.comparison.row(Method::MinK)?.profile.placed;
        self.subject.profile.placed.checked_sub(placed).filter(|&lost| lost > 0)
    }

    /// The class that colours a method's bar.
    fn role(&self, row: &ComparisonRow) -> &'static str {
        match row.method {
            Method::MinK => "best",
            method if method == self.subject.method => "subject",
            _ => "other",
        }
    }
}
