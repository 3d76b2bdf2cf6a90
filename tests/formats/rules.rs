//! Minimums, groups and promises, from the user's files to what is handed out.

use calamine::{Reader, Xlsx};
use itertools::Itertools;
use serde_json::json;

use crate::folder::{Folder, import};

const FORM: &str = "Timestamp,Student,Email,Project 1,Project 2
2026-01-05 09:00,ada,ada@example.org,Clay,Film
2026-01-05 09:01,bo,=bo@example.org,Clay,Judo
2026-01-05 09:02,cy,cy@example.org,Film,Clay
2026-01-05 09:03,dee,dee@example.org,Film,";
const SEATS: &str = "Project,Seats,Least,Supervisor,Load\nClay,4,2,Ng,3\nFilm,2,,Ng,\nJudo,2,2,,";
const MARKET: &str = "form.csv --capacities seats.csv --minimum-column Least --optional \
                      --group-column Supervisor --group-capacity-column Load";

fn course() -> Folder {
    Folder::new()
        .with("form.csv", FORM)
        .with("seats.csv", SEATS)
}

#[test]
fn quotas_come_from_columns_and_survive_an_instance() {
    let instance = course().attempt(&format!("import {MARKET}")).json();
    assert_eq!(
        instance["objects"]["Clay"],
        json!({"capacity": 4, "minimum": 2, "optional": true})
    );
    assert_eq!(
        instance["groups"],
        json!({"Ng": {"capacity": 3, "members": ["Clay", "Film"]}})
    );
    assert_eq!(import("m.json", instance.to_string(), "").json(), instance);

    let apart = course()
        .with(
            "seats.csv",
            "Project,Seats,Tutor\nClay,4,Ng\nFilm,2,Ng\nJudo,2,",
        )
        .with("l.yaml", "Ng: 3");
    let run = apart.attempt(
        "import form.csv --capacities seats.csv --group-column Tutor --group-capacities l.yaml",
    );
    assert_eq!(run.json()["groups"], instance["groups"]);
}

#[test]
fn a_rule_that_cannot_be_meant_is_refused() {
    for (seats, cause) in [
        (
            SEATS.replace("Ng,\n", "Ng,4\n"),
            r#"line 3: the group "Ng" has two capacities, 3 and 4"#,
        ),
        (
            SEATS.replace("Ng,3", "Ng,"),
            r#"the group "Ng" has no capacity"#,
        ),
        (SEATS.replace(",,Ng", ",,ng"), "differ only in case"),
        (
            SEATS.replace("4,2", "4,two"),
            r#"the minimum of "Clay" is "two""#,
        ),
    ] {
        course()
            .with("seats.csv", seats)
            .attempt(&format!("import {MARKET}"))
            .refuses(cause);
    }
    course()
        .attempt("import form.csv --optional")
        .refuses("there are none");
    course()
        .attempt("import form.csv --group-column 2")
        .refuses("--group-column needs");
    let groups =
        json!({"a": {"capacity": 1, "members": ["X"]}, "b": {"capacity": 1, "members": ["X"]}});
    let instance = json!({"model": "house-allocation", "agents": {"ada": ["X"]}, "groups": groups});
    import("m.json", instance.to_string(), "").refuses("may be in only one");
}

#[test]
fn the_workbook_has_a_list_for_each_project_and_the_unplaced() {
    let folder = course().with("fixed.csv", "Student,Project\ncy,Film");
    folder
        .attempt(&format!(
            "solve {MARKET} --fix fixed.csv --max-size -o out.xlsx --json"
        ))
        .json();
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path("out.xlsx")).unwrap();
    let mut sheet = |name| {
        workbook
            .worksheet_range(name)
            .unwrap()
            .rows()
            .map(|row| row.iter().join("|"))
            .collect_vec()
    };
    let lists = [
        "Project|Seats|Empty seats|Remark|Rank|Student|Email",
        "Clay|4|2|the group Ng is full|1|ada|ada@example.org",
        "Clay|4|2|the group Ng is full|1|bo|=bo@example.org",
        "Film|2|1|the group Ng is full|1|cy|cy@example.org",
        "Judo|2|2|closed: it needs 2|||",
    ];
    assert_eq!(sheet("By project"), lists);
    assert_eq!(
        sheet("Unplaced"),
        ["Student|Email|Choices listed", "dee|dee@example.org|1"]
    );
    assert_eq!(
        folder
            .attempt(&format!("verify {MARKET} out.xlsx --json"))
            .json()["k"],
        2
    );
}

#[test]
fn a_table_carries_who_people_are_and_reads_back() {
    let folder = course();
    let k = folder
        .attempt(&format!(
            "solve {MARKET} --nouns pupil,club -o out.csv --json"
        ))
        .json()["k"]
        .take();
    let text = std::fs::read_to_string(folder.path("out.csv")).unwrap();
    assert!(
        text.starts_with("\u{feff}Pupil,Club,Rank,Email\r\n")
            && text.contains(",'=bo@example.org\r\n"),
        "{text}"
    );
    assert_eq!(
        folder
            .attempt(&format!("verify {MARKET} out.csv --json"))
            .json()["k"],
        k
    );
}

#[test]
fn the_report_has_the_lists_in_the_users_nouns() {
    let folder = course().with("real.csv", "ada,Clay\nbo,Clay\ncy,Film");
    let page = folder
        .attempt(&format!("report {MARKET} --matching real.csv --emails"))
        .output;
    for part in [
        "one of the 4 students at a time could get a better project",
        "dee (dee@example.org)",
        "closed: it needs 2",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert!(
        !folder
            .attempt(&format!("report {MARKET} --matching real.csv"))
            .output
            .contains("example.org")
    );
}

#[test]
fn a_result_is_held_to_its_rules() {
    let folder = course()
        .with("before.csv", "cy,Film")
        .with("other.csv", "ada,Clay\ncy,Clay\ndee,Film");
    let mut result = folder
        .attempt(&format!("solve {MARKET} --no-worse-than before.csv --json"))
        .json();
    assert_eq!(
        json!([
            result["no_worse_than"],
            result["groups"],
            result["minimums"]
        ]),
        json!([[["cy", "Film"]], true, true])
    );
    let folder = folder.with("r.json", result.to_string());
    folder
        .attempt("verify form.csv r.json --capacity 4")
        .refuses("the result is for a market with groups");
    result["fix"] = json!([["bo", "Judo"]]);
    let folder = folder
        .with("r.json", result.to_string())
        .with("lone.csv", "ada,Clay");
    folder
        .attempt(&format!("verify {MARKET} r.json"))
        .refuses(r#""bo" is fixed to "Judo""#);
    folder
        .attempt(&format!(
            "verify {MARKET} other.csv --no-worse-than before.csv"
        ))
        .refuses("is now worse off");
    folder
        .attempt(&format!("verify {MARKET} lone.csv"))
        .refuses("is below its minimum");
    folder
        .attempt(&format!("import {MARKET} --fix lone.csv"))
        .refuses("an instance does not hold --fix");
}

#[test]
fn rules_that_nothing_meets_give_no_and_the_cause() {
    let run = course().attempt(&format!("solve {}", MARKET.replace("--optional", "")));
    assert_eq!(run.code, Some(1));
    assert!(
        run.output
            .contains(r#"The cause: "Judo" needs 2, and only 1 student lists it."#),
        "{}",
        run.output
    );
}

#[test]
fn a_mechanism_that_cannot_respect_a_rule_is_left_out_with_the_reason() {
    let omitted = |flags: &str| {
        course()
            .with("f.csv", "ada,Film")
            .attempt(&format!("compare {flags} --json"))
            .json()["omitted"]
            .take()
    };
    let reasons = |flags| {
        omitted(flags)
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["reason"].to_string())
            .unique()
            .join(" ")
    };
    assert_eq!(reasons(MARKET), r#""ignores-groups" "ignores-minimums""#);
    assert_eq!(reasons("form.csv --fix f.csv"), r#""ignores-fix""#);
}
