//! kopt's own JSON formats.

use indexmap::IndexMap;
use serde::Deserialize;
use serde_json::Value;

use super::ReadError;
use crate::market::{Market, MarketBuilder, Matching, Model};

fn tiers(list: &Value) -> Vec<Vec<String>> {
    let name = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let tie = |value: &Value| value.as_array().map_or_else(|| vec![name(value)], |tie| tie.iter().map(name).collect());
    list.as_array().into_iter().flatten().map(tie).collect()
}

#[derive(Deserialize)]
struct Instance {
    model: Model,
    #[serde(alias = "students", alias = "left")]
    agents: IndexMap<String, Value>,
    #[serde(default)]
    right: IndexMap<String, Value>,
    #[serde(default, alias = "colleges")]
    objects: IndexMap<String, Value>,
}

pub(super) fn parse_instance(text: &str) -> Result<Market, ReadError> {
    let instance: Instance =
        serde_json::from_str(text).map_err(|error| ReadError::new(&error).at(format!("line {}", error.line())))?;
    let mut builder = MarketBuilder::new(instance.model);
    for (name, list) in &instance.agents {
        builder.agent(name, tiers(list)).map_err(ReadError::new)?;
    }
    for (name, list) in &instance.right {
        builder.right_agent(name, tiers(list)).map_err(ReadError::new)?;
    }
    for (name, place) in &instance.objects {
        let capacity = place["capacity"].as_u64().unwrap_or(1);
        match place.get("preferences") {
            Some(list) => builder.college(name, capacity, tiers(list)),
            None => builder.object(name, capacity),
        }
        .map_err(ReadError::new)?;
    }
    builder.build().map_err(ReadError::new)
}

pub(super) fn parse_matching(text: &str, market: &Market) -> Result<Matching, ReadError> {
    #[derive(Deserialize)]
    struct File {
        matching: Matching,
    }
    let File { matching } = serde_json::from_str(text).map_err(ReadError::new)?;
    market.resolve(&matching).map_err(ReadError::new)?;
    Ok(matching)
}

/// The market as an instance file.
pub fn instance_json(market: &Market) -> String {
    use crate::market::{Side, Structure};
    use serde_json::json;
    let lists = market.lists();
    let tie = |names: Vec<&str>| if let [name] = names[..] { json!(name) } else { json!(names) };
    let mut sides = [serde_json::Map::new(), serde_json::Map::new()];
    for agent in lists.agents() {
        let list = lists.tiers_of(agent).map(|edges| tie(edges.map(|edge| market.partner_name(edge)).collect()));
        sides[market.locate(agent).0 as usize].insert(market.agent_name(agent).into(), list.collect());
    }
    if let Structure::OneSided(inner) = market.structure() {
        for (object, mut applicants) in inner.applicants().into_iter_enumerated() {
            let mut place = json!({"capacity": inner.capacity[object]});
            applicants.sort_by_key(|&edge| inner.priority[edge]);
            let ties = applicants.chunk_by(|&a, &b| inner.priority[a] == inner.priority[b]);
            if ties.clone().count() > 1 {
                place["preferences"] = ties
                    .map(|edges| tie(edges.iter().map(|&edge| market.agent_name(lists.owner(edge))).collect()))
                    .collect();
            }
            sides[1].insert(market.names(Side::Second).get(object.index()).into(), place);
        }
    }
    let keys: &[&str] = match market.model() {
        Model::HouseAllocation => &["agents", "objects"],
        Model::CollegeAdmission => &["students", "colleges"],
        Model::Marriage => &["left", "right"],
        Model::Roommates => &["agents"],
    };
    let mut instance = json!({"format": 1, "model": market.model()});
    keys.iter().zip(sides).for_each(|(&key, side)| instance[key] = side.into());
    format!("{instance}\n")
}
