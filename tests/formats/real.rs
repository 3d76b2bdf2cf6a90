//! Files as their owners keep them. They are not ours to ship: `KOPT_REAL_DATA` names the folder.

use std::path::PathBuf;

use crate::folder::{Run, run_in};

fn run(folder: &str, command: &str) -> Run {
    let data = PathBuf::from(
        std::env::var_os("KOPT_REAL_DATA").expect("KOPT_REAL_DATA names the real data"),
    );
    run_in(
        &data.join("files").join(folder),
        &format!("{command} --json"),
        b"",
    )
}

#[track_caller]
fn assert_k(folder: &str, command: &str, k: u64) {
    assert_eq!(run(folder, command).json()["k"], k, "{folder}: {command}");
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_choices_and_form_are_one_market() {
    assert_k("small", "solve choices.csv --capacities seats.csv", 3);
    assert_k("small", "solve form.csv --capacities seats.csv", 3);
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_magallanes_in_three_files() {
    let market = "pref_students.csv --priorities pref_schools.csv --capacities capacities.csv";
    assert_k("chile-magallanes", &format!("solve {market}"), 648);
    let methods = run("chile-magallanes", &format!("compare {market}")).json()["methods"].take();
    let deferred = methods
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["method"] == "deferred-acceptance");
    assert_eq!(deferred.unwrap()["k"], 956);
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_osorno_takes_its_seats_from_the_admissions() {
    let market = "applications.csv --outcome admitted.csv --capacities-from-outcome";
    assert_k("osorno-2007", &format!("solve {market}"), 227);
    assert_k("osorno-2007", &format!("verify {market}"), 403);
    run(
        "osorno-2007",
        "solve applications.csv --capacities admitted.csv",
    )
    .refuses("a list of admissions");
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_san_francisco_has_its_outcome_in_the_last_column() {
    assert_k(
        "san-francisco-2017",
        "solve placements.csv --capacities-from-outcome",
        1214,
    );
    assert_k(
        "san-francisco-2017",
        "verify placements.csv --capacities-from-outcome",
        1748,
    );
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_wpi_is_two_score_grids() {
    let market = "student_preference.csv --priorities project_preference.csv --capacities project_capacity.csv";
    assert_k("wpi-2019", &format!("solve {market}"), 78);
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_cardiff_has_a_rank_that_is_no_choice() {
    assert_k(
        "cardiff",
        "solve students.csv --capacities projects.csv",
        16,
    );
}

#[test]
#[ignore = "needs KOPT_REAL_DATA"]
fn real_preflib() {
    assert_k("preflib", "solve 00038-00000001.soi", 10);
    assert_k("preflib", "solve 00009-00000001.soc --capacity 20", 49);
    run("preflib", "solve 00039-00000001.cat").refuses("--acceptable");
    assert_eq!(
        run("preflib", "solve 00039-00000001.cat --acceptable Yes,Maybe").json()["agents"],
        31
    );
}
