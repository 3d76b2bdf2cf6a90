//! What a table means, and what must be asked.

use serde_json::{Value, json};

use crate::folder::{Folder, table};

/// Imports `t.csv`, with `s.csv` beside it.
fn two_tables(main: &str, side: &str, flags: &str) -> crate::folder::Run {
    Folder::new()
        .with("t.csv", main)
        .with("s.csv", side)
        .attempt(&format!("import t.csv {flags}"))
}

fn agents(contents: &str, flags: &str) -> Value {
    table(contents, flags).json()["agents"].take()
}

#[test]
fn every_layout_gives_the_same_lists() {
    for (contents, flags) in [
        ("Name,1st choice,2nd choice\nann,X,Y\nbob,Y\ncy", ""),
        ("Name,Choice 2,Choice 1\nann,Y,X\nbob,N/A,Y\ncy,,", ""),
        (
            "Name,School 1,School 2,Notes\nann,X,Y,late\nbob,,Y,\ncy,,,",
            "",
        ),
        ("Name,Rooms [1st],Rooms [2nd]\nann,X,Y\nbob,Y,\ncy,,", ""),
        (
            "Name,Ranking of rooms\nann,X;Y;\nbob,Y;\ncy,",
            "--layout choices --choice-columns 2",
        ),
        ("Name,Choices\nann,X,Y\nbob,Y\ncy", "--choice-columns 2.."),
        ("ann,X,Y\nbob,Y\ncy", ""),
        (
            "StudentNo,Late,X,Y\nann,no,1st,2nd\nbob,no,,1st\ncy,no,,",
            "",
        ),
        (",ann,X,Y\n,bob,Y\n,cy", ""),
        (
            "Any comments?,Email Address,Q [X],Q [Y]\nno,ann,1st,2nd\n,bob,,1st\n,cy,,",
            "",
        ),
        (
            "Diet,What is your name?,Choice 1,Choice 2\nnuts,ann,X,Y\nfish,bob,Y,\negg,cy,,",
            "",
        ),
        (",name,choice1,choice2\n0,ann,X,Y\n1,bob,Y,\n2,cy,,", ""),
        ("room,rank,student\nY,7,ann\nY,2nd,bob\nX,3.0,ann\n,,cy", ""),
        ("student,room,score\nann,Y,0\nann,X,2\nbob,Y,-1\ncy,,", ""),
        (
            "student,room,preference\nann,Y,2\nann,X,1\nbob,Y,1\ncy,,",
            "",
        ),
        ("student,room\nann,X\nbob,Y\nann,Y\ncy,", "--layout pairs"),
        ("ann,X,5\nann,Y,4\nbob,Y,5\ncy", "--score-column 3"),
        (",X,Y\nann,1,3\nbob,,1\ncy,-,-", "--layout rank-grid"),
        (
            "Name,X,Y\nann,First choice,Second choice\nbob,,1st\ncy,,",
            "",
        ),
        (
            "Time,Name,Rank them [X],Rank them [Y]\n9:00,ann,1,2\n9:01,bob,,1\n9:02,cy,,",
            "",
        ),
        ("Name;X;Y\nann;0,9;0,5\nbob;0;1\ncy;0;0", ""),
        (
            "Room,ann,bob,cy\nX,1,,\nY,2,1,",
            "--layout rank-grid --rankers columns",
        ),
    ] {
        assert_eq!(
            agents(contents, flags),
            json!({"ann": ["X", "Y"], "bob": ["Y"], "cy": []}),
            "{contents}"
        );
    }
}

#[test]
fn what_could_change_the_answer_is_asked_and_not_guessed() {
    for (contents, flags, question) in [
        (
            "Name,X,Y\nann,1,2\nbob,2,1",
            "",
            "may be ranks, scores or names",
        ),
        (
            "Name,1,2\nann,7,9\nbob,9,",
            "",
            "may be ranks, scores or names",
        ),
        (
            "id,rank_1,rank_2\n7,2,1",
            "",
            "the option with that rank, or the rank of that option",
        ),
        (
            "Name,X,Y\nann,good,bad\nbob,bad,good",
            "",
            "neither ranks nor scores",
        ),
        (
            "student,room,weight\nann,X,1\nann,Y,2",
            "",
            "--layout pairs --score-column weight",
        ),
        (
            "student,room,weight\nann,X,1\nann,Y,2",
            "--layout pairs",
            "--rank-column weight",
        ),
        (
            "student,room,preference\nann,X,80\nann,Y,20",
            "",
            "--rank-column preference",
        ),
        (
            "student,room,student score,room rank\nann,X,1,1\nann,Y,2,1",
            "",
            "may give the order",
        ),
        (
            "id,name,room,rank\n1,ann,X,1\n2,ann,Y,2",
            "",
            "--name-column",
        ),
        (
            "Room,ann,bob\nX,1,2\nY,2,1",
            "--layout rank-grid",
            "--rankers columns",
        ),
        ("Name,X,Y\nann,0,1", "--layout rank-grid", "--zero unlisted"),
        ("Name,X,Y\nann,0,-1", "--layout score-grid", "--zero number"),
        (
            "Name;X;Y\nann;1,250;999",
            "--layout score-grid",
            "1,250 may have decimals or thousands",
        ),
        ("Wer,Gern,Notfalls\nann,X,Y\nbob,Y,X", "", "--header-row 0"),
        (
            "Name,First choice,Secnod choice\nann,X,Y",
            "",
            r#""Secnod choice" may hold choices too"#,
        ),
        (
            "Name,Choice 1,Preference 1\nann,X,Y",
            "",
            "claim the same place",
        ),
        ("Name,Rank [X],Rate [X]\nann,1,2", "", "several questions"),
        ("Name,Choice 1\nann,bob\nbob,ann", "", "--model roommates"),
        (
            "student,school,rank,score\nann,X,1,9",
            "",
            "there are no capacities",
        ),
        (
            "Name,1,2\nann,X,Y",
            "--choice-columns 2..3",
            "write @2 for the number or heading:2",
        ),
    ] {
        table(contents, flags).refuses(question);
    }
}

#[test]
fn a_broken_table_is_refused_at_its_place() {
    for (contents, cause) in [
        (
            "Name,Choice 1\nann,X\n\nann,Y",
            r#"t.csv, line 4: "ann" is defined twice, first at line 2"#,
        ),
        (
            "Name,Choice 1\nann,X\n,Y",
            r#"line 3, column "Name": the name is missing"#,
        ),
        (
            "Name,Choice 1\n\"ann,X\nbob,Y",
            "line 2: a quote opens here and is never closed",
        ),
        (
            "Name,Choice 1\n\"ann,X\nbob,\"Y\"",
            "line 2: a quote opens here, and the next",
        ),
        (
            "Name,Choice 1\nLee, Ann,X\nbob,Y",
            "line 2, column 3: this cell has no heading",
        ),
        ("Name,Choice 1\nann,#N/A", "#N/A is not a name"),
        (
            "Name,Choice 1\nann,X\n\nSource: the office",
            "stands apart below the table",
        ),
        (
            "Name,X,Y\nann,1st,best\nbob,2nd,1st",
            r#"line 2, column "Y": "best" is not a rank"#,
        ),
        ("Name,X,X\nann,1st,2nd", r#"two columns are headed "X""#),
        ("Name,X,Y\n,0.5,1\n,1,2", r#""Name" has no names"#),
        ("X,Y\n0.5,1\n1,2", "--name-column"),
        (
            "student,room,rank\nann,X,\nann,Y,1",
            r#"line 2, column "rank": "" is not a rank"#,
        ),
        ("Name,Choice 1", "no rows below its header"),
    ] {
        table(contents, "").refuses(cause);
    }
}

#[test]
fn the_reading_is_told_and_ends_with_a_sample() {
    let run = two_tables(
        "Wishes\n\nTime;Name;Choice 1\n9:00;ann;X",
        "Room,Seats\nX,2",
        "--capacities s.csv",
    );
    let line = r#"read t.csv (separated by ';', header in row 3) as choices: "Name" lists "Choice 1"
       not used: "Time"
     s.csv as capacities in "Seats"
     house-allocation with 1 agent and 1 object
     ann: X
"#;
    assert_eq!(run.messages, line);
}

#[test]
fn equal_numbers_are_ties_and_thousands_are_read_where_certain() {
    let scores = "Name;W;X;Y;Z\nann;1.250,5;1 250,50;999,5;2.000.000";
    assert_eq!(
        agents(scores, "--layout score-grid"),
        json!({"ann": ["Z", ["W", "X"], "Y"]})
    );
}

#[test]
fn zero_and_the_unlisted_mean_what_the_flags_say() {
    let grid = "Name,X,Y,Z\nann,2,0,";
    assert_eq!(agents(grid, "--layout score-grid"), json!({"ann": ["X"]}));
    assert_eq!(
        agents(grid, "--layout score-grid --zero number"),
        json!({"ann": ["X", "Y"]})
    );
    assert_eq!(
        agents(grid, "--layout score-grid --unlisted last"),
        json!({"ann": ["X", ["Y", "Z"]]})
    );
    let roommates = agents(
        "Name,Choice 1\na,b\nb,c\nc,",
        "--model roommates --unlisted last --strict",
    );
    assert_eq!(
        roommates,
        json!({"a": ["b", "c"], "b": ["c", "a"], "c": [["a", "b"]]})
    );
}

#[test]
fn known_names_settle_numbers_and_direction() {
    let numbered = two_tables(
        "id,1,2\n1,70,90\n2,90,",
        "id,seats\n70,1\n90.0,1",
        "--capacities s.csv",
    );
    assert_eq!(
        numbered.json()["agents"],
        json!({"1": ["70", "90"], "2": ["90"]})
    );
    let turned = two_tables(
        ",ann,bob\nX,1st,2nd\nY,2nd,1st",
        "X,1\nY,1",
        "--capacities s.csv",
    );
    assert_eq!(
        turned.json()["agents"],
        json!({"ann": ["X", "Y"], "bob": ["Y", "X"]})
    );
}

#[test]
fn a_misspelled_first_row_is_not_dropped_as_a_header() {
    two_tables("ann,Atic\nbob,Attic", "Attic,1", "--capacities s.csv")
        .refuses("may be the header or data");
}

#[test]
fn priorities_come_in_every_layout() {
    let students = "Student,Choice 1,Choice 2\nann,X,Y\nbob,X,Y";
    let expected =
        json!({"X": {"capacity": 2, "preferences": ["bob", "ann"]}, "Y": {"capacity": 2}});
    for (priorities, flags) in [
        (
            "student,school,score\nann,X,1\nbob,X,2\nann,Y,0\nbob,Y,0",
            "--capacity 2",
        ),
        (
            "school,student,rank,seats\nX,ann,2,2\nX,bob,1,2\nY,ann,1,2\nY,bob,1,2",
            "",
        ),
        ("Student,X,Y\nann,0,0\nbob,0.5,0", "--capacity 2"),
        (
            "School,Capacity,ann,bob\nX,2,2,1\nY,2,1,1",
            "--priorities-layout rank-grid",
        ),
    ] {
        let run = two_tables(students, priorities, &format!("--priorities s.csv {flags}"));
        assert_eq!(run.json()["colleges"], expected, "{priorities}");
    }
    let beside =
        "student,school,rank,points,seats\nann,X,1,5,2\nann,Y,2,5,2\nbob,X,1,8,2\nbob,Y,2,5,2";
    assert_eq!(table(beside, "").json()["colleges"], expected);
}

#[test]
fn a_marriage_market_is_two_tables() {
    let (left, right) = (
        "Name,Choice 1,Choice 2\na,x,y\nb,x",
        "Name,Choice 1,Choice 2\nx,b,a\ny,a",
    );
    let instance = two_tables(left, right, "--priorities s.csv --model marriage").json();
    assert_eq!(instance["left"], json!({"a": ["x", "y"], "b": ["x"]}));
    assert_eq!(instance["right"], json!({"x": ["b", "a"], "y": ["a"]}));
    two_tables(left, right, "--priorities s.csv").refuses("--model marriage");
    two_tables(left, right, "--model marriage").refuses("give --priorities");
    two_tables(
        left,
        right,
        "--priorities s.csv --model marriage --capacity 2",
    )
    .refuses("has no capacities");
}

#[test]
fn priorities_that_fit_both_ways_are_asked_about() {
    let grid = "id,1,2\n1,0.5,1\n2,1,0.5";
    two_tables(grid, grid, "--priorities s.csv --capacity 1").refuses("--priorities-rankers rows");
    let (students, pairs) = (
        "id,choice 1,choice 2\n1,1,2\n2,2,1",
        "a,b,rank\n1,1,1\n1,2,2\n2,1,1\n2,2,2",
    );
    two_tables(students, pairs, "--priorities s.csv --capacity 1")
        .refuses("--priorities-name-column");
}

#[test]
fn capacities_are_found_among_other_columns() {
    let choices = "Name,Choice 1\nann,X";
    for seats in [
        "X,3",
        "Raum,Anzahl\nX,3",
        "id,name,capacity,supervisor,min\n9,X,3.0,Roy,0",
        "Room,Seats\nX,3\nTotal,3",
    ] {
        let run = two_tables(choices, seats, "--capacities s.csv");
        assert_eq!(
            run.json()["objects"],
            json!({"X": {"capacity": 3}}),
            "{seats}"
        );
    }
    for (seats, cause) in [
        (
            "Room,Seats\nX,-1",
            r#"s.csv, line 2, column "Seats": the capacity of "X" is -1, which is negative"#,
        ),
        ("Room,Seats\nX,1.000", "can be read in two ways"),
        ("Room,Seats\nX,\nY,1", r#""X" has no capacity"#),
        (
            "Room,Seats\nXx,1",
            r#"t.csv, line 2: s.csv declares no object "X"; did you mean "Xx"?"#,
        ),
        ("Room,2025,2026\nX,1,2", "--capacity-column"),
        ("Room,Seats,Lower quota\nX,2,1", "give --minimum-column"),
        (
            "Room,Seats,Supervisor capacity\nX,2,1",
            "give --group-capacity-column",
        ),
    ] {
        two_tables(choices, seats, "--capacities s.csv").refuses(cause);
    }
    let admissions = two_tables(
        "id,choice 1\n1,70\n2,70",
        "who,where\n1,70\n2,70",
        "--capacities s.csv",
    );
    admissions.refuses("give it as --outcome with --capacities-from-outcome");
}

#[test]
fn couples_and_many_to_many_are_refused_by_name() {
    table("Name,Couple,Choice 1\nann,1,X\nbob,1,X", "").refuses("does not support couples");
    table("Name,Quota,Choice 1\nann,2,X", "").refuses("does not support many-to-many");
}

#[test]
fn the_outcome_gives_capacities_and_is_verified() {
    let rows = "Name,Choice 1,Choice 2,Assigned\nann,X,Y,Y\nbob,Y,X,X\ncy,X,Z,X\ndee,Z,,";
    let folder = Folder::new().with("t.csv", rows);
    let objects = folder
        .attempt("import t.csv --capacities-from-outcome")
        .json()["objects"]
        .take();
    assert_eq!(
        objects,
        json!({"X": {"capacity": 2}, "Y": {"capacity": 1}, "Z": {"capacity": 0}})
    );
    assert_eq!(
        folder
            .attempt("verify t.csv --capacities-from-outcome --json")
            .json()["k"],
        3
    );
    folder
        .attempt("verify t.csv --outcome-column 4")
        .refuses(r#"t.csv, line 4: "X" is over capacity"#);
    folder
        .attempt("verify t.csv")
        .refuses("give MATCHING or --outcome-column");

    let applications = Folder::new().with("t.csv", "student,school,rank,got\nann,X,1,\nann,Y,2,Y");
    assert_eq!(
        applications
            .attempt("verify t.csv --outcome-column got --json")
            .json()["k"],
        2
    );
}

#[test]
fn filtered_agents_leave_the_other_files_too() {
    let folder = Folder::new()
        .with(
            "t.csv",
            "student,region,school,rank\nann,north,X,1\nbob,South,X,1\ncy,east,X,1",
        )
        .with("p.csv", "school,student,rank\nX,cy,1\nX,bob,2\nX,ann,3")
        .with("o.csv", "student,school\nann,X\ncy,X");
    let flags = "--priorities p.csv --outcome o.csv --capacities-from-outcome --strict";
    for filter in [
        "--where region=north --where region=south",
        "--where region!=east",
    ] {
        let colleges = folder
            .attempt(&format!("import t.csv {flags} {filter}"))
            .json()["colleges"]
            .take();
        assert_eq!(
            colleges,
            json!({"X": {"capacity": 1, "preferences": ["bob", "ann"]}})
        );
    }
    folder
        .attempt("import t.csv --where region=west")
        .refuses("--where leaves no rows");
    folder
        .attempt("import t.csv --where regoin=west")
        .refuses(r#"did you mean "region"?"#);
}

#[test]
fn spellings_are_joined_only_where_one_declared_name_fits() {
    let choices = "Name,Choice 1\nann,Café  One\nbob,cafe\u{301} one\ncy,007";
    let joined = two_tables(choices, "Room,Seats\nCafé One,1\n7,1", "--capacities s.csv");
    joined.says("3 names spelled in two ways");
    assert_eq!(
        joined.json()["agents"],
        json!({"ann": ["Café One"], "bob": ["Café One"], "cy": ["7"]})
    );
    table(choices, "").refuses("differ only in case, spacing or form");
    assert_eq!(
        table(choices, "--exact-names").json()["objects"]
            .as_object()
            .unwrap()
            .len(),
        3
    );
    table("Name,Choice 1\nann,X\nAnn,X", "")
        .refuses(r#"line 3: "Ann" and "ann" (line 2) differ only in"#);
    assert_eq!(
        agents("Name,Choice 1\nann,é\nbob,e\u{301}", ""),
        json!({"ann": ["é"], "bob": ["é"]})
    );
}
