//! Numbers and lists in English sentences.

use std::borrow::Borrow;
use std::fmt::Display;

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
