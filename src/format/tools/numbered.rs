//! The files of `algmatch` and `matchingproblems`: the two sides' sizes, then a line for each member.

use super::tokens::{Tokens, split};
use crate::format::ReadError;
use crate::format::error::{Line, Unsupported, refuse};
use crate::format::parts::{Parts, Preferences, Seats, Source};
use crate::format::text::lines;
use crate::market::Model;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// A hospital is `id: lower: upper: list`, and free text may follow the last.
    Matchingproblems,
    /// algmatch, where a hospital is `id capacity list`.
    Hospitals,
    /// algmatch, where every line is `id list`.
    Marriage,
    /// The same without a header.
    Roommates,
}

impl Dialect {
    pub fn of_algmatch(text: &str, model: Option<Model>) -> Result<Self, ReadError> {
        match model {
            Some(Model::Marriage) => Ok(Self::Marriage),
            Some(Model::Roommates) => Ok(Self::Roommates),
            Some(_) => Ok(Self::Hospitals),
            None if has_supervisors(text) => refuse!("{}", Unsupported::SupervisorLimits),
            None => refuse!(
                "an algmatch file does not say whether a number is a capacity or a choice; \
                 give --model college-admission, marriage or roommates"
            ),
        }
    }
}

/// Whether the first line counts three sides that the other lines fill.
fn has_supervisors(text: &str) -> bool {
    let mut lines = lines(text);
    let header = lines.next().into_iter().flat_map(split);
    let sizes: Option<Vec<u32>> = header.map(|(_, size)| size.parse().ok()).collect();
    sizes.is_some_and(|sizes| {
        sizes.len() == 3 && sizes.iter().map(|&size| size as usize).sum::<usize>() == lines.count()
    })
}

pub(super) fn read(text: &str, source: &Source, dialect: Dialect) -> Result<Parts, ReadError> {
    let mut lines = lines(text).filter(|(_, line)| !line.starts_with('#'));
    let mut first = Preferences::new(source);
    if dialect == Dialect::Roommates {
        lines.try_for_each(|line| read_member(line, dialect, &mut first, None))?;
        return Ok(first.into());
    }

    let mut header = Tokens::new(lines.next().into_iter().flat_map(split));
    let sizes = [header.number("the size of the first side")?, header.number("the size of the second side")?];
    if header.number("a third size").is_ok() {
        refuse!(at header.line; "{}", Unsupported::SupervisorLimits);
    }
    let miscounted = |found: &str| {
        let cause = format!("the header counts {} and {} members, but {found} lines follow", sizes[0], sizes[1]);
        source.error(header.line.0, cause)
    };
    let mut second = Preferences::new(source);
    let mut seats = (dialect != Dialect::Marriage).then(|| Seats::new(source));
    for _ in 0..sizes[0] {
        read_member(lines.next().ok_or_else(|| miscounted("fewer"))?, dialect, &mut first, None)?;
    }
    for _ in 0..sizes[1] {
        read_member(lines.next().ok_or_else(|| miscounted("fewer"))?, dialect, &mut second, seats.as_mut())?;
    }
    let is_free_text = |line: &str| dialect == Dialect::Matchingproblems && !line.starts_with(|c: char| c.is_numeric());
    if lines.next().is_some_and(|(_, line)| !is_free_text(line)) {
        return Err(miscounted("more"));
    }
    Ok(Parts { model: None, preferences: first, priorities: Some(second), seats })
}

fn read_member(
    line: (Line, &str),
    dialect: Dialect,
    side: &mut Preferences,
    seats: Option<&mut Seats>,
) -> Result<(), ReadError> {
    let mut tokens = Tokens::new(split(line));
    let has_colons = dialect == Dialect::Matchingproblems;
    let mut field = |what| {
        let number = tokens.number(what)?;
        if has_colons { tokens.expect(":").map(|()| number) } else { Ok(number) }
    };
    let (Line(number), name) = (line.0, field("an identifier")?.to_string());
    let ranker = side.rankers.declare(&name, number)?;
    if let Some(seats) = seats {
        if has_colons && field("a lower quota")? > 0 {
            refuse!(at line.0; "{}", Unsupported::LowerQuotas);
        }
        seats.declare(&name, field("a capacity")?, number)?;
    }
    tokens.list(|listed, tie, _| Ok(side.list(ranker, listed, tie as f64, number)?))?;
    tokens.end()
}
