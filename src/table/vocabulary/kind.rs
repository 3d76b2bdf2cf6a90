//! What a cell is, as far as its shape tells in any language.

use itertools::Itertools;

use crate::table::vocabulary::lexicon::may_decline;

/// A date, with or without a time of day: `2025-01-05`, `1/5/25 9:00:00 AM` `5 Jan 2025, 09:00`, or
/// a spreadsheet's `45662.3751`.
pub(crate) fn is_moment(cell: &str) -> bool {
    // Room for a weekday, a month and a time zone.
    const MOST_LETTERS: usize = 24;
    let numbers = cell
        .split(|it: char| !it.is_ascii_digit())
        .filter(|run| !run.is_empty())
        .map(str::len)
        .collect_vec();
    let letters = cell.chars().filter(|it| it.is_alphabetic()).count();
    let has_time = cell
        .as_bytes()
        .windows(4)
        .any(|it| it[1] == b':' && [it[0], it[2], it[3]].iter().all(u8::is_ascii_digit));
    let starts_with_date = matches!(numbers[..], [4, 1..=2, 1..=2, ..] | [1..=2, 1..=2, 4, ..]);
    let is_serial_day = letters == 0 && matches!(numbers[..], [5, (4..)]) && cell.starts_with('4');
    is_serial_day
        || (has_time && numbers.len() >= 4 && letters <= MOST_LETTERS)
        || (starts_with_date
            && cell.starts_with(|it: char| it.is_ascii_digit())
            && letters <= numbers.len())
}

pub(crate) fn is_email(cell: &str) -> bool {
    let is_word = |part: &str| !part.is_empty() && !part.contains([' ', '@', ',', ';']);
    cell.split_once('@')
        .is_some_and(|(user, host)| is_word(user) && is_word(host) && host.contains('.'))
}

/// More words than a name has.
pub(crate) fn is_prose(cell: &str) -> bool {
    const MOST_WORDS_IN_A_NAME: usize = 5;
    cell.split_whitespace().nth(MOST_WORDS_IN_A_NAME).is_some()
}

/// Whether it may be a filler, such as `-99` or `no idea`. A time or an address is none.
pub(crate) fn may_mean_no_answer(cell: &str) -> bool {
    !cell.is_empty()
        && !is_moment(cell)
        && !is_email(cell)
        && (!is_prose(cell) || may_decline(cell))
}
