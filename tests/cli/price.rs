//! What a lower k costs: the two limits, the curve, who gains, and people who have left.

use serde_json::json;

use crate::Folder;

const SCHOOLS: &str = "instances/schools.json";

#[test]
fn a_result_records_its_limits_and_is_held_to_them_and_proven() {
    let folder = Folder::with_instances();
    let limits = "--min-placed 175 --max-rank 3";
    let summary = folder.shown(
        &format!("solve {SCHOOLS} {limits} -o r.json --proof r.proof"),
        0,
    );
    assert!(summary.contains("Rules: at least 175 placed and nobody below rank 3."));
    let verified = folder.json(&format!("verify {SCHOOLS} r.json --proof r.proof"), 0);
    assert_eq!(verified["rules"], json!(["min_placed", "max_rank"]));

    folder.write(
        "other.json",
        folder
            .read("r.json")
            .replace("\"max_rank\":3", "\"max_rank\":1"),
    );
    assert!(
        folder
            .shown(&format!("verify {SCHOOLS} other.json"), 2)
            .contains("below the limit")
    );
    let refusal = folder.shown(&format!("verify {SCHOOLS} r.json --min-placed 199"), 2);
    assert!(refusal.contains("must place at least 199"));
    assert!(
        folder
            .shown(&format!("solve {SCHOOLS} --min-placed 189"), 1)
            .contains("at most 188 can be placed")
    );
    for command in ["solve", "compare"] {
        let refusal = folder.shown(
            &format!("{command} instances/marriage.json --min-placed 2"),
            2,
        );
        assert!(refusal.contains("only in house allocation"));
    }
    let compared = folder.json(&format!("compare {SCHOOLS} {limits}"), 0);
    assert_eq!(compared["methods"][0]["method"], "min-total-rank");
    assert_eq!(compared["methods"][1]["k"], verified["k"]);
}

#[test]
fn the_curve_is_written_in_each_format_and_drawn_in_the_report() {
    let folder = Folder::with_instances();
    let curve = folder.json(&format!("tradeoff {SCHOOLS} --points 2 -o c.csv"), 0);
    let largest = folder.json(&format!("solve {SCHOOLS} --max-size"), 0);
    assert_eq!(curve["points"][0]["k"], 68);
    assert_eq!(
        curve["points"][1],
        json!({"placed": 188, "k": largest["k"], "k_lower_bound": largest["k"], "status": "optimal"})
    );
    assert!(
        folder
            .read("c.csv")
            .starts_with("placed,k,k_lower_bound,status\n")
    );
    folder.shown(&format!("tradeoff {SCHOOLS} --points 2 -o c.svg"), 0);
    assert_eq!(folder.read("c.svg").matches("<circle").count(), 2);
    folder.shown(&format!("tradeoff {SCHOOLS} --min-placed 200"), 1);
    folder.shown(&format!("tradeoff {SCHOOLS} --time-limit 0"), 3);
    folder.shown(&format!("tradeoff {SCHOOLS} -o c.txt"), 2);
    folder.shown("tradeoff instances/marriage.json", 2);
    folder.shown(&format!("report {SCHOOLS} -o page.html"), 0);
    assert!(
        folder
            .read("page.html")
            .contains("What it costs to place more")
    );
}

fn with_three_rivals() -> Folder {
    let folder = Folder::new();
    let agents = json!({"ada": ["X"], "=ben": ["X"], "cem": ["X"], "dora": ["Y", "Z"]});
    folder.write(
        "m.json",
        json!({"model": "house-allocation", "agents": agents}).to_string(),
    );
    folder.write("held.csv", "ada,X\ndora,Z\n");
    folder
}

#[test]
fn people_are_told_apart_by_whether_they_gain() {
    let folder = with_three_rivals();
    folder.shown("verify m.json held.csv --people people.csv", 0);
    let expected = "\u{feff}Agent,Object,Rank,Gains\nada,X,1,never\n'=ben,,,sometimes\ncem,,,sometimes\ndora,Z,2,always\n";
    assert_eq!(folder.read("people.csv").replace('\r', ""), expected);
    assert!(
        folder
            .shown("verify m.json held.csv --people held.csv", 2)
            .contains("also an input")
    );
}

#[test]
fn a_report_counts_who_would_gain_and_lose_against_the_actual_outcome() {
    let folder = with_three_rivals();
    folder.shown("report m.json --matching held.csv -o page.html", 0);
    let page = folder.read("page.html");
    let is_ada_kept = page.contains("1 agent better off and\n0 worse off. Of those, 0 would");
    assert!(
        is_ada_kept || page.contains("2 agents better off and\n1 worse off. Of those, 1 would")
    );
}

#[test]
fn people_who_have_left_are_skipped_only_on_request() {
    let folder = with_three_rivals();
    folder.shown("solve m.json -o last.json", 0);
    folder.write(
        "less.json",
        json!({"model": "house-allocation", "agents": {"ada": ["X"], "=ben": ["X"], "cem": ["X"]}})
            .to_string(),
    );
    let refusal = folder.shown("solve less.json --fix last.json", 2);
    assert!(
        refusal.contains("for 4 agents, but the market has 3; if people"),
        "{refusal}"
    );
    for (flag, file) in [("--fix", "last.json"), ("--no-worse-than", "held.csv")] {
        let command = format!("solve less.json {flag} {file}");
        assert!(folder.shown(&command, 2).contains("--skip-absent"));
        let run = folder.run(&format!("{command} --skip-absent"), 0);
        assert!(
            run.messages
                .contains("not in the market, and skipped: \"dora\""),
            "{}",
            run.messages
        );
    }
}
