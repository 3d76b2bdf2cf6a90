//! Other tools' formats.

use serde_json::json;

use crate::folder::{Folder, import};

pub const ALGMATCH: &str = "3 2\n1 2 1\n2 (1 2)\n3 1\n1 2 (3 2) 1\n2 1 1 2\n";
pub const MATCHINGPROBLEMS: &str =
    "3 2\n1: 2 1\n2: (1 2)\n3: 1\n1: 0: 2: (3 2) 1\n2: 0: 1: 1 2\n\nseed: 4\n";
pub const GRAPHMATCHING: &str = "# a market\n@PartitionA 1, 2, 3; @End\n@PartitionB 1 (0, 2), 2; @End
@PreferenceListsA 1: 2, 1; 2: (1, 2);\n3: 1; @End\n@PreferenceListsB 1: (3, 2), 1; 2: 1, 2; # last\n@End";
pub const MAPS: &str = "residents:\n  1: [2, 1]\n  '2': [[1, 2]]\n  3:\n    - 1
hospitals:\n  1: [[3, 2], 1]\n  2: [1, 2]\ncapacities: {1: 2, 2: 1}\n";
pub const PREFLIB: &str = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3
# ALTERNATIVE NAME 1: Art\n# ALTERNATIVE NAME 2: Bio\n# ALTERNATIVE NAME\u{a0}3: C: basics\n2: 3,{1,2}\n1: 2\n";
pub const CATEGORIES: &str = "# DATA TYPE: cat\n# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 3
# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: Maybe\n# CATEGORY NAME 3: No\n1: 2,{1,3},{}\n1: {},3,{1,2}\n";

#[test]
fn one_market_reads_alike_from_every_tool() {
    let expected = json!({
        "format": 1,
        "model": "college-admission",
        "students": {"1": ["2", "1"], "2": [["1", "2"]], "3": ["1"]},
        "colleges": {
            "1": {"capacity": 2, "preferences": [["2", "3"], "1"]},
            "2": {"capacity": 1, "preferences": ["1", "2"]},
        },
    });
    let json_maps = serde_norway::from_str::<serde_norway::Value>(MAPS)
        .map(|maps| json!(maps).to_string())
        .unwrap();
    assert_eq!(
        import("m.txt", ALGMATCH, "--model college-admission").json(),
        expected
    );
    for text in [MATCHINGPROBLEMS, GRAPHMATCHING, MAPS, &json_maps] {
        assert_eq!(import("m.txt", text, "").json(), expected, "{text}");
    }
    let apart = Folder::new()
        .with("r.yml", "1: [2, 1]\n2: [[1, 2]]\n3: [1]")
        .with("h.json", r#"{"1": [[3, 2], 1], "2": [1, 2]}"#)
        .with("c.yml", "1: 2\n2: 1");
    assert_eq!(
        apart
            .attempt("import r.yml --priorities h.json --capacities c.yml")
            .json(),
        expected
    );
}

#[test]
fn two_sided_markets_are_read_as_such() {
    let marriage = import("m.txt", "2 1\n1 1\n2 1\n1 2 1\n", "--model marriage").json();
    assert_eq!(marriage["right"], json!({"1": ["2", "1"]}));
    let roommates = import("m.txt", "1 2 3\n2 1\n3 1\n", "--model roommates").json();
    assert_eq!(
        roommates["agents"],
        json!({"1": ["2", "3"], "2": ["1"], "3": ["1"]})
    );
    assert_eq!(
        import("m.yaml", "suitors: {a: [x]}\nreviewers: {x: [a]}", "").json()["model"],
        "marriage"
    );
}

#[test]
fn hospitals_without_lists_are_objects() {
    let instance = import("m.txt", "1 1\n1: 1\n1: 0: 3:\n", "").json();
    assert_eq!(
        (&instance["agents"], &instance["objects"]),
        (&json!({"1": ["1"]}), &json!({"1": {"capacity": 3}}))
    );
}

#[test]
fn lower_quotas_are_minimums() {
    for text in [
        MATCHINGPROBLEMS.replace("1: 0: 2", "1: 1: 2"),
        GRAPHMATCHING.replace("(0, 2)", "(1, 2)"),
    ] {
        assert_eq!(
            import("m.txt", text, "").json()["colleges"]["1"]["minimum"],
            1
        );
    }
}

#[test]
fn lecturers_are_groups_whose_projects_inherit_their_lists() {
    let algmatch = "2 2 1\n1 1 2\n3 1\n1 2 1\n2 1 1\n1 2 3 1\n";
    let matchingproblems = "2 2 1\n1: 1 2\n3: 1\n1: 0: 2: 1\n2: 0: 1: 1\n1: 0: 2: 2: 3 1\n";
    let records = r#"{"students": {"1": [1, 2], "3": [1]},
        "projects": {"1": {"capacity": 2, "lecturer": 1}, "2": {"capacity": 1, "lecturer": 1}},
        "lecturers": {"1": {"capacity": 2, "preferences": [3, 1]}}}"#;
    let maps = "student_prefs: {1: [1, 2], 3: [1]}\nsupervisor_prefs: {1: [3, 1]}\nproject_supervisors: {1: 1, 2: 1}
project_capacities: {1: 2, 2: 1}\nsupervisor_capacities: {1: 2}";
    for text in [algmatch, matchingproblems, records, maps] {
        let instance = import("m.txt", text, "").json();
        assert_eq!(
            instance["groups"],
            json!({"1": {"capacity": 2, "members": ["1", "2"]}}),
            "{text}"
        );
        assert_eq!(
            instance["colleges"]["1"],
            json!({"capacity": 2, "preferences": ["3", "1"]}),
            "{text}"
        );
    }
    import(
        "m.txt",
        matchingproblems.replace("1: 0: 2: 2:", "1: 1: 2: 2:"),
        "",
    )
    .refuses("lower quotas for supervisors");
}

#[test]
fn preflib_counts_are_voters() {
    let instance = import("p.toi", PREFLIB, "--capacity 2").json();
    let shared = json!(["C: basics", ["Art", "Bio"]]);
    assert_eq!(
        instance["agents"],
        json!({"voter 1": shared, "voter 2": shared, "voter 3": ["Bio"]})
    );
    assert_eq!(instance["objects"]["Art"], json!({"capacity": 2}));
}

#[test]
fn preflib_categories_are_chosen_by_name_or_number() {
    let agents = import("p.cat", CATEGORIES, "--acceptable yes,2").json()["agents"].take();
    assert_eq!(
        agents,
        json!({"voter 1": ["2", ["1", "3"]], "voter 2": ["3"]})
    );
    import("p.cat", CATEGORIES, "").refuses(r#"the categories are "Yes", "Maybe", "No""#);
    import("p.cat", CATEGORIES, "--acceptable 4").refuses(r#"--acceptable names "4""#);
}

#[test]
fn each_fault_is_refused_with_its_cause() {
    for (text, cause) in [
        (ALGMATCH.to_owned(), "give --model"),
        (
            MATCHINGPROBLEMS.replace("3 2\n", "3 1\n"),
            "line 1: the header counts 3 and 1 members, but more",
        ),
        (
            MATCHINGPROBLEMS.replace("(1 2)", "(1 2"),
            r#"line 3: expected a name or ")", but nothing follows"#,
        ),
        (
            MATCHINGPROBLEMS.replace("3: 1", "3: 9"),
            r#"line 4: m.txt declares no college "9""#,
        ),
        (
            GRAPHMATCHING.replace("A 1,", "A 1 (2),"),
            "does not support many-to-many",
        ),
        (GRAPHMATCHING.replace(" (0, 2)", ""), "--model marriage"),
        (
            GRAPHMATCHING.replace("3: 1;", "2: 1;"),
            r#"line 5: "2" has two lists"#,
        ),
        (GRAPHMATCHING.replace("3: 1;", "3: 1"), r#"found "@End""#),
        (format!("{MAPS}couples: []"), "does not support couples"),
        (MAPS.replace("'2'", "'1'"), r#""1" is defined twice"#),
        (
            MAPS.replace(", 2: 1}", "}"),
            r#""capacities" of m.txt declares no college "2""#,
        ),
        (
            PREFLIB.replace("1: 2\n", ""),
            "the header counts 3 voters, but the lists are those of 2",
        ),
        (
            PREFLIB.replace("1: 2\n", "1: 4\n"),
            r#"line 8: "4" is not an alternative from 1 to 3"#,
        ),
        (PREFLIB.replace("toi", "wmd"), r#"type "wmd" is not read"#),
    ] {
        import("m.txt", text, "").refuses(cause);
    }
    import("m.txt", MATCHINGPROBLEMS, "--capacity 1").refuses("has capacities of its own");
}

#[test]
fn sections_come_in_any_order_and_alternatives_may_count_from_zero() {
    let backward = "@PreferenceListsB h: b, a; @End\n@PartitionB h (2); @End @PreferenceListsA a: h; b: h; @End @PartitionA a, b; @End";
    assert_eq!(
        import("m.txt", backward, "").json()["colleges"],
        json!({"h": {"capacity": 2, "preferences": ["b", "a"]}})
    );
    let from_zero =
        "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 0: Kiln\n# ALTERNATIVE NAME 1: Loom\n1: 1,0";
    assert_eq!(import("p.soc", from_zero, "").lists(), "voter 1:Loom>Kiln");
}

#[test]
fn lists_that_a_generator_has_copied_to_the_houses_are_asked_about() {
    let houses = "3 2\n1: 1 2\n2: 2\n3: 2 1\n1: 0: 1: 2 1\n2: 0: 2: 2 1\n";
    assert_eq!(
        import("m.txt", houses, "").advice(),
        ["--model house-allocation", "--model college-admission"]
    );
    assert_eq!(
        import("m.txt", houses, "--model house-allocation").lists(),
        "1:1>2 2:2 3:2>1"
    );
}
