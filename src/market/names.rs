//! Users' names: lookup, suggestions and safe display.

use std::fmt::{self, Write};
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::error::suggest;

/// The distinct names of one side, in input order.
///
/// They lie end to end in one string: loading a market is mostly lookups, which are mostly cache
/// misses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    positions: HashTable<u32>,
    hasher: RandomState,
}

fn name_at<'a>(text: &'a str, ends: &[usize], position: usize) -> &'a str {
    &text[position.checked_sub(1).map_or(0, |before| ends[before])..ends[position]]
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, position: usize) -> &str {
        name_at(&self.text, &self.ends, position)
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        let found = self
            .positions
            .find(self.hasher.hash_one(name), |&position| {
                self.get(position as usize) == name
            });
        found.map(|&position| position as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|position| self.get(position))
    }

    /// The position of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> usize {
        self.position(name).unwrap_or_else(|| {
            let Self {
                text,
                ends,
                positions,
                hasher,
            } = self;
            let position = ends.len();
            text.push_str(name);
            ends.push(text.len());
            let rehash = |&other: &u32| hasher.hash_one(name_at(text, ends, other as usize));
            positions.insert_unique(hasher.hash_one(name), position as u32, rehash);
            position
        })
    }

    /// The names at the positions in `order`, in that order.
    pub fn reordered(self, order: &[usize]) -> Self {
        if order.len() == self.len() && order.is_sorted() {
            return self;
        }
        order.iter().map(|&position| self.get(position)).collect()
    }

    /// The end of a message about the unknown `name`: the nearest of these, if one is near.
    pub fn suggestion(&self, name: &str) -> String {
        suggest(&Self::nearest(name, self.iter()))
    }

    /// The candidate that `name` is most likely a misspelling of.
    pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
        // Edit distance is quadratic, and a file may hold names of any length.
        let fold = |text: &str| {
            text.chars()
                .take(64)
                .flat_map(char::to_lowercase)
                .collect::<String>()
        };
        let wanted = fold(name);
        let tolerance = wanted.chars().count() / 3 + 1;
        candidates
            .map(|candidate| (strsim::osa_distance(&wanted, &fold(candidate)), candidate))
            .filter(|&(distance, _)| distance <= tolerance)
            .min_by_key(|&(distance, _)| distance)
            .map(|(_, candidate)| candidate.to_owned())
    }
}

impl<'a> FromIterator<&'a str> for Names {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut distinct = Self::default();
        for name in names {
            distinct.intern(name);
        }
        distinct
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Names {}

/// Shows a user's text in quotes, shortened, with whatever could steer a terminal escaped.
pub(crate) struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 120;
        f.write_char('"')?;
        for (count, character) in self.0.chars().enumerate() {
            let reorders_text =
                matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if count == LONGEST {
                f.write_char('…')?;
                break;
            } else if character.is_control() || reorders_text {
                write!(f, "{}", character.escape_default())?;
            } else {
                f.write_char(character)?;
            }
        }
        f.write_char('"')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoting_escapes_control_codes_and_keeps_accents() {
        assert_eq!(
            Quoted("Žofie\u{1b}[2J\n").to_string(),
            r#""Žofie\u{1b}[2J\n""#
        );
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        let nearest = |name| Names::nearest(name, ["Attic", "Cellar"].into_iter());
        assert_eq!(nearest("celar").as_deref(), Some("Cellar"));
        assert_eq!(nearest("Greenhouse"), None);
    }
}
