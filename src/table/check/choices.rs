//! Signs that the lists which were read are not the ones that were meant, where no file declares
//! the names.

use itertools::Itertools;

use crate::input::flags::{BLANK, LIST_SEPARATOR};
use crate::input::listings::Preferences;
use crate::market::Quoted;
use crate::table::profile::CELLS_JUDGED;
use crate::table::vocabulary::lexicon::may_decline;
use crate::table::vocabulary::splitting::{SEPARATORS, separator_name, split};

/// Among fewer choices, it is no wonder if all differ.
const LEAST_CHOICES: usize = 6;

pub(crate) fn doubts_about_choices(lists: &Preferences) -> impl Iterator<Item = String> {
    [all_differ, holds_others, stands_for_none]
        .into_iter()
        .filter_map(|doubt| doubt(lists))
}

pub(crate) fn all_differ(
    Preferences {
        ranked, listings, ..
    }: &Preferences,
) -> Option<String> {
    (listings.len() >= LEAST_CHOICES && ranked.names.len() == listings.len()).then(|| {
        format!(
            "no two choices are alike, {} among them; check that the right columns were read",
            Quoted(ranked.names.get(0))
        )
    })
}

pub(crate) fn holds_others(lists: &Preferences) -> Option<String> {
    let names = &lists.ranked.names;
    let separators = SEPARATORS.into_iter().filter(|&separator| separator != ' ');
    let is_list = |&(name, separator): &(&str, char)| {
        name.contains(separator)
            && split(name, separator, None)
                .iter()
                .any(|piece| names.position(piece).is_some())
    };
    let (name, separator) = names
        .iter()
        .flat_map(|name| separators.clone().map(move |it| (name, it)))
        .find(is_list)?;
    let flag = LIST_SEPARATOR.with(separator_name(separator));
    Some(format!(
        "{} is read as one name, but holds another; if it is several, give {flag}",
        Quoted(name)
    ))
}

/// A filler such as `No preference` is nobody's first choice, and no other choice follows it.
fn stands_for_none(
    Preferences {
        rankers,
        ranked,
        listings,
    }: &Preferences,
) -> Option<String> {
    // For each name, the lists that it ends, unless it also stands elsewhere.
    let (mut ended, mut repeats) = (
        vec![Some(0); ranked.names.len()],
        vec![false; ranked.names.len()],
    );
    for list in listings.chunk_by(|one, other| one.ranker == other.ranker) {
        let last = list[list.len() - 1].ranked;
        let trailing = list
            .iter()
            .rev()
            .take_while(|listing| listing.ranked == last)
            .count();
        repeats[last.index()] |= trailing > 1;
        for count in ended[last.index()].iter_mut() {
            *count += 1;
        }
        for listing in list[..(list.len() - trailing).max(1)].iter() {
            ended[listing.ranked.index()] = None;
        }
    }
    let is_lone_phrase = |name: &str| {
        name.contains(' ')
            && ranked
                .names
                .iter()
                .filter(|other| other.contains(' '))
                .take(2)
                .count()
                == 1
    };
    let is_filler = |&(position, name): &(usize, &str)| {
        let ends_most = |count: usize| count > 1 && 2 * count > rankers.names.len();
        ended[position].is_some_and(|count| {
            ends_most(count)
                || repeats[position]
                || name == "0"
                || may_decline(name)
                || is_lone_phrase(name)
        })
    };
    let name = ranked
        .names
        .iter()
        .enumerate()
        .filter(is_filler)
        .map(|(_, name)| name)
        .next()?;
    Some(format!(
        "{} is read as a choice, but only ever ends a list; if it means no answer, give {}",
        Quoted(name),
        BLANK.with(Quoted(name).to_string().trim_matches('"'))
    ))
}

/// A form lists ticked boxes in its own order. So lists that differ, and never disagree about two
/// names, may be no rankings.
pub(crate) fn may_be_ticks(lists: &Preferences) -> bool {
    const LONGEST_COMPARED: usize = 50;
    let each = lists
        .listings
        .chunk_by(|one, next| one.ranker == next.ranker)
        .filter(|list| list.len() > 1);
    let each = each
        .take(CELLS_JUDGED)
        .map(|list| {
            list.iter()
                .take(LONGEST_COMPARED)
                .map(|it| it.ranked.0)
                .collect_vec()
        })
        .collect_vec();
    let ordered = each
        .iter()
        .flat_map(|list| list.iter().copied().array_combinations::<2>())
        .counts();
    let never_disagree = ordered
        .keys()
        .all(|&[first, second]| !ordered.contains_key(&[second, first]));
    never_disagree && !each.iter().all_equal()
}
