use std::path::Path;

use crate::{Folder, ROOT};

const HOUSES: &str =
    r#"{"model": "house-allocation", "agents": {"a": ["x", "y"], "b": ["x", "y"], "c": ["x"]}}"#;
const COUPLES: &str =
    r#"{"model": "marriage", "left": {"a": ["x"], "b": ["x"]}, "right": {"x": ["b", "a"]}}"#;
const TRIANGLE: &str =
    r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#;

#[test]
fn the_examples_beside_the_proofs_are_current() {
    let folder = Folder::with_instances();
    for (name, market, formulation) in [
        ("textbook", HOUSES, "textbook"),
        ("split", HOUSES, "split"),
        ("labels", COUPLES, "split"),
        ("roommates", TRIANGLE, "textbook"),
    ] {
        folder.write("market.json", market);
        let exported = folder.shown(
            &format!("export market.json --formulation {formulation}"),
            0,
        );
        let path = Path::new(ROOT).join(format!("models/{name}.lp"));
        if std::env::var_os("KOPT_UPDATE").is_some() {
            std::fs::write(&path, &exported).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), exported, "{name}");
    }
}

#[test]
fn names_stay_inside_their_comments() {
    let folder = Folder::with_instances();
    folder.write(
        "market.json",
        r#"{"model": "house-allocation", "agents": {"a\nend\nENDATA": ["x >= 1"], "b": ["x >= 1"]}}"#,
    );
    for (file, mark) in [("model.lp", '\\'), ("model.mps", '*')] {
        folder.shown(&format!("export market.json -o {file}"), 0);
        let text = folder.read(file);
        assert!(
            text.contains(&format!(r#"{mark} a0 is "a\nend\nENDATA""#)),
            "{text}"
        );
        assert!(
            text.lines()
                .all(|line| line.starts_with(mark) || !line.contains('"')),
            "{text}"
        );
    }
}

#[test]
fn a_market_without_pairs_is_exported_too() {
    let folder = Folder::with_instances();
    folder.write("market.json", r#"{"model": "roommates", "agents": {}}"#);
    assert!(
        folder
            .shown("export market.json --format mps", 0)
            .contains("ENDATA")
    );
    assert!(
        folder
            .shown("export market.json -o model.txt", 2)
            .contains(".lp or .mps")
    );
}

/// The optimum that another solver reports for `file`. It needs `cbc` and `glpsol`.
fn optimum_in(solver: &str, folder: &Folder, file: &str) -> f64 {
    let format = if file.ends_with(".lp") {
        "--lp"
    } else {
        "--freemps"
    };
    let arguments = if solver == "cbc" {
        [file, "solve", "solution", "answer"]
    } else {
        [format, file, "-o", "answer"]
    };
    let ended = std::process::Command::new(solver)
        .current_dir(folder.root())
        .args(arguments)
        .output()
        .unwrap();
    let answer = folder.read("answer");
    std::fs::remove_file(folder.path("answer")).unwrap();
    assert!(
        ended.status.success() && answer.to_lowercase().contains("optimal"),
        "{solver}, {file}: {answer}"
    );
    let (_, rest) = answer
        .split_once(if solver == "cbc" {
            "objective value"
        } else {
            " = "
        })
        .unwrap();
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

/// With seed 1, a one-sided market gets a group and an optional minimum.
fn add_quotas(folder: &Folder, seed: u64) {
    let mut market: serde_json::Value = serde_json::from_str(&folder.read("market.json")).unwrap();
    let side = ["objects", "colleges"]
        .into_iter()
        .find(|&side| seed == 1 && market[side].is_object());
    let Some(side) = side else { return };
    let names: Vec<_> = market[side]
        .as_object()
        .unwrap()
        .keys()
        .take(3)
        .cloned()
        .collect();
    market[side][&names[0]] = serde_json::json!({"capacity": 3, "minimum": 2, "optional": true});
    market["groups"] = serde_json::json!({"g": {"capacity": 2, "members": names}});
    folder.write("market.json", market.to_string());
}

#[test]
#[ignore = "needs CBC and GLPK"]
fn peers_solve_every_export_to_the_same_optimum() {
    let folder = Folder::with_instances();
    let markets = [
        "roommates -n 6",
        "marriage -n 8",
        "college-admission -n 12 --length 3",
        "house-allocation -n 8 --length 3",
    ];
    for (market, seed) in itertools::iproduct!(markets, 0..2) {
        folder.shown(
            &format!("generate quality --model {market} --seed {seed} -o market.json"),
            0,
        );
        add_quotas(&folder, seed);
        folder.shown(
            "compare market.json --methods serial-dictatorship,min-k-max-size --save saved",
            0,
        );
        for rule in [
            "",
            "--max-size",
            "--no-worse-than saved/min-k-max-size.json",
        ] {
            let d = folder.json(&format!("solve market.json {rule}"), 0)["k"]
                .as_f64()
                .unwrap()
                - 1.0;
            for (formulation, file) in
                itertools::iproduct!(["split", "textbook"], ["model.lp", "model.mps"])
            {
                folder.shown(
                    &format!("export market.json {rule} --formulation {formulation} -o {file}"),
                    0,
                );
                for solver in ["cbc", "glpsol"] {
                    let optimum = optimum_in(solver, &folder, file);
                    assert!(
                        (optimum - d).abs() < 1e-6,
                        "{solver}: {optimum} for {d} in {market}, {formulation}, {file}"
                    );
                }
            }
        }
    }
}
