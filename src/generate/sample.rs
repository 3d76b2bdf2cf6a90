//! Draws a random market: first who accepts whom, then their order, then the ties. O(m log m).
//!
//! In a one-sided market each agent lists its favourites, and a college ranks its applicants.
//! If both sides of a large market listed only their favourites, hardly a listing would be
//! returned. So there the acceptable pairs are a uniform random graph, and tastes only order them.

use std::ops::RangeInclusive;

use super::mallows::Mallows;
use super::quality::Quality;
use super::spatial::{self, Spatial};
use super::taste::Taste;
use super::{Culture, RandomMarket, Ties};
use crate::market::{Draft, Market, MarketError, Mention, Model, Origin, Side, Tier};
use crate::random::Random;

/// A recipe's sizes, checked and with the defaults filled in.
pub(super) struct Shape {
    pub first: usize,
    /// 0 for roommates.
    pub second: usize,
    pub length: usize,
    pub capacity: RangeInclusive<u32>,
}

pub(super) fn sample(recipe: &RandomMarket, shape: &Shape) -> Result<Market, MarketError> {
    let (model, random) = (recipe.model, &mut Random::new(recipe.seed));
    let [mut first_taste, mut second_taste] = tastes(recipe, shape, random);
    let first_lists: Vec<_> = if model.is_one_sided() {
        (0..shape.first)
            .map(|agent| first_taste.favourites(agent, shape.length, random))
            .collect()
    } else {
        let known = acquaintances(model, shape, random).into_iter().enumerate();
        known
            .map(|(agent, partners)| first_taste.rank(agent, &partners, random))
            .collect()
    };

    let mut draft = Draft::new(model);
    let names = name_members(&mut draft, shape)?;
    for (&name, list) in names[Side::First as usize].iter().zip(&first_lists) {
        let list = with_ties(
            list,
            &names[model.listed_by(Side::First) as usize],
            recipe.ties,
            random,
        );
        draft.define(Side::First, name, Origin::default(), 1, Some(&list))?;
    }
    let listers = matches!(model, Model::CollegeAdmission | Model::Marriage)
        .then(|| listers(&first_lists, shape.second));
    for (member, &name) in names[Side::Second as usize].iter().enumerate() {
        let list = listers.as_ref().map(|listers| {
            let ranked = second_taste.rank(member, &listers[member], random);
            with_ties(&ranked, &names[Side::First as usize], recipe.ties, random)
        });
        let (least, most) = shape.capacity.clone().into_inner();
        let capacity = u64::from(least) + (random.unit() * (f64::from(most - least) + 1.0)) as u64;
        draft.define(
            Side::Second,
            name,
            Origin::default(),
            capacity,
            list.as_deref(),
        )?;
    }
    draft.finish().map_err(|located| located.error)
}

/// The first side's taste, and the second's.
fn tastes(recipe: &RandomMarket, shape: &Shape, random: &mut Random) -> [Box<dyn Taste>; 2] {
    let listed = [Side::First, Side::Second].map(|side| recipe.model.listed_by(side) as usize);
    let sizes = [shape.first, shape.second];
    match recipe.culture {
        Culture::Impartial => listed.map(|side| Box::new(Mallows::new(sizes[side], 0.0)) as _),
        Culture::Mallows(correlation) => {
            listed.map(|side| Box::new(Mallows::new(sizes[side], correlation)) as _)
        }
        Culture::Quality(weight) => {
            listed.map(|side| Box::new(Quality::new(sizes[side], weight, random)) as _)
        }
        Culture::Spatial(pull) => {
            let homes = sizes.map(|size| spatial::scatter(size, random));
            [0, 1].map(|side| Box::new(Spatial::new(&homes[side], &homes[listed[side]], pull)) as _)
        }
    }
}

/// For each member of the first side, its acceptable partners in increasing order.
fn acquaintances(model: Model, shape: &Shape, random: &mut Random) -> Vec<Vec<usize>> {
    if model == Model::Marriage {
        let density = shape.length as f64 / shape.second as f64;
        return (0..shape.first)
            .map(|_| subset(shape.second, density, random))
            .collect();
    }
    let density = shape.length as f64 / (shape.first - 1) as f64;
    let mut known: Vec<_> = (0..shape.first)
        .map(|agent| subset(agent, density, random))
        .collect();
    for (agent, later) in listers(&known, shape.first).into_iter().enumerate() {
        known[agent].extend(later);
    }
    known
}

/// Each of `0..size` with probability `density`, found by drawing the gaps between them.
fn subset(size: usize, density: f64, random: &mut Random) -> Vec<usize> {
    let rate = -libm::log1p(-density);
    let mut after = |start: usize| {
        Some(start.saturating_add((random.exponential() / rate) as usize))
            .filter(|&next| next < size)
    };
    std::iter::successors(after(0), |&member| after(member + 1)).collect()
}

/// For each of `0..size`, the owners of the lists that hold it, in increasing order.
fn listers(lists: &[Vec<usize>], size: usize) -> Vec<Vec<usize>> {
    let mut listers = vec![Vec::new(); size];
    for (owner, list) in lists.iter().enumerate() {
        for &listed in list.iter() {
            listers[listed].push(owner);
        }
    }
    listers
}

fn name_members(draft: &mut Draft, shape: &Shape) -> Result<[Vec<Mention>; 2], MarketError> {
    let [first, second] = match draft.model() {
        Model::HouseAllocation | Model::Roommates => ['a', 'o'],
        Model::CollegeAdmission => ['s', 'c'],
        Model::Marriage => ['l', 'r'],
    };
    let mut name = |side, letter, size| -> Result<_, _> {
        (1..=size)
            .map(|number| draft.mention(side, &format!("{letter}{number}")))
            .collect()
    };
    Ok([
        name(Side::First, first, shape.first)?,
        name(Side::Second, second, shape.second)?,
    ])
}

fn with_ties(
    list: &[usize],
    names: &[Mention],
    ties: Ties,
    random: &mut Random,
) -> Vec<(Mention, Tier)> {
    let mut tier = Tier::BEST;
    let entry = |(position, &partner): (usize, &usize)| {
        let starts_a_tier = match ties {
            Ties::Strict => true,
            // No draw at 0, so that the market is the one that `Strict` gives.
            Ties::Chance(chance) => chance == 0.0 || !random.chance(chance),
            Ties::Single => false,
            Ties::TwoTiers(top) => position == top,
        };
        tier += usize::from(starts_a_tier && position > 0);
        (names[partner], tier)
    };
    list.iter().enumerate().map(entry).collect()
}
