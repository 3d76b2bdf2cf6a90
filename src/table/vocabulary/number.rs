//! Ranks, scores and capacities as people write them.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::input::ReadError;
use crate::input::error::refuse;
use crate::input::spelling::{fold, is_digits, trim};
use crate::market::{MarketError, Quoted};

/// Whether a cell says that it has no value.
pub(crate) fn is_placeholder(cell: &str) -> bool {
    matches!(
        cell,
        "" | "-"
            | "–"
            | "—"
            | "NA"
            | "N/A"
            | "n/a"
            | "None"
            | "none"
            | "NULL"
            | "null"
            | "NaN"
            | "nan"
    )
}

/// Stands for a formula whose value the workbook does not hold.
pub(crate) const UNCOMPUTED: &str = "#UNCOMPUTED FORMULA!";

/// Whether a cell shows a formula that failed, in any spreadsheet and language: `#REF!`,
/// `#¿NOMBRE?`, `#NV`, `Err:502`.
pub(crate) fn is_formula_error(cell: &str) -> bool {
    let is_shouted = |word: &str| {
        word.ends_with(['!', '?'])
            && word.contains(char::is_uppercase)
            && !word.contains(char::is_lowercase)
    };
    let is_listed = ["#N/A", "#NV", "#N/B", "#N/D", "#GETTING_DATA"].contains(&cell);
    is_listed
        || cell.strip_prefix('#').is_some_and(is_shouted)
        || cell.strip_prefix("Err:").is_some_and(is_digits)
}

/// What two cells have in common if they say the same.
pub(crate) fn key(cell: &str) -> String {
    decimal(trim(cell)).map_or_else(|| fold(cell), |number| number.to_string())
}

/// A small whole number that stands first or last among words, as in `1 (best)` or `Level 3`, and
/// those words.
pub(crate) fn labelled(cell: &str) -> Option<(u32, &str)> {
    const LARGEST: u32 = 100;
    let (number, label) = match cell.trim_start_matches(|it: char| it.is_ascii_digit()) {
        label if label.len() < cell.len() => (&cell[..cell.len() - label.len()], label),
        _ => cell
            .trim_end_matches(')')
            .rsplit_once([' ', '('])
            .map(|(label, number)| (number, label))?,
    };
    let is_label =
        label.contains(char::is_alphabetic) && !label.contains(|it: char| it.is_ascii_digit());
    Some((
        number
            .parse()
            .ok()
            .filter(|&number| is_label && number <= LARGEST)?,
        label,
    ))
}

/// A finite number, with a decimal point or comma and perhaps a per cent sign.
pub(crate) fn decimal(cell: &str) -> Option<f64> {
    let parse = |plain: &str| match plain.strip_suffix('%') {
        Some(percentage) => percentage
            .trim_end()
            .parse()
            .ok()
            .map(|number: f64| number / 100.0),
        None => plain.parse().ok(),
    };
    let number = parse(cell).or_else(|| {
        let cell = cell
            .starts_with(|c: char| c.is_numeric() || "-−+,".contains(c))
            .then(|| cell.nfkc().collect::<String>())?;
        parse(&without_grouping(&cell).replace(',', ".").replace('−', "-"))
    });
    number.filter(|number: &f64| number.is_finite())
}

/// Removes marks that can only set off thousands: spaces, repeated marks, and those before another.
fn without_grouping(cell: &str) -> Cow<'_, str> {
    let Some(mark) = cell.chars().find(|&character| " ',.".contains(character)) else {
        return cell.into();
    };
    let (whole, fraction) = cell.split_at(
        cell.find(|c| c != mark && ",.".contains(c))
            .unwrap_or(cell.len()),
    );
    let is_certain = " '".contains(mark) || !fraction.is_empty() || whole.matches(mark).count() > 1;
    if is_certain
        && whole
            .split(mark)
            .skip(1)
            .all(|group| group.len() == 3 && is_digits(group))
    {
        (whole.replace(mark, "") + fraction).into()
    } else {
        cell.into()
    }
}

/// The place that a word such as `second` stands for.
pub(crate) fn ordinal_word(word: &str) -> Option<u32> {
    const WORDS: [&str; 12] = [
        "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth",
        "tenth", "eleventh", "twelfth",
    ];
    WORDS
        .iter()
        .zip(1..)
        .find_map(|(ordinal, place)| ordinal.eq_ignore_ascii_case(word).then_some(place))
}

/// The place in `1st`, `#2`, `3º`, `First choice` or `Choice 2`. A bare number is not one.
pub(crate) fn ordinal(cell: &str) -> Option<u32> {
    let is_label = |word: &&str| {
        ["choice", "preference", "rank"]
            .iter()
            .any(|label| label.eq_ignore_ascii_case(word))
    };
    let mut words = cell.split_whitespace().filter(|word| !is_label(word));
    let word = words
        .next()
        .filter(|_| words.next().is_none() && !is_digits(cell))?;
    let digits = word.strip_prefix('#').unwrap_or(word);
    let (digits, suffix) = digits.split_at(
        digits
            .find(|c: char| !c.is_ascii_digit())
            .unwrap_or(digits.len()),
    );
    let is_ordinal = ["", "st", "nd", "rd", "th", "º", "ª", "°"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(suffix));
    digits
        .parse()
        .ok()
        .filter(|_| is_ordinal)
        .or_else(|| ordinal_word(word))
}

pub(crate) fn is_number(cell: &str) -> bool {
    decimal(cell).is_some() || ordinal(cell).is_some()
}

/// Whether `mark` could as well set off thousands, as in `1,250`.
pub(crate) fn may_group_thousands(cell: &str, mark: char) -> bool {
    cell.trim_start_matches('-')
        .split_once(mark)
        .is_some_and(|(thousands, rest)| {
            is_digits(thousands)
                && thousands.len() <= 3
                && !thousands.starts_with('0')
                && is_digits(rest)
                && rest.len() == 3
        })
}

/// A number of agents: `what` it is, such as the capacity, and whose.
pub(crate) fn count(what: &'static str, name: &str, cell: &str) -> Result<u64, ReadError> {
    if let Ok(seats) = cell.parse() {
        return Ok(seats);
    }
    match decimal(cell) {
        _ if may_group_thousands(cell, ',') || may_group_thousands(cell, '.') => {
            refuse!(
                "the {what} of {} is {cell}, which can be read in two ways; write digits only",
                Quoted(name)
            )
        }
        Some(seats) if !cell.ends_with('%') => Ok(MarketError::check_count(what, name, seats)?),
        _ if cell.is_empty() => {
            refuse!("{} has no {what}; write 0 if it takes nobody", Quoted(name))
        }
        _ => refuse!(
            "the {what} of {} is {}, which is not a number",
            Quoted(name),
            Quoted(cell)
        ),
    }
}
