//! Numbers and names as a reader outside the field would have them.
//!
//! Templates pass most values by reference, so the functions that they call take either.

use std::borrow::Borrow;

use itertools::Itertools;

use super::Estimate;
use crate::compare::Method;
use crate::words::inflected;
pub(super) use crate::words::number;

pub(super) const NO_FIGURE: &str = "–";

/// Such as `1,200 seats`.
pub(super) fn counted(count: impl Borrow<usize>, noun: &str) -> String {
    format!(
        "{} {}",
        number(*count.borrow()),
        inflected(*count.borrow(), noun)
    )
}

pub(crate) fn percent(share: impl Borrow<f64>) -> String {
    format!("{:.1}%", 100.0 * share.borrow())
}

/// The least and the greatest of `shares`, if there are any.
pub(super) fn span(shares: impl Iterator<Item = f64>) -> Option<String> {
    let (least, most) = shares.minmax().into_option()?;
    let (least, most) = (percent(least), percent(most));
    Some(if least == most {
        least
    } else {
        format!("between {least} and {most}")
    })
}

pub(super) fn interval(estimate: &Estimate) -> String {
    format!("{:.1}–{:.1}", 100.0 * estimate.low, 100.0 * estimate.high)
}

pub(super) fn ordinal(rank: impl Borrow<usize>) -> String {
    let rank = rank.borrow();
    let suffix = match (rank % 100, rank % 10) {
        (11..=13, _) => "th",
        (_, 1) => "st",
        (_, 2) => "nd",
        (_, 3) => "rd",
        _ => "th",
    };
    format!("{rank}{suffix}")
}

/// A method's name as a heading.
pub(super) fn label(method: impl Borrow<Method>) -> &'static str {
    match method.borrow() {
        Method::Actual => "Actual outcome",
        Method::DeferredAcceptance => "Deferred acceptance",
        Method::ReverseDeferredAcceptance => "Reverse deferred acceptance",
        Method::ImmediateAcceptance => "Immediate acceptance",
        Method::TopTradingCycles => "Top trading cycles",
        Method::SerialDictatorship => "Serial dictatorship",
        Method::StablePartition => "Stable partition",
        Method::TwoThirds => "Two thirds",
        Method::MostFirstChoices => "Most first choices",
        Method::Popular => "Popular matching",
        Method::MinTotalRank => "Least total rank",
        Method::MinK => "Optimum",
        Method::MinKMaxSize => "Optimum that places the most",
        Method::MinKStable => "Stable optimum",
        Method::MinKNoWorse => "Optimum with nobody worse off",
    }
}

/// The same, to follow "under".
pub(super) fn phrase(method: Method) -> String {
    let label = label(method).to_lowercase();
    match method {
        Method::Actual | Method::StablePartition | Method::Popular => format!("the {label}"),
        _ if method.is_search() => format!("the {label}"),
        Method::MostFirstChoices | Method::MinTotalRank => {
            format!("the allocation with the {label}")
        }
        _ => label,
    }
}

pub(super) fn explanation(method: impl Borrow<Method>) -> &'static str {
    match method.borrow() {
        Method::Actual => "The allocation that was given as the real one.",
        Method::DeferredAcceptance => {
            "Applicants work down their lists, and the other side holds its best offers so far."
        }
        Method::ReverseDeferredAcceptance => "The same, with the other side making the offers.",
        Method::ImmediateAcceptance => {
            "First choices are granted for good, then second choices, and so on."
        }
        Method::TopTradingCycles => "Students trade the priorities that they hold.",
        Method::SerialDictatorship => {
            "In the order of a lottery, each takes the best that is left."
        }
        Method::StablePartition => {
            "A stable pairing, or the nearest thing to one where there is none."
        }
        Method::TwoThirds => {
            "A third of the roommates propose, chosen so that at most two thirds could improve."
        }
        Method::MostFirstChoices => "As many first choices as possible, and then whatever is free.",
        Method::Popular => "An allocation that no other beats in a head-to-head vote.",
        Method::MinTotalRank => "As many placed as possible, with the best mean rank.",
        Method::MinK => {
            "The allocation that the fewest could improve on at once. It ignores priorities and \
             stability."
        }
        Method::MinKMaxSize => "The best of the allocations that place as many as possible.",
        Method::MinKStable => "The best of the allocations without a blocking pair.",
        Method::MinKNoWorse => {
            "The best of the allocations that leave nobody worse off than the actual outcome."
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinals_read_as_in_print() {
        assert_eq!(
            [1, 2, 3, 4, 11, 22, 113].map(ordinal),
            ["1st", "2nd", "3rd", "4th", "11th", "22nd", "113th"]
        );
    }
}
