//! The checker that everything else answers to: integer sums over the lists, and no algorithm.

use thiserror::Error;

use super::Certificate;
use crate::market::{Edge, Market, Matching, MatchingError, Model, Quoted, Side, Structure};

/// Why a claim about a matching does not hold.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// The matching is not one of this market.
    #[error("in the matching, {0}")]
    Matching(MatchingError),
    /// The deviation is not a matching of this market.
    #[error("in the deviation, {0}")]
    Deviation(MatchingError),
    /// The certificate names someone who is not in this market.
    #[error("in the certificate, {0}")]
    Certificate(MatchingError),
    /// The deviation does not improve k − 1 agents.
    #[error("k is given as {k}, but the deviation makes {improved} better off")]
    #[non_exhaustive]
    Improvers {
        /// The claimed k.
        k: usize,
        /// How many the deviation improves.
        improved: usize,
    },
    /// The odd set at this position repeats a member, has an even size, or is not of roommates.
    #[error("odd set {} of the certificate is not an odd number of distinct roommates", .0 + 1)]
    OddSet(usize),
    /// The labels of this pair are less than its envy.
    #[error("the certificate does not cover the envy between {} and {}", Quoted(.0), Quoted(.1))]
    Uncovered(String, String),
    /// The certificate's price is not k − 1.
    #[error("k is given as {k}, but the certificate's price is {price}")]
    #[non_exhaustive]
    Price {
        /// The claimed k.
        k: usize,
        /// What the labels add up to.
        price: u128,
    },
    /// The matching of a rule is not one of this market.
    #[error("in the matching of a rule, {0}")]
    Rule(MatchingError),
    /// This agent does not have the partner that was fixed for it.
    #[error("{} is fixed to {}, but the matching lacks that pair", Quoted(.0), Quoted(.1))]
    NotFixed(String, String),
    /// This agent is worse off than in the matching that nobody may be worse off than in.
    #[error("{} had {}, and is now worse off", Quoted(.0), Quoted(.1))]
    WorseOff(String, String),
    /// The matching places the first number, and should place at least the second.
    #[error("it places {0}, and must place at least {1}")]
    TooFewPlaced(usize, usize),
    /// This agent has a partner of this rank, which is below the limit.
    #[error("{} has its choice number {}, which is below the limit", Quoted(.0), .1)]
    RankTooLow(String, usize),
}

/// Accepts only if `k` is the smallest number for which `matching` is k-stable.
pub fn check(
    market: &Market,
    matching: &Matching,
    k: usize,
    deviation: &Matching,
    certificate: &Certificate,
) -> Result<(), Refusal> {
    let lists = market.lists();
    let held = market.resolve_whole(matching).map_err(Refusal::Matching)?;
    let improved = held.improvers(
        lists,
        &market.resolve(deviation).map_err(Refusal::Deviation)?,
    );
    if improved + 1 != k {
        return Err(Refusal::Improvers { k, improved });
    }

    let mut price = 0u128;
    let mut labels = [Side::First, Side::Second].map(|side| vec![0u64; market.names(side).len()]);
    for (side, labelled) in [
        (Side::First, &certificate.agents),
        (Side::Second, &certificate.partners),
    ] {
        for (name, &label) in labelled {
            let position = market.look_up(side, name).map_err(Refusal::Certificate)?;
            let seats = match (market.structure(), side) {
                (Structure::OneSided(market), Side::Second) => market.capacity.raw[position],
                _ => 1,
            };
            labels[side as usize][position] = label.into();
            price += u128::from(seats) * u128::from(label);
        }
    }
    let mut group_labels = vec![0u64; market.group_names().len()];
    for (name, &label) in &certificate.groups {
        let (Some(position), Structure::OneSided(objects)) =
            (market.group_names().position(name), market.structure())
        else {
            let unknown = MatchingError::Unknown {
                noun: "group",
                name: name.clone(),
                nearest: None,
            };
            return Err(Refusal::Certificate(unknown));
        };
        group_labels[position] = label.into();
        price += u128::from(objects.group_capacity.raw[position]) * u128::from(label);
    }
    let mut sets_of = vec![Vec::new(); market.agents()];
    for (set, odd) in certificate.odd_sets.iter().enumerate() {
        if market.model() != Model::Roommates || odd.members.len() % 2 == 0 {
            return Err(Refusal::OddSet(set));
        }
        for name in &odd.members {
            let sets = &mut sets_of[market
                .look_up(Side::First, name)
                .map_err(Refusal::Certificate)?];
            if sets.last() == Some(&set) {
                return Err(Refusal::OddSet(set));
            }
            sets.push(set);
        }
        price += (odd.members.len() / 2) as u128 * u128::from(odd.label);
    }

    for edge in held.envy(lists) {
        let owner = lists.owner(edge);
        let ends = [market.locate(owner), market.locate_partner(edge)];
        let mut cover: u64 = ends
            .iter()
            .map(|&(side, position)| labels[side as usize][position])
            .sum();
        let mut envy = 1;
        if let Structure::OneSided(market) = market.structure() {
            cover +=
                market.group[market.object[edge]].map_or(0, |group| group_labels[group.index()]);
        }
        if let Structure::TwoSided(market) = market.structure() {
            let shared = sets_of[owner.index()].iter().filter(|set| {
                sets_of[market.partner(edge).index()]
                    .binary_search(set)
                    .is_ok()
            });
            cover += shared
                .map(|&set| u64::from(certificate.odd_sets[set].label))
                .sum::<u64>();
            envy = market.envious_ends(&held, edge).into();
        }
        if cover < envy {
            return Err(Refusal::Uncovered(
                market.agent_name(owner).to_owned(),
                market.partner_name(edge).to_owned(),
            ));
        }
    }
    if price == improved as u128 {
        Ok(())
    } else {
        Err(Refusal::Price { k, price })
    }
}

/// Accepts only if `matching` places at least `min_placed`, and nobody below the rank `max_rank`.
pub fn check_limits(
    market: &Market,
    matching: &Matching,
    min_placed: Option<usize>,
    max_rank: Option<usize>,
) -> Result<(), Refusal> {
    let lists = market.lists();
    let held = market.resolve(matching).map_err(Refusal::Matching)?;
    if let Some(least) = min_placed
        && held.placed() < least
    {
        return Err(Refusal::TooFewPlaced(held.placed(), least));
    }
    for edge in held.edges() {
        let rank = lists.tier(edge).index() + 1;
        if max_rank.is_some_and(|most| rank > most) {
            return Err(Refusal::RankTooLow(
                market.agent_name(lists.owner(edge)).to_owned(),
                rank,
            ));
        }
    }
    Ok(())
}

/// Accepts only if `matching` holds every pair of `fix`, and nobody is worse off in it than in
/// `no_worse_than`.
pub fn check_promises(
    market: &Market,
    matching: &Matching,
    fix: Option<&Matching>,
    no_worse_than: Option<&Matching>,
) -> Result<(), Refusal> {
    let (lists, held) = (
        market.lists(),
        market.resolve(matching).map_err(Refusal::Matching)?,
    );
    let first_broken = |promised: Option<&Matching>, is_broken: &dyn Fn(Edge) -> bool| {
        let promised = promised
            .map(|promised| market.resolve(promised))
            .transpose()
            .map_err(Refusal::Rule)?;
        let edge = promised.and_then(|promised| promised.edges().find(|&edge| is_broken(edge)));
        Ok(edge.map(|edge| {
            (
                market.agent_name(lists.owner(edge)).to_owned(),
                market.partner_name(edge).to_owned(),
            )
        }))
    };
    if let Some((agent, partner)) = first_broken(fix, &|edge| !held.holds(lists, edge))? {
        return Err(Refusal::NotFixed(agent, partner));
    }
    let worse_off = first_broken(no_worse_than, &|edge| held.envies(lists, edge))?;
    worse_off.map_or(Ok(()), |(agent, partner)| {
        Err(Refusal::WorseOff(agent, partner))
    })
}
