//! A cell's value as text.

use calamine::Data;
use itertools::Itertools;

pub(crate) fn text(value: Data) -> String {
    match value {
        Data::String(text) => text,
        Data::DateTimeIso(text) if text.contains('T') => text.replace('T', " "),
        Data::DateTimeIso(date) => date + " 00:00:00",
        Data::DurationIso(text) => {
            let parts = text
                .split(|it: char| it.is_ascii_alphabetic())
                .filter_map(|part| part.parse().ok());
            parts
                .collect_tuple()
                .map_or(text, |(hour, minute, second)| {
                    time_of_day(hour, minute, second)
                })
        }
        // Never its serial number, which could pass for a rank or a capacity.
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (.., hour, minute, second, _) if (0.0..1.0).contains(&time.as_f64()) => {
                time_of_day(hour, minute, second)
            }
            (year, month, day, hour, minute, second, _) => {
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        Data::Float(number) => as_shown(number).to_string(),
        other => other.to_string(),
    }
}

/// A spreadsheet shows, compares and exports 15 digits, so the noise of a sum is no difference.
fn as_shown(number: f64) -> f64 {
    if number.fract() == 0.0 {
        // A long whole number is somebody's code.
        return number;
    }
    format!("{number:.14e}").parse().unwrap_or(number)
}

fn time_of_day(hour: u8, minute: u8, second: u8) -> String {
    if second == 0 {
        format!("{hour:02}:{minute:02}")
    } else {
        format!("{hour:02}:{minute:02}:{second:02}")
    }
}
