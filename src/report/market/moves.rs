//! A deviation, told as who moves where and who pays for it.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::market::{Agent, Assignment, Market, Structure};

pub(super) struct Moves<'a> {
    /// Everyone who is better off, in input order.
    pub all: Vec<Move<'a>>,
    /// The agents who gain nothing, and cannot keep what they hold.
    pub displaced: usize,
}

pub(super) struct Move<'a> {
    pub agent: &'a str,
    pub from: Option<Choice<'a>>,
    pub to: Choice<'a>,
}

pub(super) struct Choice<'a> {
    pub name: &'a str,
    pub rank: usize,
}

/// The moves between one pair of objects.
pub(super) struct Flow<'a> {
    pub from: Option<&'a str>,
    pub to: &'a str,
    pub agents: usize,
}

impl<'a> Moves<'a> {
    pub fn new(market: &'a Market, held: &Assignment, deviation: &Assignment) -> Self {
        let lists = market.lists();
        let choice = |edge| Choice {
            name: market.partner_name(edge),
            rank: lists.tier(edge).index() + 1,
        };
        let gain = |agent: Agent| deviation[agent].filter(|&edge| held.envies(lists, edge));
        let all = lists.agents().filter_map(|agent| {
            Some(Move {
                to: choice(gain(agent)?),
                from: held[agent].map(choice),
                agent: market.agent_name(agent),
            })
        });
        let kept = held
            .edges()
            .filter(|&edge| gain(lists.owner(edge)).is_none());
        let displaced = match market.structure() {
            Structure::OneSided(market) => {
                let load =
                    market.load(&market.assignment(kept.chain(lists.agents().filter_map(gain))));
                let seated = market
                    .objects()
                    .map(|object| load[object].min(market.seats(object)))
                    .collect();
                let in_groups = market.by_group(&seated);
                let over_groups = market
                    .groups()
                    .map(|group| in_groups[group].saturating_sub(market.group_seats(group)));
                market
                    .objects()
                    .map(|object| load[object] - seated[object])
                    .chain(over_groups)
                    .sum()
            }
            Structure::TwoSided(market) => {
                let mut is_claimed = lists.per_agent(false);
                for edge in lists.agents().filter_map(gain) {
                    is_claimed[lists.owner(edge)] = true;
                    is_claimed[market.partner(edge)] = true;
                }
                // An agent whom a mover claims has a new partner too, and no better one.
                kept.filter(|&edge| {
                    is_claimed[lists.owner(edge)] || is_claimed[market.partner(edge)]
                })
                .count()
            }
        };
        Self {
            all: all.collect(),
            displaced,
        }
    }

    /// Those who hold nothing now.
    pub fn newly_placed(&self) -> usize {
        self.all.iter().filter(|it| it.from.is_none()).count()
    }

    pub fn to_first_choice(&self) -> usize {
        self.all.iter().filter(|it| it.to.rank == 1).count()
    }

    /// The routes that several agents take, the busiest first.
    pub fn flows(&self) -> Vec<Flow<'a>> {
        let counts = self
            .all
            .iter()
            .counts_by(|it| (it.from.as_ref().map(|from| from.name), it.to.name));
        let flows = counts
            .into_iter()
            .map(|((from, to), agents)| Flow { from, to, agents });
        flows
            .filter(|flow| flow.agents > 1)
            .sorted_by_key(|flow| (Reverse(flow.agents), flow.from, flow.to))
            .collect()
    }
}
