//! A claim names the rules that it holds under, and a result that contradicts itself is refused.

use calamine::Reader;
use serde_json::{Value, json};

use crate::Folder;

/// Both could have their first choice, but each is fixed to the other's.
fn crossed() -> Folder {
    let folder = Folder::with_instances();
    let agents = json!({"ada": ["Film", "Clay"], "ben": ["Clay", "Film"]});
    let market = json!({"model": "house-allocation", "agents": agents});
    folder.write("m.json", market.to_string());
    folder.write("fix.csv", "ada,Clay\nben,Film\n");
    folder
}

#[test]
fn every_statement_of_an_optimum_names_its_rules() {
    let folder = crossed();
    let summary = folder.shown(
        "solve m.json --fix fix.csv --seed 7 -o r.json --proof r.proof",
        0,
    );
    assert!(summary.contains("3 (proven: no matching that meets the rules has"));
    assert!(summary.contains("Rules: 2 fixed pairs.") && summary.contains("seed 7"));

    for verify in [
        "verify m.json r.json",
        "verify m.json r.json --proof r.proof",
    ] {
        assert!(folder.shown(verify, 0).contains("fixed pairs."));
        assert_eq!(folder.json(verify, 0)["rules"], json!(["fix"]));
    }
    assert_eq!(folder.json("verify m.json fix.csv", 0)["rules"], json!([]));

    let rules = "Rules: the fixed pairs.";
    assert!(
        folder
            .shown("compare m.json --fix fix.csv", 0)
            .contains(rules)
    );
    assert_eq!(
        folder.json("compare m.json --fix fix.csv", 0)["rules"],
        json!(["fix"])
    );
    folder.shown("report m.json --fix fix.csv -o page.html", 0);
    let page = folder.read("page.html");
    assert!(page.contains("llocation that meets the rules goes lower") && page.contains(rules));

    for log in ["log.csv", "log.jsonl"] {
        folder.shown(&format!("batch m.json --fix fix.csv -o {log}"), 0);
        folder.shown(&format!("report {log} -o page.html"), 0);
        assert!(
            folder
                .read("page.html")
                .contains("Rules in 1 market: the fixed pairs.")
        );
    }
}

#[test]
fn a_workbook_names_its_rules_and_its_seed() {
    let folder = crossed();
    folder.shown("solve m.json --fix fix.csv --seed 7 -o r.xlsx", 0);
    let mut workbook = calamine::open_workbook_auto(folder.path("r.xlsx")).unwrap();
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
    let folder = crossed();
    let sound = folder.json("solve m.json", 0);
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
        folder.write("r.json", result.to_string());
        let refusal = folder.shown("verify m.json r.json", 2);
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_largest_size_that_no_flow_confirms_is_called_unchecked() {
    let folder = Folder::with_instances();
    let team = json!({"capacity": 2, "minimum": 2, "optional": true});
    let market = json!({
        "model": "house-allocation",
        "agents": {"ada": ["X", "Y"], "ben": ["X", "Y"], "cem": ["X", "Y"]},
        "objects": {"X": team, "Y": team},
    });
    folder.write("m.json", market.to_string());
    folder.shown("solve m.json --max-size -o r.json --proof r.proof", 0);
    let verify = "verify m.json r.json";
    assert_eq!(folder.json(verify, 0)["unchecked"], json!(["max_size"]));
    assert!(folder.shown(verify, 0).contains("Unchecked"));
    assert!(
        folder
            .shown("solve m.json -o r.json", 0)
            .contains("Placed: 2 of 3")
    );
    assert_eq!(folder.json(verify, 0)["unchecked"], Value::Null);
}
