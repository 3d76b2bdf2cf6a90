//! Results in plain words.

use kopt::{Market, Matching, MatchingError, Model, Solution, Status};

fn voters(market: &Market) -> String {
    let noun = if market.model() == Model::CollegeAdmission { "student" } else { "agent" };
    format!("{} {noun}{}", market.agents(), if market.agents() == 1 { "" } else { "s" })
}

fn share(count: usize, market: &Market) -> String {
    format!("{count} of {} ({:.1}%)", voters(market), 100.0 * count as f64 / market.agents().max(1) as f64)
}

/// What k means for this matching, who is placed, and the ranks that they got.
pub fn of_matching(market: &Market, matching: &Matching, k: usize) -> Result<String, MatchingError> {
    const RANKS_SHOWN: usize = 5;
    let profile = market.profile(matching)?;
    let mut lines = vec![
        match k {
            1 => "Nobody could be better off under any other allocation.".to_owned(),
            _ => format!(
                "{} could all be better off at once under another allocation, and no more.",
                share(k - 1, market)
            ),
        },
        format!("Placed: {}.", share(profile.placed, market)),
    ];
    if let Some(mean) = profile.mean_rank {
        let shown = profile.ranks.iter().zip(["1st", "2nd", "3rd", "4th", "5th"]);
        let lower: usize = profile.ranks.iter().skip(RANKS_SHOWN).sum();
        let counts = shown
            .chain([(&lower, "lower")])
            .filter(|(count, _)| **count > 0)
            .map(|(count, rank)| format!("{rank}: {count}"));
        lines.push(format!("Choices they got: {}; mean rank {mean:.2}.", counts.collect::<Vec<_>>().join(", ")));
    }
    Ok(lines.join("\n"))
}

pub fn of_solution(market: &Market, solution: &Solution) -> Result<String, MatchingError> {
    let mut lines = vec![verdict(solution)];
    if let Some((matching, k)) = solution.matching.as_ref().zip(solution.k) {
        if solution.requested_k.is_some() {
            lines.push(format!("The best matching found has k = {k}."));
        }
        lines.push(of_matching(market, matching, k)?);
    }
    Ok(lines.join("\n"))
}

fn verdict(solution: &Solution) -> String {
    let kind = match (solution.max_size, solution.stable) {
        (false, false) => "matching",
        (true, false) => "maximum-size matching",
        (false, true) => "stable matching",
        (true, true) => "stable maximum-size matching",
    };
    let Some(bound) = solution.k_lower_bound else { return format!("No: this market has no {kind} (proven).") };
    match (solution.requested_k, solution.status, solution.k) {
        (None, Status::Optimal, _) => format!("Smallest k: {bound} (proven: no {kind} has a smaller one)."),
        (None, _, Some(k)) => {
            let cause =
                if solution.gap_reached { "the gap is as small as was asked" } else { "the search was stopped" };
            format!("Smallest k: between {bound} and {k} (not proven: {cause}). The best {kind} found has k = {k}.")
        }
        (None, _, None) => format!("Unknown: the search was stopped before it found a {kind}."),
        (Some(asked), Status::Infeasible, _) => {
            format!("No: no {kind} is {asked}-stable (proven). The smallest k is at least {bound}.")
        }
        (Some(asked), Status::Unknown, _) => format!(
            "Unknown: the search was stopped before it knew whether a {kind} is {asked}-stable. The smallest k is at least {bound}."
        ),
        (Some(asked), ..) => {
            let reason = solution
                .theorem
                .as_ref()
                .map_or_else(String::new, |theorem| format!(", by {theorem} of Aziz, Csáji and Cseh"));
            format!("Yes: there is a {kind} that is {asked}-stable{reason}.")
        }
    }
}
