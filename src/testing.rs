//! The slow, obvious definitions that the fast code is held against, and small markets to try them
//! on.

use std::ops::Range;

use foldhash::HashSet;
use itertools::Itertools;

use crate::market::{
    Agent, Assignment, Market, MarketBuilder, Matching, Model, OneSided, Structure, Tier, TwoSided,
};
use crate::random::Random;
use crate::solve::Options;

/// A market of at most `size` voters, with ties, capacities from 0 up, and empty lists.
pub fn random_market(model: Model, size: usize, seed: u64) -> Market {
    random_members(model, size, seed, 0).0.build().unwrap()
}

/// The same with groups, minimums and optional minimums, each kind in half the one-sided markets.
pub fn random_market_with_quotas(model: Model, size: usize, seed: u64) -> Market {
    let mut random = Random::independent(seed);
    let [has_groups, has_minimums, has_quorums] =
        [(); 3].map(|()| model.is_one_sided() && random.chance(0.5));
    let more_seats = u64::from(has_quorums || (has_minimums && random.chance(0.7)));
    let (mut builder, objects) = random_members(model, size, seed, more_seats);
    let mut members = vec![Vec::new(); if has_groups { 1 + objects / 4 } else { 0 }];
    for name in (0..objects).map(|name| name.to_string()) {
        if has_quorums && random.chance(0.6) {
            builder
                .optional_minimum(&name, 2 + u64::from(random.chance(0.2)))
                .unwrap();
        } else if has_minimums && random.chance(0.3) {
            builder
                .minimum(&name, 1 + u64::from(random.chance(0.15)))
                .unwrap();
        }
        if has_groups && random.chance(0.8) {
            let group = random.below(members.len());
            members[group].push(name);
        }
    }
    for (group, members) in members.iter().enumerate() {
        builder
            .group(
                &format!("g{group}"),
                random.below(2 * members.len() + 1) as u64,
                members,
            )
            .unwrap();
    }
    builder.build().unwrap()
}

/// It comes with the size of the second side.
fn random_members(model: Model, size: usize, seed: u64, more_seats: u64) -> (MarketBuilder, usize) {
    let mut random = Random::new(seed);
    let voters = size
        - random
            .below(size)
            .min(random.below(size))
            .min(random.below(size));
    let (first, second) = match model {
        Model::Roommates => (voters, voters),
        Model::Marriage => {
            let left = (voters + random.below(3)).saturating_sub(1) / 2;
            (left, voters - left)
        }
        _ => (voters, 1 + random.below(size.div_ceil(2) + 1)),
    };
    let density = [0.5, 0.8, 1.0][random.below(3)];
    let tie_chance = [0.0, 0.0, 0.3, 0.7][random.below(4)];
    let noise = [0.3, 1.0, 100.0][random.below(3)];
    let list = |random: &mut Random, count: usize| {
        let mut scored: Vec<_> = (0..count)
            .map(|name| (name as f64 / count as f64 + noise * random.unit(), name))
            .collect();
        scored.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut tiers: Vec<Vec<String>> = Vec::new();
        for (_, name) in scored {
            if tiers.is_empty() || !random.chance(tie_chance) {
                tiers.push(Vec::new());
            }
            tiers
                .last_mut()
                .unwrap()
                .extend(random.chance(density).then(|| name.to_string()));
        }
        tiers
    };
    let mut builder = MarketBuilder::new(model);
    for name in 0..first {
        builder
            .agent(&name.to_string(), list(&mut random, second))
            .unwrap();
    }
    for name in (0..second).map(|name| name.to_string()) {
        let capacity =
            [0, 1, 1, 1, 1, 1, 2, 2, 3][random.below(9)] * (size as u64 / 16 + 1) + more_seats;
        match model {
            Model::Roommates => break,
            Model::Marriage => builder.right_agent(&name, list(&mut random, first)),
            Model::CollegeAdmission if random.chance(0.8) => {
                builder.college(&name, capacity, list(&mut random, first))
            }
            _ => builder.object(&name, capacity),
        }
        .unwrap();
    }
    (builder, second)
}

/// Markets with quotas, each with a random choice of the rules that options can ask for.
pub fn random_requests(
    models: &[Model],
    size: usize,
    seeds: Range<u64>,
) -> impl Iterator<Item = (String, Market, Options)> {
    seeds.cartesian_product(models).map(move |(seed, &model)| {
        let (market, mut random) = (
            random_market_with_quotas(model, size, seed),
            Random::independent(!seed),
        );
        let before = market.name_pairs(&random_assignment(market.structure(), seed));
        let other = market.name_pairs(&random_assignment(
            market.structure(),
            seed + u64::from(random.chance(0.5)),
        ));
        let fix = other.pairs().filter(|_| random.chance(0.4)).collect();
        let options = Options {
            fix: random.chance(0.3).then_some(fix),
            no_worse_than: random.chance(0.4).then_some(before),
            max_size: random.chance(0.4),
            stable: random.chance(0.25) && market.has_stability(),
            max_rank: random.chance(0.2).then(|| 1 + random.below(3)),
            min_placed: (model.is_one_sided() && random.chance(0.25))
                .then(|| random.below(market.agents() + 2)),
            seed,
            ..Options::default()
        };
        (
            format!("{model} with rules, size {size}, seed {seed}"),
            market,
            options,
        )
    })
}

/// Whether a matching meets the market's minimums and the promises of `options`.
pub fn keeps_rules(market: &Market, options: &Options, matching: &Assignment) -> bool {
    let lists = market.lists();
    let given =
        |rule: &Option<Matching>| market.resolve(&rule.clone().unwrap_or_default()).unwrap();
    let meets_minimums = |market: &OneSided| {
        let mut loads = market.load(matching).into_iter().zip(&market.minimum);
        loads.all(|(load, minimum)| {
            load as u64 >= minimum.agents || (load == 0 && minimum.is_optional)
        })
    };
    given(&options.fix)
        .edges()
        .all(|edge| matching.edges().contains(&edge))
        && matching.improvers(lists, &given(&options.no_worse_than)) == 0
        && matching.placed() >= options.min_placed.unwrap_or(0)
        && matching.edges().all(|edge| {
            options
                .max_rank
                .is_none_or(|most| lists.tier(edge).index() < most)
        })
        && (!market.model().is_one_sided() || meets_minimums(one_sided(market)))
}

/// The matchings that `options` allow.
pub fn allowed_matchings(market: &Market, options: &Options) -> HashSet<Assignment> {
    let mut all = all_matchings(market.structure());
    all.retain(|matching| keeps_rules(market, options, matching));
    let largest = all.iter().map(Assignment::placed).max();
    all.retain(|matching| !options.max_size || Some(matching.placed()) == largest);
    all.into_iter()
        .filter(|matching| !options.stable || blocking_pairs(market.structure(), matching) == 0)
        .collect()
}

/// The least k under `options`, if any matching is allowed.
pub fn least_k(market: &Market, options: &Options) -> Option<usize> {
    let allowed = allowed_matchings(market, options);
    least_improvers_among(market.structure(), |matching| allowed.contains(matching))
        .map(|least| least + 1)
}

/// A market of each of `models` for each seed, with a label for failure messages.
pub fn random_markets(
    models: &[Model],
    size: usize,
    seeds: Range<u64>,
) -> impl Iterator<Item = (String, Market)> {
    seeds.flat_map(move |seed| {
        models.iter().map(move |&model| {
            (
                format!("{model}, size {size}, seed {seed}"),
                random_market(model, size, seed),
            )
        })
    })
}

pub const ONE_SIDED: &[Model] = &[Model::HouseAllocation, Model::CollegeAdmission];
pub const TWO_SIDED: &[Model] = &[Model::Marriage, Model::Roommates];

pub fn one_sided(market: &Market) -> &OneSided {
    let Structure::OneSided(market) = market.structure() else {
        panic!("not one-sided")
    };
    market
}

pub fn two_sided(market: &Market) -> &TwoSided {
    let Structure::TwoSided(market) = market.structure() else {
        panic!("not two-sided")
    };
    market
}

pub fn all_matchings(structure: &Structure) -> Vec<Assignment> {
    let lists = structure.lists();
    let mut matchings = vec![Assignment::empty(lists)];
    for pair in structure.pairs() {
        for position in 0..matchings.len() {
            let smaller = &matchings[position];
            let is_free = |agent: Agent| smaller[agent].is_none();
            let fits = is_free(lists.owner(pair))
                && match structure {
                    Structure::OneSided(market) => {
                        let (object, held) = (market.object[pair], || {
                            smaller.edges().map(|edge| market.object[edge])
                        });
                        let in_group = |group| {
                            held()
                                .filter(|&other| market.group[other] == Some(group))
                                .count() as u64
                        };
                        (held().filter(|&other| other == object).count() as u64)
                            < market.capacity[object]
                            && market.group[object]
                                .is_none_or(|group| in_group(group) < market.group_capacity[group])
                    }
                    Structure::TwoSided(market) => is_free(market.partner(pair)),
                };
            if fits {
                matchings.push(structure.assignment(smaller.edges().chain([pair])));
            }
        }
    }
    matchings
}

/// d(M), by trying every other matching in `all`.
pub fn most_improvers(structure: &Structure, assignment: &Assignment, all: &[Assignment]) -> usize {
    all.iter()
        .map(|other| assignment.improvers(structure.lists(), other))
        .max()
        .unwrap()
}

/// The least d(M) over the matchings that `allowed` accepts, if there is one.
pub fn least_improvers_among(
    structure: &Structure,
    allowed: impl Fn(&Assignment) -> bool,
) -> Option<usize> {
    let lists = structure.lists();
    let all = all_matchings(structure);
    let tiers = |matching: &Assignment| {
        lists
            .agents()
            .map(|agent| matching.tier(lists, agent))
            .collect_vec()
    };
    let gains = |own: &[Tier], other: &[Tier]| {
        own.iter()
            .zip(other)
            .filter(|(own, other)| other < own)
            .count()
    };
    let mut deviations = all.iter().rev().map(tiers).unique().collect_vec();
    let mut least = None;
    for own in all
        .iter()
        .rev()
        .filter(|matching| allowed(matching))
        .map(tiers)
    {
        match deviations
            .iter()
            .position(|other| least.is_some_and(|least| gains(&own, other) >= least))
        {
            // What rules out one matching is likely to rule out the next.
            Some(position) => deviations[..=position].rotate_right(1),
            None => least = deviations.iter().map(|other| gains(&own, other)).max(),
        }
    }
    least
}

/// The least d(M) over all matchings.
pub fn least_improvers(structure: &Structure) -> usize {
    least_improvers_among(structure, |_| true).unwrap()
}

/// Any matching, from nearly empty to maximal.
pub fn random_assignment(structure: &Structure, seed: u64) -> Assignment {
    let mut random = Random::new(seed);
    let mut pairs: Vec<_> = structure.pairs().collect();
    random.shuffle(&mut pairs);
    pairs.truncate(random.below(2 * pairs.len() + 1));
    pairs
        .into_iter()
        .fold(Assignment::empty(structure.lists()), |assignment, pair| {
            let larger = structure.assignment(assignment.edges().chain([pair]));
            if structure.admits(&larger) {
                larger
            } else {
                assignment
            }
        })
}

/// The pairs that block, counted straight from the definition.
pub fn blocking_pairs(structure: &Structure, assignment: &Assignment) -> usize {
    let lists = structure.lists();
    let prefers =
        |edge| assignment[lists.owner(edge)].is_none_or(|held| lists.tier(edge) < lists.tier(held));
    let is_wanted_back = |edge| match structure {
        Structure::TwoSided(market) => prefers(market.mirror[edge]),
        Structure::OneSided(market) => {
            let admitted: Vec<_> = assignment
                .edges()
                .filter(|&held| market.object[held] == market.object[edge])
                .collect();
            (admitted.len() as u64) < market.capacity[market.object[edge]]
                || admitted
                    .iter()
                    .any(|&held| market.priority[edge] < market.priority[held])
        }
    };
    structure
        .pairs()
        .filter(|&pair| prefers(pair) && is_wanted_back(pair))
        .count()
}

/// A core whose members hold private partners, and would all rather be with some of each other.
/// It comes with that matching. Those partners have nobody else, so the largest matchings leave the
/// core's envy as it is drawn.
pub fn envious_core(size: usize, seed: u64) -> (Market, Matching) {
    let mut random = Random::new(seed);
    let (mutual, extra) = (random.unit(), 0.4 * random.unit());
    let (mut above, mut below) = (vec![Vec::new(); size], vec![Vec::new(); size]);
    for one in 0..size {
        for other in 0..one {
            if one - other == 1 || one - other == size - 1 || random.chance(extra) {
                let side = if random.chance(mutual) {
                    2
                } else {
                    random.below(2)
                };
                for (end, (own, theirs)) in [(one, other), (other, one)].into_iter().enumerate() {
                    let list = if side == 2 || side == end {
                        &mut above
                    } else {
                        &mut below
                    };
                    list[own].push(format!("c{theirs}"));
                }
            }
        }
    }
    let mut builder = MarketBuilder::new(Model::Roommates);
    for member in 0..size {
        let (own, private) = (format!("c{member}"), format!("p{member}"));
        let list = [
            above[member].clone(),
            vec![private.clone()],
            below[member].clone(),
        ];
        builder
            .agent(&own, list)
            .unwrap()
            .agent(&private, [[own]])
            .unwrap();
    }
    let private = (0..size).map(|member| (format!("c{member}"), format!("p{member}")));
    (builder.build().unwrap(), private.collect())
}
