//! Excel workbooks as input.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook};
use serde_json::json;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::folder::import;

/// A workbook of sheets given as CSV, with numbers stored as numbers and the table away from the
/// corner.
pub fn workbook(sheets: &[(&str, &str)]) -> Workbook {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (2..).zip(text.lines()) {
            for (column, cell) in (1..).zip(line.split(',')) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, cell).unwrap(),
                };
            }
        }
    }
    workbook
}

pub const SHEET_PART: &str = "xl/worksheets/sheet1.xml";

/// The workbook with the XML of one of its parts changed.
pub fn with_part_changed(
    workbook: &[u8],
    part: &str,
    change: impl FnOnce(Vec<u8>) -> Vec<u8>,
) -> Vec<u8> {
    let mut original = ZipArchive::new(Cursor::new(workbook)).unwrap();
    let mut xml = Vec::new();
    original
        .by_name(part)
        .unwrap()
        .read_to_end(&mut xml)
        .unwrap();
    let mut changed = ZipWriter::new(Cursor::new(Vec::new()));
    changed
        .start_file(
            part,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )
        .unwrap();
    changed.write_all(&change(xml)).unwrap();
    let skipped = original.index_for_name(part);
    for other in (0..original.len()).filter(|&other| Some(other) != skipped) {
        changed
            .raw_copy_file(original.by_index_raw(other).unwrap())
            .unwrap();
    }
    changed.finish().unwrap().into_inner()
}

const CHOICES: (&str, &str) = ("Wishes", "Student,Choice 1,Choice 2\n1,101,Café\n2,Café,");

fn bytes(sheets: &[(&str, &str)]) -> Vec<u8> {
    workbook(sheets).save_to_buffer().unwrap()
}

#[test]
fn the_one_table_is_found_beside_a_sheet_of_notes() {
    let run = import(
        "w.xlsx",
        bytes(&[("Read me", "Filled in by the office"), CHOICES]),
        "",
    );
    assert_eq!(
        run.says(r#"sheet "Wishes""#).json()["agents"],
        json!({"1": ["101", "Café"], "2": ["Café"]})
    );
}

#[test]
fn sheets_are_chosen_by_name_or_number() {
    let file = bytes(&[CHOICES, ("Rooms", "Room,Seats\n101,4\nCafé,1")]);
    let run = import(
        "w.xlsx",
        &file,
        "--sheet wishes --capacities w.xlsx --capacities-sheet 2",
    );
    assert_eq!(run.json()["objects"]["101"], json!({"capacity": 4}));
    import("w.xlsx", &file, "")
        .refuses(r#"several sheets ("Wishes", "Rooms"); name one with --sheet"#);
    import("w.xlsx", &file, "--sheet 3").refuses(r#"there is no sheet "3""#);
}

#[test]
fn a_date_is_not_taken_for_its_serial_number() {
    let mut file = workbook(&[("Grid", "Name,X,Y\nann,1,2\nbob,2,1")]);
    let date = ExcelDateTime::from_ymd(2026, 1, 2).unwrap();
    let sheet = file.worksheet_from_index(0).unwrap();
    sheet
        .write_with_format(3, 2, &date, &Format::new().set_num_format("d/m"))
        .unwrap();
    import(
        "w.xlsx",
        file.save_to_buffer().unwrap(),
        "--layout rank-grid",
    )
    .refuses(r#"row 4 of sheet "Grid", column "X": "2026-01-02 00:00:00" is not a rank"#);
}

#[test]
fn a_formula_counts_by_its_value_and_is_refused_without_one() {
    let mut file = workbook(&[CHOICES]);
    file.worksheet_from_index(0)
        .unwrap()
        .write(4, 3, Formula::new("C4").set_result("101"))
        .unwrap();
    let computed = file.save_to_buffer().unwrap();
    assert_eq!(
        import("w.xlsx", &computed, "").json()["agents"]["2"],
        json!(["Café", "101"])
    );
    let drop_value = |xml| {
        String::from_utf8(xml)
            .unwrap()
            .replace("</f><v>101</v>", "</f><v/>")
            .into()
    };
    import(
        "w.xlsx",
        with_part_changed(&computed, SHEET_PART, drop_value),
        "",
    )
    .refuses("#UNCOMPUTED FORMULA! is not a name");
}

#[test]
fn a_truncated_workbook_is_refused() {
    import("w.xlsx", &bytes(&[CHOICES])[..900], "").refuses("not a readable .xlsx workbook");
}

#[test]
fn sheets_that_are_named_for_the_rest_of_the_market_are_read_and_all_others_are_named() {
    let priorities = ("Priorities", "Room,Choice 1,Choice 2\n101,1,\nCafé,2,1");
    let mut file = workbook(&[
        CHOICES,
        priorities,
        ("Capacities", "Room,Seats\n101,4\nCafé,1"),
        ("Preferences", "a,b"),
    ]);
    file.worksheet_from_index(3).unwrap().set_hidden(true);
    let file = file.save_to_buffer().unwrap();
    let colleges = import("w.xlsx", &file, "")
        .says(r#"are not used: "Preferences""#)
        .json()["colleges"]
        .take();
    assert_eq!(
        colleges,
        json!({"101": {"capacity": 4}, "Café": {"capacity": 1, "preferences": ["2", "1"]}})
    );
    import("w.xlsx", &file, "--capacity 2")
        .says(r#"warning: w.xlsx: the sheet "Capacities" is not used"#);
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><table:table table:name="Wishes">{rows}</table:table></office:document-content>"#
    );
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    for (name, part) in [
        ("mimetype", kind),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ] {
        archive
            .start_file(name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(part.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_merged_cell_counts_wherever_it_is_shown_in_every_kind_of_workbook() {
    let pairs = "Student,Room,Rank\nines,Kiln,1\n,Loom,2\nomar,Loom,1";
    let mut xlsx = workbook(&[("Wishes", pairs)]);
    let sheet = xlsx.worksheet_from_index(0).unwrap();
    sheet
        .merge_range(0, 1, 0, 3, "Wishes of 2026", &Format::new())
        .unwrap();
    sheet
        .merge_range(3, 1, 4, 1, "ines", &Format::new())
        .unwrap();
    let cell = |text: &str| match text {
        "" => "<table:covered-table-cell/>".to_owned(),
        _ => format!(
            r#"<table:table-cell office:value-type="string" table:number-rows-spanned="{}"><text:p>{text}</text:p></table:table-cell>"#,
            1 + u8::from(text == "ines")
        ),
    };
    let row = |line: &str| {
        [
            "<table:table-row>",
            &String::from_iter(line.split(',').map(cell)),
            "</table:table-row>",
        ]
        .concat()
    };
    let ods = ods(&String::from_iter(pairs.lines().map(row)));
    for (name, file) in [
        ("w.xlsx", xlsx.save_to_buffer().unwrap()),
        ("w.ods", ods),
        ("w.xls", include_bytes!("merged.xls").into()),
    ] {
        assert_eq!(
            import(name, file, "").lists(),
            "ines:Kiln>Loom omar:Loom",
            "{name}"
        );
    }
}

#[test]
fn a_time_of_day_is_a_name_and_a_formula_that_was_never_computed_is_no_score() {
    let mut file = workbook(&[("Slots", "Name,Choice 1\nines,")]);
    let time = ExcelDateTime::from_hms(9, 30, 0).unwrap();
    file.worksheet_from_index(0)
        .unwrap()
        .write_with_format(3, 2, &time, &Format::new().set_num_format("hh:mm"))
        .unwrap();
    assert_eq!(
        import("w.xlsx", file.save_to_buffer().unwrap(), "").lists(),
        "ines:09:30"
    );
    let mut file = workbook(&[("Grid", "Name,X,Y\nines,2,")]);
    file.worksheet_from_index(0)
        .unwrap()
        .write(3, 3, Formula::new("C4+1"))
        .unwrap();
    import(
        "w.xlsx",
        file.save_to_buffer().unwrap(),
        "--layout score-grid",
    )
    .refuses("#UNCOMPUTED FORMULA! is not a score");
}

#[test]
fn repeated_cells_that_would_fill_the_memory_are_refused() {
    let text = "x".repeat(100_000);
    let rows = format!(
        r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="string" table:number-columns-repeated="90"><text:p>{text}</text:p></table:table-cell></table:table-row>"#
    );
    import("w.ods", ods(&rows), "").refuses("there is not so much memory");
}
