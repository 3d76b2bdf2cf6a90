//! Dates and times as points on one line, for priority by time.

use itertools::Itertools;

/// How each month's name begins, in the languages of most forms.
const MONTHS: [&str; 12] = [
    "jan jän ene gen",
    "feb fév fev",
    "mar mär maa mrt",
    "apr avr abr",
    "may mai mei mag",
    "jun juin giu",
    "jul juil lug",
    "aug aoû ago",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec déc dez dic",
];
const BEFORE_NOON: [&str; 4] = ["am", "午前", "上午", "오전"];
const AFTER_NOON: [&str; 4] = ["pm", "午後", "下午", "오후"];

/// What comes first in a date such as `3/2/2025`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum First {
    Day,
    Month,
}

/// The seconds from a fixed point to the moment in `cell`. A time alone is on the first day.
pub(crate) fn seconds(cell: &str, first: First) -> Option<f64> {
    let cell = cell.to_lowercase();
    let (date, time) = cell.split_at(start_of_time(&cell));
    let days = match numbers(date)[..] {
        [] if !time.is_empty() => 0,
        _ => days(date, first)?,
    };
    let marks = cell.replace(['.', ' ', '\u{a0}', '\u{202f}'], "");
    let after_time = &marks[marks.find(':').unwrap_or(0)..];
    let says = |words: [&str; 4]| {
        after_time.contains(words[0]) || words[1..].iter().any(|it| marks.contains(it))
    };
    let (clock, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
    let mut parts = numbers(clock).into_iter();
    let mut next = || parts.next().unwrap_or("0");
    let (hour, minute): (u32, u32) = (next().parse().ok()?, next().parse().ok()?);
    let second: f64 = format!("{}.{}", next(), next()).parse().ok()?;
    if hour > 24 || minute > 59 {
        return None;
    }
    let hour = match (says(BEFORE_NOON), says(AFTER_NOON)) {
        (_, true) => hour % 12 + 12,
        (true, _) => hour % 12,
        _ => hour,
    };
    let minutes = (days * 24 + i64::from(hour)) * 60 + i64::from(minute) - minutes_ahead(zone)?;
    Some(minutes as f64 * 60.0 + second)
}

fn numbers(text: &str) -> Vec<&str> {
    text.split(|it: char| !it.is_ascii_digit())
        .filter(|run| !run.is_empty())
        .collect()
}

/// The number before the first colon, or else a fourth one, as in `5.1.2025 klo 9.15`.
fn start_of_time(cell: &str) -> usize {
    if let Some(colon) = cell.find(':') {
        return cell[..colon]
            .trim_end_matches(|it: char| it.is_ascii_digit())
            .len();
    }
    let is_digit_at = |position: usize| cell.as_bytes()[position].is_ascii_digit();
    let mut starts =
        (0..cell.len()).filter(|&it| is_digit_at(it) && (it == 0 || !is_digit_at(it - 1)));
    starts.nth(3).unwrap_or(cell.len())
}

/// How far a zone such as `+01:00`, `-0500` or `+1` is ahead of Greenwich.
fn minutes_ahead(zone: &str) -> Option<i64> {
    let (hours, minutes) = match numbers(zone)[..] {
        [] => return Some(0),
        [both] if both.len() == 4 => both.split_at(2),
        [hours] => (hours, "0"),
        [hours, minutes, ..] => (hours, minutes),
    };
    let ahead = i64::from(hours.parse::<u8>().ok()?) * 60 + i64::from(minutes.parse::<u8>().ok()?);
    Some(if zone.starts_with('-') { -ahead } else { ahead })
}

fn days(date: &str, first: First) -> Option<i64> {
    let values: Vec<u16> = numbers(date)
        .into_iter()
        .map(str::parse)
        .try_collect()
        .ok()?;
    let month_of = |word: &str| {
        (1..)
            .zip(MONTHS)
            .find(|(_, stems)| stems.split(' ').any(|it| word.starts_with(it)))
    };
    // A weekday such as `mardi` comes before the month.
    let named = || {
        date.rsplit(|it: char| !it.is_alphabetic())
            .find_map(month_of)
            .map(|(month, _)| month)
    };
    let (year, month, day) = match values[..] {
        [year @ (100..), month, day] => (year, month, day),
        [day, month, year] if first == First::Day => (year, month, day),
        [month, day, year] => (year, month, day),
        [year @ (100..), day] | [day, year] => (year, named()?, day),
        _ => return None,
    };
    if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return None;
    }
    // Years are counted from March, so that a leap day is the last of its year.
    let year = i64::from(if year < 100 { year + 2000 } else { year }) - i64::from(month < 3);
    let days_before_month = (153 * ((i64::from(month) + 9) % 12) + 2) / 5;
    Some(365 * year + year / 4 - year / 100 + year / 400 + days_before_month + i64::from(day))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_moment_is_written_in_many_ways() {
        let at = |cell| seconds(cell, First::Day).unwrap_or_else(|| panic!("{cell}"));
        for cell in [
            "2024-03-01T14:05:00Z",
            "2024-03-01 15:05:00.000+01:00",
            "2024/03/01 9:05:00 AM GMT-5",
            "1.3.2024 klo 14.05",
            "01/03/24 2:05 p. m.",
            "Friday, March 1, 2024 2:05 PM",
            "1 mars 2024 à 14:05",
            "2024/03/01 午後2:05:00",
        ] {
            assert_eq!(at(cell), at("2024-03-01 14:05"), "{cell}");
        }
        assert_eq!(at("2024-03-01") - at("2024-02-28"), 2.0 * 86400.0);
        assert_eq!(at("12:30 am") + 86400.0 / 2.0, at("12:30 pm"));
        assert_eq!(seconds("3/13/2024", First::Day), None);
        assert_eq!(seconds("3/13/2024", First::Month), Some(at("2024-03-13")));
        assert_eq!(seconds("soon", First::Day), None);
    }
}
