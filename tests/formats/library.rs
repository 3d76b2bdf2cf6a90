//! Markets, matchings and options as a program that links the library holds them.

use std::time::Duration;

use kopt::format::{Inputs, Loaded, ReadOptions};
use kopt::generate::{Family, Recipe};
use kopt::{
    CompareOptions, Engine, ExportFormat, Formulation, Goal, Market, Matching, Method, Model,
    Options, Status,
};
use serde_json::json;

fn colleges() -> Market {
    let instance = json!({
        "model": "college-admission",
        "students": {"ines": ["Arts", ["Law", "Music"]], "omar": ["Law"], "pia": []},
        "colleges": {"Arts": {"capacity": 2}, "Law": {"preferences": ["omar", "ines"]}, "Music": {"capacity": 0}},
    });
    serde_json::from_value(instance).unwrap()
}

#[test]
fn a_market_shows_its_names_lists_and_capacities() {
    let market = colleges();
    assert!(
        market.agent_names().eq(["ines", "omar", "pia"])
            && market.object_names().eq(["Arts", "Law", "Music"])
    );
    assert_eq!(
        market.preferences("ines"),
        Some(vec![vec!["Arts"], vec!["Law", "Music"]])
    );
    assert_eq!(
        [market.preferences("pia"), market.preferences("Law")],
        [Some(vec![]), None]
    );
    assert_eq!(
        market.priorities("Law"),
        Some(vec![vec!["omar"], vec!["ines"]])
    );
    assert_eq!(
        ["Arts", "Music", "ines"].map(|name| market.capacity(name)),
        [Some(2), Some(0), None]
    );

    let instance =
        json!({"model": "marriage", "left": {"1": ["2"], "2": ["2"]}, "right": {"2": ["2", "1"]}});
    let marriage: Market = serde_json::from_value(instance).unwrap();
    assert_eq!(marriage.priorities("2"), Some(vec![vec!["2"], vec!["1"]]));
    assert_eq!(marriage.capacity("2"), None);
}

#[test]
fn a_matching_looks_up_partners() {
    let matching: Matching = [("ines", "Arts"), ("omar", "Arts")].into_iter().collect();
    assert_eq!(
        [matching.partner("omar"), matching.partner("Arts")],
        [Some("Arts"), None]
    );
    assert!(matching.holders("Arts").eq(["ines", "omar"]));
    let roommates: Matching = [("ines", "omar")].into_iter().collect();
    assert_eq!(
        ["ines", "omar", "pia"].map(|name| roommates.roommate(name)),
        [Some("omar"), Some("ines"), None]
    );
}

#[test]
fn every_kind_of_market_survives_json_and_yaml() {
    for model in Model::ALL {
        let flags = [
            ("model", model.name()),
            ("agents", "12"),
            ("length", "3"),
            ("ties", "0.3"),
        ];
        let market = Recipe::new(Family::Impartial, flags)
            .unwrap()
            .market(5)
            .unwrap();
        assert_eq!(
            serde_json::from_str::<Market>(&serde_json::to_string(&market).unwrap()).unwrap(),
            market
        );
        assert_eq!(
            serde_norway::from_str::<Market>(&serde_norway::to_string(&market).unwrap()).unwrap(),
            market
        );
    }
    let twice = r#"{"model": "roommates", "agents": {"a": [], "a": []}}"#;
    assert!(
        serde_json::from_str::<Market>(twice)
            .unwrap_err()
            .to_string()
            .contains("defined twice")
    );
}

#[test]
fn what_was_loaded_from_a_table_keeps_its_words_through_serde() {
    let mut inputs = Inputs::default();
    inputs
        .add_reader(
            "form.csv",
            "Pupil,Email,Choice 1\nines,i@example.org,Kiln\n".as_bytes(),
        )
        .unwrap();
    let loaded = inputs
        .read_market("form.csv", &ReadOptions::default())
        .unwrap();
    let copy: Loaded = serde_json::from_str(&serde_json::to_string(&loaded).unwrap()).unwrap();
    let rows = kopt::format::matching_rows(
        &copy.market,
        Some(&[("ines", "Kiln")].into_iter().collect()),
    )
    .unwrap();
    assert_eq!(
        json!(rows),
        json!([
            ["Agent", "Object", "Rank", "Email"],
            ["ines", "Kiln", 1, "i@example.org"]
        ])
    );
    assert_eq!(copy.interpretation, loaded.interpretation);
}

#[test]
fn an_error_gives_its_file_its_place_and_its_cause() {
    let mut inputs = Inputs::default();
    inputs.add_bytes(
        "m.json",
        "{\"model\": \"roommates\",\n\"agents\": {\"a\": [\"b\"]}}",
    );
    inputs.add_bytes("m.parquet", "PAR1\0\0PAR1");
    let error = inputs
        .read_market("m.json", &ReadOptions::default())
        .unwrap_err();
    assert!(
        error.file() == Some("m.json".as_ref()) && error.place().unwrap().starts_with("line 2")
    );
    assert!(error.cause().starts_with("agent \"a\" lists \"b\""));
    assert!(
        inputs
            .read_market("m.parquet", &ReadOptions::default())
            .unwrap_err()
            .cause()
            .contains("Parquet")
    );
}

#[test]
fn options_have_serde_and_enums_parse() {
    let written = json!({"goal": {"fraction": "2/3"}, "time_limit": 1.5, "engine": "flow-cuts", "fix": [["a", "X"]]});
    let options: Options = serde_json::from_value(written).unwrap();
    let again: Options = serde_json::from_value(json!(options)).unwrap();
    assert_eq!(
        (again.goal, again.engine),
        ("fraction=4/6".parse().unwrap(), Engine::FlowCuts)
    );
    assert_eq!(
        (again.time_limit, again.fix),
        (Some(Duration::from_millis(1500)), options.fix)
    );
    for wrong in [
        json!({"time_limit": -1}),
        json!({"max-size": true}),
        json!({"threads": 0}),
    ] {
        assert!(serde_json::from_value::<Options>(wrong).is_err());
    }
    let compare: CompareOptions = serde_json::from_value(json!({"methods": ["min-k"]})).unwrap();
    assert_eq!(compare.methods, Some(vec![Method::MinK]));

    assert_eq!(
        ["k=3", "majority", "min-k"].map(|it| it.parse::<Goal>().unwrap()),
        [Goal::K(3), Goal::Majority, Goal::MinK]
    );
    assert_eq!(
        ("optimal".parse(), "mps".parse()),
        (Ok(Status::Optimal), Ok(ExportFormat::Mps))
    );
    assert_eq!(
        "plain".parse::<Formulation>().unwrap_err().to_string(),
        "expected one of split, textbook"
    );
}

#[test]
fn a_solution_tells_its_effort_which_is_no_part_of_its_file() {
    let market = Recipe::new(Family::Impartial, [("agents", "200"), ("length", "5")])
        .unwrap()
        .market(0)
        .unwrap();
    let [one, other] = [1, 2].map(|threads| {
        let mut options = Options::default();
        options.threads = Some(threads.try_into().unwrap());
        kopt::solve(&market, &options).unwrap()
    });
    let counts = |effort: kopt::Effort| [effort.parts, effort.rounds, effort.nodes];
    assert!(one.effort().elapsed > Duration::ZERO && !counts(one.effort()).contains(&0));
    assert_eq!(
        (counts(one.effort()), json!(one)),
        (counts(other.effort()), json!(other))
    );
}
