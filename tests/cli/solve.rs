use serde_json::{Value, json};

use crate::Folder;

#[test]
fn each_answer_has_its_status_and_exit_code() {
    let folder = Folder::with_instances();
    let ask =
        |flags: &str, exit| folder.json(&format!("solve instances/example-1.json {flags}"), exit);
    assert_eq!(
        (&ask("", 0)["status"], &ask("--min-k", 0)["k"]),
        (&json!("optimal"), &json!(4))
    );
    assert_eq!(ask("--k 4", 0)["k"], 4);
    for (flags, requested) in [
        ("--k 3", 3),
        ("--majority", 3),
        ("--fraction 2/3", 3),
        ("--fraction 0.25", 1),
    ] {
        let result = ask(flags, 1);
        assert_eq!(
            (&result["status"], &result["requested_k"]),
            (&json!("infeasible"), &json!(requested))
        );
    }
}

#[test]
fn verify_says_yes_or_no() {
    let folder = Folder::with_instances();
    folder.shown("solve instances/houses.json -o result.json", 0);
    assert!(
        folder
            .shown("verify instances/houses.json result.json --k 9", 0)
            .starts_with("Yes")
    );
    assert!(
        folder
            .shown(
                "verify instances/houses.json result.json --k 8 --method lp",
                1
            )
            .starts_with("No")
    );
}

#[test]
fn a_market_without_a_stable_matching_has_no_matching_in_its_result() {
    let folder = Folder::with_instances();
    folder.write(
        "triangle.json",
        r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#,
    );
    let result = folder.json("solve triangle.json --stable", 1);
    assert_eq!(
        [&result["status"], &result["matching"], &result["k"]],
        [&json!("infeasible"), &Value::Null, &Value::Null]
    );
}

#[test]
fn contradictory_or_meaningless_requests_are_refused() {
    let folder = Folder::with_instances();
    let choices = folder.read("instances/choices.csv");
    for (arguments, cause) in [
        ("instances/houses.json --min-k --k 3", "cannot be used with"),
        ("instances/houses.json --fraction 1.5", "at most 1"),
        ("instances/houses.json --time-limit=-1", "number of seconds"),
        ("instances/houses.json --stable", "no meaning"),
        (
            "instances/roommates.json --formulation flow-cuts",
            "does not apply",
        ),
        (
            "instances/houses.json -o result.txt",
            ".json, .csv or .xlsx",
        ),
        (
            "instances/houses.json -o missing/result.json",
            "folder does not exist",
        ),
        (
            "instances/choices.csv -o instances/../instances/choices.csv",
            "also an input",
        ),
        (
            "instances/choices.csv --capacities instances/seats.csv -o instances/seats.csv",
            "also an input",
        ),
    ] {
        assert!(
            folder
                .shown(&format!("solve {arguments}"), 2)
                .contains(cause),
            "{arguments}"
        );
    }
    assert_eq!(folder.read("instances/choices.csv"), choices);
}

/// With all of HiGHS 1.16's presolve, this random market is "proven" to have a k of 20 to 23, by
/// the seed. CBC and GLPK agree on 18.
#[test]
fn the_enumeration_step_of_highs_does_not_lead_to_a_false_optimum() {
    let folder = Folder::with_instances();
    folder.write("market.json", include_str!("presolve-trap.json"));
    for (engine, seed) in itertools::iproduct!(["auto", "split", "textbook"], 0..4) {
        let result = folder.json(
            &format!("solve market.json --stable --formulation {engine} --seed {seed}"),
            0,
        );
        assert_eq!(result["k"], 18, "{engine}, seed {seed}");
    }
}
