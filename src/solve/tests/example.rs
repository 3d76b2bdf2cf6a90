//! The numbers of `models/example.md`.

use super::*;
use crate::model::{Covering, split};
use crate::testing::one_sided;
use crate::{Claim, check_proof};

const PAGE: &str = include_str!("../../../models/example.md");

fn block(language: &str) -> &'static str {
    let (_, rest) = PAGE.split_once(&format!("```{language}\n")).unwrap();
    rest.split_once("```").unwrap().0
}

fn market() -> Market {
    serde_json::from_str(block("json")).unwrap()
}

/// The largest bound on d that the first `lines` of the page's proof give.
fn bound_after(lines: usize, ending: &str) -> usize {
    let proof = block("proof").lines().take(lines).join("\n") + ending;
    let holds = |&d: &usize| {
        let claim = Claim {
            k_lower_bound: Some(d + 1),
            ..Claim::default()
        };
        check_proof(&market(), &claim, &proof).is_ok()
    };
    (0..=5)
        .rev()
        .find(holds)
        .expect("the checker accepts the proof")
}

#[test]
fn the_smallest_k_and_the_relaxation_are_as_stated() {
    let market = market();
    assert_eq!(solve(&market, &Options::default()).unwrap().k, Some(4));
    let (covering, _) = Covering::of(one_sided(&market), &Rules::of(market.structure()));
    approx::assert_abs_diff_eq!(
        split::build(&covering).relaxed_optimum(),
        2.0,
        epsilon = 1e-6
    );
}

#[test]
fn each_cover_costs_what_the_table_says() {
    let market = market();
    let (covering, _) = Covering::of(one_sided(&market), &Rules::of(market.structure()));
    let paid_sets = (0..3).map(crate::market::Object::new).powerset();
    let covers = paid_sets.map(|paid| covering.cover(paid.into_iter().map(model::Binary::Pay)));
    let costs = covers
        .map(|it| cover::cost(&covering, &it).cost)
        .join(" | ");
    assert!(PAGE.contains(&format!("| cost | {costs} |")), "{costs}");
}

#[test]
fn the_root_gives_2_and_only_both_cases_give_3() {
    assert_eq!(bound_after(6, "\nend"), 2);
    assert_eq!(bound_after(10, "\nend"), 2);
    assert_eq!(bound_after(12, ""), 3);
}
