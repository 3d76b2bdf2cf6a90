//! Signals, closed pipes, and outputs that cannot be written: no result is lost, and no file
//! destroyed.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Lines};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStderr, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::Value;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::Folder;

/// Far too hard to be proven while a test waits.
const HARD: &str = "generate impartial --model roommates --agents 600 --length 12 -o hard.json";
const KOPT: &str = env!("CARGO_BIN_EXE_kopt");

/// A search that has found its first matching.
struct Searching {
    folder: Folder,
    child: Child,
    log: Option<Lines<BufReader<ChildStderr>>>,
}

impl Searching {
    /// `prefix` is what the shell does first.
    fn start(prefix: &str, output: &str) -> Self {
        // A child inherits that a signal is ignored, as under `nohup`. It inherits no handler.
        for signal in [SIGHUP, SIGINT] {
            signal_hook::flag::register(signal, Arc::new(AtomicBool::new(false))).unwrap();
        }
        let folder = Folder::with_instances();
        folder.shown(HARD, 0);
        fs::create_dir(folder.path("out")).unwrap();
        let mut command = shell(
            &folder,
            &format!("{prefix} exec {KOPT} solve hard.json -vv -o {output}"),
        );
        let mut child = command
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let log = Some(BufReader::new(child.stderr.take().unwrap()).lines());
        let mut searching = Self { folder, child, log };
        searching.await_line("found");
        searching
    }

    fn await_line(&mut self, word: &str) -> String {
        self.log
            .as_mut()
            .unwrap()
            .map(Result::unwrap)
            .find(|line| line.contains(word))
            .unwrap()
    }

    fn signal(&self, names: &[&str]) {
        let kills = names
            .iter()
            .map(|name| format!("kill -{name} {}; ", self.child.id()));
        assert!(
            shell(&self.folder, &String::from_iter(kills))
                .status()
                .unwrap()
                .success()
        );
    }

    fn end(&mut self) -> Option<i32> {
        self.log.take().into_iter().flatten().for_each(drop);
        self.child.wait().unwrap().code()
    }
}

impl Drop for Searching {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

fn shell(folder: &Folder, script: &str) -> Command {
    let mut command = Command::new("sh");
    command
        .current_dir(folder.root())
        .env("TMPDIR", folder.root())
        .args(["-c", script]);
    command
}

fn assert_stopped_with_a_sound_result(folder: &Folder, file: &str) {
    let result: Value = serde_json::from_str(&folder.read(file)).unwrap();
    assert_eq!(result["status"], "feasible");
    assert!(result["k_lower_bound"].as_u64() < result["k"].as_u64());
    assert_eq!(
        folder.json(&format!("verify hard.json {file}"), 0)["k"],
        result["k"]
    );
}

#[test]
fn a_time_limit_or_a_gap_leaves_a_verified_matching() {
    let folder = Folder::with_instances();
    folder.shown(HARD, 0);
    for (flag, exit) in [("--time-limit 0.3", 3), ("--gap 50", 0)] {
        assert!(
            folder
                .shown(&format!("solve hard.json {flag} -o result.json"), exit)
                .contains("not proven")
        );
        assert_stopped_with_a_sound_result(&folder, "result.json");
    }
    assert!(
        folder
            .shown("compare hard.json --methods min-k --gap 50", 0)
            .contains("within the gap")
    );
    assert!(
        folder
            .shown("solve hard.json --gap 101", 2)
            .contains("from 0 to 100")
    );
    assert!(
        folder
            .shown("solve hard.json --gap 1 --k 3", 2)
            .contains("cannot be used with")
    );
}

#[test]
fn each_signal_leaves_a_verified_matching_even_if_it_comes_twice() {
    for names in [
        &["INT"][..],
        &["HUP"],
        &["TERM", "TERM"],
        &["TERM", "HUP", "TERM"],
    ] {
        let mut searching = Searching::start("", "result.json");
        searching.signal(names);
        assert_eq!(searching.end(), Some(3), "{names:?}");
        assert_stopped_with_a_sound_result(&searching.folder, "result.json");
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let mut searching = Searching::start("trap '' HUP INT;", "result.json");
    searching.signal(&["HUP", "INT"]);
    // A search that had been stopped would not get that far.
    while searching
        .await_line("proved")
        .rsplit('=')
        .next()
        .unwrap()
        .parse::<usize>()
        .unwrap()
        < 200
    {}
    assert!(searching.child.try_wait().unwrap().is_none());
}

#[test]
fn a_closed_standard_error_costs_nothing() {
    let mut searching = Searching::start("", "result.json");
    searching.log = None;
    searching.signal(&["TERM"]);
    assert_eq!(searching.end(), Some(3));
    assert_stopped_with_a_sound_result(&searching.folder, "result.json");
}

#[test]
fn a_result_whose_folder_has_gone_is_rescued() {
    let mut searching = Searching::start("", "out/result.json");
    fs::remove_dir(searching.folder.path("out")).unwrap();
    searching.signal(&["TERM"]);
    let error = searching.await_line("error:");
    assert_eq!(searching.end(), Some(4));
    let copy = error
        .split_once("it is in ")
        .unwrap()
        .1
        .trim_end_matches(" instead");
    assert_stopped_with_a_sound_result(&searching.folder, copy);
}

/// Each of these would search for ever if it were not refused first.
#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_search() {
    let folder = Folder::with_instances();
    folder.shown(HARD, 0);
    fs::create_dir(folder.path("saved")).unwrap();
    for file in ["kept.json", "kept.html", "saved/min-k.json"] {
        folder.write(file, "mine");
        fs::set_permissions(folder.path(file), fs::Permissions::from_mode(0o444)).unwrap();
    }
    for command in [
        "solve hard.json -o kept.json",
        "compare hard.json --save saved",
        "report hard.json -o kept.html",
    ] {
        assert!(
            folder.shown(command, 2).contains("it is read-only"),
            "{command}"
        );
    }
    folder.shown("generate impartial -n 3 -o kept.json", 4);
    assert_eq!(folder.read("kept.json"), "mine");
    if cfg!(target_os = "linux") {
        assert!(
            folder
                .shown("solve hard.json -o /proc/result.json", 2)
                .contains("no file can be made in its folder")
        );
    }
    folder.write(
        "long.json",
        folder
            .read("hard.json")
            .replace("\"a7\"", &format!("\"{}\"", "x".repeat(40_000))),
    );
    assert!(
        folder
            .shown("solve long.json -o result.xlsx", 2)
            .contains("Excel takes 32767 characters")
    );
    folder.write("many.soi", "# NUMBER ALTERNATIVES: 1\n1048576: 1\n");
    assert!(
        folder
            .shown("solve many.soi -o result.xlsx", 2)
            .contains("Excel takes 1048575 rows")
    );
}

#[test]
fn a_descriptor_is_added_to_and_a_link_is_followed() {
    let folder = Folder::with_instances();
    let program = folder.shown("export instances/houses.json", 0);
    for (output, redirection) in [
        ("/dev/stdout", ">>"),
        ("/dev/stderr", "2>>"),
        ("/dev/fd/7", "7>>"),
    ] {
        folder.write("log", "earlier\n");
        let script = format!("{KOPT} export instances/houses.json -o {output} {redirection} log");
        assert!(shell(&folder, &script).status().unwrap().success());
        assert_eq!(
            folder.read("log"),
            format!("earlier\n{program}"),
            "{output}"
        );
    }
    symlink("later.lp", folder.path("link.lp")).unwrap();
    folder.shown("export instances/houses.json -o link.lp", 0);
    assert!(folder.path("link.lp").is_symlink() && folder.read("later.lp") == program);
}

#[test]
fn no_command_writes_over_its_input() {
    let folder = Folder::with_instances();
    folder.shown("compare instances/houses.json --save saved", 0);
    let market = folder.read("instances/houses.json");
    assert!(
        folder
            .shown(
                "compare instances/houses.json --matching saved/min-k.json --save saved",
                2
            )
            .contains("also an input")
    );
    folder.write("saved/min-k.json", &market);
    assert!(
        folder
            .shown("compare saved/min-k.json --save saved", 2)
            .contains("also an input")
    );
    let input = File::open(folder.path("saved/min-k.json")).unwrap();
    assert_eq!(
        folder
            .command("solve - -o saved/min-k.json")
            .stdin(input)
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    assert_eq!(folder.read("saved/min-k.json"), market);
}

#[cfg(target_os = "linux")]
#[test]
fn a_market_that_would_not_fit_in_memory_is_refused() {
    let folder = Folder::with_instances();
    let rows = (0..9000).map(|number| format!("a{number},o{number}\n"));
    folder.write(
        "m.csv",
        format!("Name,Choice 1\n{}", String::from_iter(rows)),
    );
    let ended = shell(
        &folder,
        &format!("ulimit -v 2000000; {KOPT} solve m.csv --unlisted last"),
    )
    .output()
    .unwrap();
    assert_eq!(ended.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&ended.stderr).contains("MB of memory that they need"));
}

#[test]
fn a_signal_ends_the_wait_for_input() {
    let folder = Folder::with_instances();
    assert!(shell(&folder, "mkfifo m.json").status().unwrap().success());
    let mut child = folder.command("solve m.json").spawn().unwrap();
    // This returns once kopt has opened the other end.
    let _silent = File::create(folder.path("m.json")).unwrap();
    let kill = format!("kill -TERM {}", child.id());
    assert!(shell(&folder, &kill).status().unwrap().success());
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
}

#[test]
fn a_replaced_file_keeps_its_group() {
    let folder = Folder::with_instances();
    let file = folder.path("result.json");
    folder.write("result.json", "old");
    // Root may give any group, and others one of their own.
    let own = shell(&folder, "id -G").output().unwrap().stdout;
    let own = String::from_utf8(own).unwrap();
    let groups = own.split_whitespace().map(|it| it.parse().unwrap());
    let mut choices = groups.chain([4242]).rev();
    let group = choices.find(|&it| chown(&file, None, Some(it)).is_ok());
    folder.shown("solve instances/houses.json -o result.json", 0);
    assert_eq!(Some(file.metadata().unwrap().gid()), group);
}
