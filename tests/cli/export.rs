use std::path::Path;

use crate::{ROOT, Scratch};

const HOUSES: &str = r#"{"model": "house-allocation", "agents": {"a": ["x", "y"], "b": ["x", "y"], "c": ["x"]}}"#;
const COUPLES: &str = r#"{"model": "marriage", "left": {"a": ["x"], "b": ["x"]}, "right": {"x": ["b", "a"]}}"#;
const TRIANGLE: &str = r#"{"model": "roommates", "agents": {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]}}"#;

#[test]
fn the_examples_beside_the_proofs_are_current() {
    let scratch = Scratch::new();
    for (name, market, formulation) in [
        ("textbook", HOUSES, "textbook"),
        ("split", HOUSES, "split"),
        ("labels", COUPLES, "split"),
        ("roommates", TRIANGLE, "textbook"),
    ] {
        scratch.write("market.json", market);
        let exported = scratch.run(&format!("export market.json --formulation {formulation}"), 0);
        let path = Path::new(ROOT).join(format!("models/{name}.lp"));
        if std::env::var_os("KOPT_UPDATE").is_some() {
            std::fs::write(&path, &exported).unwrap();
        }
        assert_eq!(std::fs::read_to_string(path).unwrap(), exported, "{name}");
    }
}

#[test]
fn names_stay_inside_their_comments() {
    let scratch = Scratch::new();
    scratch.write(
        "market.json",
        r#"{"model": "house-allocation", "agents": {"a\nend\nENDATA": ["x >= 1"], "b": ["x >= 1"]}}"#,
    );
    for (file, mark) in [("model.lp", '\\'), ("model.mps", '*')] {
        scratch.run(&format!("export market.json -o {file}"), 0);
        let text = scratch.read(file);
        assert!(text.contains(&format!(r#"{mark} a0 is "a\nend\nENDATA""#)), "{text}");
        assert!(text.lines().all(|line| line.starts_with(mark) || !line.contains('"')), "{text}");
    }
}

#[test]
fn a_market_without_pairs_is_exported_too() {
    let scratch = Scratch::new();
    scratch.write("market.json", r#"{"model": "roommates", "agents": {}}"#);
    assert!(scratch.run("export market.json --format mps", 0).contains("ENDATA"));
    assert!(scratch.run("export market.json -o model.txt", 2).contains(".lp or .mps"));
}
