//! Results in a few plain sentences, in the user's own nouns.

use itertools::Itertools;

use super::words::{ordinal, percent};
use crate::market::{Market, Matching, MatchingError};
use crate::proof::Claim;
use crate::rules::{Conditions, Rule};
use crate::solve::{Solution, Status};
use crate::words::counted;

/// Lower ranks are counted together.
const RANKS_SHOWN: usize = 5;

/// What `solution` says about `market`: the answer, who is placed, and how many could be.
pub fn solution_summary(market: &Market, solution: &Solution) -> Result<String, MatchingError> {
    let rules = solution.rules();
    let conditions = solution.conditions(&rules);
    let mut lines = vec![verdict(solution, conditions)];
    lines.extend(
        solution
            .reason
            .as_ref()
            .map(|reason| format!("The cause: {reason}.")),
    );
    lines.extend(conditions.sentence());
    if let Some((matching, k)) = solution.matching.as_ref().zip(solution.k) {
        if solution.requested_k.is_some() {
            lines.push(format!("The best matching found has k = {k}."));
        }
        lines.push(matching_summary(market, matching, k)?);
        if let Some(most) = solution.placeable {
            lines.push(format!(
                "{most} could be placed: --max-size finds the smallest k that places so many."
            ));
        }
        if let Some(seed) = solution.seed {
            lines.push(format!(
                "Among equals, the lottery with seed {seed} has decided."
            ));
        }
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

/// What a proof of `claim` has shown, and under which rules.
pub fn proof_summary(claim: &Claim) -> String {
    let rules = Rule::of(claim);
    let conditions = Conditions {
        fix: claim.fix.as_ref(),
        min_placed: claim.min_placed,
        max_rank: claim.max_rank,
        ..Conditions::of(&rules)
    };
    let shown = match claim.k_lower_bound {
        None => "The proof holds: no matching meets the rules.".into(),
        Some(bound) => format!(
            "The proof holds: no matching{} has a k below {bound}.",
            conditions.proviso()
        ),
    };
    [shown].into_iter().chain(conditions.sentence()).join("\n")
}

/// The lines about a result that has been read: what its proof has shown if it is `proven`, its
/// `rules`, and those of them that are `unchecked`.
pub fn claims_summary(proven: Option<&Claim>, rules: &[Rule], unchecked: &[Rule]) -> Vec<String> {
    let claim = proven
        .map(proof_summary)
        .or_else(|| Conditions::of(rules).sentence());
    let doubt = Conditions::of(unchecked)
        .listed()
        .map(|rules| format!("Unchecked, since that would take a search: {rules}."));
    claim.into_iter().chain(doubt).collect()
}

fn share(count: usize, market: &Market) -> String {
    let all = market.nouns().person.counted(market.agents());
    format!(
        "{count} of {all} ({})",
        percent(count as f64 / market.agents().max(1) as f64)
    )
}

fn verdict(solution: &Solution, conditions: Conditions) -> String {
    let kind = match (solution.max_size, solution.stable) {
        (false, false) => "matching",
        (true, false) => "maximum-size matching",
        (false, true) => "stable matching",
        (true, true) => "stable maximum-size matching",
    };
    // The kind says these two already.
    let others = conditions
        .rules
        .iter()
        .copied()
        .filter(|rule| !matches!(rule, Rule::MaxSize | Rule::Stable))
        .collect_vec();
    let proviso = Conditions {
        rules: &others,
        ..conditions
    }
    .proviso();
    let Some(bound) = solution.k_lower_bound else {
        return format!("No: this market has no {kind}{proviso} (proven).");
    };
    let at_least = format!("The smallest k is at least {bound}.");
    match (solution.requested_k, solution.status, solution.k) {
        (None, Status::Optimal, _) => {
            format!("Smallest k: {bound} (proven: no {kind}{proviso} has a smaller one).")
        }
        (None, _, Some(k)) => {
            let cause = if solution.gap_reached {
                "the gap is as small as was asked"
            } else {
                "the search was stopped"
            };
            format!(
                "Smallest k: between {bound} and {k} (not proven: {cause}). The best {kind} found \
                 has k = {k}."
            )
        }
        (None, _, None) => format!("Unknown: the search was stopped before it found a {kind}."),
        (Some(asked), Status::Infeasible, _) => {
            format!("No: no {kind}{proviso} is {asked}-stable (proven). {at_least}")
        }
        (Some(asked), Status::Unknown, _) => {
            format!(
                "Unknown: the search was stopped before it knew whether a {kind} is \
                 {asked}-stable. {at_least}"
            )
        }
        (Some(asked), ..) => {
            let source = solution.theorem.as_ref().map(|theorem| {
                if theorem.starts_with("Theorem") {
                    format!(", by {theorem} of Aziz, Csáji and Cseh")
                } else {
                    format!(", by {theorem}")
                }
            });
            format!(
                "Yes: there is a {kind} that is {asked}-stable{}.",
                source.unwrap_or_default()
            )
        }
    }
}
