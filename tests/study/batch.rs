//! Which markets a batch finds, and what it says of each.

use itertools::Itertools;
use kopt::Method;
use serde_json::{Value, json};

use crate::folder::{CROSSED, Folder, HOUSES, TRIANGLE, assert_has};

const CHOICES: &str = "Name,Choice 1,Choice 2\nann,X,Y\nbob,X,Y\ncy,X,Y\n";

fn names_and_k(lines: &[Value]) -> Value {
    lines
        .iter()
        .map(|line| json!([line["instance"], line["k"]]))
        .collect()
}

#[test]
fn a_folder_gives_its_markets_and_their_outcomes_but_no_other_files() {
    let folder = Folder::with(&[
        ("in/a.json", HOUSES),
        ("in/a.outcome.json", CROSSED),
        ("in/deep/b.v2.json", HOUSES),
        ("in/deep/b.v2.outcome.csv", "Agent,Object\nann,X\n"),
        ("in/t.JSON", TRIANGLE),
        ("in/.hidden.json", TRIANGLE),
        ("in/known.csv", "market,k\na,1\n"),
        ("in/stray.outcome.json", CROSSED),
    ]);
    let printed = folder.run("batch ./in in/a.json in/a.outcome.json -o in/log.jsonl", 0);
    assert_has(&printed.messages, ": in/known.csv, in/stray.outcome.json\n");
    let lines = folder.lines("in/log.jsonl");
    assert_eq!(
        names_and_k(&lines),
        json!([["in/a.json", 1], ["in/deep/b.v2.json", 1], ["in/t.JSON", 3]])
    );
    assert!(
        lines
            .iter()
            .all(|line| line["status"] == "optimal" && line["k_lower_bound"] == line["k"])
    );
    let actual = folder
        .rows("in/log.jsonl")
        .iter()
        .map(|row| Some(row.figures(Method::Actual)?.k))
        .collect_vec();
    assert_eq!(actual, [Some(3), Some(2), None]);
}

#[test]
fn a_bad_file_costs_its_own_row() {
    let folder = Folder::with(&[
        ("broken.json", "{\"model\": "),
        ("good.json", TRIANGLE),
        ("twice.json", HOUSES),
        ("twice.outcome.json", CROSSED),
        ("twice.outcome.csv", "ann,X\n"),
    ]);
    assert_has(
        &folder.run("batch . missing.json -o log.jsonl", 2).output,
        "1 complete, 3 failed",
    );
    let lines = folder.lines("log.jsonl");
    assert_eq!(lines[1]["k"], 3);
    for (line, cause) in [
        (0, "broken.json, line 1"),
        (2, "both claim to be the outcome"),
        (3, "missing.json: "),
    ] {
        assert_has(lines[line]["error"].as_str().unwrap(), cause);
    }
}

#[test]
fn flags_for_reading_reach_every_path() {
    let folder = Folder::with(&[
        ("in/one.csv", CHOICES),
        ("in/seats.csv", "Room,Seats\nX,3\nY,1\n"),
    ]);
    folder.refuses("batch in", "no market was found");
    let output = folder
        .run(
            "batch in --extensions csv --capacities in/seats.csv --strict --json",
            0,
        )
        .output;
    let printed: Value = serde_json::from_str(&output).unwrap();
    assert_eq!(
        names_and_k(printed["rows"].as_array().unwrap()),
        json!([["in/one.csv", 1]])
    );
}

#[test]
fn a_manifest_gives_each_market_its_flags_and_starts_paths_from_its_own_folder() {
    let manifest = "\
- {file: choices.csv, name: scarce, strict: false}
- {file: choices.csv, name: ample, capacities: seats.csv, strict: true}
- {file: choices.csv, capacity: 1, where: [Name=ann, Name=bob]}
";
    let files = [
        ("in/list.yaml", manifest),
        ("in/choices.csv", CHOICES),
        ("in/seats.csv", "Room,Seats\nX,3\nY,1\n"),
    ];
    let folder = Folder::with(&files);
    folder.run("batch in --manifest in/list.yaml -o log.jsonl", 0);
    assert_eq!(
        names_and_k(&folder.lines("log.jsonl")),
        json!([["scarce", 3], ["ample", 1], ["choices.csv", 2]])
    );
}

#[test]
fn a_mistake_in_a_manifest_is_named_before_anything_runs() {
    for (manifest, cause) in [
        (
            "- file: a\n- {file: b, capacitys: c}",
            "list.yaml: entry 2: \"capacitys\" is no flag",
        ),
        ("- name: a", "entry 1: it has no \"file\""),
        (
            "- {file: a, capacity: many}",
            "entry 1: invalid value 'many'",
        ),
        ("- {file: a, gap: wide}", "gap: expected a percentage"),
        ("- {file: a, strict: 1}", "strict must be true or false"),
        ("- {file: a, sheet: 1.10}", "in quotes"),
        ("- {file: a, file: b}", "is given twice"),
        ("- file: a\n- file: a", "two markets are called a"),
        ("", "list.yaml: it lists no market"),
        (
            r#"[{"file": "\ud83c\udfe0"}, {"file": "🏠"}]"#,
            "two markets are called 🏠",
        ),
        ("file: a", "a manifest is a list"),
    ] {
        let folder = Folder::with(&[("list.yaml", manifest)]);
        folder.refuses("batch --manifest list.yaml -o log.jsonl", cause);
        assert!(!folder.path("log.jsonl").exists());
    }
}

#[test]
fn saved_witnesses_verify_and_are_made_again_when_missing() {
    let folder = Folder::with(&[("t.json", TRIANGLE)]);
    let batch = "batch . --save proofs -o log.csv";
    folder.run(batch, 0);
    assert_has(
        &folder.run(batch, 0).output,
        "Markets: 1 complete. The log already had 1",
    );
    std::fs::remove_dir_all(folder.path("proofs")).unwrap();
    folder.run(batch, 0);
    let witnesses = folder.rows("log.csv").remove(0).witnesses.unwrap();
    assert_has(
        &folder
            .run(&format!("verify t.json '{witnesses}/min-k.json' --json"), 0)
            .output,
        "\"k\":3",
    );
}

#[test]
fn a_stopped_market_keeps_its_bounds_and_is_redone_only_with_another_limit() {
    let folder = Folder::with(&[]);
    folder.run(
        "generate impartial --model roommates --agents 14 -o r.json",
        0,
    );
    folder.run("batch r.json --time-limit 0 -o log.jsonl", 3);
    let stopped = folder.rows("log.jsonl").remove(0);
    assert!(
        !stopped.complete
            && stopped.error.is_none()
            && stopped.k_lower_bound.unwrap() <= stopped.k.unwrap()
    );
    assert_has(
        &folder
            .run("batch r.json --time-limit 0 -o log.jsonl", 3)
            .output,
        "already had 1",
    );
    folder.run("batch r.json -o log.jsonl", 0);
    assert_has(
        &folder
            .run("batch r.json --time-limit 0 -o log.jsonl", 0)
            .output,
        "already had 1",
    );
}

#[test]
fn other_methods_add_to_a_row_and_take_nothing_from_it() {
    let folder = Folder::with(&[("h.json", HOUSES)]);
    folder.run("batch h.json -o whole.csv", 0);
    let whole = folder.rows("whole.csv");
    assert_has(
        &folder
            .run("batch h.json --methods popular -o whole.csv", 0)
            .output,
        "already had 1",
    );
    assert_eq!(folder.rows("whole.csv"), whole);

    for methods in ["--methods min-k", "--methods popular,deferred-acceptance"] {
        folder.run(
            &format!("batch h.json {methods} --save saved -o parts.csv"),
            0,
        );
    }
    let row = folder.rows("parts.csv").remove(0);
    assert_eq!(
        row.methods
            .iter()
            .map(|figures| figures.method)
            .collect_vec(),
        [Method::Popular, Method::MinK]
    );
    assert!(row.complete && row.k == Some(1) && row.popular_exists == Some(true));
    assert_eq!(
        std::fs::read_dir(folder.path(row.witnesses.unwrap()))
            .unwrap()
            .count(),
        2
    );
    assert_has(
        &folder
            .run(
                "batch h.json --methods deferred-acceptance,min-k -o parts.csv",
                0,
            )
            .output,
        "already had 1",
    );
    folder.run("batch h.json -o parts.csv", 0);
    assert_eq!(folder.rows("parts.csv")[0].methods, whole[0].methods);
}

#[test]
fn neither_a_shorter_search_nor_a_missing_file_costs_a_row_its_figures() {
    let folder = Folder::with(&[]);
    folder.run(
        "generate impartial --model roommates --agents 150 --length 12 -o r.json",
        0,
    );
    assert_has(
        &folder.run("batch r.json --gap 40 -o log.jsonl", 0).output,
        "1 done as asked",
    );
    let figures = || {
        folder
            .rows("log.jsonl")
            .iter()
            .map(|row| (row.k, row.k_lower_bound, row.complete))
            .collect_vec()
    };
    let near = figures();
    assert_has(
        &folder.run("batch r.json --gap 45 -o log.jsonl", 0).output,
        "already had 1",
    );
    folder.write("list.yaml", "- {file: r.json, gap: 42.5}");
    assert_has(
        &folder
            .run("batch --manifest list.yaml -o log.jsonl", 0)
            .output,
        "already had 1",
    );
    folder.run("batch r.json --time-limit 0 -o log.jsonl", 3);
    std::fs::remove_file(folder.path("r.json")).unwrap();
    folder.run("batch r.json -o log.jsonl", 2);
    assert!(figures() == near && !near[0].2);
}

#[test]
fn the_optima_under_a_rule_are_added_to_a_row_and_resumed_even_without_a_matching() {
    let folder = Folder::with(&[
        ("h.json", HOUSES),
        ("h.outcome.json", CROSSED),
        ("t.json", TRIANGLE),
    ]);
    for log in ["log.jsonl", "log.csv"] {
        let rules = format!(
            "batch h.json t.json --methods min-k-max-size,min-k-stable,min-k-no-worse -o {log}"
        );
        folder.run(&format!("batch h.json t.json -o {log}"), 0);
        assert!(!folder.run(&rules, 0).output.contains("already"));
        for again in [rules, format!("batch h.json t.json -o {log}")] {
            assert_has(
                &folder.run(&again, 0).output,
                "Markets: 2 complete. The log already had 2",
            );
        }
        let rows = folder.rows(log);
        assert_eq!(
            rows[0]
                .figures(Method::MinKNoWorse)
                .map(|it| (it.k, it.k_lower_bound)),
            Some((1, Some(1)))
        );
        assert_eq!(
            rows[1].without_matching,
            [Method::MinKStable, Method::MinKNoWorse]
        );
    }
}

#[test]
fn a_market_whose_rules_nothing_meets_is_complete() {
    let folder = Folder::with(&[
        ("c.csv", CHOICES),
        ("list.yaml", "- {file: c.csv, capacity: 2, minimum: 2}"),
    ]);
    folder.run("batch --manifest list.yaml -o log.jsonl", 0);
    assert_has(
        &folder
            .run("batch --manifest list.yaml -o log.jsonl", 0)
            .output,
        "1 complete. The log already had 1",
    );
    assert_eq!(folder.lines("log.jsonl")[0]["status"], "infeasible");
}
