//! Cells that hold several names.

use itertools::Itertools;

use super::columns::share;
use crate::format::setters::CHARACTERS;
use crate::format::spelling::{Directory, tidy};

/// The least likely to stand inside a name comes first.
pub(super) const SEPARATORS: [char; 6] = [';', '\n', '|', '>', ',', ' '];
/// A known name may hold the separator, up to so many times.
const MOST_INSIDE: usize = 12;

/// The separator as its flag takes it.
pub(super) fn separator_name(separator: char) -> String {
    CHARACTERS
        .iter()
        .find(|&&(_, named)| named == separator)
        .map_or_else(|| separator.into(), |(name, _)| name.to_string())
}

/// The names in `cell`. Pieces that together are a known name stay together.
pub(super) fn split<'a>(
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

/// Whether `cell` is no known name, but is made of some.
pub(super) fn is_list_of(cell: &str, separator: char, known: &Directory<'_>) -> bool {
    let are_known =
        |names: Vec<&str>| !names.is_empty() && names.iter().all(|name| known.knows(name));
    cell.contains(separator) && !known.knows(cell) && are_known(split(cell, separator, Some(known)))
}

/// Whether `cells` are made of the same pieces in different orders, as lists are and names are not.
pub(super) fn are_shuffled(cells: &[&str], separator: char) -> bool {
    let lists = cells
        .iter()
        .map(|cell| split(cell, separator, None))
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
pub(super) fn is_ranking(cell: &str) -> bool {
    cell.ends_with(';')
}
