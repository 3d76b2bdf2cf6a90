//! Every kind of input, saved again in every ordinary way, reads as the clean file does.

use crate::folder::{Folder, import, table};

const CHOICES: &str =
    "Student,First choice,Second choice\nZoë Müller,Attic,Barn\nBo Díaz,Attic,\nCy,Barn,Attic\n";
const SEATS: &str = "Room,Seats\nAttic,1\nBarn,2\n";
const INSTANCE: &str = "{\"model\": \"roommates\",\n\"agents\": {\"Zoë Müller\": [\"Bo Díaz\"],\n\"Bo Díaz\": [\"Zoë Müller\"]}}\n";

/// A table, and a command whose output depends on all of it.
const TABLES: &[(&str, &str)] = &[
    (CHOICES, "import x.csv --capacities seats.csv"),
    (
        "Student,Room,Rank,Score\nZoë,Attic,1,7.5\nZoë,Barn,2,6.5\nBo Díaz,Attic,1,8.25\n",
        "import x.csv --capacity 1",
    ),
    (
        "Name,Attic,Barn\nZoë Müller,2,1\nBo Díaz,1,\n",
        "import x.csv --layout rank-grid --capacities seats.csv",
    ),
    (
        "Name,Attic,Barn\nZoë Müller,0.5,1\nBo Díaz,1.5,0\n",
        "import x.csv --capacities seats.csv",
    ),
    (SEATS, "import choices.csv --capacities x.csv"),
    (
        "Student,Room\nZoë Müller,Barn\nBo Díaz,\nCy,Attic\n",
        "verify choices.csv x.csv --capacities seats.csv --json",
    ),
];

type Saving = (&'static str, fn(&str) -> Vec<u8>);

const ENCODINGS: &[Saving] = &[
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    }),
    ("UTF-16BE", |text| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(u16::to_be_bytes)
            .collect()
    }),
    ("unmarked UTF-16", |text| {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("windows-1252", |text| {
        encoding_rs::WINDOWS_1252.encode(text).0.into()
    }),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last line end", |text| text.trim_end().into()),
];

const DIALECTS: &[Saving] = &[
    ("semicolons and decimal commas", |text| {
        text.replace(',', ";").replace('.', ",").into()
    }),
    ("tabs", |text| text.replace(',', "\t").into()),
    ("a declared separator", |text| {
        format!("sep=|\n{}", text.replace(',', "|")).into()
    }),
    ("a title", |text| {
        format!("Wishes, spring term\n\n{text}").into()
    }),
    ("a padded title", |text| {
        format!("Wishes,,,\n,,,\n{text}").into()
    }),
    ("export details", |text| {
        format!("Exported by,office\nDate,2026-01-05\n\n{text}").into()
    }),
    ("blank rows", |text| text.replace('\n', "\n \n,,\n").into()),
    ("ragged rows", |text| text.replace(",\n", "\n").into()),
    ("trailing separators", |text| {
        text.replace('\n', ",\n").into()
    }),
    ("stray spaces", |text| text.replace(',', " ,\u{a0}").into()),
    ("spaced quotes", |text| {
        each_line(text, |line| format!("\"{}\"", line.replace(',', "\", \"")))
    }),
    ("reversed columns", |text| {
        each_line(text, |line| line.rsplit(',').collect::<Vec<_>>().join(","))
    }),
    ("whole numbers with a point", |text| {
        text.replace(",1\n", ",1.0\n")
            .replace(",2,", ",2.0,")
            .into()
    }),
    ("a header in capitals", |text| {
        let (header, rows) = text.split_once('\n').unwrap();
        format!("{}\n{rows}", header.to_uppercase()).into()
    }),
];

fn each_line(text: &str, change: fn(&str) -> String) -> Vec<u8> {
    text.lines()
        .flat_map(|line| (change(line) + "\n").into_bytes())
        .collect()
}

#[test]
fn tables_survive_saving() {
    for &(clean, command) in TABLES {
        let read = |bytes| {
            Folder::new()
                .with("choices.csv", CHOICES)
                .with("seats.csv", SEATS)
                .with("x.csv", bytes)
                .attempt(command)
        };
        let expected = read(Vec::from(clean)).json();
        for (way, save) in ENCODINGS.iter().chain(DIALECTS) {
            let run = read(save(clean));
            assert_eq!(run.code, Some(0), "{way} of {clean}: {}", run.messages);
            assert_eq!(run.json(), expected, "{way} of {clean}");
        }
    }
}

#[test]
fn instances_survive_saving() {
    let expected = import("m.json", INSTANCE, "").json();
    for (way, save) in ENCODINGS {
        assert_eq!(
            import("m.json", save(INSTANCE), "").json(),
            expected,
            "{way}"
        );
    }
}

#[test]
fn a_guessed_code_page_is_told_and_can_be_overridden() {
    let bytes = encoding_rs::GBK.encode("Name,Choice 1\n互饥单类,X\n").0;
    import("t.csv", &bytes, "").says("the encoding is guessed to be");
    assert!(import("t.csv", &bytes, "--encoding gbk").json()["agents"]["互饥单类"].is_array());
    table(CHOICES, "--encoding klingon").refuses("is not known");
}

#[test]
fn damaged_unicode_is_refused_at_its_line() {
    let bytes = [CHOICES.as_bytes(), b"Ren\xe9,Attic,\n"].concat();
    import("t.csv", bytes, "").refuses("t.csv, line 5: this is not valid UTF-8");
}
