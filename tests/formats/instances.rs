//! kopt's own format.

use serde_json::json;

use crate::folder::{Folder, import, run_in};

fn house(rest: &str) -> String {
    format!(r#"{{"model": "house-allocation", {rest}}}"#)
}

#[test]
fn numbers_and_strings_are_one_name_and_keys_come_in_any_order() {
    let text = r#"{"objects": {"7": {"capacity": 2.0}, "8": {}}, "agents": {"a": [[7, 8.0]]}, "model": "house-allocation"}"#;
    let instance = import("m.json", text, "").json();
    assert_eq!(instance["agents"], json!({"a": [["7", "8"]]}));
    assert_eq!(
        instance["objects"],
        json!({"7": {"capacity": 2}, "8": {"capacity": 1}})
    );
}

#[test]
fn an_undeclared_name_is_placed_at_its_list_and_the_nearest_is_suggested() {
    let text = house(
        "\n\"agents\": {\"ann\": [\"Attic\"],\n\"bob\": [\"Atic\"]},\n\"objects\": {\"Attic\": {}}",
    );
    import("m.json", text, "").refuses(
        r#"m.json, line 3, column 5: agent "bob" lists "Atic", which is not a declared object; did you mean "Attic"?"#,
    );
}

#[test]
fn other_spellings_are_joined_to_a_declared_name_or_else_reported() {
    let agents = r#""agents": {"ann": ["Café", "Barn"], "bob": ["cafe\u0301 "]}"#;
    let declared = house(&format!(
        r#"{agents}, "objects": {{"Café": {{}}, "Barn": {{}}}}"#
    ));
    let instance = import("m.json", &declared, "")
        .says("1 name spelled in two ways")
        .json();
    assert_eq!(instance["agents"]["bob"], json!(["Café"]));
    assert_eq!(
        instance["objects"],
        json!({"Café": {"capacity": 1}, "Barn": {"capacity": 1}})
    );
    import("m.json", declared, "--exact-names").refuses("not a declared object");
    import("m.json", house(agents), "--strict")
        .refuses("1 name like another but for case, spacing or form");
}

#[test]
fn each_fault_is_refused_with_its_cause() {
    let object = |fields| house(&format!(r#""agents": {{}}, "objects": {{"X": {fields}}}"#));
    for (text, cause) in [
        (
            house(r#""agents": {"a": [], "a": []}"#),
            r#"agent "a" is defined twice"#,
        ),
        (
            house(r#""agents": {}, "agents": {}"#),
            r#"the key "agents" is given twice"#,
        ),
        (
            house(r#""agents": {}, "object": {}"#),
            r#"unknown key "object"; did you mean "objects"?"#,
        ),
        (
            house(r#""agents": {}, "couples": []"#),
            "does not support couples",
        ),
        (house(r#""agents": {"a": [[["X"]]]}"#), "ties do not nest"),
        (
            house(r#""agents": {"a": [1.10]}"#),
            "put such a name in quotes",
        ),
        (
            house(r#""agents": {"a": [123456789012345678901234567890]}"#),
            "put such a name in quotes",
        ),
        (
            house(r#""agents": {"a": null}"#),
            "expected a preference list",
        ),
        (
            house(r#""agents": {"a": {"capacity": 2}}"#),
            "does not support many-to-many",
        ),
        (house(r#""objects": {}"#), r#"needs the key "agents""#),
        (
            house(r#""new": 1, "format": 2"#),
            "format 2 is newer than this kopt",
        ),
        (
            house(r#""agents": {}"#) + "{}",
            "not valid JSON: trailing characters",
        ),
        (
            object(r#"{"capacity": -1}"#),
            r#"the capacity of "X" is -1, which is negative"#,
        ),
        (
            object(r#"{"capacity": 1.5}"#),
            r#"the capacity of "X" is 1.5, which is not a whole number"#,
        ),
        (
            object(r#"{"capacity": 1, "capacity": 2}"#),
            r#"the key "capacity" is given twice"#,
        ),
        (
            object(r#"{"lower_quota": 1}"#),
            r#"a lower quota is an object's "minimum""#,
        ),
        (
            object(r#"{"preferences": []}"#),
            "only the college-admission model",
        ),
        (
            r#"{"model": "mariage"}"#.into(),
            r#"did you mean "marriage"?"#,
        ),
        (r#"{"agents": {}}"#.into(), r#"the key "model" is missing"#),
        (
            r#"{"model": "marriage", "left": {}}"#.into(),
            r#"needs the key "right""#,
        ),
        (
            r#"{"model": "marriage", "matching": []}"#.into(),
            "where a market is expected",
        ),
        (" \n".into(), "the file is empty"),
    ] {
        import("m.json", text, "").refuses(cause);
    }
}

#[test]
fn repairs_are_warned_of_and_strict_refuses_them() {
    let text =
        r#"{"model": "roommates", "agents": {"a": ["a", "b", "b", "c"], "b": ["a"], "c": []}}"#;
    let run = import("m.json", text, "");
    run.says("1 listing of oneself")
        .says("1 choice repeated")
        .says("1 listing not returned");
    assert_eq!(
        run.json()["agents"],
        json!({"a": ["b"], "b": ["a"], "c": []})
    );
    import("m.json", text, "--strict").refuses("which --strict forbids");
}

#[test]
fn a_flag_that_would_have_no_effect_is_refused() {
    for (flags, cause) in [
        ("--capacity 2", "an instance is a whole market"),
        ("--unlisted last", "an instance is a whole market"),
        ("--layout pairs", "are for tables"),
        ("--acceptable 1", "--acceptable is for"),
        ("--model roommates", "but --model is roommates"),
    ] {
        import("m.json", house(r#""agents": {}"#), flags).refuses(cause);
    }
}

#[test]
fn standard_input_is_told_by_its_contents() {
    let inputs = [
        house(r#""agents": {"a": ["X"]}"#),
        "Name,Choice 1\na,X".into(),
        "a: [X]\n".into(),
    ];
    for input in inputs {
        assert_eq!(
            run_in(".".as_ref(), "import -", input.as_bytes()).json()["agents"],
            json!({"a": ["X"]})
        );
    }
}

#[test]
fn a_missing_or_foreign_file_is_named() {
    Folder::new()
        .attempt("import absent.json")
        .refuses("absent.json: ");
    import("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "")
        .refuses("old.xls: this is not a readable .xlsx workbook, nor .xls");
    import("m.json", b"\x1f\x8b\x08", "").refuses("compressed");
}

#[test]
fn yaml_keeps_names_that_look_like_numbers_and_a_quoted_capacity_is_one() {
    let text = "model: house-allocation\r\nagents: {žo: [3E2, 0x1F], 1e3: []} # 3E2\r\nobjects:\r\n  3E2: {capacity: '2'}\r\n  0x1F: {capacity: 1e1}";
    let instance = import("m.yaml", text, "").json();
    assert_eq!(
        instance["agents"],
        json!({"žo": ["3E2", "0x1F"], "1e3": []})
    );
    assert_eq!(
        instance["objects"],
        json!({"3E2": {"capacity": 2}, "0x1F": {"capacity": 10}})
    );
}

#[test]
fn a_slip_in_yaml_is_told_plainly() {
    for (agents, cause) in [
        (
            "  a: [X, Y\n  b: [X]",
            "a list that opens with [ lacks a comma or its ]",
        ),
        ("  a: X: Y", "this colon is out of place"),
        ("\ta: [X]", "indent with spaces"),
        ("  a: [X]\n b: [X]", "not indented like those above it"),
        ("  a: ['X]", "a quote is never closed"),
        ("  a:", "or [], but found nothing"),
        ("  a: X", r#"but found the text "X""#),
        (
            "  a: [true]",
            "but found the truth value true; put such a name in quotes",
        ),
    ] {
        import(
            "m.yaml",
            format!("model: house-allocation\nagents:\n{agents}"),
            "",
        )
        .refuses(cause);
    }
}
