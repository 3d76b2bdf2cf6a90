//! Writing an instance, with a line for each member so that people can read and compare it.

use std::fmt::{self, Display};

use itertools::Itertools;
use serde_json::Value;

use super::FORMAT;
use super::instance::side_keys;
use crate::market::{Market, Minimum, OneSided, Side, Structure};

/// The market as an instance file, which reads back as the same market.
pub fn instance_json(market: &Market) -> String {
    let lists = market.lists();
    let mut sides = [Vec::new(), Vec::new()];
    for agent in lists.agents() {
        let list = list(
            lists
                .tiers_of(agent)
                .map(|tie| tie.map(|edge| market.partner_name(edge))),
        );
        sides[market.locate(agent).0 as usize].push(member(market.agent_name(agent), list));
    }
    if let Structure::OneSided(structure) = market.structure() {
        sides[Side::Second as usize] = places(market, structure);
    }
    let mut parts = side_keys(market.model())
        .iter()
        .copied()
        .zip(sides)
        .collect_vec();
    if let Structure::OneSided(structure) = market.structure() {
        parts.extend(
            Some(("groups", groups(market, structure))).filter(|(_, groups)| !groups.is_empty()),
        );
    }
    let sides = parts
        .into_iter()
        .format_with(",\n", |(key, members), emit| {
            let closing = if members.is_empty() { "" } else { "\n  " };
            emit(&format_args!(
                "  \"{key}\": {{{}{closing}}}",
                members.iter().format(",")
            ))
        });
    format!(
        "{{\n  \"format\": {FORMAT},\n  \"model\": \"{}\",\n{sides}\n}}\n",
        market.model()
    )
}

fn places(market: &Market, structure: &OneSided) -> Vec<String> {
    let place = |(object, mut applicants): (_, Vec<_>)| {
        applicants.sort_by_key(|&edge| structure.priority[edge]);
        let ties = applicants.chunk_by(|&a, &b| structure.priority[a] == structure.priority[b]);
        let mut fields = format!("\"capacity\": {}", structure.capacity[object]);
        if let Minimum {
            agents: agents @ 1..,
            is_optional,
        } = structure.minimum[object]
        {
            fields += &format!(
                ", \"minimum\": {agents}{}",
                if is_optional {
                    ", \"optional\": true"
                } else {
                    ""
                }
            );
        }
        // One tie of all applicants says no more than no list at all.
        if ties.clone().nth(1).is_some() {
            let name = |&edge| market.agent_name(structure.lists.owner(edge));
            fields += &format!(
                ", \"preferences\": {}",
                list(ties.map(|tie| tie.iter().map(name)))
            );
        }
        member(
            market.names(Side::Second).get(usize::from(object)),
            format_args!("{{{fields}}}"),
        )
    };
    structure
        .applicants()
        .into_iter_enumerated()
        .map(place)
        .collect()
}

fn groups(market: &Market, structure: &OneSided) -> Vec<String> {
    let groups = market
        .group_names()
        .iter()
        .zip(&structure.group_capacity)
        .zip(structure.members());
    let group = |((name, capacity), members): (_, Vec<_>)| {
        let members = members
            .into_iter()
            .map(|object| string(market.object_name(object)))
            .join(", ");
        member(
            name,
            format_args!("{{\"capacity\": {capacity}, \"members\": [{members}]}}"),
        )
    };
    groups.map(group).collect()
}

fn member(name: &str, value: impl Display) -> String {
    format!("\n    {}: {value}", string(name))
}

fn list<'a>(ties: impl Iterator<Item: ExactSizeIterator<Item = &'a str>>) -> String {
    let ties = ties.format_with(", ", |tie, emit| {
        let (open, close) = if tie.len() == 1 { ("", "") } else { ("[", "]") };
        emit(&format_args!(
            "{open}{}{close}",
            tie.map(string).format(", ")
        ))
    });
    format!("[{ties}]")
}

fn string(text: &str) -> impl Display {
    let is_plain = text
        .bytes()
        .all(|byte| byte >= b' ' && byte != b'"' && byte != b'\\');
    fmt::from_fn(move |f| {
        if is_plain {
            write!(f, "\"{text}\"")
        } else {
            Value::from(text).fmt(f)
        }
    })
}
