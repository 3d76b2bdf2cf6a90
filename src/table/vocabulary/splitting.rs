//! Cells that hold several names.

use itertools::Itertools;

use crate::input::flags::CHARACTERS;
use crate::input::spelling::{Directory, tidy};
use crate::table::frame::columns::share;

/// The least likely to stand inside a name comes first.
pub(crate) const SEPARATORS: [char; 6] = [';', '\n', '|', '>', ',', ' '];
/// A known name may hold the separator, up to so many times.
const MOST_INSIDE: usize = 12;

/// The separator as its flag takes it.
pub(crate) fn separator_name(separator: char) -> String {
    CHARACTERS
        .iter()
        .find(|&&(_, named)| named == separator)
        .map_or_else(|| separator.into(), |(name, _)| name.to_string())
}

/// The names in `cell`. Pieces that together are a known name stay together.
pub(crate) fn split<'a>(
    cell: &'a str,
    separator: char,
    known: Option<&Directory<'_>>,
) -> Vec<&'a str> {
    let (mut names, mut rest) = (Vec::new(), cell);
    while !rest.is_empty() {
        let ends = rest
            .match_indices(separator)
            .map(|(end, _)| end)
            .chain([rest.len()])
            .take(MOST_INSIDE)
            .collect_vec();
        let longest =
            known.and_then(|known| ends.iter().rfind(|&&end| known.knows(tidy(&rest[..end]))));
        let (name, after) = rest.split_at(*longest.unwrap_or(&ends[0]));
        names.extend(Some(tidy(name)).filter(|name| !name.is_empty()));
        rest = after.strip_prefix(separator).unwrap_or(after);
    }
    names
}

/// The entries of a list as a program prints it, such as `[12, [14, 31]]` or `('Kiln', 'Loom')`.
/// Each comes with its place, which those in inner brackets share.
fn split_printed(cell: &str, separator: char) -> Option<Vec<(&str, u32)>> {
    let inside = |open, close| cell.strip_prefix(open)?.strip_suffix(close);
    let several = || {
        inside('(', ')')
            .or(inside('{', '}'))
            .filter(|it| it.contains(separator) && !it.contains(['(', '{']))
    };
    let entries = inside('[', ']').or_else(several)?;
    let (mut names, mut place, mut is_in_tie) = (Vec::new(), 0, false);
    for entry in split(entries, separator, None) {
        let opened = entry.strip_prefix('[');
        let entry = opened.unwrap_or(entry);
        let closed = entry.strip_suffix(']');
        let name = tidy(closed.unwrap_or(entry));
        if name.contains(['[', ']']) || (closed.is_some() && opened.is_none() && !is_in_tie) {
            return None;
        }
        let unquoted = ['\'', '"']
            .into_iter()
            .find_map(|quote| name.strip_prefix(quote)?.strip_suffix(quote));
        names.push((unquoted.unwrap_or(name), place));
        is_in_tie = (is_in_tie || opened.is_some()) && closed.is_none();
        place += u32::from(!is_in_tie);
    }
    Some(names)
}

/// The names in a cell of choices, each with its place in that cell.
pub(crate) fn entries<'a>(
    cell: &'a str,
    separator: char,
    known: Option<&Directory<'_>>,
) -> Vec<(&'a str, u32)> {
    let plain = split(cell, separator, known);
    let are_known = known.is_some_and(|known| plain.iter().all(|name| known.knows(name)));
    let printed = if are_known {
        None
    } else {
        split_printed(cell, separator)
    };
    printed.unwrap_or_else(|| plain.into_iter().zip(0..).collect())
}

/// Whether `cell` is no known name, but is made of some.
pub(crate) fn is_list_of(cell: &str, separator: char, known: &Directory<'_>) -> bool {
    let are_known = |names: Vec<(&str, u32)>| {
        !names.is_empty() && names.iter().all(|(name, _)| known.knows(name))
    };
    cell.contains(separator)
        && !known.knows(cell)
        && are_known(entries(cell, separator, Some(known)))
}

/// Whether `cells` are made of the same pieces in different orders, as lists are and names are not.
pub(crate) fn are_shuffled(cells: &[&str], separator: char) -> bool {
    let lists = cells
        .iter()
        .map(|cell| {
            entries(cell, separator, None)
                .into_iter()
                .map(|(name, _)| name)
                .collect_vec()
        })
        .collect_vec();
    let places = lists
        .iter()
        .flat_map(|list| list.iter().copied().zip(0usize..))
        .unique()
        .counts_by(|(piece, _)| piece);
    let moving = share(places.values(), |&count| count > 1);
    // Names often have several words, and seldom another separator.
    if separator == ' ' {
        moving >= 0.5
    } else {
        moving > 0.0 && share(&lists, |list| list.len() > 1) >= 0.5
    }
}

/// Microsoft Forms exports a ranking as one cell, with a semicolon after each name.
pub(crate) fn is_ranking(cell: &str) -> bool {
    cell.ends_with(';')
}
