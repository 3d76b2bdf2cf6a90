//! The lines, words and numbers of a proof.

use std::str::{Lines, SplitAsciiWhitespace};

use super::Checked;

/// This keeps every sum that the checker forms within 128 bits.
const LARGEST: u64 = 1 << 40;

pub struct Reader<'a> {
    lines: Lines<'a>,
    line: usize,
}

impl<'a> Reader<'a> {
    pub fn new(proof: &'a str) -> Self {
        Self {
            lines: proof.lines(),
            line: 0,
        }
    }

    /// The line that was read last, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    pub fn next_line(&mut self) -> Checked<Words<'a>> {
        self.line += 1;
        let line = self.lines.next().ok_or("the proof is cut short")?;
        Ok(Words(line.split_ascii_whitespace()))
    }

    /// The other words of the next line, if that begins with `name`. Otherwise the line stays
    /// unread.
    pub fn next_if(&mut self, name: &str) -> Option<Words<'a>> {
        let mut words = Words(self.lines.clone().next()?.split_ascii_whitespace());
        if words.word() != name {
            return None;
        }
        self.lines.next();
        self.line += 1;
        Some(words)
    }

    pub fn expect_end(&mut self) -> Checked {
        if self.lines.any(|line| !line.trim().is_empty()) {
            return Err("more follows after the last end".into());
        }
        Ok(())
    }
}

/// What is left of one line.
pub struct Words<'a>(SplitAsciiWhitespace<'a>);

impl<'a> Words<'a> {
    /// The next word. It is empty at the end of the line.
    pub fn word(&mut self) -> &'a str {
        self.0.next().unwrap_or_default()
    }

    pub fn left(&self) -> usize {
        self.0.clone().count()
    }

    pub fn are(self, expected: &str) -> bool {
        self.0.eq(expected.split(' '))
    }

    /// All words that are left, each as `read` takes it.
    pub fn all<T>(self, read: impl Fn(&str) -> Checked<T>) -> Checked<Vec<T>> {
        self.0.map(read).collect()
    }

    pub fn numbers(self) -> Checked<Vec<i64>> {
        self.all(number)
    }

    pub fn indices(self, count: usize) -> Checked<Vec<usize>> {
        self.all(|word| index(word, count))
    }

    /// The numbers of each word that is left, all of which are below `count`.
    pub fn index_groups(self, count: usize) -> Checked<Vec<Vec<usize>>> {
        self.all(|word| word.split(',').map(|text| index(text, count)).collect())
    }

    /// The numbers of the next word, which commas part.
    pub fn group(&mut self) -> Checked<Vec<i128>> {
        let numbers = self.word().split(',');
        numbers.map(|text| Ok(number(text)?.into())).collect()
    }
}

pub fn number(word: &str) -> Checked<i64> {
    match word.parse::<i64>() {
        Ok(number) if number.unsigned_abs() <= LARGEST && !word.starts_with('+') => Ok(number),
        _ => Err("expected a whole number from -2^40 to 2^40".into()),
    }
}

pub fn index(word: &str, count: usize) -> Checked<usize> {
    match number(word).map(usize::try_from) {
        Ok(Ok(index)) if index < count => Ok(index),
        _ => Err(format!("expected a whole number below {count}")),
    }
}
