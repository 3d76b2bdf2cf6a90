//! `kopt generate`, and the shipped instances that it made.

use std::fs::read_to_string;
use std::path::Path;

use crate::{json, kopt, printed};

#[test]
fn each_shipped_instance_is_what_its_command_writes_and_has_its_stated_k() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("instances");
    let mut checked = 0;
    for line in read_to_string(folder.join("README.md")).unwrap().lines() {
        let cells: Vec<_> = line
            .split('|')
            .map(|cell| cell.trim().trim_matches('`'))
            .collect();
        if let ["", file, _, k, arguments, ""] = cells[..]
            && file.ends_with(".json")
        {
            let generated = printed(&format!("generate {arguments}"), b"", 0);
            let shipped = read_to_string(folder.join(file)).unwrap();
            assert!(
                shipped.lines().eq(generated.lines()),
                "run: kopt generate {arguments} -o instances/{file}"
            );
            assert_eq!(
                json("solve - --strict --json", generated.as_bytes(), 0)["k"].to_string(),
                k,
                "{file}"
            );
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn the_seed_alone_decides_the_market() {
    let draw = |seed| {
        printed(
            &format!("generate spatial --agents 30 --length 3 --seed {seed}"),
            b"",
            0,
        )
    };
    assert_eq!(draw(1), draw(1));
    assert_ne!(draw(1), draw(2));
}

#[test]
fn bad_arguments_are_refused_with_a_reason_and_no_output() {
    for (arguments, reason) in [
        (
            "impartial --agents 5 --correlation 0.5",
            "unexpected argument",
        ),
        (
            "impartial --agents 5 --single-tie --ties 0.5",
            "cannot be used with",
        ),
        ("impartial --agents 5 --capacity many", "a range such as"),
        ("impartial --agents 5 --capacity 4-2", "the least capacity"),
        ("impartial --agents 4000000", "limit"),
        (
            "mallows --agents 5 --correlation 2",
            "correlation must be from 0 to 1",
        ),
        (
            "quality --agents 6 --model roommates --objects 3",
            "has no objects",
        ),
        ("theorem-4.4 --size 41 --no-cover", "from 2 to 40"),
        ("theorem-5.4 --size 1", "size must be from 2"),
    ] {
        let output = kopt(&format!("generate {arguments}"), b"");
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), output.stdout.len()),
            (Some(2), 0),
            "{arguments}"
        );
        assert!(message.contains(reason), "{arguments}: {message}");
    }
}
