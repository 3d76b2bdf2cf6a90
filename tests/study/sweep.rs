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
    assert_eq!(rows.iter().map(|row| row.seed).collect::<Vec<_>>(), [5, 6].repeat(4));
    assert_eq!(printed["points"], json!(summarise(&rows)));

    // With one list for all, as in Example 1, all but one can improve.
    let alike = &printed["points"][2];
    assert_eq!(alike["parameters"], json!({"agents": "4", "correlation": "1", "family": "mallows"}));
    let optimum = summarise(&rows)[2].share_improving(Method::MinK).unwrap();
    assert_eq!((optimum.low, optimum.value, optimum.high, optimum.markets), (0.75, 0.75, 0.75, 2));
    assert_eq!([&alike["majority_stable_exists"]["value"], &alike["popular_exists"]["value"]], [0.0, 0.0]);
}

#[test]
fn a_rows_name_generates_its_market_again() {
    let folder = Folder::with(&[]);
    folder.run("sweep quality -n 9 --length 3 --single-tie --seeds 1 --seed 3 --save out -o log.jsonl", 0);
    let row = folder.rows("log.jsonl").remove(0);
    let saved = folder.read(&format!("{}/market.json", row.witnesses.unwrap()));
    assert_eq!(folder.run(&format!("generate {}", row.instance), 0).output, saved);
    assert_eq!(folder.run("generate quality -n 9 --length 3 --single-tie --seed 3", 0).output, saved);
}

#[test]
fn more_seeds_or_values_add_to_the_log() {
    let folder = Folder::with(&[]);
    folder.run("sweep impartial -n 4 --seeds 2 -o log.jsonl", 0);
    assert_has(
        &folder.run("sweep impartial -n 3,4 --seeds 3 -o log.jsonl", 0).output,
        "6 complete. The log already had 2",
    );
}

#[test]
fn bad_grids_are_refused() {
    let folder = Folder::with(&[]);
    folder.refuses("sweep impartial -n 4,many", "invalid value 'many'");
    folder.refuses("sweep impartial -n 4 --correlation 0.5", "--correlation");
    folder.refuses("sweep impartial -n 4,5 --seeds 600000", "at most 1000000");
    folder.refuses("sweep impartial -n 4 --seed 18446744073709551615", "--seed is too large");
    let output = folder.run("sweep mallows -n 4 --correlation 0,2 --seeds 1", 2).output;
    assert_has(&output, "correlation must be from 0 to 1, not 2\nMarkets: 1 complete, 1 failed");
}
