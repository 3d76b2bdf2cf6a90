//! `--proof`, and the proofs in `tests/proofs`.

use std::path::Path;

use serde_json::json;

use crate::{Folder, ROOT};

fn with_proofs() -> Folder {
    let folder = Folder::with_instances();
    for proofs in ["tests/proofs", "tests/proofs/bad"] {
        folder.copy_files_of(proofs, ".");
    }
    folder
}

#[track_caller]
fn assert_refused(folder: &Folder, arguments: &str, cause: &str) {
    let message = folder.shown(arguments, 2);
    assert!(message.contains(cause), "{arguments}: {message}");
}

#[test]
fn the_proofs_of_format_1_hold() {
    let folder = with_proofs();
    for (market, name) in [
        ("plain", "plain"),
        ("plain", "max-size"),
        ("rules", "rules"),
    ] {
        let printed = folder.json(
            &format!("verify {market}.json {name}.result.json --proof {name}.proof"),
            0,
        );
        assert_eq!(
            [&printed["proof_holds"], &printed["k_lower_bound"]],
            [&json!(true), &printed["k"]]
        );
    }
    folder.write(
        "windows.proof",
        format!(
            "\u{feff}{}",
            folder.read("plain.proof").replace('\n', "\r\n")
        ),
    );
    folder.shown(
        "verify plain.json plain.result.json --proof windows.proof",
        0,
    );
}

#[test]
fn every_bad_proof_is_refused_with_its_line_and_its_cause() {
    let folder = with_proofs();
    let causes = [
        ("branch-without-case", "line 21: "),
        ("changed-rent", "shows only that no k is below"),
        ("changed-toll", "has a way that costs less than its value"),
        ("changed-value", "has a way that costs less than its value"),
        ("cut-short", "cut short"),
        ("later-format", "line 1: "),
        (
            "low-budget",
            "line 30: the proof does not hold: cohort 8 has a toll too many",
        ),
        ("missing-branch", "shows only that no k is below"),
        ("more-after-the-end", "more follows"),
        ("of-another-market", "line 7: "),
        (
            "relabelled-rule",
            "line 4: the proof does not hold: the rents leave a slack",
        ),
        ("slightly-low-budget", "shows only that no k is below"),
        (
            "wrong-last-chance",
            "cohort 7 has no seat that is its last chance",
        ),
        ("wrong-split", "cannot be parted"),
        ("wrongly-ample", "object 0 is not ample"),
        ("wrongly-forced", "line 30: "),
        (
            "wrongly-overpriced",
            "line 6: the proof does not hold: object 0 is not overpriced",
        ),
        ("wrongly-underpriced", "object 2 is not underpriced"),
    ];
    assert_eq!(
        std::fs::read_dir(Path::new(ROOT).join("tests/proofs/bad"))
            .unwrap()
            .count(),
        causes.len()
    );
    for (name, cause) in causes {
        let message = folder.shown(
            &format!("verify plain.json plain.result.json --proof {name}.proof"),
            2,
        );
        assert!(
            message.starts_with(&format!("error: {name}.proof, line ")) && message.contains(cause),
            "{message}"
        );
    }
    assert_refused(
        &folder,
        "verify plain.json plain.result.json --proof max-size.proof",
        "under other rules",
    );
    assert_refused(
        &folder,
        "verify plain.json plain.result.json --proof rules.proof",
        "for another market",
    );
}

#[test]
fn a_word_too_many_is_refused() {
    let folder = with_proofs();
    let lines = [
        ("begin", "begin 3"),
        ("end", "end 3"),
        ("paid:8", "paid:8 7"),
        ("trim 6", "trim +6"),
    ];
    for (good, bad) in lines.into_iter().chain([
        ("9729,4574", "9729,4574,0"),
        (" 9952 ", " 9952,0,0,0,0,0,0 "),
    ]) {
        folder.write(
            "wordy.proof",
            folder.read("plain.proof").replacen(good, bad, 1),
        );
        assert_refused(
            &folder,
            "verify plain.json plain.result.json --proof wordy.proof",
            "does not hold",
        );
    }
}

#[test]
fn a_proof_beyond_the_limits_is_refused() {
    let folder = with_proofs();
    let verify = "verify plain.json plain.result.json --proof";
    folder.write(
        "deep.proof",
        format!(
            "kopt proof 1\nmarket 22 12 88\nrules\nbegin\n{}",
            "case paid:0\n".repeat(100_000)
        ),
    );
    assert_refused(
        &folder,
        &format!("{verify} deep.proof"),
        "line 105: the proof does not hold: proofs are nested",
    );
    std::fs::File::create(folder.path("large.proof"))
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    assert_refused(
        &folder,
        &format!("{verify} large.proof"),
        "larger than 1024 MiB",
    );
    folder.write(
        "large.proof",
        folder
            .read("plain.proof")
            .replace("trim 13", "trim 1099511627777"),
    );
    assert_refused(
        &folder,
        &format!("{verify} large.proof"),
        "from -2^40 to 2^40",
    );
}

#[test]
fn a_result_that_claims_more_than_its_proof_gives_is_refused() {
    let folder = Folder::with_instances();
    let market = "instances/schools.json";
    let mut result = folder.json(
        &format!("solve {market} --time-limit 0 --proof early.proof"),
        3,
    );
    folder.write("early.json", result.to_string());
    assert!(
        folder
            .shown(
                &format!("verify {market} early.json --proof early.proof"),
                0
            )
            .ends_with("has a k below 1.\n")
    );
    (result["k_lower_bound"], result["status"]) = (result["k"].clone(), json!("optimal"));
    folder.write("false.json", result.to_string());
    folder.shown(
        &format!("solve {market} --proof whole.proof -o matching.csv"),
        0,
    );
    assert_refused(
        &folder,
        &format!("verify {market} false.json --proof early.proof"),
        "no k is below 1",
    );
    assert_refused(
        &folder,
        &format!("verify {market} matching.csv --proof whole.proof"),
        "states no lower bound",
    );
    folder.write("bare.json", r#"{"matching": []}"#);
    assert_refused(
        &folder,
        &format!("verify {market} bare.json --proof whole.proof"),
        "states no \"k_lower_bound\"",
    );
}

#[test]
fn a_no_is_proven() {
    let folder = Folder::with_instances();
    folder.shown(
        "solve instances/schools.json --k 67 -o no.json --proof no.proof",
        1,
    );
    assert_eq!(
        folder.json("verify instances/schools.json no.json --proof no.proof", 0)["k_lower_bound"],
        68
    );
    let market = r#"{"model": "house-allocation", "agents": {"a": ["X"]}, "objects": {"X": {"capacity": 3, "minimum": 2}}}"#;
    folder.write("m.json", market);
    folder.shown("solve m.json -o none.json --proof none.proof", 1);
    let verify = "verify m.json none.json --proof none.proof";
    assert_eq!(
        folder.shown(verify, 0),
        "The proof holds: no matching meets the rules.\n"
    );
    folder.write("m.json", market.replace("\"minimum\": 2", "\"minimum\": 1"));
    assert_refused(&folder, verify, "the proof does not hold");
}

#[test]
fn what_no_engine_can_justify_is_refused_by_name_and_nothing_is_written() {
    let folder = Folder::with_instances();
    for (arguments, cause) in [
        (
            "solve instances/marriage.json --formulation cores --proof p",
            "for the cores engine",
        ),
        (
            "solve instances/schools.json --stable --proof p",
            "for stable matchings",
        ),
        (
            "solve instances/schools.json --formulation split --proof p",
            "for the split engine",
        ),
        (
            "solve instances/schools.json --proof ./p.json -o p.json",
            "a file of its own",
        ),
        (
            "solve instances/schools.json --proof instances/schools.json",
            "it is also an input",
        ),
        (
            "compare instances/schools.json --methods min-k-stable --save . --proof",
            "for stable matchings",
        ),
    ] {
        assert_refused(&folder, arguments, cause);
    }
    assert_eq!(std::fs::read_dir(folder.root()).unwrap().count(), 1);
}

#[test]
fn a_batch_adds_proofs_to_the_matchings_that_it_has_saved() {
    let folder = Folder::with_instances();
    let batch = "batch instances/houses.json --methods popular,min-k,min-k-max-size --save out -o log.jsonl";
    folder.shown(batch, 0);
    assert!(
        !folder
            .shown(&format!("{batch} --proof"), 0)
            .contains("already")
    );
    assert!(
        folder
            .shown(&format!("{batch} --proof"), 0)
            .contains("already had 1")
    );
    let saved = kopt::report::read_log(folder.path("log.jsonl"))
        .unwrap()
        .remove(0)
        .witnesses
        .unwrap();
    for method in ["min-k", "min-k-max-size"] {
        folder.shown(
            &format!(
                "verify instances/houses.json {saved}/{method}.json --proof {saved}/{method}.proof"
            ),
            0,
        );
    }
}
