//! The files of `algmatch` and `matchingproblems`: the sizes of two or three sides, then a line for
//! each member.

use super::tokens::{Tokens, split};
use crate::input::error::{Line, Unsupported, refuse};
use crate::input::flags::MODEL;
use crate::input::listings::{Preferences, Source};
use crate::input::parts::Parts;
use crate::input::seats::{SeatTerms, Seats};
use crate::input::text::lines;
use crate::input::{Advice, ReadError};
use crate::market::Model;
use crate::words::listed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// A hospital is `id: lower: upper: list`, a project `id: lower: upper: lecturer` and a
    /// lecturer `id: lower: target: upper: list`. Free text may follow the last.
    Matchingproblems,
    /// algmatch, where a hospital or a lecturer is `id capacity list`, and a project `id capacity
    /// lecturer`.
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
            None if has_supervisors(text) => Ok(Self::Hospitals),
            None => {
                let models = [
                    ("it has hospitals", Model::CollegeAdmission),
                    ("it has men and women", Model::Marriage),
                    ("it has roommates", Model::Roommates),
                ];
                refuse!(
                    advising models.map(|(condition, model)| Advice::when(condition).flag(MODEL, model));
                    "an algmatch file does not say whether a number is a capacity or a choice; \
                     give {MODEL}"
                )
            }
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
    let mut lines = lines(text)
        .filter(|(_, line)| !line.starts_with('#'))
        .map(|line| member(line, dialect));
    let mut first = Preferences::new(source);
    if dialect == Dialect::Roommates {
        lines.try_for_each(|mut member| {
            member
                .name()
                .and_then(|name| member.list(&name, &mut first))
        })?;
        return Ok(first.into());
    }

    let Some(Member {
        tokens: mut header,
        line,
        ..
    }) = lines.next()
    else {
        refuse!("the file has only comments")
    };
    let mut sizes = vec![
        header.number("the size of the first side")?,
        header.number("the size of the second side")?,
    ];
    sizes.extend(header.number("a third size").ok());
    let miscounted = |found: &str| {
        source.error(
            line,
            format!(
                "the header counts {} members, but {found} lines follow",
                listed(&sizes)
            ),
        )
    };
    let (mut second, mut seats) = (Preferences::new(source), Seats::new(source));
    for (side, &size) in sizes.iter().enumerate() {
        for _ in 0..size {
            let mut member = lines.next().ok_or_else(|| miscounted("fewer"))?;
            let name = member.name()?;
            match (side, sizes.len()) {
                (0, _) => member.list(&name, &mut first)?,
                (1, 2) => member.hospital(&name, &mut seats, &mut second)?,
                (1, _) => member.project(&name, &mut seats)?,
                _ => member.lecturer(&name, &mut seats, &mut second)?,
            }
        }
    }
    let is_free_text =
        |word: &str| dialect == Dialect::Matchingproblems && !word.starts_with(char::is_numeric);
    if lines
        .next()
        .is_some_and(|mut member| !member.tokens.peek().is_some_and(is_free_text))
    {
        return Err(miscounted("more"));
    }
    let priorities = if sizes.len() == 2 {
        Some(second)
    } else {
        seats.priorities_from(&second, &first)
    };
    Ok(Parts {
        priorities,
        seats: (dialect != Dialect::Marriage).then_some(seats),
        ..first.into()
    })
}

/// One line.
struct Member<I: Iterator> {
    tokens: Tokens<I>,
    line: usize,
    dialect: Dialect,
}

fn member(line: (Line, &str), dialect: Dialect) -> Member<impl Iterator<Item = (Line, &str)>> {
    Member {
        tokens: Tokens::new(split(line)),
        line: line.0.0,
        dialect,
    }
}

impl<'a, I: Iterator<Item = (Line, &'a str)>> Member<I> {
    fn field(&mut self, what: &str) -> Result<u64, ReadError> {
        let number = self.tokens.number(what)?;
        if self.dialect == Dialect::Matchingproblems {
            self.tokens.expect(":").map(|()| number)
        } else {
            Ok(number)
        }
    }

    /// A field that only `matchingproblems` has.
    fn extra_field(&mut self, what: &str) -> Result<u64, ReadError> {
        if self.dialect == Dialect::Matchingproblems {
            self.field(what)
        } else {
            Ok(0)
        }
    }

    fn name(&mut self) -> Result<String, ReadError> {
        Ok(self.field("an identifier")?.to_string())
    }

    fn quotas(&mut self) -> Result<SeatTerms, ReadError> {
        Ok(SeatTerms {
            minimum: self.extra_field("a lower quota")?,
            capacity: self.field("a capacity")?,
            group: None,
        })
    }

    fn list(&mut self, name: &str, side: &mut Preferences) -> Result<(), ReadError> {
        let (ranker, line) = (side.rankers.declare(name, self.line)?, self.line);
        self.tokens
            .list(|listed, tie, _| Ok(side.list(ranker, listed, tie as f64, line)?))?;
        self.tokens.end()
    }

    fn hospital(
        &mut self,
        name: &str,
        seats: &mut Seats,
        side: &mut Preferences,
    ) -> Result<(), ReadError> {
        if self.dialect != Dialect::Marriage {
            seats.declare(name, self.quotas()?, self.line)?;
        }
        self.list(name, side)
    }

    fn project(&mut self, name: &str, seats: &mut Seats) -> Result<(), ReadError> {
        let quotas = self.quotas()?;
        let group =
            seats.mention_group(&self.tokens.number("a lecturer")?.to_string(), self.line)?;
        seats.declare(
            name,
            SeatTerms {
                group: Some(group),
                ..quotas
            },
            self.line,
        )?;
        self.tokens.end()
    }

    fn lecturer(
        &mut self,
        name: &str,
        seats: &mut Seats,
        side: &mut Preferences,
    ) -> Result<(), ReadError> {
        if self.extra_field("a lower quota")? > 0 {
            refuse!(at Line(self.line); "{}", Unsupported::OtherLowerQuotas);
        }
        // A target is a wish, and rules nothing out.
        self.extra_field("a target")?;
        seats.limit_group(name, self.field("a capacity")?, self.line)?;
        self.list(name, side)
    }
}
