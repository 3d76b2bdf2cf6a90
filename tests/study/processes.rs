//! Killing a batch, or one of its children. Linux shows the processes in `/proc`.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::folder::{Folder, HOUSES, TRIANGLE, assert_has};

const BATCH: &str = "batch in --jobs 1 -o log.jsonl";

/// A batch whose third market of five is far too hard to finish.
struct Stuck {
    folder: Folder,
    batch: Child,
    worker: String,
}

impl Stuck {
    fn new() -> Self {
        let easy = [
            ("in/1.json", HOUSES),
            ("in/2.json", TRIANGLE),
            ("in/4.json", HOUSES),
            ("in/5.json", TRIANGLE),
        ];
        let folder = Folder::with(&easy);
        folder.run(
            "generate impartial --model roommates --agents 200 -o in/3.json",
            0,
        );
        // A child inherits that a signal is ignored, but no handler.
        signal_hook::flag::register(
            signal_hook::consts::SIGINT,
            std::sync::Arc::new(std::sync::atomic::AtomicBool::new(false)),
        )
        .unwrap();
        let batch = folder.command(BATCH).stdout(Stdio::null()).spawn().unwrap();
        let is_third = |child: &String| process_file(child, "cmdline").contains("3.json");
        let worker = eventually(|| children(batch.id()).into_iter().find(is_third));
        eventually(|| (folder.read("log.jsonl").matches('\n').count() == 2).then_some(()));
        Self {
            folder,
            batch,
            worker,
        }
    }

    fn await_the_workers_end(&self) {
        // A process that has ended has no command line, even before it is reaped.
        eventually(|| {
            process_file(&self.worker, "cmdline")
                .is_empty()
                .then_some(())
        });
    }
}

impl Drop for Stuck {
    fn drop(&mut self) {
        let _ = self.batch.kill().and_then(|()| self.batch.wait());
    }
}

fn process_file(process: &str, name: &str) -> String {
    std::fs::read_to_string(format!("/proc/{process}/{name}")).unwrap_or_default()
}

fn children(parent: u32) -> Vec<String> {
    let all = std::fs::read_dir("/proc")
        .unwrap()
        .flatten()
        .flat_map(|entry| entry.file_name().into_string());
    all.filter(|process| process_file(process, "status").contains(&format!("\nPPid:\t{parent}\n")))
        .collect()
}

/// The deadline only turns a hang into a failure.
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        match attempt() {
            Some(found) => return found,
            None => assert!(
                started.elapsed() < Duration::from_secs(120),
                "it never happened"
            ),
        }
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn signal(name: &str, process: &str) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{name} {process}")])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_killed_batch_leaves_no_child_and_resumes_to_the_same_rows() {
    let mut stuck = Stuck::new();
    stuck.batch.kill().unwrap();
    stuck.batch.wait().unwrap();
    stuck.await_the_workers_end();

    let folder = &stuck.folder;
    let finished = folder.read("log.jsonl");
    folder.write(
        "log.jsonl",
        format!(r#"{finished}{{"format":1,"instance":"in/3.js"#),
    );
    folder.write("in/3.json", TRIANGLE);
    assert_has(
        &folder.run(BATCH, 0).output,
        "5 complete. The log already had 2",
    );
    assert!(folder.read("log.jsonl").starts_with(&finished));
    folder.run("batch in -o unbroken.jsonl", 0);
    assert_eq!(
        (folder.lines("log.jsonl").len(), folder.rows("log.jsonl")),
        (5, folder.rows("unbroken.jsonl"))
    );
}

/// This signal is what the kernel sends when memory runs out.
#[test]
fn a_killed_child_costs_one_row_which_is_tried_again() {
    let mut stuck = Stuck::new();
    signal("KILL", &stuck.worker);
    assert_eq!(stuck.batch.wait().unwrap().code(), Some(4));
    let rows = stuck.folder.rows("log.jsonl");
    assert_eq!(
        rows.iter().map(|row| row.k).collect::<Vec<_>>(),
        [Some(1), Some(3), None, Some(1), Some(3)]
    );
    assert_has(
        rows[2].error.as_ref().unwrap(),
        "crashed or ran out of memory (signal: 9",
    );
    stuck.folder.run(&format!("{BATCH} --time-limit 0"), 3);
    assert_eq!(stuck.folder.rows("log.jsonl")[2].error, None);
}

#[test]
fn ctrl_c_keeps_the_finished_rows_and_no_others() {
    let mut stuck = Stuck::new();
    signal("INT", &stuck.batch.id().to_string());
    assert_eq!(stuck.batch.wait().unwrap().code(), Some(3));
    stuck.await_the_workers_end();
    assert_eq!(stuck.folder.lines("log.jsonl").len(), 2);
}

#[test]
fn a_child_that_is_told_to_stop_keeps_its_figures_and_is_run_again() {
    let folder = Folder::with(&[]);
    folder.run(
        "generate impartial --model roommates --agents 200 -o hard.json",
        0,
    );
    for _ in 0..2 {
        let batch = folder
            .command("batch hard.json --time-limit 1000 -o log.jsonl")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // With more than its main thread and its lifeline, it is searching.
        let is_searching = |child: &String| {
            std::fs::read_dir(format!("/proc/{child}/task")).is_ok_and(|tasks| tasks.count() > 2)
        };
        signal(
            "TERM",
            &eventually(|| children(batch.id()).into_iter().find(is_searching)),
        );
        let ended = batch.wait_with_output().unwrap();
        assert_has(
            &String::from_utf8_lossy(&ended.stdout),
            "0 complete, 1 cut short.",
        );
        let row = folder.rows("log.jsonl").remove(0);
        assert!(ended.status.code() == Some(3) && row.k.is_some() && row.time_limit.is_none());
    }
}
