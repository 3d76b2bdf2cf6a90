//! Every way that an error suggests leads to a market, and one of them to the market that was
//! meant.

use serde_json::json;

use crate::folder::{Folder, run_in};
use crate::forms::{LISTS, folder, stamped};
use crate::workbooks::workbook;

/// Returns the flags that give `meant`.
#[track_caller]
fn follow(folder: &Folder, arguments: &str, meant: &str) -> String {
    let refused = folder.attempt(&format!("import {arguments}"));
    assert_eq!(refused.code, Some(2), "{}", refused.messages);
    let samples = refused
        .messages
        .lines()
        .filter_map(|line| line.trim().strip_prefix("which reads  "));
    let mut right = None;
    for (flags, sample) in itertools::zip_eq(refused.advice(), samples) {
        let run = folder.attempt(&format!("import {arguments} {flags}"));
        right = right.or((run.says(sample).lists() == meant).then_some(flags));
    }
    right
        .unwrap_or_else(|| panic!("no advice is right: {}", refused.messages))
        .to_owned()
}

#[test]
fn each_question_about_the_lists_has_the_whole_answer() {
    let twice = stamped(
        "Aika,Nimi,Toive 1,Toive 2,Toive 3",
        ["omar,Kiln,,", "ines,Kiln,Loom,Radio", "omar,Loom,Kiln,"],
    );
    for (contents, flags) in [
        (
            "Name,Kiln,Loom,Radio\nines,1,2,3\nomar,2,1,0\npia,2,0,1",
            "--layout rank-grid --zero unlisted",
        ),
        (
            "Name,Kiln,Loom,Radio\nines,9,5,2\nomar,3,8,\npia,1,,4",
            "--layout score-grid",
        ),
        (
            "Name,Rank [Kiln],Rank [Loom],Rank [Radio]\nines,1,2,3\nomar,2,1,-99\npia,2,-99,1",
            "--blank=-99",
        ),
        (
            "Name,Rank [Kiln],Rank [Loom],Rank [Radio]\nines,1,2,3\nomar,2,1,99\npia,2,99,1",
            "--blank 99",
        ),
        (
            "Name,Kiln,Loom,Radio\nines,Love,Like,Maybe\nomar,Like,Love,No\npia,Like,No,Love",
            "--scale Love,Like,Maybe --blank No",
        ),
        (
            "Kuka,Paras,Hyvä,Kelpaa\nines,Kiln,Loom,Radio\nomar,Loom,Kiln,\npia,Radio,Kiln,",
            "--header-row 1 --choice-columns 2..4",
        ),
        (
            "Room,ines,omar,pia\nKiln,1,2,2\nLoom,2,1,\nRadio,3,,1",
            "--layout rank-grid --rankers columns",
        ),
        (
            "Name,Rank [Kiln],Rank [Loom],Rank [Radio],Rate [Food]\nines,1,2,3,5\nomar,2,1,,4\npia,2,,1,4",
            "--choice-columns 2..4",
        ),
        (
            "Name,Choice 1,Choice 2,Choice 3,Muu\nines,Kiln,Loom,Radio,\nomar,Loom,Kiln,,Radio\npia,Radio,Kiln,,Loom",
            "--choice-columns 2..4",
        ),
        (
            &(twice + "4.1.2026 9:00:00,pia,Radio,Kiln,"),
            "--repeated last",
        ),
        (
            "Name,Kiln,Loom,Radio\nines,1st,2nd,3rd\nomar,2nd,1st,\npia,2nd,,1st\n\nPaikat,4,4,2",
            "--capacity-row Paikat",
        ),
        (
            "student,room,weight\nines,Kiln,9\nines,Loom,5\nines,Radio,2\nomar,Loom,7\nomar,Kiln,3\npia,Radio,4\npia,Kiln,1",
            "--layout pairs --score-column weight",
        ),
    ] {
        assert_eq!(follow(&folder(contents), "t.csv", LISTS), flags);
    }
    let years = folder("Year,Choice 1\n2026,Kiln\n2026,Loom\n2026,Kiln");
    assert_eq!(
        follow(&years, "t.csv", "1:Kiln 2:Loom 3:Kiln"),
        "--name-column none"
    );
    let programmes = folder("Student,School,Track,Rank\nines,North,Art,1\nines,North,Law,2");
    assert_eq!(
        follow(&programmes, "t.csv", "ines:North Art>North Law"),
        "--choice-columns School,Track"
    );
}

#[test]
fn each_question_beside_declared_names_has_the_whole_answer() {
    for (contents, flags) in [
        (
            "Name,Choice 1,Choice 2,Choice 3\nines,Kiln,Loom,Radio\nomar,Loom,Kiln,egal\npia,Radio,Kiln,ei ole",
            "--blank egal --blank 'ei ole'",
        ),
        (
            "Name,Top,Next,Then,Not this\nines,Kiln,Loom,Radio,\nomar,Loom,Kiln,,Radio\npia,Radio,Kiln,,Loom",
            "--choice-columns 2..4 --avoid-columns 'Not this'",
        ),
        (
            ",ines,omar,pia\n1st,Kiln,Loom,Radio\n2nd,Loom,Kiln,Kiln\n3rd,Radio,,",
            "--rankers columns",
        ),
        (
            "Name,Vuosi,Kiln,Loom,Radio\nines,2,1,2,3\nomar,3,2,1,\npia,2,2,,1",
            "--layout rank-grid --choice-columns 3..5",
        ),
    ] {
        assert_eq!(
            follow(&folder(contents), "t.csv --capacities s.csv", LISTS),
            flags
        );
    }
    let nameless = folder("Kiln,Loom,Radio\n1,2,3\n2,1,\n3,2,1");
    let meant = "1:Kiln>Loom>Radio 2:Loom>Kiln 3:Radio>Loom>Kiln";
    assert_eq!(
        follow(
            &nameless,
            "t.csv --capacities s.csv --layout rank-grid",
            meant
        ),
        "--name-column none"
    );
    for (seats, flags) in [
        (
            "Room,Year,Seats\nKiln,7,1\nKiln,8,2",
            "--capacities-where Year=7",
        ),
        (
            "Tila,Vähintään,Enintään\nKiln,2,3",
            "--capacity-column Enintään --minimum-column Vähintään",
        ),
        ("Room,Seats,Min\nKiln,2,1", "--minimum-column Min"),
        (
            "Room,Seats,Tutor,Supervisor limit\nKiln,2,Ng,1",
            "--group-column Tutor --group-capacity-column 'Supervisor limit'",
        ),
    ] {
        let folder = folder("Name,Choice 1\nines,Kiln").with("s.csv", seats);
        assert_eq!(
            follow(&folder, "t.csv --capacities s.csv", "ines:Kiln"),
            flags
        );
    }
}

#[test]
fn a_workbook_with_unknown_sheets_gets_the_flags_for_all_of_them() {
    let sheets = [
        ("Toiveet", "Student,Choice 1\nines,Kiln\nomar,Kiln"),
        ("Järjestys", "Room,Choice 1,Choice 2\nKiln,omar,ines"),
        ("Paikat", "Room,Seats\nKiln,2"),
    ];
    let folder = Folder::new().with("w.xlsx", workbook(&sheets).save_to_buffer().unwrap());
    let flags = follow(&folder, "w.xlsx", "ines:Kiln omar:Kiln");
    let colleges = folder.attempt(&format!("import w.xlsx {flags}")).json()["colleges"].take();
    assert_eq!(
        colleges,
        json!({"Kiln": {"capacity": 2, "preferences": ["omar", "ines"]}})
    );
}

#[test]
fn advice_is_tried_on_standard_input_too() {
    let run = run_in(
        ".".as_ref(),
        "import -",
        b"Name,Kiln,Loom\nines,1,2\nomar,2,1",
    );
    run.says("If high is good, add: --layout score-grid\n     which reads  ines: Loom > Kiln");
}
