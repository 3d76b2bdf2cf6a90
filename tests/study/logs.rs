//! Resuming from a log, merging logs, and leaving other files alone.

use kopt::Method;
use kopt::report::{Log, Row, read_log};

use crate::folder::{CROSSED, Folder, HOUSES, TRIANGLE, assert_has};

const LOGS: [&str; 2] = ["log.jsonl", "log.csv"];

fn markets() -> Folder {
    Folder::with(&[
        ("in/a.json", HOUSES),
        ("in/b.json", TRIANGLE),
        ("in/č.json", HOUSES),
    ])
}

#[test]
fn both_formats_hold_the_same_rows() {
    let folder = markets();
    folder.write("=1+1,x.json", "[");
    folder.write("in/a.outcome.json", CROSSED);
    for log in LOGS {
        folder.run(
            &format!("batch . --time-limit 600.5 --save proofs -o {log}"),
            2,
        );
    }
    let [json, csv] = LOGS.map(|log| folder.rows(log));
    assert_eq!((json.len(), json), (4, csv));
    assert_has(&folder.read("log.csv"), "1,\"'=1+1,x.json\",\"'=1+1");
}

#[test]
fn a_log_cut_at_any_byte_keeps_just_its_whole_rows() {
    let folder = markets();
    for log in LOGS {
        folder.run(&format!("batch in -o {log}"), 0);
        let (whole, rows) = (folder.read(log), read_log(folder.path(log)).unwrap());
        for length in 0..whole.len() {
            folder.write(log, &whole.as_bytes()[..length]);
            let finished = whole.as_bytes()[..=length]
                .iter()
                .filter(|&&byte| byte == b'\n')
                .count();
            let mut kept = read_log(folder.path(log)).unwrap();
            kept.retain(|row| row.fingerprint.len() == rows[0].fingerprint.len());
            assert_eq!(
                kept,
                rows[..finished.saturating_sub(usize::from(log == "log.csv"))],
                "{log} at {length}"
            );
        }
    }
}

#[test]
fn a_log_keeps_its_rows_whatever_ends_its_lines() {
    let folder = markets();
    for (log, end) in LOGS
        .into_iter()
        .flat_map(|log| [(log, "\r"), (log, "\r\n"), (log, "\n\n")])
    {
        folder.run(&format!("batch in -o {log}"), 0);
        folder.write(log, folder.read(log).replace('\n', end).trim_end());
        assert_has(
            &folder.run(&format!("batch in -o {log}"), 0).output,
            "already had 3",
        );
    }
}

#[test]
fn a_torn_last_line_is_redone() {
    let folder = markets();
    for (log, cut) in LOGS.into_iter().flat_map(|log| [(log, 5), (log, 60)]) {
        folder.run(&format!("batch in -o {log}"), 0);
        let (whole, rows) = (folder.read(log), folder.rows(log));
        folder.write(log, &whole[..whole.len() - cut]);
        assert_has(
            &folder.run(&format!("batch in -o {log}"), 0).output,
            "already had 2",
        );
        assert_eq!(
            (folder.rows(log), folder.read(log).lines().count()),
            (rows, whole.lines().count())
        );
    }
}

#[test]
fn only_rows_whose_input_or_options_changed_are_redone() {
    let folder = markets();
    let reused = |flags: &str| {
        let output = folder
            .run(&format!("batch in -o log.jsonl {flags}"), 0)
            .output;
        assert_eq!(folder.lines("log.jsonl").len(), 3);
        output
            .split_once("already had ")
            .map_or(0, |(_, rest)| rest[..1].parse().unwrap())
    };
    assert_eq!([reused(""), reused("--jobs 1 --threads 2")], [0, 3]);
    folder.write("in/b.json", HOUSES);
    folder.write("in/a.outcome.json", CROSSED);
    assert_eq!(reused(""), 1);
    let rows = folder.rows("log.jsonl");
    assert_eq!(
        (rows[0].figures(Method::Actual).unwrap().k, rows[1].k),
        (3, Some(1))
    );
    assert_eq!(
        [
            "--seed 1",
            "--seed 1 --strict",
            "--seed 1 --strict --methods min-k"
        ]
        .map(reused),
        [0, 0, 3]
    );
}

#[test]
fn rows_of_other_markets_stay_in_the_log() {
    let folder = markets();
    folder.run("batch in/b.json -o log.jsonl", 0);
    folder.run("batch in/a.json -o log.jsonl", 0);
    assert_eq!(folder.lines("log.jsonl").len(), 2);
}

#[test]
fn shards_part_the_markets_and_merge_by_concatenation() {
    let folder = Folder::with(&[]);
    (0..9).for_each(|number| folder.write(&format!("in/{number}.json"), HOUSES));
    for log in LOGS {
        folder.run(&format!("batch in -o whole-{log}"), 0);
        let parts = [1, 2, 3].map(|shard| {
            folder.run(&format!("batch in --shard {shard}/3 -o {shard}-{log}"), 0);
            folder.read(&format!("{shard}-{log}"))
        });
        assert_eq!(
            parts
                .iter()
                .map(|part| part.matches("in/").count())
                .sum::<usize>(),
            9
        );
        folder.write(log, parts.concat());
        assert_eq!(folder.rows(log), folder.rows(&format!("whole-{log}")));
        assert_has(
            &folder.run(&format!("batch in -o {log}"), 0).output,
            "already had 9",
        );
        assert_eq!(
            folder.read(log).lines().count(),
            folder.read(&format!("whole-{log}")).lines().count()
        );
    }
    folder.refuses("batch in --shard 0/3", "from 1 to N");
}

#[test]
fn a_file_that_is_no_sound_log_is_refused_and_left_as_it_is() {
    let folder = markets();
    folder.run("batch in -o log.jsonl", 0);
    let log = folder.read("log.jsonl");
    for (name, contents, cause) in [
        ("out.csv", "market,k\na,1\n", "no batch log"),
        ("out.csv", "1,2", "no batch log"),
        (
            "out.csv",
            "format,instance,mine,fingerprint\n",
            "the column \"mine\"",
        ),
        ("out.jsonl", "notes", "no batch log"),
        (
            "out.jsonl",
            r#"{"format":1,"model":"marriage"}"#,
            "no batch log",
        ),
        (
            "out.jsonl",
            r#"{"format":1,"instance":"a","mine":2}"#,
            "no batch log",
        ),
        (
            "out.jsonl",
            &log.replace("\"format\":1", "\"format\":2"),
            "format 2",
        ),
        (
            "out.jsonl",
            &log.replace("\"k\":3", "\"k\":9"),
            "line 2: k = 9 is impossible",
        ),
        (
            "out.jsonl",
            &format!("{}{log}", &log[..log.len() - 9]),
            "line 3",
        ),
        ("out.jsonl", &format!("{log}a note"), "line 4"),
        ("out.json", HOUSES, "must end in .jsonl or .csv"),
    ] {
        folder.write(name, contents);
        folder.refuses(&format!("batch in -o {name}"), cause);
        assert_eq!(folder.read(name), contents);
    }
}

#[test]
fn two_runs_cannot_share_a_log() {
    let folder = markets();
    let _held = Log::open(folder.path("log.csv")).unwrap();
    folder.refuses("batch in -o log.csv", "another run is writing");
}

/// These two must never be edited: logs of format 1 are promised to open in every release.
#[test]
fn logs_of_format_1_open() {
    let json = concat!(
        r#"{"format":1,"instance":"-a","status":"feasible","k":3,"k_lower_bound":2,"model":"marriage","agents":4,"#,
        r#""complete":false,"popular_exists":true,"#,
        r#""methods":[{"method":"popular","k":3,"guarantee_k":3,"placed":4,"mean_rank":1.5}],"#,
        r#""parameters":{"agents":"4","family":"impartial"},"seed":7,"time_limit":2.0,"seconds":2.5,"#,
        r#""notes":"a, b","witnesses":"w","fingerprint":"f"}"#
    );
    let csv = "\u{feff}format,instance,error,status,k,k_lower_bound,model,agents,complete,popular_exists,\
        popular_k,popular_guarantee_k,popular_placed,popular_mean_rank,\
        parameters,seed,time_limit,seconds,notes,witnesses,fingerprint\r\n\
        1,'-a,,feasible,3,2,marriage,4,FALSE,true,3,3,4,1.5,agents=4 family=impartial,7,2,2.5,\"a, b\",w,f\r\n";
    let folder = Folder::with(&[("log.jsonl", json), ("log.csv", csv)]);
    for log in LOGS {
        let rows: Vec<Row> = read_log(folder.path(log)).unwrap();
        assert_eq!(serde_json::to_string(&rows).unwrap(), format!("[{json}]"));
    }
}
