//! Checks a proof that no matching has a smaller k.
//!
//! The checker shares nothing with the search but the market, and counts in whole numbers only.
//! A proof turns the market into a problem, and divides that into a [`tree`] of cases until a dual
//! bound settles each. The problem is about [`covers`] in a one-sided market, and about [`pairs`]
//! in a two-sided one. `models/proofs.md` and `models/two-sided-proofs.md` give the format.

mod covers;
mod pairs;
mod promised;
mod text;
mod tree;

use thiserror::Error;

use crate::market::{Market, Matching, Structure};
use text::Reader;

/// The first line of a proof in the format that this release writes.
pub(crate) const FIRST_LINE: &str = "kopt proof 1";

/// The cost of a problem without a solution.
const INFINITE: i64 = i64::MAX;

/// What a result says of all matchings that meet its rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// None of them has a smaller k. If it is absent, there are none at all.
    pub k_lower_bound: Option<usize>,
    /// They place as many as the other rules let them, and so at least as many as `matching`.
    pub max_size: bool,
    /// They hold these pairs.
    pub fix: Option<Matching>,
    /// Nobody is worse off in them than in this matching.
    pub no_worse_than: Option<Matching>,
    /// The result's own matching.
    pub matching: Option<Matching>,
    /// No pair blocks them.
    pub stable: bool,
    /// They place at least so many.
    pub min_placed: Option<usize>,
    /// They place nobody below this rank.
    pub max_rank: Option<usize>,
}

/// Why a proof does not give a [`Claim`].
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct ProofError {
    /// The line that the checker had come to, from 1.
    pub line: usize,
    /// What is wrong.
    pub cause: String,
}

type Checked<T = ()> = Result<T, String>;

/// Accepts only a `proof` that gives `claim` for `market`.
///
/// ```
/// let market = kopt::generate::same_list(4)?;
/// let mut options = kopt::Options::default();
/// options.proof = true;
/// let solution = kopt::solve(&market, &options)?;
/// kopt::check_proof(&market, &solution.claim(), solution.proof().unwrap())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_proof(market: &Market, claim: &Claim, proof: &str) -> Result<(), ProofError> {
    let mut reader = Reader::new(proof);
    check(market, claim, &mut reader).map_err(|cause| ProofError {
        line: reader.line(),
        cause,
    })
}

/// The lines that say what a proof is about: the format, the market's size, and the rules.
pub(crate) fn heading(market: &Market, claim: &Claim) -> [String; 3] {
    let agents = market.agents();
    let objects = if market.model().is_one_sided() {
        market.object_names().count()
    } else {
        0
    };
    let entries = market.lists().edge_count();
    let mut rules = String::from("rules");
    for (holds, name) in [
        (claim.fix.is_some(), " fix"),
        (claim.no_worse_than.is_some(), " no-worse-than"),
        (claim.max_size, " max-size"),
        (claim.stable, " stable"),
    ] {
        if holds {
            rules.push_str(name);
        }
    }
    for (name, limit) in [
        ("min-placed", claim.min_placed),
        ("max-rank", claim.max_rank),
    ] {
        if let Some(limit) = limit {
            rules += &format!(" {name}={limit}");
        }
    }
    [
        FIRST_LINE.into(),
        format!("market {agents} {objects} {entries}"),
        rules,
    ]
}

fn check(market: &Market, claim: &Claim, reader: &mut Reader) -> Checked {
    check_heading(market, claim, reader)?;
    let promised = promised::Promised::of(market, claim)?;
    let least_d = match market.structure() {
        Structure::OneSided(market) => covers::least_d(market, &promised, reader)?,
        Structure::TwoSided(market) => pairs::least_d(market, &promised, reader)?,
    };
    reader.expect_end()?;

    // No matching has a d above the number of agents, so such a bound leaves none.
    let leaves_no_matching =
        least_d > market.agents() as i64 || claim.min_placed > Some(market.agents());
    let reaches_claim = claim
        .k_lower_bound
        .is_some_and(|k| k <= least_d as usize + 1);
    if !leaves_no_matching && !reaches_claim {
        return Err(format!("it shows only that no k is below {}", least_d + 1));
    }
    Ok(())
}

fn check_heading(market: &Market, claim: &Claim, reader: &mut Reader) -> Checked {
    let faults = [
        "no proof in a format that this release reads",
        "a proof for another market",
        "under other rules",
    ];
    for (expected, fault) in heading(market, claim).into_iter().zip(faults) {
        if !reader.next_line()?.are(&expected) {
            return Err(format!("this is {fault}; expected \"{expected}\""));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs::{read_dir, read_to_string};
    use std::path::Path;

    #[test]
    fn the_checker_uses_nothing_of_the_search_and_no_floating_point() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/proof");
        let folders = ["", "covers", "pairs"].map(|name| read_dir(root.join(name)).unwrap());
        let paths = folders
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.is_file() && !path.ends_with("tests.rs")) {
            let source = read_to_string(&path).unwrap();
            let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let mut imports = source.split("crate::").skip(1);
            assert!(imports.all(|it| it.starts_with("market::")), "{path:?}");
            assert!(
                !source.contains("f32") && !source.contains("f64"),
                "{path:?}"
            );
        }
    }
}
