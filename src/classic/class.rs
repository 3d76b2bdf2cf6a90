//! Which of the paper's classes a market is in. O(m).
//!
//! The paper's objects have one seat. An object with c seats stands for c tied copies, so one
//! without seats need not be listed, and college admission is house allocation: only students vote.

use crate::market::{Agent, Market, Model, Side, Structure};

/// The paper's name for the market's decision problem, such as `c-HATI` or `c-SRC`:
/// the model, a `T` for ties, and `C` or `I` for complete or incomplete lists.
pub(crate) fn problem_name(market: &Market) -> String {
    let model = match market.model() {
        Model::HouseAllocation | Model::CollegeAdmission => "HA",
        Model::Marriage => "SM",
        Model::Roommates => "SR",
    };
    let ties = if has_ties(market) { "T" } else { "" };
    let completeness = if is_complete(market) { "C" } else { "I" };
    format!("c-{model}{ties}{completeness}")
}

fn has_ties(market: &Market) -> bool {
    market.lists().has_ties()
        || matches!(market.structure(), Structure::OneSided(market)
            if market.object.iter().any(|&object| market.capacity[object] > 1))
}

/// Whether everyone accepts every possible partner.
pub(super) fn is_complete(market: &Market) -> bool {
    let agents = market.agents() as u64;
    let (listed, possible) = match market.structure() {
        Structure::OneSided(market) => {
            let listed = market
                .object
                .iter()
                .filter(|&&object| market.capacity[object] > 0)
                .count();
            (
                listed,
                agents * market.capacity.iter().filter(|&&seats| seats > 0).count() as u64,
            )
        }
        Structure::TwoSided(pairs) if market.model() == Model::Marriage => {
            let left = market.names(Side::First).len() as u64;
            (pairs.lists.edge_count(), 2 * left * (agents - left))
        }
        Structure::TwoSided(pairs) => (pairs.lists.edge_count(), agents * agents.saturating_sub(1)),
    };
    listed as u64 == possible
}

/// Whether complete lists would let every voter be placed at once.
pub(super) fn has_room_for_all(market: &Market) -> bool {
    match market.structure() {
        Structure::OneSided(seats) => {
            seats
                .objects()
                .map(|object| seats.seats(object) as u64)
                .sum::<u64>()
                >= market.agents() as u64
        }
        Structure::TwoSided(_) if market.model() == Model::Marriage => {
            market.names(Side::First).len() == market.names(Side::Second).len()
        }
        Structure::TwoSided(_) => market.agents().is_multiple_of(2),
    }
}

/// The voters on one side.
pub(crate) fn side_of(market: &Market, side: Side) -> impl Iterator<Item = Agent> + Clone {
    market
        .lists()
        .agents()
        .filter(move |&agent| market.locate(agent).0 == side)
}
