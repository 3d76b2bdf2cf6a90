//! The integer dual solution, by name.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Dual;
use crate::market::{Market, Side};

/// Labels that bound the number of agents who can improve at once.
///
/// For every acceptable pair, the labels of its two members, of its object's group and of the odd
/// sets that hold both add up to at least the number of its voters who would rather be together.
/// Any matching thus improves at most the certificate's price: the sum of all labels, with an
/// object's or a group's counted once for each seat and an odd set's ⌊size / 2⌋ times. Whoever is
/// left out has label 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Certificate {
    /// The labels of agents, students, roommates, or a marriage market's left side.
    pub agents: BTreeMap<String, u32>,
    /// The labels of objects, colleges, or a marriage market's right side.
    pub partners: BTreeMap<String, u32>,
    /// Only roommates markets have these.
    pub odd_sets: Vec<OddSet>,
    /// The labels of groups of objects or colleges.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub groups: BTreeMap<String, u32>,
}

/// An odd number of roommates, among whom a matching has at most ⌊size / 2⌋ pairs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct OddSet {
    /// Who is in it.
    pub members: Vec<String>,
    /// What it adds to every pair inside it.
    pub label: u32,
}

impl Certificate {
    pub(super) fn new(market: &Market, dual: &Dual) -> Self {
        let voters = dual
            .agent
            .iter_enumerated()
            .map(|(agent, &label)| (market.locate(agent), label));
        let objects = dual
            .object
            .iter()
            .enumerate()
            .map(|(position, &label)| ((Side::Second, position), label));
        let labelled = voters.chain(objects).filter(|&(_, label)| label > 0);
        let of = |wanted| {
            let on_side = labelled.clone().filter(|&((side, _), _)| side == wanted);
            on_side
                .map(|((side, position), label)| {
                    (market.names(side).get(position).to_owned(), label)
                })
                .collect()
        };
        let odd_sets = dual.odd_sets.iter().map(|(members, label)| OddSet {
            members: members
                .iter()
                .map(|&member| market.agent_name(member).to_owned())
                .collect(),
            label: *label,
        });
        let groups = market
            .group_names()
            .iter()
            .zip(&dual.group)
            .filter(|&(_, &label)| label > 0);
        let groups = groups
            .map(|(name, &label)| (name.to_owned(), label))
            .collect();
        Self {
            agents: of(Side::First),
            partners: of(Side::Second),
            odd_sets: odd_sets.collect(),
            groups,
        }
    }
}
