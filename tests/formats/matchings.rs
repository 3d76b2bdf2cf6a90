//! Matchings and results, out and in again.

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::folder::Folder;

const MARKET: &str = r#"{"model": "house-allocation", "agents": {"Žofie": ["=1+1", "Y"], "bob": ["=1+1"], "cy": []}}"#;
const THREE_ALIKE: &str =
    r#"{"model": "house-allocation", "agents": {"1": [1, 2, 3], "2": [1, 2, 3], "3": [1, 2, 3]}}"#;

fn solved(market: &str, output: &str) -> Folder {
    let folder = Folder::new().with("m.json", market);
    folder
        .attempt(&format!("solve m.json --max-size --json -o {output}"))
        .json();
    folder
}

#[test]
fn csv_has_a_byte_order_mark_ranks_the_unplaced_and_no_formulas() {
    let text = std::fs::read_to_string(solved(MARKET, "out.csv").path("out.csv")).unwrap();
    assert_eq!(
        text,
        "\u{feff}Agent,Object,Rank\r\nŽofie,Y,2\r\nbob,'=1+1,1\r\ncy,,\r\n"
    );
}

#[test]
fn a_marriage_table_has_both_ranks_and_the_unplaced_of_both_sides() {
    let market =
        r#"{"model": "marriage", "left": {"a": ["x"], "b": []}, "right": {"x": ["a"], "y": []}}"#;
    let text = std::fs::read_to_string(solved(market, "out.csv").path("out.csv")).unwrap();
    assert_eq!(
        text,
        "\u{feff}Left,Right,Left's rank,Right's rank\r\na,x,1,1\r\nb,,,\r\n,y,,\r\n"
    );
}

#[test]
fn a_workbook_holds_names_as_text_and_ranks_as_numbers() {
    let folder = solved(MARKET, "out.xlsx");
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path("out.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Matching").unwrap();
    assert_eq!(
        sheet[2],
        [Data::from("bob"), Data::from("=1+1"), Data::from(1.0)]
    );
    assert_eq!(sheet[3], [Data::from("cy"), Data::Empty, Data::Empty]);
    assert!(workbook.worksheet_formula("Matching").unwrap().is_empty());
}

#[test]
fn a_table_without_a_matching_is_not_read_as_an_empty_one() {
    let cycle =
        r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#;
    let folder = Folder::new().with("m.json", cycle);
    assert_eq!(
        folder.attempt("solve m.json --stable -o out.csv").code,
        Some(1)
    );
    folder
        .attempt("verify m.json out.csv")
        .refuses("holds no matching");
}

#[test]
fn matchings_are_read_as_people_write_them() {
    for (name, text) in [
        (
            "o.json",
            r#"{"matching": [[1, 2], ["2", 3.0], [3, null]], "note": "by lot"}"#,
        ),
        ("o.csv", "1,2\n2,3"),
        ("o.csv", "Object,Agent\n2,1.0\n3,2\n-,3"),
        ("o.csv", "wer;was\n01;2\n2;3"),
    ] {
        let run = Folder::new()
            .with("m.json", THREE_ALIKE)
            .with(name, text)
            .attempt(&format!("verify m.json {name} --json"));
        assert_eq!(
            run.json()["deviation"],
            json!([["1", "1"], ["2", "2"], ["3", "3"]]),
            "{text}"
        );
    }
}

#[test]
fn what_is_no_matching_is_refused_at_its_row() {
    for (rows, cause) in [
        (
            "Žofie,Y\nbob,Y",
            r#"o.csv, line 3: "bob" and "Y" are not an acceptable pair"#,
        ),
        ("Žofie,=1+1\nbob,=1+1", r#"line 3: "=1+1" is over capacity"#),
        ("Žofie,Y\nŽofie,=1+1", r#"line 3: "Žofie" is matched twice"#),
        ("Žofie,\nŽofie,Y", r#"line 3: "Žofie" is matched twice"#),
        (
            "Zofie,Y",
            r#"line 2, column "Agent": the market has no agent "Zofie"; did you mean "Žofie"?"#,
        ),
    ] {
        let folder = Folder::new()
            .with("m.json", MARKET)
            .with("o.csv", format!("Agent,Object\n{rows}"));
        folder.attempt("verify m.json o.csv").refuses(cause);
    }
}

#[test]
fn a_respelled_name_is_warned_of() {
    let folder = Folder::new()
        .with("m.json", MARKET)
        .with("o.csv", "ŽOFIE,Y");
    assert_eq!(
        folder
            .attempt("verify m.json o.csv")
            .says("warning: o.csv: 1 name spelled in two ways")
            .code,
        Some(0)
    );
    folder
        .attempt("verify m.json o.csv --strict")
        .refuses("--strict forbids");
}

#[test]
fn an_altered_result_is_refused_for_the_right_reason() {
    let folder = solved(THREE_ALIKE, "r.json");
    assert!(
        folder
            .attempt("verify m.json r.json")
            .output
            .contains("is 3, as the file says")
    );
    let result: Value =
        serde_json::from_slice(&std::fs::read(folder.path("r.json")).unwrap()).unwrap();
    for (changes, reason) in [
        (json!({"format": 2}), "newer than this kopt"),
        (json!({"model": "roommates"}), "for a roommates market"),
        (json!({"agents": 4}), "for 4 agents"),
        (
            json!({"k": 2}),
            "k is given as 2, but the deviation makes 2 better off",
        ),
        (json!({"k": null}), r#"it has no "k""#),
        (
            json!({"k": 2, "deviation": null}),
            "k is given as 2, but the matching's is 3",
        ),
        (json!({"deviation": []}), "the deviation makes 0 better off"),
        (json!({"certificate": {}}), "does not cover"),
        (
            json!({"certificate": {"agents": {"1": 1, "2": 1, "3": 1}}}),
            "the certificate's price is 3",
        ),
        (json!({"k_lower_bound": 4}), "above the matching's own k"),
        (json!({"k_lower_bound": 2}), "its status does not follow"),
        (
            json!({"status": "infeasible"}),
            "its status does not follow",
        ),
        (json!({"requested_k": 2}), "its status does not follow"),
        (
            json!({"matching": [[1, 1]]}),
            "another matching places more",
        ),
        (
            json!({"matching": [[1, 1]], "stable": true}),
            "has a blocking pair",
        ),
        (json!({"matching": [[1, 1], [2, 1]]}), "over capacity"),
        (json!({"matching": [[1, 1, 1]]}), "a pair is two names"),
        (json!({"matching": null}), "holds no matching"),
    ] {
        let mut altered = result.clone();
        altered
            .as_object_mut()
            .unwrap()
            .extend(changes.as_object().unwrap().clone());
        std::fs::write(folder.path("altered.json"), altered.to_string()).unwrap();
        folder.attempt("verify m.json altered.json").refuses(reason);
    }
}
