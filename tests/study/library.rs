//! A batch from a program that links the library, without any child process.

use kopt::batch::{self, BatchOptions, Ending};

use crate::folder::{Folder, HOUSES, TRIANGLE, assert_has};

#[test]
fn the_library_and_the_command_resume_each_others_logs() {
    let manifest =
        "- {file: h.json, strict: true}\n- {file: t.json, name: triangle}\n- file: missing.json";
    let folder = Folder::with(&[
        ("h.json", HOUSES),
        ("t.json", TRIANGLE),
        ("list.yaml", manifest),
    ]);
    let mut options = BatchOptions::default();
    options.log = Some(folder.path("log.csv"));
    let run = || {
        let mut reports = Vec::new();
        let jobs = batch::read_manifest(folder.path("list.yaml")).unwrap();
        (
            batch::run(jobs, &options, |advance| reports.push(advance.done)).unwrap(),
            reports,
        )
    };
    let (tally, reports) = run();
    assert_eq!(
        tally.rows.iter().map(|row| row.k).collect::<Vec<_>>(),
        [Some(1), Some(3), None]
    );
    assert_eq!(
        (tally.ending, reports),
        (Ending::BadInput, vec![0, 1, 2, 3])
    );
    assert_has(
        &folder
            .run("batch --manifest list.yaml -o log.csv", 2)
            .output,
        "The log already had 2",
    );
    assert_has(
        &run().0.table(),
        "2 complete, 1 failed. The log already had 2",
    );
}
