//! Small files that ask for more than kopt's limits are refused before the memory is spent.

use std::io::{Cursor, Write};

use zip::write::{SimpleFileOptions, ZipWriter};

use crate::folder::{Folder, import, table};
use crate::workbooks::workbook;

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("m.json"))
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    folder
        .attempt("import m.json")
        .refuses("larger than 1024 MiB");
}

#[test]
fn deep_nesting_is_refused() {
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    import(
        "m.json",
        format!(r#"{{"model": "roommates", "agents": {{"a": {deep}}}}}"#),
        "",
    )
    .refuses("ties do not nest");
    import("m.json", format!(r#"{{"model": {deep}}}"#), "").refuses("recursion limit");
    import("m.yaml", format!("a: {deep}"), "").refuses("nested more than 128 deep");
    import("m.yaml", format!("a:\n{}x", "- ".repeat(20_000)), "")
        .refuses("nested more than 128 deep");
}

#[test]
fn yaml_aliases_do_not_multiply() {
    let levels = (1..30).map(|level| format!("  - &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1));
    import(
        "m.yaml",
        format!("model:\n  - &a0 [x]\n{}", String::from_iter(levels)),
        "",
    )
    .refuses("once its aliases are copied out");
}

#[test]
fn counts_in_headers_allocate_nothing() {
    let all = (1..=30)
        .map(|number| number.to_string())
        .collect::<Vec<_>>()
        .join(",");
    for (text, cause) in [
        (
            "# NUMBER ALTERNATIVES: 99999999999\n1: 1".to_owned(),
            "up to kopt's limit of 5000000",
        ),
        (
            "# NUMBER ALTERNATIVES: 1\n18446744073709551615: 1".to_owned(),
            "more than 5000000 names",
        ),
        (
            format!("# NUMBER ALTERNATIVES: 30\n4000000: {all}"),
            "more than 100000000 entries",
        ),
        (
            "99999999999999 99999999999999\n1: 1".to_owned(),
            "but fewer lines follow",
        ),
    ] {
        import("m.txt", text, "").refuses(cause);
    }
}

#[test]
fn completing_the_lists_is_held_to_the_limit() {
    let rows = (0..10_001).map(|number| format!("a{number},o{number}\n"));
    table(
        &format!("Name,Choice 1\n{}", String::from_iter(rows)),
        "--unlisted last",
    )
    .refuses("with --unlisted last");
}

#[test]
fn a_cell_in_the_far_corner_costs_nothing() {
    let mut file = workbook(&[("Sheet", "Name,Choice 1\nann,X")]);
    file.worksheet_from_index(0)
        .unwrap()
        .write(1_048_575, 16_383, "stray")
        .unwrap();
    import("w.xlsx", file.save_to_buffer().unwrap(), "")
        .refuses(r#"row 1048576 of sheet "Sheet": "stray" stands apart"#);
}

#[test]
fn a_sparse_table_is_held_to_the_limit_on_cells() {
    table(
        &format!(
            "Name,Choice 1{}end\n{}",
            ",".repeat(20_000),
            "a,X\n".repeat(10_001)
        ),
        "",
    )
    .refuses("cells");
}

#[test]
fn a_workbook_that_would_unpack_past_the_limit_is_refused() {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("xl/workbook.xml", SimpleFileOptions::default())
        .unwrap();
    archive.write_all(b"<workbook/>").unwrap();
    let mut bytes = archive.finish().unwrap().into_inner();
    const UNPACKED_SIZE: usize = 24;
    let directory = bytes
        .windows(4)
        .position(|signature| signature == b"PK\x01\x02")
        .unwrap();
    bytes[directory + UNPACKED_SIZE..][..4].copy_from_slice(&(1u32 << 31).to_le_bytes());
    import("w.xlsx", bytes, "").refuses("unpacks to more than 1024 MiB");
}

#[test]
fn yaml_aliases_are_counted_before_they_are_copied() {
    let list = (0..11_000)
        .map(|number| format!("o{number}"))
        .collect::<Vec<_>>()
        .join(",");
    let copies = |count| String::from_iter((0..count).map(|number| format!("  b{number}: *all\n")));
    let market = |list: &str, count| {
        format!(
            "model: house-allocation\nagents:\n  a: &all [{list}]\n{}",
            copies(count)
        )
    };
    import("m.yaml", market(&list, 10_000), "")
        .refuses("aliases are copied out, the market has more than 100000000 entries");
    import("m.yaml", market(&"x".repeat(1 << 20), 5000), "").refuses("more than 4 GiB of text");
}
