//! A claim names the rules that it holds under, and a result that contradicts itself is refused.

use calamine::Reader;
use serde_json::{Value, json};

use crate::Scratch;

/// Both could have their first choice, but each is fixed to the other's.
fn crossed() -> Scratch {
    let scratch = Scratch::new();
    let agents = json!({"ada": ["Film", "Clay"], "ben": ["Clay", "Film"]});
    let market = json!({"model": "house-allocation", "agents": agents});
    scratch.write("m.json", &market.to_string());
    scratch.write("fix.csv", "ada,Clay\nben,Film\n");
    scratch
}

#[test]
fn every_statement_of_an_optimum_names_its_rules() {
    let scratch = crossed();
    let summary = scratch.run(
        "solve m.json --fix fix.csv --seed 7 -o r.json --proof r.proof",
        0,
    );
    assert!(summary.contains("3 (proven: no matching that meets the rules has"));
    assert!(summary.contains("Rules: 2 fixed pairs.") && summary.contains("seed 7"));

    for verify in [
        "verify m.json r.json",
        "verify m.json r.json --proof r.proof",
    ] {
        assert!(scratch.run(verify, 0).contains("fixed pairs."));
        assert_eq!(scratch.json(verify, 0)["rules"], json!(["fix"]));
    }
    assert_eq!(scratch.json("verify m.json fix.csv", 0)["rules"], json!([]));

    let rules = "Rules: the fixed pairs.";
    assert!(
        scratch
            .run("compare m.json --fix fix.csv", 0)
            .contains(rules)
    );
    assert_eq!(
        scratch.json("compare m.json --fix fix.csv", 0)["rules"],
        json!(["fix"])
    );
    scratch.run("report m.json --fix fix.csv -o page.html", 0);
    let page = scratch.read("page.html");
    assert!(page.contains("llocation that meets the rules goes lower") && page.contains(rules));

    for log in ["log.csv", "log.jsonl"] {
        scratch.run(&format!("batch m.json --fix fix.csv -o {log}"), 0);
        scratch.run(&format!("report {log} -o page.html"), 0);
        assert!(
            scratch
                .read("page.html")
                .contains("Rules in 1 market: the fixed pairs.")
        );
    }
}

#[test]
fn a_workbook_names_its_rules_and_its_seed() {
    let scratch = crossed();
    scratch.run("solve m.json --fix fix.csv --seed 7 -o r.xlsx", 0);
    let mut workbook = calamine::open_workbook_auto(scratch.0.path().join("r.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Summary").unwrap();
    let rows: Vec<_> = sheet
        .rows()
        .map(|row| format!("{}: {}", row[0], row[1]))
        .collect();
    for expected in [
        "No matching that meets the rules has a k below: 3",
        "Rules: 2 fixed pairs",
        "Seed: 7",
    ] {
        assert!(rows.iter().any(|row| row == expected), "{rows:?}");
    }
}

#[test]
fn a_result_that_contradicts_itself_is_refused() {
    let scratch = crossed();
    let sound = scratch.json("solve m.json", 0);
    let bare = json!({"matching": sound["matching"]});
    for (result, key, value, cause) in [
        (
            &sound,
            "k_lower_bound",
            json!(99),
            "above the matching's own k",
        ),
        (
            &bare,
            "k_lower_bound",
            json!(99),
            "above the matching's own k",
        ),
        (&sound, "k_lower_bound", Value::Null, "is null"),
        (&sound, "groups", json!(true), "has none"),
        (&sound, "minimums", json!(true), "has none"),
    ] {
        let mut result = result.clone();
        result[key] = value;
        scratch.write("r.json", &result.to_string());
        let refusal = scratch.run("verify m.json r.json", 2);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_largest_size_that_no_flow_confirms_is_called_unchecked() {
    let scratch = Scratch::new();
    let team = json!({"capacity": 2, "minimum": 2, "optional": true});
    let market = json!({
        "model": "house-allocation",
        "agents": {"ada": ["X", "Y"], "ben": ["X", "Y"], "cem": ["X", "Y"]},
        "objects": {"X": team, "Y": team},
    });
    scratch.write("m.json", &market.to_string());
    scratch.run("solve m.json --max-size -o r.json --proof r.proof", 0);
    let verify = "verify m.json r.json";
    assert_eq!(scratch.json(verify, 0)["unchecked"], json!(["max_size"]));
    assert!(scratch.run(verify, 0).contains("Unchecked"));
    assert!(
        scratch
            .run("solve m.json -o r.json", 0)
            .contains("Placed: 2 of 3")
    );
    assert_eq!(scratch.json(verify, 0)["unchecked"], Value::Null);
}
