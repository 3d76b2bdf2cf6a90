//! Users' names: lookup, suggestions and safe display.

use std::fmt::{self, Write};

use indexmap::IndexSet;

use super::error::suggest;

/// The distinct names of one side, in input order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(IndexSet<Box<str>, foldhash::fast::RandomState>);

impl Names {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, position: usize) -> &str {
        &self.0[position]
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.0.get_index_of(name)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(AsRef::as_ref)
    }

    /// The position of `name`, which is added if it is new.
    pub fn intern(&mut self, name: &str) -> usize {
        self.position(name).unwrap_or_else(|| self.0.insert_full(name.into()).0)
    }

    /// The names at the positions in `order`, in that order.
    pub fn reordered(self, order: &[usize]) -> Self {
        if order.len() == self.len() && order.is_sorted() {
            return self;
        }
        let mut names: Vec<_> = self.0.into_iter().collect();
        Self(order.iter().map(|&old| std::mem::take(&mut names[old])).collect())
    }

    /// The end of a message about the unknown `name`: the nearest of these, if one is near.
    pub fn suggestion(&self, name: &str) -> String {
        suggest(&Self::nearest(name, self.iter()))
    }

    /// The candidate that `name` is most likely a misspelling of.
    pub fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
        // Edit distance is quadratic, and a file may hold names of any length.
        let fold = |text: &str| text.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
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
            let reorders_text = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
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
        assert_eq!(Quoted("Žofie\u{1b}[2J\n").to_string(), r#""Žofie\u{1b}[2J\n""#);
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        let nearest = |name| Names::nearest(name, ["Attic", "Cellar"].into_iter());
        assert_eq!(nearest("celar").as_deref(), Some("Cellar"));
        assert_eq!(nearest("Greenhouse"), None);
    }
}
