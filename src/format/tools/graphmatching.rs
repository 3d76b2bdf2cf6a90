//! GraphMatching's files: two partitions with quotas, then each one's lists.

use super::tokens::{Tokens, split};
use crate::input::ReadError;
use crate::input::error::{Line, Unsupported, refuse};
use crate::input::listings::{Preferences, Source};
use crate::input::parts::Parts;
use crate::input::seats::{SeatTerms, Seats};
use crate::input::text::lines;
use crate::market::Quoted;

pub(super) fn read(text: &str, source: &Source) -> Result<Parts, ReadError> {
    let mut tokens = Tokens::new(in_usual_order(text).into_iter());
    let (mut first, mut second) = (Preferences::new(source), Preferences::new(source));
    let mut seats = Seats::new(source);
    let mut has_quotas = false;

    read_partition(
        &mut tokens,
        "@PartitionA",
        |name, quotas, line| match quotas {
            Some(SeatTerms { capacity, .. }) if capacity != 1 => {
                refuse!(
                    at line;
                    "{} ({} has the quota {capacity})", Unsupported::ManyToMany, Quoted(name)
                )
            }
            Some(SeatTerms { minimum: 1.., .. }) => {
                refuse!(at line; "{} ({} has one)", Unsupported::OtherLowerQuotas, Quoted(name))
            }
            _ => first.rankers.declare(name, line.0).map(drop),
        },
    )?;
    read_partition(&mut tokens, "@PartitionB", |name, quotas, line| {
        has_quotas |= quotas.is_some();
        second.rankers.declare(name, line.0)?;
        seats.declare(name, quotas.unwrap_or(1.into()), line.0)
    })?;
    read_lists(&mut tokens, "@PreferenceListsA", &mut first)?;
    read_lists(&mut tokens, "@PreferenceListsB", &mut second)?;
    if tokens.peek().is_some() {
        return tokens.unexpected("the end of the file");
    }
    // Two sides with lists and no quotas may as well be a marriage market, which the user must
    // settle.
    let seats = (has_quotas || second.listings.is_empty()).then_some(seats);
    Ok(Parts {
        priorities: Some(second),
        seats,
        ..first.into()
    })
}

/// The file's tokens, with its sections in the order in which they are read.
fn in_usual_order(text: &str) -> Vec<(Line, &str)> {
    const SECTIONS: [&str; 4] = [
        "@PartitionA",
        "@PartitionB",
        "@PreferenceListsA",
        "@PreferenceListsB",
    ];
    let (mut sections, mut current) = ([const { Vec::new() }; SECTIONS.len()], 0);
    for token in lines(text).flat_map(split) {
        current = SECTIONS
            .iter()
            .position(|&section| section == token.1)
            .unwrap_or(current);
        sections[current].push(token);
    }
    sections.concat()
}

fn read_partition<'a>(
    tokens: &mut Tokens<impl Iterator<Item = (Line, &'a str)>>,
    section: &str,
    mut declare: impl FnMut(&str, Option<SeatTerms>, Line) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    tokens.expect(section)?;
    while !tokens.eat(";") {
        let name = tokens.word("a name or \";\"")?;
        let mut quota = None;
        if tokens.eat("(") {
            let first = tokens.number("a quota")?;
            let upper = tokens
                .eat(",")
                .then(|| tokens.number("an upper quota"))
                .transpose()?;
            quota = Some(upper.map_or(first.into(), |upper| SeatTerms {
                minimum: first,
                ..upper.into()
            }));
            tokens.expect(")")?;
        }
        declare(name, quota, tokens.line)?;
        if tokens.peek() != Some(";") {
            tokens.expect(",")?;
        }
    }
    tokens.expect("@End")
}

fn read_lists<'a>(
    tokens: &mut Tokens<impl Iterator<Item = (Line, &'a str)>>,
    section: &str,
    side: &mut Preferences,
) -> Result<(), ReadError> {
    tokens.expect(section)?;
    let mut has_list = vec![false; side.rankers.names.len()];
    while !tokens.eat("@End") {
        let name = tokens.word("a name or \"@End\"")?;
        let Some(ranker) = side.rankers.find(name) else {
            refuse!(
                at tokens.line;
                "{} is not in its partition{}", Quoted(name), side.rankers.names.suggestion(name)
            )
        };
        if std::mem::replace(&mut has_list[ranker.index()], true) {
            refuse!(at tokens.line; "{} has two lists", Quoted(name));
        }
        tokens.expect(":")?;
        tokens.list(|listed, tie, line| Ok(side.list(ranker, listed, tie as f64, line.0)?))?;
        tokens.expect(";")?;
    }
    Ok(())
}
