use super::*;
use crate::market::{Market, MarketBuilder, Model};
use crate::solve::Options;
use crate::testing::{
    ONE_SIDED, all_matchings, blocking_pairs, keeps_rules, one_sided, random_markets,
    random_requests,
};

fn rules_of(market: &Market, options: &Options) -> Rules {
    let given = Rules::given(market, &options.claim());
    given.unwrap().and_plain_quorums(one_sided(market))
}

#[test]
fn rules_are_met_by_just_the_matchings_of_the_definition() {
    for (label, market, options) in random_requests(ONE_SIDED, 6, 0..400) {
        let rules = rules_of(&market, &options);
        for matching in all_matchings(market.structure()) {
            assert_eq!(
                rules.are_met_by(one_sided(&market), &matching),
                keeps_rules(&market, &options, &matching),
                "{label}"
            );
        }
    }
}

#[test]
fn the_rules_of_the_largest_are_met_by_the_largest_alone_and_an_obstacle_is_named_if_there_is_none()
{
    let mut impossible = 0;
    for (label, market, options) in random_requests(ONE_SIDED, 6, 0..1500) {
        let (inner, mut rules) = (one_sided(&market), rules_of(&market, &options));
        // Flows know neither of these two rules.
        rules.least_placed = 0;
        for load in &mut rules.loads {
            load.quorum = 0;
        }
        let all = all_matchings(market.structure());
        let most = all
            .iter()
            .filter(|it| rules.are_met_by(inner, it))
            .map(Assignment::placed)
            .max();
        let largest = rules.largest(inner);
        assert_eq!(largest.as_ref().map(Assignment::placed), most, "{label}");
        let Some(largest) = largest else {
            impossible += 1;
            assert!(rules.obstacle(&market, inner).is_some(), "{label}");
            continue;
        };
        assert_eq!(rules.obstacle(&market, inner), None, "{label}");
        let implied = rules.clone().and_implied(inner, &largest);
        let possible: Vec<_> = all
            .iter()
            .filter(|it| rules.are_met_by(inner, it))
            .collect();
        let lists = &inner.lists;
        assert!(
            lists.edges().all(|edge| implied.allows[edge] == possible.iter().any(|it| it.holds(lists, edge))),
            "{label}"
        );
        assert!(
            lists
                .agents()
                .all(|agent| implied.must_place[agent]
                    == possible.iter().all(|it| it[agent].is_some())),
            "{label}"
        );
        let narrowed = rules.clone().and_largest(inner, &largest);
        for it in &all {
            assert_eq!(
                narrowed.are_met_by(inner, it),
                rules.are_met_by(inner, it) && Some(it.placed()) == most,
                "{label}"
            );
        }
    }
    assert!(impossible > 200, "{impossible}");
}

#[test]
fn the_rules_of_stability_are_met_by_all_stable_matchings() {
    let mut barred = 0;
    for (label, market) in random_markets(ONE_SIDED, 7, 0..300) {
        let inner = one_sided(&market);
        let rules = Rules::none(inner).and_stability(inner, usize::MAX);
        for matching in all_matchings(market.structure()) {
            assert!(
                blocking_pairs(market.structure(), &matching) > 0
                    || rules.are_met_by(inner, &matching),
                "{label}"
            );
        }
        barred += rules.allows.iter().filter(|&&allows| !allows).count();
    }
    assert!(barred > 300);
}

#[test]
fn an_obstacle_is_told_in_the_users_terms() {
    let obstacle = |minimums: [u64; 2], group: u64, fix: &[(&str, &str)]| {
        let mut builder = MarketBuilder::new(Model::CollegeAdmission);
        builder
            .agent("ada", [["Clay"], ["Film"]])
            .unwrap()
            .agent("bo", [["Clay"], ["Film"], ["Judo"]])
            .unwrap();
        builder
            .object("Clay", 4)
            .unwrap()
            .object("Film", 2)
            .unwrap()
            .object("Judo", 1)
            .unwrap();
        builder
            .minimum("Clay", minimums[0])
            .unwrap()
            .minimum("Film", minimums[1])
            .unwrap();
        builder
            .group("Ng", group, ["Clay", "Film", "Judo"])
            .unwrap();
        let (market, fix) = (
            builder.build().unwrap(),
            Some(fix.iter().copied().collect()),
        );
        rules_of(
            &market,
            &Options {
                fix,
                ..Options::default()
            },
        )
        .obstacle(&market, one_sided(&market))
        .unwrap()
    };
    assert_eq!(
        obstacle([4, 0], 9, &[]),
        r#""Clay" needs 4, and only 2 students list it"#
    );
    assert_eq!(
        obstacle([0, 3], 9, &[]),
        r#""Film" needs 3, and has only 2 seats"#
    );
    assert_eq!(
        obstacle([1, 1], 1, &[]),
        r#""Clay" and "Film" need 2 together, and the group "Ng" takes only 1"#
    );
    assert_eq!(
        obstacle([2, 1], 9, &[]),
        r#""Clay" and "Film" need 3 together, and only 2 students list any of them"#
    );
    assert_eq!(
        obstacle([2, 0], 9, &[("bo", "Judo")]),
        r#""Clay" needs 2, and the other rules let only 1 student take it"#
    );
    let crowded_out = r#""bo" must be placed at "Judo", where the rules leave room for 0 of them"#;
    assert_eq!(obstacle([1, 0], 1, &[("bo", "Judo")]), crowded_out);
}
