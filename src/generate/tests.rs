use itertools::{Itertools, iproduct};
use sha2::{Digest, Sha256};

use super::*;
use crate::classic::{Theorem, guarantees, problem_name};
use crate::market::{Market, Model, Structure};
use crate::testing::{TWO_SIDED, one_sided};

const CULTURES: [Culture; 4] = [
    Culture::Impartial,
    Culture::Mallows(0.5),
    Culture::Quality(0.5),
    Culture::Spatial(0.2),
];

fn recipe(model: Model, agents: usize, change: impl FnOnce(&mut RandomMarket)) -> RandomMarket {
    let mut recipe = RandomMarket::new(model, agents);
    change(&mut recipe);
    recipe
}

#[test]
fn lists_have_the_length_asked_for_and_nothing_is_dropped() {
    for (&model, culture) in iproduct!(Model::ALL, CULTURES) {
        let market = recipe(model, 2000, |it| {
            (it.culture, it.length) = (culture, Some(6))
        })
        .market()
        .unwrap();
        let lists = market.lists();
        assert_eq!((market.agents(), market.warnings()), (2000, &[][..]));
        if TWO_SIDED.contains(&model) {
            assert!(
                lists.edge_count().abs_diff(6 * 2000) < 500,
                "{model}, {culture:?}"
            );
        } else {
            assert!(
                lists.agents().all(|agent| lists.of(agent).len() == 6),
                "{model}, {culture:?}"
            );
        }
    }
}

#[test]
fn markets_fall_in_the_classes_asked_for() {
    for (culture, (model, name, single_tie, two_tiers)) in iproduct!(
        CULTURES,
        [
            (
                Model::HouseAllocation,
                "c-HA",
                Theorem::OneTieHouses,
                Theorem::TwoTiersEnoughHouses
            ),
            (
                Model::CollegeAdmission,
                "c-HA",
                Theorem::OneTieHouses,
                Theorem::TwoTiersEnoughHouses
            ),
            (
                Model::Marriage,
                "c-SM",
                Theorem::OneTiePairs,
                Theorem::TwoTierPairs
            ),
            (
                Model::Roommates,
                "c-SR",
                Theorem::OneTiePairs,
                Theorem::TwoTierPairs
            ),
        ]
    ) {
        for (ties, length, suffix, theorems) in [
            (Ties::Strict, None, "C", vec![]),
            (Ties::Chance(0.0), Some(4), "I", vec![]),
            (Ties::Chance(0.3), None, "TC", vec![]),
            (Ties::Single, Some(4), "TI", vec![single_tie]),
            (Ties::TwoTiers(2), None, "TC", vec![two_tiers]),
        ] {
            let market = recipe(model, 20, |it| {
                (it.culture, it.ties, it.length) = (culture, ties, length)
            });
            let market = market.market().unwrap();
            assert_eq!(problem_name(&market), format!("{name}{suffix}"));
            let holding = guarantees(&market)
                .into_iter()
                .map(|guarantee| guarantee.theorem);
            assert_eq!(
                holding
                    .filter(|theorem| [single_tie, two_tiers].contains(theorem))
                    .collect_vec(),
                theorems
            );
        }
    }
}

#[test]
fn agreement_grows_with_the_correlation_until_all_rank_alike() {
    for culture in [Culture::Mallows, Culture::Quality, Culture::Spatial] {
        let listed = [0.0, 0.5, 0.9, 1.0].map(|correlation| {
            let change =
                |it: &mut RandomMarket| (it.culture, it.length) = (culture(correlation), Some(3));
            one_sided(
                &recipe(Model::HouseAllocation, 500, change)
                    .market()
                    .unwrap(),
            )
            .object
            .iter()
            .unique()
            .count()
        });
        assert!(
            listed.is_sorted_by(|more, fewer| more > fewer) && listed[3] == 3,
            "{:?}: {listed:?}",
            culture(1.0)
        );
    }
}

#[test]
fn capacities_cover_their_range_and_seat_about_everyone() {
    let market = recipe(Model::CollegeAdmission, 900, |it| {
        (it.capacity, it.length) = (Some(2..=4), Some(2))
    });
    let capacity = one_sided(&market.market().unwrap()).capacity.clone();
    assert_eq!(
        capacity.iter().copied().sorted().dedup().collect_vec(),
        [2, 3, 4]
    );
    assert!(capacity.iter().sum::<u64>().abs_diff(900) < 50);
}

#[test]
fn the_smallest_markets_and_the_extreme_correlations_can_be_drawn() {
    let cultures = [Culture::Mallows, Culture::Quality, Culture::Spatial];
    let correlations = [0.0, f64::MIN_POSITIVE, 1.0 - f64::EPSILON, 1.0];
    for (&model, agents, culture, correlation) in
        iproduct!(Model::ALL, [2, 3, 40], cultures, correlations)
    {
        let market = recipe(model, agents, |it| {
            (it.culture, it.length) = (culture(correlation), Some(1))
        });
        assert_eq!(market.market().unwrap().agents(), agents);
    }
}

#[test]
fn bad_parameters_are_refused_by_name() {
    let refusal = |model, agents, change: fn(&mut RandomMarket)| {
        recipe(model, agents, change)
            .market()
            .unwrap_err()
            .to_string()
    };
    let (houses, marriage) = (Model::HouseAllocation, Model::Marriage);
    for (message, expected) in [
        (refusal(houses, 0, |_| ()), "agents must be from 1 to"),
        (
            refusal(houses, usize::MAX, |_| ()),
            "agents must be from 1 to",
        ),
        (refusal(houses, 1_000_000, |_| ()), "entries in its lists"),
        (
            refusal(houses, 5, |it| it.length = Some(6)),
            "length must be from 1 to 5, not 6",
        ),
        (
            refusal(houses, 5, |it| it.objects = Some(0)),
            "objects must be",
        ),
        (
            refusal(houses, 5, |it| it.right = Some(2)),
            "has no right side",
        ),
        (
            refusal(houses, 5, |it| it.culture = Culture::Mallows(f64::NAN)),
            "correlation must be from 0 to 1",
        ),
        (
            refusal(houses, 5, |it| it.ties = Ties::Chance(1.5)),
            "ties must be from 0 to 1",
        ),
        (
            refusal(houses, 5, |it| it.ties = Ties::TwoTiers(0)),
            "two tiers must be",
        ),
        (
            refusal(marriage, 5, |it| it.right = Some(5)),
            "right must be from 1 to 4",
        ),
        (
            refusal(marriage, 5, |it| it.capacity = Some(2..=2)),
            "has no capacities",
        ),
        (
            same_list(1_000_000).unwrap_err().to_string(),
            "agents must be",
        ),
        (
            CoverMarket::new(Construction::Houses, 1)
                .market()
                .unwrap_err()
                .to_string(),
            "size must be from 2",
        ),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

/// Feeds `digest` everything that the market says, in a form that no file format can change.
fn absorb(digest: &mut Sha256, market: &Market) {
    let lists = market.lists();
    for edge in lists.edges() {
        let (owner, partner) = (
            market.agent_name(lists.owner(edge)),
            market.partner_name(edge),
        );
        digest.update(format!("{owner} {partner} {}\n", lists.tier(edge).raw()));
        if let Structure::OneSided(market) = market.structure() {
            digest.update(format!(
                "{} {}\n",
                market.priority[edge].raw(),
                market.capacity[market.object[edge]]
            ));
        }
    }
}

/// Users publish seeds, so a change that alters this digest breaks a promise.
#[test]
fn a_seed_gives_the_same_market_on_every_platform_and_in_every_release() {
    let mut digest = Sha256::new();
    for (&model, culture, length) in iproduct!(Model::ALL, CULTURES, [None, Some(3)]) {
        let market = recipe(model, 120, |it| {
            (it.culture, it.length, it.ties, it.seed) = (culture, length, Ties::Chance(0.2), 7);
            it.capacity = model.is_one_sided().then_some(1..=3);
        });
        absorb(&mut digest, &market.market().unwrap());
    }
    let constructions = [
        Construction::Houses,
        Construction::MajorityHouses,
        Construction::TiedHouses,
        Construction::Marriage,
    ];
    for (construction, cover) in iproduct!(
        constructions,
        [Cover::ByChance, Cover::Planted, Cover::Absent]
    ) {
        absorb(
            &mut digest,
            &CoverMarket {
                construction,
                size: 5,
                cover,
                seed: 7,
            }
            .market()
            .unwrap(),
        );
    }
    assert_eq!(
        digest
            .finalize()
            .iter()
            .take(12)
            .map(|byte| format!("{byte:02x}"))
            .join(""),
        "d4ad679cd6f06f960a5c1225"
    );
}
