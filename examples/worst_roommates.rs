//! Searches for roommates markets in which many agents can improve on every matching.
//!
//! Write d for the most agents who can improve at once. Breaking a tie, or adding a partner to the
//! end of a list, never lowers a market's least d. So only strict and complete lists are tried,
//! and in those only the matchings that leave at most one agent single.
//!
//! The search scores a market by enumeration, which is quickest at these sizes. kopt then solves
//! the worst market of each search, and must agree.

use std::cmp::Reverse;
use std::error::Error;

use itertools::Itertools;
use kopt::{MarketBuilder, Model, Options};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const MOST_AGENTS: usize = 16;
/// The rank of having no partner.
const SINGLE: u8 = MOST_AGENTS as u8;
const RESTARTS: u64 = 10;
/// The sizes for the guided search, each with its steps for one restart.
const GUIDED: [(usize, usize); 5] = [
    (6, 100_000),
    (7, 50_000),
    (8, 50_000),
    (9, 5_000),
    (10, 5_000),
];

/// Each agent's list, best first.
type Lists = Vec<Vec<usize>>;
/// Each agent's partner, or the agent itself if it is single.
type Partners = Vec<usize>;

/// Greater is worse for the agents. With fewer matchings at the least d, it is nearer to rising.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    least_d: usize,
    optima: Reverse<usize>,
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("agents,search,markets,least_d");
    for agents in 3..=5 {
        let matchings = matchings(agents);
        let markets = every_market(agents);
        let worst = markets
            .clone()
            .map(|lists| (score(&lists, &matchings), lists))
            .max();
        print(worst, "exhaustive", markets.count())?;
    }
    for (agents, steps) in GUIDED {
        let matchings = matchings(agents);
        for (search, has_triangles) in [("from random lists", false), ("from triangles", true)] {
            let climbs = (0..RESTARTS).map(|seed| {
                let mut random = ChaCha8Rng::seed_from_u64(seed);
                anneal(
                    start(agents, has_triangles, &mut random),
                    &matchings,
                    steps,
                    &mut random,
                )
            });
            print(climbs.max(), search, RESTARTS as usize * steps)?;
        }
    }
    Ok(())
}

fn print(
    worst: Option<(Score, Lists)>,
    search: &str,
    markets: usize,
) -> Result<(), Box<dyn Error>> {
    let (Score { least_d, .. }, lists) = worst.ok_or("no market was tried")?;
    let mut builder = MarketBuilder::new(Model::Roommates);
    for (agent, list) in lists.iter().enumerate() {
        builder.agent(
            &agent.to_string(),
            list.iter().map(|partner| [partner.to_string()]),
        )?;
    }
    let solution = kopt::solve(&builder.build()?, &Options::default())?;
    assert_eq!(
        solution.k,
        Some(least_d + 1),
        "kopt disagrees with enumeration on {lists:?}"
    );
    println!("{},{search},{markets},{least_d}", lists.len());
    Ok(())
}

fn others(agent: usize, agents: usize) -> impl Iterator<Item = usize> + Clone {
    (0..agents).filter(move |&other| other != agent)
}

/// Renaming the others puts the first agent's list in order, so it has only that one.
fn every_market(agents: usize) -> impl Iterator<Item = Lists> + Clone {
    let orders = |agent| {
        others(agent, agents)
            .permutations(agents - 1)
            .take(if agent == 0 { 1 } else { usize::MAX })
    };
    (0..agents).map(orders).multi_cartesian_product()
}

fn matchings(agents: usize) -> Vec<Partners> {
    fn extend(free: &[usize], partners: &mut Partners, all: &mut Vec<Partners>) {
        let Some(&first) = free.first() else {
            return all.push(partners.clone());
        };
        // Among an odd number, the first may be the one who stays single.
        for &second in &free[1 - free.len() % 2..] {
            (partners[first], partners[second]) = (second, first);
            extend(
                &free[1..]
                    .iter()
                    .copied()
                    .filter(|&other| other != second)
                    .collect_vec(),
                partners,
                all,
            );
        }
    }
    let mut all = Vec::new();
    extend(&(0..agents).collect_vec(), &mut vec![0; agents], &mut all);
    all
}

fn score(lists: &Lists, matchings: &[Partners]) -> Score {
    let mut rank = [[SINGLE; MOST_AGENTS]; MOST_AGENTS];
    for (agent, list) in lists.iter().enumerate() {
        list.iter()
            .zip(0..)
            .for_each(|(&partner, position)| rank[agent][partner] = position);
    }
    let ranks_in = |partners: &Partners| -> [u8; MOST_AGENTS] {
        std::array::from_fn(|agent| {
            partners
                .get(agent)
                .map_or(0, |&partner| rank[agent][partner])
        })
    };
    let mut outcomes = matchings.iter().map(ranks_in).collect_vec();
    // Good matchings come first: they lower the bound early, and are the likeliest deviations.
    outcomes.sort_by_cached_key(|ranks| ranks.iter().map(|&rank| u32::from(rank)).sum::<u32>());
    let (mut least_d, mut optima) = (lists.len(), 0);
    for held in &outcomes {
        let mut counts = outcomes.iter().map(|other| improvers(held, other));
        if let Some(d) = counts.try_fold(0, |most, count| {
            (count <= least_d).then_some(count.max(most))
        }) {
            (least_d, optima) = (d, if d < least_d { 1 } else { optima + 1 });
        }
    }
    Score {
        least_d,
        optima: Reverse(optima),
    }
}

/// Compares all ranks in one subtraction: a byte keeps its top bit just if the other rank is lower.
fn improvers(held: &[u8; MOST_AGENTS], other: &[u8; MOST_AGENTS]) -> usize {
    let [held, other, ones, top_bits] =
        [*held, *other, [1; MOST_AGENTS], [0x80; MOST_AGENTS]].map(u128::from_ne_bytes);
    (((held | top_bits) - other - ones) & top_bits).count_ones() as usize
}

/// In a triangle, each of three agents likes the next best and the one before second best.
fn start(agents: usize, has_triangles: bool, random: &mut ChaCha8Rng) -> Lists {
    let list = |agent: usize| {
        let is_in_triangle = has_triangles && agent < agents - agents % 3;
        let neighbours = [1, 2].map(|step| agent - agent % 3 + (agent + step) % 3);
        let shuffled = others(agent, agents).sorted_by_cached_key(|_| random.next_u64());
        neighbours
            .into_iter()
            .filter(|_| is_in_triangle)
            .chain(shuffled)
            .unique()
            .collect()
    };
    (0..agents).map(list).collect()
}

/// Moves one entry of one list at a time. A step that adds a few optima is taken by chance.
fn anneal(
    mut lists: Lists,
    matchings: &[Partners],
    steps: usize,
    random: &mut ChaCha8Rng,
) -> (Score, Lists) {
    const TEMPERATURE: f64 = 0.5;
    let agents = lists.len();
    let mut current = score(&lists, matchings);
    let mut worst = (current, lists.clone());
    for _ in 1..steps {
        let [agent, from, to] =
            [agents, agents - 1, agents - 1].map(|bound| random.next_u32() as usize % bound);
        let mut changed = lists.clone();
        let partner = changed[agent].remove(from);
        changed[agent].insert(to, partner);
        let next = score(&changed, matchings);
        let chance = libm::exp((current.optima.0 as f64 - next.optima.0 as f64) / TEMPERATURE);
        let is_lucky = f64::from(random.next_u32()) < chance * f64::from(u32::MAX);
        if next > current || next.least_d == current.least_d && is_lucky {
            (current, lists) = (next, changed);
        }
        if current > worst.0 {
            worst = (current, lists.clone());
        }
    }
    worst
}
