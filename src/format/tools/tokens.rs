//! Words and punctuation, and the lists with bracketed ties that all these formats make of them.

use std::iter::Peekable;

use crate::input::ReadError;
use crate::input::error::{Line, refuse};
use crate::market::Quoted;

const MARKS: [char; 7] = ['(', ')', '{', '}', ',', ':', ';'];

/// The words and marks of one line, up to any comment.
pub(super) fn split((line, text): (Line, &str)) -> impl Iterator<Item = (Line, &str)> {
    let mut rest = text.split('#').next().unwrap_or_default();
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let end = rest
            .find(|c: char| c.is_whitespace() || MARKS.contains(&c))
            .unwrap_or(rest.len())
            .max(1);
        let token;
        (token, rest) = rest.split_at_checked(end)?;
        Some((line, token))
    })
}

pub(super) struct Tokens<I: Iterator> {
    tokens: Peekable<I>,
    /// The line of the last token taken.
    pub line: Line,
}

impl<'a, I: Iterator<Item = (Line, &'a str)>> Tokens<I> {
    pub fn new(tokens: I) -> Self {
        Self {
            tokens: tokens.peekable(),
            line: Line(1),
        }
    }

    pub fn peek(&mut self) -> Option<&'a str> {
        self.tokens.peek().map(|&(_, token)| token)
    }

    fn take_if(&mut self, accepts: impl FnOnce(&str) -> bool) -> Option<&'a str> {
        let token;
        (self.line, token) = self.tokens.next_if(|(_, token)| accepts(token))?;
        Some(token)
    }

    /// Takes the next token if it is `wanted`.
    pub fn eat(&mut self, wanted: &str) -> bool {
        self.take_if(|token| token == wanted).is_some()
    }

    pub fn unexpected<T>(&mut self, wanted: &str) -> Result<T, ReadError> {
        match self.take_if(|_| true) {
            Some(found) => refuse!(at self.line; "expected {wanted}, but found {}", Quoted(found)),
            None => refuse!(at self.line; "expected {wanted}, but nothing follows"),
        }
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), ReadError> {
        if self.eat(wanted) {
            Ok(())
        } else {
            self.unexpected(&format!("\"{wanted}\""))
        }
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, ReadError> {
        let word = self.take_if(|token| !token.starts_with(MARKS) && !token.starts_with('@'));
        word.map_or_else(|| self.unexpected(what), Ok)
    }

    pub fn number(&mut self, what: &str) -> Result<u64, ReadError> {
        let number = self
            .take_if(|token| token.parse::<u64>().is_ok())
            .and_then(|token| token.parse().ok());
        number.map_or_else(|| self.unexpected(&format!("{what} (a whole number)")), Ok)
    }

    /// Reads up to a semicolon or the end, and passes on each name with its tie's position and its
    /// line. Returns the number of ties.
    pub fn list(
        &mut self,
        mut take: impl FnMut(&'a str, usize, Line) -> Result<(), ReadError>,
    ) -> Result<usize, ReadError> {
        let mut ties = 0;
        while self.peek().is_some_and(|token| token != ";") {
            let closing = [("(", ")"), ("{", "}")]
                .into_iter()
                .find(|(opening, _)| self.eat(opening));
            match closing {
                None => take(self.word("a name")?, ties, self.line)?,
                Some((_, closing)) => {
                    while !self.eat(closing) {
                        take(
                            self.word(&format!("a name or \"{closing}\""))?,
                            ties,
                            self.line,
                        )?;
                        self.eat(",");
                    }
                }
            }
            self.eat(",");
            ties += 1;
        }
        Ok(ties)
    }

    pub fn end(&mut self) -> Result<(), ReadError> {
        if self.peek().is_none() {
            Ok(())
        } else {
            self.unexpected("the end of the line")
        }
    }
}
