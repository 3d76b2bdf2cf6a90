use super::*;
use crate::market::{MarketBuilder, Model};
use crate::testing::{
    all_matchings, most_improvers, random_assignment, random_markets, random_requests,
};

const METHODS: [VerifyMethod; 2] = [VerifyMethod::Combinatorial, VerifyMethod::LinearProgram];

#[test]
fn both_methods_agree_with_enumeration() {
    for (seed, (label, market)) in (0..).zip(random_markets(Model::ALL, 7, 0..250)) {
        let assignment = random_assignment(market.structure(), seed);
        let expected = 1 + most_improvers(
            market.structure(),
            &assignment,
            &all_matchings(market.structure()),
        );
        for method in METHODS {
            assert_eq!(
                verify_by(&market, &market.name_pairs(&assignment), method)
                    .unwrap()
                    .k,
                expected,
                "{label}"
            );
        }
    }
}

#[test]
fn both_methods_agree_on_markets_too_large_to_enumerate() {
    let mut odd_sets = 0;
    for (seed, (label, market)) in (0..).zip(random_markets(Model::ALL, 41, 0..80)) {
        let matching = market.name_pairs(&random_assignment(market.structure(), seed));
        let [first, second] = METHODS.map(|method| verify_by(&market, &matching, method).unwrap());
        assert_eq!(first.k, second.k, "{label}");
        odd_sets += second.certificate.odd_sets.len();
    }
    assert!(odd_sets > 10);
}

#[test]
fn with_groups_both_methods_agree_with_enumeration_and_a_missed_minimum_is_refused() {
    let (mut paid_groups, mut refused) = (0, 0);
    for (label, market, options) in random_requests(crate::testing::ONE_SIDED, 7, 0..400) {
        let assignment = random_assignment(market.structure(), options.seed);
        let expected = 1 + most_improvers(
            market.structure(),
            &assignment,
            &all_matchings(market.structure()),
        );
        let is_whole = crate::testing::keeps_rules(&market, &Default::default(), &assignment);
        for method in METHODS {
            match verify_by(&market, &market.name_pairs(&assignment), method) {
                Ok(found) if is_whole && found.k == expected => {
                    paid_groups += found.certificate.groups.len()
                }
                Err(VerifyError::Matching(MatchingError::BelowMinimum { .. })) if !is_whole => {
                    refused += 1
                }
                other => panic!("{label}: {other:?}"),
            }
        }
    }
    assert!(
        paid_groups > 100 && refused > 100,
        "{paid_groups}, {refused}"
    );
}

/// Nobody is matched in a triangle, so any two can improve, and only an odd set proves it.
fn triangle() -> (Market, Verification) {
    let mut builder = MarketBuilder::new(Model::Roommates);
    for [name, first, second] in [["a", "b", "c"], ["b", "c", "a"], ["c", "a", "b"]] {
        builder.agent(name, [[first], [second]]).unwrap();
    }
    let market = builder.build().unwrap();
    let verification = verify(&market, &Matching::default()).unwrap();
    (market, verification)
}

fn refusal_after(alter: impl FnOnce(&mut Verification)) -> Refusal {
    let (market, mut claim) = triangle();
    alter(&mut claim);
    check(
        &market,
        &Matching::default(),
        claim.k,
        &claim.deviation,
        &claim.certificate,
    )
    .unwrap_err()
}

#[test]
fn a_triangle_needs_its_odd_set() {
    let (_, verification) = triangle();
    assert_eq!(verification.k, 3);
    assert_eq!(
        verification.certificate.odd_sets,
        [OddSet {
            members: ["a", "b", "c"].map(String::from).into(),
            label: 2
        }]
    );
}

#[test]
fn each_alteration_is_refused_for_its_own_reason() {
    assert_eq!(
        refusal_after(|claim| claim.k = 2),
        Refusal::Improvers { k: 2, improved: 2 }
    );
    assert_eq!(
        refusal_after(|claim| claim.k = 0),
        Refusal::Improvers { k: 0, improved: 2 }
    );
    assert_eq!(
        refusal_after(|claim| (claim.k, claim.deviation) = (1, Matching::default())),
        Refusal::Price { k: 1, price: 2 }
    );
    assert_eq!(
        refusal_after(|claim| claim.deviation = [("a", "b"), ("c", "b")].into_iter().collect()),
        Refusal::Deviation(MatchingError::MatchedTwice("b".into()))
    );
    assert_eq!(
        refusal_after(|claim| claim.certificate.odd_sets[0].label = 1),
        Refusal::Uncovered("a".into(), "b".into())
    );
    assert_eq!(
        refusal_after(|claim| claim.certificate.odd_sets[0].members.truncate(2)),
        Refusal::OddSet(0)
    );
    assert_eq!(
        refusal_after(|claim| claim.certificate.odd_sets[0].members[2] = "a".into()),
        Refusal::OddSet(0)
    );
    assert_eq!(
        refusal_after(|claim| claim.certificate.agents.extend([("a".into(), 1)])),
        Refusal::Price { k: 3, price: 3 }
    );
    let stranger = refusal_after(|claim| claim.certificate.agents.extend([("zed".into(), 0)]));
    assert!(
        matches!(stranger, Refusal::Certificate(MatchingError::Unknown { name, .. }) if name == "zed")
    );
}

#[test]
fn an_object_costs_its_capacity_and_cannot_hide_in_an_odd_set() {
    let mut builder = MarketBuilder::new(Model::HouseAllocation);
    builder
        .agent("ann", [["X"]])
        .unwrap()
        .object("X", u64::MAX)
        .unwrap();
    let market = builder.build().unwrap();
    let (nobody, deviation) = (Matching::default(), [("ann", "X")].into_iter().collect());
    let mut certificate = Certificate {
        partners: [("X".into(), 1)].into(),
        ..Certificate::default()
    };
    assert_eq!(
        check(&market, &nobody, 2, &deviation, &certificate),
        Err(Refusal::Price {
            k: 2,
            price: u64::MAX.into()
        })
    );
    certificate.odd_sets.push(OddSet {
        members: vec!["ann".into()],
        label: 1,
    });
    assert_eq!(
        check(&market, &nobody, 2, &deviation, &certificate),
        Err(Refusal::OddSet(0))
    );
    for method in METHODS {
        assert_eq!(verify_by(&market, &nobody, method).unwrap().k, 2);
    }
}

#[test]
fn a_matching_that_is_none_is_refused_by_name() {
    let mut builder = MarketBuilder::new(Model::HouseAllocation);
    builder
        .agent("ann", [["X"], ["Y"]])
        .unwrap()
        .agent("bob", [["X"]])
        .unwrap();
    let market = builder.build().unwrap();
    let message = |pairs: &[(&str, &str)]| {
        verify(&market, &pairs.iter().copied().collect())
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        message(&[("ann", "X"), ("bob", "X")]),
        r#""X" is over capacity: it is given 2, and has room for 1"#
    );
    assert_eq!(
        message(&[("bob", "Y")]),
        r#""bob" and "Y" are not an acceptable pair"#
    );
    assert_eq!(
        message(&[("ann", "X"), ("ann", "Y")]),
        r#""ann" is matched twice"#
    );
    assert_eq!(
        message(&[("Anne", "X")]),
        r#"the market has no agent "Anne"; did you mean "ann"?"#
    );
}
