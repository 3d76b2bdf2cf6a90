//! PrefLib's ordinal and categorical files. A line is a number of voters and the list that they
//! share.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;

use super::tokens::{Tokens, split};
use crate::input::ReadError;
use crate::input::error::{Line, refuse};
use crate::input::flags::ACCEPTABLE;
use crate::input::listings::{Listing, Preferences, Source, Spelling};
use crate::input::parts::Parts;
use crate::input::spelling::fold;
use crate::input::text::lines;
use crate::market::limits::MAX_NAMES;
use crate::market::{MarketError, Quoted};

/// The `# KEY: value` lines, by folded key.
struct Metadata<'a>(BTreeMap<String, (Line, &'a str)>);

/// A list, as alternatives from 0 with their ties, and how many voters gave it.
struct Order {
    line: Line,
    voters: usize,
    list: Vec<(usize, usize)>,
}

pub(super) fn read(text: &str, source: &Source, acceptable: &[String]) -> Result<Parts, ReadError> {
    let metadata = Metadata::of(text);
    let Some((line, alternatives)) = metadata.count("NUMBER ALTERNATIVES")? else {
        refuse!(
            "the line \"# NUMBER ALTERNATIVES: …\" is missing; \
             PrefLib's format before 2022 is not read"
        )
    };
    let categories = metadata.acceptable_categories(acceptable)?;
    let orders = read_orders(
        text,
        metadata.numbers("ALTERNATIVE NAME", alternatives),
        categories.as_deref(),
    )?;
    let voters: usize = orders.iter().map(|order| order.voters).sum();
    if let Some((line, stated)) = metadata
        .count("NUMBER VOTERS")?
        .filter(|&(_, stated)| stated != voters)
    {
        refuse!(at line; "the header counts {stated} voters, but the lists are those of {voters}");
    }

    let mut preferences = Preferences::new(source);
    let names = metadata.names("ALTERNATIVE NAME", alternatives);
    let alternatives: Vec<Spelling> = names
        .iter()
        .map(|name| preferences.ranked.declare(name, line.0))
        .try_collect()?;
    for order in &orders {
        for _ in 0..order.voters {
            let name = format!("voter {}", preferences.rankers.names.len() + 1);
            let ranker = preferences.rankers.declare(&name, order.line.0)?;
            for &(alternative, tie) in &order.list {
                preferences.push(Listing {
                    ranker,
                    ranked: alternatives[alternative],
                    rank: tie as f64,
                    line: order.line.0,
                })?;
            }
        }
    }
    Ok(preferences.into())
}

/// Holds the counts against the limits before any list is multiplied out.
fn read_orders(
    text: &str,
    alternatives: Range<usize>,
    categories: Option<&[bool]>,
) -> Result<Vec<Order>, ReadError> {
    let mut orders = Vec::new();
    let (mut all_voters, mut all_listings) = (0u64, 0u64);
    for line in lines(text).filter(|(_, line)| !line.starts_with('#')) {
        let mut tokens = Tokens::new(split(line));
        let voters = tokens.number("a count of voters")?;
        tokens.expect(":")?;
        let mut list = Vec::new();
        let ties = tokens.list(|name, tie, line| {
            let Some(number) = name
                .parse::<usize>()
                .ok()
                .filter(|number| alternatives.contains(number))
            else {
                let (first, last) = (alternatives.start, alternatives.end.saturating_sub(1));
                refuse!(at line; "{} is not an alternative from {first} to {last}", Quoted(name))
            };
            if categories.is_none_or(|categories| categories.get(tie) == Some(&true)) {
                list.push((number - alternatives.start, tie));
            }
            Ok(())
        })?;
        tokens.end()?;
        if let Some(categories) = categories.filter(|categories| categories.len() != ties) {
            refuse!(
                at line.0;
                "this line has {ties} categories, but the header counts {}", categories.len()
            );
        }
        all_voters = all_voters.saturating_add(voters);
        let listings_before = all_listings as usize;
        all_listings = all_listings.saturating_add(voters.saturating_mul(list.len() as u64));
        if all_voters > MAX_NAMES as u64 {
            refuse!(at line.0; "{}", MarketError::TOO_MANY_NAMES);
        } else if let Err(error) = MarketError::check_growth(listings_before, all_listings as usize)
        {
            refuse!(at line.0; "{error}");
        }
        orders.push(Order {
            line: line.0,
            voters: voters as usize,
            list,
        });
    }
    Ok(orders)
}

impl<'a> Metadata<'a> {
    fn of(text: &'a str) -> Self {
        let entry = |(line, text): (Line, &'a str)| {
            let (key, value) = text.strip_prefix('#')?.split_once(':')?;
            Some((fold(key), (line, value.trim())))
        };
        Self(lines(text).filter_map(entry).collect())
    }

    fn get(&self, key: &str) -> Option<&(Line, &'a str)> {
        self.0.get(&fold(key))
    }

    fn count(&self, key: &str) -> Result<Option<(Line, usize)>, ReadError> {
        let Some(&(line, value)) = self.get(key) else {
            return Ok(None);
        };
        match value.parse() {
            Ok(count @ ..=MAX_NAMES) => Ok(Some((line, count))),
            _ => {
                refuse!(
                    at line;
                    "{key} must be a whole number up to kopt's limit of {MAX_NAMES}, not {}",
                    Quoted(value)
                )
            }
        }
    }

    /// The numbers of `count` things. They start from 1, unless a name is given for 0.
    fn numbers(&self, key: &str, count: usize) -> Range<usize> {
        let first = usize::from(self.get(&format!("{key} 0")).is_none());
        first..first + count
    }

    /// The names of `count` numbered things, or their numbers if the names do not tell all apart.
    fn names(&self, key: &str, count: usize) -> Vec<String> {
        let name = |number| {
            self.get(&format!("{key} {number}"))
                .map(|&(_, name)| name.to_owned())
        };
        let names: Option<Vec<_>> = self.numbers(key, count).map(name).collect();
        let distinct = names.filter(|names| names.iter().map(|name| fold(name)).all_unique());
        distinct.unwrap_or_else(|| {
            self.numbers(key, count)
                .map(|number| number.to_string())
                .collect()
        })
    }

    /// For a categorical file, whether each category is acceptable.
    fn acceptable_categories(&self, acceptable: &[String]) -> Result<Option<Vec<bool>>, ReadError> {
        let data_type = self.get("DATA TYPE").map(|&(_, data_type)| data_type);
        let count = match (self.count("NUMBER CATEGORIES")?, data_type) {
            (Some((_, count)), _) => count,
            (None, Some("cat")) => refuse!("the line \"# NUMBER CATEGORIES: …\" is missing"),
            (None, None | Some("soc" | "soi" | "toc" | "toi")) if acceptable.is_empty() => {
                return Ok(None);
            }
            (None, _) if !acceptable.is_empty() => {
                refuse!("{ACCEPTABLE} does not apply: the file has no categories")
            }
            (None, other) => {
                refuse!(
                    "PrefLib's type {} is not read; soc, soi, toc, toi and cat are",
                    Quoted(other.unwrap_or(""))
                )
            }
        };
        let names = self.names("CATEGORY NAME", count);
        let listed = names.iter().take(20).map(|name| Quoted(name)).join(", ");
        if acceptable.is_empty() {
            refuse!(
                "the categories are {listed}; say which of them can be matched, such as {}",
                ACCEPTABLE.with("1,2")
            );
        }
        let mut is_acceptable = vec![false; count];
        for wanted in acceptable {
            let by_number = || {
                wanted
                    .parse::<usize>()
                    .ok()?
                    .checked_sub(1)
                    .filter(|&category| category < count)
            };
            match names
                .iter()
                .position(|name| fold(name) == fold(wanted))
                .or_else(by_number)
            {
                Some(category) => is_acceptable[category] = true,
                None => refuse!(
                    "{ACCEPTABLE} names {}, but the categories are {listed}",
                    Quoted(wanted)
                ),
            }
        }
        Ok(Some(is_acceptable))
    }
}
