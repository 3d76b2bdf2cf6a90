//! What the algorithms' tests share, and the tests of the lottery itself.

use std::collections::HashSet;

use super::lottery::Lottery;
use crate::market::{
    Agent, Assignment, Lists, Market, MarketBuilder, Model, OneSided, Structure, Tier, TwoSided,
};
use crate::testing::{one_sided, random_markets};

/// The strict market that the lottery leaves, and a function that carries a matching over to it.
pub fn tie_broken(market: &Market, seed: u64) -> (Structure, impl Fn(&Assignment) -> Assignment) {
    let lottery = Lottery::draw(market.lists(), seed);
    let (edges, place_of) = (|| lottery.edge_at.iter().copied(), lottery.places());
    let mut lists = Lists::default();
    for agent in market.lists().agents() {
        lists.push(market.lists().of(agent));
    }
    let strict = match market.structure() {
        Structure::OneSided(market) => {
            let ahead = |edge| {
                edges()
                    .filter(|&e| lottery.standing(market, e) < lottery.standing(market, edge))
                    .count()
            };
            Structure::OneSided(OneSided {
                lists,
                object: edges().map(|edge| market.object[edge]).collect(),
                priority: edges().map(|edge| Tier::new(ahead(edge))).collect(),
                ..market.clone()
            })
        }
        Structure::TwoSided(market) => Structure::TwoSided(TwoSided {
            lists,
            mirror: edges().map(|edge| place_of[market.mirror[edge]]).collect(),
        }),
    };
    (strict.clone(), move |matching: &Assignment| {
        strict.assignment(matching.edges().map(|edge| place_of[edge]))
    })
}

pub fn is_at_least_as_good(
    structure: &Structure,
    agent: Agent,
    this: &Assignment,
    other: &Assignment,
) -> bool {
    this.tier(structure.lists(), agent) <= other.tier(structure.lists(), agent)
}

#[test]
fn the_lottery_breaks_ties_and_overturns_no_preference() {
    for (label, market) in random_markets(Model::ALL, 8, 0..200) {
        let lists = market.lists();
        let lottery = Lottery::draw(lists, 1);
        for agent in lists.agents() {
            assert!(
                lottery
                    .choices(lists, agent)
                    .map(|edge| lists.tier(edge))
                    .is_sorted(),
                "{label}"
            );
            assert_eq!(
                lottery.choices(lists, agent).collect::<HashSet<_>>(),
                lists.of(agent).collect(),
                "{label}"
            );
        }
    }
}

#[test]
fn the_seed_decides_ties_on_both_sides() {
    let mut builder = MarketBuilder::new(Model::CollegeAdmission);
    for student in ["ann", "bob", "cy"] {
        builder.agent(student, [["X", "Y"]]).unwrap();
    }
    let market = builder.build().unwrap();
    let outcomes: HashSet<_> = (0..100)
        .map(|seed| super::deferred_acceptance(one_sided(&market), seed))
        .collect();
    assert_eq!(outcomes.len(), 3 * 2);
}
