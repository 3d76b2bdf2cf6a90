//! Flags win, guesses need evidence, and advice is a list of plausible readings.

use itertools::Itertools;
use serde_json::json;

use crate::folder::{Folder, table};

const CHOICES: &str = "Name,Choice 1,Choice 2\nines,Kiln,Loom\nomar,Loom,Kiln";

fn with_second(first: &str, second: &str) -> Folder {
    Folder::new().with("t.csv", first).with("s.csv", second)
}

/// The lists under the first of the readings.
#[track_caller]
fn best_reading(contents: &str, flags: &str) -> String {
    let found = table(contents, &format!("{flags} --readings")).json();
    let best = found["readings"][0]["flags"]
        .as_array()
        .expect("there is a reading");
    let more = best
        .iter()
        .map(|it| format!("'{}'", it.as_str().unwrap()))
        .join(" ");
    table(contents, &format!("{flags} {more}")).lists()
}

#[test]
fn a_capacity_needs_evidence() {
    let read = |seats, flags| {
        with_second(CHOICES, seats).attempt(&format!("import t.csv --capacities s.csv {flags}"))
    };
    let loads = read(
        "Room,Tutor,Max pupils,Tutor load\nKiln,Ng,2,9\nLoom,Ng,1,9",
        "",
    );
    loads.refuses("may hold the capacities");
    assert_eq!(loads.advice()[0], "--capacity-column 'Max pupils'");
    read("Room,Rooms,Rent\nKiln,2,400\nLoom,1,380", "")
        .says(r#""Rent" is read as the capacities, and not "Rooms""#);
    assert!(
        !read("Tila,Määrä\nKiln,2\nLoom,1", "")
            .messages
            .contains("warning")
    );
    let listed = read("Room,Floor\nKiln,7\nLoom,3", "--capacity 2").json();
    assert_eq!(listed["objects"]["Kiln"], json!({"capacity": 2}));
    read("Radio\nKiln\nLoom", "").says(r#""Radio" is read as the heading"#);
}

#[test]
fn the_cells_say_what_belongs_to_a_grid() {
    let lists = "ines:Kiln>Loom omar:Loom>Kiln pia:Kiln>Loom";
    for years in [[9, 11, 10], [1, 2, 1]] {
        let [first, second, third] = years;
        let grid =
            format!("Name,Vuosi,Kiln,Loom\nines,{first},1,2\nomar,{second},2,1\npia,{third},1,2");
        table(&grid, "--layout rank-grid").refuses("not like the ranks");
        table(&grid, "--layout score-grid").says(r#""Vuosi" is read as an option"#);
        assert_eq!(best_reading(&grid, ""), lists);
    }
    let timed = table("Name,Kiln,Time\nines,1,2\nomar,2,1", "--layout rank-grid");
    assert_eq!(timed.lists(), "ines:Kiln>Time omar:Time>Kiln");
    table(
        "Name,Kiln,Loom\nines,ja,evtl\nomar,ja,nein",
        "--scale ja --blank nein",
    )
    .says(r#""Loom" is not used, because"#);
}

#[test]
fn what_stands_beside_named_columns_stops_nothing() {
    let noted = "Name,Kiln,Loom,\nines,2,1,\nomar,1,2,2 = good\npia,2,1,1 = fair";
    table(noted, "--layout score-grid").refuses("this cell has no heading");
    let lists = "ines:Kiln>Loom omar:Loom>Kiln pia:Kiln>Loom";
    assert_eq!(
        table(noted, "--layout score-grid --choice-columns Kiln,Loom").lists(),
        lists
    );
    let couples = table("Name,Top,Couple\nines,Kiln,yes", "--choice-columns Top");
    assert_eq!(
        couples.says("does not support couples").lists(),
        "ines:Kiln"
    );
}

#[test]
fn the_first_reading_is_the_one_that_was_meant() {
    let lists = "ines:Kiln>Loom omar:Loom>Kiln";
    for contents in [
        CHOICES,
        "Name,Wishes\nines,\"['Kiln', 'Loom']\"\nomar,\"['Loom', 'Kiln']\"",
        "Name  Kiln Loom\nines  1    2\nomar  2    1",
        "ines,Kiln,Loom,17\nomar,Loom,Kiln,4",
    ] {
        assert_eq!(best_reading(contents, ""), lists, "{contents}");
    }
    let typed = best_reading("ines: Kiln, Loom\nomar: Loom, Kiln\npia: Kiln, Loom", "");
    assert_eq!(typed, format!("{lists} pia:Kiln>Loom"));
    let tied = table(
        "Name,Wishes\nines,\"[7, [8, 9]]\"\nomar,[]",
        "--list-separator ,",
    );
    assert_eq!(tied.lists(), "ines:7>8=9 omar:");
}

#[test]
fn no_advice_takes_ranks_for_names_or_a_name_for_no_answer() {
    let grid = table("Name,Kiln,Loom\nines,1,2\nomar,2,1", "");
    assert_eq!(grid.advice(), ["--layout rank-grid", "--layout score-grid"]);
    let stranger = table("Name,Choice 1\nines,omar\nomar,Zoltan", "--model roommates");
    stranger.refuses("Zoltan");
    assert!(stranger.advice().is_empty());
}

#[test]
fn the_log_gives_the_rule_behind_each_choice() {
    table(CHOICES, "-v")
        .says(r#""Name" as the names: the heading says so"#)
        .says("the headings number them");
}

#[test]
fn tick_boxes_are_one_tie() {
    let ticks = "Name,Clubs\nines,\"Kiln, Loom\"\nomar,\"Kiln, Loom, Radio\"";
    table(ticks, "--list-separator ,").says("for tick boxes, give --unordered");
    assert_eq!(
        table(ticks, "--list-separator , --unordered").lists(),
        "ines:Kiln=Loom omar:Kiln=Loom=Radio"
    );
}

#[test]
fn a_veto_or_a_forbidden_pair_is_not_acceptable() {
    let vetoes = "Name,Choice 1,Never\nines,Kiln,Radio\nomar,Loom,\"Kiln, Loom\"";
    assert_eq!(
        table(vetoes, "--avoid-columns Never --unlisted last").lists(),
        "ines:Kiln>Loom omar:Radio"
    );
    let rooms = "Name,Choice 1,Choice 2\nines,omar,pia\nomar,ines,pia\npia,ines,omar";
    let forbid = |pairs| {
        with_second(rooms, pairs).attempt("import t.csv --model roommates --forbid s.csv --strict")
    };
    assert_eq!(
        forbid("omar,ines\nomar,pia").lists(),
        "ines:pia omar: pia:ines"
    );
    forbid("omar,ines\nomar,pia\npia,zoe").refuses("s.csv, line 3");
    table("Name,Choice 1\nines,omar\nomar,", "--model roommates").says("--unlisted last");
}

#[test]
fn one_form_may_hold_both_sides() {
    for contents in [
        "Name,Role,Choice 1,Choice 2\nines,Guest,Uma,Vik\nUma,Host,ines,\nVik,Host,ines,",
        "Name,Role,Choice 1,Choice 2,Choice 1\nines,Guest,Uma,Vik,\nUma,Host,,,ines\nVik,Host,,,ines",
        "Name,Role,Rank [ines],Rank [Uma],Rank [Vik]\nines,Guest,,1,2\nUma,Host,1,,\nVik,Host,1,,",
    ] {
        let market = table(contents, "--side-column Role=Guest").json();
        assert_eq!(market["left"], json!({"ines": ["Uma", "Vik"]}));
        assert_eq!(market["right"], json!({"Uma": ["ines"], "Vik": ["ines"]}));
    }
}

#[test]
fn priority_may_go_by_time_and_scores_break_the_ties_of_ranks() {
    let order = |first: &str, second: &str, flags| {
        let contents =
            format!("Name,Sent,Mark,Choice 1\nines,{first},1,Kiln\nomar,{second},2,Kiln");
        table(
            &contents,
            &format!("--capacity 1 --priorities-rank-column Sent {flags}"),
        )
    };
    for (first, second, flags) in [
        ("2026-01-05 13:00", "2026-01-05 9:00", ""),
        ("2/1/2026 1:00 PM", "1/30/2026 9:00 AM", ""),
        ("1.2.2026", "2.1.2026", ""),
        ("7", "7", "--priorities-score-column Mark"),
    ] {
        assert_eq!(
            order(first, second, flags).json()["colleges"]["Kiln"]["preferences"],
            json!(["omar", "ines"])
        );
    }
    order("1/2/2026", "2/1/2026", "").refuses("may start with the day or with the month");
}

#[test]
fn the_diagonal_of_a_roommates_grid_is_ignored() {
    let grid = "Name,ines,omar\nines,X,1\nomar,1,0";
    assert_eq!(
        table(grid, "--model roommates --layout rank-grid --strict").lists(),
        "ines:omar omar:ines"
    );
}

#[test]
fn computed_scores_that_show_alike_are_a_tie() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet
        .write_row(0, 0, ["Name", "Kiln", "Loom"])
        .unwrap()
        .write(1, 0, "ines")
        .unwrap();
    sheet.write_row(1, 1, [0.1 + 0.2, 0.3]).unwrap();
    let run = crate::folder::import("t.xlsx", book.save_to_buffer().unwrap(), "");
    assert_eq!(run.lists(), "ines:Kiln=Loom");
}
