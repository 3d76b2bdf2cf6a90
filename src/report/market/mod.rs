//! The page about one market.

mod audit;
mod contested;
mod moves;
mod ranks;

use std::borrow::Borrow;

use askama::Template;
use itertools::Itertools;

use super::{Page, PageError, PageOptions, words};
use crate::compare::{Comparison, ComparisonRow, Method};
use crate::market::{Agent, Market, Noun, Nouns, Roster};
use contested::Contested;
use moves::Moves;

/// So many rows of a long table are shown. The others are folded away, which keeps the page quick.
const SHOWN: usize = 12;
const ROWS_PER_FOLD: usize = 500;
const PLACES_PER_FOLD: usize = 100;

#[derive(Template)]
#[template(path = "market.html")]
struct MarketPage<'a> {
    title: &'a str,
    finding: &'a str,
    comparison: &'a Comparison,
    /// The allocation that the page examines.
    subject: &'a ComparisonRow,
    market: &'a Market,
    voter: &'a Noun,
    prize: &'a Noun,
    /// Who is where under the subject. Two-sided markets have none.
    roster: Option<Roster<'a>>,
    is_one_sided: bool,
    is_anonymous: bool,
    shows_emails: bool,
    contested: Contested<'a>,
    moves: Moves<'a>,
    warnings: Vec<String>,
}

/// A page on `comparison`, which [`compare`](crate::compare()) made for `market`.
///
/// It examines the actual outcome, or else deferred acceptance, or else the optimum.
pub fn market_page(
    market: &Market,
    comparison: &Comparison,
    options: &PageOptions,
) -> Result<Page, PageError> {
    let preferred = [Method::Actual, Method::DeferredAcceptance, Method::MinK];
    let subject = preferred
        .iter()
        .chain(Method::ALL)
        .find_map(|&method| comparison.row(method));
    let subject = subject.ok_or(PageError::Empty)?;
    let (matching, proof) = subject.witness().ok_or(PageError::Empty)?;
    let (held, deviation) = (market.resolve(matching)?, market.resolve(&proof.deviation)?);
    // A warning quotes names as examples.
    let warnings = market.warnings().iter().filter(|_| !options.anonymous);
    let nouns = market.nouns();
    let finding = finding(comparison, subject, &nouns);
    let page = MarketPage {
        title: options.title(),
        finding: &finding,
        comparison,
        subject,
        market,
        voter: &nouns.person,
        prize: &nouns.place,
        roster: market.roster(&held),
        is_one_sided: market.model().is_one_sided(),
        is_anonymous: options.anonymous,
        shows_emails: options.emails,
        contested: Contested::new(market, &held, &proof.certificate),
        moves: Moves::new(market, &held, &deviation),
        warnings: warnings.map(|warning| warning.sentence()).collect(),
    };
    Ok(Page {
        html: page.to_string(),
        finding,
    })
}

fn is_proven(row: &ComparisonRow) -> bool {
    row.k_lower_bound == Some(row.k)
}

fn label(row: &ComparisonRow) -> String {
    let label = words::label(row.method);
    match row.method {
        _ if !row.method.is_search() || is_proven(row) => label.into(),
        Method::MinK => "Best found".into(),
        _ => format!("{label} (best found)"),
    }
}

fn phrase(row: &ComparisonRow) -> String {
    if row.method.is_search() && !is_proven(row) {
        "the best allocation found".into()
    } else {
        words::phrase(row.method)
    }
}

/// Such as `1,200 students`.
fn counted(count: impl Borrow<usize>, noun: &Noun) -> String {
    format!(
        "{} {}",
        words::number(*count.borrow()),
        noun.after(*count.borrow())
    )
}

fn finding(comparison: &Comparison, subject: &ComparisonRow, nouns: &Nouns) -> String {
    let (under, prize) = (phrase(subject), &nouns.place.one);
    let voters = counted(comparison.agents, &nouns.person);
    let opening = if subject.method == Method::MinK && subject.k > 1 {
        "Even under"
    } else {
        "Under"
    };
    match subject.k - 1 {
        0 => format!("{opening} {under}, none of the {voters} could get a better {prize}."),
        1 => format!(
            "{opening} {under}, only one of the {voters} at a time could get a better {prize}."
        ),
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

    /// The name, and whatever else tells the agent apart.
    fn person(&self, agent: &Agent) -> String {
        let (name, details) = (
            self.market.agent_name(*agent),
            self.market
                .details(*agent)
                .filter(|it| !it.is_empty() && (self.shows_emails || !it.contains('@'))),
        );
        match details.collect_vec()[..] {
            [] => name.to_owned(),
            ref details => format!("{name} ({})", details.join(", ")),
        }
    }

    /// How many fewer the optimum places than the allocation that is examined, if it does.
    fn places_lost(&self) -> Option<usize> {
        let placed = self.comparison.row(Method::MinK)?.profile.placed;
        self.subject
            .profile
            .placed
            .checked_sub(placed)
            .filter(|&lost| lost > 0)
    }

    /// Going from the actual outcome to the optimum: who gains, who loses, and who of those loses
    /// everything.
    fn winners_and_losers(&self) -> Option<(usize, usize, usize)> {
        let held = |method| {
            self.market
                .resolve(self.comparison.row(method)?.witness()?.0)
                .ok()
        };
        let (actual, best) = (held(Method::Actual)?, held(Method::MinK)?);
        let lists = self.market.lists();
        let loses_all = |&agent: &Agent| actual[agent].is_some() && best[agent].is_none();
        Some((
            actual.improvers(lists, &best),
            best.improvers(lists, &actual),
            lists.agents().filter(loses_all).count(),
        ))
    }

    /// The picture of k against the number placed, if it has more than one point.
    fn curve(&self) -> Option<String> {
        let curve = self
            .comparison
            .tradeoff
            .as_ref()
            .filter(|it| it.points.len() > 1)?;
        Some(super::tradeoff_svg(self.market, curve).replacen(
            " xmlns=\"http://www.w3.org/2000/svg\"",
            "",
            1,
        ))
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
