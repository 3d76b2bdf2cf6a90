//! The exports of forms and surveys, whose headings are in no language that kopt needs to know.

use serde_json::json;

use crate::folder::{Folder, Run, import, run_in, table};

pub const SEATS: &str = "Kurssi,Määrä\nKiln,1\nLoom,2\nRadio,1";
pub const LISTS: &str = "ines:Kiln>Loom>Radio omar:Loom>Kiln pia:Radio>Kiln";

pub fn folder(contents: &str) -> Folder {
    Folder::new().with("t.csv", contents).with("s.csv", SEATS)
}

fn declared(contents: &str, flags: &str) -> Run {
    folder(contents).attempt(&format!("import t.csv --capacities s.csv {flags}"))
}

/// The rows of three people, each after a timestamp.
pub fn stamped(header: &str, rows: [&str; 3]) -> String {
    rows.iter()
        .zip(1..)
        .fold(format!("{header}\n"), |text, (row, day)| {
            format!("{text}{day}.1.2026 9:00:00,{row}\n")
        })
}

#[test]
fn choices_are_found_by_their_cells_beside_timestamps_classes_and_comments() {
    let rows = [
        "ines,7a,Kiln,Loom,Radio,",
        "omar,7b,Loom,Kiln,,kiitos",
        "pia,7a,Radio,Kiln,,",
    ];
    for headings in [
        "Toive 1,Toive 2,Toive 3",
        "1. toive,2. toive,3. toive",
        "Primera,Segunda,Tercera",
        "第1希望,第2希望,第3希望",
    ] {
        let form = stamped(&format!("Aikaleima,Nimi,Luokka,{headings},Muuta"), rows);
        assert_eq!(declared(&form, "--strict").lists(), LISTS, "{headings}");
        assert_eq!(
            table(&form, "")
                .says(r#"not used: "Aikaleima", "Luokka", "Muuta""#)
                .lists(),
            LISTS,
            "{headings}"
        );
    }
    let unordered = stamped("Aikaleima,Nimi,Luokka,Paras,Hyvä,Kelpaa,Muuta", rows);
    assert_eq!(
        declared(&unordered, "")
            .says(r#"show no order, so "Paras", "Hyvä", "Kelpaa""#)
            .lists(),
        LISTS
    );
}

#[test]
fn a_list_in_one_cell_is_split_where_that_is_certain() {
    let form = |lists: [&str; 3]| {
        let rows = [("ines", 0), ("omar", 1), ("pia", 2)]
            .map(|(name, list)| format!("{name},\"{}\"", lists[list]));
        stamped(
            "Aikaleima,Nimi,Järjestys",
            rows.each_ref().map(String::as_str),
        )
    };
    let ranking = form(["Kiln;Loom;Radio;", "Loom;Kiln;", "Radio;Kiln;"]);
    for flags in ["", "--layout choices", "--capacities s.csv"] {
        assert_eq!(
            folder(&ranking)
                .attempt(&format!("import t.csv {flags}"))
                .lists(),
            LISTS
        );
    }
    for (separator, flag) in [
        (", ", ","),
        (" ", "space"),
        ("\n", "newline"),
        (" > ", "'>'"),
    ] {
        let form = form([
            &["Kiln", "Loom", "Radio"].join(separator),
            &["Loom", "Kiln"].join(separator),
            &["Radio", "Kiln"].join(separator),
        ]);
        assert_eq!(declared(&form, "").lists(), LISTS);
        assert_eq!(
            table(&form, &format!("--list-separator {flag}")).lists(),
            LISTS
        );
        assert_eq!(
            table(&form, "").advice(),
            [format!("--list-separator {flag}")]
        );
    }
    let with_commas = Folder::new()
        .with("t.csv", "Name,Choices\nines,\"Art, Design, Loom\"")
        .with("s.csv", "\"Art, Design\"\nLoom");
    assert_eq!(
        with_commas
            .attempt("import t.csv --capacities s.csv")
            .lists(),
        "ines:Art, Design>Loom"
    );
}

#[test]
fn among_several_columns_a_list_is_a_tie() {
    let form = stamped(
        "Aika,Nimi,Valitse [1. toive],Valitse [2. toive]",
        ["ines,\"Kiln, Loom\",Radio", "omar,Loom,Kiln", "pia,Kiln,"],
    );
    for run in [declared(&form, ""), table(&form, "--list-separator ,")] {
        assert_eq!(run.lists(), "ines:Kiln=Loom>Radio omar:Loom>Kiln pia:Kiln");
    }
    table(&form, "").says(r#"warning: t.csv: "Kiln, Loom" is read as one name"#);
}

#[test]
fn the_direction_of_a_grid_comes_from_evidence() {
    let grid = |question: &str, cells: [&str; 4]| {
        let [first, second, third, none] = cells;
        let rows = format!(
            "ines,{first},{second},{third}\nomar,{second},{first},{none}\npia,{second},{none},{first}"
        );
        format!("Nimi,\"{question} [Kiln]\",\"{question} [Loom]\",\"{question} [Radio]\"\n{rows}")
    };
    for (question, cells) in [
        ("Järjestä", ["1", "2", "3", ""]),
        (
            "Järjestä",
            ["1. toive", "2. toive", "3. toive", "Ei arviota"],
        ),
        ("Wähle", ["Erstwunsch", "Zweitwunsch", "Drittwunsch", ""]),
        ("Classez", ["1er choix", "2e choix", "3e choix", ""]),
        ("Rate", ["1 (best)", "2", "3 (worst)", ""]),
        (
            "Rank from 1 (not at all) to 7 (very keen)",
            ["7", "4", "1", ""],
        ),
        ("Rate them, where 1 is best", ["1", "3", "5", ""]),
        ("Arvioi", ["5 (paras)", "3", "2", ""]),
    ] {
        assert_eq!(
            declared(&grid(question, cells), "").lists(),
            LISTS,
            "{question}: {cells:?}"
        );
    }
    for question in [
        "Arvioi",
        "Rank from 1 (meh) to 7 (wow)",
        "Rank them from 1 to 7",
    ] {
        assert_eq!(
            declared(&grid(question, ["7", "4", "1", ""]), "").advice(),
            ["--layout rank-grid", "--layout score-grid"]
        );
    }
    let words = grid("Sopiiko", ["Kyllä, mielellään", "Ehkä", "Ei oikein", "Ei"])
        .replace("Kyllä, mielellään", "\"Kyllä, mielellään\"");
    assert_eq!(
        table(
            &words,
            "--scale 'Kyllä, mielellään,Ehkä,Ei oikein' --blank ei"
        )
        .lists(),
        LISTS
    );
}

#[test]
fn a_survey_export_has_three_rows_of_headings() {
    let export =
        "Alku,Tila,Tunnus,Q1,Q2_1,Q2_2,Q2_3\nAloitus,Tila,Tunnus,Your name,Rank - Kiln,Rank - Loom,Rank - Radio\n"
            .to_owned()
            + &["\"{\"\"ImportId\"\":\"\"a\"\"}\""; 7].join(",")
            + &stamped("", ["0,R_1,ines,1,2,3", "0,R_2,omar,2,1,", "0,R_3,pia,2,,1"]);
    for flags in [
        "",
        "--name-column Q1 --choice-columns Q2_1..Q2_3",
        "--header-row 2",
    ] {
        assert_eq!(declared(&export, flags).lists(), LISTS, "{flags}");
    }
    assert_eq!(table(&export, "").lists(), LISTS);
}

#[test]
fn whoever_answered_twice_gets_one_row_and_namesakes_stay_two() {
    let form = |last: &str| {
        format!(
            "ID,Posti,Nimi,Toive 1\n1,i@example.org,ines,Kiln\n2,o@example.org,omar,Loom\n3,{last},Radio"
        )
    };
    let twice = form("I@example.org,ines");
    table(&twice, "").refuses(r#"line 4: "I@example.org" is defined twice, first at line 2"#);
    assert_eq!(table(&twice, "--repeated first").lists(), "1:Kiln 2:Loom");
    assert_eq!(
        table(&twice, "--repeated last")
            .says("without 1 repeated answer")
            .lists(),
        "2:Loom 3:Radio"
    );
    for other in ["i@example.org,pia", "p@example.org,ines"] {
        assert_eq!(
            table(&form(other), "--strict").lists(),
            "1:Kiln 2:Loom 3:Radio"
        );
    }
    table(&form("i@example.org,pia"), "")
        .says(r#"warning: t.csv: line 2 and line 4 both have "i@example.org""#);
    let surnames = stamped(
        "Aika,Etunimi,Sukunimi,Toive 1,Toive 2",
        ["Ines,Aho,Kiln,Loom", "Ines,Salo,Loom,Kiln", "Pia,Aho,Kiln,"],
    );
    assert_eq!(
        table(&surnames, "--repeated last").advice()[0],
        "--name-column Etunimi,Sukunimi"
    );
}

#[test]
fn lists_may_stand_in_columns_and_need_no_names() {
    let columns = "ines,omar,pia\nKiln,Loom,Radio\nLoom,Kiln,Kiln\nRadio,,";
    assert_eq!(table(columns, "--rankers columns").lists(), LISTS);
    let labelled = "Sija,ines,omar,pia\n2.,Loom,Kiln,Kiln\n1.,Kiln,Loom,Radio\n3.,Radio,,";
    assert_eq!(declared(labelled, "--rankers columns").lists(), LISTS);
    let bare = "2,1,\n,,\n1,,2";
    assert_eq!(
        table(bare, "--layout rank-grid --header-row 0 --name-column none").lists(),
        "1:2>1 2: 3:1>3"
    );
    let padded = "Nimi,Toive 1,Toive 2,Toive 3\nines,1,2,3\nomar,2,0,0\npia,3,1,0";
    assert_eq!(
        table(padded, "--zero unlisted").lists(),
        "ines:1>2>3 omar:2 pia:3>1"
    );
}

#[test]
fn priorities_beside_the_lists_are_one_order_whose_ties_a_later_column_breaks() {
    let form = "Nimi,Toive 1,Toive 2,Ryhmä,Arpa\nines,Kiln,Loom,2,0.1\nomar,Kiln,,1,0.9\npia,Kiln,Loom,1,0.5";
    let colleges = |flags| {
        declared(
            form,
            &format!("--priorities-rank-column Ryhmä,Arpa {flags}"),
        )
        .json()["colleges"]
            .take()
    };
    assert_eq!(
        colleges("")["Kiln"]["preferences"],
        json!(["pia", "omar", "ines"])
    );
    assert_eq!(colleges("")["Loom"]["preferences"], json!(["pia", "ines"]));
    assert_eq!(
        colleges("--unlisted last")["Radio"]["preferences"],
        json!(["pia", "omar", "ines"])
    );
}

#[test]
fn a_place_may_be_two_columns_in_every_table_and_an_outcome_a_status() {
    let pairs = "Oppilas,Koulu,Ala,Sija,Tila\nines,North,Art,1,25\nines,North,Law,2,24\nomar,North,Art,1,24\nomar,West,Art,2,26";
    let folder = Folder::new().with("t.csv", pairs).with(
        "s.csv",
        "Ala,Koulu,Seats\nArt,North,1\nLaw,North,3\nArt,West,1",
    );
    let instance = folder
        .attempt("import t.csv --choice-columns Koulu,Ala --capacities s.csv")
        .json();
    assert_eq!(instance["objects"]["North Law"], json!({"capacity": 3}));
    let status = "--where Tila!=26 --outcome-column Tila=24 --capacities-from-outcome";
    let verified = folder
        .attempt(&format!(
            "verify t.csv --choice-columns Koulu,Ala {status} --json"
        ))
        .json();
    assert_eq!(verified["deviation"], json!([["ines", "North Art"]]));
    let truths = folder.with(
        "t.csv",
        "Student,Room,Rank,In\nines,Kiln,1,False\nines,Loom,2,True\nomar,Kiln,1,True",
    );
    assert_eq!(
        truths
            .attempt("verify t.csv --outcome-column In --json")
            .json()["k"],
        2
    );
}

#[test]
fn an_implausible_market_is_warned_of_by_name() {
    for (contents, doubt) in [
        (
            "Name,Choice 1,Choice 2\nines,Kiln,Ei väliä\nomar,Loom,Kiln",
            r#""Ei väliä" is read as a choice"#,
        ),
        (
            "Name,Choice 1,Choice 2\na,b1,b2\nc,d1,d2\ne,f1,f2",
            "no two choices are alike",
        ),
        (
            "Name,Choice 1\nines,Kiln\nomar,Kiln\nSumme,Kiln",
            r#""Summe" (line 4) is read like the rows above it"#,
        ),
        (
            "Name,Rank [Kiln],Rank [Loom],Rank (Radio)\nines,1,3,2\nomar,2,3,1",
            r#""Rank (Radio)" is not used, but its cells"#,
        ),
        (
            "Student,Room,Rank,Määrä\nines,Kiln,1,4\nomar,Kiln,1,4",
            r#""Määrä" is not used, but looks like a limit"#,
        ),
    ] {
        assert_eq!(
            table(contents, "")
                .says(&format!("warning: t.csv: {doubt}"))
                .code,
            Some(0)
        );
    }
    let folder =
        folder("Name,Choice 1\nines,kiln").with("s.csv", "Room,Seats,Tutor,Katto\nKiln,2,Ng,1");
    let run = folder.attempt("import t.csv --capacities s.csv --blank 'No idea'");
    run.says(r#"not used: "Tutor", "Katto""#)
        .says(r#"warning: s.csv: "Katto" is not used"#);
    run.says("warning: t.csv: 1 name spelled in two ways")
        .says(r#"no cell is "No idea""#);
    let folder = folder.with("p.csv", "Room,Choice 1,Choice 2\nKiln,ines,ines");
    folder
        .attempt("import t.csv --capacities s.csv --priorities p.csv")
        .says("warning: p.csv: 1 choice repeated");
}

#[test]
fn a_flag_without_an_effect_is_refused() {
    let (choices, pairs) = ("Name,Choice 1\nines,Kiln", "Student,Room,Rank\nines,Kiln,1");
    for (contents, flags) in [
        (choices, "--scale Yes,Maybe"),
        (pairs, "--rankers columns"),
        (pairs, "--repeated last"),
        (pairs, "--list-separator ,"),
        ("Student,Room\nines,Kiln", "--layout pairs --zero unlisted"),
    ] {
        table(contents, flags).refuses("has no effect");
    }
    table(choices, "--capacities-where a=b").refuses("need --capacities FILE");
    table(choices, "--layout choices --layout pairs").refuses("given twice");
    import(
        "m.json",
        r#"{"model": "roommates", "agents": {}}"#,
        "--repeated last",
    )
    .refuses("has no effect");
}

#[test]
fn a_list_of_options_declares_the_names() {
    for list in ["Kiln\nLoom\nRadio", "Kurssi\nKiln\nLoom\nRadio"] {
        let folder = folder("Name,Choices\nines,Kiln Loom").with("s.csv", list);
        let objects = folder
            .attempt("import t.csv --capacities s.csv --capacity 3")
            .json()["objects"]
            .take();
        assert_eq!(
            objects,
            json!({"Kiln": {"capacity": 3}, "Loom": {"capacity": 3}, "Radio": {"capacity": 3}})
        );
    }
    declared("Name,Choice 1\nines,Kiln", "--capacity 3").says("with 3 seats each");
}

#[test]
fn the_shipped_exports_read_as_the_manual_says() {
    let import = |arguments| {
        run_in(
            concat!(env!("CARGO_MANIFEST_DIR"), "/instances").as_ref(),
            &format!("import {arguments}"),
            b"",
        )
        .lists()
    };
    let omar = "omar@example.org:Attic>Barn>Cellar";
    assert_eq!(
        import("google-forms.csv --repeated last"),
        format!("{omar} ines@example.org:Attic>Cellar>Barn")
    );
    assert_eq!(
        import("microsoft-forms.csv --name-column Name"),
        "Ines:Attic>Cellar>Barn Omar:Attic>Barn>Cellar"
    );
    assert_eq!(
        import("qualtrics.csv --where Finished=1 --blank=-99"),
        "Ines:Attic>Cellar>Barn Omar:Attic>Barn"
    );
    let moodle =
        import("moodle.csv --name-column 1,2 --scale Accept,Neutral --blank Deny --blank Unrated");
    assert_eq!(
        moodle,
        "Ines Aho:Attic>Cellar Omar Aho:Attic=Barn Omar Salo:"
    );
}

#[test]
fn an_option_that_everyone_ranks_alike_stays_in_its_grid() {
    let grid =
        "Nimi,Kiln,Loom,Radio\nines,1. toive,2. toive,3. toive\nomar,2. toive,1. toive,3. toive";
    for flags in ["--header-row 1", "--layout rank-grid"] {
        assert_eq!(
            table(grid, flags).lists(),
            "ines:Kiln>Loom>Radio omar:Loom>Kiln>Radio"
        );
    }
}
