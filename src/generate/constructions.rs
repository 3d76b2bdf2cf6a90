//! Markets with a known smallest k: the paper's Example 1 and its reductions from exact cover, and
//! the worst markets of roommates.
//!
//! Names follow the paper's figures. `s4.2` is its s with subscript 4 and superscript 2.

use super::cover::{Cover, MAX_SEARCHED_SIZE, three_sets};
use super::{GenerateError, require};
use crate::market::limits::{MAX_LISTINGS, MAX_NAMES};
use crate::market::{Market, MarketBuilder, MarketError, Model};
use crate::random::Random;

/// Example 1: n agents with one list over n objects. On every matching, n − 1 can improve.
pub fn same_list(agents: usize) -> Result<Market, GenerateError> {
    require("agents", agents, 1..=MAX_LISTINGS.isqrt())?;
    let mut builder = MarketBuilder::new(Model::HouseAllocation);
    add_same_list(&mut builder, "", agents)?;
    Ok(builder.build()?)
}

/// n roommates in cycles, in which each prefers the next to the one before. On every matching,
/// ⌊2n / 3⌋ can improve, unless n is 2. No market of that size is worse.
pub fn cycles(agents: usize) -> Result<Market, GenerateError> {
    require("agents", agents, 1..=MAX_NAMES)?;
    // Triangles, but for the last cycle, which takes up the remainder.
    let last = match agents % 3 {
        2 => agents.min(5),
        remainder => remainder,
    };
    let sizes = std::iter::repeat_n(3, (agents - last) / 3).chain([last]);
    let mut builder = MarketBuilder::new(Model::Roommates);
    for (cycle, size) in (1..).zip(sizes) {
        let name = |position: usize| format!("c{cycle}.{}", position % size + 1);
        for own in 0..size {
            let neighbours = [[name(own + 1)], [name(own + size - 1)]];
            builder.agent(&name(own), &neighbours[..(size - 1).min(2)])?;
        }
    }
    Ok(builder.build()?)
}

/// A reduction from exact cover. Its smallest k is as stated if a cover exists, and larger if not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// Theorem 4.4: house allocation with 18n̂ agents and lists of at most two. k = 5n̂ + 1.
    Houses,
    /// Theorem 4.5: the same, padded to 42n̂ agents so that k = 21n̂ + 1 is a bare majority.
    MajorityHouses,
    /// Theorem 4.8: as Theorem 4.4, with each list one tie. k = 5n̂ + 1.
    TiedHouses,
    /// Theorem 5.4: marriage with 60n̂ agents. k = 16n̂ + 1.
    Marriage,
}

/// A recipe for a market that encodes a random instance of exact cover by 3-sets.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoverMarket {
    /// The reduction.
    pub construction: Construction,
    /// The paper's n̂: a cover takes this many of the 3n̂ sets. At least 2.
    pub size: usize,
    /// Whether a cover exists. By default it is left to chance.
    pub cover: Cover,
    /// The seed. By default 0. All constructions make the same sets of it.
    pub seed: u64,
}

impl CoverMarket {
    /// An instance whose cover is left to chance.
    pub fn new(construction: Construction, size: usize) -> Self {
        Self {
            construction,
            size,
            cover: Cover::default(),
            seed: 0,
        }
    }

    /// Draws the sets and builds the market.
    pub fn market(&self) -> Result<Market, GenerateError> {
        let size = match self.cover {
            Cover::Absent => require(
                "the size of an instance without a cover",
                self.size,
                2..=MAX_SEARCHED_SIZE,
            )?,
            // The most names on a side are the 42n̂ agents of Theorem 4.5.
            _ => require("size", self.size, 2..=MAX_NAMES / 42)?,
        };
        let sets = three_sets(size, self.cover, &mut Random::new(self.seed));
        let sets: Vec<_> = sets
            .into_iter()
            .map(|set| set.map(|element| element + 1))
            .collect();
        let mut builder = match self.construction {
            Construction::Marriage => marriage(&sets)?,
            construction => houses(&sets, construction == Construction::TiedHouses)?,
        };
        if self.construction == Construction::MajorityHouses {
            for copy in 1..=8 * size {
                add_same_list(&mut builder, &format!("g{copy}."), 3)?;
            }
        }
        Ok(builder.build()?)
    }
}

fn add_same_list(
    builder: &mut MarketBuilder,
    prefix: &str,
    agents: usize,
) -> Result<(), MarketError> {
    let list: Vec<_> = (1..=agents)
        .map(|object| [format!("{prefix}o{object}")])
        .collect();
    (1..=agents).try_for_each(|agent| builder.agent(&format!("{prefix}a{agent}"), &list).map(drop))
}

/// Figure 1. The object p of a set goes unenvied only if the set's agents hold its three elements.
fn houses(sets: &[[usize; 3]], is_tied: bool) -> Result<MarketBuilder, MarketError> {
    let mut builder = MarketBuilder::new(Model::HouseAllocation);
    for (j, set) in (1..).zip(sets) {
        for (l, i) in (1..).zip(set) {
            let list = [format!("o{i}"), format!("p{j}")];
            builder.agent(
                &format!("s{j}.{l}"),
                list.chunks(if is_tied { 2 } else { 1 }),
            )?;
        }
        builder.agent(&format!("t{j}"), [[format!("p{j}")]])?;
    }
    for (i, copy) in itertools::iproduct!(1..=sets.len(), 1..=2) {
        builder.agent(&format!("d{i}.{copy}"), [[format!("o{i}")]])?;
    }
    Ok(builder)
}

/// Figure 2, which is two mirror images joined by the pairs of an s and a c.
fn marriage(sets: &[[usize; 3]]) -> Result<MarketBuilder, MarketError> {
    let mut occurrences = vec![Vec::new(); sets.len()];
    for (j, set) in (1..).zip(sets) {
        for (l, i) in (1..).zip(set) {
            occurrences[i - 1].push((j, l));
        }
    }
    let mut builder = MarketBuilder::new(Model::Marriage);
    for (is_s_left, [s, c, a, p, y, d, e]) in [
        (true, ['s', 'c', 'a', 'p', 'y', 'd', 'e']),
        (false, ['c', 's', 'b', 'q', 'x', 'f', 'g']),
    ] {
        let (with_s, facing_s) = (is_s_left, !is_s_left);
        let mut add = |is_left: bool, name: String, list: &[String]| {
            let list = list.chunks(1);
            if is_left {
                builder.agent(&name, list)
            } else {
                builder.right_agent(&name, list)
            }
            .map(drop)
        };
        for (j, set) in (1..).zip(sets) {
            let mut list_of_p = vec![format!("{y}{j}")];
            for (l, i) in (1..).zip(set) {
                add(
                    with_s,
                    format!("{s}{j}.{l}"),
                    &[format!("{a}{i}"), format!("{p}{j}"), format!("{c}{j}.{l}")],
                )?;
                list_of_p.push(format!("{s}{j}.{l}"));
            }
            add(facing_s, format!("{p}{j}"), &list_of_p)?;
            add(with_s, format!("{y}{j}"), &[format!("{p}{j}")])?;
        }
        for (i, places) in (1..).zip(&occurrences) {
            let members = places.iter().map(|(j, l)| format!("{s}{j}.{l}"));
            let list_of_a: Vec<_> = [format!("{d}{i}")]
                .into_iter()
                .chain(members)
                .chain([format!("{e}{i}")])
                .collect();
            add(facing_s, format!("{a}{i}"), &list_of_a)?;
            for guard in [d, e] {
                add(
                    with_s,
                    format!("{guard}{i}"),
                    &[format!("{a}{i}"), format!("{guard}{i}'")],
                )?;
                add(facing_s, format!("{guard}{i}'"), &[format!("{guard}{i}")])?;
            }
        }
    }
    Ok(builder)
}
