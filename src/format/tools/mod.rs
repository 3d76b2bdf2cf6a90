//! The text formats of other matching tools.

mod graphmatching;
mod numbered;
mod preflib;
mod tokens;

use crate::input::error::refuse;
use crate::input::file::File;
use crate::input::flags::MODEL;
use crate::input::listings::{Preferences, Source};
use crate::input::loader::Loader;
use crate::input::parts::Parts;
use crate::input::{Advice, InputFormat, ReadError};
use crate::market::Model;
use numbered::Dialect;

pub(super) fn read(loader: &mut Loader<'_>, file: &File<'_>) -> Result<Parts, ReadError> {
    let (text, source, options) = (file.text(), Source::lines(file.path), loader.options);
    loader
        .notes
        .push(format!("{} as {}", file.path.display(), file.format));
    let mut parts = match file.format {
        InputFormat::Preflib => preflib::read(text, &source, &options.acceptable)?,
        InputFormat::Graphmatching => graphmatching::read(text, &source)?,
        InputFormat::Matchingproblems => numbered::read(text, &source, Dialect::Matchingproblems)?,
        _ => numbered::read(text, &source, Dialect::of_algmatch(text, options.model)?)?,
    };
    // These formats write a one-sided market as one whose second side lists nobody.
    if parts.seats.is_some() {
        parts
            .priorities
            .take_if(|priorities| priorities.listings.is_empty());
    }
    if file.format == InputFormat::Matchingproblems {
        settle_second_side(loader, &mut parts)?;
    }
    Ok(parts)
}

/// For a one-sided market, the generator of `matchingproblems` gives every hospital the last
/// resident's list.
fn settle_second_side(loader: &mut Loader<'_>, parts: &mut Parts) -> Result<(), ReadError> {
    let Some(priorities) = &parts.priorities else {
        return Ok(());
    };
    let residents = &parts.preferences;
    let last = names_by_ranker(residents).last();
    let are_copies = priorities.rankers.names.len() > 1
        && names_by_ranker(priorities).all(|list| Some(&list) == last.as_ref());
    let are_complete = last.is_some_and(|list| list.len() == residents.rankers.names.len());
    let model = |condition, model| Advice::when(condition).flag(MODEL, model);
    match loader.options.model {
        Some(Model::HouseAllocation) => {
            loader
                .notes
                .push("not used: the lists of the second side".into());
            parts.priorities = None;
        }
        None if are_copies && !are_complete => refuse!(
            advising [
                model("only the residents rank", Model::HouseAllocation),
                model("those lists are meant", Model::CollegeAdmission),
            ];
            "every hospital has the list of the last resident"
        ),
        _ => {}
    }
    Ok(())
}

fn names_by_ranker(lists: &Preferences) -> impl Iterator<Item = Vec<&str>> {
    let each = lists
        .listings
        .chunk_by(|one, other| one.ranker == other.ranker);
    each.map(|list| {
        list.iter()
            .map(|listing| lists.ranked.names.get(listing.ranked.index()))
            .collect()
    })
}
