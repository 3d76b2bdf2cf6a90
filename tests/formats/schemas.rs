//! The JSON Schemas under `docs/schemas`. `KOPT_UPDATE=1 cargo test --test formats schemas`
//! rewrites them.
//!
//! The reader streams and has no type to derive a schema from, so the instance's is derived from
//! the types here, which a test holds against the reader.

#![expect(dead_code, reason = "the fields exist to be described and parsed")]

use std::collections::BTreeMap;
use std::path::Path;

use schemars::{JsonSchema, Schema, schema_for};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::folder::import;

/// A matching market. Whoever is not listed is unacceptable.
#[derive(Deserialize, JsonSchema)]
#[serde(tag = "model", rename_all = "kebab-case", deny_unknown_fields)]
#[schemars(transform = allow_common_keys)]
enum Instance {
    /// Agents rank objects. Without `objects`, every listed object has one seat.
    HouseAllocation {
        agents: Members<List>,
        #[serde(default)]
        objects: Members<Object>,
        #[serde(default)]
        groups: Members<Group>,
    },
    /// Students rank colleges, which may rank them back. Only the students vote.
    CollegeAdmission {
        students: Members<List>,
        #[serde(default)]
        colleges: Members<College>,
        #[serde(default)]
        groups: Members<Group>,
    },
    /// Two sides rank each other, and both vote.
    Marriage {
        left: Members<List>,
        right: Members<List>,
    },
    /// Everyone may rank everyone else.
    Roommates { agents: Members<List> },
}

type Members<T> = BTreeMap<String, T>;

/// Best first. An inner array is a tie.
#[derive(Default, Deserialize, JsonSchema)]
struct List(Vec<Entry>);

#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum Entry {
    Name(Name),
    Tie(Vec<Name>),
}

/// The number 7 and the string "7" are one name.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged)]
enum Name {
    Text(String),
    Number(i64),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Object {
    #[serde(default = "one")]
    capacity: u64,
    /// It gets at least so many.
    #[serde(default)]
    minimum: u64,
    /// It may get nobody instead of its minimum.
    #[serde(default)]
    optional: bool,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct College {
    #[serde(default = "one")]
    capacity: u64,
    /// It gets at least so many.
    #[serde(default)]
    minimum: u64,
    /// It may get nobody instead of its minimum.
    #[serde(default)]
    optional: bool,
    /// Whom it accepts. Without this key it accepts all alike.
    #[serde(default)]
    preferences: List,
}

/// Its members together take at most `capacity`. None is in two groups.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Group {
    capacity: u64,
    members: Vec<Name>,
}

fn one() -> u64 {
    1
}

fn allow_common_keys(schema: &mut Schema) {
    for model in schema
        .get_mut("oneOf")
        .and_then(Value::as_array_mut)
        .unwrap()
    {
        model["properties"]["format"] = json!({"const": 1});
        model["properties"]["$schema"] = json!({"type": "string"});
    }
}

#[test]
fn the_published_schemas_are_current() {
    for (name, schema) in [
        ("instance", schema_for!(Instance)),
        ("result", schema_for!(kopt::Solution)),
    ] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/schemas/{name}.json"));
        let current = format!("{:#}\n", schema.as_value());
        if std::env::var_os("KOPT_UPDATE").is_some() {
            std::fs::write(&file, &current).unwrap();
        }
        assert_eq!(
            std::fs::read_to_string(file).unwrap(),
            current,
            "set KOPT_UPDATE=1 to rewrite it"
        );
    }
}

#[test]
fn the_schema_and_the_reader_accept_the_same_shapes() {
    let lists = [
        json!({"1": [1]}),
        json!({"1": [["1"]]}),
        json!({"1": [[[1]]]}),
        json!({"1": null}),
    ];
    let places = [
        json!({"1": {"capacity": 0}}),
        json!({"1": {"preferences": [1]}}),
        json!({"1": {"capacity": -1}}),
        json!({"1": {"minimum": 1, "optional": true}}),
        json!({"1": {"optional": 1}}),
    ];
    let mut accepted = 0;
    for (model, first, second) in [
        ("house-allocation", "agents", "objects"),
        ("college-admission", "students", "colleges"),
        ("marriage", "left", "right"),
        ("roommates", "agents", "objects"),
    ] {
        let seconds = places
            .iter()
            .chain(&lists[..1])
            .map(|members| json!({"model": model, first: lists[0], second: members}));
        for instance in lists
            .iter()
            .map(|members| json!({"model": model, first: members}))
            .chain(seconds)
        {
            let is_read = import("m.json", instance.to_string(), "").code == Some(0);
            // serde also takes an array for a struct, which the schema does not.
            let is_array_for_place = second != "right" && instance[second]["1"].is_array();
            assert_eq!(
                Instance::deserialize(&instance).is_ok() && !is_array_for_place,
                is_read,
                "{instance}"
            );
            accepted += usize::from(is_read);
        }
    }
    for group in [
        json!({"capacity": 1, "members": [1]}),
        json!({"members": [1]}),
        json!({"capacity": 1, "members": 1}),
    ] {
        let instance =
            json!({"model": "house-allocation", "agents": lists[0], "groups": {"g": group}});
        let is_read = import("m.json", instance.to_string(), "").code == Some(0);
        assert_eq!(
            Instance::deserialize(&instance).is_ok(),
            is_read,
            "{instance}"
        );
        accepted += usize::from(is_read);
    }
    assert_eq!(accepted, 13);
}
