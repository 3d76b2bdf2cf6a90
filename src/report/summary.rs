//! Results in a few plain sentences, in the user's own nouns.

use std::time::Duration;

use itertools::Itertools;

use super::words::{ordinal, percent};
use crate::market::{Market, Matching, MatchingError};
use crate::proof::Claim;
use crate::solve::{Options, Solution, Status, most_placed};
use crate::words::{counted, listed};

/// Lower ranks are counted together.
const RANKS_SHOWN: usize = 5;
/// The most that a summary spends on finding out how many could be placed.
const PLACING_TIME: Duration = Duration::from_millis(500);

/// What `solution` says about `market`: the answer, who is placed, and how many could be.
pub fn solution_summary(market: &Market, solution: &Solution) -> Result<String, MatchingError> {
    let mut lines = vec![verdict(solution)];
    lines.extend(
        solution
            .reason
            .as_ref()
            .map(|reason| format!("The cause: {reason}.")),
    );
    lines.extend(rules(solution));
    if let Some((matching, k)) = solution.matching.as_ref().zip(solution.k) {
        if solution.requested_k.is_some() {
            lines.push(format!("The best matching found has k = {k}."));
        }
        lines.push(matching_summary(market, matching, k)?);
        lines.extend(room_for_more(
            market,
            solution,
            market.profile(matching)?.placed,
        ));
    }
    Ok(lines.join("\n"))
}

/// What it means that `matching` has this `k`, who is placed, and the ranks that they got.
pub fn matching_summary(
    market: &Market,
    matching: &Matching,
    k: usize,
) -> Result<String, MatchingError> {
    let profile = market.profile(matching)?;
    let mut lines = vec![match k {
        0 | 1 => "Nobody could be better off under any other allocation.".to_owned(),
        _ => format!(
            "{} could all be better off at once under another allocation, and no more.",
            share(k - 1, market)
        ),
    }];
    lines.push(format!("Placed: {}.", share(profile.placed, market)));
    if let Some(mean) = profile.mean_rank {
        let (shown, lower) = profile.ranks.split_at(RANKS_SHOWN.min(profile.ranks.len()));
        let counts = (1..)
            .map(ordinal)
            .zip(shown.iter().copied())
            .chain([("lower".into(), lower.iter().sum())]);
        let counts = counts
            .filter(|&(_, count)| count > 0)
            .map(|(rank, count)| format!("{rank}: {count}"))
            .join(", ");
        lines.push(format!("Choices they got: {counts}; mean rank {mean:.2}."));
    }
    lines.extend(profile.blocking_pairs.map(|pairs| match pairs {
        0 => "It is stable: no pair blocks it.".to_owned(),
        _ => format!(
            "It is not stable: it has {}.",
            counted(pairs, "blocking pair")
        ),
    }));
    Ok(lines.join("\n"))
}

/// What a proof of `claim` has shown.
pub fn proof_summary(claim: &Claim) -> String {
    let has_rules = claim.max_size || claim.fix.is_some() || claim.no_worse_than.is_some();
    let matching = if has_rules {
        "matching under the result's rules"
    } else {
        "matching"
    };
    match claim.k_lower_bound {
        None => "The proof holds: no matching meets the rules.".into(),
        Some(bound) => format!("The proof holds: no {matching} has a k below {bound}."),
    }
}

fn share(count: usize, market: &Market) -> String {
    let all = market.nouns().person.counted(market.agents());
    format!(
        "{count} of {all} ({})",
        percent(count as f64 / market.agents().max(1) as f64)
    )
}

fn rules(solution: &Solution) -> Option<String> {
    let fixed = solution
        .fix
        .as_ref()
        .map(|pairs| counted(pairs.len(), "fixed pair"));
    let others = [
        (solution.groups, "the groups' capacities"),
        (solution.minimums, "the minimums"),
        (
            solution.no_worse_than.is_some(),
            "nobody worse off than before",
        ),
    ];
    let others = others
        .into_iter()
        .filter(|&(holds, _)| holds)
        .map(|(_, rule)| rule.to_owned());
    let all = listed(fixed.into_iter().chain(others));
    (!all.is_empty()).then(|| format!("Rules: {all}."))
}

/// With stability, `--max-size` often has no answer, so it is not suggested.
fn room_for_more(market: &Market, solution: &Solution, placed: usize) -> Option<String> {
    let lists = market.lists();
    let applicants = lists
        .agents()
        .filter(|&agent| lists.of(agent).len() > 0)
        .count();
    if solution.max_size || solution.stable || placed == applicants {
        return None;
    }
    // A search that was stopped has used up its user's patience.
    let time_limit = Some(if solution.is_answered() {
        PLACING_TIME
    } else {
        Duration::ZERO
    });
    let (fix, no_worse_than) = (solution.fix.clone(), solution.no_worse_than.clone());
    let most = most_placed(
        market,
        &Options {
            time_limit,
            fix,
            no_worse_than,
            ..Options::default()
        },
    )?;
    (most > placed).then(|| {
        format!("{most} could be placed: --max-size finds the smallest k that places so many.")
    })
}

fn verdict(solution: &Solution) -> String {
    let kind = match (solution.max_size, solution.stable) {
        (false, false) => "matching",
        (true, false) => "maximum-size matching",
        (false, true) => "stable matching",
        (true, true) => "stable maximum-size matching",
    };
    let Some(bound) = solution.k_lower_bound else {
        let within = if rules(solution).is_some() {
            " that meets the rules"
        } else {
            ""
        };
        return format!("No: this market has no {kind}{within} (proven).");
    };
    let at_least = format!("The smallest k is at least {bound}.");
    match (solution.requested_k, solution.status, solution.k) {
        (None, Status::Optimal, _) => {
            format!("Smallest k: {bound} (proven: no {kind} has a smaller one).")
        }
        (None, _, Some(k)) => {
            let cause = if solution.gap_reached {
                "the gap is as small as was asked"
            } else {
                "the search was stopped"
            };
            format!(
                "Smallest k: between {bound} and {k} (not proven: {cause}). The best {kind} found has k = {k}."
            )
        }
        (None, _, None) => format!("Unknown: the search was stopped before it found a {kind}."),
        (Some(asked), Status::Infeasible, _) => {
            format!("No: no {kind} is {asked}-stable (proven). {at_least}")
        }
        (Some(asked), Status::Unknown, _) => {
            format!(
                "Unknown: the search was stopped before it knew whether a {kind} is {asked}-stable. {at_least}"
            )
        }
        (Some(asked), ..) => {
            let source = solution
                .theorem
                .as_ref()
                .map(|theorem| format!(", by {theorem} of Aziz, Csáji and Cseh"));
            format!(
                "Yes: there is a {kind} that is {asked}-stable{}.",
                source.unwrap_or_default()
            )
        }
    }
}
