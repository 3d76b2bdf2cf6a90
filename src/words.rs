//! Numbers, lists and flags in English sentences.

use std::borrow::Borrow;
use std::fmt::{self, Display};
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

/// With commas between the thousands.
pub(crate) fn number(value: impl Borrow<usize>) -> String {
    value
        .borrow()
        .to_string()
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .join(",")
}

pub(crate) fn plural(noun: &str) -> String {
    const IRREGULAR: [(&str, &str); 4] = [
        ("person", "people"),
        ("child", "children"),
        ("man", "men"),
        ("woman", "women"),
    ];
    let before_y = noun
        .strip_suffix('y')
        .filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u']));
    match (IRREGULAR.iter().find(|&&(one, _)| one == noun), before_y) {
        (Some(&(_, many)), _) => many.to_owned(),
        (_, Some(stem)) => format!("{stem}ies"),
        _ if ["s", "x", "ch", "sh"]
            .iter()
            .any(|ending| noun.ends_with(ending)) =>
        {
            format!("{noun}es")
        }
        _ => format!("{noun}s"),
    }
}

/// The noun as it stands after `count`.
pub(crate) fn inflected(count: usize, noun: &str) -> String {
    if count == 1 {
        noun.to_owned()
    } else {
        plural(noun)
    }
}

/// Such as `1 seat` or `1200 seats`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {}", inflected(count, noun))
}

pub(crate) fn capitalised(word: &str) -> String {
    let mut letters = word.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Such as `a, b and c`, or `a, b, c, d, e and 7 more`.
pub(crate) fn listed(items: impl IntoIterator<Item: Display>) -> String {
    const MOST_SHOWN: usize = 5;
    let mut items = items.into_iter();
    let mut shown = items
        .by_ref()
        .take(MOST_SHOWN)
        .map(|item| item.to_string())
        .collect_vec();
    shown.extend(
        Some(items.count())
            .filter(|&more| more > 0)
            .map(|more| format!("{more} more")),
    );
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => String::new(),
    }
}

/// Escapes control codes apart from line ends, so that a name or a path cannot steer a terminal.
pub(crate) fn harmless(text: impl Display) -> String {
    let mut escaped = String::new();
    for character in text.to_string().chars() {
        if character.is_control() && character != '\n' {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Whether messages are for Python, where flags are keywords.
static SPEAKS_OF_KEYWORDS: AtomicBool = AtomicBool::new(false);

/// Makes the messages of this process name Python's keywords in place of the command's flags.
#[doc(hidden)]
pub fn speak_of_keywords(does: bool) {
    SPEAKS_OF_KEYWORDS.store(does, Ordering::Relaxed);
}

fn speaks_of_keywords() -> bool {
    SPEAKS_OF_KEYWORDS.load(Ordering::Relaxed)
}

/// The word for a flag, as in `a {FLAG} describes the table`.
pub(crate) const FLAG: WordForFlag = WordForFlag;

pub(crate) struct WordForFlag;

impl Display for WordForFlag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if speaks_of_keywords() {
            "keyword"
        } else {
            "flag"
        })
    }
}

/// A flag as a message names it: `--capacities`, or with `{:#}`, `--capacities FILE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Flag<Name = &'static str> {
    prefix: &'static str,
    stem: Name,
    /// What its value is called.
    pub value: &'static str,
}

impl<Name: Display + Copy> Flag<Name> {
    pub const fn taking(stem: Name, value: &'static str) -> Self {
        Self {
            prefix: "",
            stem,
            value,
        }
    }

    pub const fn named(stem: Name) -> Self {
        Self::taking(stem, "")
    }

    pub const fn after(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    /// Without the dashes.
    pub fn name(self) -> String {
        format!("{}{}", self.prefix, self.stem)
    }

    /// The flag together with a value, as the user would type them.
    pub fn with(self, value: impl Display) -> String {
        let value = value.to_string();
        if speaks_of_keywords() {
            format!("`{}='{}'`", self.keyword(), value.escape_debug())
        } else {
            let separator = if value.starts_with('-') { '=' } else { ' ' };
            format!("--{}{separator}{}", self.name(), for_shell(&value))
        }
    }

    fn keyword(self) -> String {
        self.name().replace('-', "_")
    }
}

impl<Name: Display + Copy> Display for Flag<Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (speaks_of_keywords(), f.alternate()) {
            (true, true) => write!(f, "`{}=...`", self.keyword()),
            (true, false) => write!(f, "`{}`", self.keyword()),
            (false, true) => write!(f, "--{} {}", self.name(), self.value),
            (false, false) => write!(f, "--{}", self.name()),
        }
    }
}

fn for_shell(word: &str) -> String {
    let is_plain = !word.is_empty()
        && word
            .chars()
            .all(|it| it.is_alphanumeric() || ",.-_@/=:".contains(it));
    if is_plain {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_nouns_and_lists_read_as_in_print() {
        assert_eq!(
            [0, 999, 1000, 1_234_567].map(number),
            ["0", "999", "1,000", "1,234,567"]
        );
        assert_eq!(
            ["person", "class", "activity", "day"].map(plural),
            ["people", "classes", "activities", "days"]
        );
        assert_eq!(
            [1, 2, 7].map(|count| listed(1..=count)),
            ["1", "1 and 2", "1, 2, 3, 4, 5 and 2 more"]
        );
    }
}
