//! Turns a witness that is good for k into a matching that is good for people.
//!
//! A search does not care where given-up agents sit. So the last step keeps the witness's
//! certificate, and chooses among the matchings that it covers. See `models/witness.md`.

mod one_sided;
mod quorums;
mod stable;
mod two_sided;

pub(super) use one_sided::{improve_one_sided, seat};
pub(super) use quorums::open_wanted_objects;
pub(super) use stable::cutoffs;

use super::Clock;
use crate::market::{Assignment, Structure};
use crate::rules::Rules;

/// A matching with no larger d that still meets the rules.
pub(super) fn improve(
    structure: &Structure,
    assignment: Assignment,
    rules: &Rules,
    clock: &Clock,
) -> Assignment {
    match structure {
        Structure::TwoSided(market) => {
            two_sided::improve(structure, market, assignment, rules, clock)
        }
        Structure::OneSided(market) => {
            let narrowed = rules.clone().and_plain_quorums(market);
            let best = improve_one_sided(market, &narrowed, assignment.clone(), clock);
            if rules.allow(structure, &best) {
                best
            } else {
                assert!(rules.stable, "a seating meets every rule but stability");
                stable::improve(market, &narrowed, assignment, clock, |it| {
                    rules.allow(structure, it)
                })
            }
        }
    }
}
