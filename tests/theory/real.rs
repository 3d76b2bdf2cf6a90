//! Deferred acceptance on real markets. KOPT_REAL_DATA names the folder that holds `markets/`.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use kopt::format::{ReadOptions, read_market, read_matching};
use kopt::{CompareOptions, ComparisonRow, Market, Method};

fn path(file: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("KOPT_REAL_DATA").expect("KOPT_REAL_DATA is not set"))
        .join("markets")
        .join(file)
}

fn deferred_acceptance(name: &str) -> (Market, ComparisonRow) {
    let market = read_market(path(&format!("{name}.json")), &ReadOptions::default())
        .unwrap()
        .market;
    let mut options = CompareOptions::default();
    options.methods = Some(vec![Method::DeferredAcceptance]);
    let row = kopt::compare(&market, None, &options)
        .unwrap()
        .methods
        .remove(0);
    (market, row)
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn deferred_acceptance_reproduces_the_real_admissions_of_osorno() {
    let (market, row) = deferred_acceptance("osorno-2007");
    let real = read_matching(
        path("osorno-2007.outcome.json"),
        &market,
        &ReadOptions::default(),
    )
    .unwrap()
    .matching;
    assert_eq!(real.len(), 756);
    assert_eq!(
        row.witness().unwrap().0.pairs().collect::<HashSet<_>>(),
        real.pairs().collect()
    );
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn deferred_acceptance_has_the_known_k_on_real_markets() {
    let mut checked = 0;
    for known in csv::Reader::from_path(path("known.csv"))
        .unwrap()
        .deserialize()
    {
        let known: HashMap<String, String> = known.unwrap();
        if let Ok(k) = known["deferred_acceptance_k"].parse::<usize>() {
            assert_eq!(
                deferred_acceptance(&known["market"]).1.k,
                k,
                "{}",
                known["market"]
            );
            checked += 1;
        }
    }
    assert!(checked > 0);
}
