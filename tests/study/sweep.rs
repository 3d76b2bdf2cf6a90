//! Sweeps: the grid, the markets in it, and the summary.

use kopt::Method;
use kopt::report::summarise;
use serde_json::{Value, json};

use crate::folder::{Folder, assert_has};

#[test]
fn every_combination_is_run_with_every_seed() {
    let folder = Folder::with(&[]);
    let sweep = "sweep --seeds 2 mallows -n 4,6 --correlation 0,1,1 --seed 5 --json -o log.csv";
    let printed: Value = serde_json::from_str(&folder.run(sweep, 0).output).unwrap();
    let rows = folder.rows("log.csv");
    assert_eq!(
        rows.iter().map(|row| row.seed).collect::<Vec<_>>(),
        [5, 6].repeat(4)
    );
    assert_eq!(printed["points"], json!(summarise(&rows)));

    // With one list for all, as in Example 1, all but one can improve.
    let alike = &printed["points"][2];
    assert_eq!(
        alike["parameters"],
        json!({"agents": "4", "correlation": "1", "family": "mallows"})
    );
    let optimum = summarise(&rows)[2].share_improving(Method::MinK).unwrap();
    assert_eq!(
        (optimum.low, optimum.value, optimum.high, optimum.markets),
        (0.75, 0.75, 0.75, 2)
    );
    assert_eq!(
        [
            &alike["majority_stable_exists"]["value"],
            &alike["popular_exists"]["value"]
        ],
        [0.0, 0.0]
    );
}

#[test]
fn a_rows_name_generates_its_market_again() {
    let folder = Folder::with(&[]);
    folder.run(
        "sweep quality -n 9 --length 3 --single-tie --seeds 1 --seed 3 --save out -o log.jsonl",
        0,
    );
    let row = folder.rows("log.jsonl").remove(0);
    let saved = folder.read(&format!("{}/market.json", row.witnesses.unwrap()));
    assert_eq!(
        folder.run(&format!("generate {}", row.instance), 0).output,
        saved
    );
    assert_eq!(
        folder
            .run("generate quality -n 9 --length 3 --single-tie --seed 3", 0)
            .output,
        saved
    );
}

#[test]
fn more_seeds_or_values_add_to_the_log() {
    let folder = Folder::with(&[]);
    folder.run("sweep impartial -n 4 --seeds 2 -o log.jsonl", 0);
    assert_has(
        &folder
            .run("sweep impartial -n 3,4 --seeds 3 -o log.jsonl", 0)
            .output,
        "6 complete. The log already had 2",
    );
}

#[test]
fn bad_grids_are_refused() {
    let folder = Folder::with(&[]);
    folder.refuses("sweep impartial -n 4,many", "invalid value 'many'");
    folder.refuses("sweep impartial -n 4 --correlation 0.5", "--correlation");
    folder.refuses("sweep impartial -n 4,5 --seeds 600000", "at most 1000000");
    folder.refuses(
        "sweep impartial -n 4 --seed 18446744073709551615",
        "--seed is too large",
    );
    let output = folder
        .run("sweep mallows -n 4 --correlation 0,2 --seeds 1", 2)
        .output;
    assert_has(
        &output,
        "correlation must be from 0 to 1, not 2\nMarkets: 1 complete, 1 failed",
    );
}

#[test]
fn a_report_says_what_its_logs_lack() {
    let folder = Folder::with(&[]);
    for shard in 1..=2 {
        folder.run(
            &format!("sweep impartial --agents 4,5 --seeds 6 --shard {shard}/2 -o {shard}.csv"),
            0,
        );
    }
    let missing = format!(
        "Incomplete: no row for {} of the 12 markets",
        folder.rows("2.csv").len()
    );
    assert!(
        folder
            .run("report 1.csv -o page.html", 0)
            .output
            .contains(&missing)
    );
    assert!(folder.read("page.html").contains(&missing));
    assert!(
        folder
            .run("report 1.csv 2.csv -o page.html", 0)
            .output
            .starts_with("In 12 generated markets")
    );
    assert!(
        !folder.read("page.html").contains("Incomplete")
            && !folder.read("page.html").contains("seeds are missing")
    );
}

#[test]
fn markets_whose_optimum_was_not_sought_say_nothing_of_majority_stability() {
    let folder = Folder::with(&[]);
    let printed = folder
        .run(
            "sweep impartial --agents 5 --seeds 6 --methods serial-dictatorship --json",
            0,
        )
        .output;
    let sweep: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert!(
        sweep["points"][0]["majority_stable_exists"].is_null()
            && sweep["points"][0]["markets"] == 6
    );
}
