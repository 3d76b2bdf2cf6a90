//! The text formats of other matching tools.

mod graphmatching;
mod numbered;
mod preflib;
mod tokens;

use super::file::File;
use super::market::Reading;
use super::parts::{Parts, Source};
use super::{InputFormat, ReadError};
use numbered::Dialect;

pub(super) fn read(reading: &mut Reading<'_>, file: &File<'_>) -> Result<Parts, ReadError> {
    let (text, source, options) = (file.text(), Source::lines(file.path), reading.options);
    reading.notes.push(format!("{} as {}", file.path.display(), file.format));
    let mut parts = match file.format {
        InputFormat::Preflib => preflib::read(text, &source, &options.acceptable)?,
        InputFormat::Graphmatching => graphmatching::read(text, &source)?,
        InputFormat::Matchingproblems => numbered::read(text, &source, Dialect::Matchingproblems)?,
        _ => numbered::read(text, &source, Dialect::of_algmatch(text, options.model)?)?,
    };
    // These formats write a one-sided market as one whose second side lists nobody.
    if parts.seats.is_some() {
        parts.priorities.take_if(|priorities| priorities.listings.is_empty());
    }
    Ok(parts)
}
