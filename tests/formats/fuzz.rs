//! A seeded mutation fuzzer. Whatever the bytes, a reader gives an error or a market that survives
//! writing.
//!
//! `KOPT_FUZZ_SECONDS=300 KOPT_FUZZ_SEED=7 cargo test --test formats fuzz -- --ignored` runs it for
//! longer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use kopt::format::{
    Capacities, Layout, ReadOptions, Unlisted, instance_json, read_market, read_matching,
};
use kopt::{Market, Model};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::folder::Folder;
use crate::tools::{ALGMATCH, CATEGORIES, GRAPHMATCHING, MAPS, MATCHINGPROBLEMS, PREFLIB};
use crate::workbooks::{SHEET_PART, with_part_changed, workbook};

const CHOICES: &str =
    "Title\n\nName,1st choice,Choice 2,Assigned\n\"a, b\",X,Y,X\nc,Y,,\n1.0,X,N/A,\n";
const TABLES: &[&str] = &[
    CHOICES,
    "student;school;rank;score;seats\nc;X;1;7,5;2\nc;Y;2nd;1.250,5;1\n1;X;1;;2\n",
    "Time,Name,Rank [X],Rank [Y]\n9:00,c,1st,2nd\n9:01,1,,1st\n",
    "\tc\t1\nX\t0.5\t0\nY\t1\t2\n",
    "Room,Seats\nX,1\nY,2\nTotal,3\n",
    "Agent,Object,Rank\nc,'Y,1\n1,X,1\n",
];
const DOCUMENTS: &[&str] = &[
    r#"{"format": 1, "model": "college-admission", "students": {"c": ["X", ["Y", 7]]},
        "colleges": {"X": {"capacity": 2, "preferences": ["c"]}, "Y": {}, "7": {}}}"#,
    r#"{"model": "roommates", "agents": {"a": ["b", "a"], "b": [["a"]]}}"#,
    r#"{"k": 2, "status": "feasible", "stable": false, "matching": [["c", "Y"]], "deviation": [[1, "X"]],
        "certificate": {"agents": {}, "partners": {"X": 1}, "odd_sets": []}}"#,
    MAPS,
];
const TOOLS: &[&str] = &[
    ALGMATCH,
    MATCHINGPROBLEMS,
    GRAPHMATCHING,
    PREFLIB,
    CATEGORIES,
];
const FRAGMENTS: &[&str] = &[
    ",",
    ";",
    "\t",
    "\"",
    "\n",
    "\r",
    "\n\n",
    " ",
    "'",
    ":",
    "#",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "0",
    "-1",
    "1e999",
    "0.5",
    "4294967295",
    "18446744073709551616",
    "é",
    "e\u{301}",
    "\u{a0}",
    "\0",
    "\u{feff}",
    "１",
    "null",
    "Name",
    "rank",
    "Choice 1",
    "Total",
    "sep=",
    "@End",
    "&a ",
    "*a",
    "XFD1048576",
    "<f/>",
    " t=\"s\"",
    " s=\"1\"",
];

#[derive(Clone, Copy, Debug)]
enum Target {
    Tables,
    Documents,
    Tools,
    Workbooks,
}

struct Fuzzer {
    random: ChaCha8Rng,
    folder: Folder,
    market: Market,
    workbook: Vec<u8>,
}

impl Fuzzer {
    fn new(seed: u64) -> Self {
        let folder = Folder::new().with("choices.csv", CHOICES);
        let market = read_market(folder.path("choices.csv"), &ReadOptions::default())
            .unwrap()
            .market;
        let workbook = workbook(&[("Sheet", TABLES[2])]).save_to_buffer().unwrap();
        Self {
            random: ChaCha8Rng::seed_from_u64(seed),
            folder,
            market,
            workbook,
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn sometimes<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        (self.below(4) == 0).then(|| self.pick(items))
    }

    fn mutate(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        for _ in 0..=self.below(4) {
            let start = self.below(bytes.len() + 1);
            let longest = self.pick(&[1, 3, 30]);
            let span = start..bytes.len().min(start + self.below(longest));
            let replacement = match self.below(8) {
                0 => vec![self.below(256) as u8],
                1 | 2 => Vec::new(),
                3 => bytes[span.clone()].repeat(2),
                _ => self.pick(FRAGMENTS).into(),
            };
            bytes.splice(span, replacement);
        }
        bytes
    }

    /// Keeps the length, on which the records of an `.xls` file depend.
    fn overwrite(&mut self, mut bytes: Vec<u8>) -> Vec<u8> {
        for _ in 0..=self.below(4) {
            let position = self.below(bytes.len());
            bytes[position] = self.below(256) as u8;
        }
        bytes
    }

    /// Mutates the XML inside the archive, since a changed byte outside only breaks a checksum.
    fn mutate_workbook(&mut self) -> Vec<u8> {
        let part = self.pick(&[
            SHEET_PART,
            "xl/sharedStrings.xml",
            "xl/workbook.xml",
            "xl/styles.xml",
        ]);
        with_part_changed(&self.workbook.clone(), part, |xml| self.mutate(xml))
    }

    /// Tries one input in one role, and says whether it was accepted.
    fn step(&mut self, target: Target) -> bool {
        let mut options = ReadOptions::default();
        let bytes = match target {
            Target::Workbooks if self.below(8) == 0 => {
                self.overwrite(include_bytes!("merged.xls").into())
            }
            Target::Workbooks => self.mutate_workbook(),
            Target::Tables | Target::Documents | Target::Tools => {
                let sample = self.pick([TABLES, DOCUMENTS, TOOLS][target as usize]);
                options.acceptable = Vec::from_iter((sample == CATEGORIES).then(|| "1".to_owned()));
                self.mutate(sample.into())
            }
        };
        options.model = self.sometimes(Model::ALL);
        options.unlisted = self.sometimes(Unlisted::ALL).unwrap_or_default();
        options.exact_names = self.below(4) == 0;
        if let Target::Tables = target {
            options.table.layout = self.sometimes(Layout::ALL);
            options.table.header_row = self.sometimes(&[0, 1, 3]);
            options.table.choice_columns = self.sometimes(&["2", "2..", "3..2"]).map(String::from);
            for (flag, value) in [
                ("name-column", "none"),
                ("name-column", "1,2"),
                ("rankers", "columns"),
                ("repeated", "last"),
                ("list-separator", "space"),
                ("scale", "X,1st"),
                ("blank", "1"),
                ("priorities-rank-column", "4,3"),
            ] {
                if self.below(12) == 0 {
                    _ = options.set(flag, value);
                }
            }
            options.capacities = self.sometimes(&[()]).map(|()| Capacities::FromOutcome);
        }
        let (input, role) = (self.folder.path("input"), self.below(6));
        std::fs::write(&input, &bytes).unwrap();
        match role {
            1 => options.capacities = Some(Capacities::File(input.clone())),
            2 => {
                (options.priorities, options.capacities) =
                    (Some(input.clone()), Some(Capacities::Each(1)))
            }
            _ => {}
        }
        let attempt = || match role {
            0 => read_matching(&input, &self.market, &ReadOptions::default())
                .map(|read| drop(kopt::verify(&self.market, &read.matching).unwrap())),
            1 | 2 => read_market(self.folder.path("choices.csv"), &options)
                .map(|loaded| self.check(&loaded.market)),
            _ => read_market(&input, &options).map(|loaded| self.check(&loaded.market)),
        };
        match catch_unwind(AssertUnwindSafe(attempt)) {
            Ok(outcome) => outcome.is_ok(),
            Err(_) => panic!(
                "role {role}, {options:?}, input b\"{}\"",
                bytes.escape_ascii()
            ),
        }
    }

    fn check(&self, market: &Market) {
        let (file, written) = (self.folder.path("written.json"), instance_json(market));
        std::fs::write(&file, &written).unwrap();
        let again = read_market(&file, &ReadOptions::default()).unwrap().market;
        assert_eq!(
            (instance_json(&again), again.warnings()),
            (written, &[][..])
        );
    }
}

#[test]
fn mutated_files_are_read_or_refused() {
    for target in [
        Target::Tables,
        Target::Documents,
        Target::Tools,
        Target::Workbooks,
    ] {
        let mut fuzzer = Fuzzer::new(0);
        let accepted = (0..2000).filter(|_| fuzzer.step(target)).count();
        assert!(
            (20..2000).contains(&accepted),
            "{target:?}: the mutations should give good files and bad ones"
        );
    }
}

fn fuzz(target: Target) {
    let setting = |name| {
        std::env::var(name)
            .ok()
            .map(|value| value.parse::<u64>().unwrap())
    };
    let deadline = Instant::now() + Duration::from_secs(setting("KOPT_FUZZ_SECONDS").unwrap_or(5));
    let mut fuzzer = Fuzzer::new(setting("KOPT_FUZZ_SEED").unwrap_or(1));
    let outcomes = Vec::from_iter(std::iter::from_fn(|| {
        (Instant::now() < deadline).then(|| fuzzer.step(target))
    }));
    println!(
        "{target:?}: {} inputs, {} accepted",
        outcomes.len(),
        outcomes.iter().filter(|&&is_ok| is_ok).count()
    );
}

#[test]
#[ignore = "runs until its time is up"]
fn fuzz_tables() {
    fuzz(Target::Tables);
}

#[test]
#[ignore = "runs until its time is up"]
fn fuzz_documents() {
    fuzz(Target::Documents);
}

#[test]
#[ignore = "runs until its time is up"]
fn fuzz_tools() {
    fuzz(Target::Tools);
}

#[test]
#[ignore = "runs until its time is up"]
fn fuzz_workbooks() {
    fuzz(Target::Workbooks);
}
