//! `kopt compare`, as a user meets it.

use std::collections::HashMap;

use itertools::Itertools;
use kopt::{Absence, CompareOptions, Comparison, Method};
use serde_json::{Value, json};

use crate::{json, kopt, printed};

/// Stability gives everyone a second choice, while trading gives ann and bob their first.
const SCHOOLS: &[u8] = br#"{"model": "college-admission",
    "students": {"ann": ["Y", "X"], "bob": ["X", "Y"], "cy": ["X", "Z"]},
    "colleges": {"X": {"preferences": ["ann", "cy", "bob"]}, "Y": {"preferences": ["bob", "ann"]}, "Z": {}}}"#;

fn rows(comparison: &Value) -> &[Value] {
    comparison["methods"].as_array().unwrap()
}

fn names(comparison: &Value) -> String {
    rows(comparison)
        .iter()
        .map(|row| row["method"].as_str().unwrap())
        .join(" ")
}

#[test]
fn each_model_gets_the_methods_that_apply_to_it() {
    let deferred = "deferred-acceptance reverse-deferred-acceptance";
    for (arguments, expected) in [
        (
            "house-allocation --length 1",
            "immediate-acceptance serial-dictatorship most-first-choices popular".into(),
        ),
        (
            "college-admission --length 1",
            format!(
                "{deferred} immediate-acceptance top-trading-cycles serial-dictatorship most-first-choices popular"
            ),
        ),
        (
            "marriage",
            format!("{deferred} serial-dictatorship most-first-choices popular"),
        ),
        (
            "marriage --ties 0.5",
            format!("{deferred} serial-dictatorship most-first-choices"),
        ),
        (
            "roommates",
            "serial-dictatorship stable-partition two-thirds most-first-choices".into(),
        ),
    ] {
        let market = printed(
            &format!("generate impartial --agents 8 --model {arguments}"),
            b"",
            0,
        );
        let comparison = json("compare - --json", market.as_bytes(), 0);
        assert_eq!(
            names(&comparison),
            format!("{expected} min-total-rank min-k")
        );
        assert_eq!(comparison["omitted"], json!([]));
    }
}

#[test]
fn the_columns_show_what_stability_costs_and_what_the_optimum_costs() {
    let comparison = json(
        "compare - --json --methods min-k,top-trading-cycles,deferred-acceptance",
        SCHOOLS,
        0,
    );
    let columns = [
        "k",
        "share_improving",
        "placed",
        "mean_rank",
        "first_choices",
        "blocking_pairs",
    ];
    let [deferred, trading, optimum] = rows(&comparison) else {
        panic!("{comparison}")
    };
    assert_eq!(
        json!(columns.map(|column| &deferred[column])),
        json!([3, 2.0 / 3.0, 3, 2.0, 0, 0])
    );
    assert_eq!(
        json!(columns.map(|column| &trading[column])),
        json!([2, 1.0 / 3.0, 3, 4.0 / 3.0, 2, 1])
    );
    assert_eq!(
        json!([optimum["k"], optimum["k_lower_bound"], optimum["status"]]),
        json!([2, 2, "optimal"])
    );
    assert!(printed("compare -", SCHOOLS, 0).contains("ignores the priorities"));
}

#[test]
fn the_optima_under_a_rule_run_only_by_name_and_the_table_fits_80_columns() {
    let folder = tempfile::tempdir().unwrap();
    let actual = folder.path().join("actual.csv");
    std::fs::write(&actual, "ann,X\nbob,Y\ncy,Z").unwrap();
    let actual = shlex::try_quote(actual.to_str().unwrap()).unwrap();
    assert!(
        !names(&json(
            &format!("compare - --json --matching {actual}"),
            SCHOOLS,
            0
        ))
        .contains("min-k-")
    );
    let flags = format!("--matching {actual} --methods min-k-no-worse,min-k-stable,min-k-max-size");
    let comparison = json(&format!("compare - --json {flags}"), SCHOOLS, 0);
    assert_eq!(
        names(&comparison),
        "actual min-k-max-size min-k-stable min-k-no-worse"
    );
    assert_eq!(
        rows(&comparison).iter().map(|row| &row["k"]).collect_vec(),
        [3, 2, 3, 2]
    );
    for market in ["instances/schools.json", "instances/marriage.json"] {
        assert!(
            printed(&format!("compare {market}"), b"", 0)
                .lines()
                .all(|line| line.chars().count() <= 80)
        );
    }
}

#[test]
fn the_csv_says_what_the_json_says() {
    let market = "instances/marriage.json";
    let (comparison, csv) = (
        json(&format!("compare {market} --json"), b"", 0),
        printed(&format!("compare {market} --csv"), b"", 0),
    );
    let records: Vec<HashMap<String, String>> = csv::Reader::from_reader(csv.as_bytes())
        .deserialize()
        .try_collect()
        .unwrap();
    assert_eq!(records.len(), rows(&comparison).len());
    for (record, row) in records.iter().zip(rows(&comparison)) {
        for (column, cell) in record.iter().filter(|(column, _)| *column != "seconds") {
            let value = column
                .strip_prefix("guarantee_")
                .map_or(&row[column], |field| &row["guarantee"][field]);
            let expected = if value.is_null() {
                String::new()
            } else {
                value.to_string().replace('"', "")
            };
            assert_eq!(*cell, expected, "{column} of {}", row["method"]);
        }
    }
}

#[test]
fn a_saved_matching_has_the_same_k_when_it_comes_back_as_the_actual_one() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| {
        shlex::try_quote(folder.path().join(name).to_str().unwrap())
            .unwrap()
            .into_owned()
    };
    let first = json(
        &format!(
            "compare - --json --save {} -o {}",
            path("saved"),
            path("all.json")
        ),
        SCHOOLS,
        0,
    );
    assert_eq!(
        serde_json::from_slice::<Value>(&std::fs::read(folder.path().join("all.json")).unwrap())
            .unwrap(),
        first
    );
    for row in rows(&first) {
        let saved = path(&format!("saved/{}.json", row["method"].as_str().unwrap()));
        let second = json(
            &format!("compare - --json --methods popular --matching {saved}"),
            SCHOOLS,
            0,
        );
        assert_eq!(names(&second), "actual popular");
        assert_eq!(rows(&second)[0]["k"], row["k"]);
        assert_eq!(
            json(&format!("verify - {saved} --json"), SCHOOLS, 0)["k"],
            row["k"]
        );
    }
}

#[test]
fn a_missing_row_is_explained() {
    let arguments = "compare instances/example-1.json --methods popular,stable-partition";
    let table = printed(arguments, b"", 0);
    assert!(
        table.contains("popular: this market has no such matching")
            && table.contains("does not apply"),
        "{table}"
    );
    let csv = printed(&format!("{arguments} --csv"), b"", 0);
    assert!(
        csv.contains(",none-exists,") && csv.contains(",not-applicable,"),
        "{csv}"
    );
}

#[test]
fn without_time_the_slow_methods_stop_and_the_fast_ones_still_report() {
    let market = kopt::format::read_market("instances/schools.json", &Default::default())
        .unwrap()
        .market;
    let mut options = CompareOptions::default();
    options.search.time_limit = Some(std::time::Duration::ZERO);
    let comparison = kopt::compare(&market, None, &options).unwrap();
    assert!(comparison.row(Method::DeferredAcceptance).is_some() && !comparison.is_complete());
    assert!(
        comparison
            .omitted
            .iter()
            .any(|it| (it.method, it.reason) == (Method::MinTotalRank, Absence::Stopped))
    );

    let stopped = json(
        "compare instances/theorem-5.4.json --json --methods min-k --time-limit 0",
        b"",
        3,
    );
    assert!(rows(&stopped)[0]["k_lower_bound"].as_u64() < rows(&stopped)[0]["k"].as_u64());
}

#[test]
fn a_comparison_can_be_read_back() {
    let text = printed("compare instances/marriage.json --json", b"", 0);
    let comparison: Comparison = serde_json::from_str(&text).unwrap();
    assert_eq!(
        serde_json::to_value(&comparison).unwrap(),
        serde_json::from_str::<Value>(&text).unwrap()
    );
    for method in Method::ALL {
        assert_eq!(json!(method), method.name());
    }
}

#[test]
fn a_market_without_agents_is_compared_too() {
    for market in [
        r#"{"model": "roommates", "agents": {}}"#,
        r#"{"model": "college-admission", "students": {}}"#,
    ] {
        let comparison = json("compare - --json", market.as_bytes(), 0);
        assert!(rows(&comparison).len() > 1);
        assert!(
            rows(&comparison)
                .iter()
                .all(|row| row["k"] == 1 && row["share_improving"] == 0.0),
            "{comparison}"
        );
    }
}

#[test]
fn bad_arguments_are_refused_with_a_reason() {
    for (arguments, reason) in [
        ("--methods boston", "immediate-acceptance"),
        ("-o table.txt", ".json or .csv"),
        ("outcome.csv", "give an outcome with --matching outcome.csv"),
        ("--json --csv", "cannot be used with"),
        ("--matching no-such-file.json", "no-such-file.json"),
    ] {
        let output = kopt(
            &format!("compare instances/example-1.json {arguments}"),
            b"",
        );
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        assert!(
            String::from_utf8(output.stderr).unwrap().contains(reason),
            "{arguments}"
        );
    }
}
