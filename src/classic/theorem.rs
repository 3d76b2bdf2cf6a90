//! The constructive theorems, which are the paper's but for one: where each holds, what it
//! promises, and its algorithm.

use std::fmt;

use super::{
    class, most_first_choices, one_side_proposes, partition_matching, side_of, two_thirds_matching,
};
use crate::market::{Assignment, Market, Model, Side, Structure};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Theorem {
    /// 4.9.1: one-sided, and each list is one tie.
    OneTieHouses,
    /// 4.9.2: one-sided, complete lists of two tiers, and a seat for everyone.
    TwoTiersEnoughHouses,
    /// 4.9.3: the same with fewer seats than agents.
    TwoTiersScarceHouses,
    /// 5.2: roommates.
    StablePartition,
    /// 5.3: marriage. It counts both sides' votes, so it says nothing of college admission.
    StableMarriage,
    /// 5.5: two-sided, and each list is one tie.
    OneTiePairs,
    /// 5.6: two-sided, with complete lists of two tiers. The paper omits what its proof needs,
    /// that everyone can be matched: equal sides, or an even number of roommates.
    TwoTierPairs,
    /// Roommates. This one is not in the paper. See `models/two-thirds.md`.
    TwoThirds,
}

/// At most `most_improvers` agents can improve at once on the theorem's matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Guarantee {
    pub theorem: Theorem,
    pub most_improvers: usize,
}

/// What the theorems promise for `market`, strongest first. No matching is computed.
pub(crate) fn guarantees(market: &Market) -> Vec<Guarantee> {
    // The paper knows neither rule.
    if market.structure().has_groups() || market.structure().has_minimums() {
        return Vec::new();
    }
    let (model, depth) = (market.model(), market.lists().depth());
    let has_two_tiers = depth <= 2 && class::is_complete(market);
    let has_room = class::has_room_for_all(market);
    let n = market.agents();
    let table: &[_] = if model.is_one_sided() {
        &[
            (Theorem::OneTieHouses, depth <= 1, n / 2),
            (
                Theorem::TwoTiersEnoughHouses,
                has_two_tiers && has_room,
                n / 2,
            ),
            (
                Theorem::TwoTiersScarceHouses,
                has_two_tiers && !has_room,
                2 * n / 3,
            ),
        ]
    } else {
        &[
            (Theorem::OneTiePairs, depth <= 1, n / 3),
            (Theorem::StableMarriage, model == Model::Marriage, n / 2),
            (Theorem::TwoTierPairs, has_two_tiers && has_room, n / 2),
            (Theorem::TwoThirds, model == Model::Roommates, 2 * n / 3),
            (
                Theorem::StablePartition,
                model == Model::Roommates,
                5 * n / 6,
            ),
        ]
    };
    let holding = table.iter().filter(|&&(_, holds, _)| holds);
    holding
        .map(|&(theorem, _, most_improvers)| Guarantee {
            theorem,
            most_improvers,
        })
        .collect()
}

impl Theorem {
    /// The matching that the theorem constructs, for a market that [`guarantees`] lists it for.
    /// Returns nothing if `keep_going` called it off.
    pub fn matching(
        self,
        market: &Market,
        seed: u64,
        keep_going: impl Fn() -> bool,
    ) -> Option<Assignment> {
        Some(match (market.structure(), self) {
            (Structure::TwoSided(market), Self::StablePartition) => {
                partition_matching(market, seed)
            }
            (Structure::TwoSided(market), Self::TwoThirds) => {
                two_thirds_matching(market, keep_going)?
            }
            (Structure::TwoSided(pairs), Self::StableMarriage) => {
                one_side_proposes(pairs, side_of(market, Side::First), seed)
            }
            (structure, _) => most_first_choices(structure),
        })
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = match self {
            Self::OneTieHouses => "4.9.1",
            Self::TwoTiersEnoughHouses => "4.9.2",
            Self::TwoTiersScarceHouses => "4.9.3",
            Self::StablePartition => "5.2",
            Self::StableMarriage => "5.3",
            Self::OneTiePairs => "5.5",
            Self::TwoTierPairs => "5.6",
            Self::TwoThirds => return f.write_str("the two-thirds theorem"),
        };
        write!(f, "Theorem {number}")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::testing::random_markets;
    use crate::verify::Evidence;

    #[test]
    fn every_guarantee_holds_in_its_class() {
        let mut trials = HashMap::new();
        let markets = [3, 5, 7]
            .into_iter()
            .flat_map(|size| random_markets(Model::ALL, size, 0..3000));
        for ((label, market), seed) in markets.zip(0..) {
            let promised = guarantees(&market);
            assert!(
                promised.is_sorted_by_key(|guarantee| guarantee.most_improvers),
                "{label}"
            );
            for Guarantee {
                theorem,
                most_improvers,
            } in promised
            {
                let matching = theorem.matching(&market, seed, || true).unwrap();
                assert!(market.structure().admits(&matching), "{theorem}, {label}");
                assert!(
                    Evidence::find(market.structure(), &matching).improvers <= most_improvers,
                    "{theorem}, {label}"
                );
                *trials.entry(theorem).or_insert(0) += 1;
            }
        }
        assert!(
            trials.len() == 8 && trials.values().all(|&count| count >= 100),
            "{trials:?}"
        );
    }
}
