//! Files that earlier releases wrote, in `tests/released`. They are never changed.

use kopt::report::Figures;

use crate::Folder;

fn with_files_of(release: &str) -> Folder {
    let folder = Folder::with_instances();
    folder.copy_files_of(&format!("tests/released/{release}"), ".");
    folder
}

#[test]
fn the_markets_and_results_of_0_1_0_open_and_hold() {
    let folder = with_files_of("0.1.0");
    for (market, rule) in [("colleges", "--max-size"), ("roommates", "")] {
        let old = folder.json(&format!("verify {market}.json {market}.result.json"), 0);
        assert_eq!(
            folder.json(&format!("solve {market}.json {rule}"), 0)["k"],
            old["k"]
        );
    }
    assert_eq!(
        folder.json("verify colleges.json colleges.matching.csv", 0)["k"],
        folder.json("solve colleges.json", 0)["k"]
    );
}

#[test]
fn the_logs_of_0_1_0_are_resumed_added_to_and_reported() {
    let folder = with_files_of("0.1.0");
    let figures = |log| {
        let rows = kopt::report::read_log(folder.path(log)).unwrap();
        rows.into_iter()
            .map(|row| (row.k, row.methods))
            .collect::<Vec<_>>()
    };
    let before = figures("all.csv");
    for (log, methods) in [
        ("all.csv", ""),
        ("all.csv", "--methods popular"),
        ("some.jsonl", "--methods min-k"),
    ] {
        assert!(
            folder
                .shown(
                    &format!("batch colleges.json roommates.json {methods} -o {log}"),
                    0
                )
                .contains("already had 2")
        );
    }
    assert_eq!(figures("all.csv"), before);
    folder.shown("batch colleges.json roommates.json -o some.jsonl", 0);
    let outline = |rows: Vec<(_, Vec<Figures>)>| {
        let is_old = |it: &&Figures| it.method != kopt::Method::TwoThirds;
        rows.into_iter()
            .map(move |(k, methods)| (k, methods.iter().filter(is_old).count()))
    };
    assert!(outline(figures("some.jsonl")).eq(outline(before)));
    assert!(
        folder
            .shown("report shard.jsonl -o page.html", 0)
            .contains("some seeds are missing")
    );
}

#[test]
fn the_proofs_and_logs_of_0_1_1_still_hold() {
    let folder = with_files_of("0.1.1");
    for name in ["colleges", "projects"] {
        let verify = format!("verify {name}.json {name}.result.json --proof {name}.proof");
        assert_eq!(folder.json(&verify, 0)["proof_holds"], true);
    }
    for log in ["log.csv", "log.jsonl"] {
        let resumed = folder.shown(&format!("batch colleges.json projects.json -o {log}"), 0);
        assert!(resumed.contains("already had 2"), "{resumed}");
    }
}

#[test]
fn an_old_log_gets_the_two_thirds_method_once_it_is_asked_for() {
    let folder = with_files_of("0.1.0");
    let has_it = || {
        let rows = kopt::report::read_log(folder.path("all.csv")).unwrap();
        rows.iter()
            .any(|row| row.figures(kopt::Method::TwoThirds).is_some())
    };
    folder.shown("batch roommates.json -o all.csv", 0);
    assert!(!has_it());
    folder.shown("batch roommates.json --methods two-thirds -o all.csv", 0);
    assert!(has_it());
}
